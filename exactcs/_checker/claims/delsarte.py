"""Delsarte's lower bound on the coherence of every frame of a shape (L73)."""

from fractions import Fraction
from itertools import pairwise
from math import prod

from exactcs._checker.claims.reality import is_real
from exactcs._checker.kernel.certificate import Fields, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.numbers import Number, Rational, divide
from exactcs._checker.kernel.parsing import any_number, boolean, list_of
from exactcs._checker.kernel.polynomials import Polynomial
from exactcs._checker.kernel.square_roots import show
from exactcs._checker.kernel.verdicts import require, well_formed

MAX_DEGREE = 40


def zonal_polynomials(count: int, rows: int, real: bool) -> list[Polynomial]:
    """P_0, P_1, ...: orthogonal over the squared overlap x of two random lines, and 1 at x = 1."""
    a = Fraction(1, 2) if real else 1
    moments = [prod(divide(a + i, a * rows + i) for i in range(k)) for k in range(2 * count)]

    def mean(p: Polynomial) -> Rational:
        return sum(c * moments[k] for k, c in enumerate(p.coefficients))

    found = [Polynomial([1])]
    while len(found) < count:  # x P_k is already orthogonal to the polynomials of degree below k - 1
        p = found[-1].times(1, power=1)
        for earlier in found[-2:]:
            p -= earlier.times(divide(mean(p * earlier), mean(earlier * earlier)))
        found.append(p.times(divide(1, p(1))))
    return found


def is_not_positive(f: Polynomial, a: Number, b: Number) -> bool:
    """From a to b, as no coefficient of (1 + y)^degree * f((a + b y) / (1 + y)) is positive."""
    moved, denominator = Polynomial(), Polynomial([1])
    for c in reversed(f.coefficients):
        moved = moved * Polynomial([a, b]) + denominator.times(c)
        denominator *= Polynomial([1, 1])
    return all(c <= 0 for c in moved.coefficients)


@proves(
    "coherence_bound",
    "delsarte",
    lemma="L73",
    real=boolean,
    squared=any_number,
    coefficients=list_of(any_number),
    cuts=list_of(any_number, may_be_empty=True),
    attained=boolean,
)
def bound_by_delsarte(
    facts: Facts, real: bool, squared: Number, coefficients: list[Number], cuts: list[Number], attained: bool
) -> str:
    """f is the sum of coefficients[k] * P_k. The cuts divide the interval from 0 to `squared`."""
    rows, columns, ends = facts.matrix.rows, facts.matrix.columns, [0, *cuts, squared]
    well_formed(len(coefficients) <= MAX_DEGREE + 1, f"the degree is above {MAX_DEGREE}")
    require(rows >= 2, "this needs two rows or more")
    require(not real or is_real(facts.matrix), "the matrix is not real")
    require(all(x == x.conjugate() for x in coefficients + ends), "a number is not real")
    require(coefficients[0] > 0 and min(coefficients) >= 0, "a coefficient is negative, or the first is 0")
    require(all(a < b for a, b in pairwise(ends)), "the cuts do not rise from 0 to the bound")
    basis = zonal_polynomials(len(coefficients), rows, real)
    f = sum((p.times(c) for p, c in zip(basis, coefficients, strict=True)), Polynomial())
    require(all(is_not_positive(f, a, b) for a, b in pairwise(ends)), "the polynomial may be positive")
    require(f(1) <= columns * coefficients[0], "the polynomial allows this many columns")

    def passes_last_cut(earlier: Fields) -> bool:
        return bool(earlier.get("squared", 0) > ends[-2] and (real or not earlier["real"]))

    if f(1) == columns * coefficients[0]:  # this leaves the zeros of f, and none is within the last piece
        facts.rely_on("coherence_bound", passes_last_cut)
    verdict = (
        "attains that, so it is optimal" if facts.coherence_squared == squared else "does not attain that"
    )
    require(attained == (facts.coherence_squared == squared), f"this one {verdict}")
    bound = show(squared, True)
    return f"no {'real ' * real}frame of this shape has coherence below {bound}, and this one {verdict}"
