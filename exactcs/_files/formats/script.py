"""Lists in brackets: JSON, Python, NumPy, MATLAB, Julia, R, GAP, Magma, Mathematica, Maple, Sage and PARI."""

import re

from exactcs._files.code.statements import variables_of
from exactcs._files.entries.grammar import STRING
from exactcs._files.source import Source, refuse_scilab_constants
from exactcs._files.variables import Variable

_LIST = re.compile(
    r"(?m)^[ \t]*+(?:[\[{]|\(\s*+\(|\([^(),\n]+,[^()\n]+\),?[ \t]*$|\w+\[[\d -])"
    r"|(?:[=(*]|<-|\breturn)\s*+-?[\[{]|[\[)\d] ?\{[{\d-]|^-[\[{]|=\s*+\(\s*+\(|=\s*+[A-Z]\w+\[[\d -]"
    r"|\b(?:rec|BlockDesign|[Mm]atrix|structure|[rc]bind)\(|(?:^|=|<-)[ \t]*+c\(|^\w[\w ]*: *[\[{]"
)
_ENTRY_FIRST = re.compile(r"(?m)^[ \t]*(?:Sqrt|Exp|Cos|Sin|Tan|Rational|Complex|Conjugate|[a-z]\w?)\[")
_PROMPT = re.compile(
    r"(?m)^(?:%\d+ = |(?:In|Out) ?\[\d+\](?://\w+)?(?::?=|:)|gap>|sage:|julia>|>{1,3} |\.\.\. )"
)
# Maple transposes with ^%T, a % before a number alone may take remainders,
# and a // after a number is Julia's fraction.
_COMMENT = re.compile(
    rf"({STRING}|\^%[TH]\b|(?<=[\])]) *%(?:[*%]|\s*\d+\s*;?\s*$))"
    r"|/\*(?s:.*?)(?:\*/|\Z)|\(\*(?s:.*?)(?:\*\)|\Z)"
    r"|^ *%\{ *$(?s:.*?)(?:^ *%\} *$|\Z)|[#%].*|^[ \t]*(?:```|\\\\).*|(?:^|(?<=[,;\[{]))[ \t]*//.*",
    re.MULTILINE,
)
_PYTHON = re.compile(r"(?m)^(?:import|from) (?:numpy|scipy|sympy|torch|c?math)\b|\b(?:np|numpy)\.array\(")
_JULIA_TYPE = re.compile(r"\b(?:Rational|Complex)\{[\w{}]{1,40}\}(?=\[)")


def _code(text: str) -> str:
    """The text without prompts and comments, on the same lines."""
    text = _PROMPT.sub("", text)
    text = _JULIA_TYPE.sub("", text) if "}[" in text else text
    if any(mark in text for mark in ("#", "%", "/*", "(*", "//", "```", "\\\\")):
        text = _COMMENT.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)
    return text


def recognises(source: Source) -> bool:
    if not any(bracket in source.head for bracket in "[{("):
        return False
    return bool(_LIST.search(_ENTRY_FIRST.sub("x", _code(source.head))))


def _is_python(source: Source) -> bool:
    if source.has_suffix(".sage") or source.has_suffix(".jl") or "sage:" in source.head:
        return False
    return source.has_suffix(".py") or bool(_PYTHON.search(_code(source.head)))


def read(source: Source) -> list[Variable]:
    refuse_scilab_constants(source)
    text = _code(re.sub(r"\Asep=.(?=\n)", "", source.text)).replace("\\\n", "")
    if "=" in text or ";" in text:  # MATLAB goes on after three dots, where NumPy has left entries out
        text = re.sub(r"(?m)(?<=\S)[ \t]*\.\.\.(?: +[^\W\d].*|[ \t]*)\n", " ", text)
    text = text.replace("{@", "{").replace("@}", "}").replace("matrix(data = ", "matrix(")
    return variables_of(text, source.request, _is_python(source))
