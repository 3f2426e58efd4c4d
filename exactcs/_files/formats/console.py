"""What MATLAB, Octave and Julia print: a name or a type, any common factor, and the columns in batches."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from exactcs._files.entries.decimals import DECIMAL, is_number
from exactcs._files.grids import Grid, Line, require_shape_as_stated, side_by_side
from exactcs._files.source import Source
from exactcs._files.tables.words import is_note
from exactcs._files.text import log, numbered_lines, without_comments
from exactcs._files.variables import Variable
from exactcs._support.errors import ExactCSError, brief

_NAME = re.compile(r"([A-Za-z]\w*)(\(:,:,[\d,]+\))? *=")
_SCALAR = re.compile(rf"[A-Za-z]\w* *= *-?{DECIMAL}")
_FACTOR = re.compile(rf"({DECIMAL}) +\*|Common scale factor is ({DECIMAL})")
_COLUMNS = re.compile(r"Columns? (\d{1,9})(?: (?:through|and|to) (\d{1,9}))?:?")
_TYPE = re.compile(
    r"(?:(\d{1,9})[×x](\d{1,9})|(\d{1,9})-element) "
    r"(\w+(?: \w+)? (?:array|matrix|vector)"
    r"|[\w.]*(?:Matrix|Vector|Array|Adjoint|Transpose|Diagonal|adjoint|transpose).*:)"
)
_NUMBER_TYPES = re.compile(
    r"(?i)(?:u?int\d*|float\d*|complex\w*|bool|logical|single|double|rational|real|number|any|big\w+|bit\w+"
    r"|(?:sparse)?(?:matrix|vector|array)(?:csc)?|sparse(?:arrays)?|linearalgebra|adjoint|transpose|diagonal"
    r"|row|column|with|eltype|stored|entry|entries|\d+)"
)
_PROMPT = re.compile(r"(?:>>|julia>|octave:\d+>).*|(?:Diagonal|Permutation) Matrix")
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) +([-+]) +(?=[\d.][^ ]*(?:i|im)\b)")


@dataclass
class _Display:
    name: str
    factor: str = ""
    shape: tuple[int, int] | None = None
    panels: list[list[Line]] = field(default_factory=lambda: [[]])
    spans: list[tuple[int, int]] = field(default_factory=list)  # the first and last column of each panel

    def load(self) -> list[Grid]:
        lines = side_by_side(self.panels)
        done = 0
        for (first, last), panel in zip(self.spans, self.panels, strict=False):
            if (first, last) != (done + 1, done + len(panel[0].cells)):
                raise ExactCSError(f"line {panel[0].number}: these are not columns {done + 1} to {last}")
            done = last
        if self.shape:
            require_shape_as_stated(lines, self.shape)
        if self.factor and any(b.number > a.number + 1 for a, b in pairwise(lines)):
            raise ExactCSError(
                f"line {lines[0].number}: the factor may not be meant for the rows after the gap"
            )
        grid = Grid(lines, may_stack=not self.spans and not self.shape)
        return [grid.mapped(lambda cell: f"({cell})*{self.factor}") if self.factor else grid]


def recognises(source: Source) -> bool:
    lines = [line.strip() for _, line in numbered_lines(without_comments(source.head))]
    if any(line[0] in "[{" for line in lines):
        return False
    if any(_FACTOR.fullmatch(line) or _TYPE.fullmatch(line) for line in lines):
        return True
    rows = [line for line in lines if is_number(line.split()[0])]
    is_titled = any(_NAME.fullmatch(line) or line.startswith("Columns 1 ") for line in lines)
    return is_titled and bool(rows) and not any("," in row or ";" in row or "[" in row for row in rows)


def read(source: Source) -> list[Variable]:
    displays = [_Display("")]
    for number, text in numbered_lines(without_comments(source.text)):
        line, display = text.strip(), displays[-1]
        has_rows = bool(display.panels[0])
        if name := _NAME.fullmatch(line):
            is_page_of_last = name[2] and name[1] == "ans"  # Octave's pages
            displays.append(_Display(display.name if is_page_of_last else name[1]))
        elif kind := _TYPE.fullmatch(line):
            if not all(map(_NUMBER_TYPES.fullmatch, re.findall(r"\w+", kind[4]))):
                raise ExactCSError(f"line {number}: {brief(kind[4])} is not known to hold ordinary numbers")
            displays += [_Display("")] if has_rows else []
            displays[-1].shape = int(kind[1] or kind[3]), int(kind[2] or 1)
        elif (factor := _FACTOR.fullmatch(line)) and not has_rows and not display.factor:
            display.factor = factor[1] or factor[2]
        elif (span := _COLUMNS.fullmatch(line)) and (display.spans or not has_rows):
            display.panels += [[]] if display.spans else []
            display.spans.append((int(span[1]), int(span[2] or span[1])))
        elif _PROMPT.fullmatch(line) or _SCALAR.fullmatch(line):
            displays += [_Display("")] if has_rows else []
        elif not has_rows and not re.search(r"= *[\[{]", line) and is_note(line.split(), is_number):
            log.info("skipped line %d as a title or note", number)
        else:
            cells = _SPACED_COMPLEX.sub(r"\1", line).split()
            display.panels[-1].append(Line(number, ["0" if cell == "⋅" else cell for cell in cells]))
    return [
        Variable(display.name, display.load, [len(line.cells) for p in display.panels for line in p] == [1])
        for display in displays
        if any(display.panels) or display.factor or display.shape
    ]
