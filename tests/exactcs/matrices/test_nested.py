"""Nested square roots, against SymPy's own numerical values."""

import numpy as np
import pytest
from oracles import assert_accepted
from sympy import I, Matrix, Rational, cos, exp, maple_code, mathematica_code, octave_code, pi, sin, sqrt

import exactcs as ec
from exactcs._files.plans import read_plan

PHI = (1 + sqrt(5)) / 2
LONG, SHORT = sqrt((3 + sqrt(3)) / 6), exp(I * pi / 4) * sqrt((3 - sqrt(3)) / 6)
SIC = Matrix([[LONG, LONG, SHORT, -SHORT], [SHORT, -SHORT, LONG, LONG]])
ICOSAHEDRON = Matrix([[0, 0, 1, -1, PHI, PHI], [1, -1, PHI, PHI, 0, 0], [PHI, PHI, 0, 0, 1, -1]])
PENTAGON = Matrix([[wave(2 * pi * k / 5) for k in range(5)] for wave in (cos, sin)])


def assert_same(frame, matrix):
    assert np.allclose(frame.to_numpy(), np.array(matrix.evalf(), dtype=complex), rtol=1e-14, atol=0)


@pytest.mark.parametrize("matrix", [SIC, ICOSAHEDRON / sqrt(1 + PHI**2)], ids=["SIC", "icosahedron"])
def test_textbook_frames(matrix):
    assert_same(frame := ec.as_frame(matrix), matrix)
    certificate = ec.spark(frame).certificate
    assert (certificate.is_etf, certificate.frame_bound, certificate.spark.lower) == (
        True,
        2,
        len(matrix[:, 0]) + 1,
    )
    assert_accepted(certificate)


@pytest.mark.parametrize(
    "number",
    [
        sqrt(3 + 2 * sqrt(2)),
        sqrt(3 - 2 * sqrt(2)),
        1 / sqrt(2 - sqrt(3)),
        (7 + 4 * sqrt(3)) ** Rational(3, 2),
        sqrt(-5 + 2 * sqrt(6)),
        sqrt(1 + sqrt(3 + 2 * sqrt(2))),
        sin(pi / 8) + sin(pi / 5),
    ],
    ids=str,
)
def test_roots_that_lie_in_a_cyclotomic_field_may_stand_anywhere(number):
    matrix = Matrix([[number, 1], [1, 1]])
    assert_same(ec.as_frame(matrix), matrix)


@pytest.mark.parametrize("printer", [str, mathematica_code, maple_code, octave_code])
@pytest.mark.parametrize("matrix", [SIC, ICOSAHEDRON / sqrt(1 + PHI**2), PENTAGON], ids=["SIC", "12", "5"])
def test_textbook_frames_as_programs_print_them(tmp_path, printer, matrix):
    (path := tmp_path / "frame.txt").write_text(printer(matrix))
    assert_same(frame := ec.read_matrix(path), matrix)
    assert np.allclose(read_plan(path).entries, frame.to_numpy(), rtol=1e-14, atol=0)
    certificate = ec.certify(frame)
    assert certificate.frame_bound == Rational(matrix.cols, matrix.rows)
    assert_accepted(certificate)


@pytest.mark.parametrize(("radicand", "largest", "columns"), [(2, 99, 4), (5, 3, 50)])
def test_a_file_in_which_each_column_has_its_own_norm(tmp_path, radicand, largest, columns):
    a, b = (Matrix(part) for part in np.random.default_rng(0).integers(1, largest + 1, (2, 3, columns)))
    matrix = a + b * sqrt(radicand)
    matrix = Matrix.hstack(*(x / sqrt(x.dot(x).expand()) for x in map(matrix.col, range(columns))))
    (path := tmp_path / "frame.txt").write_text(str(matrix))
    assert_same(ec.read_matrix(path), matrix)


@pytest.mark.parametrize("square", [3 + sqrt(2) + sqrt(3), 2 + cos(2 * pi / 7)], ids=str)
def test_a_factor_whose_square_has_high_degree(square):
    matrix = Matrix([[sqrt(square), 1], [2 / sqrt(square), 0]])
    assert_same(ec.as_frame(matrix), matrix)


def test_evaluated_sines():
    assert_same(frame := ec.as_frame(PENTAGON), PENTAGON)
    assert ec.certify(frame).frame_bound == Rational(5, 2)


def test_each_column_may_have_its_own_root():
    matrix = Matrix([[sqrt(1 + sqrt(2)), 1, sqrt(3 + sqrt(3))], [3 * sqrt(1 + sqrt(2)), 2, 0]])
    assert_same(frame := ec.as_frame(matrix), matrix)
    assert_accepted(ec.certify(frame))


@pytest.mark.parametrize("entry", [sqrt(1 + sqrt(2)), sqrt(1 + sqrt(1 + sqrt(2))), sqrt(1 + I)], ids=str)
def test_any_other_root_may_stand_anywhere(tmp_path, entry):
    (path := tmp_path / "frame.txt").write_text(str(matrix := Matrix([[entry, 1], [1, 0]])))
    assert_same(ec.as_frame(matrix), matrix)
    assert_same(ec.read_matrix(path), matrix)


@pytest.mark.parametrize("shape", [(7, 14), (11, 22), (17, 34), (4, 13)], ids=str)
def test_a_gram_matrix_can_be_read_back(shape):
    certificate = ec.certify(ec.from_gram(ec.etf(*shape).gram_matrix()))
    assert (certificate.shape, certificate.is_etf) == (shape, True)


def test_one_number_may_be_written_in_two_ways():
    gram = Matrix([[1, exp(2 * pi * I / 3)], [(-1 - sqrt(3) * I) / 2, 1]])
    assert ec.from_gram(gram).shape == (1, 2)


@pytest.mark.parametrize("divisor", ["", "/Sqrt[5]"])
def test_a_gram_matrix_with_roots_is_read_from_text(tmp_path, divisor):
    gram = (ICOSAHEDRON.T * ICOSAHEDRON / PHI).applyfunc(lambda x: x.simplify())
    (path := tmp_path / "gram.m").write_text(mathematica_code(gram) + divisor)
    certificate = ec.certify(ec.from_gram(ec.read_matrix(path)))
    assert (certificate.shape, certificate.is_etf, certificate.coherence) == ((3, 6), True, 1 / sqrt(5))
    assert_accepted(certificate)


def test_roots_in_a_list_neither_hide_nor_make_symmetry():
    assert ec.from_gram([[2, 1], [1, sqrt(3)]]).shape == (2, 2)
    with pytest.raises(ec.ExactCSError, match="Hermitian"):
        ec.from_gram([[2, sqrt(3)], [1, sqrt(3)]])
