"""The designs and matrices that the checks share, with the two constructions written out from the papers."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from random import Random

import sympy

import exactcs as ec
from proofs.exact import Column, from_rows


def complete_graph(v: int) -> ec.Design:
    return ec.Design(combinations(range(v), 2))


def plane_less_oval(q: int) -> ec.Design:
    return ec.projective_plane(q).delete_points(ec.oval(q))


@cache
def small_designs() -> dict[str, ec.Design]:
    return {
        "K₃": complete_graph(3),
        "K₅": complete_graph(5),
        "a near-pencil on 5 points": ec.Design([(0, 1, 2, 3), (0, 4), (1, 4), (2, 4), (3, 4)]),
        "PG(2,2)": ec.projective_plane(2),
        "AG(2,3)": ec.affine_plane(3),
        "PG(2,3)": ec.projective_plane(3),
        "PG(2,3) less an oval": plane_less_oval(3),
        "PBD(11, {3,5})": ec.pbd_with_one_five(11),
    }


@cache
def narrow_designs() -> dict[str, ec.Design]:
    """Designs with K_max ≤ √2(K_min − 1)."""
    return {
        **{f"PG(2,{q})": ec.projective_plane(q) for q in (3, 4, 5, 7, 8)},
        "AG(2,4)": ec.affine_plane(4),
        "S(2,4,25)": ec.steiner_system(25, 4),
        "PG(2,7) less a point": ec.projective_plane(7).delete_points([0]),
        "PG(2,11) less an oval": plane_less_oval(11),
    }


@cache
def ready_families() -> dict[str, ec.DesignFamily]:
    q, v, k = sympy.symbols("q v k", integer=True)
    return {
        "projective planes": ec.DesignFamily.projective_plane(q),
        "affine planes": ec.DesignFamily.affine_plane(q),
        "planes less an oval": ec.DesignFamily.plane_less_oval(q),
        "unitals": ec.DesignFamily.hermitian_unital(q),
        "Steiner systems": ec.DesignFamily.steiner_system(v, k),
        "PBDs with one block of five": ec.DesignFamily.pbd_with_one_five(v),
    }


def listing(family: dict[str, ec.Design]) -> str:
    return "Fourier matrices on " + ", ".join(family)


def is_narrow(smallest: int, largest: int) -> bool:
    """The hypothesis 2 ≤ K_min and K_max ≤ √2(K_min − 1) of both Theorems 10."""
    return smallest >= 2 and largest**2 <= 2 * (smallest - 1) ** 2


def hadamard_columns(hadamard: ec.Hadamard) -> list[Column]:
    roots = [ec.root_of_unity(hadamard.root_order, e) for e in range(hadamard.root_order)]
    return [{i: roots[e] for i, e in enumerate(column)} for column in hadamard.exponents.T.tolist()]


class Construction:
    """BO Construction 7, or with `spare=1` Construction 19, before the columns are scaled.

    The blocks through a point take the Hadamard rows in order. `at[x]` lists the columns of point x, and
    `through[x]` its blocks.
    """

    def __init__(
        self, design: ec.Design, hadamard: Callable[[int], ec.Hadamard] = ec.fourier, spare: int = 0
    ) -> None:
        self.through = [[b for b, block in enumerate(design.blocks) if x in block] for x in design.points]
        self.columns: list[Column] = []
        self.at: list[range] = []
        tables = {r: hadamard_columns(hadamard(r + spare)) for r in set(map(len, self.through))}
        for blocks in self.through:
            table, start = tables[len(blocks)], len(self.columns)
            self.columns += [{b: column[i + spare] for i, b in enumerate(blocks)} for column in table]
            self.at.append(range(start, len(self.columns)))
        self.shape = (len(design.blocks), len(self.columns))

    def joining(self, x: int, y: int) -> int:
        (block,) = set(self.through[x]) & set(self.through[y])
        return block

    def spike(self, x: int, block: int) -> Column:
        """The vector on the columns of x that Construction 7 sends to 1 on `block`, and 0 elsewhere."""
        return {j: self.columns[j][block].conjugate() / len(self.at[x]) for j in self.at[x]}

    def rows(self) -> list[Column]:
        return [{j: c[i] for j, c in enumerate(self.columns) if i in c} for i in range(self.shape[0])]


INTEGER_MATRICES = (
    "Seeded integer matrices of shapes 2×4, 3×5, 4×6 and 5×6, and simplices in dimensions 2 to 6"
)


@cache
def integer_matrices() -> dict[str, list[Column]]:
    """Wide matrices without a zero column. Only `random()` is drawn, whose stream Python keeps fixed."""
    random, tables = Random(0), []
    for rows, columns in [(2, 4), (3, 5), (4, 6), (5, 6)] * 10:
        tables.append([[int(7 * random.random()) - 3 for _ in range(columns)] for _ in range(rows)])
    for size in range(3, 8):
        tables.append([[size * (i == j) - 1 for j in range(size)] for i in range(size)])
    return {str(table): matrix for table in tables if all(matrix := from_rows(table))}
