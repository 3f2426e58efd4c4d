"""The limits on time and memory: they stop what is costly, and they cannot make anything valid."""

import ast
import json
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import sympy
from oracles import as_json, planted
from typer.testing import CliRunner

import exactcs as ec
from benchmarks import hostile
from exactcs import checker
from exactcs._checker._join import read_modules
from exactcs._cli.app import app

FIXTURES = Path(__file__).parents[2] / "fixtures"
INPUTS = Path(__file__).parent / "inputs"
BINARY = FIXTURES / "certificate-v1-binary.json"


def saved(tmp_path, document):
    (path := tmp_path / "cert.json").write_text(json.dumps(document, separators=(",", ":")))
    return path


def alone(*arguments, **options):
    return subprocess.run([sys.executable, "-I", "-S", checker.__file__, *arguments], text=True, **options)


def test_no_proof_mentions_a_limit_of_the_supervisor():
    for name, module in read_modules().items():
        if not name.startswith("supervisor."):
            assert "budget" not in (module.summary + module.body).lower(), name
            assert not [needed for needed in module.needs if needed.startswith("supervisor.")], name
            assert not {"time", "signal", "resource"} & {origin for origin, _ in module.borrowed}, name


def test_no_proof_divides_with_the_operator_that_gives_floats():
    for name, module in read_modules().items():
        if not name.startswith("supervisor."):
            nodes = list(ast.walk(ast.parse(module.body)))
            assert not [node for node in nodes if isinstance(node, ast.Div)], name
            assert not [
                node
                for node in nodes
                if isinstance(node, ast.Constant) and type(node.value) is float and node.value
            ], name


# ---------------------------------------------------------------------------------- costly files


@pytest.mark.parametrize(
    "name",
    [
        "a dual vector on the widest frame",
        "repeated dual vectors",
        "a long dual vector",
        "a null vector on a tall frame",
        "a RIP enumeration",
        "a deep RIP enumeration",
        "a RIP enumeration of a large complement",
        "a tree with many tables",
        "pruning that prunes nothing",
        "orbits that just do not fit",
        "a point enumeration on a plane",
        "more ties than fit",
    ],
)
def test_what_cannot_fit_is_refused_from_the_estimate(tmp_path, name):
    report = ec.check(saved(tmp_path, hostile.FILES[name]()), enumerate_supports=True, budget=0.5)
    assert (report.status, report.failure) == ("incomplete", "")
    assert "the whole check would" in report.unchecked[0]
    assert "--budget" in report.unchecked[0]


@pytest.mark.parametrize("name", ["a slope of 0 in square roots", "a slope in a large field"])
def test_explosive_arithmetic_is_stopped_and_is_no_rejection(tmp_path, name):
    """The first slope is -(1 + sqrt 2) + 1 + sqrt 2, and no two of its roots have a rational ratio."""
    report = ec.check(saved(tmp_path, hostile.FILES[name]()), budget=0.3)
    assert (report.status, report.failure) == ("incomplete", "")
    assert report.unchecked[0].startswith("claim 0 (not_unique_minimiser): it needs more")


@pytest.mark.parametrize(
    "name", ["a witness on one row", "80 root orders", "a real bound for the widest frame"]
)
def test_a_file_that_only_looks_costly_is_decided(tmp_path, name):
    assert ec.check(saved(tmp_path, hostile.FILES[name]())).status == "rejected"


PEAK = """
import resource, sys
from exactcs import checker
report = checker.check_file(sys.argv[1], enumerate_supports=True, budget=float(sys.argv[2]))
print(report.status, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024, report.unchecked[0])
"""


def peak_of(path, budget):
    done = subprocess.run([sys.executable, "-c", PEAK, path, str(budget)], capture_output=True, text=True)
    status, megabytes, cause = done.stdout.split(maxsplit=2)
    return status, int(megabytes), cause


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to a limit on memory")
def test_memory_stays_within_the_limit(tmp_path):
    status, megabytes, _ = peak_of(INPUTS / "orbit_memory.cert.json", 1)
    assert (status, megabytes < 512) == ("incomplete", True)
    status, megabytes, cause = peak_of(
        saved(tmp_path, hostile.FILES["a long root with a long coefficient"]()), 0.25
    )
    assert (status, megabytes < 130, "--budget" in cause) == ("incomplete", True, True)


def test_a_false_witness_of_one_column_needs_no_other_column():
    report = ec.check(INPUTS / "slow_false_claim.cert.json")
    assert (report.status, "does not send the null vector to 0" in report.failure) == ("rejected", True)


@pytest.mark.parametrize(("size", "radicand"), [(3, 2003), (8, 503), (3, 10007)])
@pytest.mark.parametrize("plain", [False, True])
def test_the_root_in_a_gram_matrix_stays_a_symbol(size, radicand, plain):
    gram = sympy.Matrix(size, size, lambda i, j: 1 if i == j else 1 / sympy.sqrt(radicand))
    assert ec.check(ec.certify(ec.from_gram(gram)), plain=plain).status == "valid"


def test_a_cut_complement_of_a_gram_matrix_is_read():
    path = INPUTS / "valid_unreadable.cert.json"
    assert ec.check(path).status == "valid"
    assert ec.read_certificate(path).coherence == sympy.sqrt(2) / 2


def test_reading_a_frame_has_the_limits_too(tmp_path):
    matrix = hostile.FILES["multiples of a long root"]()["matrix"]
    path = saved(tmp_path, hostile.certificate(matrix))
    with pytest.raises(ec.ExactCSError, match="--budget"):
        ec.read_certificate(path, budget=0.2)


def test_a_long_check_says_so_before_it_starts(tmp_path):
    path = saved(tmp_path, hostile.LARGE["many frequencies of high order"][0](8000))
    command = [sys.executable, "-I", "-S", checker.__file__, path]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as running:
        note = running.stderr.readline()
        running.send_signal(2)
    assert note.startswith("this check will take about")
    assert alone(BINARY, "--enumerate", capture_output=True).stderr == ""


# ---------------------------------------------------------------------------------- no way to "valid"


def false_claim():
    """t >= 50 on PG(2,7), after claims that are all true."""
    document = as_json(ec.certify(ec.design_frame(ec.projective_plane(7))))
    document["claims"].append(hostile.bound("sparsity_at_least", 50, "coherence"))
    return document


IN_A_PROOF = '    return f"the Welch bound is'
AT_THE_END = "    os._exit(0)"
MISHAPS = {
    "a crash": (IN_A_PROOF, "    1 // 0\n" + IN_A_PROOF, "ZeroDivisionError"),
    "no memory": (IN_A_PROOF, "    bytearray(2**40)\n" + IN_A_PROOF, "memory"),
    "a kill": (IN_A_PROOF, "    os.kill(os.getpid(), 9)\n" + IN_A_PROOF, "ended early"),
    "an early exit with status 0": (IN_A_PROOF, "    os._exit(0)\n" + IN_A_PROOF, "--budget"),
    "SystemExit": (IN_A_PROOF, "    sys.exit(0)\n" + IN_A_PROOF, "--budget"),
    "half a line": (
        IN_A_PROOF,
        """    os.write(1, b'{"status": "valid"}'), os._exit(0)\n""" + IN_A_PROOF,
        "",
    ),
    "a kill after the verdict": (AT_THE_END, "    os.kill(os.getpid(), 9)", "ended early"),
    "a crash in the estimate": ("    sizes, is_tight =", "    [][0]\n    sizes, is_tight =", "IndexError"),
}


@pytest.mark.parametrize("name", MISHAPS)
def test_a_child_that_ends_badly_gives_no_verdict(name):
    sound, fault, cause = MISHAPS[name]
    report = planted(sound, fault).check_file(BINARY, enumerate_supports=True)
    assert (report.status, bool(report), report.failure) == ("incomplete", False, "")
    assert any(cause in line for line in report.unchecked)


@pytest.mark.parametrize("estimate", ["0", "-1e9", "1e99", "float('nan')", "None"])
def test_no_estimate_makes_a_false_claim_valid(tmp_path, estimate):
    sound = "Cost(cost.likely / 10**6, cost.spare / 10**6)"
    report = planted(sound, f"Cost({estimate}, {estimate})").check_file(saved(tmp_path, false_claim()))
    assert report.status in ("rejected", "incomplete")
    assert not [line for line in report.proved if "50-sparse" in line]


def test_no_budget_makes_a_false_claim_valid(tmp_path):
    path = saved(tmp_path, false_claim())
    reports = [ec.check(path, budget=budget) for budget in (1e-9, 0.01, 0.02, 0.04, 1, math.inf)]
    assert (reports[0].status, reports[-1].status) == ("incomplete", "rejected")
    for report in reports:
        assert report.status in ("rejected", "incomplete")
        assert report.proved == reports[-1].proved[: len(report.proved)]


def test_a_child_that_cannot_start_gives_no_verdict(monkeypatch):
    monkeypatch.setattr(sys, "executable", "")
    assert "cannot be started" in checker.check_file(BINARY).unchecked[0]


def test_a_stopped_check_is_not_read_as_a_certificate(tmp_path, monkeypatch):
    monkeypatch.setattr(checker, "OWN_CODE", planted(IN_A_PROOF, "    1 // 0\n" + IN_A_PROOF).OWN_CODE)
    with pytest.raises(ec.ExactCSError, match="the checker stopped"):
        ec.read_certificate(saved(tmp_path, false_claim()))


def test_a_platform_without_limits_says_so_and_still_has_a_clock(tmp_path, capsys):
    windows = planted(
        "def serve() -> None:\n",
        "def serve() -> None:\n    sys.platform = 'win32'\n    del signal.setitimer\n",
    )
    assert windows.check_file(BINARY, enumerate_supports=True).status == "valid"
    assert "no limit on the memory" in capsys.readouterr().err
    endless = saved(tmp_path, hostile.FILES["a slope of 0 in square roots"]())
    assert windows.check_file(endless, budget=0.3).status == "incomplete"


# ---------------------------------------------------------------------------------- ways to call it


def test_checks_from_threads(tmp_path):
    paths = [BINARY, saved(tmp_path, false_claim())] * 2
    with ThreadPoolExecutor(4) as threads:
        reports = threads.map(lambda path: ec.check(path, enumerate_supports=True), paths)
    assert [report.status for report in reports] == ["valid", "rejected"] * 2


def test_a_check_needs_no_file_of_the_checker_and_no_main_module():
    """As in a notebook, where the text of the checker may be run in a cell."""
    code = (
        f"exec(open({checker.__file__!r}).read(), cell := {{'__name__': 'builtins'}})\n"
        f"print(cell['check_file']({str(BINARY)!r}, enumerate_supports=True).status)"
    )
    assert (
        subprocess.run([sys.executable, "-I", "-c", code], capture_output=True, text=True).stdout == "valid\n"
    )


@pytest.mark.parametrize("factor", [0, -1, math.nan, "2", None, True])
def test_a_budget_must_be_a_positive_number(factor):
    with pytest.raises(ValueError, match="positive number"):
        checker.check_file(BINARY, budget=factor)


def test_a_group_past_the_limit_is_malformed():
    report = checker.check_document(hostile.certificate(hostile.harmonic([2] * 40, [[1] * 40], 2**31)))
    assert (report.status, "too large" in report.failure) == ("malformed", True)


@pytest.mark.parametrize(("factor", "status"), [("1e-6", 3), ("inf", 0), ("nan", 2)])
def test_the_option_of_the_lone_checker(factor, status):
    path = FIXTURES / "certificate-v1-binary.json"
    done = alone(path, "--enumerate", "--budget", factor, capture_output=True)
    assert (done.returncode, "Traceback" in done.stderr) == (status, False)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")
def test_a_report_that_cannot_be_written_is_no_verdict():
    with open("/dev/full", "w") as full:
        done = alone(FIXTURES / "certificate-v1-binary.json", stdout=full, stderr=subprocess.PIPE)
        assert (done.returncode, done.stderr) == (2, "cannot write the report: No space left on device\n")
        assert alone(FIXTURES / "certificate-v1-binary.json", stdout=full, stderr=full).returncode == 2


@pytest.mark.parametrize(("factor", "status"), [("1e-6", 3), ("2", 0), ("0", 2)])
def test_the_option_of_the_command(factor, status):
    arguments = ["check", str(FIXTURES / "certificate-v1-binary.json"), "--enumerate", "--budget", factor]
    assert CliRunner().invoke(app, arguments).exit_code == status
