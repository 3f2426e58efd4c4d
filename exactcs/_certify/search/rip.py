"""Enclosing a restricted isometry constant (lemmas L13, L14 and L26)."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, combinations, takewhile
from math import comb
from typing import Any

import numpy as np
from flint import arb

from exactcs._certify.certificate import Bounds, Certificate
from exactcs._certify.error_bound import leading_error_bound
from exactcs._certify.recovery import gershgorin_claim, round_up
from exactcs._certify.search.levels import in_batches
from exactcs._certify.search.pruning import suspects
from exactcs._certify.search.running import Branch, Search, branch_size, branches, searching
from exactcs._certify.search.symmetry import cases, symmetries_of
from exactcs._claims.gram import Coherence, ColumnNorms
from exactcs._claims.rip import RipAtLeast, RipByEnumeration, RipByPruning, Stability, rip_ends
from exactcs._claims.sparsity import SparsityByRip
from exactcs._claims.witnesses import FrozenVector
from exactcs._matrices.convert import MatrixLike
from exactcs._matrices.facts import summation_error
from exactcs._numbers.balls import ball, fraction, precision
from exactcs._numbers.cyclotomic import enclosure, gaussian
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from float_backend._plumbing.threads import ONE_THREAD

CLOSE = Fraction(1, 10**9)
_MAX_COLUMNS_FOR_GRAM = 4000
_QUICK_SUPPORTS = 10**5
_SUPPORTS_PER_SECOND = 3 * 10**6  # for one worker, and generous: it only decides what is hopeless


@dataclass(frozen=True, repr=False)
class RipBounds(Bounds[Fraction]):
    """Rational bounds on δ_k. A vector on the columns `support` is stretched or shrunk by `lower`.

    If upper < √2 - 1, then `c0` and `c1` bound the constants of Candès's theorem at sparsity k // 2
    (Chi, Theorems 4 and 5): the error of BPDN is at most c0·(best ℓ1 error)/√(k // 2) + c1·noise.
    """

    support: tuple[int, ...]
    c0: Fraction | None
    c1: Fraction | None


def rip_constant(
    matrix: MatrixLike | Certificate,
    order: int,
    seconds: float = 10,
    *,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> RipBounds:
    """Enclose δ_order, the least δ with (1 - δ)|x|² <= |Ax|² <= (1 + δ)|x|² for all order-sparse x.

    It is about the matrix as given, so normalise the columns first if that is meant. A greedy search
    gives the lower bound. The upper comes from the supports that bounds on their subsets cannot rule
    out, and falls for as long as there is time, until the two agree to about 1e-11.
    The other arguments are those of `spark`.

    >>> import exactcs as ec
    >>> bounds = rip_constant(ec.design_frame(ec.projective_plane(7)), 4)
    >>> round(float(bounds.lower), 9), bounds.upper
    (0.375, Fraction(3, 8))
    """
    with searching(matrix, seconds, executor, progress) as search:
        order = integer("order", order, 1, search.frame.shape[1])
        search.prove(gershgorin_claim(search.ledger, order))
        if (floats := _floats(search)) is not None:
            _by_greed(search, *floats, order, _first_starts(search, floats[1]))
            if not _from_above(search, order):
                rng, count = np.random.default_rng(0), search.frame.shape[1]
                firsts = (int(rng.integers(count)) for _ in search.rounds())
                _by_greed(search, *floats, order, firsts, wander=True)
    lower, upper = rip_ends(search.ledger, order)
    assert upper is not None
    c0 = c1 = None
    if stability := _stability(order // 2, upper.value):
        search.prove(stability)
        search.prove(*leading_error_bound(search.ledger))
        c0, c1 = stability.c0, stability.c1
        if stability.sparsity > search.certificate.recoverable_sparsity.lower:
            search.prove(SparsityByRip(stability.sparsity))
    value, support = (lower.value, tuple(sorted(lower.vector))) if lower else (Fraction(0), ())
    return RipBounds(value, upper.value, search.certificate, support, c0, c1)


def _floats(search: Search) -> tuple[Any, Array] | None:
    """The operator and a guide to its columns' squared norms, if floats can carry the matrix."""
    matrix, greatest = search.frame, search.ledger.one(ColumnNorms).greatest_squared
    if greatest >= 10**100 or not matrix.has_exact_gram:
        return None
    try:
        operator = matrix.operator()
    except ExactCSError:
        return None
    norms = matrix.float_norms()
    return operator, np.full(matrix.shape[1], float(greatest)) if norms is None else norms


def _stability(sparsity: int, delta: Fraction) -> Stability | None:
    if sparsity == 0 or (delta + 1 + CLOSE) ** 2 >= 2:
        return None
    with precision(100):
        rho, alpha = arb(2).sqrt() * ball(delta / (1 - delta)), 2 * ball(1 + delta).sqrt() / ball(1 - delta)
        c0, c1 = (round_up(fraction((x / (1 - rho)).upper()) + CLOSE**2) for x in (2 * (1 + rho), 2 * alpha))
    return Stability(sparsity, delta, c0, c1)


def _ends(search: Search, order: int) -> tuple[Fraction, Fraction]:
    lower, upper = rip_ends(search.ledger, order)
    return Fraction(lower.value if lower else -1), Fraction(upper.value if upper else -1)


def _is_open(search: Search, order: int) -> bool:
    lower, upper = _ends(search, order)
    return upper - lower > CLOSE / 10 * max(Fraction(1), upper)


def _offer(search: Search, order: int, support: list[int], vector: Array) -> None:
    """Round an eigenvector, and bound its stretch from below in ball arithmetic."""
    matrix, scaled = search.frame, np.round(vector.astype(complex) * 2**40).tolist()
    x = {j: gaussian(int(z.real), int(z.imag)) for j, z in zip(support, scaled, strict=True) if z}
    with precision(128):
        length = sum((abs(z) * abs(z) for z in map(enclosure, x.values())), arb(0))
        stretched = matrix.squared_length(x)
        stretch = fraction(abs(stretched / length - 1).lower())
    value = max(Fraction(0), -round_up(CLOSE**2 * (1 + stretch) - stretch))
    if value > _ends(search, order)[0]:
        search.prove(RipAtLeast(value, order, FrozenVector(x)))


def _extreme(gram: Array, side: int | None = None) -> tuple[float, Array]:
    """The eigenvalue furthest from 1 (or the lowest, side 0, or the highest, side -1), and its vector."""
    values, vectors = np.linalg.eigh(gram)
    side = side if side is not None else 0 if 1 - values[0] > values[-1] - 1 else -1
    return float(values[side]), vectors[:, side]


def _grow(
    operator: Any, norms: Array, order: int, first: int, side: int, seed: int | None
) -> tuple[float, list[int], Array]:
    """Add the column that moves the extreme eigenvalue most, then swap the least used while that helps.

    With a seed, the second column is a random one of the best few, so that starts do not repeat.
    """
    support, best, sign = [first], (-1.0, [first], np.ones(1)), 1 if side else -1
    columns = np.empty((operator.shape[0], 0))
    for _ in range(3 * order):
        unit = np.zeros(operator.shape[1])
        unit[support[-1]] = 1
        columns = np.column_stack((columns, operator @ unit))
        value, vector = _extreme(columns.conj().T @ columns, side)
        banned = list(support)
        if len(support) == order:
            if abs(value - 1) <= best[0] * (1 + 1e-12):
                break
            best = (abs(value - 1), list(support), vector)
            if order in (1, len(norms)):
                break
            weakest = int(abs(vector).argmin())
            del support[weakest]
            columns = np.delete(columns, weakest, axis=1)
            value, vector = _extreme(columns.conj().T @ columns, side)
        gains = sign * (norms + value) / 2 + np.hypot(
            (norms - value) / 2, abs(operator.H @ (columns @ vector))
        )
        gains[banned] = -np.inf
        if seed is not None and len(banned) == 1:
            rank = np.random.default_rng(seed).geometric(0.1) % (len(norms) - 1)
            gains[np.argsort(-gains)[:rank]] = -np.inf
        support.append(int(gains.argmax()))
    return best


def _first_starts(search: Search, norms: Array) -> list[int]:
    closest = search.ledger.one(Coherence).closest or ()
    sample = np.random.default_rng(8).permutation(len(norms))[:32].tolist()
    return [int(norms.argmax()), int(norms.argmin()), *closest, *sample]


def _by_greed(
    search: Search, operator: Any, norms: Array, order: int, firsts: Iterable[int], wander: bool = False
) -> None:
    best = float(_ends(search, order)[0])
    tasks = (
        (operator, norms, order, first, side, seed if wander else None)
        for seed, first in enumerate(takewhile(lambda _: _is_open(search, order), firsts))
        for side in (-1, 0)
    )
    for value, support, vector in search.map(_grow, tasks):
        search.show(
            f"δ_{order}: at least {max(float(_ends(search, order)[0]), 0):.6g}, seeking a worse support"
        )
        if value > best:
            best = value
            _offer(search, order, support, vector)


def _factorises(matrices: Array) -> Array:
    """Whether float Cholesky factorisation runs to completion, on each of matrices[:, :, m]."""
    size, good = len(matrices), np.ones(matrices.shape[2], dtype=bool)
    with np.errstate(all="ignore"):
        for i in range(size):
            good &= matrices[i, i].real > 0
            row = matrices[i, i + 1 :] / np.sqrt(matrices[i, i].real)
            for j in range(i + 1, size):
                matrices[j, j:] -= row[j - i - 1].conj() * row[j - i - 1 :]
    return good


def _bound_branch(gram: Array, part: tuple[int, Branch], delta: float) -> tuple[float, list[int]]:
    order, (prefix, start, stop) = part
    rest = order - len(prefix) - 1
    tails = (
        (*prefix, i, *tail)
        for i in range(start, stop)
        for tail in combinations(range(i + 1, len(gram)), rest)
    )
    return _bound_supports(gram, np.fromiter(chain.from_iterable(tails), np.int64).reshape(-1, order), delta)


def _bound_supports(gram: Array, supports: Array, delta: float) -> tuple[float, list[int]]:
    """A δ at which (1 + δ)I - G and G - (1 - δ)I factorise on these supports, and one that raised it."""
    supports, order = supports.T, supports.shape[1]
    worst, margin, identity = list[int](), 1e-12, np.eye(order)[:, :, None]
    while True:
        grams = gram[supports[:, None], supports]
        good = _factorises((1 + delta) * identity - grams) & _factorises(grams - (1 - delta) * identity)
        if good.all():
            return delta, worst
        supports = supports[:, ~good]
        spreads = abs(np.linalg.eigvalsh(grams[:, :, ~good].transpose(2, 0, 1), UPLO="U") - 1).max(axis=1)
        worst = worst or supports[:, spreads.argmax()].tolist()
        delta, margin = max(delta, float(spreads.max())) + margin * (1 + delta), 4 * margin


def _from_above(search: Search, order: int) -> bool:
    """Visit every support if that is quick. Else prune, but leave time to visit them all if that may fit.

    Returns whether the worst support is then known.
    """
    count = search.frame.shape[1]
    if count > _MAX_COLUMNS_FOR_GRAM or not _is_open(search, order):
        return False
    matrix = search.frame.to_numpy()
    gram, total = matrix.conj().T @ matrix, comb(count, order)

    def is_within_reach() -> bool:
        return bool(total < search.seconds_left * search.width * _SUPPORTS_PER_SECOND)

    if order > 2 and total > _QUICK_SUPPORTS and search.frame.has_core:
        reserve = search.seconds_left * (0.75 if is_within_reach() else 0.05)
        if _by_pruning(search, gram, order, reserve):
            return True
    if is_visited := _is_open(search, order) and is_within_reach():
        _by_enumeration(search, gram, order)
    return is_visited


def _just_above_lower(search: Search, order: int) -> float:
    return max(float(_ends(search, order)[0]), 0) * (1 + 1e-12) + 2e-12


def _proved_value(search: Search, order: int, delta: float) -> Fraction:
    """δ with the error in the Gram matrix, and the backward error of a factorisation that completes."""
    norm = float(search.ledger.one(ColumnNorms).greatest_squared)
    rounding = summation_error(search.frame.shape[0]) * norm + summation_error(order) * (2 + delta + norm)
    return round_up(Fraction(delta) + 2 * Fraction(order * rounding))


def _raise_over(
    search: Search, gram: Array, order: int, delta: float, task: Callable[..., Any], parts: Iterable[Any]
) -> float:
    """The least δ from this one up that holds on all the parts. Supports that raise it are recorded."""
    for reached, support in search.map(task, ((gram, part, delta) for part in parts)):
        if support and reached > delta:
            _offer(search, order, support, _extreme(gram[np.ix_(support, support)])[1])
        delta = max(delta, reached)
    return delta


def _by_enumeration(search: Search, gram: Array, order: int) -> None:
    total, done = comb(len(gram), order), 0

    def parts() -> Iterator[tuple[int, Branch]]:
        nonlocal done
        for branch in branches(len(gram), order, max(1, 10**6 // order**2)):
            done += branch_size(len(gram), order, branch)
            search.show(f"δ_{order}: {done / total:.0%} of the supports are done")
            yield order, branch

    delta = _raise_over(search, gram, order, _just_above_lower(search, order), _bound_branch, parts())
    assert done == total
    if (value := _proved_value(search, order, delta)) < _ends(search, order)[1]:
        search.prove(RipByEnumeration(value, order))


def _by_pruning(search: Search, gram: Array, order: int, reserve: float) -> bool:
    """The work grows steeply as δ falls to the truth, so halve the gap until it is small, and then close it.

    An attempt may take half the time that is left. After one that fails, the halving starts from there.
    Returns whether the gap was closed.
    """
    symmetries, failed = symmetries_of(search.frame), 0.0
    if symmetries:
        pairs = np.sort([pair for pair, _ in cases(symmetries, len(gram))]).astype(np.int16)
    else:
        pairs = np.array(np.triu_indices(len(gram), 1), dtype=np.int16).T
    while _is_open(search, order) and search.seconds_left > reserve:
        lower, upper = _just_above_lower(search, order), float(_ends(search, order)[1])
        if failed and upper - failed < 1e-3 * upper:
            break
        delta = lower if not failed and upper < 1.1 * lower else (max(lower, failed) + upper) / 2
        with ONE_THREAD:
            supports = suspects(search, gram, pairs, order, delta, (search.seconds_left + reserve) / 2)
        if supports is None:
            failed = delta
            continue
        parts = in_batches(supports, 10**6 // order**2)
        value = _proved_value(search, order, _raise_over(search, gram, order, delta, _bound_supports, parts))
        if value < upper:
            search.prove(RipByPruning(value, order, symmetries))
        if delta == lower or value >= upper:
            return True
    return False
