"""The generated checker, and the checker that is written for one certificate."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from oracles import as_json
from typer.testing import CliRunner

import exactcs as ec
from exactcs import checker
from exactcs._checker._bundle import checker_for, whole_checker
from exactcs._checker._join import in_order, joined, read_modules
from exactcs._checker.supervisor import parent
from exactcs._cli.app import app

ROOT = Path(__file__).parents[3]
FIXTURES = sorted((ROOT / "tests/fixtures").glob("certificate-v*.json"))


def run_alone(program, *arguments):
    return subprocess.run([sys.executable, "-I", "-S", program, *arguments], capture_output=True, text=True)


def write_checker(folder, certificate, *options):
    certificate.save(folder / "cert.json")
    arguments = ["check", str(folder / "cert.json"), "--write-checker", str(folder / "referee.py"), *options]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    return (folder / "referee.py").read_text()


def test_a_written_checker_has_the_numbers_that_only_a_claim_needs(tmp_path):
    stored, program = Path(__file__).parent / "inputs/algebraic_claim.cert.json", tmp_path / "referee.py"
    assert CliRunner().invoke(app, ["check", str(stored), "--write-checker", str(program)]).exit_code == 0
    assert run_alone(program, stored).returncode == 0


def test_the_generated_checker_is_not_stale():
    is_fresh = Path(checker.__file__).read_text(encoding="utf-8") == whole_checker()
    assert is_fresh, "run python -m exactcs._checker exactcs/checker.py"


def test_no_module_imports_from_a_later_layer():
    layers = ["kernel", "kinds", "claims", "accelerators", "supervisor"]
    for name, module in read_modules().items():
        allowed = layers[: layers.index(name.partition(".")[0]) + 1]
        assert all(needed.partition(".")[0] in allowed for needed in module.needs), name


def test_every_lemma_that_is_cited_is_in_the_manual():
    proved = set(re.findall(r"\*\*(L\d+)\. ", (ROOT / "docs/trust.md").read_text(encoding="utf-8")))
    assert set(re.findall(r"\bL\d+\b", whole_checker())) == proved


@pytest.mark.parametrize(
    ("frame", "lemmas"),
    [
        (
            lambda: ec.design_frame(ec.projective_plane(7).delete_points(ec.oval(7))),
            "L8, L9, L10, L13, L14, L15, L21, L50",
        ),
        (lambda: np.random.default_rng(0).standard_normal((20, 40)), "L8, L10, L12, L13, L15, L21"),
    ],
)
def test_a_written_checker_is_short_and_runs_alone(tmp_path, frame, lemmas):
    text = write_checker(tmp_path, certificate := ec.certify(frame()))
    assert len(text.splitlines()) < 1310
    assert f"It uses the lemmas L1, L2, {lemmas}.\n" in text
    assert not re.search("accelerated|replaceable|subprocess|budget", text)
    assert run_alone(tmp_path / "referee.py", tmp_path / "cert.json").returncode == 0
    (false := as_json(certificate))["claims"][0]["value"] -= 1
    (tmp_path / "false.json").write_text(json.dumps(false))
    assert run_alone(tmp_path / "referee.py", tmp_path / "false.json").returncode == 1
    other = run_alone(tmp_path / "referee.py", ROOT / "tests/fixtures/certificate-v2-gram.json")
    assert (other.returncode, "written for another file" in other.stdout) == (3, True)


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
def test_every_fixture_has_a_checker_with_no_accelerator(tmp_path, path):
    (program := tmp_path / "referee.py").write_text(checker_for(json.loads(path.read_text()), [], []))
    done = run_alone(program, path, "--enumerate")
    assert done.returncode == 0, done.stdout + done.stderr
    proved = [line.rpartition(" [")[0].split(maxsplit=1)[1] for line in done.stdout.splitlines()[1:-1]]
    assert proved == list(ec.check(path, enumerate_supports=True).proved)


def test_a_large_certificate_gets_the_accelerators_that_it_uses(tmp_path):
    text = write_checker(tmp_path, ec.certify(ec.design_frame(ec.projective_plane(31))), "--budget", "0.01")
    assert ("== accelerators.design." in text, "== accelerators.harmonic." in text) == (True, False)
    assert "L5," in text.partition('"""\n')[0]
    assert run_alone(tmp_path / "referee.py", tmp_path / "cert.json").returncode == 0


def test_the_definitions_are_not_run_in_full_to_choose_a_checker(tmp_path, monkeypatch):
    """Those of 32,000 columns would take hours. Those of 650 take many seconds, and are enough."""
    jobs, supervise = [], parent.supervise
    for module in ("check", "written"):
        monkeypatch.setattr(
            f"exactcs._checking.{module}.supervise",
            lambda job, *export: jobs.append(job) or supervise(job, *export),
        )
    for order, is_accelerated in ((31, True), (8, False)):
        text = write_checker(tmp_path, ec.certify(ec.design_frame(ec.projective_plane(order))))
        assert ("replaceable" in text) == is_accelerated
    assert [job.only_forecast for job in jobs if job.plain] == [True, True]


def test_a_written_checker_compares_an_export(tmp_path):
    frame = ec.design_frame(ec.projective_plane(2))
    np.save(tmp_path / "A.npy", frame.to_numpy())
    np.save(tmp_path / "B.npy", -frame.to_numpy())
    write_checker(tmp_path, ec.certify(frame), "--matrix", str(tmp_path / "A.npy"))
    for name, status in (("A.npy", 0), ("B.npy", 1)):
        done = run_alone(tmp_path / "referee.py", tmp_path / "cert.json", "--matrix", tmp_path / name)
        assert done.returncode == status


def test_a_written_checker_asks_for_the_export_whatever_its_format_was(tmp_path):
    ec.certify([[1, 0, 1], [0, 1, 1]]).save(path := tmp_path / "cert.json")
    (export := tmp_path / "A.csv").write_text("1,0,1\n0,1,1\n")
    arguments = ["check", str(path), "--matrix", str(export), "--write-checker", str(tmp_path / "r.py")]
    assert "only .npy, so convert" in CliRunner().invoke(app, arguments).output
    assert run_alone(tmp_path / "r.py", path).returncode == 2


@pytest.mark.skipif(not Path("/dev/fd").exists(), reason="no /dev/fd")
def test_a_checker_is_written_for_a_piped_certificate(tmp_path):
    source, sink = os.pipe()
    os.write(sink, (stored := ROOT / "tests/fixtures/certificate-v4-names.json").read_bytes())
    os.close(sink)
    done = CliRunner().invoke(app, ["check", f"/dev/fd/{source}", "--write-checker", str(tmp_path / "r.py")])
    os.close(source)
    assert (done.exit_code, run_alone(tmp_path / "r.py", stored).returncode) == (0, 0)


def test_no_checker_is_written_for_a_malformed_file_or_over_the_certificate(tmp_path):
    (path := tmp_path / "cert.json").write_text("{}")
    assert (
        CliRunner().invoke(app, ["check", str(path), "--write-checker", str(tmp_path / "a.py")]).exit_code
        == 2
    )
    assert CliRunner().invoke(app, ["check", str(path), "--write-checker", str(path)]).exit_code != 0
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "{}")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def one(): pass", "second meaning to one"),
        ("for abs in [1]: pass", "second meaning to abs"),
        ("from operator import add\nfrom cmath import sqrt", "second meaning to sqrt"),
        ("def f():\n    import numpy", "imports numpy"),
        ("from exactcs import checker", "imports exactcs"),
        ("from operator import add as mul", "renames"),
        ("x = 1\nimport re", "and then its imports"),
        ("from exactcs._checker.kernel.absent import x", "no module 'kernel.absent'"),
    ],
)
def test_a_module_that_would_not_mean_the_same_when_joined_is_refused(tmp_path, source, message):
    (tmp_path / "kernel").mkdir()
    (tmp_path / "kernel/first.py").write_text('"""One."""\nfrom math import sqrt\none = sqrt(1)')
    (tmp_path / "kernel/unruly.py").write_text(f'"""Unruly."""\n{source}')
    with pytest.raises(ec.ExactCSError, match=message):
        joined("", in_order(modules := read_modules(tmp_path), modules), "    pass")


def test_the_command_writes_the_whole_checker(tmp_path):
    subprocess.run([sys.executable, "-m", "exactcs._checker", tmp_path / "whole.py"], check=True)
    assert run_alone(tmp_path / "whole.py", ROOT / "tests/fixtures/certificate-v2-gram.json").returncode == 0
