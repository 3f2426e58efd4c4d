"""The real LASSO on a moderate support, by exchanging many columns at once.

Given the support and the signs, the minimiser solves one linear system. Each round takes in the columns that
violate the dual constraint most, and then corrects the signs by block principal pivoting (Júdice and Pires,
1994) on their Gram matrix. That needs only a few products with A, but can cycle, so it may give up.
"""

import math
from collections.abc import Generator

import numpy as np
from scipy.linalg import lapack

from float_backend._arguments import Array
from float_backend._convex.program import Program, Proposal
from float_backend._largest import largest
from float_backend._operators.base import Operator
from float_backend._plumbing.threads import ONE_THREAD
from float_backend._problem import Signal
from float_backend._span import most_columns


def room_for_blocks(A: Operator) -> int:
    """The most columns whose Gram matrix is well conditioned, and costs only some dozens of products."""
    n = A.shape[0]
    return min(3 * n // 4, most_columns(A), 2**23 // n, int(math.sqrt(1600 * A._product_cost() / n)))


def block_pivots(program: Program, x: Signal, room: int) -> Generator[Proposal, None, Signal]:
    """From x, with at most `room` columns. Returns its last x, from which another method can go on."""
    problem, A, y, lam = program.problem, program.problem.A, program.problem.y, program.level
    value = math.inf
    block = A._columns(x.support)
    gram = block.T @ block
    residual = y - block @ x.values
    for _ in range(40):
        products = A._backward(residual) if len(x.support) else program.slopes
        heights = program.heights(products)
        heights[x.support] = 0
        over = np.flatnonzero(heights > lam * (1 + 1e-11))
        if not len(over) and value < math.inf:
            yield x, residual / lam
            break
        count = min(len(over), max(64, len(x.support)), room - len(x.support))
        crowded = count < len(over) / 2 and count <= len(x.support) // 4
        if crowded or not problem.step():
            break
        new = over[largest(heights[over], count)]
        added = A._columns(new)
        crossed = block.T @ added
        gram = np.block([[gram, crossed], [crossed.T, added.T @ added]])
        block = np.concatenate([block.T, added.T]).T
        signs = np.sign(np.concatenate([x.values, products[new]]))
        with ONE_THREAD:  # also for a large A, as this turns from NumPy's BLAS to SciPy's
            values = _pivot(program, gram, y @ block, signs)
        if values is None:
            break
        residual = y - block @ values
        value, before = program.value(values, residual), value
        if not value < before:
            break
        kept = np.flatnonzero(values)
        x = Signal(np.concatenate([x.support, new])[kept], values[kept])
        block, gram = block[:, kept], gram.take(kept, 0).take(kept, 1)
        program.kept = x, None
    return x


def _pivot(program: Program, gram: Array, slopes: Array, signs: Array) -> Array | None:
    """An x on these columns that has the signs it was solved for. None if they are dependent.

    The first exchanges take columns back in as well. After those, columns only leave, so that it ends.
    """
    lam, exchanges = program.level, 0
    while True:
        inside, values = np.flatnonzero(signs), np.zeros(len(signs))
        if not len(inside):
            return values
        _, values[inside], failed = lapack.dposv(
            gram.take(inside, 0).take(inside, 1).T,
            slopes[inside] - lam * signs[inside],
            lower=True,
            overwrite_a=True,
        )
        if failed:
            return None
        wrong = values * signs < 0
        if not wrong.any():
            return values
        exchanges += 1
        if exchanges <= 3:
            products = slopes - gram @ values
            entering = (signs == 0) & (program.heights(products) > lam)
            signs[entering] = np.sign(products[entering])
        signs[wrong] = 0
