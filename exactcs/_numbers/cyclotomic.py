"""Exact numbers in the cyclotomic fields Q(ζ_m)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache, total_ordering
from itertools import combinations
from math import gcd, lcm, prod
from numbers import Rational
from typing import TYPE_CHECKING, Any, Protocol

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpz_poly

from exactcs._numbers.balls import precision, sign_by_refinement
from exactcs._numbers.integers import factorise, rational_sqrt, spelled
from exactcs._support.arguments import integer
from exactcs._support.errors import ExactCSError, brief

if TYPE_CHECKING:
    from sympy import Expr

MAX_ROOT_ORDER = 2**17


@lru_cache(maxsize=256)
def minimal_polynomial(order: int) -> fmpq_poly:
    """Φ_order, the minimal polynomial of ζ_order."""
    if order > MAX_ROOT_ORDER:
        raise ExactCSError(f"this needs roots of unity of order {order}; the limit is {MAX_ROOT_ORDER}")
    return fmpq_poly(fmpz_poly.cyclotomic(order))


class Enclosable(Protocol):
    """An exact number of either type."""

    def _ball(self) -> acb: ...

    def conjugate(self) -> Any: ...


@total_ordering
class Cyclotomic:
    """The number Σ c·ζ^e over `terms` {e: c}, where ζ = exp(2πi/order) and each c is rational.

    It is held reduced modulo the cyclotomic polynomial, so `==` and the zero test are exact. Real
    values are ordered rigorously: the zero test first, then intervals until the sign shows.

    >>> Cyclotomic(30, dict.fromkeys([5, 6, 12, 18, 24, 25], 1)) == 0
    True
    >>> z = root_of_unity(5)
    >>> (z + z.conjugate()) ** 80 > 0
    True
    """

    __slots__ = ("_order", "_poly")
    _order: int
    _poly: fmpq_poly

    def __init__(self, order: int, terms: Mapping[int, int | Fraction]) -> None:
        order = integer("order", order, 1, MAX_ROOT_ORDER)
        if not isinstance(terms, Mapping) or not all(isinstance(c, Rational) for c in terms.values()):
            raise ExactCSError(f"terms must map exponents to integers or Fractions, not {brief(terms)}")
        pairs = [(integer("an exponent", e), _fmpq(c)) for e, c in terms.items()]
        self._set(order, _polynomial(order, pairs))

    def _set(self, order: int, poly: fmpq_poly) -> None:
        self._poly = poly % minimal_polynomial(order) if poly.degree() > 0 else poly
        self._order = order if self._poly.degree() > 0 else 1

    @property
    def order(self) -> int:
        """The m of the field Q(ζ_m) that the number is written in; 1 for a rational."""
        return self._order

    @property
    def terms(self) -> dict[int, Fraction]:
        """The non-zero coefficients in the basis 1, ζ, ζ², … of that field."""
        return {e: Fraction(int(c.p), int(c.q)) for e, c in enumerate(self._poly.coeffs()) if c}

    @property
    def is_rational(self) -> bool:
        """Whether it is a fraction."""
        return self._order == 1

    @property
    def is_real(self) -> bool:
        """Whether it equals its conjugate."""
        return self._order == 1 or self == self.conjugate()

    def conjugate(self) -> Cyclotomic:
        """The complex conjugate."""
        return self if self._order == 1 else from_polynomial(self._order, self._substitute(self._order, -1))

    def _substitute(self, order: int, factor: int) -> fmpq_poly:
        return _polynomial(order, ((e * factor, c) for e, c in enumerate(self._poly.coeffs()) if c))

    def _over(self, order: int) -> fmpq_poly:
        return self._poly if self._order in (1, order) else self._substitute(order, order // self._order)

    def _align(self, other: Operand) -> tuple[int, fmpq_poly, fmpq_poly]:
        other = exact(other)
        if other._order in (1, self._order):
            return self._order, self._poly, other._poly
        order = lcm(self._order, other._order)
        minimal_polynomial(order)  # refuses an order past the limit before memory is taken
        return order, self._over(order), other._over(order)

    def __add__(self, other: Operand) -> Cyclotomic:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        order, a, b = self._align(other)
        return from_polynomial(order, a + b)

    def __mul__(self, other: Operand) -> Cyclotomic:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        order, a, b = self._align(other)
        return from_polynomial(order, a * b)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Cyclotomic:
        return from_polynomial(self._order, -self._poly)

    def __sub__(self, other: Operand) -> Cyclotomic:
        return self + -other

    def __rsub__(self, other: Operand) -> Cyclotomic:
        return -self + other

    def __truediv__(self, other: Operand) -> Cyclotomic:
        return self * exact(other)._inverse() if isinstance(other, _OPERANDS) else NotImplemented

    def __rtruediv__(self, other: Operand) -> Cyclotomic:
        return self._inverse() * other

    def _inverse(self) -> Cyclotomic:
        if not self:
            raise ZeroDivisionError("division by a cyclotomic number that is exactly 0")
        if self._order == 1:
            return from_polynomial(1, fmpq_poly([1 / self._poly[0]]))
        return from_polynomial(self._order, self._poly.xgcd(minimal_polynomial(self._order))[1])

    def __pow__(self, exponent: int) -> Cyclotomic:
        if integer("an exponent", exponent) < 0:
            return self._inverse() ** -exponent
        result = exact(1)
        for bit in bin(exponent)[2:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def __bool__(self) -> bool:
        return not self._poly.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        other = exact(other)
        if self._order == other._order or 1 in (self._order, other._order):
            return bool(self._poly == other._poly)
        with precision(64):
            if not enclosure(self).overlaps(enclosure(other)):
                return False
        return not self - other

    def __lt__(self, other: Operand) -> bool:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        that = exact(other)
        if self._order == that._order == 1:
            return bool(self._poly[0] < that._poly[0])
        if not (self.is_real and that.is_real):
            raise ExactCSError("only real cyclotomic numbers can be ordered")
        return self != that and sign_by_refinement(lambda: (enclosure(self) - enclosure(that)).real) == -1

    def __hash__(self) -> int:
        return hash(self._mean())

    def _mean(self) -> Fraction:
        """The mean of the conjugates, which does not depend on the field that the number is written in."""
        mean = self._poly[0]
        for e, c in enumerate(self._poly.coeffs() if self._order > 1 else ()):
            if c and e:
                factors = factorise(self._order // gcd(e, self._order))
                if all(k == 1 for _, k in factors):
                    mean += c / prod(1 - p for p, _ in factors)
        return Fraction(int(mean.p), int(mean.q))

    def _ball(self) -> acb:
        sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2, self._order))
        return acb(acb_poly(self._poly)(acb(cosine, sine)))

    def __complex__(self) -> complex:
        real, imaginary = accurate_parts(self)
        return complex(float(real.mid()), float(imaginary.mid()))

    def __float__(self) -> float:
        if not self.is_real:
            raise ExactCSError("this cyclotomic number is not real: use complex()")
        return complex(self).real

    def to_sympy(self) -> Expr:
        """The same number in SymPy, in the first form that fits.

        The forms are a Gaussian rational; a root of unity times a square root; a sum of square roots; and a
        sum of cosines or of exponentials.

        >>> (root_of_unity(7, 6) * (root_of_unity(12) + root_of_unity(12, 11)) / 3).to_sympy()
        sqrt(3)*exp(-2*I*pi/7)/3
        """
        import sympy

        real, is_gaussian = self.is_real, self._order in (1, 4)
        if not (real or is_gaussian) and (polar := polar_form(self)) and polar[1].denominator != 4:
            square, turn = map(sympy.Rational, polar)
            if turn.q != 8 or not rational_sqrt(2 * polar[0]):
                return sympy.sqrt(square) * sympy.exp(2 * sympy.pi * sympy.I * turn)
        if (roots := in_square_roots(self)) is not None:
            return sympy.Add(*(sympy.Rational(c) * sympy.sqrt(d) for d, c in roots.items()))
        # An evaluated cosine may turn into nested square roots.
        m, angle = self._order, 2 * sympy.pi / self._order
        waves = {
            e: sympy.cos(angle * min(e, m - e), evaluate=not e) if real else sympy.exp(sympy.I * angle * e)
            for e in self.terms
        }
        return sympy.Add(*(sympy.Rational(c) * waves[e] for e, c in self.terms.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Cyclotomic, (self._order, self.terms)

    def __repr__(self) -> str:
        terms = (f"{e}: {spelled(int(c) if c.denominator == 1 else c)}" for e, c in self.terms.items())
        return f"Cyclotomic({self._order}, {{{', '.join(terms)}}})"


Operand = Cyclotomic | int | Fraction
_OPERANDS = (Cyclotomic, int, Fraction, Rational)


def root_of_unity(order: int, exponent: int = 1) -> Cyclotomic:
    """exp(2πi·exponent/order).

    >>> root_of_unity(4) ** 2 == -1
    True
    """
    common = gcd(integer("order", order, 1), integer("exponent", exponent))
    return Cyclotomic(order // common, {exponent // common: 1})


shared_root = lru_cache(maxsize=8192)(root_of_unity)


def exact(value: Cyclotomic | int | Rational | Fraction) -> Cyclotomic:
    return value if isinstance(value, Cyclotomic) else from_polynomial(1, fmpq_poly([_fmpq(value)]))


def from_polynomial(order: int, poly: fmpq_poly) -> Cyclotomic:
    number = Cyclotomic.__new__(Cyclotomic)
    number._set(order, poly)
    return number


def from_coefficients(order: int, coefficients: list[int]) -> Cyclotomic:
    return from_polynomial(order, fmpq_poly(fmpz_poly(coefficients)))


def rational(number: Cyclotomic) -> Fraction:
    """The value of a number that is known to be rational."""
    if not number.is_rational:
        raise ExactCSError(f"{brief(number)} is not rational")
    return number.terms.get(0, Fraction(0))


def squared_modulus(number: Cyclotomic) -> Cyclotomic:
    return number * number.conjugate()


def real_part(number: Cyclotomic) -> Cyclotomic:
    return (number + number.conjugate()) / 2


def imaginary_part(number: Cyclotomic) -> Cyclotomic:
    return (number - number.conjugate()) * root_of_unity(4, 3) / 2


def polar_form(number: Cyclotomic) -> tuple[Fraction, Fraction] | None:
    """Rationals s > 0 and -1/2 < t <= 1/2 with number = √s·exp(2πi·t), if there are any."""
    if not (square := squared_modulus(number)).is_rational or not square:
        return None
    steps = 2 * lcm(2, number.order)  # of the square root of any root of unity in this field
    with precision(64):
        k = round(float(enclosure(number).arg() / arb.pi()) * steps / 2) if not number.is_real else 0
    k = steps // 2 if number.is_real and number < 0 else k
    unit = number * number / square
    is_root = steps <= 2 * MAX_ROOT_ORDER and unit == root_of_unity(steps // 2, k)
    return (rational(square), Fraction(k, steps)) if is_root else None


def in_square_roots(number: Cyclotomic) -> dict[int, Fraction] | None:
    """The c with number = Σ c[d]·√d over squarefree d of either sign, if there are any.

    The mean of the conjugates of √d·√e is d if e = d, and otherwise 0.
    """
    order = number.order
    if order in (1, 4):
        return {1 - 2 * e: c for e, c in number.terms.items()}
    unit = next(u for u in range(2, order + 2) if gcd(u, order) == 1)
    if from_polynomial(order, number._substitute(order, unit * unit)) != number:
        return None  # the square of any automorphism fixes every square root
    roots = [(p, _gauss_sum(p)) if p % 4 == 1 else (-p, _gauss_sum(p)) for p, _ in factorise(order) if p > 2]
    roots += [(-1, root_of_unity(4))] * (order % 4 == 0) + [(2, cyclotomic_root(2))] * (order % 8 == 0)
    found, rest = {}, number
    for chosen in (each for size in range(len(roots) + 1) for each in combinations(roots, size)):
        d, negatives = prod(d for d, _ in chosen), sum(d < 0 for d, _ in chosen)
        root = prod((x for _, x in chosen), start=exact((-1) ** (negatives // 2)))
        if c := (number * root)._mean() / d:
            found[d], rest = c, rest - root * c
        if not rest:
            return found
    return None


def cyclotomic_root(n: int) -> Cyclotomic:
    """√n for an integer n >= 1, as a sum of roots of unity."""
    odd = [p for p, e in factorise(n) if e % 2]
    turn = root_of_unity(4, -sum(p % 4 == 3 for p in odd))
    return prod(map(_gauss_sum, odd), start=turn * prod(p ** (e // 2) for p, e in factorise(n)))


@lru_cache(maxsize=64)
def _gauss_sum(p: int) -> Cyclotomic:
    """√p for a prime p, or i·√p if p = 3 mod 4."""
    if p == 2:
        return 2 * real_part(root_of_unity(8))
    minimal_polynomial(p)  # refuses a prime past the limit before memory is taken
    return Cyclotomic(p, {0: 1} | {x * x % p: 2 for x in range(1, p)})


def enclosure(number: Enclosable) -> acb:
    """A ball around the number, as accurate relatively as the current precision, however much cancels."""
    wanted, bits = ctx.prec, ctx.prec + 32
    while True:
        with precision(bits):
            total = number._ball() if number else acb(0)
        if total.rel_accuracy_bits() >= wanted:
            return total
        bits *= 2


def root_of(x: Enclosable) -> arb:
    """A ball around √x, for x >= 0, at the current precision."""
    return enclosure(x).real.nonnegative_part().sqrt()


def accurate_parts(number: Enclosable) -> tuple[arb, arb]:
    """Balls around the real and imaginary parts, each exactly 0 or good to 72 bits."""
    twice_real, twice_imaginary = number.conjugate() + number, number.conjugate() - number
    bits = 128
    while True:
        with precision(bits):
            value = enclosure(number)
            parts = (value.real if twice_real else arb(0), value.imag if twice_imaginary else arb(0))
            if all(part.rel_accuracy_bits() >= 72 for part in parts):
                return parts
        bits *= 2


def coefficients_over(number: Cyclotomic, order: int) -> tuple[list[int], int]:
    """Integer coefficients in the power basis of Q(ζ_order), and their denominator."""
    modulus, poly = minimal_polynomial(order), number._poly
    if number._order not in (1, order):
        poly = number._over(order) % modulus
    return list(map(int, poly.numer().coeffs())), int(poly.denom())


def gaussian(real: int | Fraction, imaginary: int | Fraction) -> Cyclotomic:
    return from_polynomial(4, fmpq_poly([_fmpq(real), _fmpq(imaginary)]))


def _fmpq(value: Any) -> fmpq:
    return fmpq(int(value.numerator), int(value.denominator))


def _polynomial(order: int, terms: Iterable[tuple[int, fmpq]]) -> fmpq_poly:
    """Σ c·x^(e mod order)."""
    sums: dict[int, fmpq] = {}
    for e, c in terms:
        sums[e % order] = c + sums.get(e % order, 0)
    denominator = lcm(*(int(c.q) for c in sums.values()))
    coefficients = [0] * (max(sums, default=0) + 1)
    for e, c in sums.items():
        coefficients[e] = int((c * denominator).p)
    return fmpq_poly(fmpz_poly(coefficients)) / denominator
