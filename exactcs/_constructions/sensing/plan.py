"""What a family offers for one shape."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from exactcs._matrices.matrix import Matrix
from exactcs._support.recipe import Recipe

Alphabet = Literal["signs", "qpsk", "unimodular"]


@dataclass(frozen=True)
class Shape:
    """With an `alphabet`, all entries have one magnitude. That of "signs" is the only real one."""

    rows: int
    columns: int
    real: bool
    alphabet: Alphabet | None = None

    @property
    def welch_bound(self) -> float:
        return float(((self.columns - self.rows) / (self.rows * (self.columns - 1))) ** 0.5)

    def admits(self, exponent: int) -> bool:
        """Whether characters of a group of this exponent will do. Real forms turn fourth roots into signs."""
        return self.alphabet in (None, "unimodular") or 4 % exponent == 0


#: A recipe for a matrix of the shape. Its `build` gives None if it falls through.
Plan = Recipe[Matrix | None]
#: The plans for a shape that beat a coherence.
Family = Callable[[Shape, float], Iterator[Plan]]
