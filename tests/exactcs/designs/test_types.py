from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import comb, floor, gcd

import numpy as np
import pytest
from pair_counts import assert_pbd, pair_counts

from exactcs._designs.block_types import PBDType, pbd_types
from exactcs._designs.greedy import greedy_packing
from exactcs._designs.planes import projective_plane
from exactcs._designs.type_search import pbd_of_type
from exactcs._support.errors import CannotExistError, ExactCSError, NoConstructionError


@pytest.mark.parametrize(
    ("h", "k"), [(3, 3), (4, 4), (Fraction(9, 2), 4), (Fraction(14, 3), 5), (Fraction(71, 10), 7)]
)
def test_types_against_enumeration(h, k):
    triangular = {comb(v, 2): v for v in range(100)}
    for n in range(1, 70):
        expected = []
        for a, c in product(range(n + 1), repeat=2):
            b = n - a - c
            pairs = a * comb(k - 1, 2) + b * comb(k, 2) + c * comb(k + 1, 2)
            if b >= 0 and k * n - a + c == floor(h * n) and pairs in triangular:
                expected.append((triangular[pairs], (a, b, c), (n, floor(h * n))))
        assert [(t.v, t.alphas, t.shape) for t in pbd_types(n, h)] == expected


@pytest.mark.parametrize("tenths", range(36, 46))
def test_lemma_13_applies_on_every_ray(tenths):
    solved = [t for t in pbd_types(10**6, Fraction(tenths, 10)) if t.decomposition]
    assert solved
    for t in solved:
        columns, x = np.array(list(t.decomposition)), np.array(list(t.decomposition.values()))
        assert x.min() >= 0
        assert tuple(x @ columns) == t.alphas
        assert all(gcd(*(t.k - 2 + np.flatnonzero(column))) == 1 for column in columns)


def test_proposition_16_interval():
    n = 120_000
    for t in pbd_types(n, 5):
        assert ((1, 1, 1) in (t.decomposition or ())) == (n // 4 <= t.alphas[0] <= n // 3)
    assert PBDType(4, (0, 13, 0)).decomposition is None


def test_trades_change_only_the_columns():
    start = PBDType(4, (30, 40, 30))
    for columns in range(-5, 8):
        traded = start.trade(columns)
        assert (traded.v, traded.shape) == (36, (100, 400 + columns))
    for columns in (-6, 8):
        with pytest.raises(ExactCSError, match="columns must be"):
            start.trade(columns)


@pytest.mark.parametrize(
    "counts",
    [
        {3: 15, 5: 1},
        {3: 80, 4: 10},
        {3: 1500, 4: 50, 5: 15},
        {2: 12, 3: 12, 4: 12},
        {4: 50},
        {6: 28, 7: 8, 8: 21},  # PG(2,7) less an oval
        {7: 45, 9: 28},  # PG(2,8) less a hyperoval
        {3: 15, 4: 30, 5: 37},  # S(2,5,41) less six points
    ],
)
def test_search_builds_the_type(counts):
    design = pbd_of_type(counts)
    assert Counter(map(len, design.blocks)) == counts
    assert_pbd(design, len(design.points))


def test_search_is_seeded():
    first, again, other = (pbd_of_type({3: 80, 4: 10}, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_search_says_unknown():
    with pytest.raises(NoConstructionError, match="may still exist"):
        pbd_of_type({3: 30, 4: 40, 5: 30}, steps=1000)
    with pytest.raises(NoConstructionError, match="limited to 200"):
        pbd_of_type(pbd_types(10**5, 4)[20].counts)


@pytest.mark.parametrize(
    ("counts", "reason"),
    [
        ({3: 4}, "pairs are not"),
        ({3: 5}, "k − 1 to divide"),
        ({7: 43}, "Bruck–Ryser"),
        ({3: 3, 4: 2}, "de Bruijn"),
        ({3: 7, 6: 1, 4: 5}, "block of size 6"),
        ({2: 3, 3: 994, 4: 3}, "not 1 mod 2"),
    ],
)
def test_counting_rules_types_out(counts, reason):
    with pytest.raises(CannotExistError, match=reason):
        pbd_of_type(counts)


def types_of_linear_spaces(pairs, v):
    """The sorted block sizes of every way to split `pairs` into cliques."""
    if not pairs:
        return {()}
    x, y = min(pairs)
    others = [z for z in range(y + 1, v) if (x, z) in pairs and (y, z) in pairs]
    blocks = [(x, y, *rest) for size in range(len(others) + 1) for rest in combinations(others, size)]
    return {
        tuple(sorted((len(block), *sizes)))
        for block in blocks
        if (inside := set(combinations(block, 2))) <= pairs
        for sizes in types_of_linear_spaces(pairs - inside, v)
    }


def test_no_existing_type_is_called_impossible():
    types = [t for v in range(2, 8) for t in types_of_linear_spaces(set(combinations(range(v), 2)), v)]
    rng = np.random.default_rng(0)
    for plane in map(projective_plane, (3, 4, 5, 7)):
        for _ in range(150):
            kept = set(rng.permutation(plane.points)[: rng.integers(2, len(plane.points))].tolist())
            types.append([size for line in plane.blocks if (size := len(kept.intersection(line))) > 1])
    built = 0
    for sizes in types:
        try:
            design = pbd_of_type(Counter(sizes), steps=0)
        except NoConstructionError:
            continue
        assert sorted(design.block_sizes) == sorted(sizes)
        built += 1
    assert built > 20


@pytest.mark.parametrize(("v", "sizes"), [(2, [2]), (9, [3]), (30, [3, 4]), (24, [5])])
def test_small_greedy_packings_are_maximal(v, sizes):
    packing = greedy_packing(v, sizes, seed=3)
    counts = pair_counts(packing)
    assert (counts.shape, counts.max()) == ((v, v), 1)
    assert set(packing.block_sizes) == set(sizes)
    for block in combinations(range(v), min(sizes)):
        assert any(counts[pair] for pair in combinations(block, 2))


def test_greedy_packings_are_seeded_dense_and_even():
    first, again, other = (greedy_packing(100, 4, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert min(first.replication_numbers) >= 0.75 * 99 / 3
    assert_pbd(greedy_packing(40, [5, 2]), 40)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: greedy_packing(4, 3), "1 of the 4 points in no block"),
        (lambda: greedy_packing(10, []), "at least one size"),
        (lambda: greedy_packing(10, 11), "at most 10"),
        (lambda: greedy_packing(10**9, 3), "at most"),
        (lambda: greedy_packing(10, 3, seed=None), "seed"),
        (lambda: pbd_types(100, 4.1), "Fraction"),
        (lambda: pbd_types(100, 2), "between 3"),
        (lambda: pbd_types(0, 4), "at least 1"),
        (lambda: PBDType(4, (1, 1, 1)), "not feasible"),
        (lambda: PBDType(4, (1, 1)), "three numbers"),
        (lambda: pbd_of_type([7]), "must map"),
        (lambda: pbd_of_type({3: 0}), "at least one block"),
        (lambda: pbd_of_type({1: 3}), "at least 2"),
        (lambda: pbd_of_type({3: 7}, steps=-1), "steps"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ExactCSError, match=message):
        call()
