"""The three-valued answer to "does this exist?"."""

from dataclasses import dataclass
from typing import Literal

from exactcs._support.errors import CannotExistError, ExactCSError, NoConstructionError


@dataclass(frozen=True)
class Existence:
    """`answer` is "yes" (`reason` names the construction), "no" (it names the theorem) or "unknown".

    "unknown" says that exactcs has no construction, not that none is known. It is neither true nor
    false, so `bool()` raises.

    >>> import exactcs as ec
    >>> ec.steiner_system_exists(43, 7).answer
    'no'
    """

    answer: Literal["yes", "no", "unknown"]
    reason: str

    def __bool__(self) -> bool:
        if self.answer == "unknown":
            raise ExactCSError(f"existence is unknown ({self.reason}): test `.answer` instead")
        return self.answer == "yes"


def require(existence: Existence, what: str) -> None:
    """Raise the error that fits, unless `what` can be built."""
    if existence.answer == "no":
        raise CannotExistError(f"{what} cannot exist: {existence.reason}")
    if existence.answer == "unknown":
        raise NoConstructionError(f"exactcs has no construction of {what}: {existence.reason}")
