"""Evaluating at one exact point, and recording what was asked about it."""

from fractions import Fraction
from math import floor, lcm, prod
from typing import Any

from flint import arb, fmpq, fmpq_poly

from exactcs._certify.symbolic.reals import Irrational, Real, RealLine, to_flint
from exactcs._certify.symbolic.terms import Evaluation, Poly, Term, univariate
from exactcs._certify.symbolic.work import MAX_PERIOD, MAX_ROOTS
from exactcs._numbers.balls import ball, fraction, precision

N, T = MAX_ROOTS, MAX_ROOTS + 1  # where the whole variable n and the real variable t stand in the ring


class AtPoint(Evaluation):
    """The point is (n, t). `places` gives each symbol as a constant, plus n, t, both or neither.

    The run is the same at any point where the polynomials in `asked` have the same signs, and whose n is the
    same modulo `period`.
    """

    def __init__(
        self, line: RealLine, places: dict[Any, tuple[Fraction | int, int, int]], n: int = 0, t: Real = 0
    ) -> None:
        super().__init__(2, line.work)
        self.line, self.n, self.t, self.period = line, n, t, 1
        self.asked: list[Poly] = []
        for symbol, (constant, of_n, of_t) in places.items():
            place = to_flint(constant) + of_n * self.ring.gen(N) + of_t * self.ring.gen(T)
            self.values[symbol] = self.whole(place)

    def ask(self, poly: Poly) -> int:
        self.asked.append(poly)
        return self.line.sign_at(self.in_t(poly), self.t)

    def in_t(self, poly: Poly) -> fmpq_poly:
        self.work.spend(20 + len(poly) * (2 + int(poly.total_degree()) * self.n.bit_length() // 500))
        return univariate(poly.subs({N: self.n}), T)

    def floor(self, x: Term) -> Term:
        """Balls propose a polynomial that is whole for this class of n, and two signs confirm it."""
        trend, guess = self._trend(x)[1:], self.one * floor(self._estimate(x, self.n, self.t))
        if (period := lcm(*(int(c.q) for c in trend))) <= MAX_PERIOD:
            self.period = lcm(self.period, period)
            guess += sum(c * (self.ring.gen(N) ** k - self.n**k) for k, c in enumerate(trend, 1))
        while self.compare(x, self.whole(guess)) < 0:
            guess -= 1
        while self.compare(x, self.whole(guess + 1)) >= 0:
            guess += 1
        return self.whole(guess)

    def _trend(self, x: Term) -> list[fmpq]:
        """A guess at the coefficients of a rational polynomial in n that stays near x."""
        if not any(any(poly.degrees()[:N]) for poly in x if poly):
            top, bottom = (univariate(poly.subs({T: 0}), N) for poly in x)
            return (top // bottom).coeffs() if bottom else []
        polys = [*x, *self.radicands.values()]  # with roots, read them from the value of x far away
        bits = 128 + 8 * max(int(c.height_bits()) for poly in polys for c in poly.coeffs())
        far, trend = 2**bits if self.n >= 0 else -(2**bits), [fmpq(0)]
        rest = self._estimate(x, far, 0)
        for power in range(floor(rest).bit_length() // bits + 1, 0, -1):
            trend.insert(1, to_flint(c := (rest / far**power).limit_denominator(MAX_PERIOD)))
            rest -= c * far**power
        return trend if rest**4 < 2**bits else []

    def _estimate(self, x: Term, n: int, t: Real) -> Fraction:
        """The value to within about 1/4, or 0 if that cannot be found."""
        for bits in (64, 512, 4096, 32768):
            while isinstance(t, Irrational) and t.high - t.low > Fraction(1, 2**bits):
                t.halve()
            with precision(bits):
                value = self.enclose(x, n, t.low if isinstance(t, Irrational) else t, bits)
                if value.is_finite() and value.rad() < 0.25:
                    return fraction(value.mid())
        return Fraction(0)

    def enclose(self, x: Term, n: int, t: Fraction, bits: int) -> arb:
        """A ball that holds x, at the working precision of `bits`."""
        balls = {N: arb(n), T: ball(t)}

        def value(poly: Poly) -> arb:
            self.work.spend(len(poly) * (10 + bits // 100))
            terms = (c * prod(balls[k] ** e for k, e in enumerate(es) if e) for es, c in poly.terms())
            return arb(sum(terms))

        for index, radicand in self.radicands.items():
            balls[index] = value(radicand).nonnegative_part().sqrt()
        return value(x.top) / value(x.bottom)
