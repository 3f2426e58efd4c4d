"""The kind "design"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, pairwise
from math import lcm
from typing import TYPE_CHECKING, Any

import numpy as np

from exactcs._claims.claim import Claim
from exactcs._claims.encoding import Json, decode_scales, encode
from exactcs._claims.spark import SparkByCounting
from exactcs._claims.witnesses import Vector
from exactcs._designs.design import Design
from exactcs._designs.hadamard.matrix import Hadamard
from exactcs._matrices.design.facts import design_facts
from exactcs._matrices.design.layout import Layout
from exactcs._matrices.design.spark import counting_bound, short_null_vector
from exactcs._matrices.design.theorems import design_theorems
from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.facts import Facts
from exactcs._matrices.matrix import Matrix, Reader, factors
from exactcs._numbers.cyclotomic import real_part, shared_root
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import within_storage
from exactcs._support.runs import offsets_of, places

if TYPE_CHECKING:
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import LinearOperator


@dataclass(frozen=True, eq=False)
class DesignMatrix(Matrix):
    tag = "design"

    parts: Layout
    name: str

    @property
    def layout(self) -> Layout:
        return self.parts

    @property
    def shape(self) -> tuple[int, int]:
        return self.parts.shape

    @property
    def is_real(self) -> bool:
        return self.parts.is_real

    @property
    def root_order(self) -> int:
        return lcm(*(h.root_order for h in self.parts.hadamards), 4 if self.parts.real_form else 1)

    def core(self, j: int) -> Vector:
        layout = self.parts
        x = layout.point_of(j)
        h, m = layout.hadamard(x), layout.hadamard(x).root_order
        exponents = h.exponents[layout.rows_at(x), j // layout.copies - layout.starts[x]].tolist()
        pairs = zip(layout.design._blocks_through(x).tolist(), exponents, strict=True)
        if not layout.real_form:
            return {b: shared_root(m, e) for b, e in pairs}
        # Entry (s, t) of [[a, b], [-b, a]] is the real part of (a + ib)·i^(s - t).
        turned = ((2 * b + s, shared_root(4 * m, 4 * e + m * (s - j % 2))) for b, e in pairs for s in (0, 1))
        return {i: part for i, z in turned if (part := real_part(z))}

    def row_scale(self, i: int) -> Fraction:
        return self.parts.block_scales[i // self.parts.copies]

    def column_scale(self, j: int) -> Fraction:
        return self.parts.point_scales[self.parts.point_of(j)]

    def has_float_core(self) -> bool:
        return 4 % self.root_order == 0

    def to_numpy(self) -> Array:
        within_storage(self.shape[0] * self.shape[1], "a dense array (try .operator() or .to_scipy())")
        return self.to_scipy().toarray(order="C")

    def to_scipy(self) -> csc_array[Any]:
        from scipy import sparse

        layout = self.parts
        within_storage(
            2 * int(layout.replication @ layout.widths) * layout.copies**2, "a sparse array (try .operator())"
        )
        tables = [h.to_numpy() for h in layout.hadamards]
        by_block, by_point = factors(layout.block_scales), factors(layout.point_scales)
        values, indices = [], []
        for x, width in enumerate(layout.widths.tolist()):
            blocks = layout.design._blocks_through(x).astype(np.int32)
            values.append(
                (
                    tables[layout.choice[x]][layout.rows_at(x), :width].T * by_block[blocks] * by_point[x]
                ).ravel()
            )
            indices.append(np.tile(blocks, width))
        starts = offsets_of(np.repeat(layout.replication, layout.widths)).astype(np.int32)
        shape = (len(by_block), len(starts) - 1)
        matrix = sparse.csc_array((np.concatenate(values), np.concatenate(indices), starts), shape=shape)
        if layout.real_form:
            turn = np.array([[0.0, 1.0], [-1.0, 0.0]])
            matrix = sparse.csc_array(
                sparse.kron(matrix.real, np.eye(2), "csc") + sparse.kron(matrix.imag, turn, "csc")
            )
            matrix.eliminate_zeros()
        return matrix

    def operator(self) -> LinearOperator[Any]:
        from float_backend import DesignOperator

        layout = self.parts
        return DesignOperator(
            n_rows=len(layout.block_scales),
            offsets=layout.design._point_offsets,
            rows=layout.design._through,
            hadamard_rows=layout.rows,
            hadamards=[h.to_numpy() for h in layout.hadamards],
            hadamard_index=layout.choice,
            widths=layout.widths,
            row_scale=factors(layout.block_scales),
            point_scale=factors(layout.point_scales),
            real_form=layout.real_form,
        )

    def realify(self) -> Matrix:
        if self.parts.real_form:
            return written_out(self).realify()
        return DesignMatrix(replace(self.parts, real_form=True), f"real form of {self.name}")

    def normalize_rows(self) -> Matrix:
        scales = tuple(1 / total for total in self.parts.block_sums())
        return DesignMatrix(replace(self.parts, block_scales=scales), f"{self.name}, rows normalised")

    def unscaled(self) -> Matrix:
        blocks, points = ((Fraction(1),) * len(x) for x in (self.parts.block_scales, self.parts.point_scales))
        return DesignMatrix(replace(self.parts, block_scales=blocks, point_scales=points), self.name)

    def normalize_columns(self) -> Matrix:
        scales = tuple(1 / total for total in self.parts.point_sums())
        return DesignMatrix(replace(self.parts, point_scales=scales), f"{self.name}, columns normalised")

    def facts(self) -> Facts:
        return design_facts(self.parts)

    def own_claims(self, facts: Facts) -> list[Claim]:
        n, columns = self.shape
        counting = [SparkByCounting(counting_bound(self.parts))] if n < columns else []
        return [*counting, *design_theorems(self.parts, facts.frame_hypotheses(n))]

    def short_null_vector(self, steps: int) -> Vector | None:
        return short_null_vector(self.parts, steps)

    def to_json(self) -> dict[str, Json]:
        layout = self.parts
        members, rows = layout.design._members.tolist(), layout.rows.tolist()
        points = zip(
            layout.choice.tolist(),
            pairwise(layout.design._point_offsets.tolist()),
            layout.widths.tolist(),
            encode(layout.point_scales),
            strict=True,
        )
        return {
            "blocks": [members[a:b] for a, b in pairwise(layout.design._offsets.tolist())],
            "hadamards": [
                {"root_order": h.root_order, "exponents": h.exponents.tolist()} for h in layout.hadamards
            ],
            "points": [
                {"hadamard": k, "rows": rows[a:b], "columns": width, "scale_squared": scale}
                for k, (a, b), width, scale in points
            ],
            "row_scales_squared": encode(layout.block_scales),
            "real_form": layout.real_form,
        }

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        design, points = Design(saved["blocks"], packing=True), saved["points"]
        if design.replication_numbers != tuple(len(point["rows"]) for point in points):
            raise ExactCSError("each point needs one Hadamard row for each of its blocks")
        position = {index: k for k, index in enumerate(dict.fromkeys(point["hadamard"] for point in points))}
        used = (saved["hadamards"][index] for index in position)
        layout = Layout(
            design,
            tuple(Hadamard(h["exponents"], root_order=h["root_order"]) for h in used),
            np.array([position[point["hadamard"]] for point in points]),
            np.array(list(chain.from_iterable(point["rows"] for point in points))),
            np.array([point["columns"] for point in points]),
            decode_scales(saved["row_scales_squared"]),
            decode_scales([point["scale_squared"] for point in points]),
            saved["real_form"],
        )
        return cls(layout, name)


def assemble(
    design: Design, matrices: Sequence[Hadamard], name: str, widths: Array | None = None
) -> DesignMatrix:
    """The frame with unit columns in which each point uses the last rows of its matrix, in order."""
    position = {h: k for k, h in enumerate(dict.fromkeys(matrices))}
    orders, replication = np.array([h.order for h in matrices]), np.diff(design._point_offsets)
    scale = {r: Fraction(1, r) for r in set(replication.tolist())}
    layout = Layout(
        design,
        tuple(position),
        np.array([position[h] for h in matrices]),
        places(design._point_offsets) + np.repeat(orders - replication, replication),
        orders if widths is None else widths,
        (Fraction(1),) * (len(design._offsets) - 1),
        tuple(scale[r] for r in replication.tolist()),
        False,
    )
    return DesignMatrix(layout, name)
