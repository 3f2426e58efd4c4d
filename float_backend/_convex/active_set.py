"""Real basis pursuit, BPDN and LASSO, exactly, by an active-set method with a falling penalty.

At a fixed penalty λ this is Lawson and Hanson's method on the signed columns: add a column that violates
the dual constraint, and drop those whose coefficients reach zero. Each addition lowers the objective
strictly, so ties and dependent columns, which derail a homotopy, need no special treatment.
"""

import math
from collections.abc import Generator

import numpy as np
import scipy.linalg
from scipy.linalg.blas import dger

from float_backend._arguments import Array
from float_backend._convex.program import Program, Proposal, Proposals
from float_backend._largest import largest
from float_backend._problem import Problem, Signal, norm
from float_backend._span import Span, most_columns, orthogonalize, polish


class _ActiveSet:
    """k independent signed columns B with coefficients ≥ 0. B @ inverse = basis.T has orthonormal columns."""

    def __init__(self, problem: Problem) -> None:
        y, self.negligible = problem.y, problem.negligible
        self.rounding = 1e-15 * problem.size
        self.outside = y.copy()  # the part of y that is orthogonal to B
        self.columns: list[int] = []
        self.signs: list[float] = []
        self.values = np.zeros(0)
        self.basis, self.inverse = np.zeros((0, len(y))), np.zeros((0, 0))
        self.inside = np.zeros(0)  # basis @ y
        self.tilt = np.zeros(0)  # inverse.T @ 1, so that B.T @ (tilt @ basis) = 1
        self.lam = math.inf  # at which the values last settled
        self._store = np.empty((32, len(y)))

    def load(self, problem: Problem, x: Signal) -> None:
        """Start from the largest entries of x, as far as their columns are independent."""
        order = largest(x.values, len(problem.y))
        support, signs = x.support[order], np.sign(x.values[order])
        block = problem.A._columns(support) * signs
        lengths = np.linalg.norm(block, axis=0)
        basis, triangle = scipy.linalg.qr(block, mode="economic", overwrite_a=True, check_finite=False)
        k = int(np.append(np.abs(triangle.diagonal()) > 1e-6 * lengths, False).argmin())
        if not k:
            return
        self.columns, self.signs = support[:k].tolist(), signs[:k].tolist()
        self.values = np.abs(x.values[order[:k]])
        self._store = np.empty((k + 32, len(problem.y)))
        self._store[:k] = basis.T[:k]
        self.basis = self._store[:k]
        self.inverse = np.ascontiguousarray(scipy.linalg.lapack.dtrtri(triangle[:k, :k])[0])
        self.inside, self.tilt = self.basis.dot(problem.y), self.inverse.sum(axis=0)
        self.outside = problem.y - self.inside.dot(self.basis)

    def signal(self) -> Signal:
        return Signal(np.array(self.columns, np.intp), self.values * self.signs)

    def distance(self) -> float:
        """From y to the span. A negligible one counts as 0, unless λ has fallen so far that it steers z."""
        distance = norm(self.outside)
        if distance > self.negligible:
            return distance
        return distance if distance > max(self.rounding, 1e-3 * self.lam * norm(self.tilt)) else 0.0

    def straighten(self) -> None:
        """Take out of `outside` the rounding error that lies in the span, which a small λ would magnify."""
        self.outside -= self.basis.dot(self.outside).dot(self.basis)

    def dual(self, lam: float) -> Array:
        """The residual over λ, in a form that stays accurate as λ falls to 0."""
        z: Array = self.tilt.dot(self.basis)
        return z + self.outside / lam if self.distance() else z

    def add(self, j: int, sign: float, column: Array) -> None:
        rest, value = column * sign, 0.0
        along, height = orthogonalize(self.basis, rest)
        if not height:
            # The column is B @ mix with Σ mix > 1, so trading the one for the other lowers ‖x‖₁.
            mix = self.inverse.dot(along)
            falling = np.flatnonzero(mix > 1e-9 * np.abs(mix).max(initial=0))
            if not len(falling):
                return
            first = falling[(self.values[falling] / mix[falling]).argmin()]
            value = self.values[first] / mix[first]
            self.values = (self.values - value * mix).clip(min=0)
            self.drop(first)
            rest = column * sign
            along, height = orthogonalize(self.basis, rest)
            if not height:
                return
        k = len(self.columns)
        if k == len(self._store):
            self._store = np.concatenate([self._store, np.empty_like(self._store)])
        rest /= height
        self._store[k] = rest
        self.basis = self._store[: k + 1]
        grown = np.empty((k + 1, k + 1))
        grown[:k, :k], grown[k], grown[:k, k] = self.inverse, 0, self.inverse.dot(along) / -height
        grown[k, k], self.inverse = 1 / height, grown
        gain = rest.dot(self.outside)
        self.outside -= gain * rest
        self.inside = np.concatenate([self.inside, [gain]])
        self.tilt = np.concatenate([self.tilt, [(1 - along.dot(self.tilt)) / height]])
        self.values = np.concatenate([self.values, [value]])
        self.columns.append(j)
        self.signs.append(sign)

    def drop(self, i: int) -> None:
        """Reflect the basis so that its last vector is orthogonal to every column but i, and remove it."""
        mirror = self.inverse[i] / norm(self.inverse[i])
        mirror[-1] += math.copysign(1, mirror[-1])
        mirror *= math.sqrt(2) / norm(mirror)
        for matrix in self.basis, self.inverse.T:
            _subtract_outer(matrix, mirror, mirror.dot(matrix))
        self.inside -= mirror.dot(self.inside) * mirror
        self.outside += self.inside[-1] * self.basis[-1]
        self.inverse[i], self.values[i] = self.inverse[-1], self.values[-1]
        self.columns[i], self.signs[i] = self.columns[-1], self.signs[-1]
        del self.columns[-1], self.signs[-1]
        self.basis, self.inverse = self.basis[:-1], self.inverse[:-1, :-1].copy()
        self.inside, self.values, self.tilt = self.inside[:-1], self.values[:-1], self.inverse.sum(axis=0)

    def settle(self, lam: float) -> None:
        """Move to the least objective on these columns, dropping any that reach zero on the way."""
        while (goal := self.inverse.dot(self.inside - lam * self.tilt)).min(initial=0) < 0:
            falling = np.flatnonzero(goal < 0)
            times = self.values[falling] / (self.values[falling] - goal[falling])
            self.values = np.maximum(self.values + times.min() * (goal - self.values), 0)
            self.drop(falling[times.argmin()])
        self.values, self.lam = goal, lam

    def penalty_for(self, sigma: float) -> float:
        """The λ at which these columns leave a residual of sigma, or 0 if they cannot."""
        room = max(0.0, sigma**2 - self.distance() ** 2)
        return math.sqrt(room) / norm(self.tilt) if self.columns else math.inf


def _subtract_outer(matrix: Array, left: Array, right: Array) -> None:
    if matrix.flags.f_contiguous:
        dger(-1.0, left, right, a=matrix, overwrite_a=True)
    else:
        dger(-1.0, right, left, a=matrix.T, overwrite_a=True)


def active_set(
    program: Program, start: Signal | None = None, most: float = math.inf, pivots: float = math.inf
) -> Generator[Proposal, None, Signal]:
    """Gives up, and returns its last x, once it has `most` columns or has made `pivots` additions."""
    problem, level = program.problem, program.target
    active = _ActiveSet(problem)
    top = lam = high = float(program.heights(program.slopes).max())
    low, fall = 0.0, 0.5
    most = min(most, most_columns(problem.A))
    patience = problem.iterations + min(pivots, 1000 + 50 * min(problem.A.shape))

    def penalty() -> float:
        return level if program.kind == "penalty" else active.penalty_for(level) if active.columns else 0.0

    start = program.start if start is None else start
    if top and 0 < min(len(start.support), len(problem.y)) < most:
        active.load(problem, start)
        steepest = float(program.heights(problem.A._backward(problem.residual(start))).max())
        lam = min(top, max(penalty(), steepest / 2, 1e-12 * top))
        if not _minimize(program, active, lam, most, patience):
            return active.signal()
    for _ in range(200 if top else 0):
        wanted = penalty()
        if abs(wanted - lam) <= 1e-13 * lam or lam < 1e-30 * top:
            break
        if program.kind == "ball" and not level and not active.distance():
            limit = active.inverse.dot(active.inside)
            if limit.min() >= -problem.precision.negligible * limit.max():
                break
        low, high = (low, lam) if wanted < lam else (lam, high)
        lam = max(wanted, fall * lam)
        if not low < lam < high:
            lam = (low + high) / 2
        before = problem.iterations
        if not _minimize(program, active, lam, most, patience):
            return active.signal()
        fall = 0.5 if problem.iterations > before else max(fall**2, 1e-3)
    yield from _polished(program, active, lam)
    return active.signal()


def _minimize(program: Program, active: _ActiveSet, lam: float, most: float, patience: float) -> bool:
    """Solve the LASSO at one penalty. False if a limit came first."""
    problem, A = program.problem, program.problem.A
    # Where a product with A* costs far more than an update, one product supplies several candidates.
    batch = min(64, 4 + A.shape[1] // 2048)
    active.straighten()
    active.settle(lam)
    z, progress = active.dual(lam), True
    while progress:
        progress = False
        program.kept = active.signal(), z
        products = A._backward(z)
        heights = program.heights(products)
        heights[active.columns] = 0
        over = np.flatnonzero(heights > 1 + 1e-10)
        for j in over[largest(heights[over], batch)].tolist():
            column, sign = A._column(j), math.copysign(1, products[j])
            if sign * column.dot(z) <= 1 + 1e-10 + 1e-14 * norm(column) * norm(z):
                continue
            if len(active.columns) >= most or problem.iterations >= patience or not problem.step():
                program.kept = active.signal(), z
                return False
            active.add(j, sign, column)
            active.settle(lam)
            z, progress = active.dual(lam), progress or j in active.columns
    return True


def _polished(program: Program, active: _ActiveSet, lam: float) -> Proposals:
    """Solve afresh on the final columns, so that no error of the updates is left."""
    A, y, level = program.problem.A, program.problem.y, program.target
    span = Span(A, np.array(active.columns, np.intp))
    z, outside = span.lift(np.array(active.signs)), span.reject(span.reject(y))
    if norm(outside) <= active.negligible:
        outside[:] = 0
    if program.kind == "penalty":
        lam = level
    elif norm(outside) < level and active.columns:
        lam = math.sqrt(level**2 - norm(outside) ** 2) / norm(z)
    else:
        x, _ = polish(program.problem, span.support)
        if not program.nonnegative or (x.values >= 0).all():
            yield x, z
        else:
            yield Signal(span.support, active.values), z
        return
    values = span.solve(y - lam * z)  # At a tie, an entry may be zero but for rounding, of either sign.
    yield Signal(span.support, values.clip(min=0) if program.nonnegative else values), z + outside / lam
