"""Equiangular tight frames with about twice as many columns as rows, by their signature matrices.

A signature matrix S is Hermitian, with a zero diagonal, unimodular entries elsewhere, and
S² = c·S + (N - 1)·I. Then I + μ·S is the Gram matrix of an ETF, and c = 0 just when N = 2n.
"""

from fractions import Fraction
from functools import partial

from exactcs._constructions.etf.recipe import from_signature
from exactcs._designs.hadamard.conference import core_of, skew_conference, symmetric_conference
from exactcs._matrices.gram.matrix import verified_gram
from exactcs._matrices.gram.table import MAX_GRAM_COLUMNS, Table, blocks, from_integers, tabulate
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.cyclotomic import root_of_unity
from exactcs._numbers.radicals import sqrt
from exactcs._support.arrays import Array
from exactcs._support.recipe import Recipe

_I = root_of_unity(4)


def conference_etf(rows: int, columns: int, real: bool) -> Recipe[Matrix] | None:
    if columns > MAX_GRAM_COLUMNS or columns > 2 * rows + 1:
        return None
    signature = _symmetric(columns) if real else _signature(columns)
    if signature is not None:
        return Recipe(lambda: from_signature(signature.build(), rows), signature.name)
    if not real and columns == 2 * rows and (conference := symmetric_conference(rows + 1)):
        detail = f"from a conference graph on {rows} vertices"
        return Recipe(partial(_doubled_graph, conference), f"doubled conference graph ETF, {detail}")
    return None


def _signature(columns: int) -> Recipe[Table] | None:
    """For columns // 2 rows."""
    if columns % 2:
        return _skew_core(columns)
    return _symmetric(columns) or _skew(columns) or _doubled(columns)


def _symmetric(order: int) -> Recipe[Table] | None:
    conference = symmetric_conference(order)
    if conference is None:
        return None
    detail = f"from a matrix of order {order}: {conference.name}"
    return Recipe(lambda: from_integers(conference.build()), f"symmetric conference ETF, {detail}")


def _skew(order: int) -> Recipe[Table] | None:
    conference = skew_conference(order)
    if conference is None:
        return None
    detail = f"from a matrix of order {order}: {conference.name}"
    return Recipe(
        lambda: from_integers(conference.build()).map(lambda x: x * _I), f"skew Hadamard ETF, {detail}"
    )


def _skew_core(n: int) -> Recipe[Table] | None:
    """The entries are (-1 ± i√n)/√(n + 1), as in Paley's frame, and c = 2/√(n + 1)."""
    conference = skew_conference(n + 1)
    if conference is None:
        return None

    def build() -> Table:
        entry = (sqrt(-n) - 1) * sqrt(Fraction(1, n + 1))
        return tabulate([entry.conjugate(), 0, entry], core_of(conference.build()) + 1)

    return Recipe(build, f"skew Hadamard core ETF, from a matrix of order {n + 1}: {conference.name}")


def _doubled(order: int) -> Recipe[Table] | None:
    """[[S, S + βI], [S + conj(β)·I, -S]] has c = 0, if |β| = 1 and Re β = -c (Fallon and Iverson)."""
    n = order // 2
    half = _signature(n) if n > 2 else None
    if half is None:
        return None

    def build() -> Table:
        squared_c = Fraction(4 * (n % 2), n + 1)
        beta, s = sqrt(squared_c - 1) - sqrt(squared_c), half.build()
        return blocks([[s, s.plus_identity(beta)], [s.plus_identity(beta.conjugate()), s.map(lambda x: -x)]])

    return Recipe(build, f"doubled ETF, from the {half.name.partition(',')[0]} of shape {n // 2}×{n}")


def _doubled_graph(conference: Recipe[Array]) -> Matrix:
    """S = [[C, X], [X*, -C]], for the core C of order v and X = I + x(J - I) + iyC.

    S² = (2v - 1)·I if x = (√(2v - 1) - 1)/(v - 1) and x² + y² = 1 (after Iverson, Jasper and Mixon).
    """
    core = core_of(conference.build()) + 1
    v = len(core)
    root = sqrt(2 * v - 1)
    x, coherence = (root - 1) / (v - 1), root / (2 * v - 1)
    entry = (_I * sqrt(1 - x * x) + x) * coherence
    across = tabulate([entry.conjugate(), coherence, entry], core)
    first, second = (tabulate([-sign * coherence, 1, sign * coherence], core) for sign in (1, -1))
    return verified_gram(blocks([[first, across], [across.map(lambda z: z.conjugate()), second]]), "")
