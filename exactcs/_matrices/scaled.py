"""The kind "scaled": entries, with each column times the root of a number that need not be rational."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcs._claims.encoding import Json, decode_number, encode
from exactcs._matrices.algebraic import Tabled
from exactcs._matrices.entries.matrix import EntriesMatrix, IrrationalNormError, written_out
from exactcs._matrices.entries.products import column_products
from exactcs._matrices.facts import Facts, classes_of
from exactcs._matrices.gram.exact import exact_entries, exact_gram
from exactcs._matrices.gram.matrix import GramMatrix
from exactcs._matrices.gram.semidefinite import Spectrum, spectrum_of_rank
from exactcs._matrices.gram.table import Table, require_gram_size
from exactcs._matrices.matrix import Matrix, Reader, matrix_to_json
from exactcs._numbers.algebraic import Exact, embedded
from exactcs._numbers.cyclotomic import Cyclotomic, exact, rational
from exactcs._numbers.radicals import sqrt
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError


@dataclass(frozen=True, eq=False)
class ScaledMatrix(Tabled):
    """Column j of `inner`, times √factors[j]."""

    tag = "scaled"

    inner: EntriesMatrix
    factors: tuple[Cyclotomic, ...]
    name: str

    def __post_init__(self) -> None:
        require_gram_size(len(self.factors))
        if not all(factor.is_real and factor > 0 for factor in set(self.factors)):
            raise ExactCSError("the square of the factor on a column must be positive")

    @property
    def shape(self) -> tuple[int, int]:
        return self.inner.shape

    @property
    def is_real(self) -> bool:
        return self.inner.is_real

    @property
    def root_order(self) -> int:
        return self.inner.root_order

    def row_scale(self, i: int) -> Fraction:
        return self.inner.row_scale(i)

    def column_scale(self, j: int) -> Fraction:
        return self.inner.column_scale(j)

    def equations(self, most_numbers: int) -> Matrix | None:
        return self.inner if len(set(self.factors)) == 1 else None

    @cached_property
    def _roots(self) -> tuple[list[Exact], Array]:
        """The distinct factors on the columns, and which of them each column has."""
        squares, classes = classes_of(self.factors)
        return list(map(sqrt, squares)), classes

    @cached_property
    def entries(self) -> Table:
        roots, classes = self._roots
        return exact_entries(self.inner).combine(
            np.broadcast_to(classes, self.shape), lambda x, k: x * roots[k]
        )

    def gram_on(self, columns: list[int]) -> Table:
        roots, classes = self._roots[0], self._roots[1][columns]
        return exact_gram(self.inner, columns).combine(
            classes[:, None] * len(roots) + classes,
            lambda x, k: x * roots[k // len(roots)] * roots[k % len(roots)],
        )

    def facts(self) -> Facts:
        gram, rows = exact_gram(self), self.shape[0]
        bound = spectrum_of_rank(gram, rows).frame_bound
        return GramMatrix(gram, Spectrum(self.inner.planes.rank(), bound), "").facts()

    def realify(self) -> Matrix:
        doubled = tuple(factor for factor in self.factors for _ in range(2))
        return ScaledMatrix(written_out(self.inner.realify()), doubled, f"real form of {self.name}")

    def normalize_rows(self) -> Matrix:
        if (bound := self.facts().frame_bound) is None:
            return super().normalize_rows()
        factors = tuple(factor / embedded(bound) for factor in self.factors)
        return replace(self, factors=factors, name=f"{self.name}, rows normalised")

    def normalize_columns(self) -> Matrix:
        return with_unit_columns(replace(self.inner, name=self.name))

    def to_json(self) -> dict[str, Json]:
        return {"matrix": matrix_to_json(self.inner), "factors_squared": encode(self.factors)}

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        factors = tuple(map(decode_number, saved["factors_squared"]))
        return cls(written_out(read(saved["matrix"], name)), factors, name)


def with_unit_columns(matrix: Matrix) -> Matrix:
    """As `normalize_columns`, for irrational squared norms too."""
    try:
        return matrix.normalize_columns()
    except IrrationalNormError:
        entries = written_out(matrix)
    norms, classes = column_products(entries.planes, entries.row_scales).norms()
    if not all(norms):
        raise ExactCSError(
            f"cannot normalise: column {classes.tolist().index(norms.index(exact(0)))} is zero"
        )
    reciprocals = [1 / norm for norm in norms]
    plain = replace(entries, column_scales=(Fraction(1),) * len(classes))
    return scaled(plain, [reciprocals[k] for k in classes], f"{matrix.name}, columns normalised")


def scaled(entries: EntriesMatrix, squares: list[Cyclotomic], name: str) -> ScaledMatrix:
    """Rational ratios to the first square join the column scales, as searches need a single factor."""
    ratio = {square: square / squares[0] for square in set(squares)}
    shares = [rational(ratio[square]) if ratio[square].is_rational else Fraction(1) for square in squares]
    scales = tuple(scale * share for scale, share in zip(entries.column_scales, shares, strict=True))
    factors = tuple(square / share for square, share in zip(squares, shares, strict=True))
    return ScaledMatrix(replace(entries, column_scales=scales), factors, name)
