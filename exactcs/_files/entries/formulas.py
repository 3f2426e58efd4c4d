"""Entries such as E(3)^2, 1/Sqrt[2] or exp(2*pi*I/7). The text is parsed here, and never run as code.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = {"+" | "-"} atom ["^" {"+" | "-"} atom]
atom    = number | constant | function "(" sum {"," sum} ")" | "(" sum ")" | "√" atom

What programs read in different ways is refused: 1/2i, 1/2sqrt(2) and a^b^c.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from exactcs._files.entries.arithmetic import ONE, PI, UNIT, Arithmetic, Sum, constant, multiple, root
from exactcs._files.entries.decimals import DECIMAL, ratio
from exactcs._matrices.surds import Surd
from exactcs._numbers.radicals import Radical
from exactcs._support.errors import ExactCSError, brief

MAX_CHARACTERS = 20_000
MAX_DEPTH = 40

_TOKEN = re.compile(rf"(\s*)(?:({DECIMAL})|([^\W\d]\w*)|(\*\*|//|\.[*/^]|\S))")
_OPERATORS = {"**": "^", ".^": "^", "//": "/", "./": "/", ".*": "*", "·": "*", "⋅": "*", "×": "*"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_RESPELLINGS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"(?<=[\d.])`[\d.]*", ""),  # Mathematica's mark of precision
    (r"(?<=[\d.])(?:\*\^| E)(?=-?\d)", "e"),  # the exponents of Mathematica and PARI
    (r"(?<=\d)L\b", ""),  # R's integers
    (r"\b(?:np|numpy|math|cmath|sympy|sp|Base)\.", ""),
    (r"[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda match: f"^({match[0].translate(_SUPERSCRIPTS)})"),
    (r"[₀-₉]", lambda match: str(ord(match[0]) - ord("₀"))),
]
_ZETA = re.compile(r"(?:zeta|ζ)_?([0-9]{1,9})")
_NAMED_ROOT = re.compile(r"sqrt([0-9]{1,9})")  # as the generator of a quadratic field in Sage
_GOLDEN = "(1+sqrt(5))/2"
_CONSTANTS = dict.fromkeys(["i", "j", "I", "J", "im", "ⅈ"], UNIT) | dict.fromkeys(["pi", "Pi", "π"], PI)
_EULER = ("e", "E", "ℯ")
# Digits joined by signs alone are a date, a range or columns that have run together, and (5) may be -5.
_NOT_A_FORMULA = re.compile(r"[-+]?[\d.][-+/\d.eEdD ]*[\d.]|\([\d.]+\)")
_ONE_NUMBER = re.compile(rf"[-+]?(?:{DECIMAL}(?: *//? *-?{DECIMAL})?|[\d.]+ E-?\d+)")


class _Token(NamedTuple):
    text: str
    is_number: bool
    is_name: bool
    after_blank: bool


def _order(x: Sum) -> int:
    fault = "the order of a root of unity must be a positive integer"
    if (order := multiple(x, ONE, fault)).denominator > 1 or order < 1:
        raise ExactCSError(fault)
    return order.numerator


def _exp(do: Arithmetic, x: Sum) -> Sum:
    return root(multiple(x, do.multiply(PI, UNIT), "exp needs a rational multiple of πi") / 2)


def _cis(x: Sum) -> Sum:
    return root(multiple(x, PI, "an angle must be a rational multiple of π") / 2)


def _cos(do: Arithmetic, x: Sum) -> Sum:
    return do.divide(do.add(_cis(x), _cis(do.negate(x))), constant(2))


def _sin(do: Arithmetic, x: Sum) -> Sum:
    return do.divide(do.add(_cis(x), do.negate(_cis(do.negate(x)))), do.add(UNIT, UNIT))


def _sqrt(do: Arithmetic, x: Sum) -> Sum:
    return do.power(x, Fraction(1, 2))


#: By name in lower case, and number of arguments.
_FUNCTIONS: dict[tuple[str, int], Callable[..., Sum]] = {
    ("sqrt", 1): _sqrt,
    ("er", 1): _sqrt,
    ("exp", 1): _exp,
    ("cis", 1): lambda _, x: _cis(x),
    ("cos", 1): _cos,
    ("sin", 1): _sin,
    ("tan", 1): lambda do, x: do.divide(_sin(do, x), _cos(do, x)),
    ("e", 1): lambda _, x: root(Fraction(1, _order(x))),
    ("rootofunity", 1): lambda _, x: root(Fraction(1, _order(x))),
    ("conj", 1): Arithmetic.conjugate,
    ("conjugate", 1): Arithmetic.conjugate,
    ("rational", 2): Arithmetic.divide,
    ("fraction", 2): Arithmetic.divide,
    ("complex", 2): lambda do, x, y: do.add(x, do.multiply(UNIT, y)),
    ("int64", 1): lambda _, x: constant(int(multiple(x, ONE, "int64 needs a rational"))),
    ("float64", 1): lambda _, x: x,
    ("complex128", 1): lambda _, x: x,
}
FUNCTION_NAMES = frozenset(name for name, _ in _FUNCTIONS)


def read_formula(text: str, arithmetic: Arithmetic) -> Surd | Radical:
    """The exact value of an entry.

    >>> read_formula("(-1)^(2/3) + E(3)^2", Arithmetic())
    {1: Cyclotomic(1, {0: -1})}
    """
    if len(text) > MAX_CHARACTERS:
        raise ExactCSError(f"an entry has over {MAX_CHARACTERS:,} characters, which is the limit")
    try:
        if _NOT_A_FORMULA.fullmatch(text) and not _ONE_NUMBER.fullmatch(text):
            raise ExactCSError("it may be a date, a range, several numbers, or a negative one in brackets")
        return arithmetic.value(_Parser(text, arithmetic).whole())
    except ExactCSError as error:
        raise ExactCSError(f"{brief(text)} is not a number that can be read exactly: {error}") from None


class _Parser:
    """Recursive descent, with a method for each rule of the grammar."""

    def __init__(self, text: str, arithmetic: Arithmetic) -> None:
        for pattern, replacement in _RESPELLINGS:
            text = re.sub(pattern, replacement, text)
        tokens = [
            _Token(number or name or _OPERATORS.get(sign, sign), bool(number), bool(name), bool(blank))
            for blank, number, name, sign in _TOKEN.findall(text.strip())
        ]
        self._pending = [_Token("", False, False, False), *reversed(tokens)]
        self._do, self._depth = arithmetic, 0

    @property
    def _next(self) -> _Token:
        return self._pending[-1]

    def _take(self, *texts: str) -> str:
        """The next token if it is one of these, and else ""."""
        return self._pending.pop().text if self._next.text in texts else ""

    def _unexpected(self) -> ExactCSError:
        found = self._next.text
        return ExactCSError(f"{brief(found)} is out of place" if found else "it ends too soon")

    def whole(self) -> Sum:
        value = self._sum()
        if self._next.text:
            raise self._unexpected()
        return value

    def _sum(self) -> Sum:
        summands = [self._product()]
        while self._next.text in ("+", "-"):
            summands.append(self._product())
        return summands[0] if len(summands) == 1 else self._do.add(*summands)

    def _product(self) -> Sum:
        value, operator = self._signed(), ""
        while True:
            if self._next.is_name or self._next.text in ("(", "√"):
                if operator == "/" and not self._next.after_blank:
                    raise ExactCSError("a product after / needs brackets or a *")
                operator = "*"
            elif not (operator := self._take("*", "/")):
                return value
            operand = self._signed()
            value = self._do.divide(value, operand) if operator == "/" else self._do.multiply(value, operand)

    def _is_negated(self) -> bool:
        negated = False
        while sign := self._take("+", "-"):
            negated ^= sign == "-"
        return negated

    def _signed(self) -> Sum:
        negated = self._is_negated()
        if self._next.text in _EULER and self._pending[-2].text == "^":
            del self._pending[-2:]
            value = _exp(self._do, self._exponent())
        else:
            value = self._atom()
            if self._take("^"):
                value = self._do.power(value, multiple(self._exponent(), ONE, "a power must be rational"))
        return self._do.negate(value) if negated else value

    def _exponent(self) -> Sum:
        negated, is_bare = self._is_negated(), self._next.is_number
        value = self._atom()
        if self._next.text == "^" or (is_bare and self._next.is_name and not self._next.after_blank):
            raise ExactCSError("an exponent of several parts needs brackets")
        return self._do.negate(value) if negated else value

    def _atom(self) -> Sum:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise ExactCSError(f"it is nested over {MAX_DEPTH} deep, which is the limit")
        if self._next.is_number:
            value = constant(Fraction(*ratio(self._pending.pop().text)))
            if self._next.text in ("i", "j", "J") and self._pending[-2].text == "^":
                raise ExactCSError("a power of an imaginary number needs brackets")
        elif self._next.is_name:
            value = self._named(self._pending.pop().text)
        elif self._take("√"):
            value = _sqrt(self._do, self._atom())
        elif self._take("("):
            value, *others = self._arguments(")")
            if others:
                raise ExactCSError("it is a list")
        else:
            raise self._unexpected()
        self._depth -= 1
        return value

    def _named(self, name: str) -> Sum:
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name in ("GoldenRatio", "golden_ratio"):
            return _Parser(_GOLDEN, self._do).whole()
        if zeta := _ZETA.fullmatch(name):
            return root(Fraction(1, _order(constant(int(zeta[1])))))
        if radicand := _NAMED_ROOT.fullmatch(name):
            return _sqrt(self._do, constant(int(radicand[1])))
        if name != "e" and name.lower() in FUNCTION_NAMES and (bracket := self._take("(", "[")):
            arguments = self._arguments(")" if bracket == "(" else "]")
            if function := _FUNCTIONS.get((name.lower(), len(arguments))):
                return function(self._do, *arguments)
            raise ExactCSError(f"{name} cannot take {len(arguments)} arguments")
        raise ExactCSError(f"{brief(name)} is not defined")

    def _arguments(self, closing: str) -> list[Sum]:
        values = [self._sum()]
        while self._take(","):
            values.append(self._sum())
        if not self._take(closing):
            raise self._unexpected()
        return values
