"""Bounds on the rank of a sparse matrix, from evidence (L31)."""

from array import array
from collections import Counter
from itertools import chain
from typing import TypeAlias

from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.parsing import INTEGER, NATURAL, indexed, list_of
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.residues import rank_modulo
from exactcs._checker.kernel.verdicts import Rejected, require
from exactcs._checker.kinds.sparse import Sparse

SPARSE_PRIME, IMAGE_OF_I = 2_147_483_629, 629_208_553
Line: TypeAlias = "dict[int, int]"  # the residues of a row or a column, by place


@proves(
    "rank_between",
    lemma="L31",
    least=NATURAL,
    most=NATURAL,
    pivots=indexed(NATURAL),
    further_columns=list_of(NATURAL, may_be_empty=True),
    row_combinations=list_of(indexed(INTEGER), may_be_empty=True),
)
def rank_between(
    facts: Facts,
    least: int,
    most: int,
    pivots: dict[int, int],
    further_columns: list[int],
    row_combinations: list[dict[int, int]],
) -> str:
    if not isinstance(facts.matrix, Sparse):
        raise Rejected("only a sparse matrix may have bounds in place of its rank")
    low = rank_of_residues(facts.matrix, pivots, list(dict.fromkeys(further_columns)))
    high = rank_less_combinations(facts.matrix, row_combinations)
    require(least <= low and high <= most, f"the evidence shows only that it is from {low} to {high}")
    facts.rank_at_most = high  # so that later claims need no elimination
    if low == high:
        facts.rank = low
    return f"the rank is {least}" if least == most else f"the rank is from {least} to {most}"


def column_residues(matrix: Sparse, j: int) -> Line:
    require(j < matrix.columns, f"there is no column {j}")
    return {i: (a + b * IMAGE_OF_I) % SPARSE_PRIME for i, a, b in matrix.by_column[j]}


def rank_of_residues(matrix: Sparse, pivots: dict[int, int], further: list[int]) -> int:
    """Of the pivots' columns, which must be triangular, and the further ones. pivots[row] is a column."""
    p, place = SPARSE_PRIME, {row: k for k, row in enumerate(pivots)}
    columns = [column_residues(matrix, j) for j in dict.fromkeys(pivots.values())]
    require(len(columns) == len(pivots), "a column has two pivots")
    for k, (row, column) in enumerate(zip(pivots, columns, strict=True)):
        require(column.get(row), f"the pivot in row {row} is 0")
        require(all(place.get(i, 0) <= k for i in column), f"a later pivot's row meets that of row {row}")
    rows: list[Line] = [{} for _ in range(matrix.rows)]
    for k, j in enumerate(further):
        for i, x in column_residues(matrix, j).items():
            rows[i][k] = x
    steps = list(zip(pivots, columns, strict=True))[::-1]
    return len(pivots) + rank_modulo(cleared(rows, len(further), steps), p)


@replaceable
def cleared(rows: list[Line], length: int, steps: list[tuple[int, Line]]) -> list[list[int]]:
    """The non-zero rows that are left, once each step's column has cleared that step's row."""
    p = SPARSE_PRIME
    left = {i: array("I", (row.get(k, 0) for k in range(length))) for i, row in enumerate(rows)}
    for row, column in steps:
        line, inverse = left.pop(row), pow(column[row], -1, p)
        for i in column.keys() - {row}:
            factor = column[i] * inverse % p
            left[i] = array("I", [(y - factor * z) % p for y, z in zip(left[i], line, strict=True)])
    return [list(line) for line in left.values() if any(line)]


def rank_less_combinations(matrix: Sparse, row_combinations: list[dict[int, int]]) -> int:
    """Each combination must vanish, and have a row that no other has. So they are independent."""
    uses = Counter(chain.from_iterable(row_combinations))
    require(max(uses, default=0) < matrix.rows, "a combination reaches past the rows")
    for combination in row_combinations:
        require(
            any(c and uses[i] == 1 for i, c in combination.items()), "a combination has no row of its own"
        )
        sums: dict[int, tuple[int, int]] = {}
        for i, c in combination.items():
            for j, a, b in matrix.by_row[i]:
                real, imaginary = sums.get(j, (0, 0))
                sums[j] = real + c * a, imaginary + c * b
        require(not any(map(any, sums.values())), "a combination of rows does not vanish")
    return matrix.rows - len(row_combinations)
