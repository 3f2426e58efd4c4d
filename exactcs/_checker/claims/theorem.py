"""BO Proposition 4. Of a theorem, only the hypothesis and the figures are checked."""

from fractions import Fraction
from math import isqrt

from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.numbers import Rational
from exactcs._checker.kernel.parsing import list_of, optional, rational
from exactcs._checker.kernel.square_roots import compare_roots, show
from exactcs._checker.kernel.verdicts import require

PROMISE = optional(list_of(rational))


def spans_with_equal_norms(facts: Facts) -> bool:
    """Every theorem needs this."""
    rows = facts.matrix.rows
    return bool(facts.norms[0] == facts.norms[1] and facts.rank_at_most == rows and facts.rank == rows)


def promised(name: str, claimed: object, figures: list[Rational] | None, form: str, otherwise: str) -> str:
    """Require the claimed figures to be these. None says that the hypothesis fails."""
    verdict = f"{name} {otherwise if figures is None else 'promises ' + form.format(*map(show, figures))}"
    require(claimed == figures, verdict)
    return verdict


@proves("theorem", "BO Proposition 4", lemma="its hypotheses", promise=PROMISE)
def proposition_4(facts: Facts, promise: list[Rational] | None) -> str:
    """The largest t with 2t (1 + epsilon) <= sqrt(n), where epsilon = |sqrt(ratio) - 1|."""
    figures, n = None, facts.matrix.rows

    def fits(t: int) -> bool:
        ratio, limit = facts.ratio_squared, Fraction(n, 4 * t * t)
        return bool(ratio <= limit if ratio >= 1 else compare_roots(limit, ratio, 4) >= 0)

    if spans_with_equal_norms(facts) and facts.ratio_squared is not None:
        figures = [max(filter(fits, range(1, isqrt(n) + 1)), default=0)]
    return promised("BO Proposition 4", promise, figures, "t >= {}", "does not apply")
