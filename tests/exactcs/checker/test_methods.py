"""The checker's quick methods, against slow and plain ones."""

import itertools
import random
from fractions import Fraction

import hostile
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from oracles import as_json

import exactcs as ec
from exactcs._checker.accelerators.exact_products import InnerProducts
from exactcs._checker.claims.point_columns import PointColumns
from exactcs._checker.claims.point_sets import PointSearch
from exactcs._checker.claims.symmetry import orbit_cases, orbit_pairs
from exactcs._checker.kernel.certificate import parse_matrix
from exactcs._checker.kernel.fixed_point import fixed
from exactcs._checker.kernel.numbers import abs2, canonical, root
from exactcs._checker.kernel.parsing import cyclotomic
from exactcs._checker.kernel.replaceable import accelerated
from exactcs._checker.kernel.residues import Residues, clear_denominators
from exactcs._checker.kernel.square_roots import above_root, enclose_root

SMALL = st.integers(-40, 40)


@pytest.fixture(autouse=True)
def accelerators():
    with accelerated():
        yield


@given(st.fractions(0, 10**6), st.dictionaries(st.integers(1, 6), SMALL), st.integers(0, 200))
def test_an_enclosed_root_is_between_its_ends(top, terms, bits):
    bottom = 1 + abs2(cyclotomic(7, tuple(terms.items())))
    low, high = enclose_root(top, bottom, bits)
    assert low**2 * bottom <= top * 4**bits <= high**2 * bottom
    assert high - low <= 2


@pytest.mark.parametrize("seed", range(12))
def test_fixed_is_within_one(seed):
    rng = random.Random(seed)
    order, size = rng.choice([1, 7, 60, 1009]), Fraction(10) ** rng.randint(-30, 30)
    terms = {rng.randrange(order): rng.randint(-9, 9) * size for _ in range(3)}
    top = Fraction(10) ** rng.randint(-40, 40) * 3
    bottom, true_bottom = (cyclotomic(8, ((1, 1), (7, 1))), sympy.sqrt(2)) if seed % 2 else (5, 5)
    x = sum(c * sympy.exp((2 * sympy.pi * sympy.I * e / order).evalf(150)) for e, c in terms.items())
    a, b = fixed(cyclotomic(order, tuple(terms.items())), top, bottom, 100)
    assert abs((x * sympy.sqrt(sympy.S(top) / true_bottom) * 2**100 - a - b * sympy.I).evalf(150)) < 1


@given(st.sampled_from([3, 4, 15, 20]), st.integers(2, 9), st.dictionaries(st.integers(0, 30), SMALL))
def test_a_number_has_one_form_in_every_field(order, multiple, terms):
    lifted = canonical(order * multiple, [(e * multiple, c) for e, c in terms.items()])
    assert len({canonical(order, terms.items()), lifted}) == 1


def written_out(matrix):
    array = np.zeros((matrix.rows, matrix.columns), dtype=complex)
    for j in range(matrix.columns):
        for i, x in matrix.core(j).items():
            array[i, j] = (
                complex(*fixed(x, 1, 1, 64))
                / 2**64
                * float(matrix.row_scale(i) * matrix.column_scale(j)) ** 0.5
            )
    return array


def random_matrix(seed):
    rng = random.Random(seed)
    if seed % 3 == 0:
        order, rows, columns = rng.choice([1, 4, 5]), rng.randint(2, 5), rng.choice([6, 40, 270])
        table = [
            [hostile.number(order, rng.randrange(5), times=rng.choice([1, 2, 3, 50])) for _ in range(columns)]
            for _ in range(rows)
        ]
        return hostile.entries(table, [rng.choice([1, 2, "1/3"]) for _ in table])
    if seed % 3 == 1:
        moduli = rng.choice([[12], [250], [2, 2, 2, 2, 2, 4], [3, 50], [10, 9, 4], [70, 4]])
        layer = int(np.prod(moduli[:-1]))
        layers = rng.choice([moduli[-1], moduli[-1] // 2, rng.randint(2, moduli[-1])])
        lasts = rng.sample(range(0, moduli[-1], 2), 2)
        frequencies = {
            (*map(rng.randrange, moduli[:-1]), rng.choice(lasts)) for _ in range(rng.randint(2, 9))
        }
        return hostile.harmonic(
            moduli, sorted(map(list, frequencies)), layers * layer - rng.choice([0, 0, 1]) * (layers > 2)
        )
    matrix = hostile.plane(rng.choice([2, 3]))
    for hadamard in matrix["hadamards"][: seed % 2]:  # rows turned by phases, so that it is not Fourier's
        m = hadamard["root_order"]
        hadamard.update(
            root_order=5 * m,
            exponents=[[(5 * e + i) % (5 * m) for e in row] for i, row in enumerate(hadamard["exponents"])],
        )
    return matrix | {
        "row_scales_squared": [rng.randint(1, 4) for _ in matrix["blocks"]],
        "real_form": rng.random() < 0.5,
    }


@pytest.mark.parametrize("seed", range(60))
def test_gram_facts_are_those_of_the_written_out_matrix(seed):
    matrix = parse_matrix(random_matrix(seed))
    matrix.verify()
    array = written_out(matrix)
    unit = array / np.linalg.norm(array, axis=0)
    sizes = abs(unit.conj().T @ unit)[np.triu_indices(matrix.columns, 1)]
    assert [float(above_root(x.top, x.bottom)) for x in matrix.overlap_range()] == pytest.approx(
        [sizes.min(), sizes.max()], abs=1e-12
    )
    rows = array @ array.conj().T
    assert (matrix.frame_bound() is not None) == np.allclose(rows, rows[0, 0] * np.eye(matrix.rows))
    assert matrix.rank() == np.linalg.matrix_rank(array)


@pytest.mark.parametrize("seed", range(10))
def test_overlaps_that_the_screen_cannot_tell_apart(seed):
    """An equiangular frame, disturbed far below the precision of the screen."""
    rng = random.Random(seed)
    rows = [[10**25 * (1 + 7 * (i == j)) + rng.randint(-9, 9) for j in range(12)] for i in range(12)]

    def inner(j, k):
        return sum(row[j] * row[k] for row in rows)

    true = [
        Fraction(inner(j, k) ** 2, inner(j, j) * inner(k, k)) for j, k in itertools.combinations(range(12), 2)
    ]
    low, high = parse_matrix(hostile.entries(rows)).overlap_range()
    assert (low.equals(min(true)), high.equals(max(true))) == (True, True)


@pytest.mark.parametrize("seed", range(8))
def test_a_low_rank(seed):
    rng = np.random.default_rng(seed)
    array = rng.integers(-9, 10, (9, seed)) @ rng.integers(-9, 10, (seed, 25))
    assert parse_matrix(hostile.entries(array.tolist())).rank() == seed


@pytest.mark.parametrize("q", [2, 3, 5])
def test_the_point_search_finds_the_spark_of_a_plane_and_nothing_less(q):
    """Where it finds columns they are dependent in floats, and the producer's search agrees."""
    frame = ec.design_frame(ec.projective_plane(q))
    spark = ec.spark(frame, 120).upper
    design = parse_matrix(as_json(ec.certify(frame))["matrix"])
    image = next(Residues([design.core(j) for j in range(design.columns)], design.rows).images())
    assert PointSearch(PointColumns(design, spark - 1, *image)).dependent_set() is None
    found = PointSearch(PointColumns(design, spark, *image)).dependent_set()
    assert np.linalg.matrix_rank(frame.to_numpy()[:, found]) == len(found) - 1 == spark - 1


@pytest.mark.parametrize("order", [3, 6, 8, 12])
def test_vectors_of_roots_have_the_same_products_by_either_method(order):
    rng = random.Random(order)
    columns = [{k: root(order, rng.randrange(order)) for k in range(12)} for _ in range(6)]
    vectors = [clear_denominators(column, order)[0] for column in columns]
    products = InnerProducts(vectors, [5] * 12, order)
    assert products.exponents
    assert products.of_roots(2, range(6)) == products.pair_by_pair(2, range(6))
    assert not InnerProducts(vectors, list(range(1, 13)), order).exponents
    vectors[5][7] = [(0, 2)]
    assert not InnerProducts(vectors, [5] * 12, order).exponents


@pytest.mark.parametrize("maps", [[], [[1, 2, 0, 3, 5, 4]], [[1, 0, 2, 3, 4, 5], [0, 1, 3, 4, 2, 5]]])
def test_the_pairs_of_orbits_are_those_of_the_cases(maps):
    cases = [(first, second) for first, second, _ in orbit_cases(maps, 6)]
    assert list(orbit_pairs(maps, 6)) == cases != []
