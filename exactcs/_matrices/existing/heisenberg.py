"""The kind "heisenberg_etf": the d × d² ETF that is the Weyl–Heisenberg orbit of one vector (lemma L72)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, product
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb, fmpq, fmpq_poly

from exactcs._claims.encoding import Json, encode
from exactcs._matrices.existing.base import ExistingEtf
from exactcs._matrices.matrix import Matrix, Reader
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

Coefficients = tuple[int, ...]  # of a polynomial, from the constant up


@dataclass(frozen=True, eq=False)
class HeisenbergEtf(ExistingEtf):
    """The parts of the vector are polynomials in a root of `polynomial` between `low` and `high`."""

    tag = "heisenberg_etf"

    polynomial: Coefficients
    low: Fraction
    high: Fraction
    real: tuple[Coefficients, ...]
    imaginary: tuple[Coefficients, ...]

    def __post_init__(self) -> None:
        f, (low, high) = fmpq_poly(list(self.polynomial)), self._ends
        if not f(low) * f(high) < 0:
            raise ExactCSError("the polynomial keeps its sign, so it is not proved to have a root")
        if any(excess % f for excess in excesses(*self._parts)):
            raise ExactCSError("the vector does not have an equiangular orbit")
        parts, reach = list(chain(*self._parts)), max(abs(low), abs(high))
        slopes = [fmpq_poly(list(map(abs, p.derivative().coeffs())))(reach) for p in parts]
        if not sum(x * x for x in slopes) * (high - low) ** 2 * 4**83 < sum(p(low) ** 2 for p in parts):
            raise ExactCSError("the interval is too wide to show the vector, or the vector is 0")

    @property
    def _ends(self) -> list[fmpq]:
        return [fmpq(*end.as_integer_ratio()) for end in (self.low, self.high)]

    @property
    def _parts(self) -> list[list[fmpq_poly]]:
        return [[fmpq_poly(list(p)) for p in parts] for parts in (self.real, self.imaginary)]

    @property
    def wide_shape(self) -> tuple[int, int]:
        return len(self.real), len(self.real) ** 2

    def near_gram(self) -> tuple[list[acb], Array]:
        """From the vector at `low`."""
        (d, count), low = self.wide_shape, self._ends[0]
        vector = [acb(arb(p(low)), arb(q(low))) for p, q in zip(*self._parts, strict=True)]
        length = sum((abs(z) * abs(z) for z in vector), arb(0)).sqrt()
        v = [z / length for z in vector]
        turns = [(acb(2 * e) / d).exp_pi_i() for e in range(d)]
        frame = acb_mat(
            [[turns[m * j % d] * v[(j + k) % d] for k, m in product(range(d), repeat=2)] for j in range(d)]
        )
        index = np.arange(1, count**2 + 1).reshape(count, count)
        np.fill_diagonal(index, 0)
        return [acb(1), *(frame.conjugate().transpose() * frame).entries()], index

    def to_json(self) -> dict[str, Json]:
        saved = {
            key: encode(getattr(self, key)) for key in ("polynomial", "low", "high", "real", "imaginary")
        }
        return saved | {"complement": self.is_complement}

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        low, high = Fraction(saved["low"]), Fraction(saved["high"])
        real, imaginary = (tuple(map(tuple, saved[key])) for key in ("real", "imaginary"))
        return cls(
            tuple(saved["polynomial"]),
            low,
            high,
            real,
            imaginary,
            is_complement=saved["complement"],
            name=name,
        )


def excesses(real: Sequence[Any], imaginary: Sequence[Any]) -> Iterator[Any]:
    """The real numbers that all vanish when the orbit is equiangular. The parts may lie in any ring."""
    x, y, d = np.empty(len(real), dtype=object), np.empty(len(real), dtype=object), len(real)
    for j in range(d):
        x[j], y[j] = real[j], imaginary[j]

    def correlated(p: Array, q: Array, shift: int) -> tuple[Array, Array]:
        """The parts of z_j·conj(z_{j + shift}), for z = p + iq."""
        r, s = np.roll(p, -shift), np.roll(q, -shift)
        return p * r + q * s, q * r - p * s

    squared_norm = sum(x * x + y * y)
    for k in range(d):
        pairs = correlated(x, y, k)
        for shift in range(k + 1):  # the identity is symmetric in the two shifts
            first, second = map(sum, correlated(*pairs, shift))
            yield (d + 1) * first - ((k == 0) + (shift == 0)) * squared_norm * squared_norm
            yield second
