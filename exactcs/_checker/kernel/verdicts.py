"""The ways in which a check can end."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Self

STATUSES = ("valid", "rejected", "malformed", "incomplete")  # by exit status
RISK = "up to a risk of"  # these words and a number are in each line that rests on a random draw


class Malformed(Exception):
    """The file breaks docs/format.md."""


class Unknown(Malformed):
    """The file names a kind of matrix or of claim that this checker does not have."""


class Rejected(Exception):
    """A claim does not follow from the data."""


class Unchecked(Exception):
    """A claim rests on an enumeration that was not asked for."""


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


def well_formed(condition: object, failure: str) -> None:
    if not condition:
        raise Malformed(failure)


class Proved(str):
    """A statement that knows its lemma."""

    lemma: str

    def __new__(cls, statement: str, lemma: str = "") -> Self:
        (line := super().__new__(cls, statement)).lemma = lemma
        return line


@dataclass(frozen=True)
class Report:
    """The outcome of a check. It is true just when `status` is "valid".

    "rejected": `failure` names a claim that does not follow. "malformed": `failure` says why the file
    cannot be read. "incomplete": `unchecked` lists what was left, and why.
    """

    status: str
    matrix: str = ""
    proved: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    failure: str = ""

    def __bool__(self) -> bool:
        return self.status == "valid"

    @property
    def risk(self) -> Decimal:
        """The sum of the risks, each for one try, of the claims that rest on a random draw."""
        return Decimal(sum(Decimal(line.split(RISK)[1].split()[0]) for line in self.proved if RISK in line))

    def __str__(self) -> str:
        lines = [self.matrix] if self.matrix else []
        for line in self.proved:
            cited = f" [{lemma}]" if (lemma := getattr(line, "lemma", "")) else ""
            lines.append(f"  proved{'' if RISK in line else ':'} {line}{cited}")
        lines += [f"  not checked: {line}" for line in self.unchecked]
        unseen = "and if no estimate saw the probe, which cannot be checked, " * ("probe" in self.matrix)
        valid = f"{RISK} {self.risk:g} for each try, {unseen}" * bool(self.risk) + "every claim is proved"
        summary = valid if self else self.failure or "not every claim was checked"
        return "\n".join([*lines, f"{self.status.upper()}: {summary}"])
