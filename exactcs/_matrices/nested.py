"""Nested square roots: those that denest, and those that are factors of whole columns."""

import sys
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, reduce
from math import lcm, prod
from operator import add, mul
from typing import Any

import numpy as np

from exactcs._matrices.gram.table import Table
from exactcs._matrices.matrix import Matrix
from exactcs._matrices.scaled import scaled
from exactcs._matrices.surds import (
    Charge,
    Surd,
    factoring_work,
    from_surds,
    inverse_work,
    no_limit,
    read_sympy,
)
from exactcs._numbers.cyclotomic import Cyclotomic, exact, rational, real_part, root_of_unity
from exactcs._numbers.integers import rational_sqrt
from exactcs._numbers.radicals import Radical, radical, sqrt
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief

_MAX_EXPONENT, _MAX_TERMS = 16, 256
_ROOT_WORK = 1000  # at the least, in coefficients handled
_SHARED_ROOTS = 8  # that a column is tried with, before it gets its own
#: 1, cos(π/10) and cos(π/8). SymPy writes the last two as nested roots, which do not denest.
_COSINES = (exact(1), real_part(root_of_unity(20)), real_part(root_of_unity(16)))


def has_nested_root(value: Any) -> bool:
    sympy = sys.modules.get("sympy")
    return (
        sympy is not None and isinstance(value, sympy.Basic) and any(map(_is_nested, value.atoms(sympy.Pow)))
    )


def _is_nested(power: Any) -> bool:
    return bool(power.exp.is_Rational and power.exp.q == 2 and power.base.is_Add)


def from_surd(surd: Surd) -> Radical:
    return sum((sqrt(d) * coefficient for d, coefficient in surd.items()), radical(0))


def read_nested(value: Any) -> Radical:
    """A SymPy expression. A nested root that lies in no cyclotomic field known here stays a symbol."""
    if not has_nested_root(value):
        return from_surd(read_sympy(value))
    if value.is_Add or value.is_Mul:
        combine = add if value.is_Add else mul
        return reduce(lambda x, y: _short(combine(x, y)), map(read_nested, value.args))
    if value.is_Pow and value.exp.is_Rational and value.exp.q <= 2 and abs(value.exp.p) <= _MAX_EXPONENT:
        base = read_nested(value.base)
        if (
            base.root_order is not None
            and (number := base.embedded())
            and (value.exp.q == 1 or number.is_real)
        ):
            whole, half = divmod(int(value.exp.p), int(value.exp.q))
            return (nested_root(number) if half else radical(1)) * number**whole
    raise ExactCSError(f"cannot read {brief(value)} exactly: its square roots are nested too deeply")


def _short(x: Radical) -> Radical:
    if len(x.terms) > _MAX_TERMS:
        raise ExactCSError(f"it has over {_MAX_TERMS} terms with square roots")
    return x


def _field_work(*numbers: Cyclotomic) -> int:
    """About how many coefficients it takes to divide these numbers, or to denest their product's root."""
    order = lcm(*(x.order for x in numbers))
    bits = sum(max(map(abs, c.as_integer_ratio())).bit_length() for x in numbers for c in x.terms.values())
    return _ROOT_WORK + inverse_work(order, bits)


def nested_root(x: Cyclotomic, charge: Charge = no_limit) -> Radical:
    """The principal root of a real number, denested if that can be done."""
    charge(_field_work(x))
    if x < 0:
        return nested_root(-x, charge) * root_of_unity(4)
    for cosine in _COSINES if 40 % x.order == 0 else _COSINES[:1]:
        if (found := _denested(x * cosine * cosine)) is not None:
            square, factor = found
            charge(factoring_work(square.numerator * square.denominator))
            return sqrt(square) * (factor / cosine)
    return sqrt(x)


def _denested(x: Cyclotomic) -> tuple[Fraction, Cyclotomic] | None:
    """A rational r and a number c with √x = c·√r.

    If x > 0 has trace t over Q and norm m², with m rational, then √x = (x + m)/√(t + 2m).
    """
    if x.is_rational:
        return rational(x), exact(1)
    top = max(x.terms)
    trace = (x * x).terms.get(top, Fraction(0)) / x.terms[top] if (x * x).order == x.order else Fraction(0)
    norm = x * (trace - x)
    if not norm.is_rational or norm < 0 or (m := rational_sqrt(rational(norm))) is None:
        return None
    return 1 / (trace + 2 * m), x + m


def from_radicals(values: Sequence[Radical], index: Array, charge: Charge = no_limit) -> Matrix:
    """The matrix `values[index]`. In each column, the nested roots must all be multiples of one."""
    squares: list[Cyclotomic] = [exact(1)]

    @cache
    def quotient(k: int, position: int) -> Radical:
        return _over_root(values[k], squares[position], charge)

    def class_of(j: int) -> int:
        """The position in `squares` of a number whose root divides out the column's. A new one is added."""
        column = [k for k in np.unique(index[:, j]).tolist() if values[k]]

        def divides(position: int) -> bool:
            return all(quotient(k, position).root_order is not None for k in column)

        for position in range(min(len(squares), _SHARED_ROOTS)):
            if divides(position):
                return position
        own = _nested_part(next(iter(values[column[0]].terms)))
        charge(_field_work(own) + len(squares) * _ROOT_WORK // 10)
        if own not in squares:
            squares.append(own)
        if not divides(position := squares.index(own)):
            raise ExactCSError(
                f"column {j} has nested square roots that neither denest nor are a factor of the whole column"
            )
        return position

    classes = [class_of(j) for j in range(index.shape[1])]
    pairs, table = np.unique(index.astype(np.int64) * len(squares) + classes, return_inverse=True)
    surds = [_as_surd(quotient(*divmod(pair, len(squares)))) for pair in pairs.tolist()]
    entries = from_surds(surds, table.reshape(index.shape), charge)
    return scaled(entries, [squares[k] for k in classes], entries.name) if any(classes) else entries


def _nested_part(radicands: frozenset[Cyclotomic]) -> Cyclotomic:
    return prod((r for r in radicands if not r.is_rational), start=exact(1))


def _over_root(x: Radical, square: Cyclotomic, charge: Charge) -> Radical:
    quotient = radical(0)
    for key, c in x.terms.items():
        charge(_field_work(*(r for r in key if not r.is_rational)) + _field_work(square))
        plain, nested = Radical([(frozenset(r for r in key if r.is_rational), c)]), _nested_part(key)
        charge(4 * lcm(c.order, nested.order, square.order) * (len(c.terms) + len(square.terms)))
        quotient += plain if nested == square else plain * nested_root(nested * square, charge) * (1 / square)
    return quotient


def _as_surd(x: Radical) -> Surd:
    return {int(rational(prod(key, start=exact(1)))): c for key, c in x.terms.items()} or {1: exact(0)}


def with_one_sort_of_root(table: Table) -> Table:
    """Beside a nested root, plain ones are written in roots of unity, as they are within its radicand."""

    def rewritten(x: Radical) -> Radical:
        plain = [
            (key, Radical([(frozenset(r for r in key if r.is_rational), c)])) for key, c in x.terms.items()
        ]
        return Radical((key - part.radicands, part.embedded()) for key, part in plain)

    return table if table.root_order else table.map(rewritten)
