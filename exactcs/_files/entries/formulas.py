"""The value of an entry such as E(3)^2, 1/Sqrt[2] or exp(2*pi*I/7).

What programs read in different ways is refused: 1/2sqrt(2), 2i^2 and a^b^c.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from exactcs._files.entries.arithmetic import (
    ONE,
    PI,
    UNIT,
    UNKNOWN,
    Arithmetic,
    Sum,
    constant,
    multiple,
    root,
)
from exactcs._files.entries.decimals import DECIMAL, ratio
from exactcs._files.entries.grammar import MAX_CHARACTERS, NUMBER, Node, kind, out_of_place, parse, token_at
from exactcs._numbers.algebraic import Exact
from exactcs._support.errors import ExactCSError, brief

_MOST_KNOWN = 2**12
_MODULE = re.compile(r"\b(?:np|numpy|math|cmath|sympy|sp|Base)\.")
_SUPERSCRIPTS = re.compile(r"[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+")
_ON_THE_LINE = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻₀₁₂₃₄₅₆₇₈₉", "0123456789-0123456789")
_NUMBER = re.compile(rf"(?<![\w.])({NUMBER})")
_MARKS_IN_A_NUMBER = re.compile(r"`[\d.]*|[L ]")
# Digits joined by signs alone are a date, a range or columns that have run together, and (5) may be -5.
_NOT_A_FORMULA = re.compile(r"[-+]?[\d.][-+/\d.eEdD :]*[\d.]|\([\d.]+\)")
_DURATION = re.compile(r"-?\d+(?::\d\d){1,2}(?:\.\d+)?")
_ONE_NUMBER = re.compile(rf"[-+]?(?:{DECIMAL}(?: *//? *-?{DECIMAL})?|[\d.]+ E-?\d+)")


def _primitive_root(x: Sum) -> Sum:
    fault = "the order of a root of unity must be a positive integer"
    if (order := multiple(x, ONE, fault)).denominator > 1 or order < 1:
        raise ExactCSError(fault)
    return root(1 / order)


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


def _real_root(do: Arithmetic, x: Sum, degree: Sum) -> Sum:
    """Programs differ on the cube root of -8, so only that of a positive number is taken by name."""
    n, number = multiple(degree, ONE, "the degree of a root must be rational"), do.value(x)
    if n <= 0 or not (number.is_real and number >= 0):
        raise ExactCSError(
            "this root needs a positive degree and a positive number; write any other as a power"
        )
    return do.power(x, 1 / n)


#: By name in lower case, and number of arguments.
_FUNCTIONS: dict[tuple[str, int], Callable[..., Sum]] = {
    ("sqrt", 1): _sqrt,
    ("er", 1): _sqrt,
    ("cbrt", 1): lambda do, x: _real_root(do, x, constant(3)),
    ("root", 2): _real_root,
    ("radical", 2): lambda do, n, x: _real_root(do, x, n),  # LaTeX's, with the degree first
    ("crootof", 2): Arithmetic.indexed_root,
    ("exp", 1): _exp,
    ("cis", 1): lambda _, x: _cis(x),
    ("cos", 1): _cos,
    ("sin", 1): _sin,
    ("tan", 1): lambda do, x: do.divide(_sin(do, x), _cos(do, x)),
    ("e", 1): lambda _, x: _primitive_root(x),
    ("rootofunity", 1): lambda _, x: _primitive_root(x),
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
_BLANK_IN_A_CALL = re.compile(rf"(?i)(?<![^\W\d])({'|'.join(sorted(FUNCTION_NAMES))})\s+(?=[(\[])")


def read_formula(text: str, arithmetic: Arithmetic) -> Exact:
    """The exact value of an entry.

    >>> read_formula("(-1)^(2/3) + E(3)^2", Arithmetic())
    Cyclotomic(1, {0: -1})
    """
    if len(text) > MAX_CHARACTERS:
        raise ExactCSError(f"an entry has over {MAX_CHARACTERS:,} characters, which is the limit")
    try:
        if _DURATION.fullmatch(text):
            raise ExactCSError("it is a duration, a time of day or a range")
        if _NOT_A_FORMULA.fullmatch(text) and not _ONE_NUMBER.fullmatch(text):
            raise ExactCSError("it may be a date, a range, several numbers, or a negative one in brackets")
        if "\0" in text:
            raise ExactCSError("it holds a control character")
        plain = _SUPERSCRIPTS.sub(r"^(\g<0>)", text).translate(_ON_THE_LINE) if not text.isascii() else text
        pieces = _NUMBER.split(_MODULE.sub("", plain))
        form, tree = _parsed("\0".join(pieces[::2]))
        return arithmetic.value(_Evaluation(form, pieces[1::2], arithmetic).of(tree))
    except ExactCSError as error:
        message = str(error).replace(repr("\0"), "a number")
        raise ExactCSError(f"{brief(text)} is not a number that can be read exactly: {message}") from None


@lru_cache(maxsize=64)
def _parsed(form: str) -> tuple[str, Node]:
    """Entries that differ only in their numbers, which have been taken out, are parsed once."""
    form = _BLANK_IN_A_CALL.sub(r"\1", form)
    return form, parse(form)


def _touches(left: Node, right: Node) -> bool:
    return bool(token_at(left, -1).end_pos == token_at(right, 0).start_pos)


class _Evaluation:
    """A method for each rule of the grammar. They go from left to right, and take the `numbers` in turn."""

    def __init__(self, form: str, numbers: list[str], arithmetic: Arithmetic) -> None:
        self._form, self._numbers, self._taken, self._do = form, numbers, 0, arithmetic

    def of(self, node: Node) -> Sum:
        """The entries of a file share most of their parts, and each is worked out once."""
        form = self._form[token_at(node, 0).start_pos : token_at(node, -1).end_pos]
        end = self._taken + form.count("\0")
        key = (form, *self._numbers[self._taken : end])
        if (value := self._do.known.get(key)) is None:
            if len(self._do.known) > _MOST_KNOWN:
                self._do.known.clear()
            value = self._do.known[key] = self._worked_out(node)
        self._taken = end
        return value

    def _worked_out(self, node: Node) -> Sum:
        match kind(node):
            case "NUMBER" if node == "\0":
                plain = _MARKS_IN_A_NUMBER.sub("", self._numbers[self._taken]).replace("*^", "e")
                return constant(Fraction(*ratio(plain)))
            case "CONSTANT":
                return self._constant(node)
            case "NAME" if node == "x" and "crootof" in self._form.lower():
                return UNKNOWN
            case "NAME":
                raise ExactCSError(f"{brief(str(node))} is not defined")
            case "LIST" | "ROWS":
                raise ExactCSError("it is a list")
            case "sum":
                return self._sum(node.children)
            case "product":
                return self._product(node.children)
            case "factor":
                return self._power(*node.children)
            case "operand" if kind(node.children[-1]) != "POSTFIX":
                value = self.of(node.children[-1])
                for _ in node.children[:-1]:
                    value = _sqrt(self._do, value)
                return value
            case "group":
                return self._group(*node.children)
        raise out_of_place(token_at(node, 0 if kind(node) == "item" else -1))

    def _constant(self, name: str) -> Sum:
        if name.lower().startswith("golden"):
            return self._do.divide(self._do.add(ONE, _sqrt(self._do, constant(5))), constant(2))
        if number := re.search(r"\d+", name):  # zeta7, or the generator of a quadratic field in Sage
            x = constant(int(number[0]))
            return _sqrt(self._do, x) if name.startswith("sqrt") else _primitive_root(x)
        return PI if name in ("pi", "Pi", "π") else UNIT

    def _sum(self, parts: list[Node]) -> Sum:
        terms = zip(["+", *parts[1::2]], map(self.of, parts[::2]), strict=True)
        return self._do.add(*(self._do.negate(x) if sign == "-" else x for sign, x in terms))

    def _product(self, parts: list[Node]) -> Sum:
        value, operator, divided, is_negated = None, "", False, False
        for k, part in enumerate(parts):
            if kind(part) == "SIGN":
                is_negated ^= part == "-"
            elif kind(part) == "TIMES":
                operator = part
            else:
                if value is not None and not operator:
                    _require_plain_product(parts[k - 1], part, divided)
                divided, operator, x = "/" in operator, "", self.of(part)
                value = x if value is None else (self._do.divide if divided else self._do.multiply)(value, x)
        assert value is not None
        return self._do.negate(value) if is_negated else value

    def _power(self, base: Node, *rest: Node) -> Sum:
        *signs, last = rest[1:]
        if any(kind(sign) != "SIGN" for sign in signs):
            raise ExactCSError("an exponent of several parts needs brackets")
        value = None if kind(base) == "NAME" and base in ("e", "E", "ℯ") else self.of(base)
        exponent = self._do.negate(self.of(last)) if signs.count("-") % 2 else self.of(last)
        if value is None:
            return _exp(self._do, exponent)
        return self._do.power(value, multiple(exponent, ONE, "a power must be rational"))

    def _group(self, opening: Node, *rest: Node) -> Sum:
        name, (*inside, closing) = opening[:-1], rest
        if name and (name == "e" or name.lower() not in FUNCTION_NAMES):
            raise ExactCSError(f"{brief(name)} is not defined")
        if opening[-1] + closing not in ("()", "[]") or len(inside) % 2 == 0 or ";" in inside[1::2]:
            raise out_of_place(closing)
        arguments = [self.of(argument) for argument in inside[::2]]
        if not name:
            if opening != "(" or len(arguments) > 1:
                raise ExactCSError("it is a list")
            return arguments[0]
        if not (function := _FUNCTIONS.get((name.lower(), len(arguments)))):
            raise ExactCSError(f"{name} cannot take {len(arguments)} arguments")
        return function(self._do, *arguments)


def _require_plain_product(left: Node, right: Node, is_divisor: bool) -> None:
    """Of factors with no operator between them."""
    last, first = token_at(left, -1), token_at(right, 0)
    if kind(first) == "NUMBER":
        raise out_of_place(first)
    if is_divisor and _touches(left, right):
        raise ExactCSError("a product after / needs brackets or a *")
    if kind(last) == "NUMBER" and kind(right) == "factor" and first in ("i", "j", "J"):
        raise ExactCSError("a power of an imaginary number needs brackets")
    if kind(last) == "NUMBER" and kind(left) == "factor" and first[0] not in "(√" and _touches(left, right):
        raise ExactCSError("an exponent of several parts needs brackets")
