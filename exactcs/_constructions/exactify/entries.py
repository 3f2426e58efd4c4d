"""Exact matrices whose entries are near given floats."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from exactcs._matrices.entries.matrix import EntriesMatrix
from exactcs._matrices.entries.planes import Planes
from exactcs._matrices.gram.table import Table, tabulate
from exactcs._matrices.harmonic.characters import Characters
from exactcs._matrices.harmonic.matrix import HarmonicMatrix
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.algebraic import Exact, embedded
from exactcs._numbers.cyclotomic import rational, real_part, root_of_unity
from exactcs._numbers.guessing import guess_integers, guess_reals, guess_turns
from exactcs._support.arrays import Array


def guessed_tables(floats: Array, tolerance: float) -> Iterator[Table]:
    """Entries as simple numbers times roots of unity, as two simple parts, or as multiples of cosines."""
    if np.iscomplexobj(floats):
        yield from filter(None, [_waves(floats, abs(floats), tolerance)])
    yield from filter(None, [_by_parts(floats, tolerance)])
    if not np.iscomplexobj(floats):
        yield from filter(None, (_waves(floats, radii, tolerance) for radii in _amplitudes(floats)))


def _by_parts(floats: Array, tolerance: float) -> Table | None:
    if (found := guess_reals(np.array([floats.real, floats.imag]), tolerance)) is None:
        return None
    values, (real, imaginary) = found
    return tabulate(values, real).combine(imaginary, lambda x, k: x + values[k] * root_of_unity(4))


def _amplitudes(floats: Array) -> Iterator[Array]:
    """Of a real form, which has the two parts of a number in a pair of rows; of Hartley and cosine rows."""
    if len(floats) % 2 == 0:
        yield np.repeat(np.hypot(floats[::2], floats[1::2]), 2, axis=0)
    for axis in (0, 1):
        yield np.broadcast_to(np.sqrt(2 * np.mean(floats**2, axis=axis, keepdims=True)), floats.shape)


def _waves(floats: Array, radii: Array, tolerance: float) -> Table | None:
    moduli = guess_reals(radii, 1.5 * tolerance)
    turns = moduli and guess_turns(floats, radii, tolerance)
    if moduli is None or turns is None:
        return None
    order, exponents = turns

    def entry(modulus: Exact, exponent: int) -> Exact:
        root = root_of_unity(order, exponent)
        return modulus * (root if np.iscomplexobj(floats) else real_part(root))

    return tabulate(*moduli).combine(exponents, entry)


def guessed_fourier_rows(floats: Array, tolerance: float) -> Matrix | None:
    """Rows of a Fourier matrix, which are certified far faster from their structure than from entries."""
    radii = abs(floats)
    if not np.iscomplexobj(floats) or np.ptp(radii) > 2 * tolerance or floats.shape[1] < 2:
        return None
    modulus, turns = guess_reals(radii[:1, :1], tolerance), guess_turns(floats, radii, tolerance)
    if modulus is None or turns is None:
        return None
    (order, exponents), scale = turns, embedded(modulus[0][0] * modulus[0][0])
    frequencies = exponents[:, 1:2]
    if not scale.is_rational or np.any(frequencies * np.arange(floats.shape[1]) % order != exponents):
        return None
    return HarmonicMatrix(Characters((order,), frequencies, floats.shape[1]), rational(scale), False, "")


def guessed_integer_columns(floats: Array, tolerance: float) -> Matrix | None:
    """Columns of integers, or of Gaussian integers, each scaled to a simple norm."""
    norms = guess_reals(np.linalg.norm(floats, axis=0), tolerance * len(floats) ** 0.5)
    if norms is None:
        return None
    parts = np.array([floats.real, floats.imag] if np.iscomplexobj(floats) else [floats.real])
    integers, scales = np.zeros(parts.shape, dtype=np.int64), []
    for j, norm in enumerate(map(norms[0].__getitem__, norms[1])):
        if (column := guess_integers(parts[..., j], tolerance)) is None:
            return None
        integers[..., j] = column
        scales.append(rational(embedded(norm * norm)) / int(np.sum(column**2)))
    planes = Planes(integers, 4 if len(parts) == 2 else 1)
    return EntriesMatrix(planes, (Fraction(1),) * len(floats), tuple(scales))
