"""Bounds from the coherence mu, and the ratio kappa of the extreme column norms."""

from exactcs._checker.kernel.certificate import COLUMN_COUNT, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.numbers import Rational
from exactcs._checker.kernel.parsing import NATURAL, POSITIVE, rational
from exactcs._checker.kernel.square_roots import compare_roots, show
from exactcs._checker.kernel.verdicts import require


@proves("spark_at_least", "coherence", lemma="L8", value=POSITIVE)
def spark_by_coherence(facts: Facts, value: int) -> str:
    """Any s = value - 1 non-zero columns are independent if (s - 1) mu < 1."""
    require(value <= 1 or facts.norms[0] != 0, "a column is zero")
    require(value <= 2 or (value - 2) ** 2 * facts.mu2 < 1, "the coherence gives less")
    return f"the spark is at least {value}"


def recovers(facts: Facts, sparsity: int) -> str:
    require(sparsity <= facts.matrix.columns, "there are fewer columns than that")
    return f"l1 minimisation recovers every {sparsity}-sparse signal"


@proves("sparsity_at_least", "coherence", lemma="L10", value=NATURAL)
def sparsity_by_coherence(facts: Facts, value: int) -> str:
    """1 + mu > 2 t kappa mu, with both sides times the least norm."""
    if value > 0:
        (least, greatest), mu2 = facts.norms, facts.mu2
        enough = compare_roots(least, least * mu2, 4 * value**2 * greatest * mu2) > 0
        require(enough, "the coherence and the column norms give less")
    return recovers(facts, value)


@proves("sparsity_at_most", "spark", lemma="L10", value=NATURAL)
def failure_by_spark(facts: Facts, value: int) -> str:
    """Recovery at t = value + 1 would give a spark above 2t."""
    facts.rely_on("spark_at_most", lambda earlier: earlier["value"] <= 2 * (value + 1))
    return f"l1 minimisation misses some {value + 1}-sparse signal"


@proves("rounded_sparsity_at_least", lemma="L15", value=NATURAL)
def rounded_sparsity(facts: Facts, value: int) -> str:
    require(value <= facts.matrix.columns, "there are fewer columns than that")
    enough = value == 0 or value <= facts.sparsity_after_rounding(50)
    require(enough, "the coherence and the column norms give less")
    return f"after rounding by at most {facts.matrix.rounding}, it still recovers every {value}-sparse signal"


@proves("rip_at_most", "gershgorin", lemma="L13", order=COLUMN_COUNT, value=rational)
def rip_by_gershgorin(facts: Facts, order: int, value: Rational) -> str:
    """Each disc has a squared norm as its centre. Where mu is undefined, no overlap is above 1."""
    least, greatest = facts.norms
    room = min(1 + value - greatest, least - (1 - value))
    mu2 = 1 if facts.coherence_squared is None else facts.mu2
    radius_squared = (order - 1) ** 2 * greatest * greatest * mu2
    require(room >= 0 and room * room >= radius_squared, "Gershgorin's discs give more")
    return f"the RIP constant of order {order} is at most {show(value)}"
