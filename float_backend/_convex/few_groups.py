"""The group LASSO on a working set of groups, where a step costs far less than on all of A."""

from collections.abc import Callable, Generator
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from float_backend._convex.norms import GroupNorm
from float_backend._convex.program import Program, Proposal
from float_backend._groups import Grouping, places
from float_backend._largest import largest
from float_backend._operators.adapters import Dense
from float_backend._operators.repeated import Repeated, single
from float_backend._problem import Signal

Solver: TypeAlias = Callable[[Program], Proposal]

_FIRST_COLUMNS = 128


def few_groups(program: Program, grouping: Grouping, solve: Solver) -> Generator[Proposal, None, Signal]:
    """`solve` on the support and the groups that most violate the dual constraint, and repeat.

    Returns the latest x, once products with those columns would no longer be cheap.
    """
    problem, x = program.problem, program.start
    one = single(problem.A)
    n, N = one.shape
    if not one._cheap_columns:
        return x
    z, held = problem.residual(x) / program.level, np.zeros(grouping.labels.max() + 1, bool)
    count, tol = max(1, _FIRST_COLUMNS * len(held) // N), 1.0
    while not problem.stopped:
        heights = program.heights(problem.A._backward(z))
        excess = float(heights[~held].max(initial=0)) - 1
        if tol > program.tol:  # Once the answers are accurate no group leaves, so the rounds must end.
            held[:] = False
        if excess > 0:  # More groups may enter, so the next answer need only be rough.
            tol = max(program.tol, min(tol / 2, 0.1 * (excess / (1 + excess)) ** 2))
        elif tol > program.tol:
            tol = program.tol
        else:
            yield x, z
            break
        held[grouping.labels[x.support % N]] = True
        heights[held], count = np.inf, max(count, 2 * int(held.sum()))
        held[largest(heights, count)] = True
        held &= heights > 1 - min(max(excess / 2, 0.05), 0.2)
        columns = np.flatnonzero(held[grouping.labels])
        block_cost = Dense._arithmetic_cost(n * len(columns), one.dtype)
        if not 0 < 2 * block_cost < one._product_cost():
            break
        entries = places(columns, N, grouping.signals)
        part = replace(
            program,
            problem=problem.restated(Repeated(Dense(one._columns(columns)), grouping.signals), problem.y),
            objective=GroupNorm(Grouping.of(grouping.labels[columns], len(columns), grouping.signals)),
            start=Signal.of(x.dense(problem.A.shape[1], z.dtype)[entries]),
            tol=tol,
        )
        part.problem.iterations = problem.iterations  # Its steps count against the caller's limit.
        found, dual, *_ = solve(part)
        problem.iterations, problem.obstacle = part.problem.iterations, part.problem.obstacle
        x = Signal(entries[found.support], found.values)
        z = problem.residual(x) / program.level if dual is None else dual
        program.kept = x, z
    return x
