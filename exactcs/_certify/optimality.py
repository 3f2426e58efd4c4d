"""The best of the orthoplex, Levenstein and Bukh–Cox bounds for a shape (lemma L40)."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from exactcs._certify.recovery import roots_exceed
from exactcs._claims.claim import Ledger
from exactcs._claims.gram import Coherence, WelchBound
from exactcs._claims.optimality import BoundByFormula, BukhCoxBound, LevensteinBound, OrthoplexBound
from exactcs._numbers.cyclotomic import exact


def coherence_bound_claims(ledger: Ledger) -> list[BoundByFormula]:
    """One claim if a bound beats Welch's, and else none."""
    (n, columns), best = ledger.shape, None
    if columns <= n:
        return []
    reciprocal_squared = 1 / ledger.one(WelchBound).squared
    for bound in bounds_for(n, columns, ledger.is_real):
        if roots_exceed(exact(bound.offset**2), exact(bound.radicand), exact(reciprocal_squared)) < 0:
            best, reciprocal_squared = bound, bound.radicand
    if best is None:
        return []
    mu2 = ledger.one(Coherence).squared
    attained = mu2 is not None and roots_exceed(mu2 * best.offset**2, mu2 * best.radicand, exact(1)) == 0
    return [replace(best, attained=attained)]


def bounds_for(n: int, columns: int, real: bool) -> Iterator[BoundByFormula]:
    """The only one with an offset comes last."""

    def gerzon(dimension: int) -> int:
        return dimension * (dimension + 1) // 2 if real else dimension**2

    k, t = columns - n, 2 if real else 1
    if columns > gerzon(n):
        yield OrthoplexBound(real, Fraction(0), Fraction(n))
        yield LevensteinBound(real, Fraction(0), Fraction((n + t) * k, (t + 1) * columns - n * (n + t)))
    if columns > gerzon(k):
        excess = Fraction(columns, gerzon(k))
        yield BukhCoxBound(real, excess - 1, (excess * (k - 1) / t) ** 2 * (k + t))
