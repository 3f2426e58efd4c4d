"""Bounds from a structure that a matrix of any kind may show (lemmas L22 to L24)."""

from collections.abc import Iterator
from fractions import Fraction
from math import isqrt

import numpy as np

from exactcs._certify import fourier
from exactcs._certify.cycles import null_vector_on_cycles
from exactcs._certify.recovery import largest, roots_exceed
from exactcs._claims import spark, sparsity
from exactcs._claims.claim import Ledger, WholeBound
from exactcs._claims.witnesses import Vector
from exactcs._matrices.facts import Facts, classes_of
from exactcs._matrices.matrix import Matrix
from exactcs._matrices.structure import OrthogonalSets
from exactcs._numbers.algebraic import Exact
from exactcs._numbers.balls import fraction, precision
from exactcs._numbers.cyclotomic import Cyclotomic, exact, root_of
from exactcs._numbers.integer_arrays import distinct

_ROOM = Fraction(1, 2**100)  # so that a claim survives the checker's own rounding
_LEAK = 0.01  # overlaps under this share of the coherence count as orthogonal: a rounded basis has them
_MAX_BLOCK_ENTRIES = 2**16
_NEIGHBOURHOOD = 64


class Structure:
    """What one matrix with dependent columns shows, found once for its lower and its upper bounds."""

    def __init__(self, matrix: Matrix, facts: Facts) -> None:
        self._subject, self._facts, self._form = matrix, facts, matrix.fourier_form()
        self._mu2 = facts.overlaps.high if facts.overlaps and facts.overlaps.high < 1 else None
        self._sets = None if self._mu2 is None else _orthogonal_sets(matrix, float(self._mu2) ** 0.5)

    def lower_bounds(self) -> Iterator[WholeBound]:
        columns = self._subject.shape[1]
        if self._form and (claim := fourier.spark_from_below(self._form)):
            yield claim
        if self._mu2 is None:
            return
        spread2 = self._facts.greatest_norm / self._facts.least_norm
        if (sums := self._subject.nonnegative_sums()) is not None:
            scales, classes = classes_of(map(self._subject.column_scale, range(columns)))
            firsts = distinct(np.array([sums, classes]))[0]
            squares = [int(sums[j]) ** 2 * scales[classes[j]] for j in firsts]
            yield from _by_signs(self._mu2, spread2, min(squares) / max(squares), columns)
        if self._sets:
            yield from _by_orthogonal_sets(self._sets, _above_root(self._mu2), _above_root(spread2), columns)

    def null_vectors(self, steps: int) -> Iterator[Vector | None]:
        matrix = self._subject
        if self._form:
            yield fourier.null_vector_on_cosets(self._form, matrix.is_real, steps)
        if self._sets and self._sets.block:
            yield _null_vector_on_block(matrix, *self._sets.block)
        if pattern := matrix.pattern(most=2000 * steps):
            size = min(_NEIGHBOURHOOD, self._facts.rank + 1)
            yield null_vector_on_cycles(matrix, pattern, [0], size, effort=5e6)


def improvements(ledger: Ledger, bounds: Iterator[WholeBound]) -> list[WholeBound]:
    """The best bound of each tag, where it beats the ledger's."""
    best: dict[str, WholeBound] = {}
    for bound in [*ledger.all(WholeBound), *bounds]:
        if bound.is_lower and (bound.tag not in best or bound.value > best[bound.tag].value):
            best[bound.tag] = bound
    return [bound for bound in best.values() if bound not in ledger.claims]


def _above_root(square: Exact) -> Fraction:
    with precision(192):
        return fraction(root_of(square).upper()) + _ROOM


def _by_signs(mu2: Exact, spread2: Exact, balance2: Fraction, columns: int) -> list[WholeBound]:
    """Lemma L22. `balance2` is the squared ratio of the least column sum to the greatest."""
    size = largest(columns, lambda s: mu2 * (s * s // 4) < 1)
    t = largest(columns, lambda t: roots_exceed(exact(1), exact(balance2), spread2 * mu2 * (4 * t * t)) > 0)
    return [spark.SparkByNonnegativity(size + 1), sparsity.SparsityByNonnegativity(t)]


def _orthogonal_sets(matrix: Matrix, mu: float) -> OrthogonalSets | None:
    """More than 1 + 1/μ sets prove no more than the coherence does."""
    (n, columns), most = matrix.shape, int(1 + 1 / max(mu, 1e-9))
    most = min(most, isqrt(n) + 1)  # two bases have an overlap of at least 1/√n
    return matrix.orthogonal_sets(most, _LEAK * mu) if n < columns <= most * n else None


def _by_orthogonal_sets(
    found: OrthogonalSets, mu: Fraction, spread: Fraction, columns: int
) -> list[WholeBound]:
    """Lemma L23."""
    count, leak = found.count, found.leak

    def are_independent(size: int) -> bool:
        share = 1 - size * leak
        return share > 0 and size * mu * (count - share) < share * count

    def is_recovered(t: int) -> bool:
        share = 1 / (1 + spread) - t * leak
        if count == 2:
            return (t * mu + 1 - share) ** 2 < 4 * share
        return share > 0 and t * mu * (count - 1 - share) < share * (count - 1)

    return [
        spark.SparkByBases(largest(columns, are_independent) + 1, found.sets, leak),
        sparsity.SparsityByBases(largest(columns, is_recovered), found.sets, leak),
    ]


def _null_vector_on_block(matrix: Matrix, first: list[int], second: list[int]) -> Vector | None:
    """Project a column of the first set onto the second, and that back. If nothing is lost, they cancel."""
    if matrix.shape[0] * (len(first) + len(second)) > _MAX_BLOCK_ENTRIES:
        return None
    cores = {j: matrix.core(j) for j in first + second}

    def inner(u: Vector, v: Vector) -> Cyclotomic:
        return sum((u[i].conjugate() * v[i] * matrix.row_scale(i) for i in u.keys() & v.keys()), exact(0))

    def projection(v: Vector, columns: list[int]) -> tuple[Vector, Vector]:
        weights, image = {j: inner(cores[j], v) / inner(cores[j], cores[j]) for j in columns}, Vector()
        for j, weight in weights.items():
            for i, entry in cores[j].items():
                image[i] = entry * weight + image.get(i, 0)
        return weights, {i: entry for i, entry in image.items() if entry}

    there, image = projection(cores[first[0]], second)
    back, again = projection(image, first)
    null = there | {j: -weight for j, weight in back.items()}
    return {j: x for j, x in sorted(null.items()) if x} if image and image == again else None
