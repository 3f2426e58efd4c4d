import numpy as np
import pytest
from pair_counts import pair_counts
from sympy import factorint

from exactcs._designs.transversal import transversal_design, transversal_design_exists
from exactcs._support.errors import CannotExistError, ExactCSError, NoConstructionError


def having(answer, k, most):
    return [m for m in range(1, most + 1) if transversal_design_exists(k, m).answer == answer]


@pytest.mark.parametrize(("k", "most"), [(2, 7), (3, 15), (4, 46), (5, 40), (6, 36), (7, 25), (8, 57)])
def test_every_yes_is_built(k, most):
    for m in having("yes", k, most):
        design, group = transversal_design(k, m), np.arange(k * m) // m
        assert design.block_sizes == (k,) * m**2
        assert np.array_equal(pair_counts(design), group[:, None] != group)


def test_macneish_bound_is_reached():
    for m in range(2, 250):
        k = min(p**e for p, e in factorint(m).items()) + 1
        assert transversal_design_exists(k, m).answer == "yes"


def test_unresolved_cases():
    assert having("unknown", 4, 500) == [10, 14]
    assert having("no", 4, 500) == [2, 6]
    with pytest.raises(NoConstructionError):
        transversal_design(5, 10)


@pytest.mark.parametrize(
    ("k", "m", "theorem"), [(7, 5, "m − 1"), (4, 6, "Tarry"), (10, 10, "Lam"), (15, 14, "Bruck–Ryser")]
)
def test_no_names_its_theorem(k, m, theorem):
    with pytest.raises(CannotExistError, match=theorem):
        transversal_design(k, m)


@pytest.mark.parametrize(("k", "m"), [(3, 2600), (10**30, 1), (4, 10**60)])
def test_past_the_limit_is_unknown_and_refused(k, m):
    assert transversal_design_exists(k, m).answer == "unknown"
    with pytest.raises(ExactCSError, match="limit"):
        transversal_design(k, m)


@pytest.mark.parametrize(("k", "m"), [(1, 3), (3, 0), (3, 2.0)])
def test_bad_arguments(k, m):
    with pytest.raises(ExactCSError, match="must be"):
        transversal_design(k, m)
