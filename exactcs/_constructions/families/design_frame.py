"""Frames from a design and a Hadamard matrix at each point."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from exactcs._designs.design import Design, require_design
from exactcs._designs.hadamard.matrix import Hadamard, fourier
from exactcs._matrices.algebraic_design import AlgebraicDesign
from exactcs._matrices.convert import as_matrix
from exactcs._matrices.design.matrix import DesignMatrix, assemble
from exactcs._matrices.frame import Frame
from exactcs._matrices.gram.exact import exact_entries
from exactcs._matrices.hadamard import ComplexHadamard
from exactcs._support.arguments import integer, listed
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief

AnyHadamard = Hadamard | ComplexHadamard
HadamardChoice = (
    AnyHadamard | Callable[[int], AnyHadamard] | Mapping[int, AnyHadamard] | Sequence[AnyHadamard]
)


def design_frame(
    design: Design, hadamard: HadamardChoice = fourier, *, rows: Iterable[Iterable[int]] | None = None
) -> Frame:
    """BO Construction 7: a row for each block, and r_x unit columns for each point x.

    The blocks through x get distinct rows of a Hadamard matrix of order r_x, the replication number.
    Columns at one point are orthogonal, and those at points of one block meet at 1/√(r_x·r_y).

    `hadamard` is one matrix, a function or mapping from the order, or a list with one for each point.
    Each is a `Hadamard`, or comes from `as_hadamard`.
    `rows[x][i]` is the Hadamard row for the i-th block through x; by default they go in order.

    >>> import exactcs as ec
    >>> design_frame(ec.projective_plane(7)).shape
    (57, 456)
    """
    return _construct(design, hadamard, rows, 0, "BO Construction 7")


def simplex_frame(
    design: Design, hadamard: HadamardChoice = fourier, *, rows: Iterable[Iterable[int]] | None = None
) -> Frame:
    """BO Construction 19: as `design_frame`, with matrices of order r_x + 1 that each lose a row.

    The columns at a point form a regular simplex. On a Steiner system this is the equiangular tight
    frame of Fickus, Mixon and Tremain. By default row 0 is the one left out.

    >>> import exactcs as ec
    >>> ec.certify(simplex_frame(ec.projective_plane(2), ec.real_hadamard)).is_etf
    True
    """
    return _construct(design, hadamard, rows, 1, "BO Construction 19")


def _construct(
    design: Design, hadamard: HadamardChoice, rows: Iterable[Iterable[int]] | None, spare: int, name: str
) -> Frame:
    require_design(design)
    orders = [r + spare for r in design.replication_numbers]
    matrices, name = _per_point(hadamard, orders), f"{name} on a {repr(design)[1:-1]}"
    standing_in = {h.order: fourier(h.order) for h in set(matrices) if isinstance(h, ComplexHadamard)}
    butson = [h if isinstance(h, Hadamard) else standing_in[h.order] for h in matrices]
    layout = assemble(design, butson, name).layout
    if rows is not None:
        layout = replace(layout, rows=_assigned_rows(rows, orders, spare))
    if not standing_in:
        return Frame(DesignMatrix(layout, name))
    position = {h: k for k, h in enumerate(dict.fromkeys(matrices))}
    tables = tuple(exact_entries(as_matrix(h)) for h in position)
    return Frame(AlgebraicDesign(layout, tables, tuple(position[h] for h in matrices), name))


def _assigned_rows(rows: Iterable[Iterable[int]], orders: list[int], spare: int) -> Array:
    assignment = listed("rows", rows)
    if len(assignment) != len(orders):
        raise ExactCSError(
            f"rows must have a list for each of the {len(orders)} points, not {len(assignment)}"
        )
    flat = []
    for x, (given, order) in enumerate(zip(assignment, orders, strict=True)):
        what = f"a Hadamard row at point {x}"
        chosen = [integer(what, row, 0, order - 1) for row in listed(f"rows[{x}]", given)]
        if len(chosen) != order - spare:
            raise ExactCSError(f"point {x} needs {order - spare} Hadamard rows, not {len(chosen)}")
        flat += chosen
    return np.array(flat)


def _per_point(hadamard: HadamardChoice, orders: list[int]) -> list[AnyHadamard]:
    matrices: list[Any]
    if isinstance(hadamard, AnyHadamard):
        matrices = [hadamard] * len(orders)
    elif callable(hadamard) or isinstance(hadamard, Mapping):
        make = hadamard if callable(hadamard) else hadamard.get
        by_order = {order: make(order) for order in sorted(set(orders))}
        matrices = [by_order[order] for order in orders]
    elif isinstance(hadamard, np.ndarray) or len(matrices := listed("hadamard", hadamard)) != len(orders):
        raise ExactCSError(
            f"hadamard must be a Hadamard (such as Hadamard(rows) or as_hadamard(matrix)), a function or "
            f"mapping from the order, or a list with a Hadamard for each of the {len(orders)} points"
        )
    for x, (h, order) in enumerate(zip(matrices, orders, strict=True)):
        if not isinstance(h, AnyHadamard) or h.order != order:
            raise ExactCSError(
                f"point {x} needs a Hadamard matrix of order {order}, but was given {brief(h)}"
            )
    return matrices
