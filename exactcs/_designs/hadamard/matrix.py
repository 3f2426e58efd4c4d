"""Hadamard matrices whose entries are roots of unity, such as the character tables of abelian groups."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache, reduce
from math import gcd, lcm, prod
from typing import Any

import numpy as np

from exactcs._numbers.integers import factorise, prime_with_root
from exactcs._numbers.roots import root_table
from exactcs._support.arguments import integer, listed
from exactcs._support.arrays import Array, frozen
from exactcs._support.errors import ExactCSError

MAX_HADAMARD_ORDER = 2048
MAX_BUTSON_ORDER = 4096


class Hadamard:
    """An immutable, verified Hadamard matrix H: roots of unity with H·H* = order·I.

    Give the entries ±1 of a real matrix, or with `root_order=m` the exponents e of the entries
    exp(2πi·e/m) of a Butson matrix. Nothing assumes that it is normalised.

    >>> Hadamard([[1, 1], [1, -1]]) == Hadamard([[0, 0], [0, 1]], root_order=2)
    True
    """

    _exponents: Array
    _root_order: int

    def __init__(self, rows: Any, *, root_order: int | None = None) -> None:
        table = _square(rows)
        if root_order is None:
            _refuse_where((table != 1) & (table != -1), table, "1 or -1 (for exponents, give root_order)")
            table, root_order = table == -1, 2
        else:
            root_order = integer("root_order", root_order, 1, MAX_BUTSON_ORDER)
            _refuse_where(~np.isfinite(table) | (table != np.round(table)), table, "an integer exponent")
        self._set((table.astype(np.int64) if table.dtype.itemsize < 8 else table) % root_order, root_order)
        if not self._is_fourier:
            _refuse_oblique_rows(self._exponents, self._root_order)

    def _set(self, exponents: Array, root_order: int) -> None:
        common = gcd(root_order, *np.unique(exponents).astype(int).tolist())
        self.__dict__.update(
            _exponents=frozen(exponents.astype(np.int64) // common), _root_order=root_order // common
        )

    @property
    def order(self) -> int:
        """The number of rows, and of columns."""
        return len(self._exponents)

    @property
    def root_order(self) -> int:
        """The least m for which every entry is an m-th root of unity."""
        return self._root_order

    @property
    def exponents(self) -> Array:
        """The read-only table of e in exp(2πi·e/root_order)."""
        return frozen(self._exponents.view())

    @property
    def is_real(self) -> bool:
        """Whether every entry is 1 or -1."""
        return self._root_order <= 2

    @cached_property
    def _is_fourier(self) -> bool:
        n = self.order
        return self._root_order == n and np.array_equal(self._exponents, np.outer(range(n), range(n)) % n)

    def to_numpy(self) -> Array:
        """The entries, as float64 if they are real and as complex128 if not."""
        roots = root_table(self._root_order)
        return np.asarray((roots.real if self.is_real else roots)[self._exponents])

    def kronecker(self, other: Hadamard) -> Hadamard:
        """The Kronecker product, which is Hadamard again."""
        if not isinstance(other, Hadamard):
            raise ExactCSError(f"a Kronecker product needs a Hadamard, not a {type(other).__name__}")
        order = integer("the order of the product", self.order * other.order, 1, MAX_HADAMARD_ORDER)
        m = integer("root_order", lcm(self._root_order, other._root_order), 1, MAX_BUTSON_ORDER)
        a, b = (h._exponents * (m // h._root_order) for h in (self, other))
        product = Hadamard.__new__(Hadamard)  # (A ⊗ B)(A ⊗ B)* = AA* ⊗ BB*, so it needs no test
        product._set((a[:, None, :, None] + b[None, :, None, :]).reshape(order, order) % m, m)
        return product

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Hadamard matrix is immutable")

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Hadamard)
            and self._root_order == other._root_order
            and np.array_equal(self._exponents, other._exponents)
        )

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(self._exponents[-1].tolist()))

    def __repr__(self) -> str:
        kind = "real Hadamard" if self.is_real else f"Butson BH({self.order},{self._root_order})"
        return f"<{kind} matrix of order {self.order}>"


def _square(rows: Any) -> Array:
    try:
        table = np.asarray(rows)
    except ValueError:
        raise ExactCSError("the rows of a Hadamard matrix must have one length") from None
    if table.ndim != 2 or table.shape[0] != table.shape[1] or table.size == 0:
        raise ExactCSError(f"a Hadamard matrix must be square and not empty, but has shape {table.shape}")
    integer("the order of a Hadamard matrix", len(table), 1, MAX_HADAMARD_ORDER)
    if table.dtype.kind not in "iuf":
        raise ExactCSError(
            f"a Hadamard matrix is given by entries ±1, or by exponents and root_order, not by {table.dtype}"
        )
    return table


def _refuse_where(wrong: Array, table: Array, rule: str) -> None:
    if wrong.any():
        i, j = np.argwhere(wrong)[0]
        raise ExactCSError(f"entry ({i}, {j}) of the Hadamard matrix is {table[i, j]}, not {rule}")


def _refuse_oblique_rows(exponents: Array, m: int) -> None:
    """Verify H·H* = nI modulo a prime p > n, under every map of ζ_m to an element of order m.

    An inner product that vanishes under all of them is p times an algebraic integer. Its conjugates
    are at most n < p in size, so that integer has norm below 1, and is 0. The products run in BLAS:
    they stay below n·p² < 2^53, so float64 holds them exactly.
    """
    n = len(exponents)
    p, root = prime_with_root(m, 2**21)
    assert p > n
    powers = np.array([pow(root, e, p) for e in range(m)], dtype=float)
    primes = [q for q, _ in factorise(m)]
    for unit in range(1, m // 2 + 1) if m > 1 else [1]:  # the transpose covers -unit
        if all(unit % q for q in primes):
            products = powers[exponents * unit % m] @ powers[-exponents * unit % m].T
            np.fill_diagonal(products, 0)
            if len(wrong := np.argwhere(products.astype(np.int64) % p)):
                i, j = sorted(wrong[0])
                raise ExactCSError(f"this is not a Hadamard matrix: rows {i} and {j} are not orthogonal")


@lru_cache(maxsize=32)
def _fourier(order: int) -> Hadamard:
    return Hadamard(np.outer(np.arange(order), np.arange(order)), root_order=order)


def fourier(order: int) -> Hadamard:
    """The Fourier matrix exp(2πi·jk/order), which exists in every order.

    >>> fourier(3).exponents.tolist()
    [[0, 0, 0], [0, 1, 2], [0, 2, 1]]
    """
    return _fourier(integer("the order of a Fourier matrix", order, 1, MAX_HADAMARD_ORDER))


def character_table(moduli: Iterable[int]) -> Hadamard:
    """The character table of the product of cyclic groups of these orders.

    >>> character_table([2, 3])
    <Butson BH(6,6) matrix of order 6>
    """
    orders = [integer("a modulus", m, 1) for m in listed("moduli", moduli)]
    integer("the order of the group", prod(orders), 1, MAX_HADAMARD_ORDER)
    return reduce(Hadamard.kronecker, map(fourier, orders), fourier(1))


def sylvester(order: int) -> Hadamard:
    """Sylvester's real matrix, for a power of 2: the character table of Z_2^k.

    >>> sylvester(2).to_numpy().tolist()
    [[1.0, 1.0], [1.0, -1.0]]
    """
    order = integer("the order of a Sylvester matrix", order, 1, MAX_HADAMARD_ORDER)
    if order.bit_count() != 1:
        raise ExactCSError(f"the order of a Sylvester matrix must be a power of 2, not {order}")
    return character_table([2] * (order.bit_length() - 1))
