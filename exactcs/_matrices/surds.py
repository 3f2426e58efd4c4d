"""SymPy expressions in roots of unity and square roots, read by their structure alone."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from math import gcd, lcm, prod
from typing import Any

import numpy as np

from exactcs._matrices.entries.matrix import EntriesMatrix, from_palette
from exactcs._numbers.cyclotomic import (
    MAX_ROOT_ORDER,
    Cyclotomic,
    exact,
    imaginary_part,
    real_part,
    root_of_unity,
)
from exactcs._numbers.integer_arrays import distinct
from exactcs._numbers.integers import factorise
from exactcs._numbers.radicals import cyclotomic_root
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief

Surd = dict[int, Cyclotomic]  # Σ coefficient·√d, over squarefree d >= 1
Charge = Callable[[int], None]  # is told of each large piece of work before it is done, in coefficients
_MAX_RADICAND = 2**128
_GAUSS_SUM_WORK = 16  # for each unit of a field's order
_MAX_EXPONENT, _MAX_BITS = 4096, 2**15


def no_limit(work: int) -> None:
    """The `Charge` of numbers that come from no file."""


def inverse_work(order: int, bits: int) -> int:
    """An inverse has up to `order` coefficients, each `order` times as long as the number's together."""
    length = order * (bits + order.bit_length())
    return order * length * (1 + length // 4096) // 16


def factoring_work(radicand: int) -> int:
    """One past the limit is refused, and costs no more."""
    return 1 << min(radicand, _MAX_RADICAND).bit_length() // 6


def read_sympy(value: Any) -> Surd:
    import sympy

    if value.is_Rational or (value.is_Float and abs(value._mpf_[2]) <= _MAX_BITS):
        number = sympy.Rational(value)
        return {1: exact(Fraction(number.p, number.q))}
    if value is sympy.I:
        return {1: root_of_unity(4)}
    if value is sympy.GoldenRatio:
        return {1: exact(Fraction(1, 2)), 5: exact(Fraction(1, 2))}
    if value.is_Add:
        return _collect(term for argument in value.args for term in read_sympy(argument).items())
    if value.is_Mul:
        return reduce(_multiply, map(read_sympy, value.args))
    if isinstance(value, sympy.exp | sympy.cos | sympy.sin):
        angle = value.args[0] / sympy.I if isinstance(value, sympy.exp) else value.args[0]
        if (turns := angle / (2 * sympy.pi)).is_Rational:
            z = root_of_unity(turns.q, turns.p)
            return {
                1: real_part(z)
                if isinstance(value, sympy.cos)
                else imaginary_part(z)
                if isinstance(value, sympy.sin)
                else z
            }
    elif value.is_Pow and value.exp.is_Rational and abs(value.exp.p) <= _MAX_EXPONENT:
        base, p, q = value.base, value.exp.p, value.exp.q
        if base == -1 or base is sympy.I:
            return {1: root_of_unity((2 if base == -1 else 4) * q, p)}
        if q == 1 and (number := embed(read_sympy(base))):
            sizes = [abs(i).bit_length() for c in number.terms.values() for i in c.as_integer_ratio()]
            if max(sizes) * abs(p) <= _MAX_BITS:
                return {1: number**p}
        if q == 2 and base.is_Rational and 0 < base.p * base.q < _MAX_RADICAND:
            primes = factorise(base.p * base.q)
            whole = Fraction(base.p, base.q) ** (p // 2) * prod(f ** (e // 2) for f, e in primes) / base.q
            return {prod(f for f, e in primes if e % 2): exact(whole)}
    raise ExactCSError(
        f"cannot read {brief(value)} exactly: use rationals, roots of unity and square roots of rationals, "
        "none of more than 10,000 digits"
    )


def _collect(terms: Iterable[tuple[int, Cyclotomic]]) -> Surd:
    total: Surd = {}
    for d, coefficient in terms:
        total[d] = coefficient + total.get(d, 0)
    return total


def _multiply(a: Surd, b: Surd) -> Surd:
    return _collect((_squarefree(d, e), x * y * gcd(d, e)) for d, x in a.items() for e, y in b.items())


def _squarefree(d: int, e: int) -> int:
    """The squarefree part of a product of squarefree numbers."""
    return d * e // gcd(d, e) ** 2


def field_order(surd: Surd) -> int:
    """A multiple of the order of the field that `embed` gives: √d lies in that of order 4d."""
    for d in surd:
        if d > MAX_ROOT_ORDER:
            raise _too_large(d)
    return lcm(*(4 * d for d in surd if d > 1), *(coefficient.order for coefficient in surd.values()))


def _too_large(d: int) -> ExactCSError:
    return ExactCSError(
        f"√{brief(d)} is not a factor of whole rows or columns, and is too large for any other use"
    )


def embed(surd: Surd) -> Cyclotomic:
    """The same number in one cyclotomic field."""
    if surd.keys() == {1}:
        return surd[1]
    surd = {d: coefficient for d, coefficient in surd.items() if coefficient}
    field_order(surd)  # refuses a large radicand before it is factorised
    return sum((x * cyclotomic_root(d) for d, x in surd.items()), exact(0))


def from_surds(values: Sequence[Surd], table: Array, charge: Charge = no_limit) -> EntriesMatrix:
    """The matrix `values[table]`. Square roots that whole rows and columns share become their scales."""
    row_scales = column_scales = None
    if not all(value.keys() == {1} for value in values):
        radicands = np.array([min(value) if any(value.values()) else 0 for value in values], dtype=object)
        rows, columns = _share_out(radicands[table])
        keys = np.array(np.broadcast_arrays(table, rows[:, None], columns), dtype=object).reshape(3, -1)
        first, inverse = distinct(keys)
        values = [_over_roots(values[k], r, c) for k, r, c in keys[:, first].T]
        table = inverse.reshape(table.shape)
        row_scales, column_scales = list(map(Fraction, rows)), list(map(Fraction, columns))
    charge(sum(_GAUSS_SUM_WORK * field_order(value) * len(value) for value in values if value.keys() - {1}))
    cores = list(map(embed, values))
    if (order := lcm(*{core.order for core in cores})) <= MAX_ROOT_ORDER:
        charge(order * (table.size // 4 + 4 * len(cores)))
    return from_palette(cores, table, row_scales, column_scales)


def _over_roots(value: Surd, r: int, c: int) -> Surd:
    """The value divided by √r·√c, for squarefree r and c."""
    quotient = _multiply(value, {_squarefree(r, c): exact(Fraction(gcd(r, c), r * c))})
    return {d: coefficient for d, coefficient in quotient.items() if coefficient} or {1: exact(0)}


def _share_out(radicands: Array) -> tuple[Array, Array]:
    """Squarefree r and c with r_i·c_j·radicand a square along a spanning forest of the non-zero entries."""
    sides = (np.zeros(radicands.shape[0], dtype=object), np.zeros(radicands.shape[1], dtype=object))
    for start in range(len(radicands)):
        pending = [] if sides[0][start] else [(0, start)]
        sides[0][start] = sides[0][start] or 1
        while pending:
            side, k = pending.pop()
            line = radicands[:, k] if side else radicands[k]
            for other in np.flatnonzero((line != 0) & (sides[1 - side] == 0)).tolist():
                sides[1 - side][other] = _squarefree(line[other], sides[side][k])
                pending.append((1 - side, other))
    sides[1][sides[1] == 0] = 1
    return sides
