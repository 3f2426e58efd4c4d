import json
import shlex
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy

import exactcs as ec
from exactcs import checker
from exactcs._cli.app import main
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.matrix import is_exact_in_floats

FRAMES = {
    "signs": lambda: ec.sensing_matrix(16, 100, entries="signs"),
    "qpsk": lambda: ec.chirp_frame(8),
    "design": lambda: ec.sensing_matrix(13, 52, real=True, seed=1),
    "binary": lambda: ec.polynomial_matrix(3, 20),
}


@pytest.mark.parametrize(
    ("name", "suffix"), [*product(FRAMES, [".npy", ".csv", ".mtx", ".npz"]), ("signs", ".mat")]
)
def test_integers_and_their_scale_are_the_matrix(name, suffix, tmp_path):
    certificate, path = ec.certify(FRAMES[name]()), tmp_path / f"A{suffix}"
    export = ec.write_matrix(certificate, path, integers=True)
    stored = ec.read_matrix(path).to_numpy()
    assert set(stored.ravel()) <= {0, 1, -1, 1j, -1j}
    assert np.allclose(stored * float(export.scale_squared) ** 0.5, certificate.frame.to_numpy())
    report = ec.check(certificate, matrix=path)
    assert report.status == "valid"
    assert ("times" in report.proved[-1]) == (export.scale_squared != 1)


@pytest.mark.parametrize("name", FRAMES)
def test_a_frame_as_integers_is_a_multiple_with_a_certificate_of_its_own(name):
    frame = FRAMES[name]()
    whole = frame.as_integers()
    entries = whole.to_numpy()
    assert set(entries.ravel()) <= {0, 1, -1, 1j, -1j}
    assert np.allclose(entries * abs(frame.to_numpy()).max(), frame.to_numpy())
    assert np.allclose(whole.operator() @ np.eye(frame.shape[1]), entries)
    assert ec.check(ec.certify(whole)).status == "valid"


def test_the_command_certifies_the_integers_and_the_lone_checker_agrees(tmp_path, capsys):
    matrix, certificate = str(tmp_path / "A.npy"), str(tmp_path / "A.cert.json")
    with pytest.raises(SystemExit, match="0"):
        main(shlex.split(f"build --rows 16 --cols 100 --entries signs --integers --out {matrix}"))
    assert "column norms          all 4" in capsys.readouterr().out
    signs = np.load(matrix)
    assert signs.dtype == np.int64
    assert "the exported file is exactly" in checker.check_file(certificate, matrix=matrix).proved[-1]
    for place, wrong in (((3, 7), -signs[3, 7]), ((3, 7), signs[3, 7] / 4), ((0, 0), signs[0, 0] / 4)):
        spoilt = signs.astype(float)
        spoilt[place] = wrong
        np.save(matrix, spoilt)
        assert checker.check_file(certificate, matrix=matrix).status == "rejected"


def test_a_core_with_unequal_scales_is_not_the_matrix(tmp_path):
    core = np.array([[3, 0, 1], [4, 2, 1]])
    frame = ec.as_frame(core).normalize_columns()
    np.save(tmp_path / "A.npy", core)
    assert ec.check(ec.certify(frame), matrix=tmp_path / "A.npy").status == "rejected"
    for refused in (frame, ec.paley_frame(7), [[Fraction(1, 2), 1, 1], [1, 1, 0]], [[2**50, 1]]):
        with pytest.raises(ec.ExactCSError, match=r"integers|entry is over"):
            ec.write_matrix(refused, tmp_path / "B.npy", integers=True)
    assert not (tmp_path / "B.npy").exists()


@pytest.mark.parametrize("flags", ["--integers", "", "--json"])
def test_a_matrix_that_floats_hold_keeps_its_sparsity(flags, tmp_path, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(f"build --rows 48 --cols 384 --entries binary --weight 6 --out {tmp_path}/A.csv {flags}".split())
    printed = capsys.readouterr()
    assert ('"rounded_sparsity": 2' if "json" in flags else "rounded to float64    t ≥ 2") in printed.out
    assert "exactly; as written it recovers t ≥ 2" in printed.err
    saved = tmp_path / "A.cert.json"
    assert (ec.check(saved).status, ec.read_certificate(saved).rounded_sparsity) == ("valid", 2)
    # The saved claim is about every matrix nearby, and the coherence 1/3 leaves that no room.
    claims = json.loads(saved.read_text())["claims"]
    assert {"claim": "rounded_sparsity_at_least", "value": 1} in claims


def test_a_matrix_that_is_rounded_on_the_way_does_not(tmp_path):
    pools = ec.sensing_matrix(48, 384, entries="binary", weight=6)
    normalised, tenths = ec.certify(pools.normalize_columns()), ec.certify(pools.to_numpy() * 0.1)
    assert (normalised.recoverable_sparsity.lower, normalised.rounded_sparsity) == (2, 1)
    assert ec.write_matrix(normalised, tmp_path / "A.npy").recoverable_sparsity == 1
    assert ec.write_matrix(tenths, tmp_path / "A.npy").recoverable_sparsity == 2
    assert ec.write_matrix(tenths, tmp_path / "A.csv").relative_error > 0  # The float 0.1 is not 1/10.


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: ec.as_frame([[0.1, 3e10j], [1, -2.5]]), True),
        (lambda: ec.as_frame([[2**53 + 1, 1]]), False),
        (lambda: ec.as_frame([[2**60, 1]]), True),
        (lambda: ec.as_frame([[Fraction(1, 3), 1]]), False),
        (lambda: ec.polynomial_matrix(3, 9), True),
        (lambda: ec.sensing_matrix(13, 52, real=True, seed=1), True),
        (lambda: ec.design_frame(ec.projective_plane(3)).realify(), True),
        (lambda: ec.design_frame(ec.projective_plane(2)), False),
        (lambda: ec.chirp_frame(4), True),
        (lambda: ec.chirp_frame(8), False),
        (lambda: ec.sensing_matrix(16, 32, entries="signs"), True),
        (lambda: ec.sensing_matrix(8, 32, entries="signs"), False),
        (lambda: ec.sensing_matrix(8, 32, entries="signs", integers=True), True),
    ],
)
def test_exactness_in_floats_is_claimed_only_where_sympy_sees_it(make, expected):
    frame = make()
    floats = [sympy.Rational(z.real) + sympy.I * sympy.Rational(z.imag) for z in frame.to_numpy().flat]
    assert is_exact_in_floats(matrix_of(frame)) == (floats == list(frame.to_sympy())) == expected
