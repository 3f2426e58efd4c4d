"""Numbers and lists as Coq reads them, and the time that it takes over them."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from exactcs._support.errors import ExactCSError

MAX_SECONDS = 1200  # of processor time, as estimated from the figures of docs/coq.md
MAX_BITS = 6000  # in one number


def literal(value: Any) -> str:
    """An integer, a `Fraction`, or a list or a tuple of such values."""
    if isinstance(value, list):
        return f"[{'; '.join(map(literal, value))}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(literal, value))})"
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_BITS:
        raise ExactCSError(f"Coq could not finish: it would have to read a number of over {MAX_BITS:,} bits")
    return f"({value.numerator} # {value.denominator})" if isinstance(value, Fraction) else str(value)


def definition(name: str, values: Iterable[Any], scope: str) -> str:
    """A list with a line for each value. The scope is N, Z or Q, for the type of its numbers."""
    lines = ";\n".join(map(literal, values))
    return f"Definition {name} := [\n{lines}\n]%{scope}.\n"


def root(square: Any) -> str:
    return f"sqrtC (rational {literal(Fraction(square))})"


def seconds_to_read(numbers: Iterable[int]) -> float:
    return sum(7e-5 + 1e-5 * bits + 9e-8 * bits**2 for bits in map(int.bit_length, numbers))


def require_time(seconds: float) -> None:
    if seconds > MAX_SECONDS:
        raise ExactCSError(
            f"Coq could not finish: this matrix would take it {seconds / 60:,.0f} minutes or more, "
            f"and the limit is {MAX_SECONDS // 60}"
        )
