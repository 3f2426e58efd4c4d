"""Entries and inner products as integers: each is a true value times 2^bits, to within distance 1 (L2)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from math import isqrt
from operator import mul
from typing import TypeAlias

from exactcs._checker.kernel.circle import fixed_root, rounded
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.numbers import Cyclotomic, Number, is_rational, real_part, root
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.square_roots import enclose_root, sign_of

Gaussian: TypeAlias = "tuple[int, int]"  # a real part and an imaginary part
Gaussians: TypeAlias = "tuple[Sequence[int], Sequence[int]]"  # a vector's real parts and imaginary parts
GramRow: TypeAlias = "Callable[[int, Iterable[int]], list[Gaussian]]"


def is_cyclotomic(x: Number) -> bool:
    """Whether it is held as a sum of roots of unity, as a rational is."""
    return isinstance(x, Cyclotomic) or is_rational(x)


def fixed(x: Number, top: Number, bottom: Number, bits: int) -> Gaussian:
    """A Gaussian integer within distance 1 of x * sqrt(top / bottom) * 2^bits."""
    if not (is_rational(x) and is_rational(top) and is_rational(bottom)):
        return fixed_irrational(x, top, bottom, bits)
    above = x.numerator**2 * top.numerator * bottom.denominator << 2 * bits
    size = isqrt(above // (x.denominator**2 * top.denominator * bottom.numerator))
    return (size if x > 0 else -size), 0


@lru_cache(2**16)
def fixed_irrational(x: Number, top: Number, bottom: Number, bits: int) -> Gaussian:
    """The square root and the roots of unity each cost at most 1/8, and the rounding 1/sqrt(2)."""
    if not is_cyclotomic(x):  # then each part costs 1/8 before the rounding
        halves = real_part(x), real_part(x * root(4, 3))
        a, b = (sign_of(y) * fixed_factor(y * y * top, bottom, bits + 4) for y in halves)
        return rounded(a, 16), rounded(b, 16)
    order, terms = (1, [(0, x.numerator)]) if is_rational(x) else (x.order, x.terms)
    size = sum(abs(c) for _, c in terms) // x.denominator + 1  # above the sum of the terms' moduli
    extra = size.bit_length() + 4
    factor = fixed_factor(top, bottom, bits + extra)
    working = (factor.bit_length() // 64 + 1) * 64  # few precisions, so that the roots serve again
    roots = [(c, fixed_root(order, e, working)) for e, c in terms]
    real, imaginary = sum(c * cosine for c, (cosine, _) in roots), sum(c * sine for c, (_, sine) in roots)
    one = x.denominator << extra + working
    return rounded(real * factor, one), rounded(imaginary * factor, one)


@lru_cache(2**10)
def fixed_factor(top: Number, bottom: Number, bits: int) -> int:
    """Within 2 of sqrt(top / bottom) * 2^bits."""
    return enclose_root(top, bottom, bits)[0]


def fixed_column(matrix: Matrix, j: int, bits: int, bottom: Number = 1) -> Gaussians:
    """Column j of the matrix, over sqrt(bottom)."""
    real, imaginary, column_scale = [0] * matrix.rows, [0] * matrix.rows, matrix.column_scale(j)
    for i, entry in matrix.core(j).items():
        real[i], imaginary[i] = fixed(entry, matrix.row_scale(i) * column_scale, bottom, bits)
    return real, imaginary


@replaceable
def fixed_gram(matrix: Matrix, bits: int) -> GramRow:
    """The function that gives the inner products of column i with some others."""
    return lambda i, others: [fixed(*matrix.product(i, j), 1, bits) for j in others]


def dot(u: Gaussians, v: Gaussians) -> Gaussian:
    """The sum of conj(u) * v."""

    def real_dot(x: Sequence[int], y: Sequence[int]) -> int:
        return sum(filter(None, map(mul, x, y)))

    (a, b), (c, d) = u, v
    if not (any(b) or any(d)):
        return real_dot(a, c), 0
    return real_dot(a, c) + real_dot(b, d), real_dot(a, d) - real_dot(b, c)


@replaceable
def products_with(vectors: Sequence[Gaussians]) -> Callable[[Gaussians], Gaussians]:
    """The function that gives dot(u, v) for each u of these, for any v."""

    def products(v: Gaussians) -> Gaussians:
        pairs = [dot(u, v) for u in vectors]
        return [a for a, _ in pairs], [b for _, b in pairs]

    return products


@replaceable
def upper_products(columns: Sequence[Gaussians]) -> Iterator[list[Gaussian]]:
    """The upper triangle of their Gram matrix."""
    return ([dot(u, v) for v in columns[i:]] for i, u in enumerate(columns))


def ceiling_root(n: int) -> int:
    return isqrt(n - 1) + 1 if n > 0 else 0


def modulus_above(real: int, imaginary: int) -> int:
    return ceiling_root(real * real + imaginary * imaginary)


def product_error(norm: int, error: int, other_error: int) -> int:
    """How far an inner product can move, if two vectors of at most this norm move by these errors (L20)."""
    return (norm + error) * (norm + other_error) - norm * norm
