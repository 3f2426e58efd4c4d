"""What every claim can do, and the ledger that holds the claims about one matrix."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from fractions import Fraction
from typing import ClassVar, NamedTuple, TypeVar, dataclass_transform

from exactcs._claims.encoding import Json, encode

C = TypeVar("C", bound="Claim")
B = TypeVar("B", bound="Bound")


class Section(IntEnum):
    """The parts of the printed table, and of the saved list of claims."""

    GRAM = 0
    RECOVERY = 1
    THEOREMS = 2


class Detail(IntEnum):
    """How much a table shows."""

    BRIEF = 0
    PAPERS = 1  # also what the papers on designs measure and promise
    FULL = 2  # also what says nothing about this matrix


class Line(NamedTuple):
    """A line of the printed table, and the least detail that shows it."""

    label: str
    text: str
    detail: Detail = Detail.BRIEF

    def idle_if(self, says_nothing: bool) -> Line:
        return self._replace(detail=Detail.FULL) if says_nothing else self


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
@dataclass(frozen=True)
class Claim:
    """A proved statement. Its JSON has `tag`, any `reason`, and its fields.

    Each subclass is a frozen dataclass. A field declared with `compare=False` is a remark for the table or
    the searches, and is not saved.
    """

    tag: ClassVar[str]
    reason: ClassVar[str | None] = None
    section: ClassVar[Section] = Section.RECOVERY
    is_derived: ClassVar[bool] = True  # `certify` always makes it, so that a stored copy is not needed

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)

    def line(self, ledger: Ledger) -> Line | None:
        """What the table says of this claim."""
        return None

    def entries(self, ledger: Ledger) -> dict[str, Json]:
        """What it adds to the summary for programs."""
        return {}

    @classmethod
    def lines(cls, ledger: Ledger) -> Iterable[Line]:
        """Of all the claims with this tag. A kind whose claims print together has its own `lines`."""
        return filter(None, (claim.line(ledger) for claim in ledger.tagged(cls.tag)))

    @classmethod
    def summary(cls, ledger: Ledger) -> dict[str, Json]:
        """Likewise, their `entries`."""
        return {key: x for claim in ledger.tagged(cls.tag) for key, x in claim.entries(ledger).items()}

    def supersedes(self, other: Claim) -> bool:
        """Whether `other` would only cost the checker time, once this is proved."""
        return False

    def is_worth_saving(self, others: Sequence[Claim]) -> bool:
        """False if it would only lengthen a referee's reading. `certify` makes such a claim again."""
        return True

    def rests_on(self, other: Claim) -> bool:
        """Whether `other` must stay before this one, even if a later claim supersedes it."""
        return False

    def to_json(self) -> dict[str, Json]:
        saved = encode(self)
        statement: dict[str, Json] = {key: saved.pop(key) for key in ("order", "value") if key in saved}
        reason = {} if self.reason is None else {"reason": self.reason}
        return {"claim": self.tag, **statement, **reason, **saved}


class Bound(Claim):
    """One end of an interval. A subclass for each reason adds its witnesses."""

    is_lower: ClassVar[bool]
    because: ClassVar[str]  # the reason, in the table's words
    is_derived = False

    value: int | Fraction


class WholeBound(Bound):
    value: int


@dataclass(frozen=True)
class Ledger:
    """The claims about one matrix, in the order in which they are checked."""

    shape: tuple[int, int]
    is_real: bool
    claims: tuple[Claim, ...]
    stored: tuple[Claim, ...] = ()  # those that came from a file

    @property
    def to_save(self) -> list[Claim]:
        """What came from a file is saved again whole."""
        return [claim for claim in self.claims if claim.is_worth_saving(self.claims) or claim in self.stored]

    def all(self, kind: type[C]) -> list[C]:
        return [claim for claim in self.claims if isinstance(claim, kind)]

    def tagged(self, tag: str) -> list[Claim]:
        return [claim for claim in self.all(Claim) if claim.tag == tag]

    def one(self, kind: type[C]) -> C:
        """The claim of a kind that every certificate has."""
        return self.all(kind)[0]

    def best(self, kind: type[B]) -> B | None:
        return strongest(self.all(kind))

    def with_stored(self, claims: Sequence[Claim]) -> Ledger:
        """A file is read whole, so here no claim supersedes another."""
        new = (claim for claim in claims if claim not in self.claims)
        return replace(self, claims=(*self.claims, *new), stored=(*self.stored, *claims))

    def extended(self, claims: Iterable[Claim]) -> Ledger:
        new = [claim for claim in claims if claim not in self.claims]
        kept = [
            old
            for old in self.claims
            if not any(claim.supersedes(old) for claim in new)
            or any(claim.rests_on(old) for claim in self.claims)
        ]
        return replace(self, claims=(*kept, *new))


def strongest(bounds: Iterable[B]) -> B | None:
    """Of two bounds that are as good, the earlier needs less checking."""
    return max(bounds, key=lambda bound: bound.value if bound.is_lower else -bound.value, default=None)


def interval(symbol: str, lower: WholeBound, upper: WholeBound) -> str:
    low, high = lower.value, upper.value
    span = f"{symbol} = {low}" if low == high else f"{symbol} ≥ {low}, {symbol} ≤ {high}"
    return f"{span}  (from below by {lower.because}, from above by {upper.because})"
