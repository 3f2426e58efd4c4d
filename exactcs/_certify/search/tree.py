"""Branch and bound over the signed supports of a real null vector's largest entries (lemma L25).

A node is a sorted row of codes: 2j for column j with sign +, and 2j + 1 for -. Its first sign is +. Level
k holds what may be the k largest entries of a null vector that has half its ℓ1 norm on t. A dual vector
closes a node, and each node that stays open has all its extensions on the next level.
"""

from dataclasses import dataclass

import numpy as np

from exactcs._certify.linear import is_cheap_to_eliminate, null_vector
from exactcs._certify.search import ties
from exactcs._certify.search.descent import TIE, Leaning, descend, offer
from exactcs._certify.search.levels import distinct_rows, in_batches
from exactcs._certify.search.rounding import Floats, RowSpace, null_vector_near
from exactcs._certify.search.running import Search
from exactcs._claims.sparsity import Leaves, SparsityByTree
from exactcs._matrices.facts import summation_error
from exactcs._support.arrays import Array

_MAX_NUMBERS = 2**26  # in the dual vectors of one tree, which is about 250 MB of JSON
_MAX_WORK_FOR_TIES = 10**7
_ROUNDS = (3, 3, 4, 6, 8, 12, 16, 24, 32)  # steps between two tests
_STEP, _RELAXATION = np.float32(0.7), np.float32(1.7)
_AIM, _ROOM = 1.05, 1.025  # what z aims at on the support, and the least that it is scaled up to


@dataclass(frozen=True)
class Outcome:
    """What a task made of some nodes. Dual vectors are for the scaled rows of `Floats`."""

    leaves: list[Leaves]
    still_open: Array
    guess: Array | None = None  # a float null vector that has over half its norm on a node


def grow_tree(search: Search, floats: Floats, space: RowSpace, t: int) -> SparsityByTree | None:
    """The proof of sparsity t. None if it is too large, or if it is false, and then the upper bound falls."""
    (n, count), leaves = floats.matrix.shape, list[Leaves]()
    nodes, numbers = np.zeros((1, 0), dtype=np.int16), 0
    for level in range(1, t + 1):
        if numbers + len(nodes) * count * n > _MAX_NUMBERS:  # at least half of the extensions are distinct
            return None
        nodes = _extensions(nodes, count)
        numbers += len(nodes) * n
        search.show(f"sparsity: seeking a proof for t = {t}, on {len(nodes):,} supports of size {level}")
        tasks = ((floats.matrix, space, batch, t) for batch in in_batches(nodes, 2**16 // count))
        outcomes = list(search.map(_close_roughly, tasks))
        leaves += [each for outcome in outcomes for each in outcome.leaves]
        if not len(nodes := np.concatenate([outcome.still_open for outcome in outcomes])):
            break
        if level > 1 and len(nodes) > 16:  # open nodes lead to the worst null vectors
            sample = np.random.default_rng(t).permutation(nodes)[: min(len(nodes) // 16, 64)]
            descend(search, floats.matrix, in_batches(_signs(sample, count), 16))
        if search.certificate.recoverable_sparsity.upper < t:
            return None
    if (last := _close_all(search, floats, nodes, t)) is None:
        return None
    return SparsityByTree(t, _gathered(floats, leaves + last))


def _extensions(nodes: Array, count: int) -> Array:
    codes = np.tile(np.arange(2 * count, dtype=nodes.dtype), len(nodes))[:, None]
    parents = np.repeat(nodes, 2 * count, axis=0)
    children = np.hstack((parents, codes))[(parents >> 1 != codes >> 1).all(axis=1)]
    children.sort(axis=1)
    return distinct_rows(children ^ children[:, :1] & 1)


def _signs(nodes: Array, count: int) -> Array:
    signs = np.zeros((len(nodes), count), dtype=np.float32)
    np.put_along_axis(signs, nodes >> 1, 1 - 2 * (nodes & 1), axis=1)
    return signs


def _on_support(vectors: Array, nodes: Array) -> Array:
    """Entries times their signs, with a column for each node."""
    return np.asarray(vectors[np.arange(len(nodes)), nodes.T >> 1] * (1 - 2 * (nodes.T & 1)))


def _margins(z: Array, nodes: Array, t: int, one: float) -> Array:
    """The lesser of the two numbers that lemma L25 needs to be positive, when 1 is written as `one`."""
    surplus = _on_support(z, nodes) - one
    excess = np.maximum(abs(z) - one, 0).sum(axis=1) - surplus.sum(axis=0)  # off the support, if surplus > 0
    balance = surplus.sum(axis=0) - excess - 2 * (t - nodes.shape[1]) * one
    return np.asarray(np.minimum(surplus.min(axis=0), balance))


def _close_roughly(matrix: Array, space: RowSpace, nodes: Array, t: int) -> Outcome:
    z = _propose(space.kernel.astype(np.float32), nodes, t)
    is_proposed = z.any(axis=1)
    rounded = _round(matrix, nodes[is_proposed], z[is_proposed] @ space.inverse, t)
    return Outcome(rounded.leaves, np.concatenate((nodes[~is_proposed], rounded.still_open)))


def _propose(kernel: Array, nodes: Array, t: int) -> Array:
    """For each node, a vector z of the row space that seems to close it, or else zeros.

    Douglas and Rachford's splitting minimises |h off the support|₁ - <signs, h> over the null vectors with
    signs·h >= 1 on the support and |h| <= 1 off it, for all nodes at once. Its multiplier tends to z.
    """
    signs = _signs(nodes, len(kernel))
    on, pull = signs != 0, -signs * (_STEP * np.float32(_AIM))
    shrink = np.where(on, pull, -_STEP), np.where(on, pull, _STEP)
    box = np.where(signs < 0, -np.inf, 2 * signs - 1), np.where(signs > 0, np.inf, 2 * signs + 1)
    limits, state = np.array([*shrink, *box], dtype=np.float32), np.zeros_like(signs)
    proposals, active, adjoint = np.zeros_like(signs), np.arange(len(nodes)), kernel.T.copy()

    def nearest(v: Array) -> Array:
        shrunk = v - np.minimum(np.maximum(v, limits[0]), limits[1])
        return np.asarray(np.minimum(np.maximum(shrunk, limits[2]), limits[3]))

    for steps in _ROUNDS:
        for _ in range(steps):
            h = nearest(state)
            null = (h + h - state) @ kernel @ adjoint
            state += _RELAXATION * (null - h)
        z = (nearest(state) - state) / _STEP
        z -= z @ kernel @ adjoint
        z /= np.clip(_on_support(z, nodes).min(axis=0) / np.float32(_ROOM), 1e-3, 1)[:, None]
        is_closed = _margins(z, nodes, t, 1) > 0.01
        proposals[active[is_closed]] = z[is_closed]
        if not (keep := ~(is_closed | _seems_open(null, nodes, t))).any():
            break
        active, nodes, state, limits = active[keep], nodes[keep], state[keep], limits[:, keep]
    return proposals


def _seems_open(null: Array, nodes: Array, t: int) -> Array:
    """Whether the node is about the largest entries of a null vector that no dual vector can rule out."""
    inside, sizes = _on_support(null, nodes), abs(null)
    np.put_along_axis(sizes, nodes >> 1, 0, axis=1)
    least = inside.min(axis=0)
    is_heavy = inside.sum(axis=0) + 2 * (t - nodes.shape[1]) * least > sizes.sum(axis=1)
    return np.asarray(is_heavy & (sizes.max(axis=1) < 1.03 * least))


def _round(matrix: Array, nodes: Array, duals: Array, t: int) -> Outcome:
    """Close what nodes these dual vectors can, each rounded to about the fewest places that will do.

    The matrix's entries are below 1, so an entry of z is within summation_error·|y|₁ of the true one. A
    margin moves by at most N times that, and as much again covers its own rounding and the checker's.
    """
    (n, count), leaves = matrix.shape, []
    coarsest = 6 + int(np.frexp(np.linalg.norm(matrix, axis=0).max())[1])
    for shift in (coarsest, coarsest + 6, coarsest + 32):
        y = np.round(np.ldexp(duals, shift))
        errors = 2 * count * summation_error(n + count) * (abs(y).sum(axis=1) + 2.0**shift * t)
        is_closed = (_margins(y @ matrix, nodes, t, 2.0**shift) > errors + 1) & (abs(y).max(axis=1) < 2**62)
        leaves.append(Leaves(nodes[is_closed], shift, y[is_closed].astype(np.int64)))
        nodes, duals = nodes[~is_closed], duals[~is_closed]
    return Outcome(leaves, nodes)


def _close_by_simplex(matrix: Array, nodes: Array, t: int) -> Outcome:
    leaning, duals = Leaning(matrix), np.zeros((len(nodes), len(matrix)))
    for k, signs in enumerate(_signs(nodes, matrix.shape[1])):
        if solution := leaning.solve(signs, seconds=1):
            null, duals[k] = solution
            if signs @ null > 0.5 + TIE:
                return Outcome([], nodes, null)
    return _round(matrix, nodes, 2 * duals, t)


def _close_all(search: Search, floats: Floats, nodes: Array, t: int) -> list[Leaves] | None:
    """The last level: each node has a dual vector, or else a null vector that refutes t."""
    leaves, tied = list[Leaves](), [nodes[:0]]
    tasks = ((floats.matrix, batch, t) for batch in in_batches(nodes, 2**16 // floats.matrix.size))
    for outcome in search.map(_close_by_simplex, tasks):
        if outcome.guess is not None:
            offer(search, null_vector_near(search.matrix, floats.matrix, outcome.guess))
        if search.certificate.recoverable_sparsity.upper < t:
            return None
        leaves += outcome.leaves
        tied.append(outcome.still_open)
    last = _close_ties(search, floats, np.concatenate(tied), t) if sum(map(len, tied)) else []
    return None if last is None else leaves + last


def _close_ties(search: Search, floats: Floats, nodes: Array, t: int) -> list[Leaves] | None:
    (n, count), rank, leaves = floats.matrix.shape, search.rank, []
    if n * count**2 > _MAX_WORK_FOR_TIES:
        return None
    search.show(f"sparsity: deciding {len(nodes):,} supports that floats cannot")
    integers = floats.fixed_point(search.matrix, ties.BITS)
    batches = list(in_batches(nodes, 2**21 // (n * count**2)))
    results = search.map(ties.break_ties, ((integers, rank, _signs(batch, count)) for batch in batches))
    for batch, (duals, columns) in zip(batches, results, strict=True):
        if columns is not None:
            if is_cheap_to_eliminate(search.matrix, len(columns), 1e8):
                offer(search, null_vector(search.matrix, columns))
            return None
        y = np.array(duals)
        errors = 2 * count * (abs(y).sum(axis=1) + (1 << ties.BITS))  # as in `_round`
        if not (_margins(y @ integers, batch.astype(int), t, 1 << ties.SHIFT + ties.BITS) > errors).all():
            return None
        leaves.append(Leaves(batch, ties.SHIFT, y))
    return leaves


def _gathered(floats: Floats, leaves: list[Leaves]) -> tuple[Leaves, ...]:
    """One table for each level and precision, for the matrix's own rows."""
    alike: dict[tuple[int, int], list[Leaves]] = {}
    for each in leaves:
        if len(each.supports):
            alike.setdefault((each.supports.shape[1], each.shift), []).append(each)
    return tuple(
        Leaves(
            np.concatenate([each.supports for each in group]),
            *floats.unscaled(np.concatenate([each.duals for each in group]), shift),
        )
        for (_, shift), group in sorted(alike.items())
    )
