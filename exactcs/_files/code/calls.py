"""What the other arguments of a call such as Matrix(2, 3, [...]) or array([...], dtype=int) say."""

import re

import numpy as np

from exactcs._files.entries.decimals import whole_number
from exactcs._files.entries.grammar import ELEMENT_TYPE
from exactcs._files.grids import Grid, folded, require_shape_as_stated
from exactcs._support.errors import ExactCSError, brief

#: Functions that only say that their argument is a matrix, a vector or a design, in lower case.
CONSTRUCTOR = re.compile(
    r"(?:as)?(?:array|matrix)|mat|tensor|vector|sparse|full|structure|matrixform|(?:im)?mutable(?:dense)?matrix"
    r"|set|frozenset|tuple|list|(?:csr|csc|coo)_(?:matrix|array)|dataframe"
    rf"|blockdesign|incidencestructure|{ELEMENT_TYPE}"
)
_COUNT = "[0-9]{1,9}"
_ARGUMENT = re.compile(
    rf"(?P<size>{_COUNT})L?|nrows?=(?P<rows>{_COUNT})L?|ncols?=(?P<columns>{_COUNT})L?"
    rf"|(?:dim|\.Dim)=(?P<sides>c\({_COUNT}L?,{_COUNT}L?\)|{_COUNT}:{_COUNT})|byrow=(?P<byrow>T|TRUE|F|FALSE)"
    rf"""|(?:dtype=)?["']?(?P<type>{ELEMENT_TYPE})["']?"""
    # These leave the entries as they are written.
    r"|ZZ|QQ|RR|CC|RDF|CDF|SR|AA|QQbar|UCF|(?:Integers|IntegerRing|Rationals|RationalField)(?:\(\))?"
    r"|(?:Real|Complex|(?:Universal)?Cyclotomic)Field\(\d*\)|\.?[Dd]imnames=.*|storage=rectangular"
    r"|order=(?:Fortran|C)_order|shape=\[\]|sparse=\w+"
    r"|datatype=(?:anything|(?:float|complex)(?:\[8\])?)"
)


def with_arguments(pages: list[Grid], is_flat: bool, arguments: list[str], is_r: bool) -> list[Grid]:
    """R fills a matrix by columns. Maple, Magma, Sage and SymPy fill it by rows."""
    sizes, given = list[int](), dict[str, str]()
    for text in arguments:
        if not (match := _ARGUMENT.fullmatch("".join(text.split()))):
            raise ExactCSError(f"the argument {brief(text)} may change the entries, as a finite field does")
        sizes += [int(size) for size in re.findall(_COUNT, match["size"] or match["sides"] or "")]
        given |= {key: value for key, value in match.groupdict().items() if value}
    pages = [require_type(page, given.get("type", "")) for page in pages]
    named = [int(given.get(key, 0)) for key in ("rows", "columns")]
    if not (sizes or any(named)):
        return pages
    is_long_range = ":" in given.get("sides", "") and abs(sizes[0] - sizes[-1]) != 1
    if len(pages) > 1 or len(sizes) > 2 or (sizes and any(named)) or is_long_range:
        raise ExactCSError("the sizes that are given are not those of one matrix")
    lines, (rows, columns) = pages[0].lines, [*sizes, 0][:2] if sizes else named
    cells = [cell for line in lines for cell in line.cells]
    shape = rows or len(cells) // (columns or 1), columns or len(cells) // (rows or 1)
    if len(lines) > 1 and not is_flat:
        require_shape_as_stated(lines, shape)
        return pages
    if len(sizes) == 1 and not is_r and shape[0] != shape[1]:
        raise ExactCSError("one size is the rows to Sage and the columns to Magma; give both")
    return [Grid(folded(cells, shape, given.get("byrow", "F" if is_r else "T")[0] == "T", lines[0].number))]


def require_type(grid: Grid, name: str) -> Grid:
    """A type that would round the entries as they are written is refused."""
    if name and (kind := re.search(r"(?:^|\.)(u?int\d*|bool_?|logical)$", name.lower())):
        least, most = (np.iinfo(kind[1]).min, np.iinfo(kind[1]).max) if "int" in kind[1] else (0, 1)
        for cell in {cell for line in grid.lines for cell in line.cells}:
            if (value := whole_number(cell)) is None or not least <= value <= most:
                raise ExactCSError(f"{brief(cell)} would be changed by the type {name}")
    return grid
