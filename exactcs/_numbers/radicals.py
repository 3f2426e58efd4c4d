"""Roots of numbers and of polynomials, as exact numbers. Each is the principal one, or the one asked for."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import comb, prod
from typing import Any

from flint import acb, arb, fmpz_mpoly_ctx, fmpz_poly

from exactcs._numbers.algebraic import (
    ONE,
    ZERO,
    Exact,
    Value,
    as_exact,
    at,
    derivative,
    embedded,
    euclid,
    primes_in,
    require_degree,
    root_near,
    terms_of,
)
from exactcs._numbers.balls import precision, sign_by_refinement
from exactcs._numbers.cyclotomic import (
    Cyclotomic,
    enclosure,
    exact,
    in_square_roots,
    polar_form,
    rational,
    real_part,
    root_of_unity,
)
from exactcs._numbers.integers import factorise, rational_sqrt
from exactcs._support.errors import ExactCSError

MAX_RADICAND_BITS = 128
SMALL_ORDER = 1024  # of the cyclotomic fields that are quicker to work in than square roots are
_I = root_of_unity(4)
#: cos(π/8) and cos(π/10), by the prime under the inner root in SymPy's form of them.
_COSINES = {2: real_part(root_of_unity(16)), 5: real_part(root_of_unity(20))}


def sqrt(value: Value) -> Exact:
    return nth_root(as_exact(value), 2)


def nth_root(x: Exact, n: int) -> Exact:
    """The principal value, as every algebra system takes it: (-1)^(1/3) is exp(πi/3)."""
    if n == 1 or not x:
        return x
    if isinstance(x, Cyclotomic) and x.order <= SMALL_ORDER:
        polar = None if x.is_real and x > 0 else polar_form(x)
        if polar:
            square, turn = polar
            return nth_root(exact(square), 2 * n) * root_of_unity(n * turn.denominator, turn.numerator)
    if x == 1:
        return ONE
    require_degree(n // 2 if x.is_rational else n)
    (p, exponent), *others = factorise(n)
    if others and x.is_rational and x > 0:  # so that 2^(1/6) is made of √2 and 2^(1/3)
        a: int = p**exponent
        b = n // a
        u, v = pow(b, -1, a), pow(a, -1, b)  # u·b + v·a = n + 1
        return nth_root(x, a) ** u * nth_root(x, b) ** v / x
    if not x.is_real:
        return nth_root(_complex_root(x, p), n // p)
    return nth_root(-x, n) * root_of_unity(2 * n) if x < 0 else nth_root(_positive_root(x, p), n // p)


def _positive_root(x: Exact, p: int) -> Exact:
    """For a prime p. A root that is simpler than a new symbol is preferred, but nothing depends on that."""
    if isinstance(x, Cyclotomic) and x.is_rational:
        return _rational_root(rational(x), p)
    if isinstance(x, Cyclotomic) and x.order <= SMALL_ORDER:
        x = with_square_roots(x)
    return (p == 2 and _denested(x)) or new_root(x, p)


def new_root(x: Exact, n: int) -> Exact:
    """The positive root of a positive number, as a symbol of its own."""
    return root_near([-x, *[ZERO] * (n - 1), ONE], lambda: enclosure(x).real.root(n))


@lru_cache(maxsize=4096)
def _rational_root(x: Fraction, p: int) -> Exact:
    """A square root is split into those of primes, so that √2·√3 and √6 have one form."""
    if p == 2 and (whole := rational_sqrt(x)):
        return exact(whole)
    if (x.numerator * x.denominator).bit_length() > MAX_RADICAND_BITS:
        raise ExactCSError(f"it needs the root of a number past the limit of 2^{MAX_RADICAND_BITS}")
    factors = [*factorise(x.numerator), *((q, -e) for q, e in factorise(x.denominator))]
    outside = as_exact(prod((Fraction(q) ** (e // p) for q, e in factors), start=Fraction(1)))
    inside = [(q, e % p) for q, e in factors if e % p]
    if p == 2 or len(inside) < 2:
        return prod((new_root(exact(q), p) ** e for q, e in inside), start=outside)
    return outside * new_root(exact(prod(q**e for q, e in inside)), p)


def with_square_roots(x: Cyclotomic) -> Exact:
    """The same number as a sum of square roots, if it is one."""
    roots = in_square_roots(x)
    return x if roots is None else sum((sqrt(d) * c for d, c in roots.items()), as_exact(0))


def _denested(x: Exact) -> Exact | None:
    """If a + b√d has the norm m², with m rational, then its root is (a + b√d + m)/√(2a + 2m)."""

    def attempt(y: Exact) -> Exact | None:
        a = terms_of(y).get((), ZERO)
        norm = rational(embedded(y * (2 * a - y)))
        m = rational_sqrt(norm) if norm > 0 else None
        is_short = m and prod(rational(a + m).as_integer_ratio()).bit_length() < MAX_RADICAND_BITS
        return (y + m) / sqrt(2 * (a + m)) if m and is_short else None

    terms = terms_of(x)
    monomial, *others = terms.keys() - {()} or [()]
    is_plain = all(root.prime for root, _ in monomial) and all(c.is_rational for c in terms.values())
    if others or not is_plain:
        return None
    if (found := attempt(x)) or not (cosine := _COSINES.get(primes_in(monomial))):
        return found
    found = attempt(x * with_square_roots(cosine * cosine))
    return found and found / cosine


def _complex_root(z: Exact, n: int) -> Exact:
    """cos θ is Chebyshev's polynomial T_n at cos(θ/n), and n·sin θ is sin(θ/n) times its derivative."""
    modulus = sqrt(z * z.conjugate())
    cosine, sine = (z + z.conjugate()) / (2 * modulus), (z - z.conjugate()) / (2 * _I * modulus)
    f = [as_exact(int(c)) for c in fmpz_poly.chebyshev_t(n).coeffs()]
    if n == 2:
        c = sqrt((1 + cosine) / 2)
    else:
        c = root_near([f[0] - cosine, *f[1:]], lambda: (enclosure(z).arg() / n).cos())
    root: Exact = nth_root(modulus, n) * (c + _I * n * sine / at(derivative(f), c))
    return root


def root_balls(f: fmpz_poly) -> list[acb]:
    """Balls that each hold one root, at the current precision. The real ones are first, from the least."""
    found: Any = f.complex_roots()
    return sorted((z for z, _ in found), key=lambda z: (not z.imag.is_zero(), z.real.mid()))


def vanishing_factor(f: fmpz_poly, enclose: Callable[[], arb]) -> fmpz_poly:
    """The minimal polynomial of the root of f that `enclose` puts in a ball."""
    factors, bits = [factor for factor, _ in f.factor()[1]], 64
    while len(factors) > 1:
        with precision(bits := 2 * bits):
            x = enclose()
            factors = [factor for factor in factors if 0 in at(factor.coeffs(), x)]
    return factors[0]


def real_root(f: fmpz_poly, enclose: Callable[[], arb]) -> Exact:
    """The real root of f that `enclose` puts in a ball, at any precision."""
    coefficients = list(map(int, vanishing_factor(f, enclose).coeffs()))
    if len(coefficients) == 3:
        c, b, a = coefficients
        if (discriminant := b * b - 4 * a * c).bit_length() <= MAX_RADICAND_BITS:
            side = sign_by_refinement(lambda: 2 * a * enclose() + b) or 0
            return (sqrt(discriminant) * side - b) / (2 * a)
    return root_near(list(map(exact, coefficients)), enclose)


def complex_root(f: fmpz_poly, enclose: Callable[[], acb]) -> Exact:
    """A root x + iy of an irreducible f, with y ≠ 0. Then 2x is a sum of two roots, and y² follows from x."""
    require_degree(f.degree() * (f.degree() - 1))
    z, mean = fmpz_mpoly_ctx.get(("z", "mean")).gens()
    sums = at(f.coeffs(), z).resultant(at(f.coeffs(), 2 * mean - z), "z").to_dict()
    of_means = fmpz_poly([sums.get((0, e), 0) for e in range(f.degree() ** 2 + 1)])
    x = real_root(of_means, lambda: enclose().real)
    shifted = [  # f(x + iy) is the sum of shifted[k]·(-1)^(k // 2)·(iy)^k
        at([exact(int(c) * comb(e, k) * (-1) ** (k // 2)) for e, c in enumerate(f.coeffs())][k:], x)
        for k in range(f.degree() + 1)
    ]
    square = root_near(euclid(shifted[::2], shifted[1::2])[0], lambda: enclose().imag * enclose().imag)
    return x + _I * sqrt(square) * (sign_by_refinement(lambda: enclose().imag) or 0)
