"""How far an estimate is from every non-negative signal that fits the measurements (lemma L52)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from flint import acb, arb

from exactcs._certify.measured import Measured, NotProvedError, dyadic, exact_floats, norm
from exactcs._claims.noise import NonnegativeBound
from exactcs._claims.witnesses import DyadicVectors, Vector
from exactcs._matrices.matrix import ROUNDING
from exactcs._numbers.balls import ball
from exactcs._numbers.cyclotomic import enclosure
from exactcs._support.arrays import Array

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Floats: TypeAlias = "Array | csc_array[Any]"
_MOST_ENTRIES = 2**25  # held in full: of a sparse matrix, a fit holds under two columns for each row
_FEW_ENTRIES = 2**18  # up to here, the dual vector is refined for the measurements at hand
_ROUNDS, _LEAST_ADDED = 100, 256  # of a fit, and the columns that a round may add
_SHORTFALL = 1e-6  # by which a dual vector may miss a bound, since it is scaled up afterwards
_REFINEMENTS = 3
_NO_DUAL = (
    "non-negativity alone does not confine the signal: the other entries could grow while the large ones "
    "make up for them. It needs few large entries, and a matrix with no non-negative null vector"
)


def nonnegative_errors(data: Measured) -> Iterator[NonnegativeBound]:
    """Claims for a few choices of S among the largest entries of a signal that fits."""
    matrix, y = _real_system(data)
    lengths = np.maximum(np.sqrt((matrix * matrix).sum(axis=0)), 1e-150)
    example = _example(data, matrix, lengths, y)
    shares = {j: float(z) * lengths[j] for j, z in example.items()}
    order = sorted(shares, key=shares.__getitem__, reverse=True)
    counts = {sum(share > times * data.float_sigma for share in shares.values()) for times in (1, 4)}
    is_proved = False
    for count in sorted({len(data.fitting_prefix(order)), *counts}):
        centre = data.fit(order[:count])
        if (dual := _dual(data, matrix, lengths, y, list(centre))) is not None:
            try:
                yield _claim(data, example, centre, *dual)
            except NotProvedError:
                continue
            is_proved = True
    if not is_proved:
        raise NotProvedError(_NO_DUAL)


def _real_system(data: Measured) -> tuple[Floats, Array]:
    """The signal is real, so a complex equation is two real ones."""
    from scipy import sparse

    (rows, columns), y = data.matrix.shape, data.float_y
    is_sparse = bool(data.matrix.layout or data.matrix.pattern(_MOST_ENTRIES))
    if rows * (min(columns, 2 * rows) if is_sparse else columns) > _MOST_ENTRIES:
        raise NotProvedError(f"this needs columns in full that have over {_MOST_ENTRIES:,} entries")
    matrix = data.matrix.to_scipy() if is_sparse else data.matrix.to_numpy()
    if np.iscomplexobj(matrix) or np.iscomplexobj(y):
        parts: Any = matrix.real, matrix.imag
        return sparse.vstack(parts, format="csc") if is_sparse else np.vstack(parts), np.append(
            y.real, y.imag
        )
    return matrix, y


def _columns(matrix: Floats, chosen: Any) -> Array:
    part = matrix[:, chosen]
    return part if isinstance(part, np.ndarray) else part.toarray()


def _nonnegative_fit(matrix: Array, y: Array) -> Array:
    """The z >= 0 with least |matrix·z - y|, or 0 if the solver gives up."""
    from scipy.optimize import nnls

    lengths, size = np.maximum(np.linalg.norm(matrix, axis=0), 1e-150), np.linalg.norm(y)
    if not (matrix.size and size):
        return np.zeros(matrix.shape[1])
    try:
        return np.asarray(
            nnls(matrix / lengths, y / size, maxiter=30 * max(matrix.shape))[0] * size / lengths
        )
    except (RuntimeError, np.linalg.LinAlgError):
        return np.zeros(matrix.shape[1])


def _fit_of_many(
    columns: Callable[[Array], Array], gains: Callable[[Array], Array], y: Array
) -> tuple[Array, Array, Array]:
    """That fit, with few columns formed: the columns that it uses, their coefficients, and the residual.

    `gains` rates every column for a residual. Each round adds the best, until none has a positive gain.
    """
    used, z, residual = np.arange(0), np.zeros(0), y
    for _ in range(_ROUNDS):
        gain = gains(residual)
        best = np.argsort(-gain)[: max(len(y) // 2, _LEAST_ADDED)]
        if not len(new := np.setdiff1d(best[gain[best] > 0], used)):
            break
        part = columns(tried := np.append(used, new))
        fit = _nonnegative_fit(part, y)
        if not np.linalg.norm(y - part @ fit) < np.linalg.norm(residual):
            break
        used, z, residual = tried[fit > 0], fit[fit > 0], y - part @ fit
    return used, z, residual


def _example(data: Measured, matrix: Floats, lengths: Array, y: Array) -> Vector:
    """The best non-negative fit on x's positive entries, the best of all, or those entries themselves."""
    positive = {j: z for j, z in data.estimate.items() if z.is_real and z > 0}

    def fit(among: Any) -> Vector:
        used, z, _ = _fit_of_many(lambda k: _columns(matrix, k), lambda r: r @ matrix / lengths * among, y)
        return exact_floats(used.tolist(), z)

    choices = np.isin(np.arange(len(lengths)), list(positive)), True
    return data.example_among(map(fit, choices), positive, "non-negative signal")


def _dual(
    data: Measured, matrix: Floats, lengths: Array, y: Array, chosen: list[int]
) -> tuple[DyadicVectors, Array] | None:
    """A w that is proved to have Re<w, a_j> at least 0 on the chosen columns, and at least 1 on the others.

    A sum of n products in floats, with entries within ROUNDING, is well within (n + 16)·ROUNDING·|w|·|a_j|.
    """
    scale, off = float(data.greatest_norm), ~np.isin(np.arange(matrix.shape[1]), chosen)
    large = _columns(matrix, chosen)
    basis = np.linalg.qr(large)[0]

    def across(vectors: Array) -> Array:
        return np.asarray(vectors - basis @ (basis.T @ vectors))

    others: Any = matrix[:, off] / scale
    if (w := _least_mass(others, across, across(y), data.float_sigma)) is None:
        return None
    w = across(w) / scale
    relative = (len(y) + 16) * float(ROUNDING) * scale
    lift = np.full(len(chosen), 4 * relative * np.linalg.norm(w))
    w = w + np.linalg.lstsq(large.T, lift - w @ large, rcond=None)[0]
    least = (w @ matrix)[off].min(initial=np.inf) - 4 * relative * np.linalg.norm(w)
    if not least > 0:
        return None
    rows = data.matrix.shape[0]
    witness, (rounded,) = dyadic((w[:rows] + 1j * w[rows:] if len(w) > rows else w)[None] / least)
    w = np.concatenate((rounded.real, rounded.imag))[: len(y)]
    return (witness, rounded) if np.all(w @ matrix - relative * np.linalg.norm(w) >= off) else None


def _least_mass(
    others: Floats, across: Callable[[Array], Array], residual: Array, sigma: float
) -> Array | None:
    """A w with w·across(others) >= 1 and small <w, residual> + σ|w|. Each round bounds |w| by a parabola."""
    w = _shortest(others, across, np.ones(others.shape[1]))
    for _ in range(_REFINEMENTS if len(residual) * others.shape[1] <= _FEW_ENTRIES else 0):
        if w is None or not 0 < np.linalg.norm(residual) < 2 * sigma:
            break
        pull = residual / sigma * np.linalg.norm(w)
        if (moved := _shortest(others, across, 1 + pull @ others)) is None:
            break
        w = moved - pull
    return w


def _shortest(others: Floats, across: Callable[[Array], Array], bounds: Array) -> Array | None:
    """The shortest u with u·across(others) >= bounds, by Lawson and Hanson's reduction to a fit."""
    *_, gap = _fit_of_many(
        lambda chosen: np.vstack((across(_columns(others, chosen)), bounds[chosen])),
        lambda gap: across(gap[:-1]) @ others + gap[-1] * (bounds - _SHORTFALL),
        np.append(np.zeros(others.shape[0]), 1),
    )
    return np.asarray(-gap[:-1] / gap[-1]) if gap[-1] > 1e-12 else None


def _claim(
    data: Measured, example: Vector, centre: Vector, dual: DyadicVectors, w: Array
) -> NonnegativeBound:
    balls, sigma = list(map(acb, w.tolist())), ball(data.sigma)
    along = sum(((a.conjugate() * b).real for a, b in zip(balls, data.y.entries(), strict=True)), arb(0))
    mass = (along + sigma * norm(balls) + data.slack).upper()
    radius, factor = data.radius(centre, sigma + data.greatest_norm * mass)
    support = [j for j, v in centre.items() if abs(enclosure(v)) > radius]
    reach = (radius * radius + mass * mass).sqrt()
    return NonnegativeBound(**data.shared_fields(example, centre, factor, reach, support), dual=dual)
