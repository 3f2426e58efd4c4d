"""Basis pursuit, BPDN and LASSO by a first-order method, in memory O(n + N).

It is the over-relaxed primal-dual method of Chambolle and Pock (2011), with diagonal steps. Where A A* is
diagonal, as for tight frames and design frames in any orthonormal basis, the steps make it Douglas–Rachford
splitting with exact projections. An iteration costs one product with A and one with A*.

The objective enters only by its proximal map, so groups and total variation take the same steps.
"""

import math
from typing import NamedTuple

import numpy as np

from float_backend._arguments import Array
from float_backend._convex.feasibility import made_feasible
from float_backend._convex.norms import Variation
from float_backend._convex.program import Program, Proposal
from float_backend._convex.trace import Trace
from float_backend._problem import Signal, norm


class Iterate(NamedTuple):
    x: Array
    image: Array  # A x
    z: Array
    products: Array  # A* z


class Splitting:
    """The state of the method. `gap` estimates what the check would find for `proposal()`."""

    def __init__(self, program: Program, start: Signal) -> None:
        self.program, A, y = program, program.problem.A, program.problem.y
        self.rows, columns = A._balance()
        self.columns = columns if isinstance(columns, float) else program.objective.evened(columns)
        self.norm = (
            A._balanced_norm if self.columns is columns else A._norm_under(self.rows, self.columns)
        ) or 1.0
        # Over-relaxation helps as far as the dual is strongly concave, which for basis pursuit it is not.
        self.relaxation = 1.3 if program.equality else 1.8
        self.count, self.gap = 0, math.inf
        self.bound, self.best_z = 0.0, np.zeros_like(y)
        self.field: Array | None = None  # the p of total variation
        self.best_field: Array | None = None
        self.multiplier = 0.0  # of the ball's constraint

        residual = program.problem.residual(start)
        products = A._backward(residual)
        height = float(program.objective.heights(products, None).max())
        height = max(height, program.level if program.kind == "penalty" else 0)
        scale = 1 / height if height > 1e-150 else 0.0
        self.now = Iterate(start.dense(A.shape[1], y.dtype), y - residual, residual * scale, products * scale)
        self.anchor, self.next_review = self.now, 3
        typical = norm(y * self.rows) / self.norm / math.sqrt(len(y)) / float(np.mean(self.columns))
        self._restart(self._best_step() or typical / 2)

    def _restart(self, step: float) -> None:
        """Go on from the latest iterate, with another ratio of the primal step to the dual."""
        self.step = step
        self.primal_steps = step * self.columns**2
        self.dual_steps = self.rows**2 / (step * self.norm**2)
        self.primal = self.now.x + self.primal_steps * self.now.products
        self.dual = self.now.z + self.dual_steps * self.now.image

    def advance(self) -> None:
        A, y = self.program.problem.A, self.program.problem.y
        removed = self._clipped(self.primal)
        x = self.primal - removed
        image = A._forward(x)
        z = self._dual_prox(self.dual + self.dual_steps * (y - 2 * image))
        products = A._backward(z)
        move = self.primal_steps * products
        move -= removed
        move *= self.relaxation
        self.primal += move
        self.dual += self.relaxation * (z + self.dual_steps * image - self.dual)
        self.now = Iterate(x, image, z, products)
        self.count += 1
        if self.count % self.program.objective.stride == 0:
            self._estimate_gap()
        if self.count >= self.next_review:
            self._review()

    def _clipped(self, v: Array) -> Array:
        """What soft thresholding takes from v."""
        objective, steps = self.program.objective, self.primal_steps
        if self.program.nonnegative:
            return np.asarray(np.minimum(v, objective.allowances(v, steps)))
        removed, self.field = objective.clipped(v, steps, self.field)
        return removed

    def _dual_prox(self, v: Array) -> Array:
        """The z with z + dual_steps ∇g*(z) = v."""
        level, steps = self.program.target, self.dual_steps
        if self.program.kind == "penalty" or not level:
            return np.asarray(v / (1 + steps * level))
        if norm(v / steps) <= level:
            return np.zeros_like(v)
        if isinstance(steps, float):
            return v * (1 - steps * level / norm(v))
        # z = v / (1 + steps μ) with μ ‖z‖ = level. With t = 1/μ, 1/‖v / (t + steps)‖ is concave and rises.
        squares, t = np.abs(v) ** 2, self.multiplier
        for _ in range(30):
            shrink = 1 / (t + steps)
            terms = squares * shrink**2
            total = float(terms.sum())
            change = (math.sqrt(total) / level - 1) * total / float(terms.dot(shrink))
            t = max(t + change, 0.0)
            if abs(change) <= 1e-7 * t:  # Newton's method has squared that.
                break
        self.multiplier = t
        return np.asarray(v * (t / (t + steps)))

    def _estimate_gap(self) -> None:
        program, (x, image, z, products) = self.program, self.now
        y = program.problem.y
        bound = program.bound(
            z, float(program.heights(products, self.field).max()), float(np.vdot(y, z).real)
        )
        if bound > self.bound:
            self.bound, self.best_z, self.best_field = bound, z, self.field
        residual = y - image
        value = program.value(x, residual)
        if self.bound > 10 * value:  # No x fits yet, and if none can, the bound grows for ever.
            value = 0.0
        elif program.kind == "ball":  # The price of becoming feasible, to first order.
            value += norm(z) * max(0.0, norm(residual) - program.level)
        self.gap = abs(value - self.bound) / value if value else math.inf

    def _best_step(self) -> float:
        """The step that suits the latest iterate, or 0 if it says nothing.

        On k columns of a random tight frame, the fastest is about μ (n + k) / (n − k), where the residual is
        μ z. A threshold far above the entries of x is slow to find the support, so their median caps it.
        The factors for wide groups, and for total variation, which has no such support, come from trials.
        """
        (x, image, z, _), y, objective = self.now, self.program.problem.y, self.program.objective
        sizes = objective.sizes(x / self.columns**2)
        n, k = len(y), int(np.count_nonzero(x))
        if not sizes.any():
            return 0.0
        mu = None
        if z.any() and not self.program.equality:
            mu = norm(y - image) / norm(z) * float(np.mean(self.rows**2)) / self.norm**2
        if isinstance(objective, Variation):
            return (5 if len(objective.axes) == 1 else 0.6) * float(sizes.mean()) + 0.3 * (mu or 0)
        sizes = sizes[sizes > 0]
        median = float(np.partition(sizes, len(sizes) // 2)[len(sizes) // 2])
        step = 1.5 * median * math.pow(k / len(sizes), 0.25)
        return step if mu is None or k >= n else min(step, 1.4 * mu * (n + k) / (n - k))

    def _review(self) -> None:
        """Adapt the step, ever more rarely, and raise the norm if the iterates show it to be too low."""
        now, then = self.now, self.anchor
        self.anchor, self.next_review = now, self.count + max(3, self.count // 10)
        move = norm((now.z - then.z) / self.rows)
        visible = move > 1e-10 * norm(now.z / self.rows)
        if isinstance(self.program.objective, Trace):
            # Halfway to the ratio of the moves of x and z, as in PDLP (Applegate and others, 2021).
            ratio = norm((now.x - then.x) / self.columns) / (move * self.norm) if move else math.inf
            step = math.sqrt(self.step * ratio)
        else:
            step = self._best_step()
        step = min(max(step, self.step / 4), 4 * self.step)
        stretch = norm((now.products - then.products) * self.columns) / move if visible else 0.0
        if stretch > 1.02 * self.norm:
            self.norm = 1.05 * stretch
        elif 0.8 < step / self.step < 1.25:
            return
        self._restart(step)

    def proposal(self) -> Proposal:
        x, image, _, _ = self.now
        x = made_feasible(self.program, x, self.program.problem.y - image)
        return Signal.of(x), self.best_z, self.best_field
