import json
import subprocess
import sys

import numpy as np
import pytest

import exactcs as ec
from exactcs._cli.app import main
from float_backend.experiments import Noise, simulate

FRAME = ec.design_frame(ec.projective_plane(3)).realify()


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    np.save("A.npy", FRAME.to_numpy())

    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(["simulate", "--workers", "1", *line.split()])
        return stop.value.code, *capsys.readouterr()

    return run


def test_options_reach_the_runner(run, tmp_path):
    ec.certify(FRAME).save("cert.json")
    status, out, err = run(
        "cert.json --sparsities 2,4-8:4 --trials 8 --solver omp --sigma 0.002 --signal signed --noise 0.001"
        " --noise-on measurements --signed-noise --burst 3 --tolerance 0.01 --seed 4 --confidence 0.9"
        " --json --out r.json --plot r.svg"
    )
    noise = Noise(0.001, "burst", signed=True, on="measurements", length=3)
    settings = {"options": {"sigma": 0.002}, "signal": "signed", "noise": noise, "tolerance": 0.01, "seed": 4}
    expected = simulate(FRAME, "omp", [2, 4, 8], 8, **settings, workers=1)
    printed = json.loads(out)
    assert (status, printed["confidence"], err.splitlines()[-1]) == (0, 0.9, "24 of 24 trials")
    assert printed["settings"] | {"matrix": 0} == expected.settings | {"matrix": 0}
    assert {rate["sparsity"]: rate["successes"] for rate in printed["rates"]} == expected.successes
    assert (tmp_path / "r.json").read_text() == out
    assert "<svg" in (tmp_path / "r.svg").read_text()


def test_the_table_for_people(run):
    status, out, _ = run("A.npy --sparsities 1,30 --trials 10 --solver cosamp")
    assert status == 0
    assert [line.split() for line in out.splitlines()[1:]] == [
        ["1", "10", "10", "1.000", "0.722", "to", "1.000"],
        ["30", "0", "10", "0.000", "0.000", "to", "0.278"],
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("missing.npy --sparsities 1", "missing.npy"),
        ("A.npy --sparsities 5-2", "rising ranges"),
        ("A.npy --sparsities 1-5:0", "rising ranges"),
        ("A.npy --sparsities two", "rising ranges"),
        ("A.npy --sparsities 1-999999999999", "from 1 to 104, got 105"),
        ("A.npy --sparsities 1 --solver lasso", "needs --lam"),
        ("A.npy --sparsities 2 --solver lasso --lam 0.01", "--tolerance"),
        ("A.npy --sparsities 2 --solver bpdn --sigma 0.01", "--tolerance"),
        ("A.npy --sparsities 2 --noise 0.01", "--tolerance"),
        ("A.npy --sparsities 1 --solver omp --nonnegative", "does not take --nonnegative"),
        ("A.npy --sparsities 1 --solver threshold", "design frame"),
        ("A.npy --sparsities 1 --signal real", "'positive', 'signed', 'complex'"),
        ("A.npy --sparsities 1 --noise 1e-9 --noise-on y", "'signal', 'measurements'"),
        ("A.npy --sparsities 1 --burst 3", "need --noise"),
        ("A.npy --sparsities 1 --noise nan", "norm must be finite"),
        ("A.npy --sparsities 1 --journal A.npy", "would be overwritten"),
        ("A.npy --sparsities 1 --journal r.json --out r.json", "would be overwritten"),
        ("A.npy --sparsities 1 --journal .", "not a regular file"),
        ("A.npy --sparsities 1 --out r.xls", "must end in"),
        ("A.npy --sparsities 1 --plot nowhere/r.png", "does not exist"),
        ("A.npy --sparsities 1 --scheduler unused", "not both"),
    ],
)
def test_unusable_input_has_status_2(run, line, message):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert message in err


def test_a_write_protected_output_is_refused_before_any_trial_unless_forced(run, tmp_path):
    (table := tmp_path / "r.csv").write_text("old")
    table.chmod(0o444)
    line = "A.npy --sparsities 1 --trials 1 --solver omp --out r.csv --journal j"
    status, _, err = run(line)
    assert (status, "--force" in err, table.read_text(), (tmp_path / "j").exists()) == (2, True, "old", False)
    assert run(f"{line} --force")[0] == 0
    assert table.read_text().startswith("sparsity,")


def test_a_missing_extra_is_reported_before_any_trial(run, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, _, err = run("A.npy --sparsities 1 --plot r.png --journal j")
    assert status == 2
    assert 'pip install ".[plot]"' in err
    assert not (tmp_path / "j").exists()


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        (
            "from exactcs._cli.app import app; app(['--help'], standalone_mode=False)",
            "scipy numba sympy highspy threadpoolctl",
        ),
        ("import float_backend.experiments", "exactcs matplotlib distributed"),
    ],
)
def test_imports_stay_light(code, unwanted):
    script = f"{code}; import sys; print(*sys.modules, file=sys.stderr)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr
    assert not set(loaded.split()) & set(unwanted.split())
