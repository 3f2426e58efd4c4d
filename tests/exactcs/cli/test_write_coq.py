"""check --write-coq. These tests need no Coq: those that do are in checking/coq."""

import ast
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import exactcs as ec
from exactcs._checking.coq.folder import write_folder
from exactcs._checking.coq.sorts import literal

FANO = ec.projective_plane(2)
SMALL = [[1, 0, 1], [0, 1, 1]]


def written(matrix, folder):
    ec.certify(matrix).save(folder.with_suffix(".json"))
    return write_folder(folder.with_suffix(".json").read_bytes(), folder, force=False)


def stated_matrix(folder):
    """By the definitions in Entries.v and Blocks.v."""
    text = (folder / "Data.v").read_text().replace(";", ",").replace("#", ",")
    data = {name: ast.literal_eval(body) for name, body in re.findall(r"(?s)(\w+) := (.*?)%", text)}
    rows, columns = ([p / q for p, q in data[name]] for name in ("row_scales", "column_scales"))
    core = np.zeros((len(rows), len(columns)), complex)
    order = re.search(r"(\d+)\.-primitive_root", (folder / "Result.v").read_text())
    for j, column in enumerate(data["columns"]):
        if order:
            point, place, sign = column
            blocks = [b for b, block in enumerate(data["blocks"]) if point in block]
            for b, row in zip(blocks, data["tables"][data["points"][point]], strict=False):
                core[b, j] = (-1) ** sign * np.exp(2j * np.pi * row[place] / int(order[1]))
        else:
            for i, a, b in column:
                core[i, j] = complex(a, b)
    return np.sqrt(np.outer(rows, columns)) * core


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("sort", "matrix"),
    [
        ("Entries", lambda: np.random.default_rng(0).normal(size=(3, 5, 2)) @ [1, 1j]),
        ("Entries", lambda: sparse.csc_array(np.array([[0, 2, 0, -1], [3, 0, 0, 1]]))),
        ("Entries", lambda: ec.simplex_frame(FANO).realify()),
        ("Blocks", lambda: ec.sensing_matrix(40, 200)),
        ("Blocks", lambda: ec.design_frame(FANO, rows=[[2, 0, 1]] * 6 + [[1, 0, 2]])),
        ("Blocks", lambda: ec.simplex_frame(FANO.delete_points([0]))),
        ("Blocks", lambda: ec.design_frame(FANO.delete_points([0])).normalize_rows()),
    ],
)
def test_the_data_is_the_certified_matrix_in_its_order_and_signs(tmp_path, sort, matrix):
    written(matrix := matrix(), tmp_path / "proof")
    assert {path.name for path in (tmp_path / "proof").glob("*.v")} == {
        f"{name}.v" for name in ("Definitions", sort, "Data", "Result")
    }
    np.testing.assert_allclose(stated_matrix(tmp_path / "proof"), ec.as_frame(matrix).to_numpy(), atol=1e-14)


def test_the_plane_less_an_oval_is_stated_in_a_short_reading(tmp_path):
    note = written(ec.design_frame(ec.projective_plane(7).delete_points(ec.oval(7))), tmp_path / "proof")
    result = (tmp_path / "proof/Result.v").read_text()
    for statement in ["coherence A (sqrtC (rational (1 # 64)))", "spark_at_least A 9", "recovers A 4"]:
        assert f": {statement}." in result
    left_out = [line.strip() for line in note.splitlines()[2:]]
    assert {"rank 57", "spark_at_least 10 (counting)"} <= set(left_out)
    assert not [line for line in left_out if line.startswith(("coherence", "sparsity", "spark_at_most"))]
    reading = ["Definitions.v", "Blocks.v", "Result.v", "build"]
    assert sum(len((tmp_path / "proof" / name).read_text().splitlines()) for name in reading) <= 200


@pytest.mark.parametrize(
    ("matrix", "complaint"),
    [
        (lambda: ec.design_frame(FANO).realify(), "cannot state this matrix"),
        (lambda: ec.paley_frame(7), "cannot state this matrix"),
        (lambda: np.zeros((2, 3)), "matrix of zeros"),
    ],
)
def test_a_matrix_that_coq_cannot_have_is_refused(run, matrix, complaint):
    ec.certify(matrix()).save("cert.json")
    status, _, err = run("check cert.json --write-coq proof")
    assert (status, os.listdir()) == (2, ["cert.json"])
    assert complaint in err


def test_a_number_that_would_take_too_long_is_refused():
    with pytest.raises(ec.ExactCSError, match="over 6,000 bits"):
        literal([(0, 2**6000)])


def test_a_size_that_would_take_too_long_is_refused(tmp_path):
    with pytest.raises(ec.ExactCSError, match=r"could not finish.* minutes"):
        written(ec.design_frame(ec.projective_plane(31)), tmp_path / "proof")
    assert not (tmp_path / "proof").exists()


@pytest.mark.parametrize(("option", "status"), [("", 1), ("--budget 1e-9", 3)])
def test_nothing_is_written_unless_the_check_succeeds(run, option, status):
    ec.certify(SMALL).save("cert.json")
    document = json.loads(Path("cert.json").read_text())
    next(claim for claim in document["claims"] if claim["claim"] == "coherence")["squared"] = "1/3"
    Path("cert.json").write_text(json.dumps(document))
    assert run(f"check cert.json --write-coq proof {option}")[0] == status
    assert os.listdir() == ["cert.json"]


def test_a_folder_is_rewritten_only_while_nothing_of_the_users_is_lost(run):
    ec.certify(SMALL).save("small.json")
    ec.certify(ec.design_frame(FANO)).save("fano.json")
    assert run("check small.json --write-coq proof")[0] == 0
    Path("proof/notes.txt").write_text("mine")
    assert run("check fano.json --write-coq proof")[0] == 0
    assert not Path("proof/Entries.v").exists()
    with open("proof/Result.v", "a") as file:
        file.write("(* my own theorem *)")
    before = contents("proof")
    status, _, err = run("check small.json --write-coq proof")
    assert (status, contents("proof")) == (2, before)
    assert "Result.v has been changed" in err
    assert run("check small.json --write-coq proof --force")[0] == 0
    assert "my own" not in Path("proof/Result.v").read_text()
    assert Path("proof/notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("missing.json --write-coq papers", "is not empty"),
        ("missing.json --write-coq papers/Data.v --force", "is not a folder"),
        ("missing.json --write-coq no/proof", "does not exist"),
        ("papers/Data.v --write-coq papers --force", "would be overwritten"),
        ("missing.json --write-coq proof --write-checker referee.py", "one at a time"),
    ],
)
def test_the_folder_is_tested_before_the_certificate_is_read(run, arguments, complaint):
    os.mkdir("papers")
    Path("papers/Data.v").write_text("mine")
    status, _, err = run(f"check {arguments}")
    assert (status, contents(".")) == (2, {Path("papers/Data.v"): b"mine"})
    assert complaint in err


@pytest.mark.skipif(os.name != "posix", reason="it links to programs")
def test_the_script_says_what_is_missing(tmp_path):
    written(SMALL, tmp_path / "proof")
    for name in ("bash", "mktemp", "cp", "dirname", "rm"):
        (tmp_path / name).symlink_to(shutil.which(name))
    command = [tmp_path / "bash", tmp_path / "proof/build"]
    done = subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == 1
    assert "Coq 8.16 is missing" in done.stderr
