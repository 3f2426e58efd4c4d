"""Rows of a character table, and their Gram matrix: one character sum for each difference (lemma L7)."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from math import gcd, lcm, prod

import numpy as np

from exactcs._matrices.facts import Overlaps, squared_root_sum, summation_error
from exactcs._matrices.harmonic.transform import gaussian_sums
from exactcs._numbers.cyclotomic import MAX_ROOT_ORDER, exact, from_coefficients
from exactcs._numbers.mixed_radix import mixed_digits, place_values
from exactcs._numbers.roots import root_table
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array, frozen
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import within_storage

MAX_GROUP_ORDER = 2**25
MAX_HARMONIC_ENTRIES = 2**30
_MAX_FOURTH_ROOT_ENTRIES = 2**40


@dataclass(frozen=True, eq=False)
class Characters:
    """Row f and column g hold exp(2πi·Σ f_k·g_k/m_k).

    Column j is the group element with the mixed-radix digits of j, the first modulus lowest. The
    columns reach into the last factor, and `has_full_rank` holds.
    """

    moduli: tuple[int, ...]
    frequencies: Array
    columns: int

    def __post_init__(self) -> None:
        within_harmonic_limits(len(self.frequencies), self.columns, self.moduli)
        if len(set(map(tuple, frozen(self.frequencies).tolist()))) < len(self.frequencies):
            raise ExactCSError("the frequencies of a harmonic frame must be distinct")
        if not has_full_rank(self.moduli, self.frequencies, self.columns):
            raise ExactCSError("these frequencies need more columns to be independent")

    @property
    def order(self) -> int:
        return lcm(*self.moduli)

    @property
    def is_symmetric(self) -> bool:
        """Whether the frequencies are closed under negation."""
        negatives = -self.frequencies % self.moduli
        return set(map(tuple, self.frequencies.tolist())) == set(map(tuple, negatives.tolist()))

    def exponents(self, columns: Array) -> Array:
        """Exponents of ζ_order, a row for each column. The float product is below 25·2^34, so exact."""
        steps = self.frequencies * (self.order // np.array(self.moduli))
        products = mixed_digits(columns, self.moduli).astype(float) @ steps.T
        return np.asarray(products.astype(np.int64) % self.order)

    def chunks(self, start: int, stop: int) -> Iterator[Array]:
        step = max(1, 2**20 // len(self.frequencies))
        return (np.arange(at, min(at + step, stop)) for at in range(start, stop, step))

    @property
    def _reach(self) -> int:
        """Up to sign, the differences of two columns are the elements from 1 to below this."""
        layer = prod(self.moduli[:-1])
        return -(-self.columns // layer) * layer

    def float_sums(self) -> Array:
        """The character sum at each difference."""
        roots = root_table(self.order)
        return np.concatenate([roots[self.exponents(g)].sum(axis=1) for g in self.chunks(1, self._reach)])

    def squared_parts(self) -> Array:
        """For the exponent 2 or 4: the squares of the real, and of the imaginary, parts of those sums."""
        return np.square(gaussian_sums(self.moduli, self.frequencies)[:, 1 : self._reach], dtype=np.int64)

    def exact_sum(self, g: int) -> Array:
        """The character sum at g, as the number of times that each root occurs."""
        return np.bincount(self.exponents(np.array([g]))[0], minlength=self.order)

    def overlaps(self) -> Overlaps:
        n, m, overlaps = len(self.frequencies), self.order, Overlaps()
        if m in (2, 4):
            squares = self.squared_parts().sum(axis=0)
            for extreme in (squares.min(), squares.max()):
                overlaps.offer(exact(int(extreme)) / n**2)
            return overlaps
        sizes, error = abs(self.float_sums()), summation_error(n)
        floats_tell_integers_apart = m in (3, 6) and 4 * n * n * error < 1
        if floats_tell_integers_apart:
            chosen = np.array([sizes.argmin(), sizes.argmax()])
        else:
            chosen = np.flatnonzero(overlaps.contenders(sizes / n, error))
        units = np.array([u for u in range(1, m) if gcd(u, m) == 1])
        near_top = sizes.max() - 3 * n * error
        settled, seen = np.zeros(prod(self.moduli), dtype=bool), set()
        for g in (chosen + 1).tolist():
            if settled[g] or (not overlaps.low and sizes[g - 1] < near_top):
                continue
            counts = self.exact_sum(g)
            if (key := counts.tobytes()) not in seen:
                seen.add(key)
                square = squared_root_sum(m, counts.tolist())
                overlaps.offer(square / n**2)
                if square.is_rational:  # so its Galois conjugates, at the multiples of g, are the same
                    multiples = units[:, None] * mixed_digits(np.array([g]), self.moduli) % self.moduli
                    settled[multiples @ place_values(self.moduli)] = True
        return overlaps

    def rows_are_orthogonal(self) -> bool:
        """Rows that differ on a factor that is summed over in full are orthogonal. The others are tested."""
        m = self.order
        whole = sum(self.columns % prod(self.moduli[: k + 1]) == 0 for k in range(len(self.moduli)))
        alike = defaultdict(list)
        for row in self.frequencies:
            alike[row[:whole].tobytes()].append(row * (m // np.array(self.moduli)))
        digits = mixed_digits(np.arange(0, self.columns, prod(self.moduli[:whole])), self.moduli)
        pairs = (pair for rows in alike.values() for pair in combinations(rows, 2))
        return not any(from_coefficients(m, np.bincount(digits @ (f - g) % m).tolist()) for f, g in pairs)


def other_frequencies(moduli: tuple[int, ...], frequencies: Array) -> Array:
    return mixed_digits(np.setdiff1d(np.arange(prod(moduli)), frequencies @ place_values(moduli)), moduli)


def has_full_rank(moduli: tuple[int, ...], frequencies: Array, columns: int) -> bool:
    """Rows that differ before the last factor are orthogonal, and the rest form Vandermonde systems."""
    crowd = max(Counter(map(tuple, frequencies[:, :-1].tolist())).values())
    return prod(moduli[:-1]) < columns <= prod(moduli) and crowd <= columns // prod(moduli[:-1])


def within_harmonic_limits(rows: int, columns: int, moduli: tuple[int, ...]) -> None:
    integer("the order of the group", prod(moduli), 2, MAX_GROUP_ORDER)
    integer("the exponent of the group", lcm(*moduli), 2, MAX_ROOT_ORDER)
    most = _MAX_FOURTH_ROOT_ENTRIES if lcm(*moduli) in (2, 4) else MAX_HARMONIC_ENTRIES
    within_storage(rows * columns, "this harmonic frame", most)


def group_name(moduli: tuple[int, ...]) -> str:
    return "×".join(f"Z{m}" + (f"^{k}" if k > 1 else "") for m, k in Counter(moduli).items())
