"""What the stages may ask of an exact matrix. Users see only `Frame`, which holds one of these."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

import numpy as np
from flint import acb, arb

from exactcs._claims.claim import Claim
from exactcs._claims.encoding import Json
from exactcs._claims.witnesses import Vector
from exactcs._matrices.design.layout import Layout
from exactcs._matrices.facts import Facts
from exactcs._matrices.gram.table import Table
from exactcs._matrices.structure import FourierForm, OrthogonalSets, Pattern
from exactcs._numbers.balls import ball
from exactcs._numbers.cyclotomic import Cyclotomic, enclosure, exact
from exactcs._numbers.forms import simplest_root
from exactcs._numbers.roots import hartley_table, square_root
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

if TYPE_CHECKING:
    import sympy
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import LinearOperator

ROUNDING = Fraction(1, 2**50)  # a float entry is a product of three factors, each rounded once
_POWERS_OF_4 = frozenset(Fraction(4) ** k for k in range(-300, 301))
Reader = Callable[[Json, str], "Matrix"]  # from the JSON of any kind, and a name


class Matrix(ABC):
    """√R·M·√C, where the core M is cyclotomic, and R and C are diagonal, positive and rational.

    A kind is a frozen dataclass with a `name` field, listed in table.py. The methods that are not
    abstract offer what structure it has.
    """

    tag: ClassVar[str]  # its "kind" in docs/format.md
    #: Without a core, `core` refuses, and stages turn to `gram_on` and `equations`.
    has_core: ClassVar[bool] = True
    #: If it has no entries at all: the relative error in the inner products of `to_numpy`.
    gram_error: ClassVar[Fraction | None] = None
    has_exact_gram: ClassVar[bool] = True  # unless it is only proved to exist
    name: str

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]: ...

    @property
    @abstractmethod
    def is_real(self) -> bool: ...

    @property
    @abstractmethod
    def root_order(self) -> int:
        """The entries of the core lie in Q(ζ) for a root of this order."""

    @abstractmethod
    def core(self, j: int) -> Vector:
        """Column j without the scales."""

    def palette(self, columns: Sequence[int]) -> tuple[list[Cyclotomic], Array]:
        """These columns of the core, as a list of values and a table of which one stands where."""
        values, table = [exact(0)], np.zeros((self.shape[0], len(columns)), dtype=np.int64)
        position: dict[
            int, int
        ] = {}  # by identity: columns share their entries, and `values` keeps them alive
        for k, j in enumerate(columns):
            for i, entry in self.core(j).items():
                if id(entry) not in position:
                    position[id(entry)] = len(values)
                    values.append(entry)
                table[i, k] = position[id(entry)]
        return values, table

    @abstractmethod
    def row_scale(self, i: int) -> Fraction:
        """The square of the factor on row i."""

    @abstractmethod
    def column_scale(self, j: int) -> Fraction:
        """The square of the factor on column j."""

    @abstractmethod
    def realify(self) -> Matrix: ...

    @abstractmethod
    def normalize_rows(self) -> Matrix: ...

    @abstractmethod
    def normalize_columns(self) -> Matrix: ...

    @abstractmethod
    def to_numpy(self) -> Array:
        """Every entry within ROUNDING of the true one, relatively."""

    def has_float_core(self) -> bool:
        """Whether `to_numpy` is known to start from the core itself, with no rounding."""
        return False

    def to_scipy(self) -> csc_array[Any]:
        from scipy.sparse import csc_array

        return csc_array(self.to_numpy())

    def to_sympy(self) -> sympy.Matrix:
        import sympy

        n, columns = self.shape
        entries = sympy.zeros(n, columns)
        known: dict[tuple[Cyclotomic, Fraction], sympy.Expr] = {}
        for j in range(columns):
            for i, entry in self.core(j).items():
                scale = self.row_scale(i) * self.column_scale(j)
                if (entry, scale) not in known:
                    known[entry, scale] = sympy.expand_mul(
                        entry.to_sympy() * simplest_root(scale), deep=False
                    )
                entries[i, j] = known[entry, scale]
        return entries

    @abstractmethod
    def operator(self) -> LinearOperator[Any]: ...

    @abstractmethod
    def to_json(self) -> dict[str, Json]:
        """Its keys in docs/format.md, after "kind"."""

    @classmethod
    @abstractmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        """From keys that the checker's parser has accepted. `read` is for a matrix within this one."""

    @abstractmethod
    def facts(self) -> Facts: ...

    def own_claims(self, facts: Facts) -> list[Claim]:
        """What only this kind can prove."""
        return []

    def short_null_vector(self, steps: int) -> Vector | None:
        """A null vector of the core that the structure shows, after so many steps of search."""
        return None

    def unscaled(self) -> Matrix:
        """The core, as a matrix of the same structure."""
        raise ExactCSError("this matrix has no exact entries of its own")

    def renamed(self, name: str) -> Self:
        renamed: Self = replace(cast(Any, self), name=name)
        return renamed

    def rearranged(self, order: Array, signs: Array, name: str) -> Matrix | None:
        """Column j becomes signs[j] times column order[j]. None if that would cost its structure."""
        return None

    def equations(self, most_numbers: int) -> Matrix | None:
        """A matrix that has a core, and this one's null space and column scales. None if it is too large."""
        return self

    def own_entries(self) -> Table | None:
        """The exact entries, if there are any but no core to find them from."""
        return None

    def gram_on(self, columns: list[int]) -> Table | None:
        """The inner products of these columns, if there is no core to find them from."""
        return None

    def squared_length(self, x: Mapping[int, Cyclotomic]) -> arb:
        """A ball around |Ax|², at the current precision."""
        entries = list(map(enclosure, x.values()))
        if (gram := self.gram_on(list(x))) is not None:
            balls = list(map(enclosure, gram.values))
            terms = (
                entries[i].conjugate() * balls[k] * entries[j] for (i, j), k in np.ndenumerate(gram.index)
            )
            return sum(terms, acb(0)).real
        image: dict[int, acb] = {}
        for j, coefficient in zip(x, entries, strict=True):
            for i, entry in self.core(j).items():
                factor = ball(self.row_scale(i) * self.column_scale(j)).sqrt()
                image[i] = enclosure(entry) * coefficient * factor + image.get(i, 0)
        return sum((abs(z) * abs(z) for z in image.values()), arb(0))

    def origin(self) -> tuple[Matrix, list[int]]:
        """The frame whose coordinates these columns have, and their places there."""
        return self, list(range(self.shape[1]))

    def kronecker(self, other: Matrix) -> Matrix | None:
        """The Kronecker product, if it keeps the structure."""
        return None

    def complement(self) -> Matrix | None:
        """The Naimark complement of this tight frame, with unit columns, if the structure shows it."""
        return None

    def fourier_form(self) -> FourierForm | None:
        """The rows of a character table that this is, if it is known to be."""
        return None

    def orthogonal_sets(self, most: int, leak: float) -> OrthogonalSets | None:
        """At most so many sets that hold all the columns, with about that overlap or less within each."""
        return None

    def nonnegative_sums(self) -> Array | None:
        """The sum of each column of the core, if all its entries are integers and none is negative."""
        return None

    def pattern(self, most: int) -> Pattern | None:
        """Where the non-zero entries are, if the matrix is sparse and has at most so many."""
        return None

    def entry_bits(self, columns: int) -> int:
        """About how long the integers in the first so many columns of the core are."""
        return 1

    def float_norms(self) -> Array | None:
        """The squared norms of the columns, if they are worth telling apart and cheap to find."""
        return None

    @property
    def probe_seed(self) -> int | None:
        """The seed, if this is a probe of independent random signs."""
        return None

    @property
    def layout(self) -> Layout | None:
        """The design frame that this is, up to the order and signs of its columns."""
        return None

    def from_layout(self, columns: Sequence[int]) -> list[int]:
        """Where these columns of `layout` stand in this matrix."""
        return list(columns)


def matrix_to_json(matrix: Matrix) -> dict[str, Json]:
    return {"kind": matrix.tag, **matrix.to_json()}


def common_scale(matrix: Matrix) -> Fraction:
    """The squared factor on a core of integers or Gaussian integers."""
    n, columns = matrix.shape
    if matrix.has_core and 4 % matrix.root_order == 0:
        by_row = set(map(matrix.row_scale, range(n)))
        by_column = set(map(matrix.column_scale, range(columns)))
        if len(by_row) == len(by_column) == 1:
            return by_row.pop() * by_column.pop()
    raise ExactCSError("this matrix is not held as integers with one common factor")


def is_exact_in_floats(matrix: Matrix) -> bool:
    """Whether `to_numpy` is known to be exact: it is a float core, times moderate powers of 2."""
    n, columns = matrix.shape
    scales = chain(map(matrix.column_scale, range(columns)), map(matrix.row_scale, range(n)))
    return matrix.has_float_core() and all(scale in _POWERS_OF_4 for scale in scales)


def factors(scales: Iterable[Fraction]) -> Array:
    """The square roots of scales, as floats whose products neither overflow nor underflow."""
    roots = np.array([square_root(scale) for scale in scales])
    if not np.all((roots > 1e-100) & (roots < 1e100)):
        raise ExactCSError("a row or column scale is outside the range that floats can carry")
    return roots


def hartley_values(order: int, scale: Fraction) -> Array:
    """√scale·(cos θ + sin θ) at θ = 2π·e/order. At right angles that is a sign, which needs no rounding."""
    if 4 % order == 0:
        return np.asarray(np.sign(hartley_table(order)) * factors([scale]))
    return np.asarray(hartley_table(order) * factors([2 * scale]))
