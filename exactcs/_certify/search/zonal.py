"""The zonal polynomials of real or complex projective space, in floats and exactly."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import comb
from typing import Any

import numpy as np

from exactcs._support.arrays import Array

_MOST_PIECES = 400


@dataclass(frozen=True)
class Zonal:
    """P_0 to P_degree: the Jacobi polynomials in the squared overlap x, with P_k(1) = 1.

    Exact numbers may be fractions or real `Cyclotomic`s.
    """

    rows: int
    real: bool
    degree: int

    @property
    def _half_dimension(self) -> Fraction:
        """Of the field, over the reals."""
        return Fraction(1, 2) if self.real else Fraction(1)

    def values(self, points: Array) -> Array:
        """A row for each point, and a column for each degree."""
        from scipy.special import eval_jacobi

        a = float(self._half_dimension)
        table = eval_jacobi(
            np.arange(self.degree + 1), a * (self.rows - 1) - 1, a - 1, 2 * np.append(points, 1)[:, None] - 1
        )
        return np.asarray(table[:-1] / table[-1])

    def peaks(self, coefficients: Array, end: float) -> Array:
        """Points from 0 to `end`, among which the combination is greatest."""
        series = np.polynomial.Chebyshev.interpolate(
            lambda x: self.values(x) @ coefficients, self.degree, domain=(0, end)
        )
        turning = series.deriv().trim(1e-14 / end).roots()
        return np.append(np.clip(turning.real[abs(turning.imag) < end / 100], 0, end), [0, end])

    @cached_property
    def _powers(self) -> list[list[Fraction]]:
        """Each P_k by powers of x, from the hypergeometric series."""
        a, polynomials = self._half_dimension, []
        for k in range(self.degree + 1):
            terms = [Fraction(1)]
            for j in range(k):
                terms.append(terms[-1] * (j - k) * (k + a * self.rows - 1 + j) / ((a + j) * (j + 1)))
            total = sum(terms)
            polynomials.append([term / total for term in terms])
        return polynomials

    def with_zeros(self, zeros: list[Any]) -> list[Any]:
        """The coefficients of the monic polynomial with these zeros."""
        rest: list[Any] = [Fraction(1)]
        for zero in zeros:
            rest = [lower - zero * own for lower, own in zip([0, *rest], [*rest, 0], strict=True)]
        coefficients: list[Any] = []
        for p in reversed(self._powers[: len(rest)]):
            coefficients.insert(0, rest[-1] / p[-1])
            rest = [c - coefficients[0] * own for c, own in zip(rest[:-1], p, strict=False)]
        return coefficients

    def cuts_that_show_sign(self, coefficients: list[Any], ends: list[Any]) -> list[Any] | None:
        """Points between the ends, such that no Bernstein coefficient is positive on any piece."""
        terms = list(zip(coefficients, self._powers, strict=False))
        f = [sum(c * p[j] for c, p in terms[j:]) for j in range(len(terms))]
        pending, cuts = [(a, b, _bernstein(f, a, b)) for a, b in pairwise(ends)], list[Any]()
        for _ in range(_MOST_PIECES):
            if not pending:
                return cuts[1:]
            a, b, weights = pending.pop(0)
            if max(weights) <= 0:
                cuts.append(a)
            else:
                middle, (left, right) = (a + b) / 2, _halves(weights)
                pending[:0] = [(a, middle, left), (middle, b, right)]
        return None


def _bernstein(f: list[Any], a: Any, b: Any) -> list[Any]:
    degree = len(f) - 1
    moved = [
        (b - a) ** j * sum(comb(k, j) * f[k] * a ** (k - j) for k in range(j, degree + 1))
        for j in range(degree + 1)
    ]
    return [
        sum(Fraction(comb(i, j), comb(degree, j)) * moved[j] for j in range(i + 1)) for i in range(degree + 1)
    ]


def _halves(weights: list[Any]) -> tuple[list[Any], list[Any]]:
    """De Casteljau's step, at the middle."""
    left, right = [], []
    while weights:
        left.append(weights[0])
        right.append(weights[-1])
        weights = [(x + y) / 2 for x, y in pairwise(weights)]
    return left, right[::-1]
