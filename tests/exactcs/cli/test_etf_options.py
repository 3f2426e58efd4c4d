"""certify --gram, certify --exactify and build --etf."""

import json

import numpy as np
import pytest

import exactcs as ec


def test_a_gram_matrix_is_certified_exported_and_checked(run, tmp_path):
    (tmp_path / "G.csv").write_text("2,-1,-1\n-1,2,-1\n-1,-1,2\n")
    status, out, err = run("certify G.csv --gram --spark --out cert.json --export A.csv")
    assert status == 0
    assert "2×3, real, rank 2" in out
    assert "each inner product within 2^-49" in err
    status, out, _ = run("check cert.json --matrix A.csv")
    assert status == 0
    assert "has this Gram matrix" in out
    status, _, err = run("certify cert.json --export B.csv --integers")
    assert (status, (tmp_path / "B.csv").exists()) == (2, False)
    assert "not held as integers" in err


def test_a_rounded_gram_matrix_is_noted_refused_and_then_guessed(run):
    dense = ec.etf(5, 10).to_numpy()
    np.savetxt("G.txt", dense.T @ dense, fmt="%.6f")
    assert "note, not proved      it is within rounding of rank 5" in run("certify G.txt")[1]
    assert "note, not proved      it is within rounding of rank 5" in run("certify G.txt --gram")[1]
    np.savetxt("H.txt", 2 * dense.T @ dense, fmt="%.6f")  # 2/3 is rounded up, so this one is indefinite
    status, _, err = run("certify H.txt --gram")
    assert status == 2
    assert "--exactify" in err
    summary = json.loads(run("certify G.txt --gram --exactify --json")[1])
    assert (summary["shape"], summary["is_etf"], summary["is_optimal"]) == ([5, 10], True, True)
    assert summary["exactified"]["distance"] == pytest.approx(1 / 3 - 0.333333)


def test_exactify_says_when_it_finds_nothing(run):
    np.save("A.npy", np.random.default_rng(0).normal(size=(3, 7)))
    status, out, err = run("certify A.npy --exactify")
    assert (status, out) == (3, "")
    assert "found no exact frame" in err
    status, out, _ = run("certify A.npy --exactify --json")
    assert (status, json.loads(out)) == (3, {"exactified": None})


def test_build_answers_yes_no_or_unknown(run):
    assert run("build --etf --rows 7 --cols 14 --real --out A.npy")[0] == 0
    assert run("check A.cert.json --matrix A.npy")[0] == 0
    status, out, _ = run("build --etf --rows 19 --cols 76 --real")
    assert (status, out[:3]) == (1, "no:")
    status, out, _ = run("build --etf --rows 4 --cols 9 --json")
    assert (status, json.loads(out)["exists"]) == (3, "unknown")


@pytest.mark.parametrize(
    "command",
    ["build --etf --cols 14", "build --etf --rows 7 --cols 14 --seed 0", "certify --plane 2 --gram"],
)
def test_options_that_do_not_go_together(run, command):
    assert run(command)[0] == 2


def test_the_least_coherence_is_bounded_or_met(run, tmp_path):
    (tmp_path / "hexagon.txt").write_text("2 sqrt(3) 1 0 -1 -sqrt(3)\n0 1 sqrt(3) 2 sqrt(3) 1\n")
    status, out, _ = run("certify hexagon.txt --least-coherence --out cert.json")
    assert (status, "No real frame of this shape has less.\n" in out) == (0, True)
    assert "so it is optimal (by delsarte)" in run("check cert.json")[1]
    (tmp_path / "uneven.txt").write_text("2 2 1 0 -1 -2\n0 1 2 2 2 1\n")
    status, out, err = run("certify uneven.txt --least-coherence --json")
    assert (status, "whether any frame has less coherence" in err) == (3, True)
    assert json.loads(out)["coherence_bound"]["float"] == pytest.approx(3**0.5 / 2, abs=1e-8)
