"""The frame bounds of any frame (lemma L48), and all its overlaps."""

from fractions import Fraction
from itertools import groupby

import numpy as np

from exactcs._claims.claim import Ledger
from exactcs._claims.gram import Coherence, Tight
from exactcs._claims.spectra import EnclosedFrameBounds, ExactFrameBounds, OverlapCounts
from exactcs._claims.spelling import rounded_up
from exactcs._matrices.algebraic import orthogonal_row_norms
from exactcs._matrices.facts import summation_error
from exactcs._matrices.gram.exact import exact_entries, exact_gram
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.cyclotomic import exact
from exactcs._numbers.forms import simplified
from exactcs._numbers.integer_arrays import distinct
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

_MAX_ROWS = 2048


def frame_bounds(matrix: Matrix, ledger: Ledger) -> ExactFrameBounds | EnclosedFrameBounds:
    """They are exact if the rows are orthogonal, as they are in a design frame that keeps every column."""
    if (bound := ledger.one(Tight).frame_bound) is not None:
        return ExactFrameBounds(bound, bound)
    if (layout := matrix.layout) and np.array_equal(layout.widths, layout.orders):
        squares = [x * scale for x, scale in zip(layout.block_sums(), layout.block_scales, strict=True)]
        return ExactFrameBounds(exact(min(squares)), exact(max(squares)))
    integer("the number of rows, for frame bounds that no structure gives,", matrix.shape[0], 1, _MAX_ROWS)
    floats = matrix.to_numpy()
    if floats.any() and not 1e-100 < abs(floats).max() < 1e100:
        raise ExactCSError("for its frame bounds, the largest entry must be between 1e-100 and 1e100 in size")
    square = floats @ floats.conj().T
    seem_orthogonal = abs(np.triu(square, 1)).max() <= 1e-12 * abs(square).max() and not matrix.gram_error
    if seem_orthogonal and (norms := orthogonal_row_norms(exact_entries(matrix))):
        return ExactFrameBounds(simplified(min(norms)), simplified(max(norms)))
    return _enclosed(floats, np.linalg.eigh(square)[1])


def _enclosed(floats: Array, vectors: Array) -> EnclosedFrameBounds:
    """V*·A·A*·V is nearly diagonal, and V nearly unitary. By Weyl and Ostrowski, its diagonal is near.

    The terms of the radius are for what is off the diagonal, for V, and for the rounding of A and of the two
    products. It is doubled, for its own rounding and to leave the checker room.
    """
    (n, columns), turned = floats.shape, vectors.conj().T @ floats
    square = turned @ turned.conj().T
    values, trace = square.diagonal().real, np.linalg.norm(floats) ** 2
    skew = np.linalg.norm(vectors.conj().T @ vectors - np.eye(n)) + n * summation_error(n)
    rounding = trace * (2.0**-48 + 3 * n**0.5 * summation_error(n) + summation_error(columns))
    radius = Fraction(
        2 * float(np.linalg.norm(square - np.diag(values)) + 2 * skew * values.max() + rounding)
    )
    if not skew < 1e-3:
        raise ExactCSError("the eigenvectors that LAPACK gave are not orthogonal")
    least, greatest = (
        (max(-rounded_up(radius - x), Fraction(0)), rounded_up(x + radius))
        for x in (Fraction(values.min()), Fraction(values.max()))
    )
    return EnclosedFrameBounds(least, greatest)


def overlap_counts(matrix: Matrix, ledger: Ledger) -> OverlapCounts:
    if ledger.one(Coherence).squared is None:
        raise ExactCSError("this frame has no overlaps: it has a zero column, or only one")
    gram = exact_gram(matrix)
    (rows, columns), norms = np.triu_indices(len(gram), 1), gram.index.diagonal()
    keys = np.array([gram.index[rows, columns], norms[rows], norms[columns]])
    first, classes = distinct(keys)
    triples = ([gram.values[k] for k in key] for key in keys[:, first].T)
    squares = (product * product.conjugate() / a / b for product, a, b in triples)
    counted = sorted(zip(squares, np.bincount(classes).tolist(), strict=True), key=lambda pair: pair[0])
    groups = [(x, sum(copies for _, copies in run)) for x, run in groupby(counted, lambda pair: pair[0])]
    return OverlapCounts(tuple(simplified(x) for x, _ in groups), tuple(copies for _, copies in groups))
