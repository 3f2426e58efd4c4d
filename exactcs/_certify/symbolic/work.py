"""The limits of a decision. Work is counted and not timed, so every machine gives the same answer."""

MAX_ROOTS = 8
MAX_DEGREE = 400
MAX_TERMS = 20_000
MAX_BITS = 2**14
MAX_PERIOD = 5_000
FULL_EFFORT = 4_000_000  # a unit is very roughly a microsecond


class Undecided(Exception):
    """The method at hand gives no answer. The message says why."""


class Work:
    def __init__(self, units: int) -> None:
        self._left = units

    def spend(self, units: int) -> None:
        self._left -= units
        if self._left < 0:
            raise Undecided("it takes more work than the limit allows")
