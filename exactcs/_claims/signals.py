"""Claims about whether ℓ1 minimisation recovers one signal."""

from collections.abc import Iterator

from exactcs._claims.claim import Claim, Ledger, Line
from exactcs._claims.witnesses import DyadicVectors, FrozenVector, NullVector


class SignalClaim(Claim):
    is_derived = False

    signal: FrozenVector


class NotUniqueMinimiser(SignalClaim):
    """A step along the null vector does not raise the ℓ1 norm."""

    tag = "not_unique_minimiser"

    null_vector: NullVector


class UniqueMinimiser(SignalClaim):
    """`dual` nearly attains the signs, and `multipliers` are nearly a left inverse on the support."""

    tag = "unique_minimiser"

    dual: DyadicVectors
    multipliers: DyadicVectors

    @classmethod
    def lines(cls, ledger: Ledger) -> Iterator[Line]:
        for claim in ledger.all(SignalClaim):
            verdict = "the" if isinstance(claim, UniqueMinimiser) else "not the"
            yield Line(f"{len(claim.signal)}-sparse signal", f"{verdict} unique ℓ1 minimiser")
