"""Reading a claim, its conditions and the assumptions of its symbols."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy
from flint import fmpz
from sympy.logic.boolalg import Boolean

from exactcs._certify.symbolic.reals import Irrational, Real
from exactcs._certify.symbolic.terms import RELATIONS, Evaluation, Undefined
from exactcs._certify.symbolic.work import Undecided
from exactcs._support.errors import ExactCSError, brief

FLOORS = (sympy.floor, sympy.ceiling, sympy.Mod)
_PRIME_BITS = 256
_SIGNS = {
    "positive": {1},
    "negative": {-1},
    "zero": {0},
    "nonnegative": {0, 1},
    "nonpositive": {-1, 0},
    "nonzero": {-1, 1},
}


@dataclass(frozen=True)
class Failure:
    """A point in the range, and what the claim does there."""

    point: dict[Any, Any]
    how: str


@dataclass(frozen=True)
class Statement:
    """All `claims` hold wherever all `conditions` are met. Those include the symbols' signs."""

    claims: tuple[Any, ...]
    conditions: tuple[Any, ...]
    symbols: tuple[Any, ...]
    whole: frozenset[Any]

    @property
    def has_floors(self) -> bool:
        return any(part.has(*FLOORS) for part in self.claims + self.conditions)

    def fault(self, evaluation: Evaluation) -> str | None:
        """What is wrong with the claims at the point, if anything."""
        try:
            return None if all(map(evaluation.holds, self.claims)) else "is false"
        except Undefined as error:
            return str(error)


def read(claim: object, where: object) -> Statement:
    claims = _relations("claim", claim)
    if not claims:
        raise ExactCSError("there is no claim to prove")
    if any(part in (sympy.true, sympy.false) for part in claims):
        raise ExactCSError(
            f"the claim is {brief(claim)}, so SymPy has decided it, and nothing is left to prove. "
            "Write it as sympy.Le(left, right, evaluate=False), or with Lt, Eq or Ne"
        )
    conditions = conditions_of(where)
    free = {symbol for part in claims + conditions for symbol in part.free_symbols}
    symbols = sorted(free, key=sympy.default_sort_key)
    names = [symbol.name for symbol in symbols if type(symbol) is sympy.Symbol]
    if twice := [name for name in names if names.count(name) > 1]:
        raise ExactCSError(f"two symbols are named {twice[0]}, with different assumptions")
    conditions = [condition for symbol in symbols for condition in _assumed(symbol)] + conditions
    conditions.sort(key=lambda condition: condition.has(*FLOORS))
    whole = {symbol for symbol in symbols if symbol.assumptions0.get("integer")}
    whole |= {condition.lhs.args[0] for condition in conditions if _is_congruence(condition)}
    return Statement(tuple(claims), tuple(conditions), tuple(symbols), frozenset(whole))


def conditions_of(where: object) -> list[Any]:
    return [] if where is None else [part for part in _relations("where", where) if part is not sympy.true]


def _relations(name: str, given: object) -> list[Any]:
    """The parts of a list or of an And. An equation of matrices is one for each entry."""
    if isinstance(given, list | tuple | sympy.And):
        parts = given.args if isinstance(given, sympy.And) else given
        return [relation for part in parts for relation in _relations(name, part)]
    if isinstance(given, bool):
        raise ExactCSError(f"{name} is {given}: Python's == and != compare forms. Use sympy.Eq or sympy.Ne")
    if not isinstance(given, Boolean) or given.is_Symbol:
        raise ExactCSError(f"{name} must be a SymPy relation, such as q**2 >= q, got {brief(given)}")
    if floats := given.atoms(sympy.Float):
        raise ExactCSError(f"{name} holds the float {floats.pop()}: write it with sympy.Rational")
    if type(given) is sympy.Eq and any(isinstance(side, sympy.MatrixBase) for side in given.args):
        if len({getattr(side, "shape", None) for side in given.args}) > 1 or 0 in given.lhs.shape:
            raise ExactCSError(
                "both sides of an equation of matrices must have one shape, which is not empty"
            )
        sides = (side.as_explicit() for side in given.args)
        return list(dict.fromkeys(sympy.Eq(a, b, evaluate=False) for a, b in zip(*sides, strict=True)))
    return [given]


def _assumed(symbol: Any) -> list[Any]:
    """The sign that a symbol was declared with. One with no assumption is taken as real."""
    facts = symbol.assumptions0 if isinstance(symbol, sympy.Symbol) else {}
    if not facts.get("real") and facts != {"commutative": True}:
        raise ExactCSError(f"{brief(symbol)} must be a symbol that is real or whole, or has no assumptions")
    if facts.get("even") or facts.get("odd"):  # often the symbol is the only trace of this mistake
        raise ExactCSError(
            f"{brief(symbol)} is declared even or odd, and SymPy takes an even number for a multiple of 6. "
            f"Leave that out, and put sympy.Eq({symbol} % 2, {int(facts['odd'])}) in `where`"
        )
    signs = {
        s for s in (-1, 0, 1) if all(facts.get(name, s in of) == (s in of) for name, of in _SIGNS.items())
    }
    return [kind(symbol, 0, evaluate=False) for kind, allowed in RELATIONS.items() if allowed == signs]


def _is_congruence(condition: Any) -> bool:
    """Whether it is Mod(symbol, whole) = whole, which makes the symbol whole."""
    if type(condition) is not sympy.Eq or type(condition.lhs) is not sympy.Mod:
        return False
    symbol, modulus = condition.lhs.args
    return bool(symbol.is_Symbol and modulus.is_Integer and condition.rhs.is_Integer)


def admits(symbol: Any, value: Real) -> bool:
    """Whether a value meets the assumptions that no condition expresses. Only a counterexample has to."""
    is_rational = not isinstance(value, Irrational)
    whole = int(value) if is_rational and Fraction(value).denominator == 1 else None
    facts = {"algebraic": True, "rational": is_rational, "integer": whole is not None}
    for name, remainder in (("even", 0), ("odd", 1)):
        facts[name] = whole is not None and whole % 2 == remainder
    if "prime" in symbol.assumptions0 or "composite" in symbol.assumptions0:
        size = max(whole or 0, 0)
        if size.bit_length() > _PRIME_BITS:
            raise Undecided(f"it would take a test for a prime of over {_PRIME_BITS} bits")
        facts["prime"] = bool(fmpz(size).is_prime())
        facts["composite"] = size > 1 and not facts["prime"]
    return all(symbol.assumptions0.get(name, fact) == fact for name, fact in facts.items())
