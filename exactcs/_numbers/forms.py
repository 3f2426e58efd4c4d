"""The simplest form of an exact number. LLL proposes a polynomial, and exact arithmetic tests it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import floor, lcm
from typing import TYPE_CHECKING

from flint import arb, fmpz_mat, fmpz_poly

from exactcs._numbers.algebraic import (
    MAX_DEGREE,
    ONE,
    ZERO,
    Algebraic,
    Exact,
    Root,
    Value,
    as_exact,
    at,
    degree_of,
    embedded,
    field_order,
    terms_of,
)
from exactcs._numbers.balls import fraction, precision
from exactcs._numbers.cyclotomic import Cyclotomic, coefficients_over, enclosure, exact, rational
from exactcs._numbers.integers import rational_sqrt
from exactcs._numbers.radicals import SMALL_ORDER, real_root, root_balls, sqrt, vanishing_factor

if TYPE_CHECKING:
    from sympy import Expr

_HEIGHT = 48  # the bits in each coefficient of a polynomial that is worth printing
_SHORT = 24  # operations, in a formula that is preferred to a root of a polynomial
_DEGREES = (2, 4, 8, 16)


def short_combination(numbers: Sequence[arb], bits: int) -> list[int]:
    """Small multipliers by LLL, and after them the sum that they make of the numbers, in units of 2^-bits."""
    scaled = [floor(fraction(x.mid()) * 2**bits) for x in numbers]
    lattice = fmpz_mat([[int(j == k) for j in range(len(scaled))] + [x] for k, x in enumerate(scaled)])
    return list(map(int, lattice.lll().tolist()[0]))


def relation(numbers: Sequence[arb], bits: int) -> list[int] | None:
    """Integers that seem to combine numbers to 0, which are known to so many places. It proves nothing."""
    *found, rest = short_combination(numbers, bits)
    is_too_short_for_chance = max(map(abs, [*found, rest])).bit_length() * len(numbers) < 0.8 * bits
    return found if is_too_short_for_chance else None


def short_polynomial(x: Exact, degree: int) -> fmpz_poly | None:
    """The minimal polynomial of a real number, if it has at most this degree and short coefficients."""
    bits = (degree + 1) * _HEIGHT * 5 // 4
    with precision(2 * bits):
        value = enclosure(x).real
        if not 2.0**-_HEIGHT < abs(value) < 2.0**_HEIGHT:
            return None
        if (found := relation([value**e for e in range(degree + 1)], bits)) is None:
            return None
        factors = [f for f, _ in fmpz_poly(found).factor()[1] if 0 in at(f.coeffs(), value)]
    return next((f for f in factors if not at([exact(int(c)) for c in f.coeffs()], x)), None)


def simplified(x: Exact) -> Exact:
    """A real number, as a cyclotomic one if it plainly lies in a small field of those."""
    if isinstance(x, Algebraic) and field_order([x]) > SMALL_ORDER:
        x = _as_quadratic(x) if x else ZERO
    return embedded(x) if isinstance(x, Algebraic) and field_order([x]) <= SMALL_ORDER else x


def _as_quadratic(x: Exact) -> Exact:
    f = short_polynomial(x, 2)
    return x if f is None else real_root(f, lambda: enclosure(x).real)


def expression(x: Exact) -> Expr:
    """The number in SymPy, term by term. This is the form for an entry, as it can be read back."""
    import sympy

    if isinstance(x, Cyclotomic):
        return x.to_sympy()
    terms = []
    for monomial, c in terms_of(x).items():
        powers = (_root_expression(root) ** e for root, e in monomial)
        terms.append(sympy.expand_mul(sympy.Mul(c.to_sympy(), *powers), deep=False))
    return sympy.Add(*terms)


@lru_cache(maxsize=256)
def _root_expression(root: Root) -> Expr:
    import sympy

    t = Algebraic(root, (ZERO, ONE))
    if not any(root.lower[1:]) and t > 0:
        return sympy.root(expression(-root.lower[0]), root.degree)
    return _indexed_root(vanishing_factor(_annihilator(t), lambda: enclosure(t).real), t)


def _annihilator(x: Exact) -> fmpz_poly:
    """A polynomial with the root x, from the first power that depends on the earlier ones."""
    powers = [as_exact(1), x]
    while True:
        powers += [powers[-1] * power for power in powers[1:]]
        vectors = coordinates(powers)
        echelon, _, rank = fmpz_mat(vectors).rref()
        if rank < len(powers):
            return fmpz_poly([*(-echelon[k, rank] for k in range(rank)), echelon[0, 0]])


def coordinates(numbers: Sequence[Exact]) -> list[list[int]]:
    """Integer vectors, such that a combination of the numbers is zero if it is zero on each vector."""
    terms = [(k, monomial, c) for k, x in enumerate(numbers) for monomial, c in terms_of(x).items()]
    order = lcm(*{c.order for *_, c in terms})
    parts = [(k, monomial, *coefficients_over(c, order)) for k, monomial, c in terms]
    common = lcm(*{denominator for *_, denominator in parts})
    vectors: dict[object, list[int]] = {}
    for k, monomial, coefficients, denominator in parts:
        for e, c in enumerate(coefficients):
            if c:
                vectors.setdefault((monomial, e), [0] * len(numbers))[k] = c * (common // denominator)
    return list(map(list, sorted(set(map(tuple, vectors.values())))))


def _indexed_root(f: fmpz_poly, x: Exact) -> Expr:
    """SymPy counts the real roots first, from the least."""
    import sympy

    bits = 64
    while True:
        with precision(bits := 2 * bits):
            reals, value = [z.real for z in root_balls(f) if z.imag.is_zero()], enclosure(x).real
            if sum(root.overlaps(value) for root in reals) == 1:
                polynomial = sympy.Poly(list(map(int, f.coeffs()))[::-1], sympy.Symbol("x"))
                return sympy.CRootOf(polynomial, sum(root < value for root in reals))


def simplest(value: Value) -> Expr:
    """The first form that fits: a sum of square roots, the root of one, a short formula, or a `CRootOf`.

    >>> simplest(sqrt((3 + sqrt(5)) / 8))
    1/4 + sqrt(5)/4
    """
    import sympy

    x = as_exact(value)
    if x.is_rational or not x.is_real:
        return expression(x)
    f = next(filter(None, (short_polynomial(x, degree) for degree in _DEGREES)), None) if x else None
    if f is None:
        return expression(x) if x else sympy.S.Zero
    if f.degree() <= 2:
        return expression(real_root(f, lambda: enclosure(x).real))
    if f.degree() == 4 and not (f[1] or f[3]):
        square = _as_quadratic(x * x)
        root = sqrt(square)
        is_denested = all(c.is_rational for c in terms_of(root).values())
        form = expression(root) if is_denested else sympy.sqrt(expression(square))
        return form if x > 0 else -form
    own = expression(x)
    is_radical = not own.has(sympy.CRootOf, sympy.cos)
    return own if sympy.count_ops(own) <= _SHORT // (1 if is_radical else 3) else _indexed_root(f, x)


def simplest_root(square: Value) -> Expr:
    """Of the square root of a number that is not negative."""
    import sympy

    x = as_exact(square)
    if isinstance(x, Cyclotomic) and x.is_rational:
        value = sympy.Rational(rational(x))
        if (whole := rational_sqrt(rational(x))) is not None:
            return sympy.Rational(whole)
        return sympy.Pow(value, sympy.S.Half, evaluate=max(value.p, value.q) <= 2**64)  # or it is factorised
    if not any(short_polynomial(x, degree) for degree in _DEGREES[:-1]) or 2 * degree_of([x]) > MAX_DEGREE:
        return sympy.Pow(simplest(x), sympy.S.Half, evaluate=False)
    return simplest(sqrt(_as_quadratic(x)))
