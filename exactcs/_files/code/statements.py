"""A program as a list of statements, each a matrix, a definition, a harmless command or a title."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from exactcs._files.code.brackets import MARK, Brackets, Group
from exactcs._files.code.literals import UNDEFINED, Literals, OtherMeaningError, Value
from exactcs._files.entries.arithmetic import Arithmetic
from exactcs._files.entries.decimals import DECIMAL, is_number
from exactcs._files.entries.formulas import read_formula
from exactcs._files.grids import Grid, Line
from exactcs._files.source import Request
from exactcs._files.tables.words import is_note
from exactcs._files.text import log
from exactcs._files.variables import Variable, unreadable
from exactcs._support.errors import ExactCSError, brief

_ASSIGNMENT = re.compile(
    r"\s*(?:[^\W\d]\w* +){0,9}([^\W\d][\w.]*)\s*(?::=|=(?!=)|<-|:(?=\s*\x00))(.*)", re.DOTALL
)
_FIELD = re.compile(r"\s*(\x00\d+\x01|\w+)\s*(?::=|=|:|->)(.*)", re.DOTALL)
_CYCLOTOMIC_FIELD = re.compile(r"\s*(\w+)(?:\.?<(\w+)>)?\s*:?=\s*CyclotomicField\((\d{1,9})\)\s*")
_HARMLESS = re.compile(
    r"\s*(?:clear\b[\w ]*|clc|close all|end(?:function)?|format [\w ]+|restart|return(?: \w+)?|QUIT|quit"
    r"|function [\w\[\], ]+(?:= *\w+)?(?:\(\))?|import [\w., ]+|from [\w.]+ import [\w*, ]+|using [\w, ]+"
    r"|(?:library|with|LoadPackage|disp|display|Display|print|Print|println|show|size|rank|spy|imagesc"
    r"|(?:np\.)?save(?:txt)?|csvwrite|dlmwrite|writematrix)\([\w\"'.,=% ]*\)|save [-\w. ]+"
    r"|(?!transpose)[^\W\d]\w*|[-=_*]{3,})\s*[;:]*\s*"
)
_INNER_CALL = re.compile(r"(?<![\w.])(?:(?:np|numpy)(?:\.\w+)+|\w+)\([\w\"'.,= ]*\)")
_LISTS_ALONE = re.compile(r"(?: *\x00\d+\x01){2,}")  # as in {1, 2} {1, 3}
_CONTROL = re.compile(r"\s*(?:for|while|if|else|elseif|elif|def)\b")
_SIZE = re.compile(r"\s*(?:rows|cols|columns): *\d+\s*")  # in YAML, before the entries in one list


def _is_harmless(statement: str) -> bool:
    """What is printed may be a function of the matrix, but not a method, which could change it."""
    start, bracket, arguments = statement.partition("(")
    for _ in range(3):
        arguments = _INNER_CALL.sub("x", arguments)
    return bool(_HARMLESS.fullmatch(start + bracket + arguments))


class _Statement(NamedTuple):
    line: int
    text: str
    is_closed: bool = False  # by a semicolon


def variables_of(text: str, request: Request, is_python: bool = False) -> list[Variable]:
    """The matrices in a program without comments. What may change one, but is not understood, is refused."""
    return _Program(text, request, is_python).read()


class _Program:
    def __init__(self, text: str, request: Request, is_python: bool) -> None:
        self._brackets = Brackets(text)
        self._literals = Literals(self._brackets, request, len(text), is_python)
        self._budget = Arithmetic(len(text))
        self._found: list[Variable] = []
        self._names: set[str] = set()
        # Lists that follow each other bare are the rows of one matrix, as Sage, Magma and PARI print it.
        self._run: list[Group] = []
        self._run_name = ""

    def read(self) -> list[Variable]:
        for number, line in self._lines():
            if self._is_passed_over(number, line):
                self._end_run()
                continue
            if _LISTS_ALONE.fullmatch(line) and all(x.holds_list for x in self._brackets.groups_in(line)):
                line = re.sub(r"(?<=\x01) *(?=\x00)", ",", line)
            for part in re.finditer(r"([^;,]+)([;,]?)", line):
                if text := re.sub(r"(?<=\x01)\s*[.:$]$", "", part[1].strip()):
                    self._take(_Statement(number, text, part[2] == ";"))
        self._end_run()
        return self._found

    def _lines(self) -> Iterator[tuple[int, str]]:
        """The lines at the top level, joined where an operator shows that one goes on."""
        number, start, pending = 1, 1, [""]
        for line in self._brackets.top.split("\n"):
            if line := line.strip():
                goes_on = re.search(r"(?:[^=]=|^=|<-|[^*]\*|/|\breturn)$", pending[-1]) or re.match(
                    r"[*/][^*]", line
                )
                if not goes_on:
                    yield start, " ".join(pending)
                    start, pending = number, []
                pending.append(line)
            number += 1 + sum(group.last_line - group.line for group in self._brackets.groups_in(line))
        yield start, " ".join(pending)

    def _is_passed_over(self, number: int, line: str) -> bool:
        if not line.strip() or (self._brackets.holds_list(line) and not self._has_only_units(line)):
            return False
        written = self._brackets.restore(line)
        if _is_harmless(written):
            return True
        if re.match(r"\s*(?:const |let |var |local |global )?\S+\s*(?:[-+*/:]?=|<-)", line) or _CONTROL.match(
            line
        ):
            return False
        may_act = re.search(r"[\x00'=;*/^]|\w\.\w", line) and self._names & set(re.findall(r"\w+", written))
        if may_act or _SIZE.fullmatch(line) or not is_note(written.split(), is_number):
            return False
        log.info("skipped line %d as a title or note", number)
        return True

    def _has_only_units(self, line: str) -> bool:
        """As in the title "Results [mV]"."""
        bodies = (group.body for group in self._brackets.groups_in(line))
        return (
            line[0].isalpha() and "=" not in line and all(body.replace("/", "").isalpha() for body in bodies)
        )

    def _take(self, statement: _Statement) -> None:
        number, text, _ = statement
        written = "" if self._brackets.holds_list(text) else self._brackets.restore(text)
        if _is_harmless(written):
            return
        if field := _CYCLOTOMIC_FIELD.fullmatch(written):
            self._literals.rings.add(field[1])
            self._literals.numbers |= {field[2]: f"E({field[3]})"} if field[2] else {}
            return
        assignment = None if _CONTROL.match(text) else _ASSIGNMENT.fullmatch(text)
        name, expression = (assignment[1], assignment[2].strip()) if assignment else ("", text)
        expression = re.sub(r"^return\b", "", expression)
        if self._brackets.holds_list(expression):
            self._take_matrix(name, expression, statement)
        elif name:
            self._end_run()
            self._take_scalar(name, expression, number)
        else:
            raise ExactCSError(
                f"line {number}: {brief(written)} stands outside the brackets, and is not understood"
            )

    def _take_scalar(self, name: str, expression: str, number: int) -> None:
        group = self._brackets.sole_group(expression)
        if name not in self._names and group and group.is_string:
            return
        try:
            cell = self._literals.entry(expression)
        except OtherMeaningError:
            cell = UNDEFINED
            if name not in self._names:  # it matters only if a matrix uses it
                self._literals.numbers[name] = UNDEFINED
                return
        if name not in self._names and self._is_number(cell):
            self._literals.numbers[name] = cell if re.fullmatch(DECIMAL, cell) else f"({cell})"
            return
        self._literals.numbers[name] = UNDEFINED
        self._names.add(name)
        written = brief(self._brackets.restore(expression))
        reason = f"line {number}: {name} = {written} is not a matrix that is written out"
        self._found.append(unreadable(name, reason))

    def _is_number(self, cell: str) -> bool:
        """A multiple of π counts, as it may be an angle later."""
        for text in (cell, f"({cell})/pi"):
            try:
                read_formula(text, self._budget)
            except ExactCSError:
                continue
            return True
        return False

    def _take_matrix(self, name: str, expression: str, statement: _Statement) -> None:
        group = self._brackets.sole_group(expression)
        is_bare = group is not None and not group.name and not self._is_record(group)
        if name or not is_bare:
            self._end_run()
        if name:
            self._names.add(name)
            self._literals.numbers[name] = UNDEFINED
        if group and is_bare:
            self._run_name = self._run_name or name
            self._run.append(group)
            if name and statement.is_closed:
                self._end_run()
            return
        if not name and "=" in expression:
            written = brief(self._brackets.restore(expression))
            raise ExactCSError(f"line {statement.line}: {written} may change a matrix, and is not understood")
        self._add(name, expression, statement.line)

    def _end_run(self) -> None:
        run, name = self._run, self._run_name
        self._run, self._run_name = [], ""
        if len(run) == 1:
            self._add_group(name, run[0])
        elif run:
            self._keep(name, partial(self._rows, run))

    def _rows(self, run: list[Group]) -> Value:
        values = list(map(self._literals.of_group, run))
        if not all(value.is_row for value in values):
            return Value([page for value in values for page in value.pages])
        may_stack = all(group.line == group.last_line for group in run)
        return Value([Grid([value.as_row() for value in values], may_stack=may_stack)])

    def _is_record(self, group: Group) -> bool:
        if group.name not in ("rec", "dict", "list") and (group.name or group.opening != "{"):
            return False
        fields = [text for text in group.body.split(",") if text.strip()]
        return bool(fields) and all(map(_FIELD.fullmatch, fields))

    def _add(self, name: str, expression: str, number: int) -> None:
        if group := self._brackets.sole_group(expression):
            self._add_group(name, group)
        else:
            self._keep(name, partial(self._literals.value, expression, number))

    def _add_group(self, name: str, group: Group) -> None:
        """The fields of a record are variables. Those of a list of records are stacks."""
        if self._is_record(group):
            for field in filter(None, map(_FIELD.fullmatch, group.body.split(","))):
                key = self._brackets.restore(field[1]).strip("\"'")
                self._add_field(f"{name}.{key}".lstrip("."), field[2], group.line)
        elif not group.name and group.members and all(map(self._is_record, group.members)):
            if MARK.sub("", group.body).strip(" \t\n,"):
                raise ExactCSError(f"line {group.line}: this list holds records and other things")
            for member in group.members:
                self._add_group(name, member)
        else:
            self._keep(name, partial(self._literals.of_group, group))

    def _add_field(self, name: str, expression: str, number: int) -> None:
        """A number beside a matrix may be its scale or its size, so it too is a variable."""
        group = self._brackets.sole_group(expression)
        if self._brackets.holds_list(expression):
            self._add(name, expression, number)
        elif not (group and group.is_string) and expression.strip().lower() not in ("true", "false", "null"):
            cells = [self._literals.entry(expression.strip())]
            self._keep(name, lambda: Value([Grid([Line(number, cells)])]))

    def _keep(self, name: str, evaluate: Callable[[], Value]) -> None:
        """A value is read at once, with the definitions so far. Its faults matter only if it is chosen."""
        try:
            pages = evaluate().pages
        except ExactCSError as error:
            self._found.append(unreadable(name, str(error)))
        else:
            self._found.append(Variable(name, lambda: pages))
