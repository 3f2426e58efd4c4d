"""What is asked of a pooling design."""

from dataclasses import dataclass
from math import comb


@dataclass(frozen=True)
class Request:
    """Each column has `weight` of the rows, and two columns share at most `overlap`."""

    rows: int
    columns: int
    weight: int
    overlap: int

    @property
    def meetings(self) -> int:
        """The pairs of ones within a row, when the rows are as even as can be."""
        size, larger = divmod(self.columns * self.weight, self.rows)
        return larger * comb(size + 1, 2) + (self.rows - larger) * comb(size, 2)

    @property
    def passes_counting(self) -> bool:
        """Johnson's two bounds, which every such matrix meets."""
        most = 1
        for fixed in range(self.overlap, -1, -1):
            most = most * (self.rows - fixed) // (self.weight - fixed)
        return self.columns <= most and self.meetings <= self.overlap * comb(self.columns, 2)
