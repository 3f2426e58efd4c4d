"""Claims that follow from earlier claims alone."""

from exactcs._checker.claims.coherence import recovers
from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.numbers import Rational
from exactcs._checker.kernel.parsing import NATURAL, POSITIVE, rational
from exactcs._checker.kernel.square_roots import above_root, show
from exactcs._checker.kernel.verdicts import require


@proves("spark_at_least", "recovery", lemma="L10", value=POSITIVE)
def spark_by_recovery(facts: Facts, value: int) -> str:
    facts.rely_on("sparsity_at_least", lambda earlier: 2 * earlier["value"] + 1 >= value)
    return f"the spark is at least {value}"


@proves("stability", lemma="L14", sparsity=POSITIVE, delta=rational, c0=rational, c1=rational)
def stability(facts: Facts, sparsity: int, delta: Rational, c0: Rational, c1: Rational) -> str:
    """Candes's theorem, with its constants rounded up."""
    require(0 <= delta < 1 and 2 * sparsity <= facts.matrix.columns, "delta or the sparsity is out of range")
    require(above_root(2) * delta < 1 - delta, "delta is not below sqrt(2) - 1")
    gap = 1 - delta - above_root(2) * delta  # (1 - delta) (1 - rho)
    enough = c0 * gap >= 2 * (1 - delta + above_root(2) * delta) and c1 * gap >= 4 * above_root(1 + delta)
    require(enough, "the constants are too small")
    facts.rely_on(
        "rip_at_most", lambda earlier: earlier["order"] >= 2 * sparsity and earlier["value"] <= delta
    )
    return f"recovery at sparsity {sparsity} is stable, with C0 = {show(c0)} and C1 = {show(c1)}"


@proves("sparsity_at_least", "rip", lemma="L14", value=NATURAL)
def sparsity_by_rip(facts: Facts, value: int) -> str:
    statement = recovers(facts, value)
    facts.rely_on("stability", lambda earlier: earlier["sparsity"] >= value)
    return statement
