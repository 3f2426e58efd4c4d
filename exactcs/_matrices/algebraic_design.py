"""The kind "algebraic_design": a design frame whose Hadamard matrices are not all Butson's (lemma L47)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcs._claims.claim import Claim
from exactcs._claims.encoding import Json, decode_exact, encode
from exactcs._claims.spark import SparkByNullVector
from exactcs._claims.sparsity import SparsityBySpark
from exactcs._claims.witnesses import NullVector
from exactcs._matrices.algebraic import Tabled, orthogonal_row_norms
from exactcs._matrices.design.layout import Layout
from exactcs._matrices.design.matrix import DesignMatrix
from exactcs._matrices.design.theorems import design_theorems
from exactcs._matrices.facts import Facts
from exactcs._matrices.gram.table import Table, tabulate
from exactcs._matrices.matrix import Matrix, Reader, matrix_to_json
from exactcs._numbers.algebraic import ZERO, Exact
from exactcs._numbers.radicals import sqrt
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import MAX_EXACT_NUMBERS, within_storage


@dataclass(frozen=True, eq=False)
class AlgebraicDesign(Tabled):
    """The `outline`, with hadamards[choice[x]] in place of the matrix at each point x."""

    tag = "algebraic_design"

    outline: Layout
    hadamards: tuple[Table, ...]
    choice: tuple[int, ...]
    name: str

    def __post_init__(self) -> None:
        within_storage(self.shape[0] * self.shape[1], "a frame of algebraic numbers", MAX_EXACT_NUMBERS)

    @property
    def shape(self) -> tuple[int, int]:
        return self.outline.shape

    def column_scale(self, j: int) -> Fraction:
        return self.outline.point_scales[self.outline.point_of(j)]

    @cached_property
    def entries(self) -> Table:
        outline, index = self.outline, np.zeros(self.shape, dtype=np.int64)
        values: list[Exact] = [ZERO]
        starts: dict[tuple[int, Fraction], int] = {}
        for x, (k, scale) in enumerate(zip(self.choice, outline.point_scales, strict=True)):
            if (k, scale) not in starts:
                starts[k, scale] = len(values)
                values += [z * sqrt(scale * outline.block_scales[0]) for z in self.hadamards[k].values]
            places = np.ix_(outline.design._blocks_through(x), np.array(outline.columns_at(x)))
            index[places] = starts[k, scale] + self.hadamards[k].index[outline.rows_at(x)]
        return tabulate(values, index)

    def equations(self, most_numbers: int) -> Matrix | None:
        return None

    def facts(self) -> Facts:
        return DesignMatrix(self.outline, "").facts()

    def own_claims(self, facts: Facts) -> list[Claim]:
        claims: list[Claim] = [*design_theorems(self.outline, facts.frame_hypotheses(self.shape[0]))]
        if null := min(self._null_vectors(), key=len, default=None):
            claims += [SparkByNullVector(len(null), NullVector(null)), SparsityBySpark((len(null) - 1) // 2)]
        return claims

    def _null_vectors(self) -> list[dict[int, Exact]]:
        """A row that a point leaves unused, and the vector of BCHO Proposition 7 on two points of a block."""
        outline, design, found = self.outline, self.outline.design, []

        def conjugate_row(x: int, row: int, sign: int = 1) -> dict[int, Exact]:
            """The core sends it to the coordinate vector of the block that has this row, or else to 0."""
            h = self.hadamards[self.choice[x]]
            return {
                j: h[row, k].conjugate() * Fraction(sign, len(h)) for k, j in enumerate(outline.columns_at(x))
            }

        for x in sorted(
            np.flatnonzero(outline.orders > outline.replication).tolist(), key=outline.orders.item
        )[:1]:
            found.append(
                conjugate_row(x, int(np.setdiff1d(np.arange(outline.orders[x]), outline.rows_at(x))[0]))
            )
        pairs = [
            (sorted(block, key=outline.orders.item)[:2], b)
            for b, block in enumerate(design.blocks)
            if len(block) > 1
        ]
        for (x, y), b in sorted(pairs, key=lambda pair: outline.orders[pair[0]].sum())[:1]:
            first, second = (outline.rows_at(p)[design._blocks_through(p) == b].item() for p in (x, y))
            found.append(conjugate_row(x, first) | conjugate_row(y, second, -1))
        return found

    def normalize_columns(self) -> Matrix:
        return replace(
            self, outline=DesignMatrix(self.outline, "").normalize_columns().layout or self.outline
        )

    def to_json(self) -> dict[str, Json]:
        return {
            "matrix": matrix_to_json(DesignMatrix(self.outline, "")),
            "hadamards": [encode(h.tolist()) for h in self.hadamards],
            "choice": list(self.choice),
        }

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        hadamards = tuple(
            tabulate([decode_exact(x) for row in h for x in row], np.arange(len(h) ** 2).reshape(len(h), -1))
            for h in saved["hadamards"]
        )
        for h in hadamards:
            require_hadamard(h)
        outline = read(saved["matrix"], name).layout
        assert outline is not None
        return cls(outline, hadamards, tuple(saved["choice"]), name)


def require_hadamard(h: Table) -> None:
    if len(h) != len(h.index.T):
        raise ExactCSError(f"a Hadamard matrix is square, but this one is {len(h)}×{len(h.index.T)}")
    for k, z in enumerate(h.values):
        if z * z.conjugate() != 1:
            i, j = np.argwhere(h.index == k)[0]
            advice = "for a matrix of floats, exactify looks for the exact one"
            raise ExactCSError(
                f"entry ({i}, {j}) of a Hadamard matrix does not have modulus 1 exactly; {advice}"
            )
    if not orthogonal_row_norms(h):
        raise ExactCSError("this is not a Hadamard matrix: two of its rows are not orthogonal")
