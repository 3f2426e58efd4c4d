"""Refusing a matrix that is too large, before memory is taken."""

from exactcs._support.errors import ExactCSError

MAX_STORED_ENTRIES = 2**28
MAX_EXACT_NUMBERS = 2**27


class EliminationTooLargeError(ExactCSError):
    """It may arise in the middle of a search, which then ends with what it has proved."""


def within_storage(
    entries: int, what: str, limit: int = MAX_STORED_ENTRIES, error: type[ExactCSError] = ExactCSError
) -> None:
    if entries > limit:
        raise error(f"{what} would hold {entries:,} numbers, and the limit is {limit:,}")
