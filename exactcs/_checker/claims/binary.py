"""Iwen's (K, alpha)-coherence of a matrix of zeros and ones, and its disjunctness (L32)."""

from itertools import combinations

from exactcs._checker.claims.values import same
from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.parsing import NATURAL
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.verdicts import require
from exactcs._checker.kinds.entries import Entries
from exactcs._checker.kinds.sparse import Sparse


@proves("binary", lemma="L32", ones=NATURAL, overlap=NATURAL)
def claim_binary(facts: Facts, ones: int, overlap: int) -> str:
    matrix = facts.matrix
    is_listed = isinstance(matrix, Entries | Sparse)
    require(is_listed and matrix.columns > 1, "this needs two columns that are given by their entries")
    least_sum, greatest_product = binary_constants(matrix)
    constants = f"({same(ones, least_sum)}, {same(overlap, greatest_product)})"
    disjunctness = max((d for d in range(matrix.columns) if d * overlap < ones), default=0)
    return f"it is binary and {constants}-coherent" + (
        f", so {disjunctness}-disjunct" if disjunctness else ""
    )


def binary_supports(matrix: Matrix) -> list[frozenset[int]]:
    cores = [matrix.core(j) for j in range(matrix.columns)]
    values = {x for core in cores for x in core.values()}
    values |= {*map(matrix.row_scale, range(matrix.rows)), *map(matrix.column_scale, range(matrix.columns))}
    require(values == {1}, "an entry is not 0 or 1, or a scale is not 1")
    return list(map(frozenset, cores))


@replaceable
def binary_constants(matrix: Matrix) -> tuple[int, int]:
    """The least column sum, and the greatest inner product."""
    supports = binary_supports(matrix)
    return min(map(len, supports)), max(len(a & b) for a, b in combinations(supports, 2))
