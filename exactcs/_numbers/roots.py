"""Floats for roots of unity and square roots, each within 1.01 units of roundoff (2^-53)."""

from fractions import Fraction
from functools import lru_cache
from math import lcm

import numpy as np
from flint import arb, fmpq

from exactcs._numbers.balls import ball, precision
from exactcs._support.arrays import Array, frozen


@lru_cache(maxsize=64)
def root_table(order: int) -> Array:
    """exp(2πi·e/order) for each e. Parts that are 0 or ±1 are exact."""
    with precision(128):
        pairs = [arb.sin_cos_pi_fmpq(fmpq(2 * e, order)) for e in range(order)]
        return frozen(np.array([complex(float(cosine.mid()), float(sine.mid())) for sine, cosine in pairs]))


def hartley_table(order: int) -> Array:
    """(cos θ + sin θ)/√2 at θ = 2π·e/order. As sin(θ + π/4), it loses nothing to cancellation."""
    m = lcm(order, 8)
    return np.roll(root_table(m).imag, -m // 8)[:: m // order]


@lru_cache(maxsize=4096)
def square_root(x: Fraction) -> float:
    """√x. Outside the range of normal floats the result is inexact, 0 or infinite."""
    with precision(128):
        return float(ball(x).sqrt().mid())
