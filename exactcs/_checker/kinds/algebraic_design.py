"""The kind "algebraic_design": a design frame with any complex Hadamard matrices (L47)."""

from itertools import chain, combinations
from typing import Any, cast

from exactcs._checker.kernel.algebraic import exact_entry
from exactcs._checker.kernel.certificate import MATRICES, Rule, parse_matrix
from exactcs._checker.kernel.matrix import Matrix, Vector
from exactcs._checker.kernel.numbers import Number, abs2
from exactcs._checker.kernel.parsing import NATURAL, list_of, untagged
from exactcs._checker.kernel.verdicts import require, well_formed
from exactcs._checker.kinds.design import Design


def design_matrix(value: Any) -> Design:
    untagged("kind", ["design"], value)
    return cast(Design, parse_matrix(value))


class AlgebraicDesign(Matrix):
    """A design frame, with hadamards[choice[x]] in place of the Hadamard matrix of each point x."""

    lemmas = ("L45", "L47")

    def __init__(self, matrix: Design, hadamards: list[list[list[Number]]], choice: list[int]) -> None:
        self.outline, self.hadamards, self.rows, self.columns = matrix, hadamards, matrix.rows, matrix.columns
        self.description = f"{matrix.description}, with algebraic Hadamard matrices"
        well_formed(len(choice) == len(matrix.points), "there must be one choice for each point")
        well_formed(max(choice) < len(hadamards), "a Hadamard matrix is not listed")
        well_formed(
            all(len(row) == len(h) for h in hadamards for row in h), "a Hadamard matrix is not square"
        )
        self.matrices = [hadamards[k] for k in choice]
        for h, replaced, point in zip(self.matrices, matrix.matrices, matrix.points, strict=True):
            well_formed(len(h) == replaced.order == point.columns, "a point must keep its order and columns")
        is_plain = not matrix.real_form and len(set(matrix.row_scales)) == 1
        well_formed(is_plain, "this needs equal row scales, and no real form")

    def verify(self) -> None:
        self.outline.verify()
        for h in self.hadamards:
            require(all(abs2(x) == 1 for x in chain(*h)), "an entry of a Hadamard matrix is not unimodular")
            for first, second in combinations(h, 2):
                product = sum(x * y.conjugate() for x, y in zip(first, second, strict=True))
                require(product == 0, "two rows of a Hadamard matrix are not orthogonal")

    def core(self, j: int) -> Vector:
        x = self.outline.point_of(j)
        placed = zip(self.outline.through[x], self.outline.points[x].rows, strict=True)
        return {b: self.matrices[x][row][j - self.outline.starts[x]] for b, row in placed}

    def row_scale(self, i: int) -> Number:
        return self.outline.row_scale(i)

    def column_scale(self, j: int) -> Number:
        return self.outline.column_scale(j)


ALGEBRAIC_DESIGN_KEYS = {
    "matrix": design_matrix,
    "hadamards": list_of(list_of(list_of(exact_entry))),
    "choice": list_of(NATURAL),
}
MATRICES["algebraic_design"] = Rule(AlgebraicDesign, ALGEBRAIC_DESIGN_KEYS)
