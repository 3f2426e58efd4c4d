"""The BH1 lines of Lampio, Östergård and Szöllősi: rows, columns, root order and exponents, each plus 48."""

import re
from collections.abc import Sequence
from functools import partial

from exactcs._files.grids import Grid, folded
from exactcs._files.source import Source
from exactcs._files.tables.words import is_note
from exactcs._files.text import numbered_lines
from exactcs._files.variables import Variable
from exactcs._support.errors import ExactCSError, brief

_CODE = re.compile(r"(?m)^[ \t]*BH1([!-~]{4,})[ \t]*$")


def recognises(source: Source) -> bool:
    codes = _CODE.findall(source.head) if "BH1" in source.head else []
    return any(len(code) > 6 or source.request.wanted == "hadamard" for code in codes if "," not in code)


def read(source: Source) -> list[Variable]:
    codes = []
    for number, line in numbered_lines(source.text):
        if match := _CODE.fullmatch(line):
            codes.append((number, match[1]))
        elif line.lstrip()[0] not in "#%`" and not is_note(line.split()):
            raise ExactCSError(f"line {number}: {brief(line)} is not a BH1 code")
    return [Variable("", partial(_Matrices, codes))]


class _Matrices(Sequence[Grid]):
    """Only the one that is chosen is decoded, as a catalogue may have very many."""

    def __init__(self, codes: list[tuple[int, str]]) -> None:
        self._codes = codes

    def __len__(self) -> int:
        return len(self._codes)

    def __getitem__(self, index: int) -> Grid:  # type: ignore[override]
        number, code = self._codes[index]
        rows, columns, order, *exponents = (ord(character) - 48 for character in code)
        if min(rows, columns) < 1 or len(exponents) != rows * columns:
            raise ExactCSError(
                f"the matrix is incomplete: {rows}×{columns} entries are promised, and {len(exponents)} given"
            )
        return Grid(folded([f"E({order})^{e}" for e in exponents], (rows, columns), True, number))
