import pytest
from pair_counts import assert_steiner

from exactcs._designs.geometries import (
    affine_geometry,
    affine_plane,
    denniston_arc,
    hermitian_unital,
    projective_geometry,
)
from exactcs._designs.planes import projective_plane
from exactcs._designs.steiner import steiner_system, steiner_system_exists
from exactcs._support.errors import CannotExistError, ExactCSError, NoConstructionError

# Kirkman's and Hanani's theorems: the modulus and residues of v, and the largest v within the size limit.
SPECTRA = {2: (1, {0}, 4472), 3: (6, {1, 3}, 6325), 4: (12, {1, 4}, 7746), 5: (20, {1, 5}, 8944)}


def having(answer, k, most):
    return [v for v in range(k, most + 1) if steiner_system_exists(v, k).answer == answer]


@pytest.mark.parametrize("k", SPECTRA)
def test_small_block_sizes_are_settled(k):
    modulus, residues, most = SPECTRA[k]
    assert having("yes", k, most) == [v for v in range(k, most + 1) if v % modulus in residues]
    assert having("unknown", k, most) == []


@pytest.mark.parametrize(
    ("k", "most"), [(2, 12), (3, 70), (4, 260), (5, 505), *((k, 620) for k in range(6, 18))]
)
def test_every_yes_is_built(k, most):
    for v in having("yes", k, most):
        assert_steiner(steiner_system(v, k), v, k)


@pytest.mark.parametrize(
    ("v", "k", "name"),
    [
        (285, 5, "Moore's product 5·56 + 5"),
        (465, 5, "TD(6,21)"),
        (281, 5, "radical"),
        (151, 6, "cyclotomic"),
        (337, 7, "radical"),
        (120, 8, "Denniston"),
        (156, 6, "PG(3,5)"),
    ],
)
def test_reason_names_the_construction(v, k, name):
    assert name in steiner_system_exists(v, k).reason


def test_unresolved_cases():
    assert having("unknown", 6, 200) == [*(51, 61, 66, 76, 81, 96, 106, 111, 121, 136, 141, 166, 171, 196)]
    for v, k in [(51, 6), (85, 7), (157, 13), (144, 12)]:
        with pytest.raises(NoConstructionError):
            steiner_system(v, k)


@pytest.mark.parametrize(
    ("v", "k", "theorem"),
    [
        (8, 3, "k − 1 to divide"),
        (11, 3, "counting blocks"),
        (3, 5, "k − 1 to divide"),
        (16, 6, "Fisher"),
        (21, 6, "Fisher"),
        (36, 6, "Bruck–Ryser"),
        (43, 7, "Bruck–Ryser"),
        (211, 15, "Bruck–Ryser"),
        (100, 10, "Lam"),
        (111, 11, "Lam"),
        (46, 6, "Houghten"),
        (10**50 + 1, 3, "counting"),
    ],
)
def test_no_names_its_theorem(v, k, theorem):
    assert steiner_system_exists(v, k).answer == "no"
    with pytest.raises(CannotExistError, match=theorem):
        steiner_system(v, k)


@pytest.mark.parametrize(("v", "k"), [(6327, 3), (6 * 10**50 + 1, 3), (10**120, 10**60), (70_001, 70_001)])
def test_past_the_limit_is_unknown_and_refused(v, k):
    assert steiner_system_exists(v, k).answer == "unknown"
    with pytest.raises(ExactCSError, match="limit"):
        steiner_system(v, k)


@pytest.mark.parametrize(("v", "k"), [(7.0, 3), (7, True), (7, 1), (0, 3), ("7", 3), ([7], 3)])
def test_bad_arguments(v, k):
    for function in (steiner_system, steiner_system_exists):
        with pytest.raises(ExactCSError, match="must be"):
            function(v, k)


@pytest.mark.parametrize(("d", "q"), [(1, 4), (2, 2), (2, 9), (3, 2), (3, 4), (3, 5), (4, 3), (4, 4), (6, 2)])
def test_lines_of_geometries(d, q):
    assert_steiner(affine_geometry(d, q), q**d, q)
    assert_steiner(projective_geometry(d, q), (q ** (d + 1) - 1) // (q - 1), q + 1)


def test_affine_lines_of_ternary_space_sum_to_zero():
    for line in affine_geometry(3, 3).blocks:
        assert all(sum(x // place for x in line) % 3 == 0 for place in (1, 3, 9))


def test_planes():
    assert projective_geometry(2, 4) == projective_plane(4)
    blocks = affine_plane(8).blocks
    for start in range(0, 72, 8):
        assert sorted(x for block in blocks[start : start + 8] for x in block) == list(range(64))
    with pytest.raises(CannotExistError, match="Bruck–Ryser"):
        affine_plane(6)
    with pytest.raises(NoConstructionError):
        affine_plane(12)


@pytest.mark.parametrize("q", [2, 3, 4, 5, 8, 9])
def test_unitals(q):
    assert_steiner(hermitian_unital(q), q**3 + 1, q + 1)


@pytest.mark.parametrize(("q", "degree"), [(2**m, 2**r) for m in range(1, 6) for r in range(1, m + 1)])
def test_denniston_arcs(q, degree):
    assert_steiner(denniston_arc(q, degree), (q + 1) * (degree - 1) + 1, degree)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (affine_geometry, (3, 6), "prime power"),
        (affine_geometry, (10**9, 2), "at most"),
        (affine_geometry, (16, 2), "limit"),
        (affine_plane, (10**40,), "limit"),
        (projective_geometry, (0, 2), "at least"),
        (projective_geometry, (3, 101), "limit"),
        (hermitian_unital, (6,), "prime power"),
        (hermitian_unital, (64,), "limit"),
        (denniston_arc, (9, 3), "q must be a power of 2"),
        (denniston_arc, (8, 3), "degree must be a power of 2"),
        (denniston_arc, (8, 16), "at most 8"),
        (denniston_arc, (2**14, 4), "limit"),
    ],
)
def test_geometries_refuse(function, arguments, message):
    with pytest.raises(ExactCSError, match=message):
        function(*arguments)
