"""Exact numbers as short text. The decimals here decide nothing."""

import re
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from exactcs._claims.encoding import Json
from exactcs._numbers.algebraic import Exact, as_exact
from exactcs._numbers.balls import precision
from exactcs._numbers.cyclotomic import Cyclotomic, enclosure, rational, root_of
from exactcs._numbers.forms import short_polynomial, simplest, simplest_root
from exactcs._numbers.integers import rational_sqrt

_LONGEST_FORMULA = 48


def decimal(value: arb, digits: int = 12) -> str:
    mantissa, e, exponent = value.mid().str(digits, radius=False).partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return f"{mantissa}{e}{exponent}"


def _short(x: Exact) -> Fraction | None:
    """The number, if it is a fraction short enough to print."""
    value = _fraction(x)
    return value if value is not None and max(map(abs, value.as_integer_ratio())) < 10**10 else None


def _fraction(x: Exact) -> Fraction | None:
    return rational(x) if isinstance(x, Cyclotomic) and x.is_rational else None


def _formula(x: Exact, form: Callable[[Exact], Any]) -> str:
    """The form of an irrational number and a blank, if it is short. SymPy is loaded only if it may be."""
    if x.is_rational or not short_polynomial(x, 4):
        return ""
    formula = form(x)
    text = re.sub(r"sqrt\((\d+)\)", r"√\1", str(formula.together() if formula.is_Add else formula))
    text = text.replace("sqrt", "√").replace("**", "^").replace("*", "·").replace("-", "−")
    return f"{text} " if len(text) <= _LONGEST_FORMULA else ""


def number(value: Exact | Fraction) -> str:
    if (short := _short(as_exact(value))) is not None:
        return str(short)
    with precision(256):
        return f"{_formula(as_exact(value), simplest)}≈ {decimal(enclosure(as_exact(value)).real)}"


def bound(value: Fraction, upwards: bool) -> str:
    """A number that is still a bound: a long fraction is rounded outwards, to 12 digits."""
    if _short(as_exact(value)) is not None:
        return str(value)
    return _written(_rounded(value, 12, ROUND_CEILING if upwards else ROUND_FLOOR))


def brief_bound(value: Fraction) -> str:
    """A decimal of four digits that is at least the value."""
    return _written(_rounded(value, 4, ROUND_CEILING))


def size(value: Fraction) -> str:
    """The nearest decimal of 12 digits, which for a float is as it was typed."""
    return _written(_rounded(value, 12, ROUND_HALF_EVEN))


def rounded_up(value: Fraction) -> Fraction:
    """The least decimal of 12 digits that is at least the value."""
    return Fraction(_rounded(value, 12, ROUND_CEILING))


def _rounded(value: Fraction, digits: int, rounding: str) -> Decimal:
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return context.divide(Decimal(value.numerator), Decimal(value.denominator)).normalize(context)


def _written(rounded: Decimal) -> str:
    return format(rounded, "f" if -6 <= rounded.adjusted() < 12 else "e")


def in_full(value: Fraction) -> str:
    """p/q, however long."""
    return str(fmpq(value.numerator, value.denominator))


def gap_between_roots(low: Exact, high: Exact) -> str:
    """√high - √low to three digits, however close they are."""
    with precision(256):
        return decimal(enclosure(high - low).real / (root_of(high) + root_of(low)), 3)


def root(square: Exact | Fraction | None, less_one: bool = False) -> str:
    """√square, or |√square - 1|."""
    if square is None:
        return "undefined"
    square = as_exact(square)
    whole = None if (plain := _fraction(square)) is None else rational_sqrt(plain)
    if whole is not None:
        return number(abs(whole - less_one))
    with precision(1024):
        approximation = f"≈ {decimal(abs(root_of(square) - less_one))}"
    if (short := _short(square)) is None:
        return approximation if less_one else _formula(square, simplest_root) + approximation
    surd = f"√{short}" if short.denominator == 1 else f"√({short})"
    if less_one:
        surd = f"{surd} − 1" if short > 1 else f"1 − {surd}"
    return f"{surd} {approximation}"


def for_programs(text: str) -> Json:
    """A spelled number as its short exact form (or null) and a float (null if out of range)."""
    if text == "undefined":
        return None
    form, _, approximation = text.partition("≈ ")
    value = float(approximation or Fraction(form))
    closed = re.sub(r"√(\d+)", r"√(\1)", form.strip()).replace("√", "sqrt").replace("−", "-")
    closed = closed.replace("·", "*").replace("^", "**")
    return {"exact": closed or None, "float": value if value < float("inf") else None}
