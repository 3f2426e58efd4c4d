"""Evaluating a claim at a point that is seen only through the signs of polynomials.

SymPy supplies the tree and nothing else. A value is a ratio of FLINT polynomials in the variables and in a
name for each square root. `Evaluation.sign` reduces its sign to those of polynomials without roots, and asks
a subclass for them. So one run stands for every point at which those polynomials have those signs.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import reduce
from math import isqrt
from typing import Any, NamedTuple

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from exactcs._certify.symbolic.reals import sign
from exactcs._certify.symbolic.work import MAX_BITS, MAX_DEGREE, MAX_ROOTS, MAX_TERMS, Undecided, Work
from exactcs._support.errors import brief

Poly = fmpq_mpoly
RELATIONS = {
    sympy.Eq: {0},
    sympy.Ne: {-1, 1},
    sympy.Lt: {-1},
    sympy.Le: {-1, 0},
    sympy.Gt: {1},
    sympy.Ge: {0, 1},
}


class Undefined(Exception):
    """The claim has no value at this point. The message says what it does there."""


class Term(NamedTuple):
    """top/bottom, where the bottom is not 0 at the point."""

    top: Poly
    bottom: Poly


def univariate(poly: Poly, variable: int) -> fmpq_poly:
    """A polynomial in which no other variable occurs."""
    coefficients = {powers[variable]: c for powers, c in poly.terms()}
    return fmpq_poly([coefficients.get(k, 0) for k in range(poly.degrees()[variable] + 1)])


class Evaluation(ABC):
    """The ring has the names of the roots first, the latest leading, and then the variables.

    `radicands` has the square of each name. It is positive at the point, and holds only earlier names.
    `values` starts with the symbols, and keeps what is found.
    """

    def __init__(self, variables: int, work: Work) -> None:
        work.spend(50)
        self.work, self.ring = work, fmpq_mpoly_ctx.get(("x", MAX_ROOTS + variables), "lex")
        self.one = self.ring.constant(1)
        self.radicands: dict[int, Poly] = {}
        self.values: dict[Any, Term] = {}

    @abstractmethod
    def ask(self, poly: Poly) -> int:
        """The sign at the point of a polynomial in the variables alone."""

    @abstractmethod
    def floor(self, x: Term) -> Term:
        """A term that is the floor of x at every point that the run stands for."""

    def meets(self, condition: Any) -> bool:
        """A condition is not met where it is undefined."""
        if type(condition) in (sympy.And, sympy.Or):
            return (all if type(condition) is sympy.And else any)(map(self.meets, condition.args))
        try:
            return self.holds(condition)
        except Undefined:
            return False

    def holds(self, claim: Any) -> bool:
        """Every part of a claim must be defined, whether or not its truth depends on that part."""
        pending = [claim]
        for part in pending:
            if type(part) in RELATIONS:
                self.term(part.lhs), self.term(part.rhs)
            else:
                pending += part.args
        return self._truth(claim)

    def _truth(self, claim: Any) -> bool:
        kind, parts = type(claim), map(self._truth, claim.args)
        if kind in RELATIONS:
            return self.compare(self.term(claim.lhs), self.term(claim.rhs)) in RELATIONS[kind]
        match kind:
            case sympy.And | sympy.Or:
                return all(parts) if kind is sympy.And else any(parts)
            case sympy.Not:
                return not next(parts)
            case sympy.Implies:
                return not next(parts) or next(parts)
            case sympy.Equivalent:
                return len(set(parts)) == 1
            case sympy.Xor:
                return sum(parts) % 2 == 1
        if claim is sympy.true or claim is sympy.false:
            return claim is sympy.true
        raise Undecided(f"{brief(claim)} is not a relation")

    def term(self, node: Any) -> Term:
        if node not in self.values:
            self.values[node] = self._evaluate(node)
        return self.values[node]

    def _evaluate(self, node: Any) -> Term:
        kind, parts = type(node), map(self.term, node.args)
        if node.is_Rational:
            return self.whole(self._checked(self.one * fmpq(node.p, node.q)))
        match kind:
            case sympy.Add | sympy.Mul:
                return reduce(self.add if kind is sympy.Add else self.multiply, parts)
            case sympy.UnevaluatedExpr:
                return next(parts)
            case sympy.Pow:
                return self.power(*parts)
            case sympy.Abs:
                return self.scale(x := next(parts), self.compare(x))
            case sympy.Max | sympy.Min:
                better = 1 if kind is sympy.Max else -1
                return reduce(lambda x, y: x if self.compare(x, y) == better else y, parts)
            case sympy.floor | sympy.ceiling:
                side = 1 if kind is sympy.floor else -1
                return self.scale(self.floor(self.scale(next(parts), side)), side)
            case sympy.Mod:
                x, modulus = parts
                times = self.floor(self.multiply(x, self.inverse(modulus)))
                return self.add(x, self.multiply(modulus, self.scale(times, -1)))
            case sympy.Piecewise:
                for value, condition in (pair.args for pair in node.args):
                    if self.holds(condition):
                        return self.term(value)
                raise Undefined("has a Piecewise with no piece")
        if node is sympy.GoldenRatio:
            return self.term((1 + sympy.sqrt(5)) / 2)
        raise Undecided(f"{brief(node)} is not made of rational functions, square roots and floors")

    def whole(self, poly: Poly) -> Term:
        """The term with no denominator."""
        return Term(poly, self.one)

    def scale(self, x: Term, factor: int | fmpq) -> Term:
        return Term(x.top * factor, x.bottom)

    def add(self, x: Term, y: Term) -> Term:
        if x.bottom == y.bottom:
            return self._ratio(x.top + y.top, x.bottom)
        top = self.product(x.top, y.bottom) + self.product(y.top, x.bottom)
        return self._ratio(top, self.product(x.bottom, y.bottom))

    def multiply(self, x: Term, y: Term) -> Term:
        return self._ratio(self.product(x.top, y.top), self.product(x.bottom, y.bottom))

    def inverse(self, x: Term) -> Term:
        if self.sign(x.top) == 0:
            raise Undefined("divides by 0")
        return self._ratio(x.bottom, x.top)

    def power(self, x: Term, exponent: Term) -> Term:
        value = exponent.top.leading_coefficient() / exponent.bottom.leading_coefficient()
        if exponent.top != exponent.bottom * value or int(value.q).bit_count() > 1:
            raise Undecided("an exponent is not a constant fraction over a power of 2")
        for _ in range(value.q.bit_length() - 1):
            x = self.root(x)
        x, result = self.inverse(x) if value < 0 else x, self.whole(self.one)
        for bit in f"{abs(int(value.p)):b}":
            result = self.multiply(result, result)
            result = self.multiply(result, x) if bit == "1" else result
        return result

    def root(self, x: Term) -> Term:
        """√(a/b) = √(ab)/|b|, and a square factor of ab leaves the root as its absolute value."""
        if (side := self.compare(x)) < 0:
            raise Undefined("takes the root of a negative number")
        if side == 0:
            return self.whole(self.one * 0)
        unit, factors = self.factors(self.product(x.top, x.bottom), Poly.factor_squarefree)
        outside = self.product_of(part for part, times in factors for _ in range(times // 2)) / unit.q
        inside = self.product_of(part for part, times in factors if times % 2) * unit.p * unit.q
        top = self.product(outside, self._name(inside))
        return self._ratio(top * self._signs(outside, x.bottom), x.bottom)

    def _name(self, radicand: Poly) -> Poly:
        if radicand == self.one * (root := isqrt(abs(int(radicand.leading_coefficient().p)))) ** 2:
            return self.one * root
        index = next((k for k, known in self.radicands.items() if known == radicand), None)
        if index is None:
            if (index := MAX_ROOTS - 1 - len(self.radicands)) < 0:
                raise Undecided(f"it has more than {MAX_ROOTS} square roots")
            self.radicands[index] = radicand
        return self.ring.gen(index)

    def compare(self, x: Term, y: Term | None = None) -> int:
        """The sign of x − y, or of x."""
        return self._signs(*(x if y is None else self.add(x, self.scale(y, -1))))

    def _signs(self, first: Poly, second: Poly) -> int:
        return (side := self.sign(first)) and side * self.sign(second)

    def sign(self, poly: Poly) -> int:
        """If a and b have opposite signs, a + b√r has the sign of a·(a² − b²r), as in lemma L45."""
        if poly.is_constant():
            return sign(poly.leading_coefficient())
        index = next((k for k in reversed(self.radicands) if poly.degrees()[k]), None)
        if index is None:
            return self.ask(poly)
        assert poly.degrees()[index] == 1
        a, b = poly.subs({index: 0}), poly.derivative(index)
        first, second = self.sign(a), self.sign(b)
        if first * second >= 0:
            return first or second
        return first * self.sign(self.product(a, a) - self.product(self.product(b, b), self.radicands[index]))

    def product(self, a: Poly, b: Poly) -> Poly:
        """No name of a root is left squared."""
        self.work.spend(5 + len(a) * len(b) // 4)
        result = a * b
        for index, radicand in reversed(self.radicands.items()):
            if result.degrees()[index] > 1:
                self.work.spend(5 + len(result) * len(radicand))
                result %= self.ring.gen(index) ** 2 - radicand
        return self._checked(result)

    def product_of(self, polys: Iterable[Poly]) -> Poly:
        return reduce(self.product, polys, self.one)

    def factors(self, poly: Poly, method: Any = Poly.factor) -> tuple[fmpq, list[tuple[Poly, int]]]:
        self.work.spend(30 + len(poly) * int(poly.total_degree()) ** 2 // 4)
        unit, factors = method(poly)
        return unit, sorted(factors, key=str)

    def _ratio(self, top: Poly, bottom: Poly) -> Term:
        """A common factor is not 0 at the point, as it divides the bottom."""
        if bottom.is_constant():
            return self.whole(self._checked(top / bottom.leading_coefficient()))
        self.work.spend(20 + (len(top) + len(bottom)) * int(bottom.total_degree()))
        common = top.gcd(bottom)
        return Term(top / common, bottom / common)

    def _checked(self, poly: Poly) -> Poly:
        bits = max((c.height_bits() for c in poly.coeffs()), default=0)
        self.work.spend(3 + len(poly) * (1 + bits // 100))
        if poly.total_degree() > MAX_DEGREE or len(poly) > MAX_TERMS or bits > MAX_BITS:
            raise Undecided("a polynomial passes the limit on its degree, its terms or its coefficients")
        return poly
