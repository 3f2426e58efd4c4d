"""A program as a list of statements, each a matrix, a definition, a harmless command or a title."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from exactcs._files.code.cells import MARK, filled, outline
from exactcs._files.code.lists import Expression, Value, items_of, side_by_side
from exactcs._files.code.scope import MAX_EXPANSION, UNDEFINED, Scope, is_string
from exactcs._files.entries.arithmetic import Arithmetic
from exactcs._files.entries.decimals import DECIMAL
from exactcs._files.entries.formulas import read_formula
from exactcs._files.entries.grammar import BRACKETS, Node, holds_list, kind, parse, token_at
from exactcs._files.grids import Grid, Line
from exactcs._files.source import Request
from exactcs._files.tables.words import is_note
from exactcs._files.text import log
from exactcs._files.variables import Variable, unreadable
from exactcs._support.errors import ExactCSError, brief

# These see a statement's outline.
_GOES_ON = re.compile(r"(?:(?<!=)=|<-|(?<!\*)\*|/|\breturn)\s+|(?<!\s)\s++(?=[*/][^*\n])")
_START = re.compile(r"\s*(?:(?:[^\W\d]\w* +){0,9}([^\W\d][\w.]*)\s*(?::=|=(?!=)|<-)\s*)?(?:return\b\s*)?")
_LIKE_AN_ASSIGNMENT = re.compile(r"\s*(?:const |let |var |local |global )?\S+\s*(?:[-+*/:]?=|<-)")
_CONTROL = re.compile(r"\s*(?:for|while|if|else|elseif|elif|def)\b")
# These see it as it was written.
_CYCLOTOMIC_FIELD = re.compile(r"\s*(\w+)(?:\.?<(\w+)>)?\s*:?=\s*CyclotomicField\((\d{1,9})\)\s*")
_HARMLESS = re.compile(
    r"\s*(?:clear\b[\w ]*|clc|close all|end(?:function)?|format [\w ]+|restart|return(?: \w+)?|QUIT|quit"
    r"|function [\w\[\], ]+(?:= *\w+)?(?:\(\))?|import [\w., ]+|from [\w.]+ import [\w*, ]+|using [\w, ]+"
    r"|(?:library|with|LoadPackage|disp|display|Display|print|Print|println|show|size|rank|spy|imagesc"
    r"|(?:np\.)?save(?:txt)?|csvwrite|dlmwrite|writematrix)\([\w\"'.,=% ]*\)|save [-\w. ]+"
    r"|(?!transpose)[^\W\d]\w*|[-=_*]{3,})\s*[;:]*\s*"
)


class _Statement(NamedTuple):
    """It ends with its separator. Both texts are alike up to the first bracket or string."""

    line: int
    outline: str
    written: str


def variables_of(text: str, request: Request, is_python: bool = False) -> list[Variable]:
    """The matrices in a program without comments. What may change one, but is not understood, is refused."""
    program = _Program(Scope(request, is_python, MAX_EXPANSION + 16 * len(text)), Arithmetic(len(text)))
    for line in _lines(text):
        program.take_line(line)
    program.end_run()
    return program.found


def _lines(text: str) -> Iterator[list[_Statement]]:
    """The statements of each line at the top level. A line goes on where an operator shows that it does."""
    top, groups = outline(text + "\n")
    top = _GOES_ON.sub(lambda gap: gap[0].replace("\n", "\r"), top)
    pieces = re.findall(r"[^;,\n]*+(?:[;,]|\n\s*+|\Z)", top)
    number, line = 1, list[_Statement]()
    for piece, written in zip(pieces, filled(pieces, groups), strict=True):
        line.append(_Statement(number, piece, written.replace("\r", "\n")))
        number += line[-1].written.count("\n")
        if not piece.endswith((";", ",")):
            yield line
            line = []


def _is_harmless(statement: str) -> bool:
    """What is printed may be a function of the matrix, but not a method, which could change it."""
    start, bracket, arguments = statement.partition("(")
    for _ in range(3):
        arguments = re.sub(r"(?<![\w.])(?:(?:np|numpy)(?:\.\w+)+|\w+)\([\w\"'.,= ]*\)", "x", arguments)
    return bool(_HARMLESS.fullmatch(start + bracket + arguments))


def _fields(node: Node) -> list[Node]:
    """Those of a record, such as a JSON object. Anything else has none."""
    if kind(node) != "group" or node.children[0] not in ("{", "rec(", "dict(", "list("):
        return []
    items = items_of(node)
    return items if all(kind(item) == "item" for item in items) else []


def _is_bare(node: Node) -> bool:
    return kind(node) in BRACKETS and token_at(node, 0)[0] in "([{" and not _fields(node)


class _Program:
    def __init__(self, scope: Scope, budget: Arithmetic) -> None:
        self.found: list[Variable] = []
        self._scope, self._budget = scope, budget
        self._names: set[str] = set()  # of what may be matrices
        # Lists that follow each other bare are the rows of one matrix, as Sage, Magma and PARI print it.
        self._run: list[tuple[Expression, Node]] = []
        self._run_name = ""

    def take_line(self, statements: list[_Statement]) -> None:
        _, outlines, written = zip(*statements, strict=True)
        if self._is_passed_over(statements[0].line, "".join(outlines), "".join(written).strip()):
            self.end_run()
        else:
            for statement in statements:
                self._take(statement)

    def _is_passed_over(self, number: int, line: str, written: str) -> bool:
        if not written or holds_list(written):
            return False
        if _is_harmless(written):
            return True
        if _LIKE_AN_ASSIGNMENT.match(line) or _CONTROL.match(line):
            return False
        may_act = re.search(rf"[{MARK}'=;*/^]|\w\.\w", line) and self._mentions_a_matrix(written)
        if may_act or not is_note(written.split()):
            return False
        log.info("skipped line %d as a title or note", number)
        return True

    def _mentions_a_matrix(self, text: str) -> bool:
        return bool(self._names) and not self._names.isdisjoint(re.findall(r"[^\W\d]\w*", text))

    def _take(self, statement: _Statement) -> None:
        number, top, whole = statement
        written = whole.rstrip(";,").rstrip()
        if written.endswith((".", ":", "$")) and written[:-1].rstrip().endswith((")", "]", "}")):
            written = written[:-1].rstrip()  # the end of a sentence, or Maple's or Maxima's of a statement
        has_list = holds_list(written)
        if not written or (not has_list and _is_harmless(written)):
            return
        if field := _CYCLOTOMIC_FIELD.fullmatch(written):
            self._scope.rings.add(field[1])
            self._scope.numbers |= {field[2]: f"E({field[3]})"} if field[2] else {}
            return
        start = _START.match("" if _CONTROL.match(top) else top)
        assert start
        name, text = start[1] or "", written[start.end() :]
        is_call = text[:1].isalpha()  # as A.append([1, 2]) or Add(A, [1, 2])
        if not name and (not has_list or "=" in top or (is_call and self._mentions_a_matrix(written))):
            fault = "may change a matrix" if has_list else "stands outside the brackets"
            raise ExactCSError(f"line {number}: {brief(written.strip())} {fault}, and is not understood")
        if name:
            self.end_run()
        if not has_list:
            self._take_scalar(name, text, number)
            return
        self._take_matrix(name, Expression(text, number + written.count("\n", 0, start.end()), self._scope))
        if name and whole.endswith(";"):
            self.end_run()

    def _take_scalar(self, name: str, text: str, number: int) -> None:
        if name not in self._names:
            if is_string(text):
                return
            if self._scope.differs_in_python(text):  # it matters only if a matrix uses it
                self._scope.numbers[name] = UNDEFINED
                return
            if self._is_number(cell := self._scope.entry(text)):
                self._scope.numbers[name] = cell if re.fullmatch(DECIMAL, cell) else f"({cell})"
                return
        self._take_name(name)
        reason = f"line {number}: {name} = {brief(text)} is not a matrix that is written out"
        self.found.append(unreadable(name, reason))

    def _is_number(self, cell: str) -> bool:
        """A multiple of π counts, as it may be an angle later."""
        for text in (cell, f"({cell})/pi"):
            with suppress(ExactCSError):
                read_formula(text, self._budget)
                return True
        return False

    def _take_name(self, name: str) -> None:
        if name:
            self._names.add(name)
            self._scope.numbers[name] = UNDEFINED

    def _take_matrix(self, name: str, expression: Expression) -> None:
        self._take_name(name)
        try:
            tree = parse(expression.text)
        except ExactCSError as error:
            self.end_run()
            self.found.append(unreadable(name, f"line {expression.line}: {error}"))
            return
        lists = [tree] if name else side_by_side(tree)
        if all(_is_bare(node) and expression.has_list(node) for node in lists):
            self._run_name = self._run_name or name
            self._run += [(expression, node) for node in lists]
        else:
            self.end_run()
            self._add(name, expression, tree)

    def end_run(self) -> None:
        run, name = self._run, self._run_name
        self._run, self._run_name = [], ""
        if len(run) == 1:
            self._add(name, *run[0])
        elif run:
            self._keep(name, run[0][0].line, partial(_rows, run))

    def _add(self, name: str, expression: Expression, node: Node) -> None:
        """The fields of a record are variables. Those of a list of records are stacks."""
        if fields := _fields(node):
            for field in fields:
                key, parts = re.sub(r"""^["']|["']?[-:=>\s]*$""", "", field.children[0]), field.children[1:]
                self._add_field(f"{name}.{key}".lstrip("."), expression, *parts)
        elif (
            kind(node) == "group" and node.children[0] in "[{" and all(map(_fields, items_of(node) or [node]))
        ):
            for record in items_of(node):
                self._add(name, expression, record)
        else:
            self._keep(name, expression.line_of(node), partial(expression.value, node))

    def _add_field(self, name: str, expression: Expression, *parts: Node) -> None:
        """A number beside a matrix may be its scale or its size, so it too is a variable."""
        text, line = expression.written(parts[0], parts[-1]), expression.line_of(parts[0])
        if len(parts) == 1 and expression.has_list(parts[0]):
            self._add(name, expression, parts[0])
        elif not is_string(text) and text.lower() not in ("true", "false", "null"):
            self._keep(name, line, lambda: Value([Grid([Line(line, [self._scope.entry(text)])])]))

    def _keep(self, name: str, line: int, evaluate: Callable[[], Value]) -> None:
        """A value is read at once, with the definitions so far. Its faults matter only if it is chosen."""
        try:
            pages = evaluate().pages
        except ExactCSError as error:
            self.found.append(
                unreadable(name, f"line {line}: " * (not str(error).startswith("line ")) + str(error))
            )
        else:
            self.found.append(Variable(name, lambda: pages))


def _rows(run: list[tuple[Expression, Node]]) -> Value:
    values = [expression.value(node) for expression, node in run]
    if not all(value.is_row for value in values):
        return Value([page for value in values for page in value.pages])
    may_stack = all("\n" not in expression.written(node) for expression, node in run)
    return Value([Grid([value.as_row() for value in values], may_stack=may_stack)])
