"""The compiled descent: L-BFGS on a smooth stand-in for the greatest squared overlap.

Vectors are rows of real numbers. Only one vector of each orbit is stored and moved. `actions[0]` holds the
matrices of the group side by side. For complex lines `actions[1]` holds them times i, and so gives the
imaginary parts of the inner products. A pair is a stored vector and an image of one, and the arrays over
pairs are flat.

The loops are written out because Numba compiles array expressions slowly.
"""

import numpy as np

from exactcs._support.arrays import Array
from exactcs._support.compile import compiled

#: The last steps, the changes of the gradient along them, and the products of the two.
Memory = tuple[Array, Array, Array]
_MEMORY = 6
_TINY = 1e-100  # smaller weights are dropped, before they become slow subnormal numbers


def _dot(a: Array, b: Array) -> float:
    return float(np.dot(a, b))


def _add(target: Array, factor: float, source: Array) -> None:
    for k in range(len(target)):
        target[k] += factor * source[k]


def _power_mean(squares: Array, counts: Array, squarings: int, level: float, weights: Array) -> float:
    """The logarithm of the p-norm of `squares`, for p = 2^squarings. `weights` gets its derivatives."""
    scale = 1 / level
    for k in range(len(weights)):
        weights[k] = squares[k] * scale
    powers = counts.copy()
    for _ in range(squarings):  # p − 1 = 1 + 2 + 4 + …
        for k in range(len(weights)):
            powers[k] *= weights[k]
            weights[k] = weights[k] * weights[k] if powers[k] > _TINY else 0.0
    total = _dot(powers, squares) + _TINY**2
    scale = 1 / total
    for k in range(len(weights)):
        weights[k] = powers[k] * scale
    return float(np.log(total)) / 2.0**squarings


def _lagrangian(squares: Array, multipliers: Array, stiffness: float, level: float, weights: Array) -> float:
    """The augmented Lagrangian of "least t with all squares ≤ t", at its best t. That makes the weights,
    which are its derivatives and the next multipliers, sum to 1. Newton's method finds it from `level`."""
    ones, is_active = np.empty(len(weights)), np.empty(len(weights))
    ones.fill(1.0)
    for _ in range(50):
        for k in range(len(weights)):
            weight = multipliers[k] + stiffness * (squares[k] - level)
            weights[k] = weight if weight > 0 else 0.0
            is_active[k] = 1.0 if weight > 0 else 0.0
        excess, active = _dot(weights, ones) - 1, _dot(is_active, ones)
        if abs(excess) < 1e-14 * stiffness * active:
            break
        level += excess / (stiffness * active) if active else -level / 64
    return level + _dot(weights, weights) / (2 * stiffness)


def _overlaps(vectors: Array, actions: Array, images: Array, products: Array, squares: Array) -> None:
    count, width = vectors.shape
    squares.fill(0.0)
    for part in range(len(actions)):
        np.dot(vectors, actions[part], images[part].reshape(count, -1))
        product = products[part]
        np.dot(vectors, images[part].reshape(-1, width).T, product.reshape(count, -1))
        for k in range(len(squares)):
            squares[k] += product[k] * product[k]


def _gradient(vectors: Array, images: Array, products: Array, weights: Array) -> Array:
    """Along the spheres. A pair's mirror image gives the same term again."""
    count, width = vectors.shape
    gradient, term = np.empty(count * width), np.empty(count * width)
    gradient.fill(0.0)
    for part in range(len(products)):
        product = products[part]
        for k in range(len(weights)):
            product[k] *= weights[k]
        np.dot(product.reshape(count, -1), images[part].reshape(-1, width), term.reshape(count, -1))
        _add(gradient, 4.0, term)
    for i in range(count):
        row, outward = gradient[i * width : (i + 1) * width], 0.0
        for k in range(width):
            outward += row[k] * vectors[i, k]
        _add(row, -outward, vectors[i])
    return gradient


def _remember(old: Array, new: Array, old_slope: Array, new_slope: Array, memory: Memory, slot: int) -> int:
    """Stores a step, if the function curves upwards along it. Gives the number stored."""
    moves, changes, curvatures = memory
    before, after, curvature = old.reshape(-1), new.reshape(-1), 0.0
    for k in range(len(after)):
        curvature += (after[k] - before[k]) * (new_slope[k] - old_slope[k])
    if curvature < _TINY:
        return 0
    for k in range(len(after)):
        moves[slot, k], changes[slot, k] = after[k] - before[k], new_slope[k] - old_slope[k]
    curvatures[slot] = curvature
    return 1


def _direction(gradient: Array, memory: Memory, stored: int) -> Array:
    """The two loops of L-BFGS. The step is against the result."""
    moves, changes, curvatures = memory
    direction, factors = gradient.copy(), np.empty(_MEMORY)
    oldest = stored - _MEMORY if stored > _MEMORY else 0
    for age in range(stored - 1, oldest - 1, -1):
        k = age % _MEMORY
        factors[k] = _dot(moves[k], direction) / curvatures[k]
        _add(direction, -factors[k], changes[k])
    k = (stored - 1) % _MEMORY
    scale = curvatures[k] / _dot(changes[k], changes[k]) if stored else 0.01
    for k in range(len(direction)):
        direction[k] *= scale
    for age in range(oldest, stored):
        k = age % _MEMORY
        _add(direction, factors[k] - _dot(changes[k], direction) / curvatures[k], moves[k])
    return direction


def _stepped(vectors: Array, length: float, direction: Array) -> Array:
    moved = vectors.copy()
    _add(moved.reshape(-1), -length, direction)
    for i in range(len(moved)):
        norm = 0.0
        for k in range(moved.shape[1]):
            norm += moved[i, k] * moved[i, k]
        scale = 1 / np.sqrt(norm)
        for k in range(moved.shape[1]):
            moved[i, k] *= scale
    return moved


def _descend(
    vectors: Array,
    actions: Array,
    counts: Array,
    multipliers: Array,
    squarings: int,
    stiffness: float,
    level: float,
    steps: int,
    tolerance: float,
) -> tuple[Array, Array, Array, int]:
    """Descend the p-norm, or with a `stiffness` the Lagrangian, until a step promises under `tolerance`.

    `counts` says how often each pair occurs among the lines, and is 0 for a line with itself. `level` is
    about the greatest squared overlap. Gives the vectors, the pairs' squares and weights, and the steps used.
    """
    size, pairs = vectors.size, len(counts)
    images = np.empty((len(actions), len(vectors) * actions.shape[2]))
    products, squares, weights = np.empty((len(actions), pairs)), np.empty(pairs), np.empty(pairs)
    memory = np.empty((_MEMORY, size)), np.empty((_MEMORY, size)), np.empty(_MEMORY)
    gradient = direction = vectors.reshape(-1)
    value, length, promise, stored, step = np.inf, 0.0, 0.0, 0, 0
    for step in range(steps + 1):
        is_last = step == steps or (step > 0 and length * promise < tolerance)
        trial = _stepped(vectors, 0.0 if is_last else length, direction)
        _overlaps(trial, actions, images, products, squares)
        for k in range(pairs):
            squares[k] = squares[k] if counts[k] else 0.0
        if stiffness:
            trial_value = _lagrangian(squares, multipliers, stiffness, level, weights)
        else:
            trial_value = _power_mean(squares, counts, squarings, level, weights)
        if is_last:
            break
        if not trial_value < value - 1e-4 * length * promise:
            length *= 0.25
            continue
        trial_gradient = _gradient(trial, images, products, weights)
        if step:
            stored += _remember(vectors, trial, gradient, trial_gradient, memory, stored % _MEMORY)
        vectors, value, gradient = trial, trial_value, trial_gradient
        direction = _direction(gradient, memory, stored)
        length, promise = 1.0, _dot(gradient, direction)
    return vectors, squares, weights, step


descend = compiled(
    _descend, _dot, _add, _power_mean, _lagrangian, _overlaps, _gradient, _remember, _direction, _stepped
)
