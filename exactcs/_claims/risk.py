"""Claims that rest on a random draw. None is ever shown without its risk."""

from collections.abc import Iterable
from fractions import Fraction
from math import floor

from exactcs._claims import spelling
from exactcs._claims.claim import C, Claim, Ledger, Line
from exactcs._claims.encoding import Json
from exactcs._claims.witnesses import DyadicVectors
from exactcs._numbers.cyclotomic import Cyclotomic
from exactcs._support.errors import ExactCSError

_COUNTED = {"positive": "positive {}", "real": "{} of random sign", "complex": "{} of random phase"}
_ONLY_AN_ESTIMATE = "this certificate is only about an estimate: `certify` its frame for anything else"


class TypicalRecovery(Claim):
    """At least `rate` of the signed supports are recovered. A draw that is not shown to be has no dual."""

    tag, is_derived = "typical_recovery", False

    sparsity: int
    signs: str
    rate: Fraction
    risk: Fraction
    places: tuple[int, ...]
    duals: tuple[DyadicVectors | None, ...]

    @property
    def statement(self) -> str:
        percent = spelling.size(Fraction(floor(self.rate * 10**12), 10**10))
        entries = _COUNTED[self.signs].format("entry" if self.sparsity == 1 else "entries")
        return (
            f"at least {percent}% of the signals with {self.sparsity} "
            f"{entries}, up to a risk of {spelling.brief_bound(self.risk)}"
        )

    @property
    def sentence(self) -> str:
        return f"Without noise, ℓ1 minimisation recovers {self.statement} for each try."

    def line(self, ledger: Ledger) -> Line:
        return Line("typical recovery", self.statement)

    @classmethod
    def summary(cls, ledger: Ledger) -> dict[str, Json]:
        entries = [
            {"sparsity": claim.sparsity, "signs": claim.signs}
            | {"rate": spelling.in_full(claim.rate), "risk": spelling.in_full(claim.risk)}
            for claim in ledger.all(cls)
        ]
        return {"typical_recovery": entries} if entries else {}


class EstimateError(Claim):
    """The signal is within `value` of an estimate, whose parts are stored as multiples of `unit`."""

    tag, is_derived = "estimate_error", False

    value: Fraction
    risk: Fraction
    threshold: Fraction
    level: int
    sigma: Fraction
    measurements: tuple[Cyclotomic, ...]
    unit: Fraction
    real: tuple[int, ...]
    imaginary: tuple[int, ...] | None

    @property
    def sentence(self) -> str:
        return (
            "Assume that neither x nor the signal depends on the probe or its readings, and that the noise "
            f"in those has norm at most {spelling.size(self.sigma)}.\n"
            f"Then the signal is within {spelling.brief_bound(self.value)} of x, up to a risk of "
            f"{spelling.brief_bound(self.risk)} for each estimate that is tried."
        )

    def line(self, ledger: Ledger) -> Line:
        return Line("error of an estimate", self.sentence.replace("\n", " "))


class EstimateLedger(Ledger):
    """It has only claims about estimates. So the lack of any other claim must not be read as an answer."""

    def all(self, kind: type[C]) -> list[C]:
        if kind is not EstimateError:
            raise ExactCSError(_ONLY_AN_ESTIMATE)
        return super().all(kind)

    def extended(self, claims: Iterable[Claim]) -> Ledger:
        raise ExactCSError(_ONLY_AN_ESTIMATE)
