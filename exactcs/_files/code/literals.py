"""The matrices that an expression in brackets denotes: nested lists, constructors, transposes and factors."""

import re
from collections.abc import Callable
from typing import NamedTuple

from exactcs._files.code.brackets import ELEMENT_TYPE, MARK, Brackets, Group
from exactcs._files.code.calls import Layout, is_constructor, is_matlab, read_layout, require_type
from exactcs._files.code.rows import gap_range, refuse_elision, split_rows
from exactcs._files.entries.decimals import is_real_number
from exactcs._files.grids import Grid, Line, folded, require_shape_as_stated
from exactcs._files.source import Request
from exactcs._support.errors import ExactCSError, brief

MAX_EXPANSION = 2**25  # characters that ranges, definitions and factors may add to a file
_TRANSPOSES = {"transpose": False, "transposedmat": False, "t": False}  # and whether each conjugates
_TRANSPOSES |= dict.fromkeys(["conjugatetranspose", "hermitiantranspose", "ctranspose", "adjoint"], True)
_POSTFIX = re.compile(
    r"\s*(?:(?P<plain>\.'|~|\.T\b|\.transpose\(\)|\^(?:%?T|\(T\))|// *Transpose\b)"
    r"|(?P<conjugate>'|\.H\b|\.conjugate_transpose\(\)|\^(?:%?H|\(H\)))"
    r"|\.reshape\(\(?(?P<rows>\d{1,9}), *(?P<columns>\d{1,9})\)?\)|// *MatrixForm\b)"
)
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*\b(?! *=)")
UNDEFINED = "undefined"  # what a name stands for once it is something other than a number
_SUM = re.compile(r"[\w.\x01] *(?<![\d.][eE])[-+]")


class OtherMeaningError(ExactCSError):
    """In Python it would mean something else than it does in the algebra systems."""


class Value(NamedTuple):
    """One matrix or a stack of them. A flat value was written as one list with no lists inside."""

    pages: list[Grid]
    is_flat: bool = False

    @property
    def is_row(self) -> bool:
        return self.is_flat and (len(self.pages[0].lines) == 1 or self.pages[0].may_wrap)

    def as_row(self) -> Line:
        lines = self.pages[0].lines
        return (
            lines[0] if len(lines) == 1 else Line(lines[0].number, [x for line in lines for x in line.cells])
        )

    def changed(self, change: Callable[[Grid], Grid]) -> "Value":
        return Value(list(map(change, self.pages)))


class Literals:
    """Reads the marked texts of one file, in order. Its statements add to `numbers` and `rings`."""

    def __init__(self, brackets: Brackets, request: Request, length: int, is_python: bool) -> None:
        self.numbers: dict[str, str] = {}
        self.rings: set[str] = set()
        self._brackets, self._request, self._is_python = brackets, request, is_python
        self._allowance = MAX_EXPANSION + 16 * length

    def _expand_by(self, characters: int) -> None:
        self._allowance -= characters
        if self._allowance < 0:
            raise ExactCSError("its ranges, definitions and factors expand to more text than the limit")

    def _not_understood(self, text: str, line: int) -> ExactCSError:
        return ExactCSError(
            f"line {line}: {brief(self._brackets.restore(text).strip())} stands outside the inner brackets, "
            "and is not understood"
        )

    def entry(self, text: str) -> str:
        """A cell as it was written, with the numbers that its names were defined to be."""
        if "\0" in text and (group := self._brackets.sole_group(text)) and group.is_string:
            return group.body
        text = self._brackets.restore(text)
        if self._is_python and ("^" in text or "//" in text):
            raise OtherMeaningError(
                f"{brief(text)}: in Python, ^ is no power and // rounds down; use ** or /"
            )
        return _NAME.sub(self._definition, text) if self.numbers else text

    def _definition(self, name: re.Match[str]) -> str:
        if name[0] not in self.numbers:
            return name[0]
        self._expand_by(len(self.numbers[name[0]]))
        return UNDEFINED if name.string.startswith(("(", "["), name.end()) else self.numbers[name[0]]

    def value(self, text: str, line: int) -> Value:
        """A list or a call, with any factor before it, and any transposes and factor after it."""
        mark = next((m for m in MARK.finditer(text) if self._brackets.group(m).holds_list), None)
        if mark is None:
            raise ExactCSError(
                f"line {line}: {brief(self._brackets.restore(text))} is not a matrix that is written out"
            )
        group, before, after = (
            self._brackets.group(mark),
            text[: mark.start()].strip(),
            text[mark.end() :].strip(),
        )
        value = self.of_group(group)
        if (before or after) and self._request.complex_pairs:
            raise self._not_understood(before or after, line)
        value, after = self._after_postfixes(value, after, group.last_line)
        return self._scaled(value, before, after, group) if before or after else value

    def _after_postfixes(self, value: Value, after: str, line: int) -> tuple[Value, str]:
        """The value once transposed or reshaped, and the text that is left."""
        written, done = self._brackets.restore(after), 0
        while postfix := _POSTFIX.match(written, done):
            done = postfix.end()
            if postfix["rows"]:
                cells = [cell for page in value.pages for row in page.lines for cell in row.cells]
                value = Value(
                    [Grid(folded(cells, (int(postfix["rows"]), int(postfix["columns"])), True, line))]
                )
            elif postfix["plain"] or postfix["conjugate"]:
                value = self._transposed(value, bool(postfix["conjugate"]), line)
        return value, written[done:].strip()

    def _transposed(self, value: Value, conjugates: bool, line: int) -> Value:
        if len(value.pages) > 1 or self._request.complex_pairs:
            raise ExactCSError(f"line {line}: only a single matrix can be transposed")
        self._expand_by(sum(len(cell) + 6 for row in value.pages[0].lines for cell in row.cells))
        value = value.changed(Grid.transposed)
        return value.changed(lambda grid: grid.mapped(_conjugate)) if conjugates else value

    def _scaled(self, value: Value, before: str, after: str, group: Group) -> Value:
        """Each entry takes the factors. Sums, powers and products of matrices are refused."""
        if self._is_python and "*" in before + after and self._is_plain_list(group):
            raise OtherMeaningError(
                f"line {group.line}: in Python, * repeats a list; to scale it, use np.array"
            )
        if group.opening == "{" and re.search(r"[\w\x01]$", before):
            before += "*"
        if not re.fullmatch(r"[-+]?|.*[^*]\*", before, re.DOTALL) or _SUM.search(before):
            raise self._not_understood(before, group.line)
        if after and (not re.match(r"\.?[*/](?![*/])", after) or _SUM.search(Brackets(after).top)):
            raise self._not_understood(after, group.last_line)
        before, after = self.entry(before), self.entry(after)
        self._expand_by(
            len(before + after) * sum(len(row.cells) for page in value.pages for row in page.lines)
        )
        if (before, after) == ("-", ""):
            return value.changed(lambda grid: grid.mapped(_negative))
        return value.changed(lambda grid: grid.mapped(lambda cell: f"{before}({cell}){after}"))

    def _is_plain_list(self, group: Group) -> bool:
        if group.name or group.opening == "[" or "," in group.body:
            return not group.name
        return any(member.holds_list and self._is_plain_list(member) for member in group.members)

    def of_group(self, group: Group, is_row: bool = False) -> Value:
        name = group.name.rpartition(".")[2].lower()
        has_lists = any(member.holds_list for member in group.members)
        if not name and group.opening == "(" and "," not in group.body:
            return self.value(group.body, group.line)
        if not name or group.name == "c" or (group.opening == "[" and ELEMENT_TYPE.fullmatch(name)):
            if group.name == "c" and has_lists:
                raise self._not_understood(group.body, group.line)
            value = self._nested(group) if has_lists else self._flat(group, is_row)
        elif name in ("rbind", "cbind") or (name == "list" and "," in group.body):
            value = self._nested(group)
            value = self._transposed(value, False, group.line) if name == "cbind" else value
        elif name in _TRANSPOSES and "," not in group.body:
            value = self._transposed(self.value(group.body, group.line), _TRANSPOSES[name], group.line)
        elif is_constructor(group.name):
            value = self._constructed(group, is_row)
        else:
            raise ExactCSError(f"line {group.line}: the function {brief(group.name)} is not understood")
        for page in value.pages:
            require_type(page, group.name)
        return value

    def _flat(self, group: Group, is_row: bool) -> Value:
        if (members := gap_range(group.body)) is not None:
            self._expand_by(8 * len(members))
            return Value([Grid([Line(group.line, list(map(str, members)))])], is_flat=True)
        lines, may_wrap = split_rows(group, is_row, self._request.wanted == "design")
        if group.members or self.numbers or (self._is_python and re.search(r"\^|//", group.body)):
            lines = [Line(number, list(map(self.entry, cells))) for number, cells in lines]
        return Value([Grid(lines, may_wrap=may_wrap)], is_flat=True)

    def _nested(self, group: Group) -> Value:
        """Rows make a matrix, and matrices a stack. MATLAB's blocks, side by side, are not read."""
        refuse_elision(group)
        if rest := MARK.sub("", group.body).strip(" \t\n,;"):
            raise self._not_understood(re.split("[,;]", rest)[0], group.line)
        for member in group.members:
            if not member.holds_list:
                raise self._not_understood(member.name + member.opening + member.body, member.line)
        if re.search(r",\s*,", group.body):
            raise ExactCSError(f"line {group.line}: a row is missing between two commas")
        has_blocks = ";" in group.body and any(row.count("\0") > 1 for row in re.split("[;\n]", group.body))
        if has_blocks or (self._request.wanted != "design" and re.search("\1[ \t]*\0", group.body)):
            raise ExactCSError(f"line {group.line}: a matrix that is put together from blocks is not read")
        # Between commas, a list with none is MATLAB's, whose line ends start rows. NumPy's only wrap.
        values = [
            self.of_group(member, is_row="," in member.body or "," not in group.body)
            for member in group.members
        ]
        if not all(value.is_row for value in values):
            return Value([page for value in values for page in value.pages])
        rows = [value.as_row() for value in values]
        are_innermost = not any(inner.holds_list for member in group.members for inner in member.members)
        if self._request.complex_pairs and are_innermost and all(len(row.cells) == 2 for row in rows):
            cells = [cell for row in rows for cell in row.cells]  # each pair is two adjacent columns
            return Value([Grid([Line(group.line, cells)])], is_flat=True)
        has_strings = any(inner.is_string for member in group.members for inner in member.members)
        return Value([Grid(rows, "possible" if has_strings else "none")])

    def _constructed(self, group: Group, is_row: bool) -> Value:
        arguments = [re.sub(r"^\s*data\s*=", "", text) for text in group.body.split(",") if text.strip()]
        lists = [text for text in arguments if "=" not in text and self._brackets.holds_list(text)]
        if len(lists) != 1:
            raise ExactCSError(f"line {group.line}: {group.name} is understood only with one list of entries")
        others = [self.entry(text) for text in arguments if text != lists[0]]
        layout, inner = read_layout(others, self.rings, group.line), self._brackets.sole_group(lists[0])
        if inner is None:
            value = self.value(lists[0], group.line)
        else:
            value = self.of_group(inner, is_row or ("," in inner.body and not is_matlab(group.name)))
        for page in value.pages:
            require_type(page, layout.element_type)
        if group.name.lower() in ("blockdesign", "incidencestructure") and len(layout.sizes) == 1:
            return value  # the number of points, of which a packing need not use all
        is_r = any(member.name == "c" for member in self._brackets.groups_in(lists[0]))
        if layout.sizes or layout.rows or layout.columns:
            return _shaped(value, layout, is_r, group.line)
        return value


def _shaped(value: Value, layout: Layout, is_r: bool, line: int) -> Value:
    """R fills a matrix by columns. Maple, Magma, Sage and SymPy fill it by rows."""
    if len(value.pages) > 1 or len(layout.sizes) > 2 or (layout.sizes and (layout.rows or layout.columns)):
        raise ExactCSError(f"line {line}: the sizes that are given are not those of one matrix")
    lines = value.pages[0].lines
    count = sum(len(row.cells) for row in lines)
    rows, columns = [*layout.sizes, None, None][:2] if layout.sizes else (layout.rows, layout.columns)
    shape = rows or count // (columns or 1), columns or count // (rows or 1)
    if len(lines) > 1 and not value.is_flat:
        require_shape_as_stated(lines, shape)
        return value
    if len(layout.sizes) == 1 and not is_r and shape[0] != shape[1]:
        raise ExactCSError(f"line {line}: one size is the rows to Sage and the columns to Magma; give both")
    by_rows = not is_r if layout.by_rows is None else layout.by_rows
    return Value([Grid(folded(value.as_row().cells, shape, by_rows, line))])


def _conjugate(cell: str) -> str:
    return cell if is_real_number(cell) else f"conj({cell})"


def _negative(cell: str) -> str:
    if not is_real_number(cell):
        return f"-({cell})"
    return cell[1:] if cell[0] == "-" else f"-{cell.lstrip('+')}"
