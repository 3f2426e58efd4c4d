"""A command destroys only what it was told to replace."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import exactcs as ec
from exactcs._cli import delivery
from exactcs._files import matrices

PLAN = "build --rows 16 --cols 20 --entries binary --weight 4"
RECORD = Path(__file__).parents[3] / "packings/6x48_ecs.txt"


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def refused(run, command, cause):
    """Nothing changes, and --force then lets it through."""
    before = files()
    status, out, err = run(command)
    assert (status, out, files()) == (2, "", before)
    assert cause in err
    assert "--force" in err
    assert run(f"{command} --force")[0] == 0
    assert files() != before


@pytest.mark.parametrize("second", [f"{PLAN} --seed 1", "pack --rows 3 --cols 7 --real"])
def test_the_certificate_of_another_export_stays(run, second):
    run(f"{PLAN} --out assay.npz")
    refused(run, f"{second} --out assay.csv", "is the certificate of assay.npz")


def test_a_certificate_that_two_exports_share_stays(run):
    assert [run(f"{PLAN} --out assay{suffix}")[0] for suffix in (".npz", ".csv")] == [0, 0]
    refused(run, f"{PLAN} --seed 1 --out assay.csv", "is the certificate of assay.npz")


@pytest.mark.parametrize("export", [None, np.eye(16, 20)])
def test_a_certificate_of_no_export_stays(run, export):
    run("certify --plane 3 --out A.cert.json")
    if export is not None:
        np.save("A.npy", export)
    refused(run, f"{PLAN} --out A.npy", "is not the certificate of A.npy")


@pytest.mark.parametrize("suffix", [".npy", ".npz", ".mtx", ".mat", ".csv", ".json"])
def test_an_export_and_its_own_certificate_are_replaced(run, suffix):
    for seed in (0, 1):
        assert run(f"build --rows 7 --cols 21 --seed {seed} --out A{suffix}")[0] == 0
    assert np.allclose(ec.read_matrix(f"A{suffix}"), ec.sensing_matrix(7, 21, seed=1))
    assert run(f"check A.cert.json --matrix A{suffix}")[0] == 0


@pytest.mark.parametrize(
    "again", ["build --rows 7 --cols 21 --out B.csv", "certify B.json --out B.cert.json"]
)
def test_what_a_search_proved_of_the_same_matrix_is_kept(run, again):
    frame = ec.sensing_matrix(7, 21)
    ec.write_matrix(frame, "B.json")
    searched = ec.rip_constant(ec.spark(frame).certificate, 3).certificate
    searched.save("B.cert.json")
    before = json.loads(Path("B.cert.json").read_text())["claims"]
    assert "keeps its earlier claims" in run(again)[2]
    after = json.loads(Path("B.cert.json").read_text())["claims"]
    assert [claim for claim in before if claim not in after] == []
    assert run("check B.cert.json --enumerate")[0] == 0


def test_the_certificate_in_the_way_is_loaded_once(run, monkeypatch):
    Path("names.txt").write_text("".join(f"tube {k}\n" for k in range(20)))
    run(f"{PLAN} --samples names.txt --out assay.npz")
    loads, load = [], delivery.load_saved
    for module in (delivery, matrices):
        monkeypatch.setattr(module, "load_saved", lambda path: loads.append(path) or load(path))
    assert [run(f"{PLAN} --out assay.npz{more}")[0] for more in ("", " --seed 1")] == [0, 0]
    assert loads == [Path("assay.cert.json")] * 2


def test_a_false_claim_is_not_kept(run):
    run("certify --plane 2 --out c.json")
    document = json.loads(Path("c.json").read_text())
    document["claims"].append({"claim": "sparsity_at_least", "value": 3, "reason": "coherence"})
    Path("c.json").write_text(json.dumps(document))
    assert "one is false" in run("certify --plane 2 --out c.json")[2]
    assert run("check c.json")[0] == 0


def test_the_better_packing_stays(run):
    shutil.copy(RECORD, ".")
    status, out, err = run(f"pack --rows 6 --cols 48 --seconds 0 --out {RECORD.name} --json")
    assert (status, Path(RECORD.name).read_bytes()) == (0, RECORD.read_bytes())
    assert json.loads(out)["coherence"]["float"] == pytest.approx(0.44095855)
    assert "stays" in err
    refused(run, f"pack --rows 6 --cols 48 --real --seconds 0 --out {RECORD.name}", "complex packing")


def test_a_worse_packing_goes(run):
    np.save("A.npy", np.random.default_rng(0).normal(size=(3, 6)))
    assert run("pack --rows 3 --cols 6 --real --out A.npy")[0] == 0
    assert float(ec.certify(np.load("A.npy")).coherence) == pytest.approx(5**-0.5)


def test_build_does_not_replace_what_a_search_found(run):
    ec.write_matrix(ec.read_matrix(RECORD), "best.npy")
    refused(run, "build --rows 6 --cols 48 --out best.npy", "better packing")


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (f"{PLAN} --out", "work.mat"),
        (f"{PLAN} --out", "work.npz"),
        ("certify --plane 2 --export", "work.mat"),
        ("recover A.npy y.npy --out", "work.mat"),
    ],
)
def test_a_workspace_keeps_its_variables(run, command, name):
    np.save("A.npy", np.eye(2))
    np.save("y.npy", [1, 0])
    scipy.io.savemat("work.mat", {"A": np.eye(2), "readings": [1, 2]})
    np.savez("work.npz", data=np.eye(2), readings=[1, 2])
    with pytest.raises(ec.ExactCSError, match="readings"):
        ec.write_matrix(np.eye(2), name)
    refused(run, f"{command} {name}", "readings")


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (f"{PLAN} --out B.csv", "B.csv"),
        (f"{PLAN} --pools p.csv", "p.csv"),
        ("certify --plane 2 --out c.json", "c.json"),
        ("recover A.npy y.npy --out x.csv", "x.csv"),
        ("recover A.npy y.npy --solver decode_pools --out x.csv", "x.csv"),
        ("recover A.npy y.npy --sigma 0.1 --sparsity 1 --certify p.json", "p.json"),
    ],
)
def test_a_protected_file_stays(run, command, name):
    np.save("A.npy", np.eye(2))
    np.save("y.npy", [1, 0])
    Path(name).write_text("mine")
    Path(name).chmod(0o444)
    refused(run, command, "protected")


def test_a_folder_that_cannot_be_written_is_found_before_the_search(run):
    Path("shut").mkdir(0o555)
    status, _, err = run("pack --rows 6 --cols 48 --seconds 1000 --out shut/A.npy")
    assert (status, "protected" in err) == (2, True)


def test_an_input_under_another_name_is_not_replaced(run):
    """A hard link stands in for a file system that ignores case."""
    np.save("A.npy", np.eye(2))
    np.save("y.npy", [1, 0])
    os.link("y.npy", "other.npy")
    assert "would be overwritten" in run("recover A.npy y.npy --out other.npy --force")[2]
    assert "would be overwritten" in run("certify A.npy --out a.json --export A.JSON")[2]
