import csv
import json
from pathlib import Path

import numpy as np
import pytest

BUILD = "build --rows 25 --cols 30 --entries binary --weight 5 --out A.npy --pools pools.csv"
DECODE = "recover A.cert.json results.txt --solver decode_pools"


def assay(ill, flipped=()):
    """Follows the table of pools, as a laboratory would."""
    rows = list(csv.reader(Path("pools.csv").read_text("utf-8-sig").splitlines()))
    positive = {pool for name, *pools in rows if name in ill for pool in pools} ^ set(flipped)
    Path("results.txt").write_text("".join(f"{int(f'pool {k}' in positive)}\n" for k in range(1, 26)))
    return rows


def test_from_the_table_to_the_verdicts(run):
    assert run(BUILD)[0] == 0
    rows = assay({"sample 1", "sample 25"})
    table = [[f"pool {i + 1}" in row for row in rows] for i in range(25)]
    np.testing.assert_array_equal(table, np.load("A.npy"))
    status, out, err = run(DECODE)
    assert (status, err) == (0, "2 positive, 28 negative, 0 undecided, if at most 1 result is wrong\n")
    assert out.splitlines()[:3] == ["sample,verdict", "sample 1,positive", "sample 2,negative"]

    assay({"sample 7"}, flipped=[rows[6][1]])
    status, out, err = run(f"{DECODE} --errors 0")
    assert (status, out.count("undecided"), "contradict" in err) == (1, 30, True)
    status, out, _ = run(f"{DECODE} --json")
    assert (status, json.loads(out)["positive"]) == (0, ["sample 7"])
    assert run(f"{DECODE} --errors 5")[0] == 3


def test_no_name_becomes_a_formula(run):
    names = ["=1+1", "+A1", " -2", "@SUM(A1)", "a;=B2", '"=C3"', "Zoë, 2-b", *map(str, range(23))]
    safe = ["'=1+1", "'+A1", "'-2", "'@SUM(A1)", "a;'=B2", '\'"=C3"', *names[6:]]
    Path("names.txt").write_text("\n".join(names), encoding="utf-8")
    assert run(f"{BUILD} --samples names.txt")[0] == 0
    assert [row[0] for row in assay({"3"})] == safe
    assert run(f"{DECODE} --samples names.txt --out verdicts.csv")[0] == 0
    rows = list(csv.reader(Path("verdicts.csv").read_text("utf-8-sig").splitlines()))[1:]
    assert rows == [[name, "positive" if name == "3" else "negative"] for name in safe]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("build --rows 8 --cols 25 --pools new.csv", "needs --entries binary"),
        (f"{BUILD} --samples few.txt", "has 2 lines"),
        (f"{BUILD} --samples twice.txt", "30 samples have the name"),
        (f"{BUILD} --samples pools.csv", "would be overwritten"),
        (f"{DECODE} --samples gap.txt", "line 2"),
        (f"{DECODE} --out x.npy", ".csv"),
        (f"{DECODE} --sigma 1", "does not take --sigma"),
        (f"{DECODE} --shape 5x5", "does not take --shape"),
        ("recover A.npy levels.txt --solver decode_pools", "1 for a positive pool"),
        ("recover A.npy results.txt --errors 1", "is for decode_pools"),
    ],
)
def test_mistakes_are_explained(run, command, message):
    run(BUILD)
    before = assay({})
    for name, text in {"few": "a\nb", "twice": "a\n" * 30, "gap": "a\n\nb", "levels": "31.5\n" * 25}.items():
        Path(f"{name}.txt").write_text(text)
    status, out, err = run(command)
    assert (status, out, assay({})) == (2, "", before)
    assert message in err


def test_amounts_come_with_names_and_with_what_is_proved(run, tmp_path):
    run("build --rows 16 --cols 20 --entries binary --weight 4 --out A.npy")
    (tmp_path / "names.txt").write_text("".join(f"-tube {k + 1}\n" for k in range(20)))
    np.savetxt("y.txt", np.load("A.npy")[:, 6] * 2.5)
    command = "recover A.cert.json y.txt --solver bpdn --nonnegative --sigma 0.01 --samples names.txt"
    status, out, err = run(f"{command} --certify proof.json")
    header, *rows = (line.split(",") for line in out.splitlines())
    assert (status, header, len(rows)) == (0, ["sample", "amount", "proved non-zero"], 20)
    assert [(name, round(float(x), 1)) for name, x, proved in rows if proved] == [("'-tube 7", 2.5)]
    assert "[6], counted from 0, are not 0, and others may not be" in err
    assert run(f"{command} --out found.csv")[:2] == (0, "")
    assert (tmp_path / "found.csv").read_text().startswith("sample,amount\n'-tube 1,0.0\n")
    assert "--shape" in run(f"{command} --shape 4x5")[2]
