"""A statement, the verdict expected of it, and the check that computes one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from inspect import getdoc
from typing import Literal, Self, get_args

Verdict = Literal["proved", "verified", "refuted", "gap", "not decidable here"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


class BrokenCheck(Exception):
    """A check reached no verdict: it is ill-formed, or something that it relies on is false."""


def require(condition: bool, premise: str) -> None:
    """Insist on a premise of a check, such as a counterexample meeting the hypotheses."""
    if not condition:
        raise BrokenCheck(f"this premise is false: {premise}")


@dataclass(frozen=True)
class Finding:
    """A computed verdict. `detail` is the step, family, counterexample, omission or evidence behind it."""

    verdict: Verdict
    detail: str
    correction: str | None = None
    support: "Finding | None" = None

    def corrected(self, correction: str, support: "Finding") -> Self:
        """Add what is true instead, with its own proof or verification, to a refutation or a gap."""
        require(support.verdict in ("proved", "verified"), f"{correction} ({support.detail})")
        if self.verdict not in ("refuted", "gap"):
            return self
        return replace(self, correction=correction, support=support)

    def also(self, instances: "Finding") -> "Finding":
        """Add a test of the whole claim on instances to the proof of a step. Either may refute it."""
        if instances.verdict != "verified":
            return instances
        return replace(self, detail=f"{self.detail} The whole claim is also verified. {instances.detail}")


@dataclass(frozen=True)
class Entry:
    """`check` never sees `expected`, which only the command compares with its result.

    `coq` names the theorems in Coq that prove the claim, or its correction, in general.
    """

    source: str
    part: str
    claim: str
    expected: Verdict
    check: Callable[[], Finding]
    coq: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return f"{self.source}, {self.part}" if self.part else self.source


def statement(
    source: str, part: str = "", *, expect: Verdict, coq: Sequence[str] = ()
) -> Callable[[Callable[[], Finding]], Entry]:
    """Make an `Entry` of a function that returns a `Finding`. Its docstring is the claim."""
    if expect not in VERDICTS:
        raise ValueError(f"expect must be one of {VERDICTS}, got {expect!r}")

    def entry(check: Callable[[], Finding]) -> Entry:
        claim = " ".join((getdoc(check) or "").split())
        if not claim:
            raise ValueError(f"the check of {source} must state its claim in a docstring")
        return Entry(source, part, claim, expect, check, tuple(coq))

    return entry
