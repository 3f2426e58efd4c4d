import numpy as np
import pytest
from scipy.linalg import hadamard
from sympy import factorint

from exactcs._designs.hadamard.real import real_hadamard, real_hadamard_exists
from exactcs._support.errors import CannotExistError, ExactCSError, NoConstructionError


def test_orders_are_built():
    beyond = [n for n in range(412, 1100, 4) if "Goethals" in real_hadamard_exists(n).reason]
    for order in [1, 2, *range(4, 412, 4), *beyond, 1200]:
        matrix = real_hadamard(order).to_numpy()
        assert np.all(abs(matrix) == 1)
        assert np.array_equal(matrix @ matrix.T, order * np.eye(order))


def test_all_that_paley_and_kronecker_reach():
    powers = [q for q in range(3, 2048, 2) if len(factorint(q)) == 1]
    orders = {2} | {q + 1 if q % 4 == 3 else 2 * q + 2 for q in powers}
    for _ in range(4):
        orders |= {a * b for a in orders for b in orders if a * b <= 2048}
    assert {real_hadamard_exists(n).answer for n in orders if n <= 2048} == {"yes"}


def test_powers_of_two_are_sylvester():
    for order in (1, 2, 4, 8, 32, 128):
        assert np.array_equal(real_hadamard(order).to_numpy(), hadamard(order))


def test_matrices_are_cached():
    assert real_hadamard(92) is real_hadamard(np.int64(92))


def test_unresolved_orders():
    unknown = [n for n in range(1, 700) if real_hadamard_exists(n).answer == "unknown"]
    assert unknown == [412, 436, 596, 604, 612, 652, 668]
    with pytest.raises(NoConstructionError):
        real_hadamard(668)


@pytest.mark.parametrize("order", [3, 6, 10, 2050, 10**50 + 2])
def test_impossible_orders(order):
    with pytest.raises(CannotExistError, match="divisible by 4"):
        real_hadamard(order)


@pytest.mark.parametrize("order", [0, -4, 4.0, True, "4", 4096, 10**50])
def test_refusals(order):
    with pytest.raises(ExactCSError, match="must be"):
        real_hadamard(order)


def test_past_the_limit_is_unknown():
    assert real_hadamard_exists(4096).answer == "unknown"
