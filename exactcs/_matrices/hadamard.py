"""Hadamard matrices with any exact entries."""

from math import lcm

import numpy as np

from exactcs._designs.hadamard.matrix import MAX_BUTSON_ORDER, Hadamard
from exactcs._matrices.algebraic_design import require_hadamard
from exactcs._matrices.convert import MatrixLike, as_matrix
from exactcs._matrices.frame import Frame
from exactcs._matrices.gram.exact import exact_entries
from exactcs._numbers.algebraic import embedded, field_order
from exactcs._numbers.cyclotomic import MAX_ROOT_ORDER, polar_form


class ComplexHadamard(Frame):
    """A verified Hadamard matrix whose entries are not all roots of unity. It comes from `as_hadamard`."""

    @property
    def order(self) -> int:
        """The number of rows, and of columns."""
        return self.shape[0]


def as_hadamard(matrix: MatrixLike) -> Hadamard | ComplexHadamard:
    """Any exact matrix with entries of modulus 1 and H·H* = n·I, for `design_frame` and `simplex_frame`.

    It takes whatever `as_frame` takes, and proves both properties. If the entries are roots of unity, the
    result is a `Hadamard`. Otherwise it is a `Frame` that has an `order`.

    >>> import sympy
    >>> z = (3 + 4 * sympy.I) / 5
    >>> as_hadamard([[1, z], [1, -z]]).order
    2
    """
    if isinstance(matrix, Hadamard | ComplexHadamard):
        return matrix
    exact = as_matrix(matrix)
    table = exact_entries(exact)
    polar = (
        [polar_form(embedded(z)) for z in table.values] if field_order(table.values) <= MAX_ROOT_ORDER else []
    )
    turns = [form[1] for form in polar if form and form[0] == 1]
    if (
        len(turns) == len(table.values)
        and (m := lcm(*(turn.denominator for turn in turns))) <= MAX_BUTSON_ORDER
    ):
        return Hadamard(np.array([int(turn * m) for turn in turns])[table.index], root_order=m)
    require_hadamard(table)
    return ComplexHadamard(exact.renamed("complex Hadamard matrix"))
