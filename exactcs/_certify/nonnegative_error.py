"""How far an estimate is from every non-negative signal that fits the measurements (lemma L52)."""

from collections.abc import Iterator

import numpy as np
from flint import acb, arb

from exactcs._certify.measured import Measured, NotProvedError, dyadic, exact_floats, norm
from exactcs._claims.noise import NonnegativeBound
from exactcs._claims.witnesses import DyadicVectors, Vector
from exactcs._matrices.matrix import ROUNDING
from exactcs._numbers.balls import ball
from exactcs._numbers.cyclotomic import enclosure
from exactcs._support.arrays import Array

_MOST_ENTRIES = 2**25
_FEW_ENTRIES = 2**18  # up to here, the dual vector is refined for the measurements at hand
_REFINEMENTS = 3
_NO_DUAL = (
    "non-negativity alone does not confine the signal: the other entries could grow while the large ones "
    "make up for them. It needs few large entries, and a matrix with no non-negative null vector"
)


def nonnegative_errors(data: Measured) -> Iterator[NonnegativeBound]:
    """Claims for a few choices of S among the largest entries of a signal that fits."""
    rows, columns = data.matrix.shape
    if rows * columns > _MOST_ENTRIES:
        raise NotProvedError(f"this needs the dense matrix, which has over {_MOST_ENTRIES:,} entries")
    matrix, y = _real_system(data.matrix.to_numpy(), data.float_y)
    example = _example(data, matrix, y)
    shares = {j: float(z) * np.linalg.norm(matrix[:, j]) for j, z in example.items()}
    order = sorted(shares, key=shares.__getitem__, reverse=True)
    counts = {sum(share > times * data.float_sigma for share in shares.values()) for times in (1, 4)}
    is_proved = False
    for count in sorted({len(data.fitting_prefix(order)), *counts}):
        centre = data.fit(order[:count])
        if (dual := _dual(data, matrix, y, list(centre))) is not None:
            try:
                yield _claim(data, example, centre, *dual)
            except NotProvedError:
                continue
            is_proved = True
    if not is_proved:
        raise NotProvedError(_NO_DUAL)


def _real_system(matrix: Array, y: Array) -> tuple[Array, Array]:
    """The signal is real, so a complex equation is two real ones."""
    if np.iscomplexobj(matrix) or np.iscomplexobj(y):
        return np.vstack((matrix.real, matrix.imag)), np.concatenate((y.real, y.imag))
    return matrix, y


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


def _example(data: Measured, matrix: Array, y: Array) -> Vector:
    """The best non-negative fit on x's positive entries, the best of all, or those entries themselves."""
    positive = {j: z for j, z in data.estimate.items() if z.is_real and z > 0}
    choices = list(positive), list(range(matrix.shape[1]))
    fits = (exact_floats(chosen, _nonnegative_fit(matrix[:, chosen], y)) for chosen in choices)
    return data.example_among(fits, positive, "non-negative signal")


def _dual(data: Measured, matrix: Array, y: Array, chosen: list[int]) -> tuple[DyadicVectors, Array] | None:
    """A w that is proved to have Re<w, a_j> at least 0 on the chosen columns, and at least 1 on the others.

    A sum of n products in floats, with entries within ROUNDING, is well within (n + 16)·ROUNDING·|w|·|a_j|.
    """
    scale, on = float(data.greatest_norm), np.isin(np.arange(matrix.shape[1]), chosen)
    basis = np.linalg.qr(matrix[:, on])[0]
    others, residual = (part - basis @ (basis.T @ part) for part in (matrix[:, ~on] / scale, y))
    if (w := _least_mass(others, residual, data.float_sigma)) is None:
        return None
    w = (w - basis @ (basis.T @ w)) / scale
    relative = (len(y) + 16) * float(ROUNDING) * scale
    lift = np.full(len(chosen), 4 * relative * np.linalg.norm(w))
    w = w + np.linalg.lstsq(matrix[:, on].T, lift - w @ matrix[:, on], rcond=None)[0]
    least = (w @ matrix[:, ~on]).min(initial=np.inf) - 4 * relative * np.linalg.norm(w)
    if not least > 0:
        return None
    rows = data.matrix.shape[0]
    witness, (rounded,) = dyadic((w[:rows] + 1j * w[rows:] if len(w) > rows else w)[None] / least)
    w = np.concatenate((rounded.real, rounded.imag))[: len(y)]
    return (witness, rounded) if np.all(w @ matrix - relative * np.linalg.norm(w) >= ~on) else None


def _least_mass(others: Array, residual: Array, sigma: float) -> Array | None:
    """A w with w·others >= 1 and small <w, residual> + σ|w|. Each round bounds |w| by a parabola."""
    w = _shortest(others, np.ones(others.shape[1]))
    for _ in range(_REFINEMENTS if others.size <= _FEW_ENTRIES else 0):
        if w is None or not 0 < np.linalg.norm(residual) < 2 * sigma:
            break
        pull = residual / sigma * np.linalg.norm(w)
        if (moved := _shortest(others, 1 + pull @ others)) is None:
            break
        w = moved - pull
    return w


def _shortest(columns: Array, bounds: Array) -> Array | None:
    """The shortest u with u·columns >= bounds, by Lawson and Hanson's reduction to a non-negative fit."""
    system, target = np.vstack((columns, bounds)), np.eye(1, len(columns) + 1, len(columns))[0]
    gap = system @ _nonnegative_fit(system, target) - target
    return np.asarray(gap[:-1] / -gap[-1]) if gap[-1] < -1e-12 else None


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
