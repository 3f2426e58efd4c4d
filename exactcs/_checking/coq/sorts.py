"""The two sorts of data that Coq reads: a matrix by its entries, and a design frame by its blocks."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain, combinations
from math import lcm
from typing import Any

from exactcs._checker.kernel.matrix import Matrix, Vector
from exactcs._checker.kernel.numbers import (
    Number,
    common_order,
    divide,
    is_rational,
    numerator_terms,
    prime_powers,
)
from exactcs._checker.kinds.design import Design
from exactcs._checker.kinds.shuffled import Shuffled
from exactcs._support.errors import ExactCSError

MAX_SECONDS = 1200  # of processor time, as estimated from the figures of docs/coq.md
MAX_BITS = 6000  # in one number
UNSTATED = (
    "Coq's library cannot state this matrix. It needs Gaussian-rational entries with square roots of "
    "rationals as scales, or a design frame that is not a real form"
)


def literal(value: Any) -> str:
    """An integer, a `Fraction`, or a list or a tuple of such values."""
    if isinstance(value, list):
        return f"[{'; '.join(map(literal, value))}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(literal, value))})"
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_BITS:
        raise ExactCSError(f"Coq could not finish: it would have to read a number of over {MAX_BITS:,} bits")
    return f"({value.numerator} # {value.denominator})" if isinstance(value, Fraction) else str(value)


def definition(name: str, values: Iterable[Any], scope: str) -> str:
    """A list with a line for each value. The scope is N, Z or Q, for the type of its numbers."""
    lines = ";\n".join(map(literal, values))
    return f"Definition {name} := [\n{lines}\n]%{scope}.\n"


def root(square: Any) -> str:
    return f"sqrtC (rational {literal(Fraction(square))})"


def seconds_to_read(numbers: Iterable[int]) -> float:
    return sum(7e-5 + 1e-5 * bits + 9e-8 * bits**2 for bits in map(int.bit_length, numbers))


def require_time(seconds: float) -> None:
    if seconds > MAX_SECONDS:
        raise ExactCSError(
            f"Coq could not finish: this matrix would take it {seconds / 60:,.0f} minutes or more, "
            f"and the limit is {MAX_SECONDS // 60}"
        )


class Sort:
    """A matrix as data, with the Coq terms that prove its figures. A term is None where there is no proof."""

    module: str  # the file that turns the data into a matrix
    tests: str  # the file that proves things of it
    context: str  # what Result.v assumes
    binders: str  # the same, for a lemma in Proofs.v
    given: str  # the argument that fills those binders
    field: str  # the first arguments of the matrix
    data: dict[str, tuple[list[Any], str]]  # each list, with its scope
    conditions: dict[str, str]  # the tests, by name, that the terms below use
    lengths: str | None = None
    overlaps: str | None = None
    overlap_range: tuple[Fraction, Fraction]  # squared, if there are `overlaps`
    orthogonal: str | None = None
    not_tight: str | None = None

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.row_scales = rational_scales(map(matrix.row_scale, range(matrix.rows)))
        self.column_scales = rational_scales(map(matrix.column_scale, range(matrix.columns)))

    def null_vector(self, vector: Vector) -> str | None:
        """The term that bounds the spark by this null vector of the certificate's core."""
        raise NotImplementedError

    def lemma(self, name: str, *others: str) -> str:
        return " ".join([f"{self.tests}.{name}", self.given, "formed", *others])

    def lists(self) -> dict[str, tuple[list[Any], str]]:
        return {"row_scales": (self.row_scales, "Q"), "column_scales": (self.column_scales, "Q"), **self.data}

    def arguments(self) -> str:
        names = (f"Data.{name}" for name in self.lists())
        return f"{self.matrix.rows} {self.matrix.columns} {' '.join(names)}"

    def data_file(self) -> str:
        lists = (definition(name, *listed) for name, listed in self.lists().items())
        return "From Coq Require Import QArith List. Import ListNotations.\n" + "".join(lists)


def rational_scales(scales: Any) -> list[Fraction]:
    if not all(map(is_rational, scales := list(scales))):
        raise ExactCSError(UNSTATED)
    return list(map(Fraction, scales))


def whole(vector: Vector) -> tuple[Vector, int]:
    """The vector times its common denominator, and that denominator."""
    denominator = lcm(*(x.denominator for x in vector.values()))
    return {k: vector[k] * denominator for k in sorted(vector)}, denominator


def parts(x: Number) -> tuple[int, int]:
    """Of a Gaussian integer."""
    terms = Counter(dict(numerator_terms(x, 4)))
    return terms[0] - terms[2], terms[1] - terms[3]


def is_gaussian(vector: Vector) -> bool:
    return 4 % common_order(vector.values()) == 0


class ByEntries(Sort):
    """Each column is cleared of its denominator, which goes into its scale."""

    module, tests, given, field = "Entries", "EntryTests", "C", "C"
    context, binders = "Variable C : numClosedFieldType.", "(C : numClosedFieldType)"

    def __init__(self, matrix: Matrix) -> None:
        pairs = matrix.columns**2 / 2
        require_time(seconds := 3e-6 * pairs + 1e-7 * matrix.rows**2 * matrix.columns)
        super().__init__(matrix)
        columns, self.denominators = [], []
        for j in range(matrix.columns):
            if not is_gaussian(matrix.core(j)):
                raise ExactCSError(UNSTATED)
            column, denominator = whole(matrix.core(j))
            columns.append([(i, *parts(x)) for i, x in column.items()])
            self.denominators.append(denominator)
            self.column_scales[j] /= denominator**2
            require_time(seconds := seconds + seconds_to_read(chain.from_iterable(columns[-1])))
        if not any(columns):
            raise ExactCSError("there is nothing to prove of a matrix of zeros")
        require_time(seconds + self.seconds_to_multiply(columns))
        self.data, self.conditions = {"columns": (columns, "Z")}, {}
        self.orthogonal = self.lemma("orthogonal_test")
        self.not_tight = f"{self.tests}.not_tight_test (C := C) formed"
        if all(columns) and len(columns) > 1:
            self.lengths, self.overlaps = self.lemma("lengths_test"), self.lemma("overlaps_test")
            low, high = matrix.overlap_range()
            self.overlap_range = Fraction(low.top, low.bottom), Fraction(high.top, high.bottom)

    def seconds_to_multiply(self, columns: list[list[tuple[int, int, int]]]) -> float:
        """For all pairs of columns. Coq multiplies bit by bit."""
        entries = list(chain.from_iterable(columns))
        bits = sum(max(a.bit_length(), b.bit_length()) for _, a, b in entries) / len(entries)
        weight = lcm(*(scale.denominator for scale in self.row_scales)).bit_length()
        products = sum(count**2 for count in Counter(i for i, _, _ in entries).values()) / 2
        long_products = products * (4 if any(b for _, _, b in entries) else 1) + 40 * len(columns) ** 2
        steps = len(entries) * len(columns) + 3 * products
        common = lcm(*(scale.denominator for scale in self.column_scales)).bit_length()  # for the rows' norms
        return 1e-7 * steps + 2e-8 * (long_products * bits * (bits + weight) + len(columns) * common**2)

    def null_vector(self, vector: Vector) -> str | None:
        if not is_gaussian(vector):
            return None
        values, _ = whole({j: x * Fraction(1, self.denominators[j]) for j, x in vector.items()})
        listed = [(j, parts(x.conjugate())) for j, x in values.items()]
        numbers = [part for _, pair in listed for part in pair]
        if max(map(int.bit_length, numbers)) > MAX_BITS or seconds_to_read(numbers) > 60:
            return None
        text = "; ".join(f"({j}%num, {literal(pair)}%Z)" for j, pair in listed)
        return self.lemma("null_test", f"(listed := [:: {text}])")


class ByBlocks(Sort):
    """Each point gets its Hadamard matrix with the rows in the order of its blocks, and a spare row last."""

    module, tests, given, field = "Blocks", "BlockTests", "primitive", "C zeta"

    def __init__(self, matrix: Matrix, design: Design, null_vectors: list[Vector]) -> None:
        orders = [common_order(vector.values()) for vector in null_vectors]
        self.order = m = lcm(*(h.root_order for h in design.matrices), *orders)
        primitive = f"primitive : {m}.-primitive_root zeta"
        self.context = f"Variables (C : numClosedFieldType) (zeta : C).\nHypothesis {primitive}."
        self.binders = f"{{C : numClosedFieldType}} {{zeta : C}} ({primitive})"
        flags = sum(map(len, design.blocks))
        require_time(seconds := 1.2e-6 * flags * (matrix.columns + 2 * flags))
        super().__init__(matrix)
        tables: dict[tuple[tuple[int, ...], ...], int] = {}
        points = []
        for point, h in zip(design.points, design.matrices, strict=True):
            rows = dict.fromkeys([*point.rows, *range(h.order)])
            table = tuple(tuple(e * (m // h.root_order) for e in h.exponents[row]) for row in rows)
            points.append(tables.setdefault(table, len(tables)))
        terms = 2 ** len(prime_powers(m)) * sum(len(table) ** 3 for table in tables)
        require_time(seconds + 1e-7 * m * (terms + m * matrix.rows))
        columns = [self.column(design, j) for j in range(matrix.columns)]
        self.data = {
            "blocks": (design.blocks, "N"),
            "tables": ([list(map(list, table)) for table in tables], "N"),
            "points": (points, "N"),
            "columns": (columns, "N"),
        }
        lists = "Data.blocks Data.tables Data.points Data.columns"
        self.conditions = {"designed": f"BlockTests.is_design {m} {matrix.rows} {lists}"}
        if all(point.columns == h.order for point, h in zip(design.points, design.matrices, strict=True)):
            self.orthogonal = self.lemma("orthogonal_test", "designed")
        mass = [point.columns * point.scale_squared for point in design.points]
        row_norms = zip(self.row_scales, design.blocks, strict=True)
        if len({scale * sum(mass[x] for x in block) for scale, block in row_norms}) > 1:
            self.not_tight = f"uneven_rows_test ({self.lemma('row_normsP')})"
        if len(set(self.row_scales)) == 1 and matrix.columns > 1:
            self.conditions["even"] = "all (Qeq_bool (BlockTests.row_scale Data.row_scales)) Data.row_scales"
            pairs = pairs_by_overlap(design, columns)
            low, high = self.overlap_range = min(pairs), max(pairs)
            witnesses = f"(lowest := {pairs[low]}%num) (highest := {pairs[high]}%num)"
            self.lengths = self.lemma("lengths_test", "designed even")
            self.overlaps = self.lemma("overlaps_test", "designed even", witnesses)

    def column(self, design: Design, j: int) -> tuple[int, int, int]:
        """Its point, its place among that point's columns, and 1 if it is negated."""
        sign = 0
        if isinstance(self.matrix, Shuffled):
            j = self.matrix.sources[j]
            sign = self.matrix.word(j) % 2
        x = design.point_of(j)
        return x, j - design.starts[x], sign

    def null_vector(self, vector: Vector) -> str | None:
        if not any(map(is_rational, vector.values())):  # Coq sees that one term is not 0.
            inverse = divide(1, next(iter(vector.values())))
            vector = {j: x * inverse for j, x in vector.items()}
        listed = []
        for j, x in whole(vector)[0].items():
            terms = (f"({e}%num, ({literal(c)})%Z)" for e, c in sorted(numerator_terms(x, self.order)))
            listed.append(f"({j}%num, [:: {'; '.join(terms)}])")
        return self.lemma("null_test", f"(listed := [:: {'; '.join(listed)}])")


def pairs_by_overlap(design: Design, columns: list[tuple[int, int, int]]) -> dict[Fraction, tuple[int, int]]:
    """Each squared overlap, with a pair of columns that has it. The first two at each point show them all."""
    through = list(map(set, design.through))
    pairs = {}
    for (j, x), (k, y) in combinations([(j, x) for j, (x, place, _) in enumerate(columns) if place < 2], 2):
        meeting = design.matrices[x].order - len(through[x]) if x == y else len(through[x] & through[y])
        pairs[meeting**2, len(through[x]) * len(through[y])] = j, k
    return {Fraction(*overlap): pair for overlap, pair in pairs.items()}


def sort_of(matrix: Matrix, null_vectors: list[Vector]) -> Sort:
    """By blocks where that can be, unless the rows' scales differ and the entries would prove more."""
    if not matrix.has_entries:
        raise ExactCSError(UNSTATED)
    design = matrix.unshuffled()
    if not isinstance(design, Design) or design.real_form:
        return ByEntries(matrix)
    if len(set(design.row_scales)) > 1 and all(4 % h.root_order == 0 for h in design.matrices):
        return ByEntries(matrix)
    return ByBlocks(matrix, design, null_vectors)
