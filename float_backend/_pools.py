"""Decoding the yes or no results of pooled tests."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from float_backend._arguments import Array, floats, integer
from float_backend._operators.adapters import as_operator
from float_backend._operators.base import batches

_EFFORT = 2**31  # entries that the search may visit, which take a few seconds
_STEP_EFFORT = 2**14  # what a step costs beyond its entries


@dataclass(frozen=True, eq=False)
class PoolVerdicts:
    """What the results of pooled tests say of each sample.

    Attributes:
        positive: the indices of the samples that are positive in every possible case.
        negative: those that are negative in every possible case.
        undecided: all the others.
        consistent: false if no case is possible. Then every sample is undecided.
        exhaustive: false if the search was cut short. The sure samples are still sure, but others might be
            too, and a contradiction may have gone unseen.
        errors: how many wrong results were allowed for.
    """

    positive: Array
    negative: Array
    undecided: Array
    consistent: bool
    exhaustive: bool
    errors: int


def decode_pools(A: Any, results: ArrayLike, errors: int | None = None) -> PoolVerdicts:
    """Who is surely positive, surely negative or undecided, if at most `errors` of the results are wrong.

    A has a 1 where a pool (a row) holds a sample (a column), and else 0. `results` has True or 1 for each
    positive pool. A right result is positive just when the pool holds a positive sample. Nothing is assumed
    about how many samples are positive.

    By default one result may be wrong, if A then still decides everyone when one sample is positive: that is,
    if each sample has three pools that any one other sample is not in. Otherwise none may be.

    Nobody is undecided if A is (K, α)-coherent, at most d samples are positive, and K > dα + 2·`errors`.

    >>> found = decode_pools([[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1], [1, 0, 1, 0]], [0, 1, 1, 1])
    >>> found.positive, found.negative, found.undecided
    (array([2]), array([0, 1]), array([3]))
    """
    members = members_of(A)
    is_positive = _results(results, members.shape[0])
    errors = affordable_errors(members) if errors is None else integer("errors", errors, 0)
    cases = _Cases(members, is_positive, errors)
    everyone, nobody = np.arange(members.shape[1]), np.arange(0)
    if not cases.exists() and cases.exhaustive:
        return PoolVerdicts(nobody, nobody, everyone, consistent=False, exhaustive=True, errors=errors)
    positive, undecided = (cases.suspects[chosen] for chosen in cases.positive_and_undecided())
    negative = np.setdiff1d(everyone, np.union1d(positive, undecided))
    return PoolVerdicts(
        positive, negative, undecided, consistent=True, exhaustive=cases.exhaustive, errors=errors
    )


def affordable_errors(members: Any) -> int:
    """1 if every sample has more than two pools outside those of any other, and else 0."""
    samples = scipy.sparse.csr_array(members.T)
    weights, by_pool = samples.sum(axis=1), samples.T.tocsr()
    if weights.min() <= 2:
        return 0
    for part in batches(np.arange(len(weights)), len(weights)):
        shared = (samples[part] @ by_pool).tocoo()
        own = part[shared.row]
        if np.any((weights[own] - shared.data <= 2) & (own != shared.col)):
            return 0
    return 1


def members_of(A: Any) -> Any:
    """A as sparse integers. An operator's entries come with rounding error."""
    operator, blocks = as_operator(A), []
    for part in batches(np.arange(operator.shape[1]), operator._column_weight()):
        block = operator._sparse_columns(part)
        ones = abs(block.data - 1) < 1e-12
        for stray in block.data[~ones & (abs(block.data) > 1e-12)][:1]:
            raise ValueError(f"A must hold only 0 and 1 to be a table of pools, got {stray}")
        blocks.append(scipy.sparse.csc_array((ones * 1, block.indices, block.indptr), shape=block.shape))
    members = scipy.sparse.hstack(blocks, format="csr")
    members.eliminate_zeros()
    return members


def _results(results: ArrayLike, pools: int) -> Array:
    values = floats("results", results)
    if values.shape != (pools,):
        raise ValueError(f"results must have one entry for each of {pools} pools, got shape {values.shape}")
    for stray in values[(values != 0) & (values != 1)][:1]:
        raise ValueError(f"results must be 1 for a positive pool and 0 for a negative one, got {stray}")
    return np.asarray(values == 1)


class _Cases:
    """A search for cases: sets of positive samples that leave at most `errors` results wrong.

    Only a suspect, who is in at most `errors` negative pools, can be in one. Once it is settled which
    negative pools are wrong, it can only help to take every suspect who is in no other negative pool.
    """

    def __init__(self, members: Any, is_positive: Array, errors: int) -> None:
        self._errors = min(errors, len(is_positive))
        self.suspects = np.flatnonzero(members.T @ ~is_positive <= self._errors)
        self._positive_pools = members[is_positive][:, self.suspects]
        self._negative_pools = members[~is_positive][:, self.suspects].T.tocsr()  # a row for each suspect
        self._seen_positive, self._seen_negative = np.zeros((2, len(self.suspects)), dtype=bool)
        self._steps = _EFFORT // (_STEP_EFFORT + 4 * (self._positive_pools.nnz + self._negative_pools.nnz))
        self.exhaustive = True

    def positive_and_undecided(self) -> tuple[Array, Array]:
        """Among the suspects. Counting settles all that the guarantee promises, whatever the search does."""
        count = len(self.suspects)
        unexplained, alone = self._unexplained(np.ones(count, dtype=bool))
        positive, negative = unexplained + alone > self._errors, np.zeros(count, dtype=bool)
        for j in np.flatnonzero(~positive).tolist():
            if self.exhaustive and not self._seen_positive[j]:
                negative[j] = not self.exists(including=j) and self.exhaustive
            if self.exhaustive and not self._seen_negative[j] and not negative[j]:
                positive[j] = not self.exists(excluding=j) and self.exhaustive
        return positive, ~positive & ~negative

    def exists(self, including: int | None = None, excluding: int | None = None) -> bool:
        """Whether a case is found. Each step takes or bars a suspect who could explain a positive pool."""
        wrong = np.zeros(self._negative_pools.shape[1], dtype=bool)
        allowed = np.arange(len(self.suspects)) != excluding
        stack = [(wrong if including is None else self._with_pools_of(including, wrong), allowed)]
        while stack:
            if self._steps < 0:
                self.exhaustive = False
                return False
            self._steps -= 1
            wrong, allowed = stack.pop()
            slack, prices = self._errors - wrong.sum(), self._negative_pools @ ~wrong
            taken, affordable = allowed & (prices == 0), allowed & (prices <= slack)
            is_open = self._positive_pools @ taken == 0
            if is_open.sum() <= slack:
                self._note(taken, prices, slack - is_open.sum())
                return True
            options = self._positive_pools @ affordable
            if np.count_nonzero(is_open & (options == 0)) <= slack:
                pool = np.where(is_open & (options > 0), options, np.inf).argmin()
                choices = _row(self._positive_pools, pool)
                j = choices[affordable[choices]][0]
                stack.append((wrong, allowed & (np.arange(len(allowed)) != j)))
                stack.append((self._with_pools_of(j, wrong), allowed))
        return False

    def _with_pools_of(self, j: int, wrong: Array) -> Array:
        wrong = wrong.copy()
        wrong[_row(self._negative_pools, j)] = True
        return wrong

    def _unexplained(self, taken: Array) -> tuple[int, Array]:
        """How many positive pools hold none of these suspects, and how many hold each as their only one."""
        counts = self._positive_pools @ taken
        return int((counts == 0).sum()), self._positive_pools.T @ (counts == 1) * taken

    def _note(self, taken: Array, prices: Array, spare: int) -> None:
        """Record a case, and those that differ from it in one suspect, within its `spare` errors."""
        self._seen_positive |= prices <= spare
        self._seen_negative |= self._unexplained(taken)[1] <= spare


def _row(matrix: Any, i: int | np.intp) -> Array:
    return np.asarray(matrix.indices[matrix.indptr[i] : matrix.indptr[i + 1]])
