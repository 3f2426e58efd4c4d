"""A label beats a position, and answers have the user's own names."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import exactcs as ec

BUILD = "build --rows 25 --cols 30 --entries binary --weight 5 --out A.npy --pools pools.csv"
POOLS = "--solver decode_pools --json"


@pytest.fixture
def lab(run):
    shutil.copytree(Path(__file__).parents[1] / "files/inputs", ".", dirs_exist_ok=True)
    return run


def positives(run, command):
    status, out, err = run(f"recover {command} {POOLS}")
    assert status == 0, err
    return json.loads(out)["positive"]


def results_of(sample):
    return {f"pool {i + 1}": int(x) for i, x in enumerate(np.load("A.npy")[:, sample])}


def write(rows, name="y.csv"):
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("wells_plan.csv wells_results.csv", "s1"),
        ("named_plan.csv named_results.csv --transpose", "Sample 2"),
        ("wells_plan.csv word_results.csv", "s3"),
        ("wells_plan.csv ct_results.csv --positive-between 1 40", "s3"),
        ("wells_plan.csv plate_results.csv --y-columns well,result", "s4"),
        ("plan_by_pool.tsv wells_results.csv --rows-are pools --columns tube,members", "s1"),
        ("plan_pairs.csv wells_results.csv --rows-are pairs --columns sample,well", "s1"),
        (
            "plan_by_pool.tsv plan_by_pool.tsv --rows-are pools --columns 0,2 --y-columns tube,outcome",
            "s3",
        ),
    ],
)
def test_a_labs_own_files_name_the_right_sample(lab, command, expected):
    assert positives(lab, command) == [expected]


def test_a_certificate_keeps_the_labels_of_its_table(lab):
    assert lab("certify wells_plan.csv --out c.json")[0] == 0
    assert positives(lab, "c.json wells_results.csv") == ["s1"]


@pytest.mark.parametrize("solver", ["omp", "basis_pursuit --nonnegative", "bpdn --sigma 1e-3 --nonnegative"])
def test_every_solver_goes_by_the_labels(lab, solver):
    _, out, _ = lab(f"recover wells_plan.csv wells_results.csv --solver {solver}")
    header, *rows = csv.reader(out.splitlines())
    assert (header, [name for name, amount in rows if float(amount) > 0.5]) == (["sample", "amount"], ["s1"])


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=20)
@given(
    st.permutations(range(25)),
    st.sampled_from(["pool {}", "POOL  {}", "Pool{:02}", "pool_{}", "{}"]),
    st.sampled_from(["A.cert.json", "A.npy", "pools.csv"]),
    st.sets(st.integers(0, 29), min_size=1, max_size=2),
)
def test_no_order_of_the_results_changes_a_verdict(run, order, form, plan, carriers):
    if not Path("A.npy").exists():
        run(BUILD)
    results = np.load("A.npy")[:, list(carriers)].any(axis=1)
    write([("pool", "result"), *((form.format(i + 1), int(results[i])) for i in order)])
    assert positives(run, f"{plan} y.csv") == [f"sample {j + 1}" for j in sorted(carriers)]


@pytest.mark.parametrize("first", [0, 1])
def test_results_in_one_row_go_by_their_header(run, first):
    run(BUILD)
    labelled = sorted((f"pool {i + first}", x) for i, x in enumerate(results_of(17).values()))
    write(zip(*labelled, strict=True))
    assert positives(run, "A.npy y.csv") == ["sample 18"]


def test_an_invalid_pool_is_not_tested_and_a_control_is_no_pool(run):
    run(BUILD)
    results = results_of(17) | {"pool 1": "invalid"}
    write([*results.items(), ("NTC", 0)])
    status, out, err = run(f"recover A.npy y.csv {POOLS}")
    assert (status, out, "'NTC' is no pool" in err) == (2, "", True)
    del results["pool 7"]
    write(results.items())
    status, out, err = run(f"recover A.npy y.csv {POOLS}")
    found = json.loads(out)
    assert (status, found["positive"], found["untested"]) == (0, ["sample 18"], ["pool 1", "pool 7"])
    assert "not tested" in err


@pytest.mark.parametrize("plan", ["A.npy", "A.cert.json", "pools.csv"])
def test_a_proof_is_about_the_pools_that_were_tested(run, plan):
    run(BUILD)
    write(reversed((results_of(17) | {"pool 2": "invalid"}).items()))
    status, out, _ = run(
        f"recover {plan} y.csv --sigma 0.01 --sparsity 1 --certify p.json --out x.npy --json"
    )
    assert (status, json.loads(out)["proof"]["support"]) == (0, [17])
    assert np.array_equal(ec.read_matrix("p.json").to_numpy(), np.delete(np.load("A.npy"), 1, axis=0))
    assert run("check p.json --measurements y.csv --estimate x.npy")[0] == 0


def test_a_sample_whose_pools_were_all_lost_is_undecided(run):
    run(BUILD)
    write((pool, 0) for pool, holds_it in results_of(17).items() if not holds_it)
    assert json.loads(run(f"recover A.npy y.csv {POOLS}")[1])["undecided"] == ["sample 18"]
    status, _, err = run("recover A.npy y.csv")
    assert (status, "entry 17" in err) == (3, True)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([("A1", 1), ("A2", 1), ("B1", 0), ("C2", 0)], "'C2' is no pool"),
        ([("A1", 1), ("A2", 1), ("B1", 0), ("a 01", 0)], "'A1' has 2 results"),
        ([(1,), (1,), (0,)], "3 measurements, but the matrix has 4 rows"),
    ],
)
def test_results_that_do_not_fit_the_plan_are_refused(lab, rows, cause):
    write(rows)
    status, out, err = lab(f"recover wells_plan.csv y.csv {POOLS}")
    assert (status, out, cause in err) == (2, "", True), err


def test_labels_can_be_disregarded(lab):
    assert positives(lab, "wells_plan.csv wells_results.csv --by-position") == ["s2"]


def test_results_need_labels_if_the_plan_has_no_clear_order(lab):
    write([("", "a", "b"), ("pool 1", 1, 0), ("pool 3", 0, 1), ("pool 2", 1, 1)], "plan.csv")
    write([(1,), (1,), (0,)])
    assert "label each result" in lab(f"recover plan.csv y.csv {POOLS}")[2]
    pairs = "plan_pairs.csv named_results.csv --rows-are pairs --columns sample,well"
    assert "needs its pool's name" in lab(f"recover {pairs} {POOLS}")[2]


def test_a_list_of_names_cannot_rename_the_samples_of_a_plan(lab):
    Path("names.txt").write_text("s2\ns1\ns3\ns4\n")
    status, out, err = lab(f"recover wells_plan.csv wells_results.csv --samples names.txt {POOLS}")
    assert (status, out, "leave out --samples" in err) == (2, "", True)


def test_a_list_of_pool_numbers_is_not_taken_for_a_matrix(run):
    run(BUILD)
    write(((f"s{j}", *np.flatnonzero(column) + 1) for j, column in enumerate(np.load("A.npy").T)), "list.csv")
    write(results_of(17).items())
    status, _, err = run(f"recover list.csv y.csv {POOLS}")
    assert (status, "--rows-are" in err) == (2, True)
    assert positives(run, "list.csv y.csv --rows-are samples") == ["s17"]


def test_the_measurements_have_options_of_their_own(lab):
    np.save("I.npy", np.eye(3))
    assert "--y-max-rows" in lab("recover I.npy readings_with_total.csv")[2]
    for readings in ("readings_with_total.csv --y-max-rows 3", "readings_with_notes.csv"):
        assert lab(f"recover I.npy {readings}")[:2] == (0, "3.5\n0.25\n1.0\n")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Иванов", "cp1251"),
        ("Dvořák", "cp1250"),
        ("O’Brien", "cp1252"),
        *((name, "utf-8") for name in ("A–1", "Ｔ１", "می\u200cشود")),
    ],
)
def test_names_go_out_as_they_came(run, name, encoding):
    """Excel takes a table for UTF-8 if it has the mark, and otherwise for the local code page."""
    Path("names.txt").write_bytes("\n".join([name, *(f"n{k}" for k in range(29))]).encode(encoding))
    assert run(f"{BUILD} --samples names.txt")[0] == 0
    assert run(BUILD)[0] == 0  # which keeps them
    write(results_of(0).items())
    mark = "\ufeff" * (encoding == "utf-8")
    assert Path("pools.csv").read_bytes().startswith(f"{mark}{name},".encode(encoding))
    for plan in ("A.cert.json", "pools.csv"):
        assert run(f"recover {plan} y.csv --solver decode_pools --out v.csv")[0] == 0
        assert (
            Path("v.csv").read_bytes().startswith(f"{mark}sample,verdict\n{name},positive\n".encode(encoding))
        )
