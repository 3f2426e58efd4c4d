import sys

import numpy as np
import pytest
from PIL import Image

import float_backend as fb

A = fb.gaussian(60, 128, seed=0)
COLOURS = np.array([[[255, 0, 40], [0, 0, 0]], [[10, 200, 90], [80, 80, 80]]])
PICTURE = COLOURS.repeat(4, axis=0).repeat(8, axis=1)
Y = A @ PICTURE.reshape(-1, 3)
TOTAL_VARIATION = "--solver total_variation --sigma 0 --tol 1e-5 --shape 8x16"


@pytest.fixture(autouse=True)
def files(run):
    np.save("A.npy", A)
    np.save("Y.npy", Y)
    np.save("y.npy", Y[:, 0])
    np.savetxt("rows.csv", Y.T, delimiter=",")


@pytest.mark.parametrize("measurements", ["Y.npy", "rows.csv"])
@pytest.mark.parametrize(
    "options",
    [
        TOTAL_VARIATION,
        f"{TOTAL_VARIATION} --no-joint",
        "--basis haar --shape 8x16",
        "--basis haar --shape 8x16 --joint --solver omp",
    ],
)
def test_channels_become_a_colour_picture(run, measurements, options):
    assert run(f"recover A.npy {measurements} --signals 3 {options} --white 255 --out x.png")[0] == 0
    np.testing.assert_array_equal(Image.open("x.png"), PICTURE)


def test_white_is_by_default_the_greatest_value(run):
    np.save("y.npy", Y[:, 0] * 2j / 255)
    status, _, err = run(f"recover A.npy y.npy {TOTAL_VARIATION} --out x.png")
    assert (status, "modulus of 0 and white at 2\n" in err) == (0, True)
    np.testing.assert_array_equal(Image.open("x.png"), PICTURE[..., 0])


def test_channels_share_their_edges_unless_told_otherwise(run):
    for flag, joint in ("", True), ("--no-joint", False):
        run(f"recover A.npy Y.npy --signals 3 --solver total_variation --sigma 99 --out x.npy {flag}")
        np.testing.assert_allclose(np.load("x.npy"), fb.total_variation(A, Y, 99, 128, joint=joint).x)


def test_a_basis_can_leave_the_colours_alone(run):
    wide = fb.gaussian(70, 384, seed=0)
    np.save("A.npy", wide)
    np.save("y.npy", wide @ PICTURE.ravel())
    assert run("recover A.npy y.npy --basis haar --shape 8x16x3 --axes 0,1 --out x.npy")[0] == 0
    np.testing.assert_allclose(np.load("x.npy"), PICTURE, atol=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("Y.npy", "give --signals"),
        ("Y.npy --signals 2", "expected 2 columns or 2 rows"),
        ("Y.npy --signals 3 --shape 8x16", "text cannot hold"),
        ("Y.npy --signals 3 --out x.png", "give --shape"),
        ("Y.npy --signals 3 --sigma 1 --sparsity 1 --certify c.json", "one signal"),
        ("y.npy --out x.png", "give --shape"),
        ("y.npy --white 1", "needs --out with .png"),
        ("y.npy --shape 8x16 --out x.png --white nan", "positive number"),
        ("y.npy --axes 0", "needs --basis"),
        ("y.npy --basis dct --axes 1", "from 0 to 0"),
        ("y.npy --solver total_variation", "needs --sigma"),
        ("y.npy --solver total_variation --sigma 1 --basis dct", "does not take --basis"),
        ("y.npy --solver cosamp --sparsity 1 --joint", "does not take --joint"),
    ],
)
def test_mistakes_are_explained(run, options, message):
    status, out, err = run(f"recover A.npy {options}")
    assert (status, out) == (2, "")
    assert message in err


def test_a_missing_pillow_gives_its_install_command(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "PIL.Image", None)
    status, _, err = run("recover A.npy y.npy --shape 8x16 --out x.png")
    assert (status, '".[pictures]"' in err) == (2, True)
