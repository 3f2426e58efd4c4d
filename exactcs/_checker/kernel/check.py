"""The file is parsed, the matrix is verified, and each claim is proved in turn."""

import hashlib
import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from exactcs._checker.kernel.certificate import CLAIMS, Claim, parse_certificate
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.square_roots import show
from exactcs._checker.kernel.verdicts import Malformed, Proved, Rejected, Report, Unchecked


def ignore(_: object) -> None:
    pass


@replaceable
def further_lemmas(matrix: Matrix) -> Sequence[str]:
    """What a line of the report cites, beyond the lemma of its proof."""
    return matrix.lemmas


class Check:
    def __init__(self, document: Any, enumerate_supports: bool) -> None:
        matrix, self.claims = parse_certificate(document)
        digest = hashlib.sha256(json.dumps(document["matrix"], sort_keys=True).encode()).hexdigest()
        self.name = f"{matrix.rows} x {matrix.columns} {matrix.description} (sha256 {digest[:32]})"
        claimed = {claim.kind: claim.fields for claim in self.claims}
        self.facts = Facts(matrix, claimed, enumerate_supports, digest)
        self.proved: list[Proved] = []
        self.unchecked: list[str] = []
        self.steps: list[tuple[str, Callable[[], None]]] = [("the matrix's structure", matrix.verify)]
        for k, claim in enumerate(self.claims):
            value = f" {show(claim.fields['value'])}" if "value" in claim.fields else ""
            title = f"claim {k} ({claim.kind}{value})"
            self.steps.append((title, partial(self.prove, title, claim)))

    def prove(self, title: str, claim: Claim) -> None:
        rule = CLAIMS[claim.kind][claim.reason]
        try:
            statement = rule.function(self.facts, **claim.fields)
        except Unchecked:
            self.facts.unchecked.append(claim)
            self.unchecked.append(f"{title}, which rests on an enumeration; --enumerate repeats it")
            return
        if claim.reason and claim.kind != "theorem":
            statement += f" (by {claim.reason.replace('_', ' ')})"
        self.facts.proved.append(claim)
        lemmas = dict.fromkeys([*rule.lemma.split(", "), *further_lemmas(self.facts.matrix)])
        self.proved.append(Proved(statement, ", ".join(lemmas).removeprefix("definition, ")))

    def run(self, before_step: Callable[[int], object] = ignore) -> Report:
        """Only the last line says "valid". `before_step` is told how many steps are done."""
        for done, (title, step) in enumerate(self.steps):
            before_step(done)
            try:
                step()
            except Rejected as error:
                return self.report("rejected", f"{title}: {error}")
            except Malformed as error:
                return Report("malformed", self.name, failure=str(error))
        return self.report("incomplete" if self.unchecked else "valid")

    def report(self, status: str, failure: str = "") -> Report:
        return Report(status, self.name, tuple(self.proved), tuple(self.unchecked), failure)
