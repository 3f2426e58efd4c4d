"""What the claims about noise share: how their sizes are read, and how a bound is written."""

from decimal import ROUND_CEILING, Context
from typing import Any

from exactcs._checker.kernel.numbers import Rational
from exactcs._checker.kernel.parsing import rational
from exactcs._checker.kernel.verdicts import well_formed


def magnitude(value: Any) -> Rational:
    well_formed((size := rational(value)) >= 0, "it must not be negative")
    return size


def decimal_above(x: Rational) -> str:
    """A decimal that is at least x. No proof reads this."""
    return format(Context(prec=12, rounding=ROUND_CEILING).divide(x.numerator, x.denominator), "g")
