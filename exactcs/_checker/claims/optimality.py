"""Lower bounds on the coherence of every frame of a shape, and whether this one attains them (L40).

Each formula gives the a and b of the bound 1 / (a + sqrt(b)), or None if the shape misses its hypothesis.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from exactcs._checker.claims.reality import is_real
from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.numbers import Rational, divide
from exactcs._checker.kernel.parsing import boolean, rational
from exactcs._checker.kernel.square_roots import compare_roots, rational_root, show
from exactcs._checker.kernel.verdicts import require


def gerzon(dimension: int, real: bool) -> int:
    return dimension * (dimension + 1) // 2 if real else dimension**2


def orthoplex(n: int, columns: int, real: bool) -> tuple[Rational, Rational] | None:
    return (0, n) if columns > gerzon(n, real) else None


def levenstein(n: int, columns: int, real: bool) -> tuple[Rational, Rational] | None:
    if columns <= gerzon(n, real):
        return None
    if real:
        return 0, Fraction((n + 2) * (columns - n), 3 * columns - n * n - 2 * n)
    return 0, Fraction((n + 1) * (columns - n), 2 * columns - n * n - n)


def bukh_cox(n: int, columns: int, real: bool) -> tuple[Rational, Rational] | None:
    k = columns - n
    if k < 1 or columns <= gerzon(k, real):
        return None
    share = Fraction(columns, gerzon(k, real))
    return share - 1, (share * (k - 1)) ** 2 * (Fraction(k + 2, 4) if real else k + 1)


def coherence_bound(
    formula: Callable[[int, int, bool], tuple[Rational, Rational] | None],
    facts: Facts,
    real: bool,
    offset: Rational,
    radicand: Rational,
    attained: bool,
) -> str:
    shape = facts.matrix.rows, facts.matrix.columns
    require(formula(*shape, real) == (offset, radicand), "the shape gives no such bound")
    require(not real or is_real(facts.matrix), "the matrix is not real")
    mu2 = facts.coherence_squared
    meets = mu2 is not None and compare_roots(mu2 * offset**2, mu2 * radicand, 1) == 0
    verdict = "this one attains that, so it is optimal" if meets else "this one does not attain that"
    require(attained == meets, verdict)
    if (whole_root := rational_root(radicand)) is not None:
        bound = show(divide(1, offset + whole_root))
    else:
        bound = f"1/({show(offset)} + {show(radicand, True)})" if offset else show(divide(1, radicand), True)
    return f"no {'real ' * real}frame of this shape has coherence below {bound}, and {verdict}"


for known_bound in (orthoplex, levenstein, bukh_cox):
    proves(
        "coherence_bound",
        known_bound.__name__,
        lemma="L40",
        real=boolean,
        offset=rational,
        radicand=rational,
        attained=boolean,
    )(partial(coherence_bound, known_bound))
