"""What the theorems of BO and BCHO promise of a design frame."""

from fractions import Fraction
from functools import partial
from math import isqrt

from exactcs._checker.claims.theorem import PROMISE, promised, spans_with_equal_norms
from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.numbers import Rational
from exactcs._checker.kinds.design import Design

PROMISES = {
    "BO Proposition 9": "epsilon <= {}",
    "BO Theorem 10": "t >= {}",
    "BO Proposition 18": "t >= {}",
    "BO Proposition 20": "epsilon <= {}",
    "BCHO Theorem 10": "{} <= t <= {}",
}


def design_theorem(name: str, facts: Facts, promise: list[Rational] | None) -> str:
    design = getattr(facts.matrix, "outline", facts.matrix.unshuffled())  # which has the hypotheses
    if not isinstance(design, Design):
        return promised(name, promise, None, "", "is not tried: it is not presented as a design frame")
    figures = design_promises(design).get(name) if spans_with_equal_norms(facts) else None
    return promised(name, promise, figures, PROMISES[name], "does not apply to the design as presented")


def design_promises(design: Design) -> dict[str, list[Rational]]:
    """The figures of each theorem whose hypothesis holds."""
    n, small, large = design.rows, min(map(len, design.blocks)), max(map(len, design.blocks))
    keeps_every_column = design.columns == sum(h.order for h in design.matrices)
    if design.real_form or len(set(design.row_scales)) > 1 or small < 2 or not keeps_every_column:
        return {}
    if design.spare_row_counts() == {1} and design.is_pbd:
        return {"BO Proposition 20": [Fraction(large - small, small - 1)]}
    if design.spare_row_counts() != {0} or large**2 > 2 * (small - 1) ** 2:
        return {}
    v, r = len(design.points), min(map(len, design.through))
    # This is sqrt(n) / (4 tau), rounded down, for the least tau that fits: (v - 1) / (r (small - 1)).
    figures = {"BO Proposition 18": [isqrt(n * (r * (small - 1)) ** 2) // (4 * (v - 1))]}
    if design.is_pbd:
        figures["BO Proposition 9"] = [1]
        figures["BO Theorem 10"] = [isqrt(n) // 4]
        figures["BCHO Theorem 10"] = [isqrt(n) // 4, isqrt(2 * n)]
    return figures


for title in PROMISES:
    proves("theorem", title, lemma="its hypotheses", promise=PROMISE)(partial(design_theorem, title))
