"""The steps of a proof, each of which `exactcs.prove` decides."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy

import exactcs as ec
from proofs.entry import BrokenCheck, Finding, require

Where = Mapping[Any, Any] | None
_SIGNS = {"==": "=", "<=": "≤", "<": "<"}


@dataclass(frozen=True)
class Step:
    """A claim and its conditions. `named` has what each symbol, as it was written, stands for in them."""

    claim: Any
    where: Any
    named: Mapping[Any, Any]


def for_all(claim: Any, where: Any = None) -> Step:
    """The step that `exactcs.prove` takes as it stands."""
    return Step(claim, where, {})


def equal(left: Any, right: Any, where: Where = None) -> Step:
    """The step left = right, wherever both sides are defined."""
    step = _substituted(sympy.Eq, left, right, where)
    is_defined = [sympy.Eq(side, side, evaluate=False) for side in step.claim.args]
    return Step(step.claim, step.where + is_defined, step.named)


def at_most(left: Any, right: Any, where: Where = None) -> Step:
    """The step left ≤ right. Symbols that `where` leaves are non-negative, unless declared otherwise."""
    return _inequality(sympy.Le, left, right, where)


def less(left: Any, right: Any, where: Where = None) -> Step:
    """The step left < right. Symbols that `where` leaves are non-negative, unless declared otherwise."""
    return _inequality(sympy.Lt, left, right, where)


def prove(covers: str, *steps: Step) -> Finding:
    """Proved if every step is, refuted if one is, and otherwise not decidable here.

    `covers` says which part of the argument the steps are.
    """
    require(bool(steps), "a proof has a step")
    finding = Finding("proved", covers)
    for step in steps:
        decision = _decided(step.claim, step.where)
        if decision.answer == "refuted":
            return Finding("refuted", _failure(step, decision))
        if decision.answer == "unknown":
            finding = Finding("not decidable here", f"For {step.claim}, {decision.reason}.")
    return finding


def _decided(claim: Any, where: Any) -> ec.Decision:
    try:
        return ec.prove(claim, where)
    except ec.ExactCSError as error:
        raise BrokenCheck(str(error)) from error


def _inequality(kind: Any, left: Any, right: Any, where: Where) -> Step:
    step = _substituted(kind, left, right, where)
    symbols = sorted(step.claim.free_symbols, key=str)
    slack = [sympy.Ge(s, 0, evaluate=False) for s in symbols if not s.assumptions0.get("nonpositive")]
    return Step(step.claim, slack + step.where, step.named)


def _substituted(kind: Any, left: Any, right: Any, where: Where) -> Step:
    """Substitute in order. A symbol's assumptions become a condition on what is put for it."""
    claim, conditions = kind(_expression(left), _expression(right), evaluate=False), list[Any]()
    if any(getattr(symbol, "is_integer", False) for symbol in where or {}):
        # A form that SymPy may have miswritten is refused now, as substituting could hide it.
        _decided([sympy.Lt(1, 0, evaluate=False), claim], None)
    named = {symbol: symbol for symbol in sorted(claim.free_symbols, key=str)}
    for symbol, given in (where or {}).items():
        require(isinstance(symbol, sympy.Symbol), "the keys of where are symbols")
        value = _expression(given)
        claim, *conditions = (_put(part, symbol, value) for part in (claim, *conditions))
        named = {name: _put(meaning, symbol, value) for name, meaning in named.items()}
        if symbol != sympy.Symbol(symbol.name):
            conditions.append(sympy.Eq(sympy.Dummy(**symbol.assumptions0), value, evaluate=False))
    return Step(claim, conditions, named)


def _put(node: Any, symbol: Any, value: Any) -> Any:
    """Unlike `subs`, this cancels nothing."""
    if node == symbol or symbol not in node.free_symbols:
        return value if node == symbol else node
    return node.func(*(_put(part, symbol, value) for part in node.args), evaluate=False)


def _expression(value: Any) -> Any:
    expression = sympy.Integer(value) if type(value) is int else value
    if not isinstance(expression, sympy.Expr) or expression.has(sympy.Float, sympy.zoo, sympy.nan):
        raise BrokenCheck(f"a step takes whole numbers and exact SymPy expressions, got {value!r}")
    return expression


def _failure(step: Step, decision: ec.Decision) -> str:
    if not step.named or "is false" not in decision.reason:
        return f"{decision.reason[0].upper()}{decision.reason[1:]}."
    place = ", ".join(f"{name} = {x.xreplace(decision.counterexample)}" for name, x in step.named.items())
    left, right = (side.xreplace(decision.counterexample).doit() for side in step.claim.args)
    return f"At {place} it would need {left} {_SIGNS[step.claim.rel_op]} {right}."
