import csv
import io
import json
import os
import sys

import pytest
from PIL import Image
from scipy.stats import binomtest

import float_backend as fb
from float_backend.experiments import plot_rates, simulate


def sweep(**settings):
    return simulate(fb.gaussian(12, 30, seed=0), fb.omp, [1, 3, 4, 11], 25, workers=1, **settings)


@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.999])
def test_intervals_are_scipys_wilson_intervals(confidence):
    result = sweep(confidence=confidence)
    assert 25 == result.successes[1] > result.successes[4] > result.successes[11] == 0
    for rate in result.rates:
        expected = binomtest(rate.successes, 25).proportion_ci(confidence, "wilson")
        assert (rate.low, rate.high) == pytest.approx(tuple(expected), abs=1e-12)
        assert rate.low <= rate.rate == rate.successes / 25 <= rate.high


def test_tables_hold_the_counts_and_no_formula(tmp_path):
    result = sweep(solver_name="=1+1")
    result.save(tmp_path / "r.csv")
    result.save(tmp_path / "r.json")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "r.csv").read_text())))
    stored = json.loads((tmp_path / "r.json").read_text())
    assert {int(row["sparsity"]): int(row["successes"]) for row in rows} == result.successes
    assert all(cell[0].isdigit() for row in rows for cell in row.values())
    assert stored["rates"] == [{name: float(cell) for name, cell in row.items()} for row in rows]
    assert stored["settings"]["solver"] == "=1+1"


def test_the_plot_shows_the_rates_and_takes_labels_as_text(tmp_path):
    result, label = sweep(), r"_$\nonsense{$"
    figure = plot_rates({label: result}, label)
    figure.savefig(io.BytesIO())
    (axes,) = figure.axes
    assert axes.lines[0].get_xydata().tolist() == [[t, k / 25] for t, k in result.successes.items()]
    assert [text.get_text() for text in axes.get_legend().get_texts()] == [label]
    result.save(tmp_path / "r.png")
    with Image.open(tmp_path / "r.png") as image:
        assert image.format == "PNG"


def test_a_missing_extra_says_how_to_install_it(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[plot\]"'):
        sweep().save(tmp_path / "r.png")


def test_a_failed_save_leaves_the_old_file(monkeypatch, tmp_path):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "r.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"cannot write .*r\.csv: No space"):
        sweep().save(tmp_path / "r.csv")
    with pytest.raises(ValueError, match="must end in"):
        sweep().save(tmp_path / "r.xls")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("r.csv", "old")]


def test_progress_goes_to_stderr_when_asked(capsys, monkeypatch):
    sweep()
    assert capsys.readouterr() == ("", "")
    sweep(progress=True)
    out, err = capsys.readouterr()
    assert (out, err.splitlines()[-1]) == ("", "100 of 100 trials")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    sweep()
    out, err = capsys.readouterr()
    assert not out
    assert "100 of 100 trials" in err
