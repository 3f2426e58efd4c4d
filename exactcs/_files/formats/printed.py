"""Matrices as programs print them at their prompts."""

import re
from dataclasses import dataclass, field
from itertools import chain, islice, pairwise

from exactcs._files.code.statements import variables_of
from exactcs._files.entries.decimals import DECIMAL, is_number
from exactcs._files.grids import Grid, Line, require_shape_as_stated, side_by_side
from exactcs._files.source import Source
from exactcs._files.tables.words import is_note, is_word
from exactcs._files.text import log, numbered_lines, without_comments
from exactcs._files.variables import Variable, only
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
_MARKS = re.compile(r"(?m)^ *\[,1\]|^ *\[1,?\] +[^\s\[]")
_NEXT_MATRIX = re.compile(r", , \S.*|\[\[\d+\]\]|\$\S+|> .*")
_SPLIT_COMPLEX = re.compile(r"(?<=[\d.][-+]) +(?=[\d.]+(?:e[-+]\d+)?i)")
_PLAIN = dict(zip("⎡⎢⎣⎛⎜⎝⎤⎥⎦⎞⎟⎠│─┼", "[[[[[[]]]]]]|-+", strict=True))
_ROW = re.compile(r"[ \t]*+\[[^\[\],;]*+\][ \t]*+")
_RULE = re.compile(r"(?m)^[ \t]*+\[\+?--[-+]*+\][ \t]*+\n?")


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


def is_console(source: Source) -> bool:
    lines = [line.strip() for _, line in numbered_lines(without_comments(source.head))]
    if any(line[0] in "[{" for line in lines):
        return False
    if any(_FACTOR.fullmatch(line) or _TYPE.fullmatch(line) for line in lines):
        return True
    rows = [line for line in lines if is_number(line.split()[0])]
    is_titled = any(_NAME.fullmatch(line) or line.startswith("Columns 1 ") for line in lines)
    return is_titled and bool(rows) and not any("," in row or ";" in row or "[" in row for row in rows)


def read_console(source: Source) -> list[Variable]:
    """MATLAB, Octave and Julia print a name or a type, any common factor, and the columns in batches."""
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


def is_r(source: Source) -> bool:
    """A frame with names of its own shows itself by a second header, over the same labels."""
    if _MARKS.search(head := without_comments(source.head)):
        return True
    lines = [line.removesuffix("\\") for _, line in islice(numbered_lines(head), 2000)]
    starts = [k for k, line in enumerate(lines[:-1]) if line[:1] == " " != lines[k + 1][:1]][:2]
    tops = [(lines[k].split(), lines[k + 1].split()) for k in starts]
    are_headers = all(len(names) + 1 == len(row) and row[0] == tops[0][1][0] for names, row in tops)
    return len(starts) == 2 and starts[0] == 0 and are_headers


def read_r(source: Source) -> list[Variable]:
    """R and pandas print rows with labels under a header, a few columns at a time."""
    matrices: list[list[list[Line]]] = [[]]
    for number, line in numbered_lines(without_comments(source.text)):
        cells, panels = _SPLIT_COMPLEX.sub("", line).rstrip().removesuffix("\\").split() or [""], matrices[-1]
        if _NEXT_MATRIX.fullmatch(line.strip()):
            matrices.append([])
        elif line[0] == " " and not re.fullmatch(r"\[\d+,?\]", cells[0]):
            if panels and panels[0][0].cells[1:2] == cells[:1]:  # the first header again
                matrices.append([])
            matrices[-1].append([Line(number, ["", *cells])])
        elif panels:
            panels[-1].append(Line(number, cells))
        elif is_note(cells):
            log.info("skipped line %d as a title or note", number)
        else:
            panels.append([Line(number, cells)])
    return only(
        *(
            _r_matrix(panels) if not panels[0][0].cells[0] else _r_vector(panels)
            for panels in matrices
            if panels
        )
    )


def _r_matrix(panels: list[list[Line]]) -> Grid:
    labels = [line.cells[0] for line in panels[0]]
    for panel in panels:
        if [line.cells[0] for line in panel] != labels:
            raise ExactCSError(f"line {panel[0].number}: these columns do not have the rows of those before")
    header, *rows = side_by_side([Line(number, cells[1:]) for number, cells in panel] for panel in panels)
    names = _r_names(labels[1:], "[{},]"), _r_names(list(header.cells), "[,{}]")
    return Grid(rows, "removed", row_labels=names[0], column_labels=names[1])


def _r_names(names: list[str], numbered: str) -> tuple[str, ...] | None:
    for k, name in enumerate(names, 1):
        if name != numbered.format(k) and (name[:1] == "[" or not (is_word(name) or name.isdigit())):
            raise ExactCSError(f"{brief(name)} is out of place, so some of the matrix may be missing")
    return tuple(names) if names and names[0][0] != "[" else None


def _r_vector(panels: list[list[Line]]) -> Grid:
    """Each line starts with the position of its first entry."""
    entries: list[str] = []
    for number, (label, *cells) in chain.from_iterable(panels):
        if label != f"[{len(entries) + 1}]":
            raise ExactCSError(f"line {number} should be a header, or start with [{len(entries) + 1}]")
        entries += cells
    return Grid([Line(panels[0][0].number, entries)], "removed")


def is_drawn(source: Source) -> bool:
    """Sage, with blocks or round brackets, and SymPy draw a bracket at each end of each line."""
    first = next(numbered_lines(head := without_comments(source.head)), (0, ""))[1].lstrip()
    return first.startswith(("⎡", "⎛")) or bool(
        _ROW.fullmatch(first) and ("|" in first or _RULE.search(head))
    )


def read_drawn(source: Source) -> list[Variable]:
    """Bars divide blocks only if they stand one under another. SymPy leaves every other line empty."""
    drawn = without_comments(source.text)
    if drawn.count("⎛") + drawn.count("⎡") != drawn.count("⎠") + drawn.count("⎦"):
        raise ExactCSError("a matrix does not end, so the file may be incomplete")
    text = re.sub(f"[{''.join(_PLAIN)}]", lambda sign: _PLAIN[sign[0]], drawn)
    lines, is_sympy = list(numbered_lines(text)), "⎡" in drawn
    bars = [
        [x.start() for x in re.finditer(r"\+" if _RULE.match(line) else r"\|", line)] for _, line in lines
    ]
    for k, (number, line) in enumerate(lines):
        if not _ROW.fullmatch(line) or bars[k] != bars[0] or (is_sympy and k % 2 == bool(line.strip("[ ]"))):
            raise ExactCSError(f"line {number} is no row like the first, in the same blocks and on one line")
    if is_sympy:
        return only(Grid([Line(number, re.split(" {2,}", line.strip("[ ]"))) for number, line in lines[::2]]))
    return variables_of(_RULE.sub("", text).replace("|", " "), source.request)
