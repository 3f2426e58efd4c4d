"""Identities between sums of phases exp(ia), whose coefficients are polynomials in real symbols."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from math import lcm, prod
from typing import Any

import sympy
from flint import acb, arb, fmpq_poly, fmpz_poly

from exactcs._certify.symbolic.point import AtPoint, T
from exactcs._certify.symbolic.reals import RealLine, to_flint, to_fraction
from exactcs._certify.symbolic.terms import Term
from exactcs._certify.symbolic.work import Undecided, Work
from exactcs._numbers.balls import ball, precision
from exactcs._support.errors import brief

MAX_ORDER = 120
_COMPLEX = (sympy.I, sympy.exp, sympy.cos, sympy.sin, sympy.conjugate)
Powers = frozenset[tuple[Any, Any]]  # (base, exponent). A base is a symbol, π, or the Powers of an angle
Key = tuple[Powers, Fraction]  # and a root of unity, in half turns from 0 up to 1
Wave = dict[Key, Term]  # a sum of keys, with real constants as their coefficients
_ONE: Key = (frozenset(), Fraction(0))
_PI: Powers = frozenset({(sympy.pi, 1)})


def is_complex(node: Any) -> bool:
    exponents = (power.exp for power in node.atoms(sympy.Pow) if power.base == -1 and power.exp.is_Rational)
    return node.has(*_COMPLEX) or any(e.q > 2 for e in exponents)


class Phases:
    """Each monomial m in an angle gives a variable exp(im), whose conjugate is its inverse."""

    def __init__(self, work: Work) -> None:
        self._line = RealLine(work)
        self._numbers = AtPoint(self._line, {})
        self._one = self._numbers.whole(self._numbers.one)
        self._waves: dict[Any, Wave] = {}

    def difference(self, equation: Any) -> Wave:
        if type(equation) is not sympy.Eq:
            raise Undecided("with complex numbers or angles, only equations are decided")
        negated = self._product(self._wave(equation.rhs), self._constant(Fraction(-1)))
        return self._sum([*self._wave(equation.lhs).items(), *negated.items()])

    def vanishes(self, wave: Wave) -> bool:
        """Whether each product of powers has the coefficient 0, which is found with t = 2cos(π/order)."""
        order = lcm(2, *(turn.denominator for _, turn in wave))
        if order > 2 * MAX_ORDER:
            raise Undecided(f"its roots of unity have an order above {MAX_ORDER}")
        numbers, sums = self._numbers, defaultdict[tuple[Powers, int], list[Term]](list)
        numbers.t = max(self._line.roots(fmpq_poly(fmpz_poly.cos_minpoly(2 * order))))
        half_t = numbers.ring.gen(T) / 2
        for (powers, turn), coefficient in wave.items():
            for shift in (0, order // 2):  # the real part and the imaginary part
                cosine = fmpz_poly.chebyshev_t(abs(int(turn * order) - shift)).coeffs()
                value = sum((c * half_t**k for k, c in enumerate(cosine)), half_t * 0)
                sums[powers, shift].append(numbers.multiply(coefficient, numbers.whole(value)))
        return all(numbers.compare(reduce(numbers.add, terms)) == 0 for terms in sums.values())

    def is_not_zero(self, wave: Wave, point: dict[Any, Fraction]) -> bool:
        """True only if a ball about the value leaves out 0."""

        def factor(base: Any, e: Any) -> Any:
            return acb(0, value(base) * ball(e)).exp() if isinstance(base, frozenset) else balls[base] ** e

        def value(powers: Powers) -> Any:
            return prod(factor(base, e) for base, e in powers)

        with precision(256):
            balls = {sympy.pi: arb.pi()} | {symbol: ball(x) for symbol, x in point.items()}
            self._line.work.spend(30 * sum(1 + len(powers) for powers, _ in wave))
            total = sum(
                value(powers) * acb(ball(turn)).exp_pi_i() * self._numbers.enclose(c, 0, Fraction(0), 256)
                for (powers, turn), c in wave.items()
            )
            return bool(abs(acb(total)) > 0)

    def _wave(self, node: Any) -> Wave:
        if node not in self._waves:
            self._waves[node] = self._evaluate(node)
        return self._waves[node]

    def _evaluate(self, node: Any) -> Wave:
        kind, parts = type(node), map(self._wave, node.args)
        if node.is_Symbol or node is sympy.pi:
            return {(frozenset({(node, 1)}), Fraction(0)): self._one}
        if node is sympy.I:
            return self._root_of_unity(Fraction(1, 2))
        match kind:
            case sympy.Add:
                return self._sum(item for part in parts for item in part.items())
            case sympy.Mul:
                return reduce(self._product, parts)
            case sympy.exp:
                return self._phase(self._product(next(parts), self._root_of_unity(Fraction(-1, 2))))
            case sympy.cos | sympy.sin:
                lag = self._root_of_unity(Fraction(0 if kind is sympy.cos else -1, 2))
                half = reduce(self._product, (self._phase(next(parts)), lag, self._constant(Fraction(1, 2))))
                return self._sum([*half.items(), *self._conjugate(half).items()])
            case sympy.conjugate | sympy.Abs if any("real" not in s.assumptions0 for s in node.free_symbols):
                raise Undecided(f"{brief(node)} needs symbols that are declared with real=True")
            case sympy.conjugate:
                return self._conjugate(next(parts))
            case sympy.Abs if is_complex(node):
                return {_ONE: self._numbers.root(self._squared_modulus(next(parts)))}
            case sympy.Pow if node.base == -1 and node.exp.is_Rational:
                return self._root_of_unity(Fraction(node.exp.p, node.exp.q))
            case sympy.Pow if node.exp.is_Integer:
                base = next(parts) if node.exp.p >= 0 else self._inverse(next(parts))
                return reduce(self._product, (base for _ in range(abs(node.exp.p))), {_ONE: self._one})
        if node.free_symbols:
            raise Undecided(f"{brief(node)} is not a polynomial in phases and real symbols")
        return {_ONE: self._numbers.term(node)}

    def _constant(self, value: Fraction) -> Wave:
        return {_ONE: self._numbers.scale(self._one, to_flint(value))}

    def _root_of_unity(self, half_turns: Fraction) -> Wave:
        return self._sum([((frozenset(), half_turns), self._one)])

    def _sum(self, terms: Iterable[tuple[Key, Term]]) -> Wave:
        total: Wave = {}
        for (powers, turn), c in terms:
            self._line.work.spend(20 + 2 * len(powers))
            key, c = (powers, turn % 1), self._numbers.scale(c, -1) if turn % 2 >= 1 else c
            total[key] = self._numbers.add(total[key], c) if key in total else c
        return {key: c for key, c in total.items() if c.top}

    def _product(self, first: Wave, second: Wave) -> Wave:
        def times(these: Powers, those: Powers) -> Powers:
            exponents = dict(these)
            exponents |= {base: exponents.get(base, 0) + e for base, e in those}
            return frozenset((base, e) for base, e in exponents.items() if e)

        self._line.work.spend(10)
        return self._sum(
            ((times(these, those), s + t), self._numbers.multiply(a, b))
            for (these, s), a in first.items()
            for (those, t), b in second.items()
        )

    def _conjugate(self, wave: Wave) -> Wave:
        return self._sum(
            ((frozenset((base, -e if isinstance(base, frozenset) else e) for base, e in powers), -turn), c)
            for (powers, turn), c in wave.items()
        )

    def _squared_modulus(self, wave: Wave) -> Term:
        if list(square := self._product(wave, self._conjugate(wave))) != [_ONE]:
            raise Undecided("beside phases, it divides by, or takes Abs of, what may not be of constant size")
        return square[_ONE]

    def _inverse(self, wave: Wave) -> Wave:
        scale = self._numbers.inverse(self._squared_modulus(wave))
        return self._product(self._conjugate(wave), {_ONE: scale})

    def _phase(self, angle: Wave) -> Wave:
        """exp(i·angle)."""
        exponents = {}
        for (powers, turn), c in angle.items():
            is_rational = not turn and c.bottom.is_one() and c.top.is_constant()
            if not is_rational or any(type(base) is frozenset for base, _ in powers):
                raise Undecided("an angle is not a rational polynomial in π and the symbols")
            exponents[powers] = to_fraction(c.top.leading_coefficient())
        turn = exponents.pop(_PI, Fraction(0))
        return self._sum([((frozenset(exponents.items()), turn), self._one)])
