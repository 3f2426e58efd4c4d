"""Character tables of finite abelian groups."""

from collections.abc import Iterable
from functools import lru_cache, reduce
from math import prod

import numpy as np

from exactcs._designs.hadamard.matrix import MAX_HADAMARD_ORDER, Hadamard
from exactcs._support.arguments import integer, listed
from exactcs._support.errors import ExactCSError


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
