"""Handing trials to an executor in batches, and sending the matrix only to workers that lack it."""

import itertools
import os
import pickle
import threading
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import NamedTuple

import cloudpickle

from float_backend._plumbing.threads import single_threaded
from float_backend.experiments._trials import Experiment, Key, Outcome

BATCH_SECONDS = 0.2
"""The aim for one batch: long beside the cost of a task, and little to lose in a kill."""

_SMALL = 2**16  # An experiment of fewer bytes goes with every batch, which saves asking for it.
_COPIES = 4  # of a larger one may be on their way at a time

_PROCESS = uuid.uuid4().hex  # tells apart equal process numbers on different machines

_running: dict[str, Experiment] = {}  # started in this process, so threads need no copy
_received: dict[str, Experiment] = {}  # the last two that were sent to this process
_receiving = threading.Lock()


class CannotSendError(TypeError):
    """The matrix or the solver cannot be rebuilt in another process."""

    @classmethod
    def because(cls, error: Exception) -> "CannotSendError":
        return cls(f"A and solver cannot be sent to another process ({type(error).__name__}: {error})")


def _pack(experiment: Experiment) -> bytes | CannotSendError:
    """cloudpickle also takes lambdas, and functions of a script or a notebook."""
    try:
        return bytes(cloudpickle.dumps(experiment))
    except Exception as error:
        return CannotSendError.because(error)


def _find(name: str, parcel: bytes | None) -> Experiment | None:
    with _receiving:
        experiment = _running.get(name) or _received.get(name)
        if experiment is None and parcel is not None:
            while len(_received) > 1:
                del _received[next(iter(_received))]
            try:
                experiment = _received[name] = pickle.loads(parcel)
            except Exception as error:
                raise CannotSendError.because(error) from None
        return experiment


class _Reply(NamedTuple):
    worker: tuple[str, int, int]
    outcomes: list[Outcome]  # none, if the worker needs the parcel
    seconds: float


@single_threaded
def _run(experiment: Experiment, keys: list[Key]) -> list[Outcome]:
    return [experiment.run(*key) for key in keys]


def _task(name: str, parcel: bytes | None, keys: list[Key], ticket: int) -> _Reply:
    """The ticket stops an executor that caches results from answering in a worker's place."""
    experiment, start = _find(name, parcel), time.perf_counter()
    outcomes = [] if experiment is None else _run(experiment, keys)
    return _Reply((_PROCESS, os.getpid(), threading.get_ident()), outcomes, time.perf_counter() - start)


def run_here(experiment: Experiment, keys: Iterator[Key]) -> Iterator[list[Outcome]]:
    for key in keys:
        yield _run(experiment, [key])


def run_on(
    executor: Executor, experiment: Experiment, keys: Iterator[Key], count: int, width: int = 2
) -> Iterator[list[Outcome]]:
    """The outcomes of `count` trials, a batch at a time and in any order.

    Two batches are kept out for each worker. An executor does not say how many it has, so `width` grows as
    more are heard from.
    """
    name, parcel, tickets = uuid.uuid4().hex, _pack(experiment), itertools.count()
    always = parcel if isinstance(parcel, bytes) and len(parcel) < _SMALL else None
    pending: dict[Future[_Reply], tuple[list[Key], bool]] = {}  # the batch, and whether the parcel went too
    parked: list[list[Key]] = []  # batches that wait for parcels already on their way
    workers: set[tuple[str, int, int]] = set()
    finished, seconds = 0, 0.0

    def submit(batch: list[Key], enclosed: bytes | None) -> None:
        pending[executor.submit(_task, name, enclosed, batch, next(tickets))] = batch, enclosed is not None

    _running[name] = experiment
    try:
        while True:
            width = max(width, len(workers))
            while len(pending) + len(parked) < 2 * width and count:
                affordable = int(BATCH_SECONDS * finished / seconds) if seconds else 1
                size = max(1, min(affordable, finished, count // (2 * width)))
                submit(list(itertools.islice(keys, size)), always)
                count -= size
            if not pending:
                return
            done = wait(pending, 1, FIRST_COMPLETED).done  # an endless wait is deaf to Ctrl-C on Windows
            for future in sorted(done, key=lambda each: each.cancelled() or each.exception() is not None):
                (batch, carried), reply = pending.pop(future), future.result()
                workers.add(reply.worker)
                if reply.outcomes:
                    finished, seconds = finished + len(batch), seconds + reply.seconds
                    yield reply.outcomes
                    while carried and parked:
                        submit(parked.pop(), None)
                elif isinstance(parcel, CannotSendError):
                    raise parcel
                elif sum(carrying for _, carrying in pending.values()) < min(width, _COPIES):
                    submit(batch, parcel)
                else:
                    parked.append(batch)
    finally:
        # The few batches that are still out are left to end: Dask logs a traceback for a cancelled one.
        del _running[name]
