"""Any of the programs, real or complex, as a cone program on a growing set of columns."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np
import scipy.linalg

from float_backend._arguments import MAX_ENTRIES, Array
from float_backend._convex.cones import Cones, minimize
from float_backend._convex.program import Program, Proposals
from float_backend._greedy.pursuit import stagewise
from float_backend._largest import largest
from float_backend._operators.repeated import single
from float_backend._problem import ZERO, Signal, norm
from float_backend._span import Span, gram, most_columns, polish


def can_hold(program: Program, columns: int) -> bool:
    """`columns` counts those of every signal."""
    A = program.problem.A
    rows = columns if program.kind == "box" else min(A.shape[0], columns)
    return columns <= most_columns(A) and rows * columns <= MAX_ENTRIES // 64


def working_set(program: Program, most: float | None = None) -> Proposals:
    """Solve on some columns, add those that violate a constraint of the whole program, and repeat.

    A caller with another method to turn to gives `most` columns. Running out of room is then no obstacle.
    """
    problem, A, grouping = program.problem, program.problem.A, program.objective.grouping
    n, N = single(A).shape
    if program.kind == "ball":  # Start from columns that make the program feasible.
        room = int(min(most_columns(A) // 2, N, most or N))
        columns, fits = stagewise(problem, room, program.target * (1 - 1e-6), grouping=grouping)
        if not fits:
            if room <= len(columns) < N:
                if most:
                    return
                problem.obstacle = "size limit"
            x = polish(problem, columns, grouping)[0]
            yield x, None
            if problem.obstacle or not problem.fits(problem.residual(x), program.level):
                return
    else:
        steepest = largest(grouping.scores(program.slopes * program.box_weights), 24)
        columns = grouping.whole(np.union1d(steepest, program.start.support[:n] % N))

    while not problem.obstacle:
        table = grouping.table(columns)
        if not can_hold(program, table.size) or len(columns) > (most or N):
            problem.obstacle = None if most else "size limit"
            return
        solutions = _on_columns(program, table)
        x, z = next(solutions)
        program.kept = x, z
        heights = grouping.by_column(program.heights(A._backward(program.measured(z))))
        if program.kind == "box":
            heights = np.maximum(heights, np.abs(program.correlations(problem.residual(x))) / program.level)
        heights[columns] = 0
        if heights.max() <= 1 + 1e-7 or problem.obstacle:
            yield from solutions
        if heights.max() <= 1 + 1e-10:
            return
        new = largest(heights, max(24, len(columns) // (2 if program.kind == "box" else 1)))
        columns = np.concatenate([columns, grouping.whole(new[heights[new] > 0.9])])


def _on_columns(program: Program, table: Array) -> Iterator[tuple[Signal, Array]]:
    """The interior-point solution on these groups, and then polished ones. Zero columns fill small groups."""
    A, y, level = program.problem.A, program.problem.y, program.target
    filled = table.ravel() >= 0
    columns, size = table.ravel()[filled], table.shape[1]
    if program.kind == "box":
        block = A._block(columns)
        weights = np.broadcast_to(program.box_weights, A.shape[1])[columns]
        B, b = gram(block) * weights[:, None], block.conj().T @ y * weights
        for values, w in _solve(program, B, b, level, size):
            z = np.zeros(A.shape[1], y.dtype)
            z[columns] = w
            yield _sparse(columns, values), z
        return
    span = Span(A, columns)
    outside = span.reject(span.reject(y))
    if norm(outside) <= program.problem.negligible or not level:
        outside[:] = 0
    if program.kind == "ball" and level:
        level = math.sqrt(max(level**2 - norm(outside) ** 2, 1e-16 * level**2))
    B, b = np.zeros((span.rank, table.size), y.dtype), span.coordinates(y - outside)
    B[:, filled] = span.reduced()
    # A tie defeats the polish, and the interior point may end just outside the ball. Then aim inside it.
    aims = (level, level * (1 - 1e-10)) if program.kind == "ball" and level else (level,)
    for values, w in chain.from_iterable(_solve(program, B, b, aim, size) for aim in aims):
        # The residual is a multiple of z, which fixes the part of z outside the span.
        ratio = 0 if not level else 1 / level if program.kind == "penalty" else norm(w) / level
        yield _sparse(columns, values[filled]), span.vector(w) + ratio * outside


def _sparse(columns: Array, values: Array) -> Signal:
    return Signal(columns[values != 0], values[values != 0]) if values.any() else ZERO


def _solve(program: Program, B: Array, b: Array, level: float, size: int) -> Iterator[tuple[Array, Array]]:
    """Pairs (x, z) for a dense B with groups of `size` columns, worked out on real and imaginary parts."""
    x_unit, z_unit = norm(b) / np.abs(B).max(), 1 / np.abs(B).max()
    level *= (z_unit if program.kind == "penalty" else 1) / norm(b)
    dtype, parts, m = b.dtype, b.itemsize // 8, len(b)
    width = size * parts
    B, b = B * z_unit, (b / norm(b)).view(np.float64)
    if parts == 2:
        B = np.kron(B.real, np.eye(2)) + np.kron(B.imag, [[0, -1], [1, 0]])

    x, z = _interior_point(program, B, b, level, width)
    yield x.view(dtype) * x_unit, z.view(dtype) * z_unit

    # Of an entry and the slack in its dual constraint, one is zero at the optimum: take the smaller.
    sizes = np.linalg.norm(x.reshape(-1, width), axis=1)
    slack = np.maximum(1 - np.linalg.norm((z @ B).reshape(-1, width), axis=1), 1e-16)
    tight = np.ones(m, bool)
    if program.kind == "box":
        tight = np.abs(z.view(dtype)) > 1 - np.abs((b - B @ x).view(dtype)) / level
    rows, tried = tight.repeat(parts), set()
    for cut in 1, 1e-2, 1e2, 1e-4, 1e-6:
        kept = (sizes > cut * slack * sizes.max()).repeat(width)
        if not kept.any() or not rows.any() or kept.sum() in tried:
            continue
        tried.add(kept.sum())
        group = width if program.kind == "box" else len(b)
        pair = _newton(
            B[np.ix_(rows, kept)], b[rows], x[kept], z[rows], width, group, level, program.kind == "penalty"
        )
        if pair:
            exact_x, exact_z = np.zeros_like(x), np.zeros_like(z)
            exact_x[kept], exact_z[rows] = pair
            yield exact_x.view(dtype) * x_unit, exact_z.view(dtype) * z_unit

    # Failing that, keep the interior point, and move it just far enough to be feasible.
    error = b - B @ x
    misfit = np.abs(error.view(dtype)).max() if program.kind == "box" else norm(error)
    if program.kind != "penalty" and misfit > level:
        x = x + (1 - level / misfit) * np.linalg.lstsq(B, error, 1e-10)[0]
    yield x.view(dtype) * x_unit, z.view(dtype) * z_unit


def _interior_point(program: Program, B: Array, b: Array, level: float, width: int) -> tuple[Array, Array]:
    """Solve the dual program, in z and a bound on each of the norms that add up to g*(z)."""
    kind, m, k = program.kind, len(b), B.shape[1] // width
    # A Gram matrix may be singular. In its singular basis, what only `level` determines is kept apart.
    axes = np.eye(m)
    if kind == "box":
        symmetric = isinstance(program.box_weights, float)
        axes = scipy.linalg.eigh(B)[1] if symmetric else scipy.linalg.svd(B, lapack_driver="gesvd")[0]
    groups = k if kind == "box" else int(kind == "ball" and level > 0)
    bounded = Cones(np.zeros((k, 1 + width, m + groups)), np.eye(1, 1 + width).repeat(k, axis=0))
    bounded.matrix[:, 1:, :m] = -(B.T @ axes).reshape(k, width, m)
    families = [bounded]
    if groups:
        charged = Cones(np.zeros((groups, 1 + m // groups, m + groups)), np.zeros((groups, 1 + m // groups)))
        charged.matrix[:, 0, m:] = np.eye(groups)
        charged.matrix[:, 1:, :m] = level * axes.reshape(groups, -1, m)
        families.append(charged)
    cost, start = np.append(-b @ axes, np.ones(groups)), np.append(np.zeros(m), np.ones(groups))
    v, multipliers = minimize(
        level if kind == "penalty" else 0.0, cost, families, start, program.problem.step
    )
    return multipliers[0][:, 1:].ravel(), axes @ v[:m]


def _newton(
    B: Array, b: Array, x: Array, z: Array, width: int, group: int, level: float, squared: bool
) -> tuple[Array, Array] | None:
    """Newton's method on B x + ∇g*(z) = b and B* z = phase(x), which hold on the optimal support."""
    previous = math.inf
    for _ in range(8):
        x_slope, x_curve = _derivatives(x, width)
        z_slope, z_curve = (z, np.eye(len(z))) if squared else _derivatives(z, group)
        defect = np.concatenate([x_slope - z @ B, b - B @ x - level * z_slope])
        if norm(defect) < 1e-15 * math.sqrt(len(defect)) or norm(defect) > previous / 2:
            break
        previous = norm(defect)
        # The small diagonal keeps steps short along directions in which the solution is not unique.
        system = np.block(
            [[-x_curve - 1e-9 * np.eye(len(x)), B.T], [B, level * z_curve + 1e-11 * np.eye(len(z))]]
        )
        _, _, change, failed = scipy.linalg.lapack.dgesv(system, defect)
        if failed or not np.isfinite(change).all():
            return None
        x, z = x + change[: len(x)], z + change[len(x) :]
    return x, z


def _derivatives(v: Array, group: int) -> tuple[Array, Array]:
    """The gradient and Hessian of the sum of the ℓ2 norms of consecutive groups of entries."""
    parts = v.reshape(-1, group)
    lengths = np.maximum(np.linalg.norm(parts, axis=1, keepdims=True), 1e-100)
    units = parts / lengths
    hessian = np.zeros((len(parts), group, len(parts), group))
    each = np.arange(len(parts))
    hessian[each, :, each, :] = (np.eye(group) - units[:, :, None] * units[:, None, :]) / lengths[:, :, None]
    return units.ravel(), hessian.reshape(len(v), len(v))
