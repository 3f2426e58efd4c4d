"""The kind "circulant_etf": a d × 2d ETF near two sequences of phases (lemma L71).

The unknowns are the angles of a_j for 0 < 2j < d, and then those of b. The equations say that the periodic
autocorrelations of a and b sum to 0, at the shifts from 1 to d/2.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import acb, acb_poly, arb

from exactcs._claims.encoding import Json
from exactcs._matrices.existing.base import ExistingEtf
from exactcs._matrices.matrix import Matrix, Reader
from exactcs._numbers.balls import precision
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

D = 2**112  # the phase p stands for (D + ip)/(D - ip)
_SLOPE_BITS, _FACTOR_BITS = 14, 5  # so few that floats hold every product below exactly


@dataclass(frozen=True, eq=False)
class CirculantEtf(ExistingEtf):
    tag = "circulant_etf"

    order: int
    phases: tuple[int, ...]

    def __post_init__(self) -> None:
        with precision(256):
            a, b = on_circle(self.order, self.phases)
            if not sum((x * x for x in equations(a, b)), arb(0)) < arb(2) ** -182:
                raise ExactCSError("the autocorrelations are too far from 0 to prove that an ETF exists")
        if not _is_far_from_singular(jacobian(np.array(a, dtype=complex), np.array(b, dtype=complex))):
            raise ExactCSError("the Jacobian is too near to singular to prove that an ETF exists")

    @property
    def wide_shape(self) -> tuple[int, int]:
        return self.order, 2 * self.order

    def near_gram(self) -> tuple[list[acb], Array]:
        d, (a, b) = self.order, on_circle(self.order, self.phases)
        values = [z / arb(2 * d - 1).sqrt() for z in (*a, *b, *(z.conjugate() for z in b), *(-z for z in a))]
        shift = (np.arange(d) - np.arange(d)[:, None]) % d
        index = np.block([[shift, d + shift], [2 * d + shift.T, 3 * d + shift]])
        np.fill_diagonal(index, 0)
        return [acb(1), *values[1:]], index

    def to_json(self) -> dict[str, Json]:
        a, b = self.phases[: -self.order], self.phases[-self.order :]
        return {"a": list(a), "b": list(b), "complement": self.is_complement}

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        return cls(len(saved["b"]), (*saved["a"], *saved["b"]), is_complement=saved["complement"], name=name)


def sequences(order: int, units: Array) -> tuple[Array, Array]:
    """a and b, from the numbers of modulus 1 that the unknowns stand for."""
    half, middle = units[:-order], np.ones(1 - order % 2, dtype=int)
    return np.concatenate([[0], half, middle, half[::-1].conj()]), units[-order:]


def on_circle(order: int, phases: Sequence[int]) -> tuple[list[acb], list[acb]]:
    """a and b, rounded to multiples of 1/D as in lemma L71. At 256 bits their products are exact."""

    def nearest(top: int, bottom: int) -> arb:
        return arb((2 * top * D + bottom) // (2 * bottom)) / D

    units = [acb(nearest(D * D - p * p, D * D + p * p), nearest(2 * D * p, D * D + p * p)) for p in phases]
    a, b = sequences(order, np.array(units, dtype=object))
    return list(map(acb, a)), list(b)


def equations(a: list[acb], b: list[acb]) -> list[arb]:
    """The real parts at the shifts up to d/2, and then the imaginary parts at the shifts below d/2."""
    d, sums = len(b), acb_poly()
    for z in (a, b):
        sums += acb_poly(z + z) * acb_poly([x.conjugate() for x in reversed(z)])
    shifts = [sums[d - 1 + k] for k in range(1, d // 2 + 1)]
    return [z.real for z in shifts] + [z.imag for z in shifts[: (d - 1) // 2]]


def jacobian(a: Array, b: Array) -> Array:
    """Of `equations`, in floats."""
    d = len(b)
    places, shifts, free = np.arange(d), np.arange(1, d // 2 + 1)[:, None], np.arange(1, (d + 1) // 2)
    by_a, by_b = (1j * (z * z[places - shifts].conj() - z[(places + shifts) % d] * z.conj()) for z in (a, b))
    slopes = np.hstack([by_a[:, free] - by_a[:, -free], by_b])
    return np.vstack([slopes.real, slopes.imag[: len(free)]])


def _is_far_from_singular(slopes: Array) -> bool:
    """Whether the least singular value is proved to be at least 1/4.

    Rounding to integers moves it by under 1/10. Then J·Jᵀ less a proposed C·Cᵀ is diagonally dominant by 1/8.
    """
    whole = np.round(slopes * 2**_SLOPE_BITS) * 2**_FACTOR_BITS
    gram, least = whole @ whole.T, 4.0 ** (_SLOPE_BITS + _FACTOR_BITS) / 8
    try:
        factor = np.round(np.linalg.cholesky(gram - 2 * least * np.eye(len(gram))))
    except np.linalg.LinAlgError:
        return False
    if not np.linalg.norm(factor, axis=1).max() < 2**26:
        return False
    rest = (gram - factor @ factor.T).astype(np.int64)
    return bool((2 * rest.diagonal() - abs(rest).sum(axis=1)).min() >= least)
