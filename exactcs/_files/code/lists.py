"""The matrices that an expression denotes: nested lists, constructors, transposes and factors."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from exactcs._files.code.calls import is_constructor, is_matlab, read_layout, require_type
from exactcs._files.code.cells import gap_range, refuse_elision, split_list, split_plain_rows
from exactcs._files.code.outlines import outline
from exactcs._files.code.scope import Scope, is_quoted
from exactcs._files.entries.decimals import is_real_number
from exactcs._files.entries.grammar import BRACKETS, ELEMENT_TYPE, Node, holds_list, kind, token_at
from exactcs._files.grids import Grid, Line, folded
from exactcs._support.errors import ExactCSError, brief

_TRANSPOSES = {"transpose": False, "transposedmat": False, "t": False}  # and whether each conjugates
_TRANSPOSES |= dict.fromkeys(["conjugatetranspose", "hermitiantranspose", "ctranspose", "adjoint"], True)
_OPENING = re.compile(r"([\w.]*)([(\[{])")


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


def name_of(node: Node) -> str:
    """What stands just before the bracket of a group."""
    return str(node.children[0][:-1])


def items_of(node: Node) -> list[Node]:
    """What stands between the separators of a group."""
    return list(node.children[1:-1:2])


def key_of(token: str) -> str:
    """The name of a field or an argument."""
    return token.rstrip().rstrip(":=->").rstrip().strip("\"'")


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

    def _fault(self, node: Node, fault: object) -> ExactCSError:
        return ExactCSError(f"line {self.line_of(node)}: {fault}")

    def _not_understood(self, node: Node) -> ExactCSError:
        shown = brief(self.written(node))
        return self._fault(node, f"{shown} stands outside the inner brackets, and is not understood")

    def value(self, node: Node, is_row: bool = False) -> Value:
        """With `is_row`, a list is a row of another, and its line ends only wrap it."""
        if kind(node) == "LIST":
            return self._flat(node, is_row)
        if kind(node) == "ROWS":
            grid = self.scope.applied(Grid(split_plain_rows(node, self.line_of(node))), node)
            return self._of_rows(grid.lines, True, is_quoted(node))
        if kind(node) == "group":
            return self._group(node, is_row)
        if kind(node) not in ("operand", "product") or self.scope.request.complex_pairs:
            others = [part for part in getattr(node, "children", []) if not self.has_list(part)]
            raise self._not_understood(others[0] if others else node)
        return self._postfixed(*node.children) if kind(node) == "operand" else self._scaled(node.children)

    def _flat(self, node: Node, is_row: bool) -> Value:
        name, opening, body = _OPENING.split(self.written(node)[:-1], 1)[1:]
        line = self.line_of(node)
        if (members := gap_range(body)) is not None:
            self.scope.expand_by(8 * len(members))
            return Value([Grid([Line(line, list(map(str, members)))])], is_flat=True)
        try:
            grid = split_list(opening, body, line, is_row, self.scope.request.wanted == "design")
        except ExactCSError as error:
            raise self._fault(node, error) from None
        grid = self.scope.applied(grid, body)
        return Value([require_type(grid, name) if name else grid], is_flat=True)

    def _group(self, node: Node, is_row: bool) -> Value:
        name, opening, items = name_of(node), node.children[0][-1], items_of(node)
        function, is_single = name.rpartition(".")[2].lower(), len(node.children) == 3
        if not name and opening == "(" and is_single:
            return self.value(items[0])
        if not name or name == "c" or (opening == "[" and re.fullmatch(ELEMENT_TYPE, name)):
            if not any(map(self.has_list, items)):
                return self._flat(node, is_row)
            if name == "c":
                raise self._not_understood(node)
            value = self._nested(node)
        elif function in ("rbind", "cbind") or (function == "list" and not is_single):
            value = self._nested(node)
            value = self._transposed(value, False, node) if function == "cbind" else value
        elif function in _TRANSPOSES and is_single:
            value = self._transposed(self.value(items[0]), _TRANSPOSES[function], node)
        elif is_constructor(name):
            value = self._constructed(node, is_row)
        else:
            raise self._fault(node, f"the function {brief(name)} is not understood")
        return value._replace(pages=[require_type(page, name) for page in value.pages])

    def _postfixed(self, operand: Node, *postfixes: Node) -> Value:
        if not self.has_list(operand):
            raise self._not_understood(operand)
        value = self.value(operand)
        for postfix in postfixes:
            if sides := re.findall(r"\d+", postfix):
                value = Value([Grid(folded(value.cells, list(map(int, sides)), True, self.line_of(postfix)))])
            elif "MatrixForm" not in postfix:
                value = self._transposed(
                    value, postfix == "'" or "H" in postfix or "conj" in postfix, postfix
                )
        return value

    def _transposed(self, value: Value, conjugates: bool, node: Node) -> Value:
        if len(value.pages) > 1 or self.scope.request.complex_pairs:
            raise self._fault(node, "only a single matrix can be transposed")
        self.scope.expand_by(sum(map(len, cells := value.cells)) + 6 * len(cells))
        value = Value([value.pages[0].transposed()])
        return value.mapped(_conjugate) if conjugates else value

    def _scaled(self, parts: list[Node]) -> Value:
        """Each entry takes the factors. A matrix may not divide, nor multiply another."""
        k, *others = (k for k, part in enumerate(parts) if self.has_list(part))
        before = self.written(parts[0], parts[k - 1]) if k else ""
        after = self.written(parts[k + 1], parts[-1]) if parts[k + 1 :] else ""
        if self.scope.is_python and "*" in before + after and self._is_plain_list(parts[k]):
            raise self._fault(parts[k], "in Python, * repeats a list; to scale it, use np.array")
        if before and kind(parts[k - 1]) not in ("SIGN", "TIMES") and token_at(parts[k], 0)[0] == "{":
            before += "*"  # as Mathematica and LaTeX leave it out
        if others or not re.fullmatch(r"[-+]?|.*\*", before, re.DOTALL):
            raise self._not_understood(parts[others[0] if others else k - 1])
        if after and parts[k + 1] not in ("*", "/", ".*", "./"):
            raise self._not_understood(parts[k + 1])
        value, before, after = self.value(parts[k]), self.scope.entry(before), self.scope.entry(after)
        self.scope.expand_by(len(before + after) * len(value.cells))
        return value.mapped(_negative if (before, after) == ("-", "") else lambda x: f"{before}({x}){after}")

    def _is_plain_list(self, node: Node) -> bool:
        while kind(node) == "group" and node.children[0] == "(" and len(node.children) == 3:
            node = node.children[1]
        return kind(node) != "product" and token_at(node, 0)[0] in "([{"

    def _members(self, node: Node) -> Iterator[Node]:
        for item in items_of(node):
            for member in side_by_side(item):
                if kind(member) not in BRACKETS or not self.has_list(member):
                    refuse_elision(outline(self.written(member))[0])
                    raise self._not_understood(member)
                yield member

    def _nested(self, node: Node) -> Value:
        """Rows make a matrix, and matrices a stack. MATLAB's blocks, side by side, are not read."""
        members = list(self._members(node))
        gaps = {self.text[token_at(a, -1).end_pos : token_at(b, 0).start_pos] for a, b in pairwise(members)}
        separators = set(node.children[2:-1:2])
        row_ends = ";\n" if ";" in separators else ",\n"
        has_blocks = not all(set(gap) & set(row_ends) for gap in gaps)
        if has_blocks and (";" in separators or self.scope.request.wanted != "design"):
            raise self._fault(node, "a matrix that is put together from blocks is not read")
        # Between commas, a list with none is MATLAB's, whose line ends start rows. NumPy's only wrap.
        values = [self.value(member, "," not in separators or self._has_commas(member)) for member in members]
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

    def _has_commas(self, node: Node) -> bool:
        if kind(node) != "LIST":
            return kind(node) == "group" and "," in node.children[2:-1:2]
        return "," in outline(_OPENING.split(node[:-1], 1)[-1])[0]

    def _constructed(self, node: Node, is_row: bool) -> Value:
        name, line = name_of(node), self.line_of(node)
        arguments = [
            item.children[1]
            if kind(item) == "item" and list(map(key_of, item.children[:-1])) == ["data"]
            else item
            for item in items_of(node)
        ]
        lists = [item for item in arguments if kind(item) != "item" and self.has_list(item)]
        if len(lists) != 1 or ";" in node.children[2:-1:2]:
            raise self._fault(node, f"{name} is understood only with one list of entries")
        others = [self.scope.entry(self.written(item)) for item in arguments if item is not lists[0]]
        layout = read_layout(others, self.scope.rings, line)
        value = self.value(lists[0], is_row or (self._has_commas(lists[0]) and not is_matlab(name)))
        value = value._replace(pages=[require_type(page, layout.element_type) for page in value.pages])
        if name.lower() in ("blockdesign", "incidencestructure") and len(layout.sizes) == 1:
            return value  # the number of points, of which a packing need not use all
        if not (layout.sizes or layout.rows or layout.columns):
            return value
        is_r = bool(re.search(r"\bc\(", self.written(lists[0])))
        return Value([layout.applied(value.pages, value.is_flat, is_r, line)])


def _conjugate(cell: str) -> str:
    return cell if is_real_number(cell) else f"conj({cell})"


def _negative(cell: str) -> str:
    if not is_real_number(cell):
        return f"-({cell})"
    return cell[1:] if cell[0] == "-" else f"-{cell.lstrip('+')}"
