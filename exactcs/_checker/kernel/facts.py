"""What the proofs share: the values derived from the matrix, and the claims so far."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import ceil

from exactcs._checker.kernel.certificate import Claim, Fields
from exactcs._checker.kernel.matrix import Matrix, Ratio
from exactcs._checker.kernel.numbers import Number, Rational, divide, is_rational
from exactcs._checker.kernel.square_roots import above_root, compare_roots, mismatch, show
from exactcs._checker.kernel.verdicts import Rejected, Unchecked, require


@dataclass(eq=False)
class Facts:
    matrix: Matrix
    claimed: dict[str, Fields]  # by kind. Only coherence and epsilon are read, and then `confirmed`
    enumerate_supports: bool
    digest: str  # of the matrix's text
    proved: list[Claim] = field(default_factory=list)
    unchecked: list[Claim] = field(default_factory=list)

    def rely_on(self, kind: str, suffices: Callable[[Fields], object]) -> None:
        """Require an earlier claim of this kind whose fields suffice. If it was not checked, nor is this."""
        if any(claim.kind == kind and suffices(claim.fields) for claim in self.proved):
            return
        if any(claim.kind == kind and suffices(claim.fields) for claim in self.unchecked):
            raise Unchecked
        raise Rejected(f"no earlier {kind} claim implies it")

    def need_enumeration(self) -> None:
        """Enumerations can take long, so they are repeated only on request."""
        if not self.enumerate_supports:
            raise Unchecked

    @cached_property
    def rank(self) -> int:
        return self.matrix.rank()

    @cached_property
    def rank_at_most(self) -> int:
        """The rank, unless a claim `rank_between` has put a bound here."""
        return self.rank

    @cached_property
    def norms(self) -> tuple[Number, Number]:
        """The least and the greatest squared norm of a column."""
        return self.matrix.norm_range()

    @cached_property
    def overlaps(self) -> tuple[Ratio, Ratio] | None:
        """The least and the greatest squared overlap. None if a column is zero, or there is only one."""
        return None if self.norms[0] == 0 or self.matrix.columns == 1 else self.matrix.overlap_range()

    @cached_property
    def coherence_squared(self) -> Number:
        """None if it is undefined."""
        return confirmed(self.claimed["coherence"]["squared"], self.overlaps[1] if self.overlaps else None)

    @property
    def mu2(self) -> Number:
        """The squared coherence, for a proof that needs it to be defined."""
        require(self.coherence_squared is not None, "the coherence is undefined")
        return self.coherence_squared

    def sparsity_after_rounding(self, bits: int) -> int:
        """The most that L10 gives, once rounding by d = 2^-bits has raised mu and kappa as far as it can."""
        if self.coherence_squared is None:
            return 0
        d, (least, greatest) = Fraction(1, 2**bits), self.norms
        mu = above_root(self.mu2) + 5 * d
        kappa = above_root(greatest, least) * (1 + 3 * d)
        return min(ceil(Fraction(1 + mu, 2 * kappa * mu)) - 1, self.matrix.columns)

    @property
    def welch_squared(self) -> Rational:
        rows, columns = self.matrix.rows, self.matrix.columns
        return Fraction(columns - rows, rows * (columns - 1)) if columns > rows else 0

    @cached_property
    def ratio_squared(self) -> Number:
        """Of the overlap that is furthest from the Welch bound (the greater, of two), to that bound."""
        furthest = None
        if self.overlaps and self.welch_squared > 0:
            low, high = self.overlaps
            # The greatest is the furthest if sqrt(low) + sqrt(high) is at least twice the Welch bound.
            twice_welch = 4 * self.welch_squared * low.bottom * high.bottom
            side = compare_roots(low.top * high.bottom, high.top * low.bottom, twice_welch)
            overlap = high if side >= 0 else low
            furthest = Ratio(overlap.top, overlap.bottom * self.welch_squared)
        return confirmed(self.claimed["epsilon"]["ratio_squared"], furthest)


def confirmed(claimed: Number, derived: Ratio | None) -> Number:
    """The claimed square, once it is seen to equal the derived one. That spares a division."""
    if derived is None:
        require(claimed is None, f"claimed {show(claimed, True)}, but it is undefined")
    elif claimed is None or not derived.equals(claimed):
        top, bottom = derived.top, derived.bottom
        truth = divide(top, bottom) if is_rational(bottom) else above_root(top, bottom) ** 2
        raise Rejected(mismatch(claimed, truth, True))
    return claimed
