"""The best packing of a shape that the catalogue, the user's start and a search can give."""

import signal
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from exactcs._certify.certificate import Certificate, ledger_of
from exactcs._certify.certify import certify
from exactcs._certify.optimality import bounds_for
from exactcs._certify.search.running import Budget, deadline_of, spending
from exactcs._claims import spelling
from exactcs._claims.gram import Coherence
from exactcs._constructions.etf.atlas import etf, etf_exists
from exactcs._constructions.exactify.propose import propose
from exactcs._constructions.lines.descent import compile_kernel
from exactcs._constructions.lines.pool import Pool
from exactcs._constructions.lines.space import Space
from exactcs._constructions.sensing.choose import sensing_matrix
from exactcs._constructions.sensing.plan import Shape
from exactcs._matrices.convert import MatrixLike, as_frame
from exactcs._matrices.frame import Frame, matrix_of
from exactcs._matrices.shuffled import MAX_SEED
from exactcs._numbers.algebraic import Exact
from exactcs._support.arguments import flag, integer
from exactcs._support.errors import ExactCSError, brief
from float_backend._plumbing.stopping import handling, stoppable
from float_backend._plumbing.threads import ONE_THREAD

MAX_COLUMNS, MAX_ENTRIES = 2**10, 2**16
_AT_THE_BOUND = 1e-9  # a float frame this near to a lower bound ends the search
_ROUNDING = 1e-14  # a smaller gain is not worth an exact frame
_MOST_COLUMNS_TO_EXACTIFY = 128
_QUICK_DEGREE = 4  # at the full degree, `exactify` can take far longer than the search


class NothingSearchedError(ExactCSError):
    """The caller's executor ran no task in the time that it had."""


@dataclass(frozen=True)
class Packed:
    """`exact` is what `exactify` makes of a frame that the search found, if that is as good."""

    certificate: Certificate
    exact: Certificate | None = None
    is_new: bool = False
    is_stopped_before_searching: bool = False


def pack(
    rows: int,
    cols: int,
    real: bool = False,
    *,
    seconds: float = 60,
    seed: int = 0,
    start: MatrixLike | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Frame:
    """Search for `cols` lines in `rows` dimensions with the least coherence.

    The result is a frame of floats, with columns of norm 1 to within rounding, and `certify` gives its exact
    coherence. If the search does not beat `start`, `sensing_matrix` or the atlas's ETF, then the best of
    those is returned, with unit columns. The `name` says which, and whether a quick `exactify`, up to
    degree 4, finds an exact frame that is as good.

    It ends after `seconds`, on Ctrl-C, or when the coherence is within 1e-9 of `Certificate.coherence_bound`.
    The result depends on the machine, so keep it. There may be 1,024 columns and 65,536 entries. The first
    search after installing also takes a few seconds to compile. An `executor` that finishes no task in that
    time, such as a cluster with no workers, is an error. docs/packings.md has the method.

    >>> import exactcs as ec
    >>> round(float(ec.certify(pack(2, 6)).coherence), 8)  # an octahedron
    0.70710678
    """
    return packed(rows, cols, real, seconds, seed, start, executor, progress).certificate.frame


def packed(
    rows: int,
    cols: int,
    real: bool,
    seconds: float,
    seed: int,
    start: MatrixLike | None,
    executor: Executor | None,
    progress: bool | None,
) -> Packed:
    shape, seed = _shape(rows, cols, real), integer("seed", seed, 0, MAX_SEED)
    deadline = deadline_of(seconds, executor)
    given = [] if start is None else [_certified_start(as_frame(start), shape)]
    known = min([certify(_catalogued(shape)), *given], key=_squared_coherence)
    if _is_at_the_bound(_coherence(known), shape):
        return Packed(known)
    space = Space(shape.rows, shape.real)
    pool = Pool(space, shape.columns, seed)
    for certificate in given:
        pool.add_start(space.vectors_of(certificate.frame.to_numpy()))
    with handling(signal.SIGINT):  # so that a Ctrl-C after the search cannot cost its result
        with spending(deadline, executor, progress) as budget:
            budget.require_time()
            with budget.paused():
                compile_kernel()  # which also loads the BLAS that is limited next
            with ONE_THREAD:
                _search(budget, pool, shape, _coherence(known))
        if executor and seconds and not (pool.tasks_done or budget.is_interrupted):
            raise NothingSearchedError(
                f"nothing was searched: no worker finished a task in {float(seconds):g} seconds"
            )
        found = certify(space.matrix_of(pool.best.vectors)) if pool.best else known
        if _coherence(found) < _coherence(known) - _ROUNDING:
            return _named(found, seed)
        return Packed(known, is_stopped_before_searching=budget.is_interrupted and not pool.tasks_done)


def _shape(rows: int, cols: int, real: bool) -> Shape:
    rows, columns = integer("rows", rows, 2), integer("cols", cols, 3, MAX_COLUMNS)
    if rows >= columns:
        raise ExactCSError(f"a packing has fewer rows than columns, but the shape is {brief(rows)}×{columns}")
    if rows * columns > MAX_ENTRIES:
        raise ExactCSError(
            f"{rows}×{columns} is past the limit of {MAX_ENTRIES:,} entries for a packing: "
            "sensing_matrix (exactcs build) reaches larger shapes"
        )
    return Shape(rows, columns, flag("real", real))


def _certified_start(start: Frame, shape: Shape) -> Certificate:
    if start.shape != (shape.rows, shape.columns):
        raise ExactCSError(
            "the start is {}×{}, and not {}×{}".format(*start.shape, shape.rows, shape.columns)
        )
    if shape.real and not start.is_real:
        raise ExactCSError("the start is complex, but a real packing was asked for")
    if ledger_of(certify(start)).one(Coherence).squared is None:
        raise ExactCSError("the start has a zero column, which spans no line")
    return certify(start.normalize_columns())


def _catalogued(shape: Shape) -> Frame:
    """The seed only shuffles the columns, so one stands for all."""
    if etf_exists(shape.rows, shape.columns, real=shape.real).answer == "yes":
        return etf(shape.rows, shape.columns, real=shape.real)
    return sensing_matrix(shape.rows, shape.columns, shape.real)


def _search(budget: Budget, pool: Pool, shape: Shape, to_beat: float) -> None:
    if (wider := _wider_etf(shape, to_beat)) is not None:
        pool.add_start(Space(shape.rows, shape.real).vectors_of(wider.to_numpy()[:, : shape.columns]))
    for found in pool.improve(budget):
        if _is_at_the_bound(found, shape):
            return
        budget.show(f"{shape.rows}×{shape.columns}: coherence {min(found, to_beat):.9f}")


def _is_at_the_bound(coherence: float, shape: Shape) -> bool:
    return coherence < _lower_bound(shape) + _AT_THE_BOUND


def _lower_bound(shape: Shape) -> float:
    return max([shape.welch_bound, *map(float, bounds_for(shape.rows, shape.columns, shape.real))])


def is_likely_to_pay(shape: Shape, coherence: float) -> bool:
    """Whether a minute is likely to gain some per cent. With few rows, the bound is too weak to tell."""
    is_small = shape.columns <= MAX_COLUMNS // 2 and shape.rows * shape.columns <= MAX_ENTRIES
    return is_small and shape.rows >= 6 and coherence > 1.25 * _lower_bound(shape)


def _wider_etf(shape: Shape, to_beat: float) -> Frame | None:
    """Any columns of an ETF have its coherence."""
    for columns in range(shape.columns + 1, 2 * shape.columns):
        if Shape(shape.rows, columns, shape.real).welch_bound >= to_beat:
            break
        if etf_exists(shape.rows, columns, real=shape.real).answer == "yes":
            return etf(shape.rows, columns, real=shape.real)
    return None


def _named(found: Certificate, seed: int) -> Packed:
    frame, name, exact = found.frame, f"packing found by a search with seed {seed}", None
    if frame.shape[1] <= _MOST_COLUMNS_TO_EXACTIFY:
        with suppress(ExactCSError, KeyboardInterrupt), stoppable():
            guess = certify(propose(frame, False, _QUICK_DEGREE).frame)
            exact = guess if _squared_coherence(guess) <= _squared_coherence(found) else None
    if exact:
        name += f"; exactify finds an exact frame of coherence {spelling.root(_squared_coherence(exact))}"
    return Packed(Certificate(Frame(matrix_of(frame).renamed(name)), ledger_of(found)), exact, is_new=True)


def _squared_coherence(certificate: Certificate) -> Exact:
    squared = ledger_of(certificate).one(Coherence).squared
    assert squared is not None
    return squared


def _coherence(certificate: Certificate) -> float:
    return float(np.sqrt(complex(_squared_coherence(certificate)).real))
