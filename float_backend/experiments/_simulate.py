"""The experiment runner."""

import inspect
import math
import numbers
import os
import warnings
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import asdict
from itertools import chain
from typing import Any

import float_backend as fb
from float_backend._arguments import integer, nonnegative_number, one_of
from float_backend._operators.adapters import Compressed, Dense, Foreign, as_operator
from float_backend._operators.base import Operator
from float_backend._plumbing.names import SHORT_NAMES
from float_backend._plumbing.progress import showing
from float_backend._plumbing.workers import IN_WORKER, LocalPool, processors
from float_backend.experiments._dispatch import CannotSendError, run_here, run_on
from float_backend.experiments._identity import Sample, describe, describe_matrix, is_data, same_error
from float_backend.experiments._journal import open_journal
from float_backend.experiments._rates import NEAR, SuccessRates, Tally
from float_backend.experiments._trials import (
    EXACT,
    Experiment,
    Key,
    Noise,
    Outcome,
    SignalKind,
    SupportKind,
    needs_tolerance,
)

_SOLVERS = ("basis_pursuit", "bpdn", "cosamp", "dantzig", "lasso", "median_decode", "omp", "threshold_decode")


def simulate(
    A: Any,
    solver: str | Callable[..., Any],
    sparsities: Iterable[int],
    trials: int = 100,
    *,
    options: Mapping[str, Any] | None = None,
    signal: SignalKind = "positive",
    support: SupportKind = "random",
    noise: Noise | None = None,
    tolerance: float | None = None,
    seed: int = 0,
    confidence: float = 0.95,
    journal: str | os.PathLike[str] | None = None,
    solver_name: str | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> SuccessRates:
    """Count how often `solver` recovers a random signal from its measurements, at each sparsity (BCHO §5).

    A signal x has a random support, entries of sizes uniform on (0, 1], and is scaled to norm 1.
    A trial succeeds if ‖x − answer‖₂ < `tolerance`. Its random numbers depend only on `seed`, the sparsity
    and the trial's number, so the counts do not depend on how the work is split, ordered or interrupted.

    Args:
        A: an array, a sparse matrix, a linear operator or a frame.
        solver: the name of a solver of `float_backend`, or a function (A, y) that returns a vector or an
            object with `.x`. It is told the sparsity only if it has a required parameter `sparsity`.
        trials: at each sparsity.
        options: keyword arguments for the solver.
        signal: "positive", "signed" (random signs) or "complex" (random phases).
        support: "random" (any set, uniformly) or "contiguous" (one run of entries, at a random place).
        tolerance: by default 1e-8, for exact recovery. It must be given if there is noise that is not far
            below that, or if the solver allows for noise, as `bpdn`, `lasso` and `dantzig` do.
        confidence: the level of the Wilson intervals.
        journal: a file that takes each trial as it finishes. Trials already there are not run again. A file
            made with another matrix, solver or settings is refused. To know your own function again, a few
            of the saved trials are repeated.
        solver_name: stands for your function in the journal, which then takes it on trust.
        workers: the number of local processes, by default one for each processor; 1 is this process alone.
            Each has one BLAS thread, imports from where its parent does, and ends with its parent.
        executor: runs the trials instead of local processes, and is left open.
        progress: whether to show it on stderr; by default, if that is a terminal.

    >>> A = fb.gaussian(20, 50, seed=0)
    >>> simulate(A, "basis_pursuit", [2, 18], trials=10, workers=1).successes
    {2: 10, 18: 0}
    """
    if IN_WORKER in os.environ:
        raise RuntimeError("simulate was called inside one of its own workers")
    if not (executor is None or isinstance(executor, Executor)):
        raise TypeError(f"executor must be a concurrent.futures.Executor, got {executor!r}")
    if executor is not None and workers is not None:
        raise ValueError(f"give workers or executor, and not both, got workers={workers!r}")
    if not (noise is None or isinstance(noise, Noise)):
        raise TypeError(f"noise must be a Noise, such as Noise(1e-9), got {noise!r}")
    if not (journal is None or isinstance(journal, str | os.PathLike)):
        raise TypeError(f"journal must be the path of a file, got {journal!r}")
    if not (solver_name is None or (isinstance(solver_name, str) and callable(solver))):
        raise TypeError(f"solver_name must be text that names a function, got {solver_name!r} for {solver!r}")
    is_exact = tolerance is None
    if not (tolerance := nonnegative_number("tolerance", EXACT if is_exact else tolerance)):
        raise ValueError("tolerance must be positive, got 0")
    if not 0 < (confidence := nonnegative_number("confidence", confidence)) < 1:
        raise ValueError(f"confidence must lie strictly between 0 and 1, got {confidence}")
    workers = None if workers is None else integer("workers", workers, 1, 1024)
    operator, noise = as_operator(A), noise if noise and noise.norm else None
    tally = Tally(_sparsities(sparsities, operator.shape[1]), integer("trials", trials, 1), tolerance)
    name, function = _solver(solver)
    options, tell_sparsity = _arguments(function, options)
    matrix = operator if name else _unwrapped(operator)
    seed = integer("seed", seed, 0, 2**128 - 1)
    experiment = Experiment(
        operator, matrix, function, options, tell_sparsity, signal, noise, seed, support, is_exact
    )
    description = describe_matrix(operator)
    if is_exact:
        _require_exactness(experiment, description["scale"], is_ours=bool(name))
    settings = {
        "matrix": description,
        "solver": solver_name or name or describe(function),
        "options": {key: describe(value) for key, value in options.items()},
        "signal": signal,
        "noise": asdict(noise) if noise else None,
        "tolerance": tolerance,
        "seed": seed,
        "support": support,
    }
    is_trusted = solver_name or (name and all(map(is_data, options.values())))
    with ExitStack() as stack:
        saved = None if journal is None else stack.enter_context(open_journal(os.fspath(journal), settings))
        if saved:
            sample = Sample(operator.shape[1], tolerance)
            tally.add(sample.drawn_from(saved.read()))
            if not is_trusted and (change := _change(experiment, sample.chosen(), tolerance, executor)):
                raise ValueError(
                    f"{journal} was made with another solver, as {change}: name another file. If the solver "
                    f"is the same but random, vouch for it with solver_name={settings['solver']!r}"
                )
        show = stack.enter_context(showing(progress, tally.total))
        if tally.count:
            show(f"{tally.count} of {tally.total} trials were already saved", tally.count)
        for outcomes in stack.enter_context(closing(_batches(experiment, tally, workers, executor))):
            if saved:
                saved.append(outcomes)
            tally.add(outcomes)
            show(f"{tally.count} of {tally.total} trials", tally.count)
    if is_exact and not name and tally.has_only_near_misses:
        raise needs_tolerance(f"the solver misses the sparsest signals by less than {NEAR}")
    return SuccessRates(tally.rates(confidence), confidence, settings)


def _require_exactness(experiment: Experiment, scale: float, is_ours: bool) -> None:
    """Refuses what would blur the answers by near the default tolerance, and make every trial a failure.

    `scale` is ‖Av‖ for a v uniform on (−1, 1), and so gives the norm of a typical column.
    """
    column = scale * math.sqrt(3 / experiment.operator.shape[1])
    noise, bearable = experiment.noise, EXACT / 4
    if noise and noise.norm > bearable * (1 if noise.on == "signal" else column):
        raise needs_tolerance(f"there is noise of norm {noise.norm:g}")
    limits = {"sigma": bearable * column, "lam": bearable * column * column, "tol": EXACT} if is_ours else {}
    for name, limit in limits.items():
        if isinstance(value := experiment.options.get(name), numbers.Real) and float(value) > limit:
            raise needs_tolerance(f"the solver has {name} = {float(value):g}")


def _change(
    experiment: Experiment, saved: dict[Key, Outcome], tolerance: float, executor: Executor | None
) -> str | None:
    """Runs saved trials again, and describes the first that differs."""
    keys = iter(saved)
    batches = run_on(executor, experiment, keys, len(saved)) if executor else run_here(experiment, keys)
    for sparsity, trial, error, _ in chain.from_iterable(batches):
        if not same_error(error, before := saved[sparsity, trial].error, tolerance):
            return f"trial {trial} at sparsity {sparsity} had the error {before}, and now has {error}"
    return None


def _batches(
    experiment: Experiment, tally: Tally, workers: int | None, executor: Executor | None
) -> Generator[list[Outcome], None, None]:
    if not (count := tally.total - tally.count):
        return
    if executor is not None:
        yield from run_on(executor, experiment, tally.missing(), count)
        return
    if (width := min(workers or processors(), count)) > 1:
        try:
            with LocalPool(width) as pool:
                yield from run_on(pool, experiment, tally.missing(), count, width)
        except CannotSendError as error:
            warnings.warn(f"running in this process alone: {error}", stacklevel=3)
    yield from run_here(experiment, tally.missing())


def _sparsities(values: Iterable[int], columns: int) -> list[int]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise TypeError(f"sparsities must be a list or range of integers, got {values!r}")
    chosen = sorted({integer("each sparsity", value, 1, columns) for value in values})
    if not chosen:
        raise ValueError("sparsities must hold at least one, got none")
    return chosen


def _solver(solver: str | Callable[..., Any]) -> tuple[str | None, Callable[..., Any]]:
    """The name, if the solver is one of ours, and the function."""
    if isinstance(solver, str):
        solver = SHORT_NAMES.get(solver, solver)
        one_of("solver", solver, _SOLVERS)
        return solver, getattr(fb, solver)
    if not callable(solver):
        raise TypeError(f"solver must be a name or a function, got {solver!r}")
    return next((name for name in _SOLVERS if getattr(fb, name) is solver), None), solver


def _arguments(solver: Callable[..., Any], options: Mapping[str, Any] | None) -> tuple[dict[str, Any], bool]:
    """The options, checked against the solver's signature, and whether it must be told the sparsity."""
    if not (options is None or (isinstance(options, Mapping) and all(isinstance(k, str) for k in options))):
        raise TypeError(f"options must map the names of the solver's arguments to values, got {options!r}")
    options = dict(options or {})
    try:
        signature = inspect.signature(solver)
    except ValueError:  # Some compiled functions have none.
        return options, False
    parameter = signature.parameters.get("sparsity")
    tell = parameter is not None and parameter.default is parameter.empty and "sparsity" not in options
    try:
        signature.bind("A", "y", **options, **({"sparsity": 1} if tell else {}))
    except TypeError as error:
        raise TypeError(f"solver must accept A, y and the options {sorted(options)}: {error}") from None
    return options, tell


def _unwrapped(operator: Operator) -> Any:
    """For a caller's function: an array, a sparse array or an operator, whichever the caller gave."""
    if isinstance(operator, Dense | Compressed):
        return operator.matrix
    return operator.wrapped if isinstance(operator, Foreign) else operator
