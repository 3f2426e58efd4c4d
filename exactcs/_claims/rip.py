"""Claims about restricted isometry constants, and the stability that follows from them."""

from collections.abc import Iterator
from fractions import Fraction

from exactcs._claims import spelling
from exactcs._claims.claim import Bound, Claim, Ledger, Line, strongest
from exactcs._claims.encoding import Json
from exactcs._claims.witnesses import FrozenVector, Symmetry


class RipAtLeast(Bound):
    """`vector` has at most `order` entries, and is stretched or shrunk by at least `value`."""

    tag, is_lower = "rip_at_least", True

    value: Fraction
    order: int
    vector: FrozenVector


class RipAtMost(Bound):
    tag, is_lower = "rip_at_most", False

    value: Fraction
    order: int

    @classmethod
    def lines(cls, ledger: Ledger) -> Iterator[Line]:
        for order in sorted({claim.order for claim in ledger.all(RipAtMost)}):
            lower, upper = rip_ends(ledger, order)
            assert upper is not None
            start = f"≥ {spelling.bound(lower.value, upwards=False)}, " if lower else ""
            end = f"≤ {spelling.bound(upper.value, upwards=True)}  (by {upper.because})"
            yield Line(f"RIP constant δ_{order}", start + end).idle_if(upper.value >= 1 and not lower)

    @classmethod
    def summary(cls, ledger: Ledger) -> dict[str, Json]:
        def ends(order: int) -> dict[str, str | None]:
            lower, upper = (spelling.in_full(end.value) if end else None for end in rip_ends(ledger, order))
            return {"lower": lower, "upper": upper}

        return {"rip_constants": {str(claim.order): ends(claim.order) for claim in ledger.all(RipAtMost)}}


class RipByGershgorin(RipAtMost):
    reason, because = "gershgorin", "Gershgorin's discs"


class RipByEnumeration(RipAtMost):
    reason, because = "enumeration", "enumeration"


class RipByPruning(RipAtMost):
    reason, because = "pruning", "pruned enumeration"

    symmetries: tuple[Symmetry, ...]

    def supersedes(self, other: Claim) -> bool:
        """A weaker one goes, unless it is so small that a claim of stability may rest on it."""
        least = max(self.value, Fraction(5, 12))
        return isinstance(other, RipByPruning) and other.order == self.order and other.value > least


def rip_ends(ledger: Ledger, order: int) -> tuple[RipAtLeast | None, RipAtMost | None]:
    """The best bounds on the constant of one order."""
    return (
        strongest(claim for claim in ledger.all(RipAtLeast) if claim.order == order),
        strongest(claim for claim in ledger.all(RipAtMost) if claim.order == order),
    )


class Stability(Claim):
    """δ of order 2·sparsity is at most `delta`, and `c0` and `c1` bound the constants of Candès's theorem."""

    tag, is_derived = "stability", False

    sparsity: int
    delta: Fraction
    c0: Fraction
    c1: Fraction

    def line(self, ledger: Ledger) -> Line:
        c0, c1 = (spelling.bound(constant, upwards=True) for constant in (self.c0, self.c1))
        return Line(f"stable at t = {self.sparsity}", f"C0 ≤ {c0}, C1 ≤ {c1}")
