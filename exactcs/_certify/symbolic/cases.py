"""Proving a statement in several variables, by cases on the signs that its evaluation asks for.

A sign that is not evident is tried all three ways. Where it can, each case then changes variables, so that
its points are just those at which the new variables are positive. Later signs may be evident in those.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import combinations
from math import floor
from typing import Any

from flint import fmpq

from exactcs._certify.symbolic.reals import RealLine, sign, to_fraction
from exactcs._certify.symbolic.statement import FLOORS, Statement
from exactcs._certify.symbolic.terms import Evaluation, Poly, Term, univariate
from exactcs._certify.symbolic.work import MAX_ROOTS, Undecided, Work

_MAX_FLOORS = 6
_MAX_ORDERED = 3
_POLYA_POWERS = 12
_POLYA_TERMS = 1000
Path = list[tuple[Poly, int]]  # the signs that a case has chosen, in order


class _Impossible(Exception):
    """No point is in this case."""


class Cases:
    """`unsettled` yields the cases in which the claim was not shown. If there are none, it is proved."""

    def __init__(self, statement: Statement, work: Work) -> None:
        self._statement, self._line = statement, RealLine(work)

    def unsettled(self, loosely: bool = False) -> Iterator["Case"]:
        """Conditions with floors make many cases, so they are read only if the claim needs them."""
        conditions = self._statement.conditions
        late = [condition for condition in conditions if condition.has(*FLOORS)]
        pending: list[Path] = [[]]
        while pending:
            case = (LooseCase if loosely else Case)(self._statement, self._line, pending.pop(), pending)
            try:
                is_met = all(case.meets(condition) for condition in conditions if condition not in late)
                if is_met and self._statement.fault(case) and all(map(case.meets, late)):
                    case.look_again()
                    yield case
            except _Impossible:
                continue


class Case(Evaluation):
    """It follows `path`, and at each new choice leaves the other two in `pending`.

    Each entry (x, top, bottom) of `_changes` puts top/bottom for x, with a positive bottom.
    """

    def __init__(self, statement: Statement, line: RealLine, path: Path, pending: list[Path]) -> None:
        super().__init__(len(statement.symbols) + _MAX_FLOORS, line.work)
        self._line, self._path, self._pending, self._depth = line, path, pending, 0
        self._places = {symbol: MAX_ROOTS + k for k, symbol in enumerate(statement.symbols)}
        self.values |= {symbol: self.whole(self.ring.gen(k)) for symbol, k in self._places.items()}
        self._whole = {self._places[symbol] for symbol in statement.whole}
        self._floors: list[Term] = []
        self._positive: set[int] = set()
        self._changes: list[tuple[int, Poly, Poly]] = []
        self._answers: dict[str, tuple[Poly, int]] = {}
        self._chosen: list[tuple[Poly, int, int]] = []  # signs that changed no variable, and when

    def ask(self, poly: Poly) -> int:
        result, factors = self.factors(poly)
        for part, times in factors:
            if (key := str(part)) not in self._answers:
                self._answers[key] = part, self._sign(part, 0)
            if not (result := result * self._answers[key][1] ** times):
                break
        return sign(result)

    def floor(self, x: Term) -> Term:
        """A new whole variable. The cases in which it is not the floor are dropped."""
        if x.bottom.is_one() and self._is_whole(x.top) and all(c.q == 1 for c in x.top.coeffs()):
            return x
        self._whole.add(index := self._variable_for(x))
        n = self.ring.gen(index)
        if self.compare(x, self.whole(n)) < 0 or self.compare(x, self.whole(n + 1)) >= 0:
            raise _Impossible
        return self.whole(n)

    def _variable_for(self, x: Term) -> int:
        if x not in self._floors:
            if len(self._floors) == _MAX_FLOORS:
                raise Undecided(f"it has more than {_MAX_FLOORS} floors")
            self._floors.append(x)
        return MAX_ROOTS + len(self._places) + self._floors.index(x)

    def look_again(self) -> None:
        """Drop the case if it puts a whole value between whole numbers, or if a chosen sign is now wrong.

        A few variables are also put in order, which settles many symmetric inequalities.
        """
        for poly, side in list(self._answers.values()):
            if self._is_whole(poly):
                constant = poly(*[fmpq(0)] * self.ring.nvars())
                unit = abs(reduce(fmpq.gcd, (poly - constant).coeffs())) * (side or 1)
                whole, bound = (poly - constant) / unit, -constant / unit  # whole > bound, or whole = bound
                if self.sign(whole - bound.floor() - 1) < 0 if side else bound.q != 1:
                    raise _Impossible
        self._ask_again()
        if self._chosen and len(self._places) <= _MAX_ORDERED:
            for x, y in combinations(self._places.values(), 2):
                self.ask(self.ring.gen(x) - self.ring.gen(y))
            self._ask_again()

    def _ask_again(self) -> None:
        chosen, self._chosen = self._chosen, []
        if any(self._sign(poly, since) != side for poly, since, side in reversed(chosen)):
            raise _Impossible

    def points(self) -> Iterator[dict[Any, Fraction]]:
        """Points in or near the case, to be tried as counterexamples."""
        for size in (fmpq(1), fmpq(2), fmpq(1, 8), fmpq(100), fmpq(1, 1000), fmpq(10**6)):
            for growth in (0, 1):
                values = [size * (1 + growth * k) for k in range(-MAX_ROOTS, self.ring.nvars() - MAX_ROOTS)]
                for x, top, bottom in reversed(self._changes):
                    values[x] = top(*values) / (bottom(*values) or 1)
                point = {symbol: to_fraction(values[k]) for symbol, k in self._places.items()}
                yield {
                    s: Fraction(floor(x)) if self._places[s] in self._whole else x for s, x in point.items()
                }

    def _is_whole(self, poly: Poly) -> bool:
        return _variables(poly) <= self._whole

    def _moved(self, poly: Poly, since: int) -> Poly:
        """A positive multiple, in today's variables, of a polynomial written after `since` changes."""
        for x, top, bottom in self._changes[since:]:
            if poly.degrees()[x] > 0:
                poly, *lower = reversed(self._coefficients(poly, x))
                scale = self.one
                for coefficient in lower:
                    scale = self.product(scale, bottom)
                    poly = self.product(poly, top) + self.product(coefficient, scale)
        return poly

    def _coefficients(self, poly: Poly, x: int) -> list[Poly]:
        self.work.spend((10 + len(poly) // 4) * int(poly.degrees()[x]))
        coefficients = []
        while poly:
            coefficients.append(poly.subs({x: 0}))
            poly = (poly - coefficients[-1]) / self.ring.gen(x)
        return coefficients

    def _evident(self, poly: Poly) -> int | None:
        """The sign of a sum whose terms all have it, or are squares times it, and not all may be 0."""
        self.work.spend(10 + 2 * len(poly))
        if len(signs := {sign(c) for c in poly.coeffs()}) != 1:
            return None if signs else 0
        if free := _variables(poly) - self._positive:
            powers = [[monomial[x] for x in free] for monomial in poly.monoms()]
            if any(e % 2 for row in powers for e in row) or all(map(any, powers)):
                return None
        return signs.pop()

    def _sign(self, poly: Poly, since: int) -> int:
        poly, now = self._moved(poly, since), len(self._changes)
        if (side := self._evident(poly)) is not None:
            return side
        for known, when, known_side in self._chosen:  # poly = times·known + rest
            if known := self._moved(known, when):
                self.work.spend(len(poly) * len(known))
                times, rest = map(self._evident, divmod(poly, known))
                if times is not None and rest is not None and times * known_side * rest >= 0:
                    return times * known_side or rest
        unit, factors = self.factors(poly)
        if len(factors) == 1 == factors[0][1]:
            return self._sign_of_irreducible(poly)
        side = sign(unit)
        for part, power in factors:
            side = side and side * self._sign(part, now) ** power
        return side

    def _sign_of_irreducible(self, poly: Poly) -> int:
        now, variables, degrees = len(self._changes), sorted(_variables(poly)), poly.degrees()
        if linear := [x for x in variables if degrees[x] == 1]:
            return self._sign_of_linear(poly, min(linear, key=lambda x: self._awkwardness(poly, x)))
        free = [x for x in variables if x not in self._positive]
        if not free and (side := self._polya(poly, variables)):
            return side
        for x in [x for x in variables if degrees[x] == 2][:1]:
            if (side := self._sign_of_quadratic(poly, x)) is not None:
                return side
        if free := [x for x in free if x not in self._positive]:
            self._sign_of_linear(self.ring.gen(free[0]), free[0])
        if len(self._changes) > now:
            return self._sign(poly, now)
        self._chosen.append((poly, now, side := self._choose(poly)))
        return side

    def _awkwardness(self, poly: Poly, x: int) -> tuple[bool, bool, int]:
        rest, slope = self._coefficients(poly, x)
        return self._evident(slope) is None, x in self._positive and self._evident(rest) is None, len(slope)

    def _sign_of_linear(self, poly: Poly, x: int) -> int:
        """Put x above, at or below the root. The two signs asked first do not involve x."""
        now, (rest, slope) = len(self._changes), self._coefficients(poly, x)
        if (rising := self._sign(slope, now)) == 0:
            return self._sign(rest, now)
        if x in self._positive and self._sign(rest, now) != -rising:
            return rising
        poly, new = self._moved(poly, now), self.ring.gen(x)
        top, bottom = -rising * poly.subs({x: 0}), rising * poly.derivative(x)  # the root
        side = self._choose(poly) * rising
        if side < 0 and x in self._positive:
            self._changes.append((x, top * new, bottom * (1 + new)))
        else:
            self._changes.append((x, top + side * new, bottom))
        self._positive.add(x)
        return side * rising

    def _sign_of_quadratic(self, poly: Poly, x: int) -> int | None:
        """4a·(ax² + bx + c) = (2ax + b)² − (b² − 4ac)."""
        now, (c, b, a) = len(self._changes), self._coefficients(poly, x)
        if (leading := self._sign(a, now)) == 0:
            return self._sign(b * self.ring.gen(x) + c, now)
        if (discriminant := self._sign(self.product(b, b) - 4 * self.product(a, c), now)) <= 0:
            return leading if discriminant else leading * abs(self._sign(poly.derivative(x), now))
        is_one_signed = x in self._positive and -leading not in (self._sign(b, now), self._sign(c, now))
        return leading if is_one_signed else None

    def _polya(self, poly: Poly, variables: list[int]) -> int | None:
        """For positive variables: multiply by powers of 1 + their sum, or for just one, look for a root."""
        if len(variables) == 1:
            alone = univariate(poly, variables[0])
            return None if any(root > 0 for root in self._line.roots(alone)) else sign(alone(1))
        factor = sum(map(self.ring.gen, variables), self.one)
        for _ in range(_POLYA_POWERS):
            if len(poly) < _POLYA_TERMS and (side := self._evident(poly := self.product(poly, factor))):
                return side
        return None

    def _choose(self, poly: Poly) -> int:
        if self._depth == len(self._path):
            self._pending += ([*self._path, (poly, side)] for side in (0, -1))
            self._path.append((poly, 1))
        asked, side = self._path[self._depth]
        assert asked == poly, "a path is followed as it was made"
        self._depth += 1
        return side


class LooseCase(Case):
    def floor(self, x: Term) -> Term:
        """x less a new variable from 0 up to 1. That forgets that it is whole, and suits large values."""
        fraction = self.ring.gen(self._variable_for(x))
        if self.sign(fraction) < 0 or self.sign(fraction - 1) >= 0:
            raise _Impossible
        return self.add(x, self.whole(-fraction))


def _variables(poly: Poly) -> set[int]:
    return {x for x, degree in enumerate(poly.degrees()) if degree > 0}
