"""Equiangular tight frames by shape: one table of constructions."""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from exactcs._constructions.etf.circulants import circulant_etf
from exactcs._constructions.etf.conference import conference_etf, two_graph_etf
from exactcs._constructions.etf.designs import hyperoval_etf, steiner_etf, tremain_etf
from exactcs._constructions.etf.harmonic import difference_set_etf
from exactcs._constructions.etf.recipe import Construction, helmert, obstruction
from exactcs._constructions.etf.sics import heisenberg_etf, sic_etf
from exactcs._matrices.entries.matrix import EntriesMatrix
from exactcs._matrices.entries.planes import Planes
from exactcs._matrices.frame import Frame
from exactcs._matrices.gram.naimark import naimark_complement
from exactcs._matrices.gram.table import MAX_GRAM_COLUMNS
from exactcs._matrices.matrix import Matrix
from exactcs._support.arguments import flag, integer
from exactcs._support.arrays import Array
from exactcs._support.existence import Existence, require
from exactcs._support.recipe import Recipe

MAX_COLUMNS = 2**40

# The first that answers is used, so those with exact coordinates come first.
CONSTRUCTIONS: tuple[Construction, ...] = (
    steiner_etf,
    difference_set_etf,
    tremain_etf,
    hyperoval_etf,
    sic_etf,
    conference_etf,
    two_graph_etf,
)
#: These give no exact numbers, and one is a search in floats. So they serve `etf` alone, and come last.
EXISTENCE_PROOFS: tuple[Construction, ...] = (circulant_etf, heisenberg_etf)


def etf(rows: int, cols: int, *, real: bool = False) -> Frame:
    """An equiangular tight frame with unit columns, whose coherence is the Welch bound.

    Without `real` it may be complex. Many are known by their Gram matrix alone: see `from_gram`. Some are
    only proved to exist, and have floats but no exact numbers. A later release may choose another
    construction, so keep the certificate. Raises `CannotExistError` or `NoConstructionError` unless
    `etf_exists` says yes.

    >>> import exactcs as ec
    >>> ec.certify(etf(23, 276, real=True)).coherence
    1/5
    """
    existence = etf_exists(rows, cols, real=real)
    require(existence, f"{'a real' if real else 'an'} equiangular tight frame of shape {rows}×{cols}")
    recipe = recipe_for(int(rows), int(cols), bool(real), by_existence=True)
    assert recipe is not None
    return Frame(build(recipe))


def etf_exists(rows: int, cols: int, *, real: bool = False) -> Existence:
    """Whether `etf(rows, cols, real=real)` can be built, without building it.

    "yes" names the construction and "no" the theorem.

    >>> etf_exists(19, 76).reason
    'hyperoval ETF, from PG(2,4)'
    >>> [etf_exists(n, 2 * n, real=True).answer for n in (9, 11, 43)]
    ['yes', 'no', 'unknown']
    """
    n, columns = integer("rows", rows, 1, MAX_COLUMNS), integer("cols", cols, 2, MAX_COLUMNS)
    real = flag("real", real)
    if theorem := obstruction(n, columns, real):
        return Existence("no", theorem)
    if recipe := recipe_for(n, columns, bool(real), by_existence=True):
        return Existence("yes", recipe.name)
    size = f" (many stop at {MAX_GRAM_COLUMNS} columns)" * (columns > MAX_GRAM_COLUMNS)
    return Existence("unknown", f"no theorem here rules it out, and no construction here reaches it{size}")


def build(recipe: Recipe[Matrix]) -> Matrix:
    return recipe.build().renamed(recipe.name)


@lru_cache(maxsize=4096)
def recipe_for(rows: int, columns: int, real: bool, by_existence: bool = False) -> Recipe[Matrix] | None:
    if 4 <= 2 * rows <= columns:
        constructions = CONSTRUCTIONS + EXISTENCE_PROOFS if by_existence else CONSTRUCTIONS
        return next(filter(None, (construction(rows, columns, real) for construction in constructions)), None)
    if columns > MAX_GRAM_COLUMNS:
        return None
    if rows in (1, columns - 1, columns):
        return _trivial(rows, columns)
    wide = recipe_for(columns - rows, columns, real, by_existence)
    return wide and Recipe(lambda: naimark_complement(wide.build()), f"{wide.name}: its Naimark complement")


def is_worth_asking(rows: Array, columns: Array) -> Array:
    """A quick test, for many shapes at once, that every shape of the table with columns >= 2·rows passes."""
    rest = columns - rows
    is_harmonic, has_whole_angle = rows * rest % (columns - 1) == 0, rows * (columns - 1) % rest == 0
    return np.asarray((rest - rows <= 1) | is_harmonic | has_whole_angle)


def _trivial(rows: int, columns: int) -> Recipe[Matrix]:
    def scaled(core: Array, row_scales: list[Fraction], scale: Fraction) -> Matrix:
        return EntriesMatrix(Planes(core.astype(np.int64)[None], 1), tuple(row_scales), (scale,) * columns)

    def simplex() -> Matrix:
        return scaled(*helmert(rows), Fraction(columns, rows))

    one = Fraction(1)
    if rows == 1:
        return Recipe(lambda: scaled(np.ones((1, columns)), [one], one), "trivial ETF, one line")
    if rows == columns:
        return Recipe(lambda: scaled(np.eye(rows), [one] * rows, one), "trivial ETF, an orthonormal basis")
    return Recipe(simplex, "trivial ETF, a regular simplex")
