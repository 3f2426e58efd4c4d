"""Tests of the script itself, which are not part of the suite: pytest benchmarks/test_reproduce_bcho.py"""

import re
import shutil
from pathlib import Path

import pytest

from benchmarks import reproduce_bcho as bcho
from float_backend.experiments import Rate, SuccessRates, simulate


def test_holm_steps_down_and_stops_at_the_first_that_holds():
    assert bcho.holm({"a": 0.012, "b": 0.016, "c": 0.03, "d": 0.04}) == {"a", "b"}
    assert bcho.holm({"a": 0.026, "b": 0.03}) == set()


def test_only_counts_beyond_sampling_error_are_marked():
    rates = (Rate(30, 20, 17, 0.85, 0, 1, 0), Rate(40, 20, 20, 1, 0, 1, 0))
    text = bcho.comparison("signed", {"0": SuccessRates(rates, 0.95, {})}, {"0": (90, 50)})
    assert "1 of 2 cells differ from the paper's (ours is higher in 1 and lower in 0)" in text
    assert text.splitlines()[-2:] == ["| 30 | 17/20 (90) |", "| 40 | **20/20** (50) |"]


def test_the_page_is_filled_from_matrices_of_the_papers_shapes(tmp_path):
    shapes = {}

    def run(name, A, solver, sparsities, trials, **more):
        shapes.setdefault(name[: name.index("-") + 2], set()).add(A.shape)
        return simulate(A, lambda A, y: [0] * A.shape[1], sparsities, trials, workers=1)

    page = Path(shutil.copy(bcho.ROOT / "docs" / "simulations.md", tmp_path))
    prose = re.sub(r"<!-- begin.*?<!-- end", "", page.read_text("utf-8"), flags=re.DOTALL)
    bcho.reproduce(run, bcho.Trials(1, 1, 1, 2), tmp_path)
    assert shapes == {
        "figure-1": {(114, 784)},
        "figure-2": {(114, 912)},
        "figure-3": {(262, 2640)},
        "table-1": {(266, 2904)},
        "table-2": {(200, 600)},
    }
    text = page.read_text("utf-8")
    assert text.count("| 70 | **0/2** (87) | **0/2** (99) |") == 2
    assert re.sub(r"<!-- begin.*?<!-- end", "", text, flags=re.DOTALL) == prose
    assert len(list((tmp_path / "images").iterdir())) == 3
    with pytest.raises(ValueError, match="must mark one place"):
        bcho.fill(page, "table 3", "")
