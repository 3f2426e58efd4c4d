"""Finite fields as tables of logarithms.

An element of GF(p^k) is the integer whose base-p digits are its coefficients modulo the Conway polynomial.
That is the convention of the galois package, and the tests hold the two equal. Users' own fields come from
that package. It is slow to load, so only `elements_in` does.
"""

from __future__ import annotations

import sys
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from flint import fq_default_ctx

from exactcs._numbers.integers import factorise, prime_power
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array, frozen
from exactcs._support.errors import ExactCSError

if TYPE_CHECKING:
    from galois import FieldArray

MAX_FIELD_ORDER = 2**17
Elements = Array | int
UsersField: TypeAlias = type["FieldArray"]


class Field:
    """GF(p^k). Every operation takes integers or integer arrays, and broadcasts.

    `powers[i]` is the i-th power of a fixed primitive element, and `logs` is its inverse.
    """

    def __init__(self, p: int, degree: int) -> None:
        self.characteristic, self.degree, self.order = p, degree, p**degree
        self._places = p ** np.arange(degree)
        self.powers = frozen(_powers(p, degree) @ self._places)
        logs = np.zeros(self.order, dtype=np.int64)
        logs[self.powers] = np.arange(self.order - 1)
        self.logs = frozen(logs)

    def digits(self, a: Elements) -> Array:
        """Coordinates over the prime field, along a new last axis."""
        return np.asarray(np.asarray(a)[..., None] // self._places % self.characteristic)

    def add(self, a: Elements, b: Elements) -> Array:
        p = self.characteristic
        if p == 2:
            return np.asarray(a ^ b)
        return np.asarray(sum((a // place + b // place) % p * place for place in self._places))

    def subtract(self, a: Elements, b: Elements) -> Array:
        return self.add(a, self.multiply(b, self.characteristic - 1))

    def multiply(self, a: Elements, b: Elements) -> Array:
        product = self.powers[(self.logs[a] + self.logs[b]) % (self.order - 1)]
        return np.where((a == 0) | (b == 0), 0, product)

    def power(self, a: Elements, exponent: int) -> Array:
        """a^exponent, where a negative power of 0 is taken as 0."""
        value = self.powers[self.logs[a] * (exponent % (self.order - 1)) % (self.order - 1)]
        return np.where(a == 0, int(exponent == 0), value)

    def polynomials(self, numbers: Array, x: Array) -> Array:
        """A row of values at x for each number, of the polynomial whose coefficients are its digits."""
        values, degree = np.zeros((len(numbers), len(x)), dtype=np.int64), 0
        while numbers.any():
            numbers, digit = np.divmod(numbers, self.order)
            values = self.add(values, self.multiply(digit[:, None], self.power(x, degree)))
            degree += 1
        return values

    def trace(self, a: Elements) -> Array:
        """The trace to the prime field."""
        total = np.asarray(a)
        for i in range(1, self.degree):
            total = self.add(total, self.power(a, self.characteristic**i))
        return total

    def quadratic_character(self, a: Elements) -> Array:
        """0 at 0, 1 at the other squares and -1 elsewhere, for odd order."""
        return np.where(a == 0, 0, 1 - 2 * (self.logs[a] % 2))


def finite_field(order: int) -> Field:
    """The field with `order` elements."""
    order = integer("the order of a field", order, 2, MAX_FIELD_ORDER)
    factor = prime_power(order)
    if factor is None:
        raise ExactCSError(f"no field has order {order}: it is not a prime power")
    return _field(*factor)


_field = lru_cache(maxsize=128)(Field)


def _powers(p: int, degree: int) -> Array:
    """Coordinates of the powers of x, by doubling with the companion matrix."""
    if degree == 1:
        primes = [q for q, _ in factorise(p - 1)]
        modulus = [-next(g for g in range(1, p) if all(pow(g, (p - 1) // q, p) != 1 for q in primes))]
    else:
        modulus = [int(c) for c in fq_default_ctx(p, degree).modulus().coeffs()[:-1]]
    step = np.eye(degree, k=1, dtype=np.int64)
    step[-1] = -np.array(modulus) % p
    rows = np.eye(1, degree, dtype=np.int64)
    while len(rows) < p**degree - 1:
        rows, step = np.vstack((rows, rows @ step % p)), step @ step % p
    return rows[: p**degree - 1]


def is_users_field(value: object) -> bool:
    galois = sys.modules.get("galois")
    return galois is not None and isinstance(value, type) and issubclass(value, galois.FieldArray)


def order_of(field: int | UsersField) -> object:
    """The order of a galois field. Anything else is passed on, for the caller to check."""
    return getattr(field, "order", field) if is_users_field(field) else field


def elements_in(field: int | UsersField) -> FieldArray:
    """Our elements 0, 1, …, under an isomorphism to a galois field, or to the usual one of an order."""
    import galois

    theirs: Any = field if isinstance(field, type) else galois.GF(int(field))
    ours = finite_field(theirs.order)
    if ours.degree == 1:
        return theirs.elements
    # Our field is generated by x, which must go to a root of its minimal polynomial.
    powers = theirs.elements[:, None] ** np.arange(ours.degree + 1)
    top_power = theirs(ours.digits(ours.powers[ours.degree]))
    is_root = (powers[:, :-1] * top_power).sum(axis=1) == powers[:, -1]
    basis = powers[np.flatnonzero(is_root)[0], :-1]
    return (theirs(ours.digits(np.arange(ours.order))) * basis).sum(axis=1)
