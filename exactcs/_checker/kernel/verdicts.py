"""The ways in which a check can end."""

from dataclasses import dataclass
from typing import Self

STATUSES = ("valid", "rejected", "malformed", "incomplete")  # by exit status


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

    def __str__(self) -> str:
        lines = [self.matrix] if self.matrix else []
        for line in self.proved:
            lines.append(
                f"  proved: {line}" + (f" [{lemma}]" if (lemma := getattr(line, "lemma", "")) else "")
            )
        lines += [f"  not checked: {line}" for line in self.unchecked]
        summary = "every claim is proved" if self else self.failure or "not every claim was checked"
        return "\n".join([*lines, f"{self.status.upper()}: {summary}"])
