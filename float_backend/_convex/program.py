"""The four programs, and the check of a proposed solution by weak duality.

Each is min ‖x‖₁ + g(b − B x), with the dual max Re⟨b, z⟩ − g*(z) over ‖B* z‖∞ ≤ 1:

    kind      B      b      g(e)                  g*(z)
    ball      A      y      ‖e‖₂ ≤ level          level ‖z‖₂        basis pursuit if level = 0, else BPDN
    penalty   A      y      ‖e‖₂² / (2 level)     level ‖z‖₂² / 2   the LASSO, divided by its λ
    box       A* A   A* y   ‖e‖∞ ≤ level          level ‖z‖₁        the Dantzig selector

Weights on x are absorbed into the columns of A. The box then has those weights on the rows of B and b.

In the ball and the penalty, ‖x‖₁ may be another sum of norms of groups of D x. The dual constraint is then
B* z = D* p, for some p whose groups have norms of at most 1.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from float_backend._arguments import Array
from float_backend._convex.norms import L1, Norm
from float_backend._problem import SINGLE, ZERO, Problem, Signal, norm
from float_backend._result import Reason, Recovery

GAP = 1e-8
"""The relative duality gap up to which a feasible x counts as optimal, unless the caller gives another."""

Kind: TypeAlias = Literal["ball", "penalty", "box"]
Proposal: TypeAlias = tuple[Signal, Array | None] | tuple[Signal, Array, Array | None]
"""x and z, and perhaps a guess at p."""
Proposals: TypeAlias = Iterator[Proposal]


@dataclass
class Program:
    problem: Problem
    kind: Kind
    level: float
    nonnegative: bool = False
    tol: float = GAP
    objective: Norm = L1
    start: Signal = ZERO
    box_weights: Array | float = 1.0
    kept: Proposal | None = None
    """The latest point of an exact method, in case it is stopped."""
    salvage: Callable[[], Proposal] | None = None
    """The same for the first-order method, whose point takes some work."""

    @property
    def target(self) -> float:
        """The level to aim at: for BPDN a little inside the ball, so that rounding cannot leave it."""
        if self.kind != "ball":
            return self.level
        inside = self.level * (1 - 1e-13) - 1e-14 * self.problem.size
        return inside if inside > 1e-12 * self.problem.size else 0.0

    @property
    def equality(self) -> bool:
        """Whether this is basis pursuit."""
        return self.kind == "ball" and not self.level

    @cached_property
    def slopes(self) -> Array:
        """A* y."""
        return self.problem.A._backward(self.problem.y)

    def heights(self, products: Array, field: Array | None = None) -> Array:
        """What the dual constraint holds to at most 1, given B* z."""
        return self.objective.heights(products.clip(min=0) if self.nonnegative else products, field)

    def correlations(self, residual: Array) -> Array:
        """b − B x for the box, given y − A x."""
        return np.asarray(self.problem.A._backward(residual) * self.box_weights)

    def measured(self, z: Array) -> Array:
        """The w with B* z = A* w and ⟨b, z⟩ = ⟨y, w⟩."""
        return self.problem.A._forward(z * self.box_weights) if self.kind == "box" else z

    def zero_is_optimal(self) -> bool:
        problem = self.problem
        if self.kind == "ball" or not problem.size:
            return self.level >= problem.size
        products = self.slopes * self.box_weights
        return bool(self.level >= (np.abs(products) if self.kind == "box" else self.heights(products)).max())

    def has_signs(self, x: Signal) -> bool:
        return not (self.nonnegative and (x.values < 0).any())

    def feasible(self, x: Signal, residual: Array) -> bool:
        if not self.has_signs(x):
            return False
        if self.kind == "box":
            slack = 1e-9 * self.level + 1e-13 * np.abs(self.slopes * self.box_weights).max()
            return bool(np.abs(self.correlations(residual)).max() <= self.level + slack)
        return self.kind == "penalty" or self.problem.fits(residual, self.level)

    def value(self, x: Signal | Array, residual: Array) -> float:
        if isinstance(x, Signal):
            x = x.values if self.objective is L1 else x.dense(self.problem.A.shape[1], residual.dtype)
        misfit = norm(residual) ** 2 / (2 * self.level) if self.kind == "penalty" else 0.0
        return float(self.objective.sizes(x).sum()) + misfit

    def bound(self, z: Array, height: float, gain: float) -> float:
        """The dual objective at z, shrunk until it is feasible, given ‖B* z‖∞ and Re⟨b, z⟩."""
        shrink = 1 / max(1.0, height)
        if self.kind == "penalty":
            return shrink * gain - self.level * (shrink * norm(z)) ** 2 / 2
        return shrink * (gain - self.level * (norm(z) if self.kind == "ball" else float(np.abs(z).sum())))

    def gap(self, x: Signal, residual: Array, z: Array | None, field: Array | None = None) -> float:
        """How far z leaves the value of a feasible x from proved optimal, over that value."""
        if z is None and self.kind == "penalty":
            z = residual / self.level
        value, bound = self.value(x, residual), 0.0
        if z is not None:
            w, y = self.measured(z), self.problem.y
            if self.equality and self.problem.precision is SINGLE:
                y = y - residual  # The rounding of y exceeds the tolerance, so x answers for A x.
            height = float(self.heights(self.problem.A._backward(w), field).max())
            bound = self.bound(z, height, float(np.vdot(y, w).real))
        # A value below the bound would show that x is not truly feasible, so the gap has two sides.
        gap = abs(value - bound) / value if value else 0.0
        return gap if math.isfinite(gap) else math.inf

    def decide(self, methods: Iterable[Proposals]) -> Recovery:
        """The first proposal that passes the check, or else the best that failed, with the reason."""
        problem, best = self.problem, _Best(self)
        try:
            for proposals in methods:
                if any(best.settled_by(*proposal) for proposal in proposals):
                    return best.answer()
                if problem.stopped:
                    break
        except KeyboardInterrupt as error:
            problem.interrupt(error)
        if problem.stopped:
            last_resorts = self.salvage and self.salvage(), self.kept, (self.start, None)
            any(best.settled_by(*proposal) for proposal in last_resorts if proposal)
        if problem.obstacle == "interrupted" or (problem.obstacle and not best.final):
            best.reason = problem.obstacle
        return best.answer()


class _Best:
    """The best proposal so far: the feasible one of least value, or else the one of least residual."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.x, self.residual = ZERO, program.problem.y
        self.value = self.gap = math.inf
        self.reason: Reason = "residual too large"

    @property
    def final(self) -> bool:
        return self.reason in ("converged", "y is outside the range of A")

    def settled_by(self, x: Signal, z: Array | None, field: Array | None = None) -> bool:
        """Check a proposal, and say whether there is no use in any more."""
        program, problem = self.program, self.program.problem
        residual = problem.residual(x)
        if program.feasible(x, residual):
            value, gap = program.value(x, residual), program.gap(x, residual, z, field)
            if gap <= program.tol:
                self.x, self.residual, self.gap, self.reason = x, residual, gap, "converged"
            elif (value, gap) < (self.value, self.gap):
                self.x, self.residual, self.value, self.gap = x, residual, value, gap
                self.reason = "not proved optimal"
        elif program.kind == "ball" and problem.out_of_reach(residual, program.nonnegative):
            self.x, self.residual, self.gap = x, residual, math.inf
            self.reason = "y is outside the range of A"
        elif self.value == math.inf and norm(residual) < norm(self.residual) and program.has_signs(x):
            self.x, self.residual = x, residual
        return self.final

    def answer(self) -> Recovery:
        return self.program.problem.answer(self.x, self.residual, self.reason, self.gap)
