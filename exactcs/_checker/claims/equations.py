"""For claims about the null space that need more of a matrix than its core."""

from dataclasses import replace
from functools import lru_cache

from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.verdicts import Rejected
from exactcs._checker.kinds.entries import Entries


@lru_cache(1)
def of_equations(facts: Facts) -> Facts:
    """The facts of the matrix's equations."""
    equations = facts.matrix.equations()
    return facts if equations is facts.matrix else replace(facts, matrix=equations)


def listed_equations(matrix: Matrix, failure: str) -> Entries:
    """The matrix's equations, which must be given by their entries or by a Gram matrix."""
    equations = matrix.equations()
    if hasattr(equations, "entry"):  # a table of numbers, with no scales
        span = range(equations.columns)
        rows = [[equations.kept_core(j).get(i, 0) for j in span] for i in range(equations.rows)]
        return Entries(rows, [1] * equations.rows, [1] * equations.columns)
    if not isinstance(equations, Entries):
        raise Rejected(failure)
    return equations
