"""Which methods are tried on which program."""

import math
from collections.abc import Iterator
from typing import Literal, TypeAlias

from float_backend._convex.active_set import active_set
from float_backend._convex.block_pivots import block_pivots, room_for_blocks
from float_backend._convex.few_groups import few_groups
from float_backend._convex.finisher import Finisher, iteration_cost
from float_backend._convex.guess import guess_and_certify
from float_backend._convex.highs import highs
from float_backend._convex.norms import L1, GroupNorm
from float_backend._convex.program import GAP, Program, Proposal, Proposals
from float_backend._convex.splitting import Splitting
from float_backend._convex.working_set import can_hold, working_set
from float_backend._groups import Grouping
from float_backend._operators.repeated import single
from float_backend._problem import Signal
from float_backend._span import most_columns

Method: TypeAlias = Literal["auto", "first-order", "highs"]

_SMALL, _TINY = 320, 48
"""Exact methods come first up to these ranks: for real programs at full accuracy, and for the rest."""

_FEW_COLUMNS = 128
"""Up to this support, the active-set method needs fewer products than the first-order one."""

_DEAR_ITERATION = 1.5e6
"""From this cost of an iteration, a complex program is first tried on a few columns."""


def methods_for(program: Program, method: Method) -> Iterator[Proposals]:
    A, real = program.problem.A, program.problem.y.dtype.kind == "f"
    if method == "highs" or (program.kind == "box" and program.nonnegative):
        yield highs(program)
        return
    if program.kind == "box":
        yield working_set(program)
        return
    if method == "auto" and isinstance(program.objective, GroupNorm):
        yield from _methods_for_groups(program, program.objective.grouping)
        return
    if method == "first-order" or program.objective is not L1:
        yield first_order(program, program.start, finish=False)
        return
    rank = min(A.shape)
    holds_all = rank < most_columns(A)
    small = holds_all and rank <= (_SMALL if real and program.tol <= GAP else _TINY)
    if program.equality and (small or A._cheap_columns):
        yield guess_and_certify(program)
    if not small:
        yield _sparse_then_first_order(program)
    if holds_all and real:
        yield active_set(program)
    if real and program.equality:
        yield highs(program)
    elif holds_all and not program.nonnegative:
        yield working_set(program)
    elif small:
        yield first_order(program, program.start, finish=False)


def _sparse_then_first_order(program: Program) -> Proposals:
    A, start = program.problem.A, program.start
    if program.problem.y.dtype.kind == "f" and A._cheap_columns:
        few = min(_FEW_COLUMNS, 2**22 // A.shape[0])
        if program.kind == "penalty" and len(start.support) < room_for_blocks(A):
            start = yield from block_pivots(program, start, room_for_blocks(A))
        elif len(start.support) < few:
            start = yield from active_set(program, most=few)
    elif A._cheap_columns and iteration_cost(A) > _DEAR_ITERATION and len(start.support) < _FEW_COLUMNS // 2:
        yield from working_set(program, most=_FEW_COLUMNS // 2)
    if not program.problem.stopped:
        yield from first_order(program, start, finish=True)


def _methods_for_groups(program: Program, grouping: Grouping) -> Iterator[Proposals]:
    A = single(program.problem.A)
    if program.equality and (A._cheap_columns or min(A.shape) <= _SMALL):
        yield guess_and_certify(program)
    yield _few_groups_then_all(program, grouping)
    if not program.nonnegative and can_hold(program, min(program.problem.A.shape)):
        yield working_set(program)


def _few_groups_then_all(program: Program, grouping: Grouping) -> Proposals:
    def solve(part: Program) -> Proposal:
        run = Splitting(part, part.start)
        return next(_iterate(part, run, finish=True), None) or run.proposal()

    start = program.start
    if program.kind == "penalty":
        start = yield from few_groups(program, grouping, solve)
    if not program.problem.stopped:
        yield from first_order(program, start, finish=True)


def first_order(program: Program, start: Signal, finish: bool) -> Proposals:
    yield from _iterate(program, Splitting(program, start), finish)


def _iterate(program: Program, run: Splitting, finish: bool) -> Proposals:
    """Iterate until the gap closes or stalls. With `finish`, exact methods may take over."""
    problem, finisher, next_proposal = program.problem, Finisher(program, run), 0
    least = [math.inf]  # the least gap after each number of iterations
    program.salvage = run.proposal
    while problem.step():
        run.advance()
        least.append(min(least[-1], run.gap))
        if problem.watch:
            problem.watch.gap = least[-1]
        # A caller who wants full accuracy gets any further digits that come quickly.
        more_digits = program.tol <= GAP and 1e-13 < run.gap < least[max(0, run.count - 10)] / 10
        if run.gap <= program.tol and not more_digits and run.count >= next_proposal:
            yield run.proposal()
            next_proposal = run.count + 2 + run.count // 16
        if run.count >= 2000 and not least[-1] < 0.8 * least[run.count // 2]:
            yield run.proposal()
            return
        if finish and run.count % 10 == 0:
            yield from finisher.attempt()
