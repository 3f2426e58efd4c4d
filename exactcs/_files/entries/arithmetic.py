"""Exact arithmetic on what a file's formulas can denote, with the work counted before it is done."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import NamedTuple

from exactcs._numbers.algebraic import Exact, Monomial, degree_of, from_terms, require_degree, terms_of
from exactcs._numbers.cyclotomic import MAX_ROOT_ORDER, Cyclotomic, exact
from exactcs._numbers.from_sympy import read_sympy
from exactcs._numbers.radicals import MAX_RADICAND_BITS, nth_root
from exactcs._support.errors import ExactCSError

MAX_BITS = 2**15
BASE_WORK, WORK_PER_CHARACTER = 2**23, 2**8
_STEP = 64  # the work of an operation on one term. A unit is the handling of one small coefficient.
_HALF = Fraction(1, 2)
_ROOT_WORK = 1000  # at the least, to make a root


class Term(NamedTuple):
    """The product of `roots`, exp(2πi·turn) with 0 <= turn < 1/2, π^pi, and x^power.

    The unknown x stands only in the polynomial of a CRootOf.
    """

    roots: Monomial = ()
    turn: Fraction = Fraction(0)
    pi: int = 0
    power: int = 0


Sum = dict[Term, Fraction]  # the non-zero coefficients
ONE: Sum = {Term(): Fraction(1)}
PI: Sum = {Term(pi=1): Fraction(1)}
UNKNOWN: Sum = {Term(power=1): Fraction(1)}
UNIT: Sum = {Term(turn=Fraction(1, 4)): Fraction(1)}


def constant(value: int | Fraction) -> Sum:
    return {Term(): Fraction(value)} if value else {}


def root(turn: Fraction) -> Sum:
    """exp(2πi·turn)."""
    return _collect([(Term(turn=turn), Fraction(1))])


def multiple(x: Sum, of: Sum, fault: str) -> Fraction:
    """The rational r with x = r·`of`, where that is a single term."""
    ((term, coefficient),) = of.items()
    if x.keys() - {term}:
        raise ExactCSError(fault)
    return x.get(term, Fraction(0)) / coefficient


def _bits(x: Fraction) -> int:
    return max(x.numerator.bit_length(), x.denominator.bit_length())


def _size(x: Sum) -> int:
    """The number of terms, where a long coefficient or a root counts for several."""
    return sum(1 + _bits(coefficient) // 1024 + _weight(term.roots) for term, coefficient in x.items())


def _require_bits(bits: int) -> None:
    if bits > MAX_BITS:
        raise ExactCSError(f"it needs a number of over {MAX_BITS:,} bits, which is the limit")


def _weight(roots: Monomial) -> int:
    return (
        sum(root.degree * (1 + len(root.earlier)) if not root.prime else 0 for root, _ in roots)
        + len(roots) // 4
    )


def _collect(terms: Iterable[tuple[Term, Fraction]]) -> Sum:
    """The sum of terms whose turns may be anything."""
    total: Sum = {}
    for (roots, turn, pi, power), coefficient in terms:
        if not 0 <= 2 * turn.numerator < turn.denominator:
            halves, turn = divmod(turn, _HALF)
            coefficient = -coefficient if halves % 2 else coefficient
        if turn.denominator > 2 * MAX_ROOT_ORDER:
            raise ExactCSError(f"it needs a root of unity of order over {MAX_ROOT_ORDER:,}, the limit")
        term = Term(roots, turn, pi, power)
        total[term] = coefficient = total[term] + coefficient if term in total else coefficient
        _require_bits(_bits(coefficient))
    return {term: coefficient for term, coefficient in total.items() if coefficient}


def _spread(x: Exact) -> Sum:
    return _collect(
        (Term(roots, Fraction(e, number.order)), c)
        for roots, number in terms_of(x).items()
        for e, c in number.terms.items()
    )


@lru_cache(maxsize=4096)
def _product_of_roots(these: Monomial, those: Monomial) -> Sum:
    return _spread(from_terms({these: exact(1)}) * from_terms({those: exact(1)}))


class Arithmetic:
    """The operations, under one budget for a file. It grows with the length of the entries."""

    def __init__(self, characters: int = 0) -> None:
        self._left = BASE_WORK + WORK_PER_CHARACTER * characters
        self.known: dict[tuple[str, ...], Sum] = {}  # the values of parts of formulas

    def charge(self, work: int) -> None:
        self._left -= work
        if self._left < 0:
            raise ExactCSError("the formulas need more work than the limit for a file of this size")

    def add(self, *summands: Sum) -> Sum:
        self.charge(_STEP * sum(map(_size, summands)))
        return _collect(term for x in summands for term in x.items())

    def negate(self, x: Sum) -> Sum:
        self.charge(len(x))
        return {term: -coefficient for term, coefficient in x.items()}

    def conjugate(self, x: Sum) -> Sum:
        self.charge(_STEP * len(x))
        return _collect((term._replace(turn=-term.turn), coefficient) for term, coefficient in x.items())

    def multiply(self, x: Sum, y: Sum) -> Sum:
        self.charge(_STEP * _size(x) * _size(y))
        products: list[tuple[Term, Fraction]] = []
        for s, a in x.items():
            for t, b in y.items():
                if not (s.roots and t.roots):
                    reduced = {Term(s.roots or t.roots): a * b}
                else:
                    reduced = {u: a * b * c for u, c in _product_of_roots(s.roots, t.roots).items()}
                    self.charge(_STEP * (len(reduced) - 1))
                turn, pi, power = s.turn + t.turn, s.pi + t.pi, s.power + t.power
                products += [(Term(u.roots, u.turn + turn, pi, power), c) for u, c in reduced.items()]
        return _collect(products)

    def divide(self, x: Sum, y: Sum) -> Sum:
        return self.multiply(x, self._inverse(y))

    def _inverse(self, x: Sum) -> Sum:
        if len(x) == 1 and not (term := next(iter(x))).roots:
            return _collect([(Term((), -term.turn, -term.pi, -term.power), 1 / x[term])])
        if not (number := self._operand(x)):
            raise ExactCSError("it divides by zero")
        return self._spread(1 / number)

    def _operand(self, x: Sum) -> Exact:
        """Paid for as an inverse is: that has a coefficient for each dimension, each as long as them all."""
        number = self.value(x)
        dimension = degree_of([number]) * lcm(*(c.order for c in terms_of(number).values()))
        length = dimension * (sum(map(_bits, x.values())) + dimension.bit_length())
        self.charge(_STEP + dimension * length * (1 + length // 4096) // 16)
        return number

    def _spread(self, x: Exact) -> Sum:
        self.charge(_STEP * sum(c.order for c in terms_of(x).values()))
        return _spread(x)

    def power(self, x: Sum, exponent: Fraction) -> Sum:
        """The principal value, as every algebra system takes it: (-1)^(1/3) is exp(πi/3)."""
        if exponent.numerator.bit_length() > 32:
            raise ExactCSError("an exponent is past the limit of 2^32")
        if exponent.denominator > 1:
            x = self._root(x, exponent.denominator)
        if exponent < 0:
            x = self._inverse(x)
        count = abs(exponent.numerator)
        if len(x) == 1:
            ((term, coefficient),) = x.items()
            if not term.roots and abs(coefficient) == 1:
                self.charge(_STEP)
                return _collect(
                    [(Term((), term.turn * count, term.pi * count, term.power * count), coefficient**count)]
                )
        result = x if count else ONE
        for bit in bin(count)[3:]:
            result = self.multiply(result, result)
            result = self.multiply(result, x) if bit == "1" else result
        return result

    def _root(self, x: Sum, degree: int) -> Sum:
        if not x:
            return x
        (term, coefficient), *others = x.items()
        if others or term.roots or term.pi or term.power:
            self.charge(_ROOT_WORK * degree * _size(x))
            return self._spread(nth_root(self._operand(x), degree))
        turn, modulus = term.turn, abs(coefficient)
        if coefficient < 0:  # the angle is taken in (-π, π]
            turn = turn - _HALF if turn else _HALF
        factoring = 1 << min((modulus.numerator * modulus.denominator).bit_length(), MAX_RADICAND_BITS) // 6
        self.charge(factoring + _STEP * degree * (modulus != 1))
        return self.multiply(_spread(nth_root(exact(modulus), degree)), root(turn / degree))

    def indexed_root(self, polynomial: Sum, index: Sum) -> Sum:
        """As SymPy's CRootOf counts the roots."""
        import sympy

        if any(term != Term(power=abs(term.power)) for term in polynomial):
            raise ExactCSError("CRootOf needs a polynomial in x with rational coefficients")
        degree = max((term.power for term in polynomial), default=0)
        require_degree(degree)
        self.charge(_ROOT_WORK * degree**2 * _size(polynomial) // 16)
        f = sympy.Poly(
            {(term.power,): sympy.Rational(c) for term, c in polynomial.items()}, sympy.Symbol("x")
        )
        k = multiple(index, ONE, "CRootOf needs the position of a root")
        if not (k.denominator == 1 and 0 <= k < degree and f.is_irreducible):
            raise ExactCSError(
                "CRootOf needs an irreducible polynomial, and the position of one of its roots"
            )
        return self._spread(read_sympy(sympy.CRootOf(f, int(k))))

    def value(self, x: Sum) -> Exact:
        """The roots of unity with each product of roots are in their least field."""
        by_roots: dict[Monomial, list[tuple[Fraction, Fraction]]] = defaultdict(list)
        for (roots, turn, pi, power), coefficient in x.items():
            if pi:
                raise ExactCSError("π can stand only in the angle of exp, cos, sin or tan")
            if power:
                raise ExactCSError("'x' is not defined")
            if turn.denominator % 4 == 2:  # ζ_2m is -ζ_m^k, for odd m
                turn, coefficient = turn + _HALF, -coefficient
            by_roots[roots].append((turn, coefficient))
        parts = {}
        for roots, terms in by_roots.items():
            order = 1
            for turn, _ in terms:
                if (order := lcm(order, turn.denominator)) > MAX_ROOT_ORDER:
                    raise ExactCSError(
                        f"it needs a root of unity of order over {MAX_ROOT_ORDER:,}, the limit"
                    )
            denominators = {coefficient.denominator for _, coefficient in terms}
            self.charge(order * (1 + (sum(map(int.bit_length, denominators)) + _longest(terms)) // 64))
            parts[roots] = Cyclotomic(order, {int(turn * order): coefficient for turn, coefficient in terms})
        if any(parts):
            self.charge(_STEP * len(parts) * max(map(len, parts)))
            require_degree(degree_of([from_terms({roots: exact(1)}) for roots in parts]))
        return from_terms(parts)


def _longest(terms: list[tuple[Fraction, Fraction]]) -> int:
    return max(coefficient.numerator.bit_length() for _, coefficient in terms)
