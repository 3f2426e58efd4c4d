"""Basis pursuit by guessing a sparse x, then searching for a dual vector that proves it optimal."""

import numpy as np

from float_backend._arguments import Array
from float_backend._convex.program import Program, Proposals
from float_backend._greedy.pursuit import stagewise
from float_backend._operators.repeated import single
from float_backend._problem import Signal, norm
from float_backend._span import Span, most_columns, polish


def guess_and_certify(program: Program) -> Proposals:
    """Where recovery succeeds this needs a few dozen products with A, whatever the sparsity."""
    problem, A = program.problem, single(program.problem.A)
    most = min(1 + 2 * A.shape[0] // 3, most_columns(A) // 2)
    columns, fits = stagewise(problem, most, 0, program.nonnegative, program.objective.grouping)
    if fits or problem.stopped:
        yield from certify_columns(program, columns)


def certify_columns(program: Program, columns: Array, near: Array | None = None) -> Proposals:
    """The fit on these columns, and if it is exact a dual vector, which is sought `near` a given one."""
    problem = program.problem
    x, span = polish(problem, columns, program.objective.grouping)
    if program.nonnegative:  # A group that is in use may have entries that are 0 but for rounding.
        x = Signal(x.support, x.values * (np.abs(x.values) * span.norms > problem.negligible))
    if program.has_signs(x) and (near is None or problem.fits(problem.residual(x))):
        program.kept = x, None
        yield x, _dual_vector(program, x, span, near)


def _dual_vector(program: Program, x: Signal, span: Span, near: Array | None) -> Array | None:
    """A z with A_g* z = x_g / ‖x_g‖ on the groups in use and ‖A_g* z‖ ≤ 1 on the rest, if one is found soon.

    The groups that exceed 1 − margin give a half-space that holds every z with that margin. Each step
    projects on its intersection with the last step's, which converges like conjugate gradients.
    """
    A, grouping, margin = program.problem.A, program.objective.grouping, 0.04
    z = span.lift(grouping.directions(*x)) + (0 if near is None else span.reject(near))
    last, reach = None, 4 * norm(z)
    for _ in range(150):
        products = A._backward(z)
        products[x.support] = 0
        if program.nonnegative:
            products = products.clip(min=0)
        heights = grouping.spread(grouping.sizes(products))
        if heights.max() <= 1 + 1e-12:
            return z
        if not program.problem.step():
            break
        over = np.flatnonzero(heights > 1 - margin)
        excess = products[over] * (1 - (1 - margin) / heights[over])
        normal = span.reject(A._combine(over, excess))
        length = norm(normal)
        if last is not None and (overlap := np.vdot(last, normal).real) < 0:
            normal -= overlap * last
        if norm(normal) <= 1e-6 * length or norm(excess) ** 2 > reach * norm(normal):
            break
        last = normal / norm(normal)
        z = z - norm(excess) ** 2 / norm(normal) * last
    return None
