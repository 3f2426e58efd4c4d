"""The one grammar of entries and of lists in brackets. Text is parsed here, and never run as code.

It takes what any of the languages may write, and those who walk its trees refuse what has no one meaning.
A parser is slow for each token, so an innermost list is one token, and so is a list of plain rows.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from exactcs._support.errors import ExactCSError, brief

if TYPE_CHECKING:
    from lark import Lark, Token

MAX_CHARACTERS, MAX_DEPTH = 20_000, 40  # of a formula
BRACKETS = ("ROWS", "LIST", "group")  # the kinds of node that stand in a pair of them
Node = Any  # one of lark's tokens, which is a string, or one of its trees

# With any of Mathematica's precision and exponent, PARI's exponent, and R's mark of an integer.
NUMBER = r"(?:[0-9]++\.?[0-9]*|\.[0-9]+)(?:`[\d.]*)?(?:(?:[eEdD][-+]?|\*\^-?| E-?)[0-9]+)?(?:L\b)?"
STRING = r"""(?<!\\)"(?:[^"\\\n]|\\.)*+"|(?<![\w)\]}.'])'[^'\n]*+'"""
ELEMENT_TYPE = (
    r"(?i:(?:np\.|numpy\.|torch\.)?"
    r"(?:u?int(?:8|16|32|64)?|float(?:32|64)?|complex(?:f?64|128)?|bool_?|logical|single|double|any|object))"
)


def _brackets_in_an_entry(depth: int) -> str:
    deeper = f"|{_brackets_in_an_entry(depth - 1)}" if depth > 1 else ""
    return rf"(?:\(|(?<=\w)\[)(?:[^()\[\]{{}}]++{deeper})*+[)\]]"


_INNER = _brackets_in_an_entry(4)  # a list with deeper entries may be left to the rules
# Lists: the bracket that opens a tuple, the key of a field or an argument, and a list with none inside it.
_TUPLE = rf"\((?=(?:[^()\[\],]++|{_INNER})*+,)"
_BEFORE_AN_ENTRY = rf"(?!\s*+\((?!(?:[^()\[\],]++|{_INNER})*+\)))"  # and not what may be a tuple
_KEY = rf"(?:{STRING}|[\w.]{{1,99}}+)\s*+(?::=|[:=]|->)\s*+"
_LIST = (
    rf"""(?:{ELEMENT_TYPE}?\[|\{{(?!\s*+{_KEY})){_BEFORE_AN_ENTRY}"""
    rf"""(?:[^\[\]{{}}"']++|{STRING}|["']|{_INNER})*+[\]}}]"""
    rf"""|(?:c\(|{_TUPLE}){_BEFORE_AN_ENTRY}(?:[^()\[\]{{}}"']++|{STRING}|{_INNER})*+\)"""
)
# A row whose cells mean the same in every language: no range, no 1/2i, and no blank that may multiply.
PLAIN_CELL = (
    r"(?:[-+*^\w]++|\.(?!\.)|\/(?![\d.]+[ij])| [-+] |(?:\(|(?<=\w)\[)[-+*\/^\w. ]*+[)\]])++"
    r"""|"[^"\\\n]*+"|'[^'\n]*+'"""
)
PLAIN_ROW = (
    rf"[(\[{{]\s*+(?:{PLAIN_CELL})(?:,\s*+(?:{PLAIN_CELL}))++\s*+[)\]}}]"
    r"|\[(?: *+-?\d++\.?\d*+(?:e[-+]\d++)?(?=[ \]]))++ *+\]"
)
_ROWS = rf"[(\[{{]\s*+(?:{PLAIN_ROW})(?:[,\n]\s*+(?:{PLAIN_ROW}))++\s*+[)\]}}]"
# A text that needs no parser, and as much of a text as has only the brackets of formulas and strings.
_PLAIN_TEXT = rf"(?P<LIST>[\[{{][-+\w\s.,;]*+[\]}}])|(?P<ROWS>{_ROWS})"
_UP_TO_A_LIST = re.compile(
    rf"""(?:[^(\[{{"'A-Za-z_]++|{STRING}|["']|(?!{_TUPLE})\("""
    rf"|(?!{ELEMENT_TYPE}\[|c\(|rec\()[A-Za-z_][\w.]*+[(\[{{]?)*+"
)

_RULES = r"""
?item:    KEY* sum
?sum:     product (SIGN product)*
?product: SIGN* factor (TIMES SIGN* factor | factor)*
?factor:  operand (POWER SIGN* operand)*
?operand: ROOT* atom POSTFIX*
?atom:    NUMBER | CONSTANT | NAME | STRING | LIST | ROWS | OTHER | group
group:    OPEN (item SEPARATOR)* item? CLOSE
%ignore /\s+/
"""
#: The first that matches is taken.
_TERMINALS = {
    "ROWS": _ROWS,
    "LIST": _LIST,
    "KEY": _KEY,
    "STRING": STRING,
    "NUMBER": rf"{NUMBER}|\x00",  # the last stands for any number
    "CONSTANT": r"(?:[ijIJⅈπ]|im|[pP]i|(?:zeta_?|ζ_?|sqrt)[0-9]{1,9}|GoldenRatio|golden_ratio)\b",
    "POSTFIX": r"\.?'|~|\.[TH]\b|\.(?:conjugate_)?transpose\(\)|\^(?:%?[TH]\b|\([TH]\))"
    r"|\/\/ *(?:Transpose|MatrixForm)\b",
    "OPEN": r"(?:[^\W\d][\w.]{0,60}+)?[(\[{]",
    "CLOSE": r"[)\]}]",
    "NAME": r"[^\W\d]\w*",
    "SEPARATOR": r"[,;]",
    "SIGN": r"[-+]",
    "POWER": r"\*\*|\.?\^",
    "TIMES": r"\/\/|\.?[*\/]|[·⋅×]",
    "ROOT": r"√",
    "OTHER": r"\S",
}


class _WholeText(str):
    """The token of a text that is one plain list. Most files hold no more, and never load the parser."""

    type: str
    start_pos, line, end_pos = 0, 1, property(len)

    def __new__(cls, text: str, terminal: str) -> _WholeText:
        token = super().__new__(cls, text)
        token.type = terminal
        return token


class _Limits:
    """Stands between the lexer and the parser, so that no tree grows deep, nor wide with bare entries."""

    always_accept = ()

    def process(self, tokens: Iterator[Token]) -> Iterator[Token]:
        depth = bare = 0
        for token in tokens:
            depth += (token.type == "OPEN") - (token.type == "CLOSE")
            bare = 0 if token.type in ("ROWS", "LIST", "KEY", "STRING") else bare + 1
            if depth > MAX_DEPTH:
                raise ExactCSError(f"it is nested over {MAX_DEPTH} deep, which is the limit")
            if bare > 2 * MAX_CHARACTERS:
                raise ExactCSError("a list holds both lists and entries, or a formula is past the limit")
            yield token


@cache
def _parser() -> Lark:
    from lark import Lark

    ranked = enumerate(reversed(_TERMINALS.items()), 1)
    terminals = "".join(f"{name}.{rank}: /{pattern}/\n" for rank, (name, pattern) in ranked)
    return Lark(_RULES + terminals, start="item", parser="lalr", lexer="basic", postlex=_Limits())


def parse(text: str) -> Node:
    if whole := re.fullmatch(_PLAIN_TEXT, text):
        return _WholeText(text, str(whole.lastgroup))
    from lark import UnexpectedToken

    try:
        return _parser().parse(text)
    except UnexpectedToken as error:
        raise out_of_place(error.token) from None


def out_of_place(token: str) -> ExactCSError:
    return ExactCSError(f"{brief(str(token))} is out of place" if token else "it ends too soon")


def kind(node: Node) -> str:
    """The name of its terminal or its rule."""
    return str(getattr(node, "type", None) or node.data)


def token_at(node: Node, end: int) -> Node:
    """Its first token for 0, and its last for -1."""
    while not isinstance(node, str):
        node = node.children[end]
    return node


def holds_list(text: str) -> bool:
    """Whether it has brackets other than those of a formula or a string."""
    return not _UP_TO_A_LIST.fullmatch(text)
