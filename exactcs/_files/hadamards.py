"""Reading Hadamard matrices: signs, 0/1 patterns, roots of unity and their exponents."""

import cmath
from dataclasses import replace
from fractions import Fraction
from functools import cache
from math import lcm, tau
from typing import Unpack

import numpy as np

from exactcs._designs.hadamard.matrix import MAX_BUTSON_ORDER, MAX_HADAMARD_ORDER, Hadamard
from exactcs._files.entries.decimals import whole_number
from exactcs._files.formats import variables_in
from exactcs._files.grids import Grid, Line, require_rectangle, side_by_side
from exactcs._files.loading import as_grid, selected, stacked_tables
from exactcs._files.source import Options, Request, Source, takes_options
from exactcs._files.spelled import spell_rows
from exactcs._files.tables.doubts import SIGNS
from exactcs._files.tables.finding import find_table, sections
from exactcs._files.text import log, reading
from exactcs._files.variables import choose, pick
from exactcs._numbers.cyclotomic import Cyclotomic, root_of_unity
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError, brief


@takes_options
def read_hadamard(path: PathLike, *, root_order: int | None = None, **options: Unpack[Options]) -> Hadamard:
    """Read and verify a Hadamard matrix (docs/files.md).

    A table of exponents is of `root_order`-th roots of unity; by default, of the one order that makes
    the rows orthogonal. The other options are those of `read_matrix`.
    """
    with reading(path):
        source = Source(as_path(path), request := Request("hadamard", **options))
        pages = choose(variables_in(source), request)
        if request.stack:
            squares = _squares(side_by_side(stacked_tables(pages, source)))
        else:
            whole = as_grid(selected(pages[0] if len(pages) == 1 else pick(pages, request), source))
            parts = sections(whole, request, at_gaps=False)
            squares = [square for part in parts for square in _squares(find_table(part, request).entries)]
        lines = pick(squares, request if len(pages) == 1 else replace(request, index=None))
        lines = Grid(lines).transposed().lines if request.transpose else lines
        number = cache(lambda cell: whole_number(SIGNS.get(cell) or cell))
        rows = [list(map(number, cells)) for _, cells in lines]
        if any(None in row for row in rows):
            return _from_roots([Line(k, [SIGNS.get(cell, cell) for cell in cells]) for k, cells in lines])
        table = np.array(rows)
        if root_order is not None:
            return Hadamard(table, root_order=root_order)
        if table.min() < 0 or len(table) == 1:
            return Hadamard(table)
        if table.max() == 1:  # the two readings of 0/1 differ only in the sign of the whole matrix
            return Hadamard(table ^ table[0, 0], root_order=2)
        return Hadamard(table, root_order=_root_order(table))


def _squares(lines: list[Line]) -> list[list[Line]]:
    """The matrices that stand one under another."""
    if all(len(cells) == 1 for _, cells in lines[1:]) and len(lines) > 1:
        lines = [Line(number, list("".join(cells))) for number, cells in lines]
    require_rectangle(lines)
    order = integer("the order of a Hadamard matrix", len(lines[0].cells), 1, MAX_HADAMARD_ORDER)
    if len(lines) % order:
        fault = "is incomplete" if len(lines) < order else "is not square"
        raise ExactCSError(f"the matrix {fault}: it has {len(lines)} rows of {order} entries")
    return [lines[k : k + order] for k in range(0, len(lines), order)]


def _from_roots(lines: list[Line]) -> Hadamard:
    """The entries are the roots of unity themselves, as in E(3)^2 or -i."""
    spelled = spell_rows(lines, decimal=None)
    numbers, turns = spelled.numbers(), {}
    first = numbers[spelled.codes[0, 0]]
    scale = first if first.is_real and first > 0 else 1  # as in H/sqrt(2)
    for k in np.unique(spelled.codes):
        if (turn := _turn(numbers[k] / scale)) is None:
            i, j = np.argwhere(spelled.codes == k)[0]
            raise ExactCSError(
                f"line {lines[i].number}, entry {j + 1}: {brief(lines[i].cells[j])} is not a sign, "
                "nor exactly a root of unity"
            )
        turns[k] = turn
    order = lcm(*(turn.denominator for turn in turns.values()))
    integer("the order of the roots", order, 1, MAX_BUTSON_ORDER)
    exponents = np.array([int(turns.get(k, 0) * order) for k in range(len(numbers))])
    return Hadamard(exponents[spelled.codes], root_order=order)


def _turn(number: Cyclotomic) -> Fraction | None:
    """The t with number = exp(2πi·t). Floats propose it, and it is verified exactly."""
    order, value = lcm(2, number.order), complex(number)
    if not abs(abs(value) - 1) < 0.5:
        return None
    turn = Fraction(round(cmath.phase(value) / tau * order) % order, order)
    return turn if number == root_of_unity(turn.denominator, turn.numerator) else None


def _root_order(table: Array) -> int:
    """The order that makes the first rows orthogonal. Floats propose it, and `Hadamard` verifies it."""
    top, gaps = int(table.max()), (table[1:9] - table[0])
    orders = range(max(top, 2), min(4 * top, MAX_BUTSON_ORDER) + 1)
    fits = [m for m in orders if abs(np.exp(2j * np.pi * gaps / m).sum(axis=1)).max() < 1e-9]
    if len(fits) != 1:
        fault = (
            f"is ambiguous: orders {fits} all fit" if fits else "is not Hadamard for any likely order of root"
        )
        raise ExactCSError(f"the table of exponents {fault}; give root_order (--root-order)")
    log.info("read the entries as exponents of a root of unity of order %d", fits[0])
    return fits[0]
