"""What the claims that rest on a random draw share."""

from typing import Any

from exactcs._checker.claims.noise import decimal_above
from exactcs._checker.kernel.numbers import Rational
from exactcs._checker.kernel.parsing import rational
from exactcs._checker.kernel.verdicts import RISK, well_formed


def probability(value: Any) -> Rational:
    well_formed(0 < (chance := rational(value)) < 1, "it must lie strictly between 0 and 1")
    return chance


def at_risk(risk: Rational) -> str:
    """The words by which the report knows such a claim."""
    return f"{RISK} {decimal_above(risk)}"
