"""Narrowing the bounds on the spark."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import suppress
from itertools import takewhile
from math import comb

import numpy as np

from exactcs._certify.certificate import Bounds, Certificate
from exactcs._certify.cycles import null_vector_on_cycles
from exactcs._certify.fourier import null_vector_on_cosets
from exactcs._certify.linear import fits_in_certificate, is_cheap_to_eliminate, null_vector
from exactcs._certify.recovery import claims_from_null_vector
from exactcs._certify.search.columns import dependent_columns, information_sets, number_of_sets, whole_case
from exactcs._certify.search.levels import in_batches
from exactcs._certify.search.points import PointSearch, suits_point_search
from exactcs._certify.search.rounding import Floats
from exactcs._certify.search.running import Search, searching
from exactcs._certify.search.sparsity import raise_by_program
from exactcs._certify.search.symmetry import cases, symmetries_of
from exactcs._claims.spark import SparkByEnumeration, SparkByOrbits, SparkByPointSets
from exactcs._claims.witnesses import Vector
from exactcs._matrices.convert import MatrixLike
from exactcs._matrices.entries.matrix import written_out
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

_QUICK_SUBSETS = 2 * 10**7
_SUBSETS_PER_SECOND = 10**9  # for one worker, and generous: it only decides what is hopeless
_MAX_COLUMNS_FOR_RECOVERY = 512
_MAX_ROWS_FOR_ECHELON = 500


def spark(
    matrix: MatrixLike | Certificate,
    seconds: float = 10,
    *,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Bounds[int | float]:
    """Proved bounds on the least number of dependent columns, of a matrix or of a certificate's matrix.

    The upper bound has an exact null vector. The lower bound comes from exhaustive search modulo a
    prime: over sets of columns, up to the frame's symmetries, or in a design frame over sets of points.
    Beyond their reach it comes from the recoverable sparsity, and the time that is left goes on random
    trials. The search returns what is proved when `seconds` have passed, or on Ctrl-C.

    Work is split over `executor`, by default threads. Progress goes to stderr, by default if that is a
    terminal.

    >>> spark([[1, 0, 1, 1], [0, 1, 1, 2]])
    Bounds(lower=3, upper=3)
    """
    with searching(matrix, seconds, executor, progress) as search:
        layout = search.matrix.layout
        if layout and _is_open(search):
            for null in search.map(search.matrix.short_null_vector, [(5000,)]):
                _offer(search, null)
        if _is_open(search) and (form := search.matrix.fourier_form()):
            for null in search.map(null_vector_on_cosets, [(form, search.matrix.is_real, 5000)]):
                _offer(search, null)
        _by_columns(search, _QUICK_SUBSETS)
        _by_cycles(search)
        _by_information_sets(search, range(32))
        if layout and suits_point_search(layout) and _is_open(search):
            _by_points(search, PointSearch(search, layout))
        _by_recovery(search)
        _by_columns(search, search.seconds_left * search.width * _SUBSETS_PER_SECOND)
        _by_information_sets(search, (32 + seed for seed in search.rounds()))
    return search.certificate.spark


def _is_open(search: Search) -> bool:
    return not search.certificate.spark.is_exact and search.seconds_left > 0


def _ends(search: Search) -> tuple[int, int]:
    """The bounds, which are finite while the search is open."""
    bounds = search.certificate.spark
    return int(bounds.lower), int(bounds.upper)


def _offer(search: Search, null: Vector | None) -> bool:
    """Record a null vector if it lowers the upper bound and a certificate can hold it."""
    if not (null and len(null) < search.certificate.spark.upper and fits_in_certificate(null)):
        return False
    search.prove(*claims_from_null_vector(search.matrix, null))
    return True


def _by_columns(search: Search, most_subsets: float) -> None:
    count, entries = search.matrix.shape[1], None
    symmetries = symmetries_of(search.matrix) if most_subsets > _QUICK_SUBSETS and _is_open(search) else ()
    while _is_open(search):
        size, upper = _ends(search)
        while size + 1 < upper and comb(count, size + 1) <= _QUICK_SUBSETS:
            size += 1  # one search of a cheap size covers the smaller ones
        if comb(count, upper - 1) <= comb(count, size):
            size = upper - 1
        is_reduced = bool(symmetries) and size >= 4
        todo = list(cases(symmetries, count)) if is_reduced else whole_case(count)
        if number_of_sets(todo, size) > most_subsets or not _can_write_out(search, count):
            return
        entries = entries or written_out(search.matrix)
        null = dependent_columns(search, entries, size, todo)
        if null is None:
            search.prove(SparkByOrbits(size + 1, symmetries) if is_reduced else SparkByEnumeration(size + 1))
        elif not _offer(search, null):
            return


def _by_cycles(search: Search) -> None:
    count = search.matrix.shape[1]
    if _is_open(search) and (pattern := search.matrix.pattern(most=2**23)):
        seeds = in_batches(np.random.default_rng(0).permutation(count)[:256], 16)
        size = min(128, search.rank + 1)
        tasks = ((search.matrix, pattern, batch.tolist(), size) for batch in seeds if _is_open(search))
        for null in search.map(null_vector_on_cycles, tasks):
            _offer(search, null)


def _by_recovery(search: Search) -> None:
    """A recoverable sparsity of t gives a spark above 2t. It is tried if the next enumeration is slow."""
    count = search.matrix.shape[1]
    suits = _is_open(search) and count <= _MAX_COLUMNS_FOR_RECOVERY and not search.matrix.layout
    if suits and comb(count, _ends(search)[0]) > _SUBSETS_PER_SECOND:
        with suppress(ExactCSError):  # floats cannot carry the matrix
            floats = Floats(search.matrix)
            if space := floats.row_space(search.rank):
                raise_by_program(search, floats, space, is_patient=False)


def _by_points(search: Search, points: PointSearch) -> None:
    while _is_open(search):
        size = _ends(search)[0] + 1
        outcome = points.below(size)
        if outcome is False:
            search.prove(SparkByPointSets(size))
        elif outcome is True or not _offer(search, outcome):
            return


def _can_write_out(search: Search, columns: int) -> bool:
    return search.matrix.shape[0] * columns * search.matrix.root_order <= 2**25


def _by_information_sets(search: Search, seeds: Iterable[int]) -> None:
    n, count = search.matrix.shape
    if _is_open(search) and n <= _MAX_ROWS_FOR_ECHELON and _can_write_out(search, min(count, 4 * n)):
        for found in search.map(information_sets, _samples(search, seeds)):
            bounds = search.certificate.spark
            search.show(f"spark: between {bounds.lower} and {bounds.upper}, seeking a shorter null vector")
            if 0 < len(found) < bounds.upper and is_cheap_to_eliminate(search.matrix, len(found), 1e8):
                _offer(search, null_vector(search.matrix, found))


def _samples(search: Search, seeds: Iterable[int]) -> Iterator[tuple[Array, int, Array, int, int]]:
    """Random sets of columns. In a design frame, all those of a few points, which are mostly an arc."""
    matrix, (n, count) = search.matrix, search.matrix.shape
    for seed in takewhile(lambda _: _is_open(search), seeds):
        rng = np.random.default_rng([seed, 1])
        if layout := matrix.layout:
            points = rng.permutation(len(layout.orders))[: 3 + seed % 3]
            columns = matrix.from_layout([j for x in points for j in layout.columns_at(x)])
        else:
            columns = rng.permutation(count)[: 4 * n].tolist()
        rounds = int(np.clip(10**5 // (n * len(columns)), 1, 16))
        yield *written_out(matrix, columns).planes.modulo_prime(), np.array(columns), rounds, seed
