"""The microseconds that the facts of a matrix are likely to take, from its sizes and what is claimed of it.

These figures only set the limit on time. They are for ordinary numbers, and for claims that are true.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import chain
from math import comb, lcm, prod

from exactcs._checker.accelerators.fast_transform import is_transformed
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.numbers import Number, common_order, is_rational, prime_powers
from exactcs._checker.kinds.circulant_etf import CirculantEtf
from exactcs._checker.kinds.design import Design
from exactcs._checker.kinds.entries import Entries
from exactcs._checker.kinds.existing_etf import ExistingEtf
from exactcs._checker.kinds.gram import Gram
from exactcs._checker.kinds.harmonic import Harmonic, HarmonicRealForm
from exactcs._checker.kinds.heisenberg_etf import HeisenbergEtf
from exactcs._checker.kinds.naimark import MAX_DROPPED, Naimark
from exactcs._checker.kinds.scaled import Scaled
from exactcs._checker.kinds.shuffled import Shuffled
from exactcs._checker.kinds.sparse import Sparse


@dataclass
class Sizes:
    """Of a matrix, or for a frame without entries of its Gram matrix."""

    rows: int
    columns: int
    height: int  # the most non-zero entries in a column
    order: int  # of its roots of unity
    bits: int = 1  # of its longest entry
    forming: float = 0  # the time to form an entry, beyond the usual

    @property
    def pairs(self) -> int:
        return comb(self.columns, 2)

    @property
    def degree(self) -> int:
        return prod(power - power // p for p, power in prime_powers(self.order))

    @property
    def parts(self) -> int:
        """The real products in a product of two rounded entries."""
        return 1 if self.order <= 2 else 4

    def of_columns(self, count: int) -> float:
        """To form so many columns, and to round or reduce each entry."""
        return count * (10 + self.height * (self.forming + (2 if self.order <= 2 else 8)))

    def of_operation(self, factors: int = 1) -> float:
        """One exact operation on numbers that are as long as a product of so many entries."""
        return (3 + long_cost(factors * self.bits)) * (
            1 if self.order <= 2 else 4 + min(self.degree, 64) ** 1.5 / 4
        )


def long_cost(bits: int) -> float:
    """Of a product and a quotient of integers that are so long."""
    return 0.1 + bits / 1000 + (bits / 600) ** 2


def number_bits(numbers: set[Number]) -> int:
    numerators = (x.numerator if is_rational(x) else max(abs(c) for _, c in x.terms) for x in numbers)
    return max(map(int.bit_length, numerators), default=1)


def sizes_of(matrix: Matrix) -> Sizes:
    rows, columns = matrix.rows, matrix.columns
    match matrix:
        case Entries():
            sample = set(chain.from_iterable(row[:: 1 + columns // 64] for row in matrix.entries))
            return Sizes(rows, columns, rows, matrix.order, number_bits(sample))
        case Sparse():
            parts = {part for column in matrix.by_column[:256] for _, *pair in column for part in pair}
            is_complex = any(b for column in matrix.by_column for _, _, b in column)
            height = max(map(len, matrix.by_column))
            return Sizes(rows, columns, height, 4 if is_complex else 1, number_bits(parts))
        case Design():
            order = min(lcm(*{h.root_order for h in matrix.matrices}, 1 + 3 * matrix.real_form), 2**17)
            return Sizes(rows, columns, matrix.copies * max(map(len, matrix.through)), order)
        case Harmonic():
            return Sizes(rows, columns, rows, matrix.order)
        case HarmonicRealForm():
            return Sizes(rows, columns, rows, lcm(4, matrix.complex.order))
        case Gram():
            numbers = {c for value in matrix.by_mask for c in value.values()}
            order = min(common_order(numbers) * (8 if matrix.radicands else 1), 2**17)
            bits = number_bits(numbers | {x.denominator for x in numbers})
            return Sizes(columns, columns, columns, order, bits, forming=5)
        case Naimark():
            inner = sizes_of(matrix.inner)
            product_time = inner.height * (2 if inner.order <= 2 else 20) if matrix.inner.has_entries else 10
            return Sizes(columns, columns, columns, inner.order, inner.bits, forming=40 + product_time)
        case ExistingEtf():
            return Sizes(
                columns, columns, columns, 4, forming=50 if isinstance(matrix, CirculantEtf) else 30 * columns
            )
    assert isinstance(matrix, Shuffled | Scaled)
    return sizes_of(matrix.inner)


def plain_overlaps_cost(matrix: Matrix) -> float:
    sizes = sizes_of(matrix)
    shared = 1 + sizes.height**2 / sizes.rows if matrix.has_entries else 3  # rows that two columns both meet
    each = sizes.forming + (6 + shared) * sizes.of_operation(2)
    return sizes.of_columns(sizes.columns) + sizes.pairs * each


def plain_rank_cost(matrix: Matrix, rank: int) -> float:
    sizes = sizes_of(matrix)
    eliminated = sizes.columns if rank < sizes.rows or sizes.height < sizes.rows else sizes.rows
    return sizes.of_columns(sizes.columns) + eliminated * rank * sizes.height * sizes.of_operation(rank)


def structure_cost(matrix: Matrix, is_tight: bool, plain: bool) -> float:
    """Of `verify`."""
    match matrix:
        case Design():
            tables = [h for h in set(matrix.matrices) if plain or not h.is_fourier]
            pair_times = (0.3 if h.root_order == 2 and not plain else 10 + h.order / 3 for h in tables)
            meetings = sum(
                len(block) * (len(block) / 10 if plain else 0.2 + len(matrix.points) / 50_000)
                for block in matrix.blocks
            )
            return meetings + sum(comb(h.order, 2) * time for h, time in zip(tables, pair_times, strict=True))
        case Gram():
            size, sizes, values = matrix.columns, sizes_of(matrix), len(matrix.by_mask)
            if is_tight and values <= 64 and not plain:
                return 50 * values**2 + size**2 * (1 + values / 8 + size * min(sizes.degree, values) / 4000)
            rank = min(matrix.rows, size)
            return 20 * values + rank * size**2 / 4 * (8 + sizes.of_operation(rank // 2))
        case Naimark():
            inner = matrix.inner
            time = structure_cost(inner, True, plain) + tightness_cost(inner, True, plain)
            is_cut = len(matrix.kept) < inner.columns
            return time + is_cut * (overlaps_cost(inner, plain) + sizes_of(inner).of_columns(MAX_DROPPED))
        case Shuffled():
            return structure_cost(matrix.inner, is_tight, plain)
        case CirculantEtf():
            return matrix.order**2 * (5 + matrix.order * (0.06 if plain else 0.02))
        case HeisenbergEtf():
            length = max(len(p.coefficients) for p in [matrix.polynomial, *chain(*matrix.vector)])
            return matrix.order**2 * length**2 * (3 * matrix.order + length / 2)
    return 0


def overlaps_cost(matrix: Matrix, plain: bool) -> float:
    """With the norms, where few overlaps tie with the least or the greatest."""
    if isinstance(matrix, ExistingEtf):
        return 0
    if plain:
        return plain_overlaps_cost(matrix)
    sizes = sizes_of(matrix)
    match matrix:
        case Entries():
            screened = sizes.pairs * (0.08 + sizes.rows * sizes.parts / 300) if sizes.rows > 1 else 0
            *lighter, heaviest = sorted(matrix.row_scales)
            if lighter and heaviest > 2**40 * lighter[-1]:  # to the screen there is one row, so all pairs tie
                screened += sizes.pairs * (50 + 8 * long_cost(2 * number_bits({heaviest // lighter[-1]})))
            return sizes.of_columns(sizes.columns) + screened
        case Sparse():
            return sum(comb(len(row) + 1, 2) for row in matrix.by_row) * 0.5 + 5 * sizes.columns
        case Design():
            weighted = len(set(matrix.row_scales)) > 1
            points = Counter(
                (h.order, p.columns, h.is_fourier)
                for p, h in zip(matrix.points, matrix.matrices, strict=True)
            )
            within = sum(
                (copies if weighted else 1) * h * c * (1 if is_fourier else 1 + c / 30)
                for (h, c, is_fourier), copies in points.items()
            )
            return within + sum(map(len, matrix.blocks)) * (3 if matrix.real_form else 0.5)
        case Harmonic() | HarmonicRealForm():
            frame = matrix if isinstance(matrix, Harmonic) else matrix.complex
            if is_transformed(frame):
                return frame.places[-1] * (0.5 + 0.1 * sum(frame.moduli)) + 2 * frame.rows
            return sizes.columns * (0.15 + sizes.rows * sizes.parts / 150) + 5 * sizes.order
        case Gram():
            return sizes.pairs * 0.3 + 30 * len(matrix.by_mask)
    assert isinstance(matrix, Shuffled | Scaled | Naimark)
    return overlaps_cost(matrix.inner, plain)


def ties_cost(matrix: Matrix) -> float:
    """What the overlaps may take beyond that, if they tie as often as in an ETF with so many rows."""
    sizes = sizes_of(matrix)
    match matrix:
        case Entries():
            ties = min(sizes.pairs, sizes.columns * sizes.rows**2)
            return ties * ((10 if sizes.order <= 2 else 60) + sizes.rows * min(sizes.degree, 16) / 2)
        case Design():
            meetings = sum(min(len(block), 200) ** 2 for block in matrix.blocks) * matrix.real_form
            pairs = sum(
                p.columns * (1 if h.is_fourier else p.columns)
                for p, h in zip(matrix.points, matrix.matrices, strict=True)
            )
            return 10 * meetings + pairs * (20 + sizes.height)
        case Harmonic() | HarmonicRealForm():
            return 0 if 4 % sizes.order == 0 else sizes.columns * (10 + sizes.rows / 2)
        case Shuffled() | Scaled() | Naimark():
            return ties_cost(matrix.inner)
    return 20 * min(sizes.pairs, len(matrix.by_mask) * sizes.columns**2) if isinstance(matrix, Gram) else 0


def tightness_cost(matrix: Matrix, is_tight: bool, plain: bool) -> float:
    sizes = sizes_of(matrix)
    if not matrix.has_entries:
        return 2 * overlaps_cost(matrix, plain) if plain else 0
    entries, row_pairs = sizes.columns * sizes.height, is_tight * sizes.columns * comb(sizes.height, 2)
    if plain or isinstance(matrix, Scaled):
        return sizes.of_columns(sizes.columns) + (entries + row_pairs) * sizes.of_operation()
    return entries + row_pairs * min(sizes.degree, 4) / 20 if isinstance(matrix, Entries | Sparse) else 0


def rank_cost(matrix: Matrix, rank: int, plain: bool) -> float:
    """Below the full rank, there is a prime for each 59 bits in the norm of a minor."""
    sizes, rank = sizes_of(matrix), min(rank, matrix.rows, matrix.columns)
    if plain and not isinstance(matrix, ExistingEtf):
        return plain_rank_cost(matrix, rank)
    if not isinstance(matrix, Entries | Sparse | Scaled):
        return 0
    is_full = rank == min(sizes.rows, sizes.columns)
    primes = (
        1 if is_full else 1 + sizes.degree * (rank + 1) * (2 * sizes.bits + sizes.height.bit_length()) // 118
    )
    each = 500 + sizes.columns * (sizes.height / 5 + sizes.rows * (0.1 + rank / 400))
    return sizes.of_columns(sizes.columns) / 2 + primes * each
