"""Claims that a published theorem applies, and what it promises. No proved bound rests on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import field
from fractions import Fraction

from exactcs._claims.claim import Claim, Detail, Ledger, Line, Section
from exactcs._claims.encoding import Json
from exactcs._claims.gram import Epsilon
from exactcs._claims.sparsity import sparsity_range

Hypotheses = list[tuple[bool, str]]  # whether each holds, and what to say if it does not
_ABOUT_EPSILON = ("BO Proposition 9", "BO Proposition 20")  # the others bound the sparsity


class TheoremClaim(Claim):
    """`promise` is None if a hypothesis fails."""

    tag, section = "theorem", Section.THEOREMS

    name: str
    promise: tuple[int | Fraction, ...] | None
    failed_hypothesis: str = field(default="", compare=False)

    @classmethod
    def judged(cls, name: str, hypotheses: Hypotheses, *promise: int | Fraction) -> TheoremClaim:
        failure = next((why for holds, why in hypotheses if not holds), "")
        return cls(name, None if failure else promise, failure)

    def is_worth_saving(self, others: Sequence[Claim]) -> bool:
        return self.promise is not None

    def _beside_the_truth(self, ledger: Ledger) -> str:
        if self.promise is None:
            return f"does not apply ({self.failed_hypothesis})"
        if self.name in _ABOUT_EPSILON:
            epsilon = ledger.one(Epsilon).spelled
            return f"promises ε ≤ {self.promise[0]}; proved ε {'' if epsilon[0] == '≈' else '= '}{epsilon}"
        lower, upper = sparsity_range(ledger)
        if len(self.promise) == 2:
            return f"promises {self.promise[0]} ≤ t ≤ {self.promise[1]}; proved {lower} ≤ t ≤ {upper}"
        return f"promises t ≥ {self.promise[0]}; proved t ≥ {lower}"

    def line(self, ledger: Ledger) -> Line:
        return Line(self.name, self._beside_the_truth(ledger), Detail.PAPERS).idle_if(self.promise is None)

    @classmethod
    def summary(cls, ledger: Ledger) -> dict[str, Json]:
        def entry(claim: TheoremClaim) -> dict[str, Json]:
            return {"applies": claim.promise is not None, "promises": list(map(str, claim.promise or ()))}

        return {"theorems": {claim.name: entry(claim) for claim in ledger.all(cls)}}


def usual_detail(ledger: Ledger) -> Detail:
    """The papers are of interest for a frame on a design. Only there are their theorems on ε judged."""
    is_on_a_design = any(claim.name in _ABOUT_EPSILON for claim in ledger.all(TheoremClaim))
    return Detail.PAPERS if is_on_a_design else Detail.BRIEF
