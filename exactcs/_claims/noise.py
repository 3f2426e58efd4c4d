"""Claims about errors with noise: before measuring, and for one recovered signal."""

from fractions import Fraction

from exactcs._claims import spelling
from exactcs._claims.claim import Claim, Ledger, Line
from exactcs._claims.encoding import Json
from exactcs._claims.rip import RipAtMost
from exactcs._claims.witnesses import DyadicVectors, FrozenVector
from exactcs._numbers.cyclotomic import Cyclotomic


class ErrorBound(Claim):
    """BPDN is within `value` of a signal with `sparsity` entries and a `tail`, with noise up to `sigma`."""

    tag, is_derived = "error_bound", False

    value: Fraction
    sparsity: int
    sigma: Fraction
    tail: Fraction

    @property
    def is_proportional(self) -> bool:
        """Whether the bound scales with the noise."""
        return bool(self.sigma) and not self.tail

    def line(self, ledger: Ledger) -> Line:
        if self.is_proportional:
            bound = f"{spelling.brief_bound(self.value / self.sigma)}·σ, for noise of norm at most σ"
        else:
            noise, tail = spelling.number(self.sigma), spelling.number(self.tail)
            bound = f"{spelling.brief_bound(self.value)}, with noise {noise} and tail {tail}"
        because = "RIP" if self.reason == "rip" else self.reason
        return Line(f"BPDN error at t = {self.sparsity}", f"≤ {bound}  (by {because})")

    @classmethod
    def summary(cls, ledger: Ledger) -> dict[str, Json]:
        def entry(claim: ErrorBound) -> dict[str, Json]:
            sizes = {"sigma": claim.sigma, "tail": claim.tail, "error": claim.value}
            return {"sparsity": claim.sparsity} | {key: spelling.in_full(x) for key, x in sizes.items()}

        return {"error_bounds": list(map(entry, ledger.all(ErrorBound)))}


class ErrorBoundByCoherence(ErrorBound):
    """It carries rational bounds on the column norms and the coherence."""

    reason = "coherence"

    least_norm: Fraction
    greatest_norm: Fraction
    coherence: Fraction


class ErrorBoundByRip(ErrorBound):
    reason = "rip"


class EstimateBound(Claim):
    """Each signal that meets the assumption, and fits to within `sigma`, is within `value` of `estimate`.

    None of them is 0 on `support`, and `example` is one of them. The other fields are the evidence.
    """

    tag, is_derived = "recovery_error", False

    value: Fraction
    support: tuple[int, ...]
    sigma: Fraction
    measurements: tuple[Cyclotomic, ...]
    estimate: FrozenVector
    example: FrozenVector
    centre: FrozenVector
    factor: DyadicVectors
    places: int

    @property
    def assumption(self) -> str:
        raise NotImplementedError

    def line(self, ledger: Ledger) -> Line:
        condition = f"the signal {self.assumption}, and the noise is at most {spelling.size(self.sigma)}"
        return Line("error of an estimate", f"≤ {spelling.brief_bound(self.value)}, if {condition}")


class SparseBound(EstimateBound):
    sparsity: int

    @property
    def assumption(self) -> str:
        return f"has at most {self.sparsity} non-zero {'entry' if self.sparsity == 1 else 'entries'}"


class SparseBoundByCoherence(SparseBound):
    reason = "coherence"


class SparseBoundByRip(SparseBound):
    reason = "rip"

    delta: Fraction

    def rests_on(self, other: Claim) -> bool:
        return isinstance(other, RipAtMost) and other.value <= self.delta


class NonnegativeBound(EstimateBound):
    reason = "nonnegativity"

    dual: DyadicVectors

    @property
    def assumption(self) -> str:
        return "is real and not negative"
