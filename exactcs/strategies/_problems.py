"""Convex problems whose one minimiser is known exactly, built from a dual vector (after Lorenz's L1TestPack).

Let A*w be a level times the signs of x on its support, and at most that level in size elsewhere. Then x
minimises basis pursuit at y = Ax, and BPDN and LASSO at y = Ax + τw. It is the only minimiser if the columns
at which |A*w| reaches the level are independent. All numbers here are integers of at most 52 bits times
powers of 2, so these conditions hold exactly in floats.

Each row and column has a draw of its own, at which 0 leaves it out. That changes no other entry, except in
the one row that is solved for to give A*w. So Hypothesis can remove all that a failure does not need.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import isqrt
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpz_mat

from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.extras import optional

if TYPE_CHECKING:
    from hypothesis import strategies as st
else:
    st = optional("hypothesis.strategies", "hypothesis")

_MOST_ROWS = 200
_DENOMINATOR = 2**16  # of every entry before scaling: 2^6 from a correlation, and 2^10 from closeness


@dataclass(frozen=True, eq=False)
class Problem:
    """`x` is the only minimiser, exactly. `sigma` and `lam` are 0 where the problem has none.

    `dual` proves it: A*·dual equals `level` times the signs of x on its support, and is at most `level` in
    size elsewhere. The level is 1 in a real problem. In a complex one it is 65/64, as floats cannot hold a
    sign such as (3 + 4i)/5.
    """

    A: Array
    y: Array
    x: Array
    dual: Array
    sigma: float = 0.0
    lam: float = 0.0
    level: float = 1.0


def basis_pursuit_problems(
    *, max_rows: int = 12, max_cols: int = 30, nonnegative: bool = False, real: bool = True, wide: bool = True
) -> st.SearchStrategy[Problem]:
    """Problems min ‖x‖₁ subject to Ax = y. With `nonnegative`, the minimiser has no negative entry.

    They are complex unless `real`. Some have ties (a column outside the support at which |A*·dual| reaches
    the level), some have two columns that nearly coincide, and the scales of A, of x and of its entries vary.

    They shrink a row or a column at a time, down to 2×3 with one entry. The rows are independent, and fewer
    than the columns. Neither need hold if `wide` is false, so a failure keeps only the columns that it needs.
    """
    max_rows, max_cols = integer("max_rows", max_rows, 2, _MOST_ROWS), integer("max_cols", max_cols, 3, 2000)
    problems = st.composite(_noiseless)(max_rows, max_cols, _alphabet(real, nonnegative), wide)
    return problems.filter(_has_independent_rows) if wide else problems


def bpdn_problems(
    *, max_rows: int = 12, max_cols: int = 30, nonnegative: bool = False, real: bool = True, wide: bool = True
) -> st.SearchStrategy[Problem]:
    """As `basis_pursuit_problems`, for min ‖x‖₁ subject to ‖y - Ax‖₂ <= sigma."""
    noiseless = basis_pursuit_problems(
        max_rows=max_rows, max_cols=max_cols, nonnegative=nonnegative, real=real, wide=wide
    )
    return _noisy(noiseless).map(lambda problem: replace(problem, lam=0.0))


def lasso_problems(
    *, max_rows: int = 12, max_cols: int = 30, nonnegative: bool = False, real: bool = True, wide: bool = True
) -> st.SearchStrategy[Problem]:
    """As `basis_pursuit_problems`, for min ‖y - Ax‖₂²/2 + lam·‖x‖₁."""
    noiseless = basis_pursuit_problems(
        max_rows=max_rows, max_cols=max_cols, nonnegative=nonnegative, real=real, wide=wide
    )
    return _noisy(noiseless).map(lambda problem: replace(problem, sigma=0.0))


def _has_independent_rows(problem: Problem) -> bool:
    """Nearly all have, and many solvers invert AA*."""
    return bool(np.linalg.matrix_rank(problem.A) == len(problem.A))


def _noisy(noiseless: st.SearchStrategy[Problem]) -> st.SearchStrategy[Problem]:
    """The exponent is drawn first, so that it keeps its value while rows and columns go."""
    return st.builds(_with_residual, st.integers(-8, 2), noiseless)


def _with_residual(exponent: int, problem: Problem) -> Problem:
    """The residual is along the dual vector, and about 2^exponent of the measurements."""
    size = np.frexp(abs(problem.y).max())[1] - np.frexp(abs(problem.dual).max())[1]
    step = 2.0 ** int(size + exponent)
    residual = step * problem.dual
    sigma = float(np.linalg.norm(residual))
    return replace(problem, y=problem.y + residual, sigma=sigma, lam=step * problem.level)


@dataclass(frozen=True, eq=False)
class _Alphabet:
    """The numbers of a problem, before scaling. A correlation is an entry of A*w."""

    level: float
    units: Array
    entries: Array
    at_level: Array  # the correlations on the support and at ties
    below_level: Array


def _alphabet(real: bool, nonnegative: bool) -> _Alphabet:
    """65 is the hypotenuse of four Pythagorean triples, which gives complex signals 36 phases."""
    if real:
        level, units, entries, grid = 1.0, np.array([1.0, -1.0]), np.arange(-4, 5) / 8, np.arange(-8, 9) / 8
    else:
        level, units = 65 / 64, np.array([1, -1, 1j, -1j])
        entries, grid = _gaussian_integers(4) / 8, _gaussian_integers(65) / 64
    squares = grid.real**2 + grid.imag**2
    at_level = np.array([level], grid.dtype) if nonnegative else grid[squares == level**2]
    return _Alphabet(level, units, entries, at_level, grid[squares < level**2])


def _gaussian_integers(most: int) -> Array:
    parts = np.arange(-most, most + 1)
    return np.ravel(parts[:, None] + 1j * parts)


def _noiseless(draw: st.DrawFn, max_rows: int, max_cols: int, alphabet: _Alphabet, wide: bool) -> Problem:
    seed = draw(st.integers(0, 2**32))
    matrix_scale, signal_scale = (2.0 ** draw(st.just(0) | st.integers(-20, 20)) for _ in range(2))
    spread, closeness = (draw(st.just(0) | st.integers(1, 10)) for _ in range(2))
    neighbour, length = draw(st.sampled_from([1, -1])), draw(st.integers(1, isqrt(max_rows)))
    coarse = not draw(st.integers(0, 2))  # equal numbers give ties along a solver's path
    rows, support, ties, others = _draw_layout(draw, max_rows, max_cols, wide)
    n, active = len(rows) + 1, len(support) + len(ties)

    streams = [np.random.default_rng([seed, *name]) for name in support + ties + others]
    lower_rows = np.transpose([rng.choice(alphabet.entries, _MOST_ROWS)[rows] for rng in streams])
    correlations = np.array(
        [
            rng.choice(alphabet.at_level if j < active else alphabet.below_level)
            for j, rng in enumerate(streams)
        ]
    )
    sizes = np.array([rng.integers(1, 8) * 2.0 ** -int(rng.random() * (spread + 1)) for rng in streams])
    if coarse:
        lower_rows[:, :active] = np.round(2.5 * lower_rows[:, :active]) / 2 + 0.0  # 0 or ±1/2, and no -0
        sizes = 2.0 ** (np.frexp(sizes)[1] - 1)  # rounded down to powers of 2
    if closeness and len(streams) > 1:
        _bring_together(lower_rows, correlations, neighbour, 2.0**-closeness, alphabet)
    w = _dual_of_whole_length(seed, rows, min(length, isqrt(n)), alphabet)
    matrix = np.vstack((correlations.conj() - w[1:].conj() @ lower_rows, lower_rows))  # w[0] is 1

    x = correlations * sizes
    x[len(support) :] = 0
    surplus = np.setdiff1d(range(active), _independent_columns(matrix[:, :active])[: n - 1])
    matrix[:, surplus], x[surplus] = matrix[:, surplus] / 2, 0  # which takes them below the level
    if not alphabet.at_level.imag.any():
        x = x.real

    row_order = np.argsort(np.random.default_rng([seed, 1]).random(_MOST_ROWS)[[0, *rows]])
    column_order = np.argsort([rng.random() for rng in streams])
    matrix, x = matrix[row_order][:, column_order] * matrix_scale, x[column_order] * signal_scale
    return Problem(matrix, matrix @ x, x, w[row_order] / matrix_scale, level=alphabet.level)


_Name = tuple[int, int, int]  # of a column: its role, its place and its variant, which seed its numbers


def _draw_layout(
    draw: st.DrawFn, max_rows: int, max_cols: int, wide: bool
) -> tuple[list[int], list[_Name], list[_Name], list[_Name]]:
    """The rows that are present after row 0, and the columns of the support, of the ties and of the rest."""

    def present(role: int, places: int) -> list[_Name]:
        variants = [draw(st.integers(0, 63)) for _ in range(places)]
        return [(role, place, variant) for place, variant in enumerate(variants) if variant]

    most = min(max_rows, max_cols - 1) if wide else max_rows
    n = min(draw(st.integers(2, most + most // 4)), most)  # a little more, as some will be left out
    rows = [place + 1 for _, place, _ in present(0, n - 1)] or [1]
    size = draw(st.integers(1, min(n - 1, max_cols)))
    support = present(1, size) or [(1, 0, 0)]
    tied = draw(st.integers(0, min(2, n - 1 - size, max_cols - size)))
    ties = present(2, tied)
    count = min(draw(st.integers(n + 1 if wide else size + tied, max_cols + max_cols // 4)), max_cols)
    others = present(3, count - size - tied)
    missing = len(rows) + 2 - len(support + ties + others) if wide else 0
    return rows, support, ties, [(4, place, 0) for place in range(missing)] + others


def _dual_of_whole_length(seed: int, rows: list[int], length: int, alphabet: _Alphabet) -> Array:
    """A 1, and then units and zeros, with length² non-zero entries, so that sigma is exact."""
    w = np.random.default_rng([seed, 2]).choice(alphabet.units, _MOST_ROWS)[[0, *rows]]
    w[0], w[length**2 :] = 1, 0
    return np.asarray(w)


def _bring_together(
    lower_rows: Array, correlations: Array, j: int, share: float, alphabet: _Alphabet
) -> None:
    """Move column j towards a unit times column 0. Its correlation stays at the level, or below it."""
    own, first = correlations[j], correlations[0]
    unit = alphabet.units[np.argmin(abs(alphabet.units * first - own))]
    lower_rows[:, j] = share * lower_rows[:, j] + (1 - share) * np.conj(unit) * lower_rows[:, 0]
    correlations[j] = unit * first if own in alphabet.at_level else share * own + (1 - share) * unit * first


def _independent_columns(matrix: Array) -> list[int]:
    """The columns that are no combination of earlier ones, found exactly in the real form."""
    real_form = np.kron(matrix.real, np.eye(2)) + np.kron(matrix.imag, [[0, -1], [1, 0]])
    echelon, _, rank = fmpz_mat((real_form * _DENOMINATOR).astype(np.int64).tolist()).rref()
    return [next(j for j, entry in enumerate(row) if entry) // 2 for row in echelon.tolist()[:rank:2]]
