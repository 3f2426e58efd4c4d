"""A row for each block, and at each point the columns of a Hadamard matrix."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate, combinations

from exactcs._checker.kernel.certificate import MATRICES, Rule
from exactcs._checker.kernel.matrix import Matrix, Vector, non_zeros
from exactcs._checker.kernel.numbers import Rational, canonical, real_part, root
from exactcs._checker.kernel.parsing import (
    MAX_ROOT_ORDER,
    NATURAL,
    POSITIVE,
    boolean,
    integer_in,
    list_of,
    positive_rational,
    record,
)
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.verdicts import require, well_formed

MAX_POINTS = 70_000
MAX_HADAMARD = 2048


class Butson:
    """A square matrix whose entry (i, j) is zeta_root_order^exponents[i][j]."""

    def __init__(self, root_order: int, exponents: list[list[int]]) -> None:
        self.root_order, self.exponents, self.order = root_order, exponents, len(exponents)
        well_formed(self.order <= MAX_HADAMARD, f"a Hadamard matrix has order above {MAX_HADAMARD}")
        well_formed(all(len(row) == self.order for row in exponents), "a Hadamard matrix is not square")
        well_formed(max(map(max, exponents)) < root_order, "an exponent is not below its root_order")
        self.is_fourier = root_order == self.order and all(
            row == [i * j % root_order for j in range(root_order)] for i, row in enumerate(exponents)
        )

    @replaceable
    def require_orthogonal_rows(self) -> None:
        for (i, first), (k, second) in combinations(enumerate(self.exponents), 2):
            product = canonical(self.root_order, [(e - f, 1) for e, f in zip(first, second, strict=True)])
            require(product == 0, f"rows {i} and {k} of a Hadamard matrix are not orthogonal")


@dataclass
class Point:
    hadamard: int  # its position in the list of them
    rows: list[int]  # the row of that matrix for each block through the point, in order
    columns: int  # how many of its first columns are kept
    scale_squared: Rational


BUTSON = record(Butson, root_order=integer_in(1, MAX_ROOT_ORDER), exponents=list_of(list_of(NATURAL)))
POINT = record(
    Point, hadamard=NATURAL, rows=list_of(NATURAL), columns=POSITIVE, scale_squared=positive_rational
)


class Design(Matrix):
    """BO Constructions 7 and 19, or their real form."""

    def __init__(
        self,
        blocks: list[list[int]],
        hadamards: list[Butson],
        points: list[Point],
        row_scales_squared: list[Rational],
        real_form: bool,
    ) -> None:
        self.blocks, self.points, self.real_form = blocks, points, real_form
        self.row_scales = row_scales_squared
        v = len(points)
        well_formed(v <= MAX_POINTS, f"there are more than {MAX_POINTS} points")
        well_formed(len(self.row_scales) == len(blocks), "there must be one scale for each block")
        well_formed(max(map(max, blocks)) < v, "a block names a point that is not listed")
        well_formed(max(p.hadamard for p in points) < len(hadamards), "a Hadamard matrix is not listed")
        self.matrices = [hadamards[p.hadamard] for p in points]
        for x, (p, h) in enumerate(zip(points, self.matrices, strict=True)):
            well_formed(
                max(*p.rows, p.columns - 1) < h.order, f"point {x} reaches outside its Hadamard matrix"
            )
        self.through: list[list[int]] = [[] for _ in points]  # the blocks through each point
        for b, block in enumerate(blocks):
            for x in block:
                self.through[x].append(b)
        self.starts = list(accumulate((p.columns for p in points), initial=0))  # each point's first column
        self.copies = 2 if real_form else 1
        self.rows, self.columns = self.copies * len(blocks), self.copies * self.starts[-1]
        # `verify` shows that no pair is in two blocks, so this says that each is in one.
        self.is_pbd = sum(len(block) * (len(block) - 1) for block in blocks) == v * (v - 1)
        self.description = (
            f"{'real form of a ' * real_form}design frame on a {'PBD' if self.is_pbd else 'packing'} "
            f"with {v} points and {len(blocks)} blocks"
        )

    def verify(self) -> None:
        for b, block in enumerate(self.blocks):
            require(len(set(block)) == len(block), f"a point is twice in block {b}")
        self.require_packing()
        for h in dict.fromkeys(self.matrices):
            h.require_orthogonal_rows()
        for x, (p, h) in enumerate(zip(self.points, self.matrices, strict=True)):
            r = len(self.through[x])
            require(len(p.rows) == len(set(p.rows)) == r, f"point {x} needs {r} distinct Hadamard rows")
            require(h.order in (r, r + 1), f"point {x} needs a Hadamard matrix of order {r} or {r + 1}")
        for b, block in enumerate(self.blocks):
            is_spanned = any(self.points[x].columns >= len(self.through[x]) for x in block)
            require(is_spanned, f"every point of block {b} has fewer columns than blocks")

    @replaceable
    def require_packing(self) -> None:
        for x, blocks in enumerate(self.through):
            others = [y for b in blocks for y in self.blocks[b] if y != x]
            require(len(set(others)) == len(others), f"a pair with the point {x} is in two blocks")

    def point_of(self, j: int) -> int:
        return bisect_right(self.starts, j // self.copies) - 1

    def core(self, j: int) -> Vector:
        x = self.point_of(j)
        h, local = self.matrices[x], j // self.copies - self.starts[x]
        placed = zip(self.through[x], self.points[x].rows, strict=True)
        column = {b: root(h.root_order, h.exponents[row][local]) for b, row in placed}
        if not self.real_form:
            return column
        # Each entry a + ib becomes [[a, b], [-b, a]].
        return non_zeros(
            (2 * b + s, real_part(z * root(4, s - j % 2))) for b, z in column.items() for s in (0, 1)
        )

    def row_scale(self, i: int) -> Rational:
        return self.row_scales[i // self.copies]

    def column_scale(self, j: int) -> Rational:
        return self.points[self.point_of(j)].scale_squared

    def spare_row_counts(self) -> set[int]:
        """How many Hadamard rows a point leaves unused: {0} in Construction 7, {1} in Construction 19."""
        return {h.order - len(p.rows) for p, h in zip(self.points, self.matrices, strict=True)}


DESIGN_KEYS = {
    "blocks": list_of(list_of(NATURAL)),
    "hadamards": list_of(BUTSON),
    "points": list_of(POINT),
    "row_scales_squared": list_of(positive_rational),
    "real_form": boolean,
}
MATRICES["design"] = Rule(Design, DESIGN_KEYS)
