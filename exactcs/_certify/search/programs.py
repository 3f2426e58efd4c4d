"""The convex programs behind ℓ1 recovery, in floats. What they return is only a proposal."""

import time

import numpy as np

from exactcs._certify.search.simplex import NormBall
from exactcs._support.arrays import Array


def top_sums(matrix: Array, t: int) -> Array:
    """The sum of the t largest magnitudes in each column."""
    return np.asarray(np.partition(abs(matrix), -t, axis=0)[-t:].sum(axis=0))


def _project_columns(matrix: Array, t: int, radius: float) -> Array:
    """The nearest matrix whose `top_sums` are at most `radius`.

    Magnitudes above u fall by u - θ, and those between θ and u fall to θ. Given u, the radius fixes θ,
    and a bisection finds the u at which the total fall is t·(u - θ).
    """
    result, outside = matrix.copy(), top_sums(matrix, t) > radius
    sizes = abs(matrix[:, outside])
    ranked = np.sort(sizes, axis=0).T
    count, length = ranked.shape
    span, lanes = float(ranked.max(initial=0)) + 1, np.arange(count)
    keys = (ranked + span * lanes[:, None]).ravel()
    totals = np.concatenate(([0], np.cumsum(ranked)))

    def excess(level: Array) -> Array:
        at, end = np.searchsorted(keys, level + span * lanes), length * (lanes + 1)
        return np.asarray(totals[end] - totals[at] - (end - at) * level)

    low, high = np.zeros(count), ranked[:, -1] + 0.5
    for _ in range(22):
        u = (low + high) / 2
        theta = (radius - (above := excess(u))) / t
        rise = (theta < 0) | (excess(np.maximum(theta, 0)) - above > t * (u - theta))
        low, high = np.where(rise, u, low), np.where(rise, high, u)
    theta = np.maximum(radius - excess(high), 0) / t
    shrunk = np.minimum(sizes, np.maximum(theta, sizes - high + theta))
    result[:, outside] *= shrunk / np.maximum(sizes, 1e-300)
    return result


def juditsky_nemirovski(
    kernel: Array, t: int, radius: float, state: Array, steps: int
) -> tuple[float, Array, Array]:
    """Seek H = I - Y*A whose `top_sums` are at most `radius`, by Douglas and Rachford's splitting.

    H has that form just when H·kernel = kernel, for an orthonormal basis of the null space. Returns
    the least value of the greatest sum seen, the H that has it, and the state to go on from.
    """
    best, witness = np.inf, state
    for _ in range(steps):
        feasible = state - (state @ kernel - kernel) @ kernel.conj().T
        if (value := float(top_sums(feasible, t).max())) < best:
            best, witness = value, feasible
            if best < (radius + 0.5) / 2:
                break
        state = state + 1.6 * (_project_columns(2 * feasible - state, t, radius) - feasible)
    return best, witness, state


def least_norm_dual(matrix: Array, support: Array, signs: Array) -> Array | None:
    """A short y with A_S*y = signs and |A*y| < 1 off S, if least squares finds one.

    Columns that come near 1 are held lower in the next round. That costs one product with A a round.
    """
    held, values = support, signs
    for _ in range(8):
        if len(held) > len(matrix):
            break
        y = np.linalg.lstsq(matrix[:, held].conj().T, values, rcond=None)[0]
        products = (y.conj() @ matrix).conj()
        products[support] = 0
        if abs(products).max() < 0.999:
            return np.asarray(y)
        high = np.setdiff1d(np.flatnonzero(abs(products) > 0.9), held)
        held = np.concatenate((held, high))
        values = np.concatenate((values, 0.9 * products[high] / abs(products[high])))
    return None


def duals_by_splitting(basis: Array, supports: Array, signs: Array, steps: int = 300) -> Array:
    """For each row of `supports` and `signs`, a u whose z = Q*u has those signs, and |z| < 1 elsewhere.

    Q has orthonormal rows. This is Douglas and Rachford's splitting, for all the supports at once, between
    the z that have the signs and a slightly smaller box. Where it finds none, u is 0.
    """
    conjugate, waiting = basis.conj(), np.arange(len(supports))
    found = np.zeros((len(supports), len(basis)), dtype=np.result_type(basis, signs))
    on = conjugate.T[supports]
    inverse, state = np.linalg.pinv(on), np.zeros((len(supports), basis.shape[1]), dtype=found.dtype)
    for _ in range(steps):
        u = state @ basis.T
        u += (inverse @ (signs[..., None] - on @ u[..., None]))[..., 0]
        z = u @ conjugate
        np.put_along_axis(z, supports, 0, axis=1)
        reflected = 2 * z - state
        state += 1.7 * (reflected / np.maximum(abs(reflected) / 0.99, 1) - z)
        if (is_done := abs(z).max(axis=1) < 0.998).any():
            found[waiting[is_done]] = u[is_done]
            waiting, supports, signs, on, inverse, state = (
                each[~is_done] for each in (waiting, supports, signs, on, inverse, state)
            )
            if not len(waiting):
                break
    return found


def steepest_null_vector(
    matrix: Array, support: Array, signs: Array, seconds: float, *, rough: bool = False
) -> tuple[Array, Array] | None:
    """The dual pair: y with A_S*y = signs and least |A*y| off S, and h in ker A of steepest ℓ1 descent.

    A real problem is solved to a vertex. `rough` asks instead for a few quick steps, which settle most.
    """
    rest = np.setdiff1d(np.arange(matrix.shape[1]), support)
    on, off = matrix[:, support], matrix[:, rest]
    with np.errstate(all="ignore"):
        if rough or np.iscomplexobj(matrix) or np.iscomplexobj(signs):
            pair = _by_reweighting(on, off, signs, seconds, steps=40 if rough else 3000)
        else:
            pair = _by_simplex(on, off, signs, seconds)
    if pair is None or not all(np.isfinite(part).all() for part in pair):
        return None
    null = np.zeros(matrix.shape[1], dtype=pair[1].dtype)
    null[np.concatenate((support, rest))] = pair[1]
    return pair[0], null


def _by_simplex(on: Array, off: Array, signs: Array, seconds: float) -> tuple[Array, Array] | None:
    """Minimise <signs, h_S> over Ah = 0 with |h off S|₁ <= 1."""
    s, m = on.shape[1], off.shape[1]
    program = NormBall(np.hstack((on, off, -off)), free=s)
    costs = np.concatenate((signs, np.zeros(2 * m)))
    if (solution := program.minimise(costs, seconds, heeds_ctrl_c=True)) is None:
        return None
    y, x = solution
    return y, np.concatenate((x[:s], x[s : s + m] - x[s + m :]))


def _by_reweighting(
    on: Array, off: Array, signs: Array, seconds: float, steps: int
) -> tuple[Array, Array] | None:
    """Lawson's iteration for the complex problem, until one side decides whether the optimum is below 1."""
    (n, s), deadline = on.shape, time.monotonic() + seconds
    weights, pair = np.ones(off.shape[1]), None
    for step in range(steps):
        system = np.block(
            [[(off * weights) @ off.conj().T + 1e-14 * np.eye(n), on], [on.conj().T, np.zeros((s, s))]]
        )
        try:
            solution = np.linalg.solve(system, np.concatenate((np.zeros(n), signs)))
        except np.linalg.LinAlgError:
            break
        y, inside = solution[:n], solution[n:]
        products = off.conj().T @ y
        pair = y, np.concatenate((inside, weights * products))
        descent = -complex(np.vdot(signs, inside)).real > 1.001 * abs(weights * products).sum()
        if abs(products).max(initial=0) < 0.999 or (descent and step >= 20) or time.monotonic() > deadline:
            break
        weights *= abs(products)
        weights /= weights.max()
    return pair
