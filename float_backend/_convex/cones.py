"""A dense interior-point method for small second-order cone programs.

It is the predictor-corrector method with Nesterov–Todd scaling, as described in Vandenberghe, "The CVXOPT
linear and quadratic cone program solvers" (2010). An array of shape (count, size) holds one vector
(head, tail) for each of `count` cones head ≥ ‖tail‖₂.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.linalg
from scipy.linalg import lapack

from float_backend._arguments import Array
from float_backend._problem import norm


class Cones(NamedTuple):
    """The constraints that each offset[i] + matrix[i] @ v lies in a cone."""

    matrix: Array
    offset: Array


def minimize(
    ridge: float, cost: Array, families: list[Cones], v: Array, step: Callable[[], bool]
) -> tuple[Array, list[Array]]:
    """The best v found for ridge ‖v‖²/2 + ⟨cost, v⟩ from a strictly feasible one, and its multipliers."""
    slacks = [family.offset + family.matrix @ v for family in families]
    duals = [np.eye(1, s.shape[1]).repeat(len(s), axis=0) for s in slacks]
    best, least, idle = (v, duals), math.inf, 0
    for _ in range(100):
        gradient = ridge * v + cost
        for family, u in zip(families, duals, strict=True):
            gradient -= u.ravel() @ family.matrix.reshape(-1, len(v))
        gap = float(sum(np.vdot(s, u) for s, u in zip(slacks, duals, strict=True)))
        error = max(10 * norm(gradient) / norm(cost), gap / max(abs(float(cost @ v)), 1e-6))
        if error < least:
            best, least, idle = (v, duals), error, 0
        idle += least < 1e-6
        if least < 1e-12 or idle > 3 or not step():
            break
        try:
            with np.errstate(divide="raise", invalid="raise", over="raise"):
                v, slacks, duals = _advance(ridge, families, v, slacks, duals, gradient, gap)
        except (FloatingPointError, np.linalg.LinAlgError):
            break  # The iterates are within rounding error of the boundary.
    return best


def _advance(
    ridge: float,
    families: list[Cones],
    v: Array,
    slacks: list[Array],
    duals: list[Array],
    gradient: Array,
    gap: float,
) -> tuple[Array, list[Array], list[Array]]:
    scalings = [_Scaling(*state) for state in zip(families, slacks, duals, strict=True)]
    factor = _triangular_factor(ridge, [each.matrix for each in scalings]), False

    def direction(aims: list[Array]) -> tuple[Array, list[Array], list[Array], float]:
        """The Newton step whose scaled moves of slack and multiplier sum to `aims`, and its reach."""
        dv, moves = np.zeros(len(v)), [np.zeros_like(aim) for aim in aims]
        for _ in range(3):
            defect = -gradient - ridge * dv
            for each, aim, move in zip(scalings, aims, moves, strict=True):
                defect += (aim - move).ravel() @ each.matrix
            change = scipy.linalg.cho_solve(factor, defect, check_finite=False)
            dv += change
            for each, move in zip(scalings, moves, strict=True):
                move += (each.matrix @ change).reshape(move.shape)
            if norm(change) < 1e-9 * norm(dv):
                break
        others = [aim - move for aim, move in zip(aims, moves, strict=True)]
        speed = max(each.speed(move) for each, move in zip(2 * scalings, moves + others, strict=True))
        return dv, moves, others, 1 / max(speed, 1e-3)

    _, moves, others, reach = direction([-each.point for each in scalings])
    centre = (1 - min(1, reach)) ** 3 * gap / sum(map(len, slacks))
    aims = [each.corrector(centre, *pair) for each, *pair in zip(scalings, moves, others, strict=True)]
    dv, moves, others, reach = direction(aims)
    length = min(1, 0.98 * reach)
    slacks = [s + length * (family.matrix @ dv) for s, family in zip(slacks, families, strict=True)]
    duals = [u + length * each.shrink(du) for u, du, each in zip(duals, others, scalings, strict=True)]
    return v + length * dv, slacks, duals


def _triangular_factor(ridge: float, blocks: list[Array]) -> Array:
    """An upper triangular R with RᵀR = ridge I + Σ blockᵀ block. By QR, where Cholesky loses too much."""
    size = blocks[0].shape[1]
    normal = ridge * np.eye(size) + sum(block.T @ block for block in blocks)
    scale = np.sqrt(normal.diagonal())
    factor, failed = lapack.dpotrf(normal / scale / scale[:, None])
    if not failed and lapack.dpocon(factor, 1.0)[0] > 1e-10:
        return np.asarray(factor * scale)
    stacked = np.vstack([*blocks, math.sqrt(ridge) * np.eye(size if ridge else 0, size)])
    return np.asarray(np.linalg.qr(stacked, "r"))


class _Scaling:
    """The symmetric map W⁻¹ with W⁻¹ slack = W dual = `point`, for one family of cones."""

    def __init__(self, family: Cones, slack: Array, dual: Array) -> None:
        s, u = _radius(slack), _radius(dual)
        self.axis = dual / u + _mirror(slack / s)
        self.axis /= np.sqrt(2 + 2 * _dot(slack, dual) / (s * u))
        self.factor = np.sqrt(u / s)
        self.point, self.radius = self.shrink(slack), np.sqrt(s * u)
        size = slack.shape[1]
        if size <= 3 or len(slack) > 1:
            inverse = np.stack([self.shrink(np.broadcast_to(unit, slack.shape)) for unit in np.eye(size)], 1)
            scaled = inverse @ family.matrix
        else:  # One large cone, so that the columns can stand in for the cones.
            scaled = self.shrink(family.matrix[0].T).T
        self.matrix = scaled.reshape(slack.size, -1)

    def shrink(self, vectors: Array) -> Array:
        return np.asarray(self.factor * _boost(self.axis, vectors))

    def speed(self, move: Array) -> float:
        """The reciprocal of the longest step from `point` that stays in the cones."""
        seen = _boost(_mirror(self.point / self.radius), move) / self.radius
        return float((np.sqrt(_dot(seen[:, 1:], seen[:, 1:])) - seen[:, :1]).max())

    def corrector(self, centre: float, first: Array, second: Array) -> Array:
        """The q with point ∘ (point + q) = centre − first ∘ second, in the cones' Jordan product ∘."""
        head = centre - _dot(first, second)
        tail = -first[:, :1] * second[:, 1:] - second[:, :1] * first[:, 1:]
        top, rest = self.point[:, :1], self.point[:, 1:]
        lead = (top * head - _dot(rest, tail)) / self.radius**2
        return np.asarray(np.hstack([lead, (tail - lead * rest) / top]) - self.point)


def _dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("...j,...j->...", first, second)[:, None])


def _mirror(vectors: Array) -> Array:
    return np.hstack([vectors[:, :1], -vectors[:, 1:]])


def _radius(vectors: Array) -> Array:
    tail = np.sqrt(_dot(vectors[:, 1:], vectors[:, 1:]))
    return np.asarray(np.sqrt(vectors[:, :1] - tail) * np.sqrt(vectors[:, :1] + tail))


def _boost(axis: Array, vectors: Array) -> Array:
    """The hyperbolic rotation that takes (1, 0, …) to `axis`."""
    head = _dot(axis, vectors)
    return np.hstack([head, vectors[:, 1:] + (head + vectors[:, :1]) / (1 + axis[:, :1]) * axis[:, 1:]])
