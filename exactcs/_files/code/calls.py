"""What the other arguments of a call such as Matrix(2, 3, [...]) or array([...], dtype=int) say."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from exactcs._files.entries.decimals import whole_number
from exactcs._files.entries.grammar import ELEMENT_TYPE
from exactcs._files.grids import Grid, folded, require_shape_as_stated
from exactcs._support.errors import ExactCSError, brief

#: Functions that only say that their argument is a matrix, a vector or a design, in lower case.
_CONSTRUCTORS = re.compile(
    r"(?:as)?(?:array|matrix)|mat|tensor|vector|sparse|full|structure|set|frozenset|tuple|list|matrixform"
    r"|(?:im)?mutable(?:dense)?matrix|(?:csr|csc|coo)_(?:matrix|array)|dataframe|blockdesign|incidencestructure"
)
_RINGS = re.compile(
    r"ZZ|QQ|RR|CC|RDF|CDF|SR|AA|QQbar|UCF|Integers|Rationals|Cyclotomics"
    r"|(?:Integers|IntegerRing|Rationals|RationalField|UniversalCyclotomicField)\(\)"
    r"|(?:Real|Complex|Cyclotomic)Field\(\d*\)"
)
#: Arguments that leave the entries as they are written.
_HARMLESS = re.compile(
    r"\.?[Dd]imnames=.*|storage=rectangular|order=(?:Fortran|C)_order|shape=\[\]|sparse=(?:True|False)"
    r"|datatype=(?:anything|(?:float|complex)(?:\[8\])?)|shape=\(.*|device=.*|requires_grad=.*"
)
_TYPE = re.compile(ELEMENT_TYPE)
_COUNT = r"([0-9]{1,9})L?"


def is_constructor(name: str) -> bool:
    return bool(_CONSTRUCTORS.fullmatch(name.rpartition(".")[2].lower()) or _TYPE.fullmatch(name))


def is_matlab(name: str) -> bool:
    """Whether a constructor is MATLAB's, inside which a line end starts a row."""
    return name in ("sparse", "full") or bool(_TYPE.fullmatch(name))


@dataclass
class Layout:
    sizes: list[int] = field(default_factory=list)  # as given by position
    rows: int | None = None
    columns: int | None = None
    by_rows: bool | None = None
    element_type: str = ""

    def applied(self, pages: list[Grid], is_flat: bool, is_r: bool, line: int) -> Grid:
        """R fills a matrix by columns. Maple, Magma, Sage and SymPy fill it by rows."""
        if len(pages) > 1 or len(self.sizes) > 2 or (self.sizes and (self.rows or self.columns)):
            raise ExactCSError(f"line {line}: the sizes that are given are not those of one matrix")
        cells = [cell for row in pages[0].lines for cell in row.cells]
        rows, columns = [*self.sizes, None][:2] if self.sizes else (self.rows, self.columns)
        shape = rows or len(cells) // (columns or 1), columns or len(cells) // (rows or 1)
        if len(pages[0].lines) > 1 and not is_flat:
            require_shape_as_stated(pages[0].lines, shape)
            return pages[0]
        if len(self.sizes) == 1 and not is_r and shape[0] != shape[1]:
            raise ExactCSError(
                f"line {line}: one size is the rows to Sage and the columns to Magma; give both"
            )
        return Grid(folded(cells, shape, not is_r if self.by_rows is None else self.by_rows, line))


def read_layout(arguments: list[str], rings: Collection[str], line: int) -> Layout:
    layout = Layout()
    for argument in arguments:
        text = "".join(argument.split())
        if size := re.fullmatch(_COUNT, text):
            layout.sizes.append(int(size[1]))
        elif size := re.fullmatch(rf"nrows?={_COUNT}", text):
            layout.rows = int(size[1])
        elif size := re.fullmatch(rf"ncols?={_COUNT}", text):
            layout.columns = int(size[1])
        elif (size := re.fullmatch(rf"(?:dim|\.Dim)=c\({_COUNT},{_COUNT}\)", text)) or (
            (size := re.fullmatch(rf"(?:dim|\.Dim)={_COUNT}:{_COUNT}", text))
            and (abs(int(size[1]) - int(size[2])) == 1)
        ):
            layout.rows, layout.columns = int(size[1]), int(size[2])
        elif order := re.fullmatch(r"byrow=(T|TRUE|F|FALSE)", text):
            layout.by_rows = order[1][0] == "T"
        elif _TYPE.fullmatch(name := text.removeprefix("dtype=").strip("'\"")):
            layout.element_type = name
        elif not (_RINGS.fullmatch(text) or text in rings or _HARMLESS.fullmatch(text)):
            raise ExactCSError(
                f"line {line}: the argument {brief(argument.strip())} is not understood, and may change the "
                "entries; they must be ordinary numbers, and not those of a finite field"
            )
    return layout


def require_type(grid: Grid, name: str) -> Grid:
    """A type that would round the entries as they are written is refused."""
    kind = name.rpartition(".")[2].lower() if _TYPE.fullmatch(name) else ""
    if kind.startswith(("bool", "logical")):
        least, most = 0, 1
    elif "int" in kind:
        least, most = np.iinfo(kind).min, np.iinfo(kind).max
    else:
        return grid
    for number, cells in grid.lines:
        for cell in set(cells):
            if (value := whole_number(cell)) is None or not least <= value <= most:
                raise ExactCSError(f"line {number}: {brief(cell)} would be changed by the type {name}")
    return grid
