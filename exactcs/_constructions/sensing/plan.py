"""What a family offers for one shape."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from exactcs._matrices.matrix import Matrix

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

    @property
    def half(self) -> Shape | None:
        """The complex shape whose real form covers this one."""
        if not self.real or self.rows % 2 or self.rows < 4:
            return None
        return Shape(self.rows // 2, -(-self.columns // 2), False, self.alphabet)

    def admits(self, exponent: int) -> bool:
        """Whether characters of a group of this exponent will do. Real forms turn fourth roots into signs."""
        return self.alphabet in (None, "unimodular") or 4 % exponent == 0


@dataclass(frozen=True)
class Best:
    """The best matrix so far, if any has beaten the coherence that was asked for."""

    matrix: Matrix | None
    coherence: float

    def against(self, families: Iterable[Family], shape: Shape) -> Best:
        best = self
        for family in families:
            best = family(shape, best.coherence) or best
        return best


#: Its best matrix of a shape, if that beats a coherence.
Family = Callable[[Shape, float], Best | None]
