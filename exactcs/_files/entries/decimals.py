"""Plain numbers in text, read as the rationals that they spell."""

import re
from math import lcm

from exactcs._matrices.convert import MAX_DECIMAL_EXPONENT
from exactcs._matrices.entries.matrix import Quotient
from exactcs._support.errors import ExactCSError, brief

MAX_NUMBER_CHARACTERS = 1000
DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_UNSIGNED = rf"(?:[0-9]+/[0-9]+|{DECIMAL})"
_REAL = re.compile(rf"[+-]?{_UNSIGNED}")
_COMPLEX = re.compile(
    rf"(?:([+-]?{_UNSIGNED}) *(?=[+-]))?(\+ ?-|[+-]?) *(?:({_UNSIGNED})[ *]?)?(?:[ijIJ]|im)"
)
_TRUTHS = {"true": 1, "false": 0}


def is_real_number(cell: str) -> bool:
    return len(cell) <= MAX_NUMBER_CHARACTERS and bool(_REAL.fullmatch(cell))


def is_number(cell: str) -> bool:
    """Whether a cell looks like a plain number, with either decimal mark."""
    return len(cell) <= MAX_NUMBER_CHARACTERS and (
        cell.lower() in _TRUTHS
        or bool(_REAL.fullmatch(cell := cell.replace(",", ".").strip("()")) or _COMPLEX.fullmatch(cell))
    )


def plain_number(cell: str) -> Quotient | None:
    """A decimal, a fraction, a truth value, or a complex number such as 1+2i or (1e-3+2j); else None."""
    if len(cell) > MAX_NUMBER_CHARACTERS:
        return None
    if _REAL.fullmatch(cell):
        numerator, denominator = ratio(cell)
        return [numerator], denominator
    if match := _COMPLEX.fullmatch(cell[1:-1] if cell[:1] + cell[-1:] == "()" else cell):
        return combine(ratio(match[1] or "0"), ratio(match[2][-1:] + (match[3] or "1")))
    return ([_TRUTHS[cell.lower()]], 1) if cell.lower() in _TRUTHS else None


def combine(real: tuple[int, int], imaginary: tuple[int, int]) -> Quotient:
    if not imaginary[0]:
        return [real[0]], real[1]
    denominator = lcm(real[1], imaginary[1])
    return [numerator * (denominator // d) for numerator, d in (real, imaginary)], denominator


def ratio(text: str) -> tuple[int, int]:
    """The numerator and denominator of a decimal or a fraction, not reduced."""
    if len(text) > MAX_NUMBER_CHARACTERS:
        raise ExactCSError(f"a number has over {MAX_NUMBER_CHARACTERS} characters")
    if "/" in text:
        numerator, denominator = map(int, text.split("/"))
        if not denominator:
            raise ExactCSError(f"{brief(text)} divides by zero")
        return numerator, denominator
    mantissa, _, exponent = text.lower().replace("d", "e").partition("e")
    whole, _, places = mantissa.partition(".")
    if abs(int(exponent or 0)) > MAX_DECIMAL_EXPONENT:
        raise ExactCSError(f"{brief(text)} has an exponent beyond ±{MAX_DECIMAL_EXPONENT}")
    places = places.rstrip("0")
    digits, shift = int(whole + places + "0") // 10, int(exponent or 0) - len(places)
    return (digits * 10**shift, 1) if shift >= 0 else (digits, 10**-shift)


def whole_number(cell: str) -> int | None:
    """The integer that a cell spells, as 7, +07, 7.0, 7,00, 7.000e+00 or TRUE; else None."""
    if match := re.fullmatch(r"([+-]?[0-9]{1,18})(?:[.,](0{0,2}|0{4,}))?|([+-]?[0-9])[.,]0+", cell):
        return int(match[1] or match[3])
    if match := re.fullmatch(r"([+-]?[0-9])[.,]?((?<=[.,])[0-9]{1,30}|)[eE]\+?0?([0-9])", cell):
        digits = match[2].ljust(int(match[3]), "0")
        return None if digits[int(match[3]) :].strip("0") else int(match[1] + digits[: int(match[3])])
    return _TRUTHS.get(cell.lower())
