"""Proof by polynomial algebra over the rationals.

An identity holds if the difference of its sides cancels to 0. An inequality is about all non-negative
values of the symbols that remain after its substitutions, which is how hypotheses enter: "k ≥ 4" is
`{k: 4 + a}`. It holds if the difference is a ratio of polynomials with no negative coefficient.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice, product
from typing import Any, Literal

import sympy

from proofs.entry import BrokenCheck, Finding, require

Where = Mapping[Any, Any] | None
_TRIAL_VALUES = range(6)
_MOST_TRIALS = 2000


@dataclass(frozen=True)
class Step:
    """`left relation right`, once the substitutions `where` have been made in order."""

    left: Any
    relation: Literal["=", "≤", "<"]
    right: Any
    where: tuple[tuple[Any, Any], ...]

    def substituted(self, expression: Any) -> Any:
        for symbol, value in self.where:
            expression = expression.xreplace({symbol: value})
        return expression

    @property
    def slack(self) -> Any:
        return self.substituted(self.right) - self.substituted(self.left)

    @property
    def symbols(self) -> list[Any]:
        free = self.substituted(self.left).free_symbols | self.substituted(self.right).free_symbols
        return sorted(free, key=str)


def equal(left: Any, right: Any, where: Where = None) -> Step:
    """The step left = right, wherever both sides are defined."""
    return _step(left, "=", right, where)


def at_most(left: Any, right: Any, where: Where = None) -> Step:
    """The step left ≤ right, for all non-negative values of the symbols that `where` leaves."""
    return _step(left, "≤", right, where)


def less(left: Any, right: Any, where: Where = None) -> Step:
    """The step left < right, for all non-negative values of the symbols that `where` leaves."""
    return _step(left, "<", right, where)


def prove(covers: str, *steps: Step) -> Finding:
    """Proved if every step has a certificate, and refuted if one fails at small whole values.

    Otherwise it is not decidable here: a true inequality need not have a certificate of this form.
    `covers` says which part of the argument the steps are.
    """
    require(bool(steps), "a proof has a step")
    open_steps = [step for step in steps if not _has_certificate(step)]
    for step in open_steps:
        if failure := _counterexample(step):
            return Finding("refuted", failure)
    if open_steps:
        step = open_steps[0]
        return Finding(
            "not decidable here", f"No sign certificate: {step.left} {step.relation} {step.right}."
        )
    return Finding("proved", covers)


def _step(left: Any, relation: Literal["=", "≤", "<"], right: Any, where: Where) -> Step:
    pairs = tuple((symbol, _rational_function(value)) for symbol, value in (where or {}).items())
    require(all(isinstance(symbol, sympy.Symbol) for symbol, _ in pairs), "the keys of where are symbols")
    return Step(_rational_function(left), relation, _rational_function(right), pairs)


def _rational_function(value: Any) -> Any:
    expression = sympy.Integer(value) if type(value) is int else value
    if not isinstance(expression, sympy.Expr) or not all(
        node.is_Symbol
        or node.is_Rational
        or node.is_Add
        or node.is_Mul
        or (node.is_Pow and node.exp.is_Integer)
        for node in sympy.preorder_traversal(expression)
    ):
        raise BrokenCheck(f"a step takes rational functions with rational coefficients, got {value!r}")
    return expression


def _has_certificate(step: Step) -> bool:
    slack = sympy.cancel(_rational_function(step.slack))
    if step.relation == "=":
        return bool(slack == 0)
    symbols = step.symbols or [sympy.Dummy()]
    if any(symbol.is_nonnegative is False or symbol.is_nonpositive for symbol in symbols):
        return False
    top, bottom = (sympy.Poly(part, *symbols, domain="QQ") for part in sympy.fraction(slack))
    if bottom.coeff_monomial(1) < 0:
        top, bottom = -top, -bottom
    positive = [bottom, top] if step.relation == "<" else [bottom]
    return all(c >= 0 for c in top.coeffs() + bottom.coeffs()) and all(
        p.coeff_monomial(1) > 0 for p in positive
    )


def _counterexample(step: Step) -> str | None:
    sides, symbols = [step.substituted(step.left), step.substituted(step.right)], step.symbols
    for values in islice(product(_TRIAL_VALUES, repeat=len(symbols)), _MOST_TRIALS):
        point = {
            s: sympy.Integer(-x if s.is_nonpositive else x) for s, x in zip(symbols, values, strict=True)
        }
        if not all(sympy.check_assumptions(x, against=s) for s, x in point.items()):
            continue
        left, right = (side.xreplace(point) for side in sides)
        if not (left.is_Rational and right.is_Rational):
            continue
        if not {"=": left == right, "≤": left <= right, "<": left < right}[step.relation]:
            named = sorted(step.left.free_symbols | step.right.free_symbols, key=str)
            place = ", ".join(f"{s} = {step.substituted(s).xreplace(point)}" for s in named)
            return f"{f'At {place} it' if place else 'It'} would need {left} {step.relation} {right}."
    return None
