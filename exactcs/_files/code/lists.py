"""The matrices that an expression denotes: nested lists, constructors, transposes and factors."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from exactcs._files.code.cells import gap_range, refuse_elision, split_list, split_plain_rows
from exactcs._files.code.scope import Scope, is_quoted
from exactcs._files.entries.decimals import is_real_number, whole_number
from exactcs._files.entries.grammar import BRACKETS, ELEMENT_TYPE, Node, holds_list, kind, token_at
from exactcs._files.grids import Grid, Line, folded, require_shape_as_stated
from exactcs._support.errors import ExactCSError, brief

_TRANSPOSES = {"transpose": False, "transposedmat": False, "t": False}  # and whether each conjugates
_TRANSPOSES |= dict.fromkeys(["conjugatetranspose", "hermitiantranspose", "ctranspose", "adjoint"], True)
_STARTS_WITH_A_CALL = re.compile(r"[(\s]*[\w.]+\(\s*[(\[]")
_OPENING = re.compile(r"([\w.]*)([(\[{])")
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


class Value(NamedTuple):
    """One matrix or a stack of them. A flat value was written as one list with no lists inside."""

    pages: list[Grid]
    is_flat: bool = False

    @property
    def is_row(self) -> bool:
        return self.is_flat and (len(self.pages[0].lines) == 1 or self.pages[0].may_wrap)

    @property
    def cells(self) -> list[str]:
        return [cell for page in self.pages for line in page.lines for cell in line.cells]

    def as_row(self) -> Line:
        lines = self.pages[0].lines
        return lines[0] if len(lines) == 1 else Line(lines[0].number, self.cells)

    def mapped(self, change: Callable[[str], str]) -> "Value":
        return Value([page.mapped(change) for page in self.pages])


def items_of(node: Node) -> list[Node]:
    """What stands between the separators of a group."""
    return list(node.children[1:-1:2])


def side_by_side(node: Node) -> list[Node]:
    """The brackets that follow each other with no sign between them, as NumPy's rows do, or else itself."""
    if kind(node) == "product" and all(kind(part) in BRACKETS for part in node.children):
        return list(node.children)
    return [node]


@dataclass(frozen=True)
class Expression:
    """A `text` that starts on `line`. The methods take the nodes of its tree."""

    text: str
    line: int
    scope: Scope

    def written(self, first: Node, last: Node = None) -> str:
        return self.text[token_at(first, 0).start_pos : token_at(last or first, -1).end_pos]

    def line_of(self, node: Node) -> int:
        return int(self.line + token_at(node, 0).line - 1)

    def has_list(self, node: Node) -> bool:
        if isinstance(node, str):
            return kind(node) in BRACKETS
        is_tuple = kind(node) == "group" and node.children[0] == "(" and len(node.children) > 3
        return is_tuple or holds_list(self.written(node))

    def _not_understood(self, node: Node) -> ExactCSError:
        refuse_elision(written := self.written(node))
        return ExactCSError(f"{brief(written)} stands outside the inner brackets, and is not understood")

    def value(self, node: Node, between: str = "") -> Value:
        """Of a list that is inside another, or inside a call, `between` is what parts the members of that."""
        match kind(node):
            case "LIST":
                return self._flat(node, between)
            case "ROWS":
                grid = self.scope.applied(Grid(split_plain_rows(node, self.line_of(node))), node)
                return self._of_rows(grid.lines, True, is_quoted(node))
            case "group":
                return self._group(node, between)
            case "operand" if self.has_list(node.children[0]):
                value = self.value(node.children[0])
                for mark in (mark for mark in node.children[1:] if "MatrixForm" not in mark):
                    value = self._transposed(value, mark == "'" or "H" in mark or "conj" in mark)
                return value
            case "product" if not self.scope.request.complex_pairs:
                return self._scaled(node)
        raise self._not_understood(node)

    def _flat(self, node: Node, between: str) -> Value:
        name, opening, body = _OPENING.split(self.written(node)[:-1], 1)[1:]
        if (members := gap_range(body)) is not None:
            self.scope.expand_by(8 * len(members))
            return Value([Grid([Line(self.line_of(node), list(map(str, members)))])], is_flat=True)
        grid = split_list(opening, body, self.line_of(node), between, self.scope.request.wanted == "design")
        return Value([require_type(self.scope.applied(grid, body), name)], is_flat=True)

    def _group(self, node: Node, between: str) -> Value:
        name, items, is_single = node.children[0][:-1], items_of(node), len(node.children) == 3
        function = name.rpartition(".")[2].lower()
        if node.children[0] == "(" and is_single and self.has_list(items[0]):
            return self.value(items[0])
        if name in ("", "c") and not any(map(self.has_list, items)):
            return self._flat(node, between)
        if name in ("", "rbind", "cbind"):
            return self._transposed(self._nested(node), False) if name == "cbind" else self._nested(node)
        if function in _TRANSPOSES and is_single:
            return self._transposed(self.value(items[0]), _TRANSPOSES[function])
        lists = [item for item in items if kind(item) != "item" and self.has_list(item)]
        if not CONSTRUCTOR.fullmatch(function) or len(lists) != 1:
            raise ExactCSError(f"{brief(name)} is not known as a constructor with one list of entries")
        is_matlab = name in ("sparse", "full") or re.fullmatch(ELEMENT_TYPE, name)
        pages, is_flat = self.value(lists[0], "" if is_matlab else ",")
        texts = [self.scope.entry(self.written(item)) for item in items if item is not lists[0]]
        texts = [text for text in texts if text not in self.scope.rings]
        if function in ("blockdesign", "incidencestructure"):  # a packing need not use all points
            texts = [text for text in texts if not text.isdigit()]
        made = with_arguments(pages, is_flat, texts, "c(" in self.written(lists[0]))
        return Value([require_type(page, name) for page in made], is_flat and made[0] is pages[0])

    def _transposed(self, value: Value, conjugates: bool) -> Value:
        if len(value.pages) > 1 or self.scope.request.complex_pairs:
            raise ExactCSError("only a single matrix can be transposed")
        self.scope.expand_by(sum(map(len, cells := value.cells)) + 6 * len(cells))
        value = Value([value.pages[0].transposed()])
        return value.mapped(_conjugate) if conjugates else value

    def _scaled(self, node: Node) -> Value:
        """Each entry takes the factors. A matrix may not divide, nor multiply another."""
        parts = node.children
        if len(places := [k for k, part in enumerate(parts) if self.has_list(part)]) != 1:
            raise self._not_understood(node)
        k, matrix = places[0], self.written(parts[places[0]])
        before = self.written(parts[0], parts[k - 1]) if k else ""
        after = self.written(parts[k + 1], parts[-1]) if parts[k + 1 :] else ""
        if before and kind(parts[k - 1]) not in ("SIGN", "TIMES") and matrix[0] == "{":
            before += "*"  # as Mathematica and LaTeX leave it out
        if not re.fullmatch(r"(?s)[-+]?|.*\*", before) or (
            after and parts[k + 1] not in ("*", "/", ".*", "./")
        ):
            raise self._not_understood(node)
        if self.scope.is_python and "*" in before + after and not _STARTS_WITH_A_CALL.match(matrix):
            raise ExactCSError("in Python, * repeats a list; to scale it, use np.array")
        value, before, after = self.value(parts[k]), self.scope.entry(before), self.scope.entry(after)
        self.scope.expand_by(len(before + after) * len(value.cells))
        return value.mapped(_negative if (before, after) == ("-", "") else lambda x: f"{before}({x}){after}")

    def _nested(self, node: Node) -> Value:
        """Rows make a matrix, and matrices a stack. MATLAB's blocks, side by side, are not read."""
        members = [member for item in items_of(node) for member in side_by_side(item)]
        for member in members:
            if kind(member) not in BRACKETS or not self.has_list(member):
                raise self._not_understood(member)
        gaps = {self.text[token_at(a, -1).end_pos : token_at(b, 0).start_pos] for a, b in pairwise(members)}
        between = max(node.children[2:-1:2], default="\n")  # a semicolon, if there is one
        if not all(between in gap or "\n" in gap for gap in gaps) or len(set(node.children[2:-1:2])) > 1:
            raise ExactCSError("a matrix that is put together from blocks is not read")
        values = [self.value(member, between) for member in members]
        if not all(value.is_row for value in values):
            return Value([page for value in values for page in value.pages])
        lists = [member for member in members if kind(member) == "LIST"]
        rows = [value.as_row() for value in values]
        return self._of_rows(rows, len(lists) == len(members), any(map(is_quoted, lists)))

    def _of_rows(self, rows: list[Line], are_innermost: bool, has_strings: bool) -> Value:
        if self.scope.request.complex_pairs and are_innermost and all(len(row.cells) == 2 for row in rows):
            cells = [cell for row in rows for cell in row.cells]  # each pair is two adjacent columns
            return Value([Grid([Line(rows[0].number, cells)])], is_flat=True)
        return Value([Grid(rows, "possible" if has_strings else "none")])


def _conjugate(cell: str) -> str:
    return cell if is_real_number(cell) else f"conj({cell})"


def _negative(cell: str) -> str:
    if not is_real_number(cell):
        return f"-({cell})"
    return cell[1:] if cell[0] == "-" else f"-{cell.lstrip('+')}"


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
