"""`prove` against exact brute force. EXACTCS_HYPOTHESIS=thorough runs all 2,000 claims."""

import os
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from math import inf
from random import Random

import pytest
import sympy
from random_claims import WHOLE, random_claim, written

import exactcs as ec
from exactcs._certify.symbolic import decide as deciding
from exactcs._certify.symbolic.cases import Case
from exactcs._certify.symbolic.decide import decide, is_shown
from exactcs._certify.symbolic.point import AtPoint
from exactcs._certify.symbolic.reals import RealLine, sign
from exactcs._certify.symbolic.statement import read
from exactcs._certify.symbolic.sweep import Sweep
from exactcs._certify.symbolic.terms import Evaluation

IS_THOROUGH = os.environ.get("EXACTCS_HYPOTHESIS") == "thorough"
SEEDS = range(2000 if IS_THOROUGH else 120)


@cache
def brute_force(seed):
    claim = random_claim(seed)
    first = next((x for x in claim.points if claim.holds_at(x) is False), None)
    return (
        claim,
        written(claim.tree, claim.symbol),
        [written(c, claim.symbol) for c in claim.conditions],
        first,
    )


def as_tree(number):
    """A rational, or a number in square roots. None for any other."""
    if number.is_Rational:
        return Fraction(number.p, number.q)
    if number.is_Pow and number.exp == sympy.S.Half and number.base.is_Rational:
        return "sqrt", as_tree(number.base)
    if (number.is_Add or number.is_Mul) and None not in (parts := [*map(as_tree, number.as_two_terms())]):
        return "+" if number.is_Add else "*", *parts
    return None


def outcome(seed):
    """What kind of answer `prove` gave, or "wrong"."""
    claim, relation, where, first = brute_force(seed)
    try:
        decision = ec.prove(relation, where)
    except ec.ExactCSError:  # no range is empty
        return "wrong"
    if decision.answer != "refuted":
        return decision.answer if first is None else "wrong"
    x = as_tree(decision.counterexample[claim.symbol])
    if x is None:
        return "at a root of higher degree"
    if claim.holds_at(x) is not False:
        return "wrong"
    if claim.symbol is WHOLE:
        before = [y for y in range(int(x) - 30, int(x)) if claim.holds_at(y) is False]
        if before or (first is not None and first < x):
            return "wrong"
    return "undefined" if "is false" not in decision.reason else "false"


def test_claims_in_one_variable_agree_with_brute_force():
    outcomes = {seed: outcome(seed) for seed in SEEDS}
    assert [seed for seed in SEEDS if outcomes[seed] in ("wrong", "unknown")] == []
    counts = Counter(outcomes.values())
    print(counts)
    assert min(counts["proved"], counts["false"], counts["undefined"]) > len(SEEDS) / 10


def _root_without_its_sign(self, x, root=Evaluation.root):
    value = root(self, x)
    return (
        value
        if any(value.top.degrees()[:8])
        else self.scale(value, 1 if value.top.leading_coefficient() > 0 else -1)
    )


def _inverse_without_its_poles(self, x, inverse=Evaluation.inverse):
    asked = [*getattr(self, "asked", ())]
    value, self.asked = inverse(self, x), asked
    return value


def _floor_without_its_period(self, x, floor=AtPoint.floor):
    value, self.period = floor(self, x), 1
    return value


def _cell_with_its_upper_end(self, polys, x, cell=RealLine.cell):
    below, above = cell(self, polys, x)
    return below, above + Fraction(1, 100) if isinstance(above, Fraction) and above != x else above


FAULTS = {
    "poles are passed over": (Evaluation, "inverse", _inverse_without_its_poles),
    "√(a²) is a": (Evaluation, "root", _root_without_its_sign),
    "a denominator is positive": (Evaluation, "_signs", lambda self, first, second: self.sign(first)),
    "a floor has no period": (AtPoint, "floor", _floor_without_its_period),
    "a tie is passed over": (RealLine, "cell", _cell_with_its_upper_end),
    "roots in a strip never meet": (Sweep, "_projection", lambda self, parts: iter(())),
    "no root is irrational": (RealLine, "_sign_changes", lambda self, poly, low, high: 0),
    "one point stands for all": (RealLine, "cell", lambda self, polys, x: (-inf, inf)),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught(fault, monkeypatch):
    monkeypatch.setattr(*FAULTS[fault])
    monkeypatch.setattr(deciding, "FULL_EFFORT", 100_000)  # a fault may make cells without end
    assert any(outcome(seed) == "wrong" for seed in range(2000))


def false_proofs_by_cases(seeds):
    """The method for several variables, tried on those claims that brute force refutes."""
    for claim, relation, where, first in map(brute_force, seeds):
        if first is not None and is_shown(read(relation, where), effort=20_000):
            yield claim


def test_no_false_claim_is_proved_by_cases():
    assert list(false_proofs_by_cases(SEEDS)) == []


def test_a_fault_planted_in_the_cases_is_caught(monkeypatch):
    monkeypatch.setattr(Case, "_evident", lambda self, poly: sign(poly.leading_coefficient()))
    assert any(false_proofs_by_cases(SEEDS))


def test_claims_in_several_variables_agree_with_a_grid():
    a, b, c = symbols = (*sympy.symbols("a b", real=True), sympy.Symbol("c", integer=True))
    halves = [Fraction(k, 2) for k in range(-6, 7)]
    grid, counts = list(product(halves, halves, range(-3, 4))), Counter()

    def linear(random):
        return sum(random.choice([-1, 0, 0, 1, 2]) * x for x in (a, b, c, 1, 1)) + random.choice(symbols) * 3

    def side(random):
        x, y, z = (linear(random) for _ in range(3))
        return random.choice([x, x * y + z, x * x + y * y + z, x * x - y, x * y * z + 1])

    for seed in range(300 if IS_THOROUGH else 20):
        random = Random(seed)
        sides = [side(random), linear(random), random.choice([linear, side])(random)]
        goal = random.choice(
            [side(random), sides[0] + sides[1] * sides[2] + random.randint(-1, 1), sides[0] - sides[1]]
        )
        kinds = [random.choice([sympy.Ge, sympy.Gt, sympy.Ge, sympy.Gt, sympy.Eq]) for _ in sides]
        claim = random.choice([sympy.Ge, sympy.Gt])(goal, 0, evaluate=False)
        where = [kind(x, 0, evaluate=False) for kind, x in zip(kinds, sides, strict=True)]
        values = eval(f"lambda a, b, c: {[goal, *sides]}")  # whole coefficients, so this is exact

        def status(point, values=values, relations=(claim, *where)):
            tests = {">=": lambda x: x >= 0, ">": lambda x: x > 0, "==": lambda x: x == 0}
            holds, *met = (tests[r.rel_op](x) for r, x in zip(relations, values(*point), strict=True))
            return holds if all(met) else None

        try:
            decision = decide(claim, where, effort=500_000 if IS_THOROUGH else 50_000)
        except ec.ExactCSError:
            assert {status(point) for point in grid} == {None}, seed
            continue
        counts[decision.answer] += 1
        if decision.answer == "proved":
            assert False not in map(status, grid), seed
        elif decision.answer == "refuted":
            assert (
                status([as_tree(decision.counterexample.get(x, sympy.S.Zero)) for x in symbols]) is False
            ), seed
    print(counts)
    assert min(counts["proved"], counts["refuted"]) >= 3
