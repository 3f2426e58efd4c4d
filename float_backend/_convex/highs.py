"""Real basis pursuit, and the non-negative Dantzig selector, as linear programs."""

from typing import Any

import numpy as np
import scipy.sparse

from float_backend._arguments import Array
from float_backend._convex.program import Program, Proposals
from float_backend._operators.base import Operator, Sparse
from float_backend._plumbing.highs import Columns, Simplex, Solution
from float_backend._problem import Problem, Signal
from float_backend._span import Span, polish

MAX_NONZEROS = 2**24

_TOLERANCES = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}


def fits_in_highs(A: Operator) -> bool:
    return bool(A.shape[1] * A._column_weight() <= MAX_NONZEROS)


def highs(program: Program) -> Proposals:
    """HiGHS drops small entries and works to absolute tolerances, so scale first and polish afterwards."""
    A, N = program.problem.A, program.problem.A.shape[1]
    if not fits_in_highs(A) or not program.problem.step():
        return
    weights = np.broadcast_to(A._column_weights, N)
    unit = float(np.median(weights[weights > 0])) if weights.any() else 1.0
    matrix = scipy.sparse.csc_array(A._sparse_columns(np.arange(N)) @ scipy.sparse.diags_array(weights))
    yield from (_dantzig if program.kind == "box" else _basis_pursuit)(program, matrix, weights, unit)


def _basis_pursuit(program: Program, matrix: Sparse, weights: Array, unit: float) -> Proposals:
    problem, A, N = program.problem, program.problem.A, program.problem.A.shape[1]
    signs = [1] if program.nonnegative else [1, -1]
    split = scipy.sparse.hstack([sign * matrix for sign in signs])
    cost = np.tile(weights / unit, len(signs))
    solution = _simplex(problem, cost, np.zeros(len(cost)), split, problem.y, problem.y)
    values = np.dot(signs, solution.primal.reshape(-1, N)) * weights
    support, z = np.flatnonzero(values), solution.dual * unit
    if solution.optimal:
        x, _ = polish(problem, support)
        yield x, z
        # The dual vertex is where its tight constraints hold exactly.
        products = A._backward(z)
        tight = Span(A, np.union1d(x.support, np.flatnonzero(program.heights(products) > 1 - 1e-6)))
        yield x, z + tight.lift(np.sign(products[tight.support]) - products[tight.support])
    if solution.optimal or problem.stopped:
        yield Signal(support, values[support].clip(min=0) if program.nonnegative else values[support]), z
    elif A.shape[0] * N <= MAX_NONZEROS:  # The nearest fit shows whether y is truly out of reach.
        from scipy.optimize import nnls

        dense = matrix.toarray()
        nearest = nnls(dense, problem.y)[0] if program.nonnegative else np.linalg.lstsq(dense, problem.y)[0]
        yield Signal(np.arange(N), nearest * weights), None


def _dantzig(program: Program, matrix: Sparse, weights: Array, unit: float) -> Proposals:
    """The unknowns are x ≥ 0 and the residual, both over the level, so that A* A is not formed."""
    problem, (n, N) = program.problem, matrix.shape
    factors = np.where(weights > 0, weights, 1.0) / program.box_weights  # of the rows of A* in the program
    scale = max(program.level * float(np.median(factors)), 1e-4)
    limits, y = program.level * factors / scale, problem.y / scale
    blocks: list[list[Any]] = [[matrix, scipy.sparse.eye_array(n)], [None, matrix.T]]
    system = scipy.sparse.block_array(blocks)
    cost, floor = np.append(weights / unit, np.zeros(n)), np.append(np.zeros(N), np.full(n, -np.inf))
    solution = _simplex(problem, cost, floor, system, np.append(y, -limits), np.append(y, limits))
    if solution.optimal or problem.stopped:
        x = Signal.of(solution.primal[:N].clip(min=0) * weights * scale)
        yield x, -solution.dual[n:] * factors * unit


def _simplex(problem: Problem, cost: Array, floor: Array, matrix: Any, low: Array, high: Array) -> Solution:
    """Minimise ⟨cost, v⟩ over v ≥ floor with low ≤ matrix v ≤ high. If stopped, the last basic point."""

    def must_stop() -> bool:
        if reason := problem.watch and problem.watch.tick():
            problem.obstacle = reason
        return bool(reason)

    matrix = scipy.sparse.csc_array(matrix)
    simplex = Simplex(floor, Columns(matrix.indptr, matrix.indices, matrix.data), low, high, **_TOLERANCES)
    try:
        simplex.solve(cost, stop=must_stop)
    except KeyboardInterrupt as error:
        problem.interrupt(error)
    return simplex.solution
