"""Square roots are compared or enclosed, and never formed."""

from decimal import Context
from fractions import Fraction
from math import isqrt

from exactcs._checker.kernel.numbers import Number, Rational, enclosures, is_rational, real_part
from exactcs._checker.kernel.replaceable import replaceable

PRECISION = 144  # binary places, wherever a proof rounds


@replaceable
def compare_roots(a: Number, b: Number, c: Number) -> int:
    """The sign of sqrt(a) + sqrt(b) - sqrt(c), for a, b, c >= 0. It is that of 2 sqrt(ab) - (c - a - b)."""
    excess = c - a - b
    return 1 if excess < 0 else sign_of(4 * a * b - excess * excess)


def sign_of(x: Number) -> int:
    return int(x > 0) - int(x < 0)


def enclose_root(top: Number, bottom: Number, bits: int) -> tuple[int, int]:
    """Integers at most 2 apart around sqrt(top / bottom) * 2^bits, for top >= 0 and bottom > 0."""
    for (least, most), (lower, upper) in zip(enclosures(top), enclosures(bottom), strict=True):
        if lower > 0:
            low, high = isqrt(max(least, 0) * 4**bits // upper), isqrt(most * 4**bits // lower) + 1
            if high - low <= 2:
                break
    return low, high


def above_root(top: Number, bottom: Number = 1) -> Fraction:
    """A fraction just above sqrt(top / bottom)."""
    return Fraction(enclose_root(top, bottom, PRECISION)[1], 2**PRECISION)


def rational_root(x: Number) -> Rational:
    """sqrt(x) if that is rational, and else None. x is not negative."""
    guess = Fraction(isqrt(x.numerator), isqrt(x.denominator)) if is_rational(x) else 0
    return guess if guess * guess == x else None


def show(x: Number, square_root: bool = False) -> str:
    """x or its square root: exactly if that is short, and else as a decimal. No proof reads this."""
    if x is None:
        return "undefined"
    if is_rational(x) and max(abs(x.numerator), x.denominator) < 10**12:
        return str(rational_root(x) or f"sqrt({x})") if square_root and x > 0 else str(x)
    value = next(low for low, high in enclosures(real_part(x) or 0) if (high - low) * 10**20 <= abs(low))
    context = Context(prec=15, Emax=10**9, Emin=-(10**9))
    decimal = context.divide(value.numerator, value.denominator)
    return f"about {context.sqrt(decimal) if square_root and decimal > 0 else decimal}"


def mismatch(claimed: Number, truth: Number, square_root: bool = False) -> str:
    given, true = show(claimed, square_root), show(truth, square_root)
    return f"claimed {given}, but it {'differs in later digits' if given == true else 'is ' + true}"
