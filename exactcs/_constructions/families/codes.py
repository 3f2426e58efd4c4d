"""Frames whose columns are the words of a linear code."""

from __future__ import annotations

from math import prod
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from flint import nmod_mat

from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.frame import Frame
from exactcs._matrices.harmonic.characters import within_harmonic_limits
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._numbers.fields import is_users_field
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief

if TYPE_CHECKING:
    from galois import FieldArray


class Code(Protocol):
    """A code of the galois package, such as `galois.BCH` or `galois.ReedSolomon`."""

    @property
    def G(self) -> FieldArray: ...


def code_frame(code: Code | FieldArray) -> Frame:
    """The words of a linear code over GF(q) as unit columns, with each symbol c turned into a root of unity.

    Give a code such as `galois.BCH(63, 7)`, or a generator matrix. In characteristic p the entry is
    exp(2πi·Tr(c)/p)/√n, so a binary code gives signs. Words whose traces differ by a constant give parallel
    columns, and only one of them is kept. Then two columns of a binary code of length n meet at |1 - 2w/n|,
    where w is the distance between their words. There may be up to 2^25 columns.

    >>> import galois
    >>> import exactcs as ec
    >>> certificate = ec.certify(code_frame(galois.GF2([[1, 0, 1], [0, 1, 1]])))
    >>> certificate.shape, certificate.is_etf
    ((3, 4), True)
    """
    generator: Any = getattr(code, "G", code)
    if not is_users_field(type(generator)):
        raise ExactCSError(
            f"code must be a galois code or a galois array, such as galois.GF(2)(rows), not {brief(code)}"
        )
    if generator.ndim != 2 or 0 in generator.shape:
        raise ExactCSError(f"a generator matrix has two dimensions, but the shape is {generator.shape}")
    field = type(generator)
    frequencies = _independent_part(_traces(generator), field.characteristic).T
    if frequencies.shape[1] == 0:
        raise ExactCSError("every word of this code gives the same column, up to a factor")
    moduli = (field.characteristic,) * frequencies.shape[1]
    within_harmonic_limits(len(frequencies), prod(moduli), moduli)
    name = f"words of a code of length {generator.shape[1]} over GF({field.order})"
    distinct, positions = np.unique(frequencies, axis=0, return_inverse=True)
    if len(distinct) == len(frequencies):
        return Frame(unit_harmonic(moduli, np.ascontiguousarray(frequencies), prod(moduli), name))
    # Coordinates that are alike in every word give equal rows, which a harmonic frame cannot have.
    plain = written_out(unit_harmonic(moduli, distinct, prod(moduli), name))
    return Frame(plain.take_rows(positions.ravel().tolist()).normalize_columns().renamed(name))


def _traces(generator: FieldArray) -> Array:
    """Rows that span the traces of the code's words, over the prime field."""
    field = type(generator)
    basis = field([field.characteristic**k for k in range(field.degree)])
    multiples = (basis[:, None, None] * generator).reshape(-1, generator.shape[1])
    return np.asarray(multiples.field_trace().view(np.ndarray), dtype=np.int64)


def _independent_part(words: Array, p: int) -> Array:
    """As many of the words as are independent of each other and of the constant word."""
    echelon, rank = nmod_mat(((words - words[:, :1]) % p).T.tolist(), p).rref()
    return words[[next(k for k in range(len(words)) if echelon[row, k]) for row in range(rank)]]
