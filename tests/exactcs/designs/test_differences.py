from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pair_counts import assert_pbd, assert_steiner

from exactcs._designs.differences import cyclotomic_recipe, develop
from exactcs._support.errors import ExactCSError


def test_cyclic_families():
    assert_steiner(develop([(0, 1, 4), (0, 2, 8), (0, 5, 10)], 15), 15, 3)
    assert_steiner(develop(np.array([[0, 1, 3, 9]]), np.int64(13)), 13, 4)
    assert develop([(0, 8, -4)], 7) == develop([[(0,), (1,), (3,)]], [7])


def test_mixed_sizes_and_a_half_orbit():
    design = develop([(0, 1, 3), (0, 4)], 8)
    assert design.block_sizes == (3,) * 8 + (2,) * 4
    assert_pbd(design, 8)


def test_subgroups_of_a_product_give_the_affine_plane():
    lines = [[(t * a, t * b) for t in range(5)] for a, b in [(0, 1), *((1, s) for s in range(5))]]
    assert_steiner(develop(lines, (5, 5)), 25, 5)


@settings(max_examples=150)
@given(st.lists(st.integers(2, 6), min_size=1, max_size=3), st.data())
def test_against_all_translates(moduli, data):
    elements = list(product(*map(range, moduli)))
    block = data.draw(st.lists(st.sampled_from(elements), min_size=1, max_size=4, unique=True))
    translates = {
        tuple(sorted(elements.index(tuple(np.add(x, g) % moduli)) for x in block)) for g in elements
    }
    pairs = [pair for translate in translates for pair in combinations(translate, 2)]
    if len(pairs) == len(set(pairs)):
        assert sorted(develop([block], moduli, packing=True).blocks) == sorted(translates)
    else:
        with pytest.raises(ExactCSError, match="is in both"):
            develop([block], moduli, packing=True)


def test_orders_with_a_radical_family():
    def radical(k):
        recipes = {v: cyclotomic_recipe(v, k) for v in range(k + 1, 1000)}
        return [v for v, recipe in recipes.items() if recipe and "radical" in recipe.name]

    assert radical(5) == [41, 61, 81, 241, 281, 401, 421, 601, 641, 661, 701, 761, 821, 881]
    assert radical(7) == [337, 421, 463, 883]


@pytest.mark.parametrize(
    ("blocks", "group", "message"),
    [
        ([(0, 1, 3)], 9, "in no block"),
        ([(0, 1, 2)], 7, "is in both"),
        ([(0, 1, 8)], 7, "repeats"),
        ([()], 7, "empty"),
        ([], 7, "at least one block"),
        ([0, 1, 3], 7, "base block 0 must be a collection"),
        ([(0, 1.5)], 7, "must be an integer"),
        ([(0, 1)], (3, 3), "one coordinate per modulus"),
        ([(0, 1)], (), "at least one modulus"),
        ([(0, 1)], 0, "at least 2"),
        ([(0, 1)], "7", "collection"),
        ([(0, 1)], [1000] * 50, "limit"),
        ([range(1000)], 69_997, "limit"),
    ],
)
def test_refusals(blocks, group, message):
    with pytest.raises(ExactCSError, match=message):
        develop(blocks, group)
