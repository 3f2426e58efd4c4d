"""Real Hadamard matrices by order: one table of constructions."""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from math import isqrt

from exactcs._designs.hadamard.conference import paley
from exactcs._designs.hadamard.matrix import MAX_HADAMARD_ORDER, Hadamard, sylvester
from exactcs._designs.hadamard.sequences import (
    goethals_seidel,
    golay_sequences,
    tabulated_sequences,
    turyn_sequences,
)
from exactcs._numbers.integers import prime_power
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.errors import brief
from exactcs._support.existence import Existence, require
from exactcs._support.recipe import Recipe


def real_hadamard(order: int) -> Hadamard:
    """A verified real Hadamard matrix of this order, the same on every call.

    A power of 2 gives Sylvester's matrix. Other orders come from Paley's constructions, the
    Goethals–Seidel array and Kronecker products, and need not be normalised. Raises `CannotExistError`
    or `NoConstructionError` unless `real_hadamard_exists` says yes.

    >>> real_hadamard(92)
    <real Hadamard matrix of order 92>
    """
    order = integer("order", order, 1)
    existence = real_hadamard_exists(order)
    if existence.answer != "no":
        integer("the order of a Hadamard matrix", order, 1, MAX_HADAMARD_ORDER)
    require(existence, f"a real Hadamard matrix of order {brief(order)}")
    return _built(order)


def real_hadamard_exists(order: int) -> Existence:
    """Whether `real_hadamard(order)` can be built, without building it.

    >>> [real_hadamard_exists(order).answer for order in (6, 12, 668)]
    ['no', 'yes', 'unknown']
    """
    order = integer("order", order, 1)
    if order > 2 and order % 4:
        return Existence("no", "three orthogonal rows of ±1 need a length divisible by 4 (Hadamard, 1893)")
    if order > MAX_HADAMARD_ORDER:
        return Existence("unknown", f"past the limit of order {MAX_HADAMARD_ORDER}")
    if recipe := _recipe(order):
        return Existence("yes", recipe.name)
    return Existence("unknown", "the order is admissible, but no construction here reaches it")


@lru_cache(maxsize=32)
def _built(order: int) -> Hadamard:
    recipe = _recipe(order)
    assert recipe is not None
    return recipe.build()


@cache
def _recipe(order: int) -> Recipe[Hadamard] | None:
    if order > 2 and order % 4:
        return None
    return next(filter(None, (construction(order) for construction in _CONSTRUCTIONS)), None)


def _sylvester(order: int) -> Recipe[Hadamard] | None:
    return Recipe(partial(sylvester, order), "Sylvester's matrix") if order.bit_count() == 1 else None


def _paley(order: int) -> Recipe[Hadamard] | None:
    for kind, q, remainder in (("I", order - 1, 3), ("II", order // 2 - 1, 1)):
        if q % 4 == remainder and prime_power(q):
            return Recipe(partial(paley, q), f"Paley {kind} over GF({q})")
    return None


def _kronecker(order: int) -> Recipe[Hadamard] | None:
    def build(a: int, b: int) -> Hadamard:
        return _built(a).kronecker(_built(b))

    for a in range(2, isqrt(order) + 1):
        if order % a == 0 and _recipe(a) and _recipe(order // a):
            return Recipe(partial(build, a, order // a), f"the Kronecker product {a} × {order // a}")
    return None


def _goethals_seidel(name: str, source: Callable[[int], Array | None], order: int) -> Recipe[Hadamard] | None:
    sequences = source(order // 4)
    if sequences is None:
        return None
    return Recipe(partial(goethals_seidel, sequences), f"the Goethals–Seidel array on {name} sequences")


# Each is asked about admissible orders only, and the first that answers is used.
_CONSTRUCTIONS: tuple[Callable[[int], Recipe[Hadamard] | None], ...] = (
    _sylvester,
    _paley,
    _kronecker,
    partial(_goethals_seidel, "tabulated", tabulated_sequences),
    partial(_goethals_seidel, "Turyn-type", turyn_sequences),
    partial(_goethals_seidel, "Golay", golay_sequences),
)
