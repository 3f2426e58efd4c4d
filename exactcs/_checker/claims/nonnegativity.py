"""Bounds for a matrix with no negative entry (L22)."""

from exactcs._checker.claims.coherence import recovers
from exactcs._checker.claims.equations import of_equations
from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.numbers import Rational, divide, is_rational
from exactcs._checker.kernel.parsing import NATURAL, POSITIVE
from exactcs._checker.kernel.square_roots import compare_roots
from exactcs._checker.kernel.verdicts import require


def nonnegative_balance(matrix: Matrix) -> Rational:
    """beta^2, from the least column sum and the greatest, with weights that undo the rows' scales."""
    squares = set()
    for j in range(matrix.columns):
        entries = matrix.core(j).values()
        is_positive = entries and all(is_rational(x) and x > 0 for x in entries)
        require(is_positive, f"column {j} is zero, or has an entry that is negative or irrational")
        squares.add(sum(entries) ** 2 * matrix.column_scale(j))
    return divide(min(squares), max(squares))


@proves("spark_at_least", "nonnegativity", lemma="L22", value=POSITIVE)
def spark_by_nonnegativity(facts: Facts, value: int) -> str:
    facts = of_equations(facts)
    nonnegative_balance(facts.matrix)
    require((value - 1) ** 2 // 4 * facts.mu2 < 1, "the coherence gives less")
    return f"the spark is at least {value}"


@proves("sparsity_at_least", "nonnegativity", lemma="L22", value=NATURAL)
def sparsity_by_nonnegativity(facts: Facts, value: int) -> str:
    """1 + beta > 2 t kappa mu, with both sides times the least norm."""
    statement, facts = recovers(facts, value), of_equations(facts)
    balance, (least, greatest) = nonnegative_balance(facts.matrix), facts.norms
    enough = compare_roots(least, least * balance, 4 * value**2 * greatest * facts.mu2) > 0
    require(enough, "the coherence, the column norms and the column sums give less")
    return statement
