"""The rules on imports, and the public names, which are kept for good."""

import ast
import re
import shutil
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import numpy as np
import pytest

import exactcs as ec
from exactcs._matrices.table import KINDS

ROOT = Path(__file__).parents[1]
PARTS = [
    "_support",
    "_numbers",
    "_designs",
    "_claims",
    "_matrices",
    "_certify",
    "_constructions",
    "_checker",
    "_files",
    "_checking",
    "_cli",
    "strategies",
]


def imports(path):
    """Dotted names, down to each name that is imported from a module."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{'.' * node.level}{node.module}.{alias.name}" for alias in node.names)


def sources(folder):
    paths = sorted((ROOT / folder).rglob("*.py"))
    assert paths
    return paths


def test_the_float_backend_imports_nothing_of_exactcs():
    assert not [
        name for path in sources("float_backend") for name in imports(path) if name.startswith("exactcs")
    ]


def test_exactcs_calls_the_float_backend_only_at_its_edges():
    def computes(name):
        return name.startswith("float_backend") and not name.startswith("float_backend._plumbing")

    users = {path for path in sources("exactcs") if any(map(computes, imports(path)))}
    assert {path.relative_to(ROOT).parts[1] for path in users} == {"_cli", "_matrices"}


def test_imports_never_run_backwards():
    level = {folder: k for k, folder in enumerate(PARTS)}
    for folder in level:
        for path in sources(f"exactcs/{folder}"):
            used = {name.split(".")[1] for name in imports(path) if name.startswith("exactcs.")} & set(level)
            assert all(other == folder or level[other] < level[folder] for other in used), path


def import_graph(paths, root):
    """Which file imports which, anywhere in its text: within functions and for type checkers too."""
    modules = {
        ".".join(p.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): p for p in paths
    }

    def owner(name):
        return name if name in modules or not name else owner(name.rpartition(".")[0])

    return {name: {owner(used) for used in imports(path)} - {name, ""} for name, path in modules.items()}


def test_no_files_import_each_other():
    graph = import_graph([*sources("exactcs"), *sources("float_backend"), *sources("proofs")], ROOT)
    assert "exactcs._matrices.matrix" in graph["exactcs._matrices.frame"]
    TopologicalSorter(graph).prepare()


def test_a_cycle_would_be_found(tmp_path):
    (tmp_path / "a.py").write_text("from b import f")
    (tmp_path / "b.py").write_text("def f():\n    import a")
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(tmp_path.glob("*.py"), tmp_path)).prepare()


def test_no_stage_chooses_by_the_kind_of_matrix():
    kinds = {kind.__name__ for kind in KINDS}
    for path in (path for path in sources("exactcs") if "_checker" not in path.parts):  # it has its own kinds
        for node in ast.walk(ast.parse(text := path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "isinstance":
                tested = kinds & {getattr(part, "id", "") for part in ast.walk(node.args[1])}
                assert all(f"class {name}(" in text for name in tested), path


@pytest.mark.parametrize(("member", "home"), [("_matrix", "frame.py"), ("_ledger", "certificate.py")])
def test_frames_and_certificates_have_one_way_in(member, home):
    def reaches(path):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        return any(isinstance(node, ast.Attribute) and node.attr == member for node in nodes)

    assert [path.name for path in sources("exactcs") if reaches(path)] == [home]


def test_tests_mirror_the_packages():
    for package in ("exactcs", "float_backend"):
        for folder in (ROOT / package).glob("*/__init__.py"):
            assert any((ROOT / "tests" / package / folder.parent.name.lstrip("_")).rglob("test_*.py")), folder


def test_tests_import_nothing_from_the_benchmarks():
    assert [path for path in sources("tests") if any(n.startswith("benchmarks") for n in imports(path))] == []


def test_the_page_lists_every_part_in_order():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^\| `(\w+)` \|", page)[: len(PARTS)] == PARTS
    assert {path.parent.name for path in (ROOT / "exactcs").glob("*/__init__.py")} == set(PARTS)
    assert {path.stem for path in (ROOT / "exactcs").glob("*.py")} == {"__init__", "__main__", "checker"}


def test_proofs_use_public_names_only():
    for path in sources("proofs"):
        ours = [name for name in imports(path) if name.startswith(("exactcs", "float_backend"))]
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        reached = [
            n.attr for n in nodes if isinstance(n, ast.Attribute) and getattr(n.value, "id", "") != "self"
        ]
        assert not [name for name in ours if "._" in name], path
        assert not [name for name in reached if name.startswith("_") and not name.endswith("__")], path


def test_the_checker_runs_alone_on_a_bare_python(tmp_path):
    assert {name.split(".")[0] for name in imports(ROOT / "exactcs/checker.py")} <= sys.stdlib_module_names
    shutil.copy(ROOT / "exactcs/checker.py", tmp_path)
    frame = ec.design_frame(ec.projective_plane(4))
    ec.certify(frame).save(tmp_path / "cert.json")
    np.save(tmp_path / "A.npy", np.asfortranarray(frame.to_numpy()))
    np.save(tmp_path / "B.npy", -frame.to_numpy())
    for arguments, status in [("cert.json --matrix A.npy", 0), ("cert.json --matrix B.npy", 1), ("A.npy", 2)]:
        command = [sys.executable, "-I", "-S", "checker.py", *arguments.split()]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == status


@pytest.mark.parametrize("arguments", ["--help", "check cert.json", "certify --plane 4"])
def test_quick_commands_load_nothing_heavy(tmp_path, arguments):
    ec.certify(ec.design_frame(ec.projective_plane(2))).save(tmp_path / "cert.json")
    command = [sys.executable, "-X", "importtime", "-m", "exactcs", *arguments.split()]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "exactcs" in loaded
    assert not loaded & {"galois", "numba", "sympy", "scipy", "matplotlib"}


@pytest.mark.parametrize(
    ("module", "code", "extra"),
    [
        ("hypothesis", "import exactcs.strategies", "hypothesis"),
        ("matplotlib", "import exactcs; exactcs.plot_frame([[1, 2]])", "plot"),
        (
            "distributed",
            "from exactcs._cli.app import main; main('certify --plane 2 --scheduler 127.0.0.1:1'.split())",
            "dask",
        ),
    ],
)
def test_a_missing_extra_says_how_to_install_it(module, code, extra):
    command = [sys.executable, "-c", f"import sys; sys.modules['{module}'] = None; {code}"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode != 0
    assert f'pip install ".[{extra}]"' in done.stderr
