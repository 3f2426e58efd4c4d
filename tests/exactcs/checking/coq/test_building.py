"""Coq proves the folders that are written, and nothing stronger. These run only through .ci/coq."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import exactcs as ec
from exactcs._checking.coq.folder import HERE, write_folder

pytestmark = pytest.mark.skipif(not os.environ.get("EXACTCS_COQ"), reason="bash .ci/coq runs these, with Coq")

MATRICES = {
    "entries": lambda: [[5, 0, 0, 3, 0, 4], [0, 5, 0, 4j, 3, 1], [0, 0, 5, 0, 4, 3j]],
    "blocks": lambda: ec.design_frame(ec.projective_plane(3).delete_points([0])),
    "etf": lambda: ec.simplex_frame(ec.projective_plane(2)),
}
# It stands in for coqc. It compiles each file of the library once, and keeps what it makes of the others.
CACHING_COQC = """#!/bin/sh
for file; do :; done
if cmp -s "$file" "{library}/${{file##*/}}"; then kept="{cache}/${{file##*/}}o"
elif [ "$file" = Probe.v ]; then kept="{cache}/$(cksum < "$file")"
else "{coqc}" "$@" && cp ./*.vo "$KEEP"; exit; fi
if [ -f "$kept" ]; then cp "$kept" "${{file}}o"; else "{coqc}" "$@" && cp "${{file}}o" "$kept"; fi
"""


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """Runs a folder's own script, and leaves the compiled files in its subfolder `compiled`."""
    cache, coqc = tmp_path_factory.mktemp("cache"), shutil.which("coqc")
    assert coqc, "Coq is missing: bash proofs/formal/build installs it"
    (cache / "coqc").write_text(CACHING_COQC.format(library=HERE / "library", cache=cache, coqc=coqc))
    (cache / "coqc").chmod(0o755)

    def run(folder):
        (folder / "compiled").mkdir(exist_ok=True)
        places = {"PATH": f"{cache}:{os.environ['PATH']}", "KEEP": str(folder / "compiled")}
        command = ["bash", folder / "build"]
        return subprocess.run(command, env=os.environ | places, capture_output=True, text=True, timeout=900)

    return run


@pytest.fixture(scope="module")
def folders(tmp_path_factory, build):
    root = tmp_path_factory.mktemp("folders")
    for name, matrix in MATRICES.items():
        ec.certify(matrix()).save(root / "cert.json")
        write_folder((root / "cert.json").read_bytes(), root / name, force=False)
        done = build(root / name)
        assert done.returncode == 0, done.stderr
        assert done.stdout.startswith("PROVED, with no axiom: data_is_well_formed claim_welch_bound")
    return root


def nearby(step):
    return lambda number: str(int(number[0]) + step)


def scaled(step):
    return lambda fraction: f"({int(fraction[1]) * 10**30 + step} # {int(fraction[2]) * 10**30})"


FRACTION = r"\((\d+) # (\d+)\)"
STRONGER = [
    ("entries", "welch_bound", FRACTION, scaled(1)),
    ("entries", "column_norms", FRACTION, scaled(1)),
    ("etf", "etf", r"normalised A", "normalised_rows A"),
    ("etf", "tight", FRACTION, scaled(1)),
    ("blocks", "normalised_rows", r"\(normalised_rows A\)", "A"),
    *(
        (sort, *change)
        for sort in ("entries", "blocks")
        for change in [
            ("coherence", FRACTION, scaled(-1)),
            ("epsilon", FRACTION, scaled(1)),
            ("etf", "~ ", ""),
            ("tight", "~ ", ""),
            ("spark_at_least", r"\d+", nearby(1)),
            ("spark_at_most", r"\d+", nearby(-1)),
            ("sparsity_at_least", r"\d+", nearby(1)),
            ("sparsity_at_most", r"\d+", nearby(-1)),
        ]
    ),
]


@pytest.mark.parametrize(("sort", "claim", "old", "new"), STRONGER, ids=[f"{s}-{c}" for s, c, *_ in STRONGER])
def test_a_statement_that_is_slightly_too_strong_fails(folders, sort, claim, old, new):
    lines = (folders / sort / "Result.v").read_text().splitlines()
    [k] = [k for k, line in enumerate(lines) if line.startswith(f"Theorem claim_{claim} ")]
    lines[k], count = re.subn(old, new, lines[k], count=1)
    assert count == 1
    (folders / sort / "compiled" / "Stronger.v").write_text("\n".join(lines))
    command = ["coqc", "-w", "none", "-Q", ".", "ExactCS", "Stronger.v"]
    done = subprocess.run(
        command, cwd=folders / sort / "compiled", capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 1
    assert f'"./Stronger.v", line {k + 2},' in done.stderr  # The statement is read, and its proof fails.


CHANGES = {
    "an entry": ("entries", "Data.v", r"\(1, 0, 4\)", "(1, 0, 5)", "rejects .*Proofs.v"),
    "an entry past the last row": ("entries", "Data.v", r"\(2, 0, 3\)", r"\g<0>; (3, 1, 0)", "rejects"),
    "a block": ("blocks", "Data.v", r"(blocks := \[\n)(.*\n).*\n", r"\1\2\2", "rejects .*Proofs.v"),
    "a table": ("blocks", "Data.v", r"\[\[0; 0;", "[[0; 1;", "rejects .*Proofs.v"),
    "a notation": ("entries", "Data.v", r"\Z", "Notation x := 1.\n", "more than lists"),
    "a command on files": ("entries", "library/Proofs.v", r"\Z", 'Cd "..".\n', "open files"),
    "a program": ("entries", "library/Proofs.v", r"\Z", "Timeout 1Elpi Command write.\n", "run code"),
    "a foreign letter": ("entries", "Result.v", "Import Definitions", "Import Definiti\u043ens", "ASCII"),
    "an axiom under another keyword": (
        "entries",
        "Result.v",
        r"\Z",
        "Hypothesis absurd : False.\nCorollary\nfurther : False. Proof. case: absurd. Qed.\n",
        r"is assumed(?s:.*)absurd",
    ),
    "an admitted proof": ("entries", "library/Proofs.v", r"run\. Qed", "Admitted", "is assumed"),
    "an axiom by another name": (
        "entries",
        "library/Proofs.v",
        r"Lemma formed(.*\n)Proof\. run\.",
        r"Context (absurd : False).\nLemma formed\1Proof. case: absurd.",
        r"is assumed(?s:.*)absurd",
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_folder_fails_to_build(folders, build, tmp_path, change):
    sort, name, old, new, complaint = CHANGES[change]
    folder = Path(shutil.copytree(folders / sort, tmp_path / sort))
    text, count = re.subn(old, new, (folder / name).read_text(), count=1)
    assert count == 1
    (folder / name).write_text(text, encoding="utf-8")
    done = build(folder)
    assert done.returncode == 1
    assert re.search(complaint, done.stderr), done.stderr
    assert "PROVED," not in done.stdout


def test_a_file_of_another_name_cannot_pass_for_the_definitions(folders, build, tmp_path):
    folder = Path(shutil.copytree(folders / "entries", tmp_path / "entries"))
    (folder / "library/Definltions.v").write_text("From ExactCS Require Export Definitions.\n")
    result = (folder / "Result.v").read_text()
    (folder / "Result.v").write_text(result.replace("Import Definitions", "Import Definltions"))
    assert "Coq rejects Result.v" in build(folder).stderr
