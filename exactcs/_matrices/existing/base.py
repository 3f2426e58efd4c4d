"""What the ETFs that are only proved to exist share (lemma L70)."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NoReturn

from flint import acb

from exactcs._matrices.facts import Facts, Overlaps
from exactcs._matrices.gram.base import KnownByGram
from exactcs._matrices.gram.floats import coordinates, split_balls
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.balls import ball, precision
from exactcs._numbers.cyclotomic import MAX_ROOT_ORDER, exact
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

_GRAM_DISTANCE = 2.0**-80


@dataclass(frozen=True, eq=False)
class ExistingEtf(KnownByGram):
    """An ETF with unit columns, or its Naimark complement. A kind proves on creation that there is one."""

    has_exact_gram = False

    is_complement: bool = field(default=False, kw_only=True)
    name: str = field(default="", kw_only=True)

    @property
    @abstractmethod
    def wide_shape(self) -> tuple[int, int]:
        """Before any complement."""

    @abstractmethod
    def near_gram(self) -> tuple[list[acb], Array]:
        """Values, and which stands where, to within 2^-80 of the Gram matrix. Value 0 is the diagonal's."""

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.wide_shape
        return columns - rows if self.is_complement else rows, columns

    @property
    def is_real(self) -> bool:
        return False

    @property
    def root_order(self) -> int:
        return MAX_ROOT_ORDER + 1

    def facts(self) -> Facts:
        rows, columns = self.shape
        welch = exact(Fraction(columns - rows, rows * (columns - 1)))
        return Facts(Overlaps(welch, welch), exact(1), exact(1), exact(Fraction(columns, rows)), rows)

    def _coordinates(self) -> Array:
        rows, columns = self.wide_shape
        with precision(256):
            (one, *overlaps), index = self.near_gram()
            factor = ball(Fraction(-rows, columns - rows)) if self.is_complement else 1
            gram = split_balls([one, *(z * factor for z in overlaps)], index, is_real=False)
        return coordinates(gram._replace(error=gram.error + _GRAM_DISTANCE), self.shape[0])

    def complement(self) -> Matrix:
        return replace(self, is_complement=not self.is_complement)

    def normalize_columns(self) -> Matrix:
        return self

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise ExactCSError(
            "this frame is only proved to exist, so neither its entries nor its inner products are known "
            "exactly: to_numpy() gives floats"
        )

    core = own_gram = realify = normalize_rows = _refuse
