"""The search for an exact frame near a rounded one."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from exactcs._constructions.etf.atlas import build, recipe_for
from exactcs._constructions.etf.recipe import squared_welch_bound
from exactcs._constructions.exactify.entries import (
    guessed_fourier_rows,
    guessed_integer_columns,
    guessed_tables,
)
from exactcs._constructions.exactify.newton import MAX_GUESSED_DEGREE, MAX_UNKNOWNS, guessed_gram, tied_pairs
from exactcs._constructions.exactify.switching import matching_order, switched
from exactcs._matrices.convert import MatrixLike, as_frame
from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.frame import Frame
from exactcs._matrices.from_gram import require_square
from exactcs._matrices.from_values import from_values
from exactcs._matrices.gram.exact import exact_gram
from exactcs._matrices.gram.matrix import verified_gram
from exactcs._matrices.gram.table import MAX_GRAM_COLUMNS, Table, tabulate
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.cyclotomic import exact, root_of_unity
from exactcs._numbers.guessing import rounding_of
from exactcs._numbers.radicals import sqrt
from exactcs._support.arguments import flag
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, NoConstructionError

#: How far a guess may be, relative to the largest entry, besides what the number of printed places explains.
_TOLERANCES = (1e-12, 1e-9, 1e-7, 1e-6, 1e-5)
#: Digits that a guess leaves unexplained count against it: it must be so simple that it would still be the
#: guess with a tolerance so many times as wide. Only a table that is printed short has none to spare.
_MARGIN, _SHORT = 100, 1e-9
_PACKING_TOLERANCES, _ORTHOGONAL = (1e-8, 1e-5), 1e-5
_FEW_PHASES = (24, 20, 14)  # orders of roots of unity, which include all those up to 8
_ENTRIES, _GRAM, _SWITCHED = "entries", "inner products", "normalised inner products (up to phases)"


@dataclass(frozen=True)
class Proposal:
    """`distance` is the greatest difference from the input, in what is `compared`. It is a float estimate."""

    matrix: Matrix
    compared: str
    distance: float

    @property
    def frame(self) -> Frame:
        source = f" ({self.matrix.name})" if self.matrix.name else ""
        name = f"exact guess{source}, not the input: its {self.compared} differ by about {self.distance:.1e}"
        return Frame(self.matrix.renamed(name))


def exactify(matrix: MatrixLike, *, gram: bool = False) -> Frame:
    """A new, exact frame that the rounded `matrix` seems to stand for. Its certificate is about it alone.

    It tries the entries first: fractions, square roots, roots of unity and cosines. Then it tries the Gram
    matrix, which gives the frame up to a unitary map and the norms and phases of its columns. Last, it takes
    the frame for a packing: Newton's method makes its coherence exact, and LLL looks for algebraic inner
    products of degree up to 16. The `name` of the result says which matched, and how closely.
    With `gram`, `matrix` is itself a Gram matrix.

    Raises `NoConstructionError` if it finds nothing.

    >>> import exactcs as ec
    >>> rows = np.fft.fft(np.eye(7))[[1, 2, 4]].round(6)
    >>> ec.certify(rows).is_etf, ec.certify(exactify(rows)).is_etf
    (False, True)
    """
    return propose(matrix, gram).frame


def propose(matrix: MatrixLike, gram: bool, most_degree: int = MAX_GUESSED_DEGREE) -> Proposal:
    gram = flag("gram", gram)
    floats = as_frame(matrix).to_numpy()
    if gram:
        require_square(floats.shape)
    size = float(abs(floats).max())
    if not 1e-50 < size < 1e50:
        raise ExactCSError("the largest entry must be between 1e-50 and 1e50 in size")
    rounding = rounding_of(floats) / size
    tolerances = [rounding, *(tolerance for tolerance in _TOLERANCES if tolerance > rounding)]
    searches: list[Callable[[float], Iterator[Proposal]]] = [
        partial(_by_gram, floats, len(floats), _GRAM) if gram else partial(_by_entries, floats),
        partial(_up_to_phases, floats, gram),
    ]
    for tolerance in tolerances:
        margin = 1 if tolerance == rounding > _SHORT else _MARGIN
        for proposal in (each for search in searches for each in search(margin * tolerance)):
            if proposal.distance <= 2 * tolerance * (4 if proposal.compared == _SWITCHED else size):
                return proposal
    if not gram and (packing := next(_as_packing(floats, rounding, most_degree), None)):
        return packing
    raise NoConstructionError(
        f"found no exact frame within {tolerances[-1]:.0e} of this one, by its entries or by its Gram matrix"
    )


def _by_entries(floats: Array, tolerance: float) -> Iterator[Proposal]:
    def near(matrix: Matrix | None) -> Iterator[Proposal]:
        if matrix is not None and (distance := abs(matrix.to_numpy() - floats).max()) <= 2 * tolerance:
            yield Proposal(matrix.renamed(""), _ENTRIES, float(distance))

    tolerance *= abs(floats).max()
    if abs(floats.imag).max() <= tolerance:
        floats = floats.real
    with suppress(ExactCSError):  # here and below: a guess that no kind of matrix can hold
        yield from near(guessed_fourier_rows(floats, tolerance))
    for table in guessed_tables(floats, tolerance):
        with suppress(ExactCSError):
            yield from near(from_values(table.values, table.index))
    with suppress(ExactCSError):
        yield from near(guessed_integer_columns(floats, tolerance))


def _by_gram(gram: Array, rows: int, compared: str, tolerance: float) -> Iterator[Proposal]:
    tolerance *= abs(gram).max()
    for table in guessed_tables((gram + gram.conj().T) / 2, tolerance):
        yield from _verified(table, gram, rows, compared, tolerance)


def _verified(table: Table, gram: Array, rows: int, compared: str, tolerance: float) -> Iterator[Proposal]:
    """Only a guess that is proved semidefinite, and of rank at most `rows`, is a frame."""
    guess = table.to_numpy()
    if (distance := float(abs(guess - gram).max())) <= 2 * tolerance and _seems_gram(guess, rows):
        with suppress(ExactCSError):
            matrix = verified_gram(table, "")
            if matrix.shape[0] <= rows:
                yield Proposal(matrix, compared, distance)


def _seems_gram(guess: Array, rows: int) -> bool:
    """A quick test in floats, which spares most wrong guesses an exact elimination."""
    values = np.linalg.eigvalsh(guess)
    noise = 1e-13 * abs(values).max()
    return bool(values[0] >= -noise and np.count_nonzero(values > noise) <= rows)


def _up_to_phases(floats: Array, is_gram: bool, tolerance: float) -> Iterator[Proposal]:
    if floats.shape[1] > MAX_GRAM_COLUMNS:
        return
    gram = floats if is_gram else floats.conj().T @ floats
    squared_norms = gram.diagonal().real
    if squared_norms.min() <= 0:
        return
    tolerance *= 4  # an entry of the switched matrix is made of three inner products
    gram = switched(gram / np.sqrt(np.outer(squared_norms, squared_norms)), tolerance)
    yield from _by_gram(gram, len(floats), _SWITCHED, tolerance)
    if (rows := _rows_if_equiangular_and_tight(gram, tolerance)) is not None:
        yield from _with_few_phases(gram, rows, tolerance)
        yield from _from_atlas(gram, rows, tolerance)


def _as_packing(floats: Array, rounding: float, most_degree: int) -> Iterator[Proposal]:
    """Tolerances that see the same ties give the same guess, so only the widest of them is tried."""
    if 2 * floats.size > MAX_UNKNOWNS or not (norms := np.linalg.norm(floats, axis=0)).all():
        return
    unit = floats / norms
    given = switched(unit.conj().T @ unit, _ORTHOGONAL)
    tolerances = [t for t in _PACKING_TOLERANCES if t >= min(rounding, _TOLERANCES[-1])]
    for tolerance in {len(tied_pairs(unit, 4 * t)): t for t in tolerances}.values():
        with suppress(ExactCSError):
            if (table := guessed_gram(unit, tied_pairs(unit, 4 * tolerance), most_degree)) is not None:
                matrix = verified_gram(table, "").normalize_columns().renamed("")
                distance = float(abs(switched(exact_gram(matrix).to_numpy(), _ORTHOGONAL) - given).max())
                if matrix.shape[0] <= len(floats) and distance <= 8 * tolerance:
                    yield Proposal(matrix, _SWITCHED, distance)


def _rows_if_equiangular_and_tight(gram: Array, tolerance: float) -> int | None:
    columns = len(gram)
    rows = round(columns**2 / np.sum(abs(gram) ** 2))
    if not 1 < rows < columns:
        return None
    coherence = float(squared_welch_bound(rows, columns)) ** 0.5
    return rows if abs(abs(gram) - coherence)[np.triu_indices(columns, 1)].max() <= tolerance else None


def _with_few_phases(gram: Array, rows: int, tolerance: float) -> Iterator[Proposal]:
    """The shape of an ETF gives its modulus, so a few places are enough to round the phases."""
    modulus, on_diagonal = sqrt(squared_welch_bound(rows, len(gram))), np.eye(len(gram), dtype=bool)
    for order in _FEW_PHASES:
        values = [*(modulus * root_of_unity(order, e) for e in range(order)), exact(1)]
        exponents = np.round(np.angle(gram) * order / (2 * np.pi)).astype(np.int64) % order
        yield from _verified(
            tabulate(values, np.where(on_diagonal, order, exponents)), gram, rows, _SWITCHED, tolerance
        )


def _from_atlas(gram: Array, rows: int, tolerance: float) -> Iterator[Proposal]:
    """The inner products of a harmonic ETF have too high a degree to guess, but the frame can be matched."""
    columns = len(gram)
    if (recipe := recipe_for(rows, columns, False)) is None:
        return
    model = build(recipe)
    floats = model.to_numpy()
    if (order := matching_order(gram, floats.conj().T @ floats, tolerance)) is not None:
        ordered = floats[:, order]
        distance = float(abs(switched(ordered.conj().T @ ordered, tolerance) - gram).max())
        if distance <= 2 * tolerance:
            matrix = model.rearranged(order, np.ones(columns, dtype=np.int64), model.name)
            yield Proposal(matrix or written_out(model, order.tolist()), _SWITCHED, distance)
