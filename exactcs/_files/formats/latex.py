"""LaTeX's matrices and tables. A matrix is respelt as a list in braces, and read as a program's would be."""

import re
from dataclasses import replace

from exactcs._files.code.statements import variables_of
from exactcs._files.entries.decimals import is_number
from exactcs._files.grids import Grid, Line
from exactcs._files.source import Source
from exactcs._files.tables.sheets import as_sheet
from exactcs._files.tables.words import is_note
from exactcs._files.text import line_of, numbered_lines
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError, brief

_ARGUMENT = r"\{(?:[^{}]|\{[^{}]*\})*+\}"
_START = re.compile(r"\\begin\{(?:[pbB]?(?:small)?matrix\*?|array|tabular)\}|\\pmatrix\{")
_INSIDE = r"((?:[^\\]|\\(?!begin|end|pmatrix).)*+)"
_MATRIX = re.compile(
    r"(?:\\left[(\[]\s*)?"
    rf"(?:\\begin\{{(?:[pbB]?(?:small)?matrix\*?\}}(?:\[\w\])?|array\}}\s*{_ARGUMENT}){_INSIDE}\\end\{{[\w*]+\}}"
    rf"|\\pmatrix({_ARGUMENT}))(?:\s*\\right[)\]])?",
    re.DOTALL,
)
_TABLE = re.compile(rf"\\begin\{{tabular\}}\s*{_ARGUMENT}{_INSIDE}\\end\{{tabular\}}", re.DOTALL)
_FRAMING = re.compile(
    r"\\(?:begin|end)\{(?:document|equation|displaymath|math|align|gather|table|center)\*?\}(?:\[[a-zH!]+\])?"
    rf"|\\(?:documentclass|usepackage|label|caption)(?:\[[^\]\n]*\])?{_ARGUMENT}|\\centering|\$+|(?<!\\)\\[\[\]()]"
)
_POSITION_OF_A_ROOT = re.compile(r"(CRootOf[^,&]*), *\d+")
_ROW_END = re.compile(r"\\\\(?:\[[-\d.]+[a-z]{2}\])?|\\cr\b")
_RESPELLINGS = [
    (r"\\(?:hline|toprule|midrule|bottomrule|displaystyle|left|right|q?quad)(?![a-z])|\\[,;:! ]|[~$]", " "),
    (r"\\phantom\{[^{}]*\}", ""),
    (r"\\(?:math[a-z]+|text[a-z]*|operatorname|boldsymbol)\{([^{}]*)\}", r"\1"),
    (r"CRootOf +", "CRootOf"),
    (r"\^(?:\\(?:top|intercal)|\{ *(?:\\top|\\intercal|T|t) *\}|t\b)", "^T"),
    (r"\^(?:\*|\\ast|\\dagger|\{ *(?:\*|\\ast|\\dagger|H) *\})", "^H"),
    (r"_\{(\w+)\}", r"_\1"),
    (r"\\(?:cdot|times)(?![a-z])", "*"),
    (r"\\[dt]frac", r"\\frac"),
    (r"\\(frac|sqrt) *(\d)", r"\\\1{\2}"),
    (r"\\frac(\{\w+\}) *(\d)", r"\\frac\1{\2}"),
    (r"(?<=\d) *\\frac(?=\{\d+\}\{\d+\})", " mixed_number"),
    (r"\\frac *", " rational"),
    (r"\\sqrt *\[ *(\d+) *\] *\{", r" radical{\1,"),
    (r"\\(cos|sin|tan) *\{", r" \1{"),
    (r"\} *\{", ","),
    (r"(?<=[A-Za-z])\\(?=[A-Za-z])", " "),
    (r"\\(?=[A-Za-z])", ""),
    (r"\{", "("),
    (r"\}", ")"),
]


def recognises(source: Source) -> bool:
    return "\\" in source.head and bool(_START.search(_without_comments(source.head)))


def _without_comments(text: str) -> str:
    return re.sub(r"(?m)(?<!\\)%.*|^```.*", "", text)


def _respelt(text: str) -> str:
    if not text.strip(" \n-0123456789."):
        return text
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text


def _rows(body: str, number: int) -> list[Line]:
    """The rows of an environment whose body starts on line `number`."""
    lines = []
    for row in _ROW_END.split(body):
        cells = [" ".join(_respelt(cell).split()) for cell in row.split("&")]
        if cells != [""]:
            lines.append(Line(number + row[: len(row) - len(row.lstrip())].count("\n"), cells))
        number += row.count("\n")
    return lines


def read(source: Source) -> list[Variable]:
    text = _without_comments(source.text)
    return _tables(text, source) if "\\begin{tabular}" in text else _matrices(text, source)


def _outside(text: str) -> str:
    return _respelt(_FRAMING.sub(lambda match: ";" + "\n" * match[0].count("\n"), text))


def _matrices(text: str, source: Source) -> list[Variable]:
    pieces, done, number = [], 0, 1
    for matrix in _MATRIX.finditer(text):
        number += text.count("\n", done, matrix.start())
        body = matrix[1] if matrix[1] is not None else matrix[2][1:-1]
        if re.search(r"(?<!\\)[,;]", _POSITION_OF_A_ROOT.sub(r"\1", body)):
            raise ExactCSError(f"line {number}: an entry of the matrix has a comma or a semicolon")
        if re.search(r"(?<![\\A-Za-z])[IJ]\b", body):
            raise ExactCSError(f"line {number}: I and J may be blocks; write the imaginary unit as i")
        before = _outside(text[done : matrix.start()])
        if re.search(r"[=(][^;\n]*$", before.rstrip()):  # a factor may stand on the line above
            before = before.rstrip()
        rows = ",".join(f"{{{','.join(row.cells)}}}" for row in _rows(body, number))
        breaks = "\n" * matrix[0].count("\n")
        pieces += [before, f" {{{rows}{breaks}}}"]
        number, done = number + len(breaks), matrix.end()
    if _START.search(rest := text[done:]):
        raise ExactCSError("a matrix does not end, or has another inside it, so the file may be incomplete")
    return variables_of("".join([*pieces, _outside(rest)]), source.request)


def _tables(text: str, source: Source) -> list[Variable]:
    for number, line in numbered_lines(_outside(_TABLE.sub(lambda table: "\n" * table[0].count("\n"), text))):
        if (words := line.replace(";", " ").split()) and ("&" in line or not is_note(words, is_number)):
            raise ExactCSError(
                f"line {number}: {brief(line)} stands outside the table, and is not understood"
            )
    grids: list[Grid] = []
    for table in _TABLE.finditer(text):
        rows = _rows(table[1], line_of(table, 1))
        grids.append(replace(as_sheet(rows, "&", source.request), may_stack=False))
    return only(*grids)
