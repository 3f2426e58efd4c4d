"""Measurements with noise: least-squares fits in floats, and what balls prove of them (L51 (b) and (c))."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb

from exactcs._claims.claim import Ledger
from exactcs._claims.gram import ColumnNorms
from exactcs._claims.spelling import rounded_up, size
from exactcs._claims.witnesses import DyadicVectors, FrozenVector, Vector
from exactcs._matrices.matrix import ROUNDING, Matrix
from exactcs._numbers.balls import ball, fraction, precision
from exactcs._numbers.cyclotomic import Cyclotomic, enclosure, exact, gaussian, root_of
from exactcs._numbers.integers import rational_sqrt
from exactcs._support.arrays import Array

_MOST_EXPONENT = 330  # of the columns' and the measurements' norms, so that floats can carry their products


class NotProvedError(Exception):
    """Its message is the reason."""


class Measured:
    """y, x and σ. Use it within `precision(places)`.

    The checker rounds to `places` binary places. Every bound here gives away `slack`, which is far more than
    that costs, and far less than the data can resolve.
    """

    def __init__(self, matrix: Matrix, ledger: Ledger, y: Vector, x: Vector, sigma: Fraction) -> None:
        self.matrix, self.ledger, self.estimate, self.sigma = matrix, ledger, x, sigma
        self.measurements = tuple(y.get(i, exact(0)) for i in range(matrix.shape[0]))
        with precision(64):
            scales = root_of(ledger.one(ColumnNorms).greatest_squared), norm(map(enclosure, y.values()))
            exponent = max(
                abs(int(float(scale.log() / arb(2).log()))) if scale > 0 else 0 for scale in scales
            )
        if exponent > _MOST_EXPONENT:
            raise NotProvedError("the matrix or y is outside the range that floats can carry: rescale it")
        self.slack, self.places = arb(2) ** -(64 + 2 * exponent), 256 + 8 * exponent
        with precision(self.places):
            self.greatest_norm = root_of(ledger.one(ColumnNorms).greatest_squared)
            self.y = _column(map(enclosure, self.measurements))
        self.float_y = _floats(self.y)[:, 0]
        self.float_sigma = float(min(sigma, Fraction(10**150)))
        self._columns: dict[int, list[acb]] = {}

    def columns(self, chosen: Sequence[int]) -> acb_mat:
        """Balls around these columns of the matrix."""
        if new := [j for j in chosen if j not in self._columns]:
            self._columns |= zip(new, _enclosed_columns(self.matrix, new), strict=True)
        entries = [entry for j in chosen for entry in self._columns[j]]
        return acb_mat(len(chosen), self.matrix.shape[0], entries).transpose()

    def float_columns(self, chosen: Sequence[int]) -> Array:
        return _floats(self.columns(chosen))

    def fit(self, chosen: Sequence[int]) -> Vector:
        """The least-squares signal on these columns, as floats find it."""
        return exact_floats(chosen, least_squares(self.float_columns(chosen), self.float_y))

    def fitting_prefix(self, order: Sequence[int]) -> list[int]:
        """The fewest of the first columns that seem to fit y, or all of them."""
        basis, residual = np.linalg.qr(self.float_columns(order))[0], self.float_y
        reach = max(self.float_sigma * (1 - 1e-9), 1e-13 * np.linalg.norm(residual))
        for count, direction in enumerate(basis.T):
            if np.linalg.norm(residual) <= reach:
                return list(order[:count])
            residual = residual - direction * np.vdot(direction, residual)
        return list(order)

    def residual(self, signal: Vector) -> acb_mat:
        return self.y - self.columns(list(signal)) * _column(map(enclosure, signal.values()))

    def misfit(self, signal: Vector) -> arb:
        """An upper bound on |y - A·signal|."""
        return (norm(self.residual(signal).entries()) + self.slack).upper()

    def example_among(self, fits: Iterable[Vector], own: Vector, kind: str) -> Vector:
        """The first that is proved to fit, of our fits and then the user's own signal.

        With σ = 0 it must fit exactly, as one of ours may once its rounding errors are dropped.
        """
        misfits = []
        for signal in chain((each for fit in fits for each in (fit, _shortened(fit))), [own]):
            misfits.append(fraction(self.misfit(signal)))
            if misfits[-1] <= self.sigma or self._is_solution(signal):
                return signal
        raise NotProvedError(
            f"no {kind} was found that fits y to within {size(self.sigma)}, so a bound might hold of "
            f"nothing; the nearest misses by {float(min(misfits)):.3g}"
        )

    def _is_solution(self, signal: Vector) -> bool:
        if not self.matrix.has_core or not all(0 in entry for entry in self.residual(signal).entries()):
            return False
        image = [exact(0)] * len(self.measurements)
        for j, x in signal.items():
            for i, entry in self.matrix.core(j).items():
                if not (scale := rational_sqrt(self.matrix.row_scale(i) * self.matrix.column_scale(j))):
                    return False
                image[i] += entry * x * scale
        return tuple(image) == self.measurements

    def radius(self, centre: Vector, t: arb) -> tuple[arb, DyadicVectors]:
        """An upper bound on R(t), and the factor C that shows λ."""
        if not centre:
            return arb(0), NO_FACTOR
        adjoint = self.columns(list(centre)).conjugate().transpose()
        least, factor = _least_eigenvalue(adjoint * self.columns(list(centre)))
        least = (least - self.slack).lower()
        if not least > 0:
            raise NotProvedError("the columns of the signal's large entries are dependent, or nearly so")
        r = self.residual(centre)
        gamma = (norm((adjoint * r).entries()) + self.slack).upper()
        rho = max((norm(r.entries()) - self.slack).lower(), arb(0))
        under_root = max((gamma * gamma + least * (t * t - rho * rho)).upper(), arb(0))
        return ((gamma + under_root.sqrt()) / least + self.slack).upper(), factor

    def shared_fields(
        self, example: Vector, centre: Vector, factor: DyadicVectors, reach: arb, support: Iterable[int]
    ) -> dict[str, Any]:
        """Of the claim, once the signals in question are known to be within `reach` of the centre."""
        x, zero = self.estimate, exact(0)
        distance = norm(enclosure(x.get(j, zero) - centre.get(j, zero)) for j in x.keys() | centre.keys())
        return {
            "value": rounded_up(fraction((distance + reach + self.slack).upper())),
            "support": tuple(sorted(support)),
            "sigma": self.sigma,
            "measurements": self.measurements,
            "estimate": FrozenVector(x),
            "example": FrozenVector(example),
            "centre": FrozenVector(centre),
            "factor": factor,
            "places": self.places,
        }


NO_FACTOR = DyadicVectors(0, (), None)


def norm(entries: Iterable[acb]) -> arb:
    squares = (z.real * z.real + z.imag * z.imag for z in entries)
    return sum(squares, arb(0)).nonnegative_part().sqrt()


def least_squares(columns: Array, y: Array) -> Array:
    """The columns are first given one norm, so that a short one is not taken for 0."""
    lengths = np.maximum(np.linalg.norm(columns, axis=0), 1e-150)
    return np.asarray(np.linalg.lstsq(columns / lengths, y, rcond=None)[0] / lengths)


def exact_floats(chosen: Sequence[int], values: Array) -> Vector:
    """The non-zero values, by ascending column, which is their order in a file."""
    pairs = sorted(zip(chosen, values.tolist(), strict=True))
    return {j: gaussian(Fraction(z.real), Fraction(z.imag)) for j, z in pairs if z}


def dyadic(vectors: Array) -> tuple[DyadicVectors, Array]:
    """The rows, rounded to 60 bits of the largest entry, and the same numbers as floats."""
    shift = min(max(0, 60 - int(np.frexp(abs(vectors).max())[1])), 900)
    real, imaginary = (np.round(np.ldexp(part, shift)) for part in (vectors.real, vectors.imag))
    a, b = (tuple(tuple(map(int, row)) for row in part) for part in (real, imaginary))
    rounded = real + 1j * imaginary if imaginary.any() else real
    return DyadicVectors(shift, a, b if imaginary.any() else None), rounded * 2.0**-shift


def _least_eigenvalue(gram: acb_mat) -> tuple[arb, DyadicVectors]:
    """λ, and the columns of a C for which G - C*C is nearly λI."""
    values, vectors = np.linalg.eigh(_floats(gram))
    witness, rows = dyadic(vectors.conj() * np.sqrt(values - values[0]))
    factor = acb_mat(rows.T.tolist())
    rest, span = gram - factor.conjugate().transpose() * factor, range(len(values))
    ends = (
        rest[i, i].real - sum((abs(rest[i, j].real) + abs(rest[i, j].imag) for j in span if j != i), arb(0))
        for i in span
    )
    return min(end.lower() for end in ends), witness


def _enclosed_columns(matrix: Matrix, chosen: list[int]) -> list[list[acb]]:
    if not matrix.has_core:  # its scales are irrational, and its floats have a known error
        wobble = arb(0, ball(2 * ROUNDING).upper())
        error = 1 + acb(wobble, wobble)
        return [[acb(z) * error for z in column] for column in matrix.to_numpy()[:, chosen].T.tolist()]
    values, table = matrix.palette(chosen)
    balls, scales = list(map(enclosure, values)), list(map(matrix.row_scale, range(len(table))))
    roots = {scale: ball(scale).sqrt() for scale in {*scales, *map(matrix.column_scale, chosen)}}
    rows = [roots[scale] for scale in scales]
    factors = (roots[matrix.column_scale(j)] for j in chosen)
    return [
        [balls[k] * (row * factor) for k, row in zip(column, rows, strict=True)]
        for column, factor in zip(table.T.tolist(), factors, strict=True)
    ]


def _column(entries: Iterable[acb]) -> acb_mat:
    listed = list(entries)
    return acb_mat(len(listed), 1, listed)


def _floats(balls: acb_mat) -> Array:
    """The midpoints. They are real if every ball meets the real line."""
    entries = balls.entries()
    if all(0 in z.imag for z in entries):
        return np.array([float(z.real) for z in entries]).reshape(balls.nrows(), balls.ncols())
    return np.array(list(map(complex, entries))).reshape(balls.nrows(), balls.ncols())


def _shortened(signal: Mapping[int, Cyclotomic]) -> Vector:
    """With 32 bits of the largest entry."""
    values = np.array(list(map(complex, signal.values())), dtype=complex)
    step = 2.0 ** (int(np.frexp(abs(values).max(initial=0))[1]) - 32)
    return exact_floats(list(signal), np.round(values / step) * step)
