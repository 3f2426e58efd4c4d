"""The exact values that every certificate states. Each must be the derived one."""

from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.numbers import Number, Rational
from exactcs._checker.kernel.parsing import NATURAL, any_number, boolean, optional, rational
from exactcs._checker.kernel.square_roots import mismatch, rational_root, show
from exactcs._checker.kernel.verdicts import Rejected, require


def same(claimed: Number, derived: Number, square_root: bool = False) -> str:
    """Require the two to be equal, and give the value as text."""
    if claimed != derived:
        raise Rejected(mismatch(claimed, derived, square_root))
    return show(derived, square_root)


@proves("rank", value=NATURAL)
def claim_rank(facts: Facts, value: int) -> str:
    return f"the rank is {same(value, facts.rank)}"


@proves("column_norms", least_squared=any_number, greatest_squared=any_number)
def claim_norms(facts: Facts, least_squared: Number, greatest_squared: Number) -> str:
    least, greatest = facts.norms
    low, high = same(least_squared, least, True), same(greatest_squared, greatest, True)
    if least == greatest:
        return f"every column has norm {low}"
    return f"the column norms run from {low} to {high}"


@proves("coherence", squared=optional(any_number))
def claim_coherence(facts: Facts, squared: Number) -> str:
    return f"the coherence is {same(squared, facts.coherence_squared, True)}"


@proves("welch_bound", lemma="L21", squared=rational)
def claim_welch_bound(facts: Facts, squared: Rational) -> str:
    return f"the Welch bound is {same(squared, facts.welch_squared, True)}"


@proves("epsilon", ratio_squared=optional(any_number))
def claim_epsilon(facts: Facts, ratio_squared: Number) -> str:
    ratio = same(ratio_squared, facts.ratio_squared, True)
    if ratio_squared is None:
        return "epsilon is undefined"
    if (exact := rational_root(ratio_squared)) is None:
        return f"the least epsilon is |{ratio} - 1|"
    return f"the least epsilon is {show(abs(exact - 1))}"


@proves("tight", frame_bound=optional(any_number))
def claim_tight(facts: Facts, frame_bound: Number) -> str:
    bound = same(frame_bound, facts.matrix.frame_bound())
    return "it is not tight" if frame_bound is None else f"it is tight, with frame bound {bound}"


@proves("etf", lemma="L21", holds=boolean)
def claim_etf(facts: Facts, holds: bool) -> str:
    is_wide = facts.matrix.columns >= facts.matrix.rows
    is_etf = is_wide and facts.overlaps is not None and facts.overlaps[1].equals(facts.welch_squared)
    verdict = f"with unit columns, it is {'' if is_etf else 'not '}an ETF"
    require(holds == is_etf, verdict)
    return verdict
