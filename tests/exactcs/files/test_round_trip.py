"""Whatever `certify` or `write_matrix` saves is read back as the same matrix, and passes the checker."""

import tempfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import exactcs as ec
from exactcs._checker.kernel.parsing import parse_json
from exactcs._checker.supervisor.interface import check_document
from exactcs._files.matrices import read_export
from exactcs.strategies import frames, hadamard_matrices

ROOTS = st.builds(ec.root_of_unity, st.sampled_from([3, 4, 5, 8, 12]), st.integers(0, 11))
NUMBERS = [
    st.integers(-2, 2),
    st.integers(-(10**60), 10**60) | st.fractions(max_denominator=10**12),
    st.floats(allow_nan=False, allow_infinity=False),
    st.complex_numbers(max_magnitude=1e30),
    st.just(0)
    | ROOTS
    | st.builds(lambda a, b, c: a + b * c, ROOTS, ROOTS, st.fractions(-3, 3, max_denominator=9)),
    st.sampled_from([0, 1, sympy.sqrt(2), sympy.sqrt(3) / 2, (1 + sympy.sqrt(5)) / 2, sympy.I]),
]


@st.composite
def tables(draw):
    numbers, rows, columns = draw(st.sampled_from(NUMBERS)), draw(st.integers(1, 3)), draw(st.integers(1, 5))
    return [[draw(numbers) for _ in range(columns)] for _ in range(rows)]


MATRICES = st.one_of(
    tables(),
    tables(),
    frames(max_points=7, unit_columns=False),
    hadamard_matrices(),
    st.builds(ec.harmonic_frame, st.sets(st.integers(0, 6), min_size=1), st.integers(7, 60)),
    st.builds(
        ec.sensing_matrix,
        st.sampled_from([7, 13, 16]),
        st.integers(17, 52),
        st.booleans(),
        seed=st.integers(0, 2**64 - 1),
    ),
)


def check_here(saved, matrix=None):
    """The reader and the checker of `ec.check`, without the cost of starting its child process."""
    return check_document(parse_json(saved.read_bytes()), matrix and read_export(matrix))


@settings(max_examples=80)
@given(MATRICES, st.sampled_from([".npy", ".npz", ".mtx", ".csv", ".json"]))
def test_what_is_saved_is_read_and_checked(matrix, suffix):
    assert_round_trip(matrix, suffix, check_here)


@pytest.mark.parametrize(
    ("matrix", "suffix"),
    [
        ([[10**1900, 1], [0, Fraction(1, 3)]], ".json"),
        ([[10**2100, 1], [0, 1]], ".json"),
        ([[5e-324, 1.0, 1.7e308]], ".csv"),
        ([[0, 0]], ".csv"),
    ],
)
def test_extreme_numbers_reach_the_child_process(matrix, suffix):
    assert_round_trip(matrix, suffix, ec.check)


def assert_round_trip(matrix, suffix, check):
    certificate = ec.certify(matrix)
    with tempfile.TemporaryDirectory() as folder:
        saved, export = Path(folder, "cert.json"), Path(folder, f"A{suffix}")
        if not saves(lambda: certificate.save(saved), saved):
            return
        assert check(saved).status == "valid"
        table = str(ec.read_certificate(saved))
        assert table.splitlines()[1:] == str(certificate).splitlines()[1:]
        if not saves(lambda: ec.write_matrix(certificate, export), export):
            return
        if suffix == ".json":
            assert str(ec.certify(ec.read_matrix(export))) == table
        else:
            assert check(saved, matrix=export).status == "valid"
            read = ec.read_matrix(export, **needed(suffix, certificate.shape)).to_numpy()
            assert np.allclose(read, certificate.frame.to_numpy(), rtol=2**-49, atol=0)


def test_a_long_row_of_roots_of_high_order(tmp_path):
    ec.certify([[ec.root_of_unity(4096)] * 8200]).save(tmp_path / "cert.json")
    assert ec.check(tmp_path / "cert.json").status == "valid"
    assert np.allclose(ec.read_matrix(tmp_path / "cert.json").to_numpy(), np.exp(2j * np.pi / 4096))


def needed(suffix, shape):
    """One column of text may also be a packing in Game of Sloanes' layout."""
    return {"shape": shape} if suffix == ".csv" and shape[0] > shape[1] == 1 else {}


def saves(write, path):
    """Numbers that a format cannot hold are refused by name, and leave no file."""
    try:
        write()
    except ec.ExactCSError as error:
        refusal = str(error)
    else:
        return True
    assert any(cause in refusal for cause in ("4000 digits", "range of floats", "subnormal"))
    assert not path.exists()
    return False


@pytest.mark.parametrize("suffix", [".npy", ".npz", ".mtx", ".csv"])
def test_a_single_column_or_row_is_read_back(suffix, tmp_path):
    for matrix in ([[1.5], [2.0], [0.0]], [[1.5, 2.0, 0.0]], [[7.0]]):
        ec.write_matrix(matrix, path := tmp_path / f"A{suffix}")
        assert ec.check(ec.certify(matrix), matrix=path).status == "valid"
        assert ec.read_matrix(path, **needed(suffix, np.shape(matrix))).to_numpy().tolist() == matrix
