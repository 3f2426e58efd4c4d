"""Each script of examples/ runs, gets a right result, and prints what the gallery shows."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import exactcs as ec

ROOT = Path(__file__).parents[1]
GALLERY = (ROOT / "docs/tour.md").read_text(encoding="utf-8")
DECIMAL = re.compile(r"\d+\.\d+")


def coherence(A):
    unit = A / np.linalg.norm(A, axis=0)
    return abs(unit.conj().T @ unit - np.eye(A.shape[1])).max()


def single_pixel_camera(scene, recovered, readings, proof, **_):
    assert 4 * len(readings) == scene.size
    assert np.sqrt(np.mean((recovered - scene) ** 2)) < 10 ** (-32 / 20)
    assert 1 < proof.error / np.linalg.norm(recovered - scene) < 10 ** (3.5 / 20)
    with Image.open("camera.png") as drawn, Image.open(ROOT / "docs/images/camera.png") as shown:
        assert drawn.size == shown.size


def pooled_assay(amounts, found, proof, **_):
    assert np.linalg.norm(found - amounts) <= proof.error < 0.06
    assert list(proof.support) == list(np.flatnonzero(amounts))
    assert ec.check("assay.json")


def design_from_a_paper(frame, **_):
    assert coherence(frame.to_numpy()) == pytest.approx(1 / 8)
    assert ec.check("example-11.json")


def record_packing(**_):
    real, imaginary = np.loadtxt(ROOT / "packings/6x48_ecs.txt").reshape(2, 48, 6)
    in_floats = coherence((real + 1j * imaginary).T)
    assert in_floats < 0.4410
    assert float(ec.read_certificate("6x48.json").coherence) == pytest.approx(in_floats, abs=1e-14)


def testing_a_solver(failures, **_):
    tidied = abs(failures["solve_and_tidy"].x)
    assert 0 < tidied.min() <= tidied.max() / 2
    assert failures["solve_for_amounts"].x[0] < 0


testing_a_solver.__test__ = False  # Its name is the script's.

CHECKS = [single_pixel_camera, pooled_assay, design_from_a_paper, record_packing, testing_a_solver]


def test_every_example_has_a_check():
    assert {path.stem for path in (ROOT / "examples").glob("*.py")} == {check.__name__ for check in CHECKS}


@pytest.mark.parametrize("check", CHECKS)
def test_example(check, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    script = f"examples/{check.__name__}.py"
    variables = runpy.run_path(str(ROOT / script), run_name="__main__")
    printed = capsys.readouterr().out
    check(**variables)

    (section,) = [section for section in GALLERY.split("\n### ") if f"[{script}]" in section]
    shown = section.split("```\n")[1]
    assert DECIMAL.split(printed) == DECIMAL.split(shown)
    # Another machine's rounding may move a solver's last digit.
    ours, theirs = ([float(number) for number in DECIMAL.findall(text)] for text in (printed, shown))
    assert ours == pytest.approx(theirs, rel=0.01)
