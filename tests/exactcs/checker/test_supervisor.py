"""The limits on time and memory: they stop what is costly, and they cannot make anything valid."""

import ast
import json
import math
import os
import re
import select
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import hostile
import pytest
import sympy
from oracles import as_json, planted
from typer.testing import CliRunner

import exactcs as ec
from exactcs import checker
from exactcs._checker._join import read_modules
from exactcs._checker.supervisor import parent
from exactcs._checker.supervisor.child import Job
from exactcs._checker.supervisor.interface import check_document
from exactcs._checker.supervisor.limits import CHECK_SECONDS
from exactcs._cli.app import app

FIXTURES = Path(__file__).parents[2] / "fixtures"
INPUTS = Path(__file__).parent / "inputs"
JOINED_IMPORT = re.compile(r"import checker\b|(from|import) exactcs\.checker\b")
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


ENDLESS = (
    "a slope of 0 in square roots"  # -(1 + sqrt 2) + 1 + sqrt 2, where no two roots have a rational ratio
)
HALF_A_SECOND = 0.5 / CHECK_SECONDS[0]


@pytest.mark.parametrize(
    ("name", "step"),
    [
        (ENDLESS, "claim 0 (not_unique_minimiser)"),
        ("a slope in a large field", "claim 0 (not_unique_minimiser)"),
        ("a dual vector on the widest frame", "claim 0 (unique_minimiser)"),
        ("a deep RIP enumeration", "claim 0 (rip_at_most about"),
    ],
)
def test_a_costly_file_is_stopped_and_is_no_rejection(tmp_path, name, step):
    report = ec.check(saved(tmp_path, hostile.FILES[name]()), enumerate_supports=True, budget=HALF_A_SECOND)
    assert (report.status, report.failure) == ("incomplete", "")
    assert report.unchecked[0].startswith(step)
    assert "it needs more" in report.unchecked[0]
    assert "--budget" in report.unchecked[0]


def test_the_limits_grow_with_the_file_and_the_budget():
    assert Job(b"").seconds == 2000
    assert Job(bytes(10**6), budget=3).seconds == 3 * 2500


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
    status, megabytes, cause = peak_of(saved(tmp_path, hostile.FILES["multiples of a long root"]()), 0.2)
    assert (status, megabytes < 130, "more memory" in cause) == ("incomplete", True, True)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to a limit on memory")
def test_a_large_stack_takes_nothing_from_the_memory_of_a_check():
    """A thread's stack is as large as `ulimit -s` says, unless it is told otherwise."""
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    certificate = ec.certify(ec.design_frame(ec.projective_plane(23)))
    resource.setrlimit(resource.RLIMIT_STACK, (2**30 if hard < 0 else hard, hard))
    try:
        assert ec.check(certificate)
    finally:
        resource.setrlimit(resource.RLIMIT_STACK, (soft, hard))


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
        ec.read_certificate(path, budget=0.05)


def test_a_long_check_says_which_claim_it_is_on(tmp_path, monkeypatch, capsys):
    assert ec.check(BINARY, enumerate_supports=True)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(parent, "NOTICE_SECONDS", 0)
    ec.check(saved(tmp_path, hostile.FILES[ENDLESS]()), budget=2 * HALF_A_SECOND)
    assert (
        capsys.readouterr().err.count("checking claim 0 (not_unique_minimiser), with 9 more to come\n") == 1
    )


CALLER = """
import sys
from exactcs._checker.supervisor import interface, parent
parent.NOTICE_SECONDS = 0
interface.check_file(sys.argv[1], budget=0.01)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the child in /proc")
def test_the_child_ends_with_a_caller_that_is_killed(tmp_path):
    command = [sys.executable, "-c", CALLER, saved(tmp_path, hostile.FILES[ENDLESS]())]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as caller:
        next(line for line in caller.stderr if line.startswith("checking claim 0"))
        [child] = Path(f"/proc/{caller.pid}/task/{caller.pid}/children").read_text().split()
        ending = os.pidfd_open(int(child))
        caller.kill()
    has_ended = select.select([ending], [], [], 8)[0]  # its own limit is 20 seconds
    os.close(ending)
    assert has_ended


def test_the_child_imports_nothing_from_the_folder_of_the_user(tmp_path, monkeypatch):
    for name in ("json", "pickle", "sitecustomize", "exactcs", "child"):
        (tmp_path / f"{name}.py").write_text("open('ran', 'w')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert ec.check(BINARY, enumerate_supports=True)
    assert not (tmp_path / "ran").exists()


def test_the_package_runs_the_modules_and_not_the_joined_file():
    assert Path(parent.CHILD_CODE.co_filename).parts[-3:] == ("_checker", "supervisor", "child.py")
    assert not [
        path
        for path in Path(ec.__file__).parent.rglob("*.py")
        if JOINED_IMPORT.search(path.read_text("utf-8"))
    ]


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
    "a kill": (IN_A_PROOF, "    os.kill(os.getpid(), 9)\n" + IN_A_PROOF, "crashed or was killed"),
    "an early exit with status 0": (IN_A_PROOF, "    os._exit(0)\n" + IN_A_PROOF, "crashed"),
    "SystemExit": (IN_A_PROOF, "    sys.exit(0)\n" + IN_A_PROOF, "crashed"),
    "half a line": (
        IN_A_PROOF,
        """    os.write(1, b'{"status": "valid"}'), os._exit(0)\n""" + IN_A_PROOF,
        "",
    ),
    "a kill after the verdict": (AT_THE_END, "    os.kill(os.getpid(), 9)", "crashed or was killed"),
}


@pytest.mark.parametrize("name", MISHAPS)
def test_a_child_that_ends_badly_gives_no_verdict(name):
    sound, fault, cause = MISHAPS[name]
    report = planted(sound, fault).check_file(BINARY, enumerate_supports=True)
    assert (report.status, bool(report), report.failure) == ("incomplete", False, "")
    assert any(cause in line for line in report.unchecked)


def test_no_budget_makes_a_false_claim_valid(tmp_path):
    path = saved(tmp_path, false_claim())
    reports = [ec.check(path, budget=budget) for budget in (1e-9, 4e-5, 6e-5, 1, math.inf)]
    assert (reports[0].status, reports[-1].status) == ("incomplete", "rejected")
    for report in reports:
        assert report.status in ("rejected", "incomplete")
        assert report.proved == reports[-1].proved[: len(report.proved)]


def test_a_child_that_cannot_start_gives_no_verdict(monkeypatch):
    monkeypatch.setattr(sys, "executable", "")
    assert "cannot be started" in checker.check_file(BINARY).unchecked[0]


def test_a_stopped_check_is_not_read_as_a_certificate(tmp_path, monkeypatch):
    monkeypatch.setattr(parent, "CHILD_CODE", planted(IN_A_PROOF, "    1 // 0\n" + IN_A_PROOF).CHILD_CODE)
    with pytest.raises(ec.ExactCSError, match="the checker stopped"):
        ec.read_certificate(saved(tmp_path, false_claim()))


def as_on_windows(monkeypatch, then):
    """The joined checker, where there is no timer for processor time. Its child first runs this line."""
    monkeypatch.delattr(signal, "setitimer")
    pretence = f"    sys.platform = 'win32'\n    globals()['HAS_PROCESSOR_TIMER'] = False\n    {then}\n"
    return planted("def serve() -> None:\n", "def serve() -> None:\n" + pretence)


def test_a_platform_without_limits_says_so_and_still_has_a_clock(tmp_path, capsys, monkeypatch):
    windows = as_on_windows(monkeypatch, "pass")
    assert windows.check_file(BINARY, enumerate_supports=True).status == "valid"
    assert "no limit on the memory" in capsys.readouterr().err
    report = windows.check_file(saved(tmp_path, hostile.FILES[ENDLESS]()), budget=HALF_A_SECOND)
    assert (report.status, "needs more time" in report.unchecked[0]) == ("incomplete", True)


def test_a_crash_is_called_a_crash_where_a_kill_has_the_same_status(monkeypatch):
    """On Windows, both an uncaught exception and `Popen.kill` give the status 1."""
    report = as_on_windows(monkeypatch, "raise OSError").check_file(BINARY)
    assert report.unchecked == ("the file: the checker crashed or was killed, with the status 1",)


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
    report = check_document(hostile.certificate(hostile.harmonic([2] * 40, [[1] * 40], 2**31)))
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
