"""Exact inner products of columns over Z[ζ], formed in BLAS.

Integers are cut into limbs below 2^b in size, with rows·planes·4^b <= 2^53. A sum of products of limbs
is then an integer that float64 holds exactly, in whatever order it is added. Small integers go
through float32, under the same bound with 2^24. Where most planes of an entry are 0, `terms` is quicker.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product

import numpy as np

from exactcs._matrices.entries.planes import Planes
from exactcs._matrices.entries.terms import Terms, term_products, terms_of
from exactcs._numbers.cyclotomic import Cyclotomic, from_coefficients
from exactcs._numbers.integer_arrays import bit_length, compact, distinct, times
from exactcs._numbers.integers import common_denominator
from exactcs._support.arrays import Array

_TILE_NUMBERS = 2**23
_FEW = 64  # products, that are not worth sorting by their moduli
# In multiplications of BLAS: what one costs term by term, and what it costs to load the compiler.
_TERM_COST, _COMPILER_COST = 100, 2**33


class Products:
    """Σ_k weight_k·conj(a_ki)·a_kj, where a = Σ_e planes[e]·ζ_order^e has integer planes."""

    def __init__(self, planes: Array, order: int, weights: Sequence[Fraction]) -> None:
        self._order, self._left, self._right = order, planes, planes
        self.unit = weights[0]  # each weight is a whole multiple of it
        if len(set(weights)) > 1:
            integers, denominator = common_denominator(weights)
            self._right = times(planes, np.array(integers, dtype=object)[:, None])
            self.unit = Fraction(1, denominator)
        self._bits = (53 - (planes.shape[0] * planes.shape[1]).bit_length()) // 2
        length = bit_length(self._right)
        self._float = np.float32 if planes.shape[0] * planes.shape[1] * 4**length <= 2**24 else np.float64
        limbs = 2 * (length // self._bits) + 1
        self._digits = limbs * (2 * len(planes) - 1)
        #: A number of columns for which `between` takes bounded memory.
        self.tile = max(1, min(1024, int((_TILE_NUMBERS / self._digits) ** 0.5)))

    def norms(self) -> tuple[list[Cyclotomic], Array]:
        """The squared norms that occur, and the position in that list of each column's."""
        _, rows, columns = self._left.shape
        step = max(1, _TILE_NUMBERS // (rows * self._digits))
        values: dict[Cyclotomic, int] = {}
        classes = []
        for start in range(0, columns, step):
            chosen = slice(start, start + step)
            if self._is_quicker_by_terms(pairs=1, pairs_in_blas=1):
                digits = self._sums_by_terms(*[np.arange(columns)[chosen]] * 2)
            else:
                digits = self._sums(chosen, chosen, lambda a, b: np.einsum("kj,kj->j", a, b))
            first, inverse = distinct(digits.reshape(-1, digits.shape[-1]))
            found = [values.setdefault(self._value(digits[..., j]), len(values)) for j in first]
            classes.append(np.array(found)[inverse])
        return list(values), np.concatenate(classes)

    def between(self, i: Array, j: Array, classes: Array) -> list[tuple[int, int, Cyclotomic]]:
        """(i, j, product) for enough of the pairs to show every modulus with every pair of `classes`."""
        (left, at_left), (right, at_right) = _used(i), _used(j)
        flat = at_left * len(right) + at_right
        if self._is_quicker_by_terms(len(i), len(left) * len(right)):
            digits = self._sums_by_terms(i, j)
        else:
            digits = self._sums(left, right, lambda a, b: (a.T @ b).ravel().take(flat))
        first, _ = distinct(np.vstack((digits.reshape(-1, len(i)), classes[i], classes[j])))
        if len(first) > _FEW and (moduli := self._squared_moduli(digits[..., first])) is not None:
            first = first[distinct(np.vstack((moduli, classes[i[first]], classes[j[first]])))[0]]
        return [(int(i[k]), int(j[k]), self._value(digits[..., k])) for k in first]

    def _squared_moduli(self, digits: Array) -> Array | None:
        """Coefficients of z·conj(z) modulo ζ^order - 1, which a turn of z leaves alone. None if too large."""
        order, (limbs, count, pairs) = self._order, digits.shape
        if limbs > 1 or order > min(2 * count, 512) or bit_length(digits) + count.bit_length() > 30:
            return None
        folded = np.zeros((order, pairs), dtype=np.int64)
        np.add.at(folded, np.arange(count) % order, digits[0])
        return np.array([np.einsum("ek,ek->k", folded, np.roll(folded, e, 0)) for e in range(order // 2 + 1)])

    def table(self) -> tuple[list[Cyclotomic], Array]:
        """The products of all pairs, as a list of values and a table of which one stands where."""
        count = self._left.shape[2]
        values: list[Cyclotomic] = []
        index = np.zeros((count, count), dtype=np.int64)
        for a, b in product(range(0, count, self.tile), repeat=2):
            left, right = slice(a, a + self.tile), slice(b, b + self.tile)
            digits = self._sums(left, right, lambda x, y: (x.T @ y).ravel())
            first, inverse = distinct(digits.reshape(-1, digits.shape[-1]))
            index[left, right] = len(values) + inverse.reshape(index[left, right].shape)
            values += [self._value(digits[..., k]) for k in first]
        return values, index

    def _sums(self, left: Array | slice, right: Array | slice, dot: Callable[[Array, Array], Array]) -> Array:
        """digits[l, e, pair] is the coefficient of 2^(bits·l)·ζ^(e - planes + 1).

        Plane e on the left and plane e + gap on the right contribute to ζ^gap. For one gap, all such
        planes are stacked, so that one product in BLAS sums over planes and rows at once.
        """
        left_limbs, right_limbs = self._limbs(self._left[:, :, left]), self._limbs(self._right[:, :, right])
        planes, pairs = len(self._left), len(dot(left_limbs[0][0][:1], right_limbs[0][0][:1]))
        kind = np.int64 if len(left_limbs) < 1024 else object  # each limb adds less than 2^53 to a digit
        digits = np.zeros((len(left_limbs) + len(right_limbs) - 1, 2 * planes - 1, pairs), dtype=kind)
        for (k, x), (m, y) in product(_in_use(left_limbs), _in_use(right_limbs)):
            for gap in range(1 - planes, planes):
                low, high = max(0, -gap), planes - max(0, gap)
                stacked_left = x[low:high].reshape(-1, x.shape[2])
                stacked_right = y[low + gap : high + gap].reshape(-1, y.shape[2])
                sums = dot(stacked_left, stacked_right).astype(np.int64)
                digits[k + m, gap + planes - 1] += sums.astype(kind, copy=False)
        return digits

    def _is_quicker_by_terms(self, pairs: int, pairs_in_blas: int) -> bool:
        planes, rows, columns = self._left.shape
        if planes == 1 or self._digits > 2 * planes - 1:  # one limb, so that int64 holds every sum
            return False
        may_be_long = rows * (planes * columns) ** 2 > _COMPILER_COST
        return may_be_long and _TERM_COST * pairs * self._share_of_terms**2 < pairs_in_blas

    @cached_property
    def _share_of_terms(self) -> float:
        return int(np.count_nonzero(self._left)) / self._left.size

    @cached_property
    def _terms(self) -> tuple[Terms, Terms]:
        left = terms_of(self._left)
        return left, left if self._right is self._left else terms_of(self._right)

    def _sums_by_terms(self, i: Array, j: Array) -> Array:
        """What `_sums` gives for these pairs."""
        planes, rows, _ = self._left.shape
        return term_products(*self._terms, planes, rows, i, j)[None]

    def _limbs(self, integers: Array) -> list[Array]:
        base, limbs = 2**self._bits, []
        for _ in range((bit_length(integers) - 1) // self._bits):
            if integers.dtype.kind == "f":
                high = np.trunc(integers / base)
            else:
                high = np.sign(integers) * (np.abs(integers) // base)
            limbs.append(np.ascontiguousarray(integers - high * base, dtype=self._float))
            integers = compact(high) if high.dtype == object else high
        return [*limbs, np.ascontiguousarray(integers, dtype=self._float)]

    def _value(self, digits: Array) -> Cyclotomic:
        coefficients = [0] * self._order
        for e, limbs in enumerate(digits.T.tolist(), 1 - len(self._left)):
            coefficients[e % self._order] += sum(limb << self._bits * k for k, limb in enumerate(limbs))
        value = from_coefficients(self._order, coefficients)
        return value if self.unit == 1 else value * self.unit


def column_products(planes: Planes, row_scales: Sequence[Fraction]) -> Products:
    return Products(planes.integers, planes.order, row_scales)


def row_products(planes: Planes, column_scales: Sequence[Fraction], stop: int | None = None) -> Products:
    return Products(planes.integers[:, :stop].transpose(0, 2, 1), planes.order, column_scales)


def _in_use(limbs: list[Array]) -> list[tuple[int, Array]]:
    """With their places. Between floats of very different sizes, most limbs are 0."""
    return [(k, limb) for k, limb in enumerate(limbs) if len(limbs) < 4 or limb.any()]


def _used(indices: Array) -> tuple[Array, Array]:
    """The distinct indices, and the position of each index among them."""
    first, positions = distinct(indices[None, :].astype(np.int64, copy=False))
    return indices[first], positions
