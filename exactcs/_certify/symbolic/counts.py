"""The counts of a family of designs, checked against each other, and questions about their range."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import sympy

from exactcs._certify.symbolic.decide import Decision, EmptyRangeError, decide, is_shown, refuse_miswritten
from exactcs._certify.symbolic.statement import conditions_of, read
from exactcs._certify.symbolic.work import FULL_EFFORT
from exactcs._support.errors import ExactCSError, brief

_EFFORT = FULL_EFFORT // 20


def expression(name: str, value: object) -> Any:
    if isinstance(value, Integral) and not isinstance(value, bool):
        return sympy.Integer(int(value))
    if not isinstance(value, sympy.Expr) or value.is_Matrix or value.has(sympy.Float):
        raise ExactCSError(f"{name} must be a whole number or an exact SymPy expression, got {brief(value)}")
    return value


def equal(left: Any, right: Any) -> Any:
    return sympy.Eq(left, right, evaluate=False)


def at_most(left: Any, right: Any) -> Any:
    return sympy.Ge(right, left, evaluate=False)


class Counts:
    """`kinds`, where known, has the replication numbers on a block, and how many blocks are of that kind."""

    def __init__(self, points: object, blocks: object, where: object) -> None:
        self.points, self.blocks = _table("points", points), _table("blocks", blocks)
        self.kinds: list[tuple[dict[Any, Any], Any]] | None = None
        self._conditions = conditions_of(where)
        refuse_miswritten(self._conditions)
        figures = [x for table in (self.points, self.blocks) for pair in table.items() for x in pair]
        self.symbols = sorted({s for x in figures for s in x.free_symbols}, key=sympy.default_sort_key)
        self.v, self.n = sum(self.points.values()), sum(self.blocks.values())
        self.flags = sum(r * count for r, count in self.points.items())
        try:
            self._conditions += [_is_whole(s) for s in self.symbols if not s.assumptions0.get("integer")]
            self._conditions += [c for c in map(_is_whole, dict.fromkeys(figures)) if not self.shows(c)]
            self._check()
        except EmptyRangeError:
            raise ExactCSError(
                "no design has these counts: the parameters are out of range, or make a count fractional"
            ) from None
        self._conditions = [condition for condition in self._conditions if condition.free_symbols]
        self.where = sympy.And(*self._conditions)

    def shows(self, claim: Any) -> bool:
        """Whether a little work proves the claim on the whole range."""
        if len(claim.free_symbols) < 2 and self.decide_alone(claim).answer == "proved":
            return True
        plain = [condition for condition in self._conditions if not condition.has(sympy.Mod)]
        return len(self.symbols) > 1 and is_shown(read(claim, plain), _EFFORT)

    def decide_alone(self, claim: Any) -> Decision:
        """Leave out the conditions on other symbols, so that a claim in one symbol stays in one."""
        own = [condition for condition in self._conditions if condition.free_symbols <= claim.free_symbols]
        return decide(claim, own, _EFFORT)

    def extreme(self, kind: Any, candidates: Sequence[tuple[Any, Any]]) -> Any:
        """The Min or Max of the values whose count is positive. They lie between 0 and v²."""
        side, absent = (1, self.v**2) if kind is sympy.Min else (-1, 0)
        present = [(x, count) for x, count in candidates if not self.shows(at_most(count, 0))]
        sure = [x for x, count in present if self.shows(_is_positive(count))]
        for x in sure:
            if all(self.shows(at_most(side * x, side * other)) for other, _ in present):
                return x
        others = [((x, _is_positive(count)), (absent, True)) for x, count in present if x not in sure]
        return kind(*sure, *(sympy.Piecewise(*pieces, evaluate=False) for pieces in others), evaluate=False)

    def _check(self) -> None:
        points, blocks, v = [*self.points.items()], [*self.blocks.items()], self.v
        flags, pairs = sum(k * c for k, c in blocks), sum(k * (k - 1) * c for k, c in blocks)
        rules = {
            "no count is negative": [at_most(0, c) for _, c in points + blocks],
            "there are two points or more": at_most(2, v),
            "each block has two points or more": [at_most(0, c * (k - 2)) for k, c in blocks],
            "each point is on a block": [at_most(0, c * (r - 1)) for r, c in points],
            "the replication numbers and the block sizes have one sum": equal(self.flags, flags),
            "the blocks hold each pair of points once": equal(pairs, v * (v - 1)),
        }
        for rule, claim in rules.items():
            if (decision := self._test(rule, claim)).answer == "unknown":
                raise ExactCSError(f"it could not be shown that {rule}: {decision.reason}")
        self.smallest, self.largest = (self.extreme(kind, blocks) for kind in (sympy.Min, sympy.Max))
        for r, count in points:  # no formula rests on this
            slacks = v - 1 - r * (self.smallest - 1), r * (self.largest - 1) - (v - 1)
            rule = f"the {r} blocks through a point can hold the other points once"
            self._test(rule, [at_most(0, count * slack) for slack in slacks])

    def _test(self, rule: str, claim: Any) -> Decision:
        if (decision := decide(claim, self._conditions, FULL_EFFORT)).answer == "refuted":
            raise ExactCSError(f"the counts contradict the rule that {rule}: {decision.reason}")
        return decision


def _table(name: str, given: object) -> dict[Any, Any]:
    if not isinstance(given, Mapping) or not given:
        raise ExactCSError(f"{name} must be a dict of counts that is not empty, got {brief(given)}")
    return {expression(f"a key of {name}", key): expression("a count", c) for key, c in given.items()}


def _is_positive(x: Any) -> Any:
    return sympy.Gt(x, 0, evaluate=False)


def _is_whole(x: Any) -> Any:
    return equal(sympy.Mod(*x.as_numer_denom(), evaluate=False), 0)
