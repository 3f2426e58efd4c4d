"""Narrowing the bounds on the sparsity that ℓ1 minimisation always recovers (lemmas L11, L12, L17, L25)."""

from concurrent.futures import Executor
from itertools import combinations, islice
from math import comb

import numpy as np
from flint import arb

from exactcs._certify.certificate import Bounds, Certificate
from exactcs._certify.linear import is_cheap_to_eliminate, null_vector
from exactcs._certify.search.descent import descend, offer
from exactcs._certify.search.levels import in_batches
from exactcs._certify.search.programs import juditsky_nemirovski
from exactcs._certify.search.rounding import Floats, RowSpace
from exactcs._certify.search.running import Search, searching
from exactcs._certify.search.tree import grow_tree
from exactcs._claims.spark import SparkByRecovery
from exactcs._claims.sparsity import SparsityAtLeast, SparsityByEnumeration, SparsityByLinearProgram
from exactcs._claims.witnesses import Vector
from exactcs._matrices.convert import MatrixLike
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.balls import precision
from exactcs._numbers.cyclotomic import root_of, squared_modulus
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from float_backend._plumbing.threads import ONE_THREAD

MAX_COLUMNS_FOR_PROGRAM = 1600
_MAX_COLUMNS_FOR_QUICK_TREE = 64
_MAX_CIRCUITS = 20_000
#: A roomy problem is solved fast by aiming low, and a tight one only by aiming just inside.
_RADII = (0.45, 0.495)


def recoverable_sparsity(
    matrix: MatrixLike | Certificate,
    seconds: float = 10,
    *,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Bounds[int]:
    """Proved bounds on the largest t such that ℓ1 minimisation recovers every t-sparse signal.

    The upper bound is a null vector with half its ℓ1 norm on t + 1 entries, from a local search. The
    lower bound starts from Juditsky and Nemirovski's condition. For a real matrix, branch and bound over
    signed supports then closes the gap, and the certificate keeps the tree's dual vectors. Matrices of
    over 1,600 columns keep the bounds of `certify`. The other arguments are those of `spark`.

    >>> recoverable_sparsity([[10, 0, 1], [0, 10, 1]])
    Bounds(lower=0, upper=0)
    """
    with searching(matrix, seconds, executor, progress) as search:
        if _is_open(search) and search.matrix.shape[1] <= MAX_COLUMNS_FOR_PROGRAM:
            try:
                floats = Floats(search.matrix)
            except ExactCSError:
                _by_circuits(search)
            else:
                _by_floats(search, floats)
    return search.certificate.recoverable_sparsity


def _is_open(search: Search) -> bool:
    return not search.certificate.recoverable_sparsity.is_exact and search.seconds_left > 0


def _by_floats(search: Search, floats: Floats) -> None:
    matrix, count = floats.matrix, floats.matrix.shape[1]
    space, rng = floats.row_space(search.rank), np.random.default_rng(0)
    suits_tree = search.matrix.is_real and count <= _MAX_COLUMNS_FOR_QUICK_TREE
    if space:
        raise_by_program(search, floats, space, is_patient=not suits_tree)
    with ONE_THREAD:
        firsts = np.eye(count)[rng.permutation(count)[: 40 if suits_tree else 8]]
        descend(search, matrix, in_batches(firsts, 10 if suits_tree else 2))
        if space and search.matrix.is_real:
            _by_trees(search, floats, space)
        _by_circuits(search)
        if space and suits_tree:
            raise_by_program(search, floats, space)
        if is_cheap_to_eliminate(search.matrix, search.rank + 1, 1e8):
            descend(search, matrix, (_random_signs(rng, count) for _ in search.rounds()))


def _random_signs(rng: np.random.Generator, count: int) -> Array:
    """Eight starts, of one to three entries."""
    signs = np.zeros((8, count))
    for k, row in enumerate(signs):
        row[rng.integers(count, size=1 + k % 3)] = rng.choice((-1, 1), 1 + k % 3)
    return signs


def _by_trees(search: Search, floats: Floats, space: RowSpace) -> None:
    """Each tree costs several times the one before, so climbing loses little, and proves something early."""
    while _is_open(search):
        tree = grow_tree(search, floats, space, search.certificate.recoverable_sparsity.lower + 1)
        if tree is None:
            return
        _raise_lower_bound(search, tree)


def _raise_lower_bound(search: Search, claim: SparsityAtLeast) -> None:
    if claim.value > search.certificate.recoverable_sparsity.lower:
        spark = 2 * claim.value + 1
        search.prove(claim, *[SparkByRecovery(spark)] * (spark > search.certificate.spark.lower))


def raise_by_program(search: Search, floats: Floats, space: RowSpace, is_patient: bool = True) -> None:
    """Each round tries the next sparsity at two radii. Only the last Y found is rounded and kept."""
    kernel, inverse = space.kernel, space.inverse
    count, reserve = len(kernel), search.seconds_left / 3
    steps = int(np.clip(2 * 10**6 // count**2, 2, 100 if is_patient else 30))
    t, found = search.certificate.recoverable_sparsity.lower + 1, []
    states, history = [kernel @ kernel.conj().T] * len(_RADII), [np.inf]
    try:
        while t <= search.certificate.recoverable_sparsity.upper and search.seconds_left > reserve:
            search.show(f"sparsity: seeking a proof for t = {t}")
            tasks = [(kernel, t, radius, state, steps) for radius, state in zip(_RADII, states, strict=True)]
            results = list(search.map(juditsky_nemirovski, tasks))
            best, residual, _ = min(results, key=lambda result: result[0])
            states = [state for _, _, state in results]
            history.append(min(best, history[-1]))
            patience = -(-100 // steps)
            if best < 0.5 - 1e-6:
                found, t, states, history = [residual], t + 1, [residual] * len(_RADII), [np.inf]
            elif not is_patient or (
                len(history) > patience
                and history[-1 - patience] - history[-1] < (history[-1] - 0.5) / 10 + 1e-5
            ):
                break
    finally:  # also when the time is up, or on Ctrl-C
        for residual in found:
            product = floats.multiply((np.eye(count) - residual) @ inverse)
            sums = np.sort(product.residuals(np.arange(count)), axis=0)[::-1][:t].cumsum(axis=0).max(axis=1)
            _raise_lower_bound(
                search, SparsityByLinearProgram(int(sum(2 * sums < product.one)), product.witness)
            )


def _worst_circuit(matrix: Matrix, supports: list[tuple[int, ...]]) -> tuple[int, Vector]:
    """The largest t such that each null vector has under half its norm on any t entries, and the worst."""
    worst: tuple[int, Vector] = (matrix.shape[1], {})
    for support in supports:
        null = null_vector(matrix, support) or {}
        squares = sorted((squared_modulus(u) / matrix.column_scale(j) for j, u in null.items()), reverse=True)
        with precision(128):
            sizes = [root_of(square / squares[0]) for square in squares]
            total, t, lead = sum(sizes, arb(0)), 0, sizes[0]
            while 2 * lead < total:
                t += 1
                lead += sizes[t]
        worst = min(worst, (t, null), key=lambda pair: pair[0])
    return worst


def _by_circuits(search: Search) -> None:
    """Over the reals, the null space property holds if it holds for every minimal null vector."""
    matrix, size = search.matrix, search.rank + 1
    total = comb(matrix.shape[1], size)
    if (
        _is_open(search)
        and matrix.is_real
        and search.certificate.rank_bounds.is_exact  # a larger set would hold several null vectors
        and total <= _MAX_CIRCUITS
        and is_cheap_to_eliminate(matrix, size, 1e9 / total)
    ):
        supports, least = combinations(range(matrix.shape[1]), size), matrix.shape[1]
        batches = iter(lambda: list(islice(supports, 100)), [])
        for done, (t, null) in enumerate(search.map(_worst_circuit, ((matrix, batch) for batch in batches))):
            search.show(f"sparsity: {100 * done / total:.0%} of the minimal null vectors are done")
            least = min(least, t)
            offer(search, null)
        _raise_lower_bound(search, SparsityByEnumeration(least))
