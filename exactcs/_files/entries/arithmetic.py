"""Exact arithmetic on what a file's formulas can denote, with the work counted before it is done."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from math import gcd, lcm, prod
from typing import NamedTuple

from exactcs._matrices.nested import from_surd, nested_root
from exactcs._matrices.surds import Surd, embed, factoring_work, field_order, inverse_work
from exactcs._numbers.cyclotomic import MAX_ROOT_ORDER, Cyclotomic, exact, rational
from exactcs._numbers.integers import factorise
from exactcs._numbers.radicals import NO_ROOT, Radical, Radicands, radical
from exactcs._support.errors import ExactCSError

MAX_BITS = 2**15
MAX_RADICAND_BITS = 128
MAX_NESTED_ROOTS = 4  # different ones in one number
BASE_WORK, WORK_PER_CHARACTER = 2**23, 2**8
_STEP = 64  # the work of an operation on one term. A unit is the handling of one small coefficient.
_HALF = Fraction(1, 2)
_ROOTS_TAKEN = "only square roots of real numbers, and roots of roots of unity, can be taken"


class Term(NamedTuple):
    """√radicand · exp(2πi·turn) · π^pi, with a squarefree radicand and 0 <= turn < 1/2.

    That is multiplied by the square root of each number in `nested`, which are positive and irrational.
    """

    radicand: int = 1
    turn: Fraction = Fraction(0)
    pi: int = 0
    nested: Radicands = NO_ROOT


Sum = dict[Term, Fraction]  # the non-zero coefficients
ONE: Sum = {Term(): Fraction(1)}
PI: Sum = {Term(pi=1): Fraction(1)}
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
    """The number of terms, where a long coefficient or a nested root counts for several."""
    return sum(1 + _bits(coefficient) // 1024 + 4 * len(term.nested) for term, coefficient in x.items())


def _require_bits(bits: int) -> None:
    if bits > MAX_BITS:
        raise ExactCSError(f"it needs a number of over {MAX_BITS:,} bits, which is the limit")


def _require_radicand(radicand: int) -> None:
    if radicand.bit_length() > MAX_RADICAND_BITS:
        raise ExactCSError(f"it needs the square root of a number past the limit of 2^{MAX_RADICAND_BITS}")


def _collect(terms: Iterable[tuple[Term, Fraction]]) -> Sum:
    """The sum of terms whose turns may be anything."""
    total: Sum = {}
    roots = NO_ROOT
    for (radicand, turn, pi, nested), coefficient in terms:
        if nested and len(roots := roots | nested) > MAX_NESTED_ROOTS:
            raise ExactCSError(f"it has over {MAX_NESTED_ROOTS} nested roots that do not denest, the limit")
        if not 0 <= 2 * turn.numerator < turn.denominator:
            halves, turn = divmod(turn, _HALF)
            coefficient = -coefficient if halves % 2 else coefficient
        if turn.denominator > 2 * MAX_ROOT_ORDER:
            raise ExactCSError(f"it needs a root of unity of order over {MAX_ROOT_ORDER:,}, the limit")
        term = Term(radicand, turn, pi, nested)
        total[term] = coefficient = total[term] + coefficient if term in total else coefficient
        _require_bits(_bits(coefficient))
        _require_radicand(radicand)
    return {term: coefficient for term, coefficient in total.items() if coefficient}


def _by_nested_roots(x: Sum) -> dict[Radicands, Sum]:
    """What multiplies each product of nested roots."""
    parts: dict[Radicands, Sum] = defaultdict(dict)
    for term, coefficient in x.items():
        parts[term.nested][term._replace(nested=NO_ROOT)] = coefficient
    return parts


def _has_nested_root(x: Sum) -> bool:
    return any(term.nested for term in x)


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
                common = gcd(s.radicand, t.radicand)
                radicand = s.radicand * t.radicand // common**2
                term = Term(radicand, s.turn + t.turn, s.pi + t.pi, s.nested ^ t.nested)
                part = {term: a * b * common}
                for square in s.nested & t.nested:
                    part = self.multiply(part, self._from_radical(radical(square)))
                products += part.items()
        return _collect(products)

    def divide(self, x: Sum, y: Sum) -> Sum:
        return self.multiply(x, self._inverse(y))

    def _inverse(self, x: Sum) -> Sum:
        if _has_nested_root(x):
            nested, *others = _by_nested_roots(x)
            if others:
                raise ExactCSError("it divides by a sum in which a nested square root does not denest")
            roots = {Term(nested=nested): Fraction(1)}
            return self.divide(roots, self.multiply(x, roots))
        if len(x) == 1:
            ((term, coefficient),) = x.items()
            return _collect([(Term(term.radicand, -term.turn, -term.pi), 1 / (coefficient * term.radicand))])
        surd = self._to_surd(x)
        self.charge(inverse_work(field_order(surd), sum(map(_bits, x.values()))))
        if not (number := embed(surd)):
            raise ExactCSError("it divides by zero")
        return self._from_radical(radical(1 / number))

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
            if term.radicand == 1 and not term.nested and abs(coefficient) == 1:
                self.charge(_STEP)
                return _collect([(Term(1, term.turn * count, term.pi * count), coefficient**count)])
        result = x if count else ONE
        for bit in bin(count)[3:]:
            result = self.multiply(result, result)
            result = self.multiply(result, x) if bit == "1" else result
        return result

    def _root(self, x: Sum, degree: int) -> Sum:
        if not x:
            return x
        (term, coefficient), *others = x.items()
        modulus = abs(coefficient)
        if _has_nested_root(x):
            raise ExactCSError("its square roots are nested too deeply")
        is_nested = bool(others) or term.radicand > 1
        if is_nested and degree == 2:
            return self._nested_root(x)
        if degree == 4 and (is_nested or modulus != 1):
            return self._root(self._root(x, 2), 2)
        if is_nested or term.pi or (degree > 2 and modulus != 1):
            raise ExactCSError(_ROOTS_TAKEN)
        turn = term.turn
        if coefficient < 0:  # the angle is taken in (-π, π]
            turn = turn - _HALF if turn else _HALF
        square = modulus.numerator * modulus.denominator
        _require_radicand(square)
        self.charge(_STEP + factoring_work(square))
        primes = factorise(square)
        whole = Fraction(prod(p ** (e // 2) for p, e in primes), modulus.denominator)
        return _collect([(Term(prod(p for p, e in primes if e % 2), turn / degree), whole)])

    def _nested_root(self, x: Sum) -> Sum:
        surd = self._to_surd(x)
        self.charge(_STEP * field_order(surd) * _size(x))
        if not (number := embed(surd)).is_real:
            raise ExactCSError(_ROOTS_TAKEN)
        return self._from_radical(nested_root(number, self.charge))

    def _from_radical(self, x: Radical) -> Sum:
        terms = []
        for radicands, number in x.terms.items():
            self.charge(_STEP * number.order)
            nested = frozenset(r for r in radicands if not r.is_rational)
            radicand = prod(int(rational(prime)) for prime in radicands - nested)
            terms += [
                (Term(radicand, Fraction(e, number.order), 0, nested), c) for e, c in number.terms.items()
            ]
        return _collect(terms)

    def value(self, x: Sum) -> Surd | Radical:
        """A `Radical` only if it has a nested root that does not denest."""
        if not _has_nested_root(x):
            return self._to_surd(x)
        parts = [
            self.as_radical(self._to_surd(part)) * Radical([(nested, exact(1))])
            for nested, part in _by_nested_roots(x).items()
        ]
        return Radical(term for part in parts for term in part.terms.items())

    def as_radical(self, surd: Surd) -> Radical:
        """Its radicands are factorised."""
        self.charge(sum(_STEP * len(surd) + factoring_work(radicand) for radicand in surd))
        return from_surd(surd)

    def _to_surd(self, x: Sum) -> Surd:
        """For x without nested roots. The roots of unity with each square root are in their least field."""
        by_radicand: dict[int, list[tuple[Fraction, Fraction]]] = defaultdict(list)
        for (radicand, turn, pi, _), coefficient in x.items():
            if pi:
                raise ExactCSError("π can stand only in the angle of exp, cos, sin or tan")
            if turn.denominator % 4 == 2:  # ζ_2m is -ζ_m^k, for odd m
                turn, coefficient = turn + _HALF, -coefficient
            by_radicand[radicand].append((turn, coefficient))
        surd = {}
        for radicand, terms in by_radicand.items():
            order = 1
            for turn, _ in terms:
                if (order := lcm(order, turn.denominator)) > MAX_ROOT_ORDER:
                    raise ExactCSError(
                        f"it needs a root of unity of order over {MAX_ROOT_ORDER:,}, the limit"
                    )
            denominators = {coefficient.denominator for _, coefficient in terms}
            self.charge(order * (1 + (sum(map(int.bit_length, denominators)) + _longest(terms)) // 64))
            if number := Cyclotomic(order, {int(turn * order): coefficient for turn, coefficient in terms}):
                surd[radicand] = number
        return surd or {1: exact(0)}


def _longest(terms: list[tuple[Fraction, Fraction]]) -> int:
    return max(coefficient.numerator.bit_length() for _, coefficient in terms)
