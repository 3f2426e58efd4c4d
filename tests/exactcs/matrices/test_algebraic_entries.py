"""Algebraic entries, against published values and against SymPy's and mpmath's floats."""

import random
from itertools import combinations

import algebraic_frames as published
import mpmath
import numpy as np
import pytest
import sympy
from oracles import assert_accepted
from sympy import CRootOf, I, Matrix, Rational, cbrt, cos, exp, pi, root, sqrt
from sympy.abc import x

import exactcs as ec

ATOMS = [sqrt(2), sqrt(6), cbrt(2), root(2, 6), sqrt(1 + sqrt(3)), CRootOf(x**3 - x - 1, 0), I, sqrt(1 + I)]


def floats_of(matrix):
    return np.array(Matrix(matrix).evalf(20), dtype=complex)


def test_two_unbiased_bases():
    certificate = ec.certify(published.two_bases())
    assert (certificate.frame_bound, certificate.coherence) == (2, 1 / sqrt(6))
    assert_accepted(certificate)


def test_five_lines_in_three_dimensions():
    certificate = ec.certify(published.five_lines()).with_overlaps()
    assert certificate.overlaps == {0: 1, (sqrt(13) - 1) / 6: 9}
    assert certificate.coherence == (sqrt(13) - 1) / 6
    assert_accepted(certificate)


def test_the_600_cell():
    certificate = ec.certify(published.six_hundred_cell()).with_overlaps()
    low, high = (sqrt(5) - 1) / 4, (sqrt(5) + 1) / 4
    assert certificate.overlaps == {0: 450, low: 360, Rational(1, 2): 600, high: 360}
    assert certificate.coherence == high
    assert "(1 + √5)/4 ≈ 0.809016994375" in repr(certificate)
    assert_accepted(certificate)


def test_a_sic_in_dimension_4():
    certificate = ec.certify(published.sic_in_four())
    assert (certificate.shape, certificate.is_etf, certificate.coherence) == ((4, 16), True, 1 / sqrt(5))
    assert_accepted(certificate)


@pytest.mark.parametrize("seed", range(12))
def test_random_matrices_agree_with_precise_floats(seed):
    rng = random.Random(seed)
    atoms = rng.sample(ATOMS, 2)
    matrix = Matrix(3, 4, lambda i, j: rng.randint(1, 3) + rng.randint(-2, 2) * rng.choice(atoms))
    if seed % 2:  # a dependence that only the values show
        matrix[2, :] = (matrix[0, :] * atoms[0] + matrix[1, :]).expand()
    certificate = ec.certify(matrix).with_frame_bounds()
    with mpmath.workdps(60):
        a = mpmath.matrix(matrix.evalf(70).tolist())
        gram, (least, _, greatest) = a.H * a, mpmath.eigh(a * a.H, eigvals_only=True)
        coherence = max(
            abs(gram[i, j] / mpmath.sqrt(gram[i, i] * gram[j, j])) for i, j in combinations(range(4), 2)
        )
        assert abs(certificate.coherence.evalf(60, chop=True) - coherence) < 1e-50
        assert certificate.rank == (3 if least > 1e-50 else 2)
        for interval, true in zip(certificate.frame_bounds, (least, greatest), strict=True):
            assert interval.inf - 1e-50 <= sympy.Float(true) <= interval.sup < interval.inf + 1e-8
    assert_accepted(certificate)
    if seed < 4:
        from_gram = ec.certify(ec.from_gram(certificate.frame.gram_matrix()))
        assert from_gram.shape == (certificate.rank, 4)
        assert abs((from_gram.coherence - certificate.coherence).evalf(50, chop=True)) < 1e-40
        assert_accepted(from_gram)


NUMBERS = [
    *(CRootOf(x**4 + x + 1, k) for k in (0, 3)),
    CRootOf(x**4 + 3 * x**2 + 1, 1),
    CRootOf(x**5 - 4 * x + 1, 1),
    CRootOf(x**64 - x - 1, 1),
    root(3, 64),
    root(-2, 3),
    root(1 - 2 * I, 3),
    1 / (1 + cbrt(2 + sqrt(1 + sqrt(2)))),
]


@pytest.mark.parametrize("number", NUMBERS, ids=str)
def test_each_root_is_the_one_that_sympy_means(tmp_path, number):
    matrix, value = (
        Matrix([[number, 1], [0, 1]]),
        number.eval_approx(20) if isinstance(number, CRootOf) else number,
    )
    (tmp_path / "A.txt").write_text(str(matrix))
    ec.write_matrix(matrix, tmp_path / "A.tex")
    ec.write_matrix(matrix, tmp_path / "A.json")
    for frame in (
        ec.as_frame(matrix),
        *(ec.read_matrix(tmp_path / f"A.{end}") for end in ("txt", "tex", "json")),
    ):
        assert np.allclose(frame.to_numpy(), [[complex(value), 1], [0, 1]], rtol=1e-14, atol=0)


@pytest.mark.parametrize(
    "row",
    [
        [root(2, 257)],
        [sum(map(sqrt, sympy.primerange(60)))],
        [root(2, 17), root(3, 17)],
        [CRootOf(x**13 + x + 3, 4)],
    ],
)
def test_too_high_a_degree_is_refused(row):
    with pytest.raises(ec.ExactCSError, match="degree over 128"):
        ec.as_frame([row])


def test_a_dependence_between_roots_is_found():
    """The cube root is the golden ratio, and its polynomial has that factor."""
    golden, hidden = (1 + sqrt(5)) / 2, cbrt(2 + sqrt(5))
    matrix = Matrix([[1, hidden, 1 / (hidden + golden)], [2, 2 * golden, 1 / golden]])
    certificate = ec.certify(matrix)
    assert (certificate.rank, certificate.coherence) == (1, 1)
    assert_accepted(certificate)
    with pytest.raises(ec.ExactCSError, match="cannot read"):
        ec.as_frame([[1 / (hidden - golden)]])


def test_large_square_roots_can_still_be_searched():
    bounds = ec.spark([[1, 0, 1 + sqrt(6), 1], [0, 1, 1 + sqrt(55), 0], [1, 1, 0, 1]])
    assert (bounds.lower, bounds.upper) == (2, 2)
    assert_accepted(bounds.certificate)


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        (exp(12 * pi * I / 7) / sqrt(3), exp(-2 * pi * I / 7) / sqrt(3)),
        (exp(pi * I / 5) + exp(-pi * I / 5), (1 + sqrt(5)) / 2),
        (sqrt(5 + 2 * sqrt(6)) + 1, 1 + sqrt(2) + sqrt(3)),
        (1 + I, 1 + I),
    ],
)
def test_entries_have_their_simplest_form(given, shown):
    assert ec.as_frame([[given, 1], [1, 1]]).to_sympy()[0, 0] == shown


def test_equal_values_have_one_form():
    spellings = [
        (1 + sqrt(5)) / 2,
        2 * cos(pi / 5, evaluate=False),
        cbrt(2 + sqrt(5)),
        root(7 + 3 * sqrt(5), 4) / root(2, 4),
    ]
    assert {ec.certify([[z]]).frame_bound for z in spellings} == {(3 + sqrt(5)) / 2}


@pytest.mark.parametrize("shift", [0, 1])
def test_values_with_five_square_roots_are_short(shift):
    certificate = ec.certify(Matrix(2, 3, [sqrt(p) + shift for p in (2, 3, 5, 7, 11)] + [1])).with_overlaps()
    values = [certificate.coherence, certificate.epsilon, *certificate.overlaps, certificate.frame.to_sympy()]
    assert max(len(str(value)) for value in values) < 2000


@pytest.mark.parametrize("suffix", ["tex", "g"])
@pytest.mark.parametrize(
    "frame", [ec.etf(3, 7), ec.design_frame(ec.affine_plane(2)).normalize_rows().realify()]
)
def test_latex_and_gap_are_read_back_exactly(tmp_path, frame, suffix):
    for _ in range(2):  # the second time over the first
        assert ec.write_matrix(frame, path := tmp_path / f"A.{suffix}").relative_error == 0
    assert (ec.read_matrix(path).to_sympy() - frame.to_sympy()).applyfunc(
        lambda z: abs(z.evalf(60))
    ).norm() < 1e-50
    assert ec.certify(ec.read_matrix(path)).frame_bound == ec.certify(frame).frame_bound


def test_what_cannot_be_typeset_is_refused_and_no_paper_is_lost(tmp_path):
    (paper := tmp_path / "paper.tex").write_text(text := "\\documentclass{article}")
    for matrix, path, cause in [
        ([[1]], paper, "destroy other text"),
        ([[cbrt(2)]], tmp_path / "A.g", "write .tex"),
        (ec.etf(3, 6), tmp_path / "A.tex", "no exact entries"),
    ]:
        with pytest.raises(ec.ExactCSError, match=cause):
            ec.write_matrix(matrix, path)
    assert [path.read_text() for path in tmp_path.iterdir()] == [text]
