"""What a certificate proves of BPDN's error, before anything is measured (lemmas L50 and L14)."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count

from exactcs._certify.recovery import largest, roots_exceed
from exactcs._claims.claim import Ledger
from exactcs._claims.gram import Coherence, ColumnNorms
from exactcs._claims.noise import ErrorBound, ErrorBoundByCoherence, ErrorBoundByRip
from exactcs._claims.rip import Stability
from exactcs._claims.spelling import rounded_up
from exactcs._numbers.algebraic import Exact
from exactcs._numbers.balls import ball, fraction, precision
from exactcs._numbers.cyclotomic import exact, root_of

_SPARE = Fraction(1, 2**100)  # added to a root, so that the checker's own rounding of it is no higher


def best_error_bound(ledger: Ledger, k: int, sigma: Fraction, tail: Fraction) -> ErrorBound | None:
    bounds = [*_by_coherence(ledger, k, sigma, tail), *_by_rip(ledger, k, sigma, tail)]
    return min(bounds, key=lambda claim: claim.value, default=None)


def leading_error_bound(ledger: Ledger) -> list[ErrorBound]:
    """The bound for unit noise at the greatest sparsity that has one, if any has."""
    by_coherence = largest(ledger.shape[1], lambda k: _coherence_reaches(ledger, k))
    k = max([by_coherence, *(claim.sparsity for claim in ledger.all(Stability))])
    claim = best_error_bound(ledger, k, Fraction(1), Fraction(0)) if k else None
    return [claim] if claim else []


def squared_coherence(ledger: Ledger) -> Exact:
    """A bound on the squared overlaps, for a matrix with no zero column. A lone column has none."""
    return ledger.one(Coherence).squared or exact(0)


def _coherence_reaches(ledger: Ledger, k: int) -> bool:
    """Whether D = (1 + μ)ℓ - 2kμL is positive."""
    norms, mu2 = ledger.one(ColumnNorms), squared_coherence(ledger)
    low, high = norms.least_squared, norms.greatest_squared
    return bool(low) and roots_exceed(low, low * mu2, high * mu2 * (4 * k * k)) > 0


def _by_coherence(ledger: Ledger, k: int, sigma: Fraction, tail: Fraction) -> Iterator[ErrorBound]:
    if not _coherence_reaches(ledger, k):
        return
    low, high, mu = _rational_bounds(ledger, k)
    room = (1 + mu) * low - 2 * k * mu * high
    l1_error = (4 * sigma * (_root_above(k * (1 + (k - 1) * mu)) + _SPARE) + 2 * tail * (1 + mu) * low) / room
    error = _root_above((4 * sigma**2 + mu * (high * l1_error) ** 2) / ((1 + mu) * low**2))
    yield ErrorBoundByCoherence(rounded_up(error), k, sigma, tail, low, high, mu)


def _rational_bounds(ledger: Ledger, k: int) -> tuple[Fraction, Fraction, Fraction]:
    """ℓ from below, and L and μ from above, so closely that D keeps 50 bits however small it is."""
    norms = ledger.one(ColumnNorms)
    for doublings in count():
        with precision(64 << doublings):
            low, high = root_of(norms.least_squared), root_of(norms.greatest_squared)
            mu = root_of(squared_coherence(ledger))
            if ((1 + mu) * low - 2 * k * mu * high).rel_accuracy_bits() >= 50:
                return fraction(low.lower()), fraction(high.upper()), fraction(mu.upper())
    raise AssertionError("D is positive, so some precision shows it")


def _by_rip(ledger: Ledger, k: int, sigma: Fraction, tail: Fraction) -> Iterator[ErrorBound]:
    for claim in ledger.all(Stability):
        if claim.sparsity >= k:
            error = claim.c0 * tail * (_root_above(Fraction(1, claim.sparsity)) + _SPARE) + claim.c1 * sigma
            yield ErrorBoundByRip(rounded_up(error), k, sigma, tail)


def _root_above(square: Fraction) -> Fraction:
    with precision(128):
        return fraction(ball(square).sqrt().upper())
