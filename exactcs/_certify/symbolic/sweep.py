"""Deciding a statement in one variable, by one run in each cell of the line."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from heapq import heappop, heappush
from itertools import combinations
from math import ceil, floor, gcd, inf, lcm
from typing import Any, NamedTuple

import sympy

from exactcs._certify.symbolic.point import AtPoint, N, T
from exactcs._certify.symbolic.reals import Irrational, Real, RealLine, between, to_flint
from exactcs._certify.symbolic.statement import Failure, Statement, admits
from exactcs._certify.symbolic.terms import Poly, univariate
from exactcs._certify.symbolic.work import Work


class _Class(NamedTuple):
    """The whole numbers from `low` to `high` that are `nearest` modulo `step`. No other is nearer to 0."""

    distance: int
    is_negative: bool
    nearest: int
    step: int
    low: Real
    high: Real


class Sweep:
    """After `run`, `failure` is any counterexample, and `is_inhabited` says if the range has points."""

    def __init__(self, statement: Statement, work: Work) -> None:
        self._statement, self._line = statement, RealLine(work)
        (self._symbol,) = statement.symbols
        self._is_whole = self._symbol in statement.whole
        self._is_prime = self._symbol.assumptions0.get("prime")
        self._has_floors = statement.has_floors
        self._pending: list[_Class] = []
        self.failure: Failure | None = None
        self.is_inhabited, self._reached = False, 0

    def run(self) -> None:
        if self._is_whole or self._has_floors:
            self._whole_parts()
        else:
            self._real_parts(0, -inf, inf)

    def unreached(self) -> Iterator[Statement]:
        """What is left if the work ran out. Each whole part n with |n| < `_reached` was settled."""
        for kind, end in ((sympy.Ge, self._reached), (sympy.Lt, 1 - self._reached)):
            beyond = kind(self._symbol, end, evaluate=False)
            yield replace(self._statement, conditions=(beyond, *self._statement.conditions))

    def _visit(self, n: int, t: Real) -> tuple[AtPoint, str | None]:
        place = (0, int(self._is_whole or self._has_floors), int(not self._is_whole))
        run = AtPoint(self._line, {self._symbol: place}, n, t)
        if not all(map(run.meets, self._statement.conditions)):
            return run, None
        fault = self._statement.fault(run)
        if fault and not admits(self._symbol, t if isinstance(t, Irrational) else n + t):
            run.asked.append(run.ring.gen(N) - n)  # its neighbours may be admitted, so it is a cell alone
            run.asked += [run.ring.gen(T) - to_flint(t)] if isinstance(t, Fraction) else []
            return run, None
        self.is_inhabited = True
        return run, fault

    def _whole_parts(self) -> None:
        """Work outwards from 0. A failure on a whole variable leaves only the lesser values to be tried."""
        least, first = inf, None
        self._push(0, 1, -inf, inf)
        while self._pending:
            self._reached, _, n, step, low, high = heappop(self._pending)
            if low >= least or (self._is_prime and n > step and gcd(n, step) > 1):
                continue
            polys, period, fault = self._whole_point(n) if self._is_whole else self._strip(n)
            if self.failure and not self._is_whole:
                return
            if fault and n < least:
                least, self.failure = n, Failure({self._symbol: sympy.Integer(n)}, fault)
                first = first or self.failure
            if step % period:
                for residue in range(n, n + lcm(step, period), step):
                    self._push(residue, lcm(step, period), low, high)
                continue
            below, above = self._line.cell((univariate(poly, N) for poly in polys), n)
            start = max(low, min(n, floor(below) + 1)) if below > -inf else low
            end = min(high, max(n, ceil(above) - 1)) if above < inf else high
            if fault and start == -inf:  # there is no least
                self.failure = first
                return
            if fault and (lowest := start + (n - start) % step) < least:
                least, self.failure = lowest, Failure({self._symbol: sympy.Integer(lowest)}, fault)
            if low < start:
                self._push(n, step, low, start - 1)
            if end < high:
                self._push(n, step, end + 1, high)

    def _push(self, residue: int, step: int, low: Real, high: Real) -> None:
        self._line.work.spend(20)
        up, down = max(low, 0), min(high, 0)
        on_each_side = up + (residue - up) % step, down - (down - residue) % step
        if members := [n for n in on_each_side if low <= n <= high]:
            n = min(members, key=abs)
            heappush(self._pending, _Class(abs(n), n < 0, n, step, low, high))

    def _whole_point(self, n: int) -> tuple[list[Poly], int, str | None]:
        """A failure stands only for values of its parity, as the assumptions may rule out the others."""
        run, fault = self._visit(n, 0)
        return run.asked, lcm(run.period, 2 if fault else 1), fault

    def _strip(self, n: int) -> tuple[list[Poly], int, None]:
        """Settle n + t for 0 ≤ t < 1, and find polynomials in n alone whose signs carry that to other n."""
        runs = self._real_parts(n, Fraction(0), Fraction(1))
        t = runs[0].ring.gen(T)
        asked = {str(poly): poly for run in runs for poly in run.asked}.values()
        parts = {str(part): part for poly in (t, t - 1, *asked) for part, _ in runs[0].factors(poly)[1]}
        return list(self._projection(list(parts.values()))), lcm(*(run.period for run in runs)), None

    def _projection(self, parts: list[Poly]) -> Iterator[Poly]:
        """Where none of these is 0, the real roots in t neither appear, vanish, escape nor cross."""
        for part in parts:
            yield reduce(Poly.derivative, [T] * int(part.degrees()[T]), part)  # its leading coefficient
        moving = [part for part in parts if part.degrees()[T]]
        for a, b in [*combinations(moving, 2), *((part, part.derivative(T)) for part in moving)]:
            self._line.work.spend(40 + len(a) * len(b) * int(a.total_degree() + b.total_degree()) ** 3 // 20)
            yield a.resultant(b, T)

    def _real_parts(self, n: int, start: Real, end: Real) -> list[AtPoint]:
        """Visit each cell from `start` up to `end`, until one fails. Irrational points come last."""
        runs: list[AtPoint] = []
        pending = [(start, end)] if start == -inf else [(start, start), (start, end)]
        irrational: list[tuple[Real, Real]] = []
        while (pending or irrational) and not self.failure:
            low, high = (pending or irrational).pop(0)
            t = low if low == high else between(low, high)
            run, fault = self._visit(n, t)
            runs.append(run)
            if fault:
                self.failure = Failure({self._symbol: n + _to_sympy(t)}, fault)
            elif low != high:
                below, above = self._line.cell(map(run.in_t, run.asked), t)
                for a, b, cut in ((low, below, below), (above, high, above)):
                    if a < b:
                        pending.append((a, b))
                        if cut != t:
                            (irrational if isinstance(cut, Irrational) else pending).append((cut, cut))
        return runs


def _to_sympy(x: Real) -> Any:
    if not isinstance(x, Irrational):
        return sympy.Rational(x.numerator, x.denominator)
    coefficients = [int(c) for c in reversed(x.poly.numer().coeffs())]
    return sympy.rootof(sympy.Poly(coefficients, sympy.Symbol("x")), x.index)
