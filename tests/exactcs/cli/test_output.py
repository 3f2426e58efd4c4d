"""What is printed reaches the user, or the exit status says that it did not."""

import os
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactcs as ec
from exactcs._certify.certificate import table_of
from exactcs._claims import spelling
from exactcs._claims.claim import Detail
from exactcs.strategies import frames, signals


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize(
    "arguments", ["check cert.json", "check cert.json --json", "certify --plane 2", "--help"]
)
def test_a_full_output_is_not_a_rejection(arguments, tmp_path):
    ec.certify([[1, 0, 1], [0, 1, 1]]).save(tmp_path / "cert.json")
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "exactcs", *arguments.split()]
        done = subprocess.run(command, cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (
        2,
        "error: cannot write to standard output: No space left on device\n",
    )


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_certificate_prints_in_any_encoding(encoding):
    code = "import exactcs as ec; c = ec.certify(ec.design_frame(ec.projective_plane(2))); print(c, c.frame)"
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, check=True)
    assert b"s >= 4, s <= 6" in done.stdout


def test_numbers_too_long_for_python_still_print():
    huge = 7 * 10**5000 + 1
    assert "70000000000000000000...00000000000000000001 (5,001 digits)" in repr(ec.root_of_unity(3) * huge)
    bounds = ec.rip_constant([[10**2600, 0, 1], [0, 1, 1]], 2, seconds=5)
    assert "digits" in repr(bounds)
    assert "e+5200" in table_of(bounds.certificate, detail=Detail.FULL)
    with pytest.raises(ec.ExactCSError, match="very long Fraction"):
        ec.projective_plane(Fraction(huge, 3))


def test_nearly_equal_numbers_say_how_they_differ(public_data):
    table = str(ec.certify(ec.read_matrix(public_data / "packings" / "3x9_etf.txt")))
    assert "≈ 1 to ≈ 1\n" not in table
    assert "unequal: all within" in table
    assert "≤ ≈" not in table


@given(st.fractions(min_value=0), st.integers(-30, 30))
def test_a_printed_bound_is_still_a_bound(x, exponent):
    x *= Fraction(10) ** exponent
    low, high = (Fraction(spelling.bound(x, upwards)) for upwards in (False, True))
    assert x * (1 - Fraction(1, 10**11)) <= low <= x <= high <= x * (1 + Fraction(1, 10**11))


@given(st.just(ec.as_frame([[1, 1]])) | frames(max_points=4), st.data())
def test_no_signal_is_zero(frame, data):
    assert data.draw(signals(frame)).any()
