"""The names that tie the manual and the entries to the Coq theorems. These tests need no Coq."""

import re
from collections import Counter
from pathlib import Path

from proofs.__main__ import main
from proofs.papers import ENTRIES

ROOT = Path(__file__).parents[2]
FILES = [*ROOT.glob("proofs/formal/*.v"), *ROOT.glob("exactcs/_checking/coq/library/*.v")]
SOURCE = "\n".join(path.read_text(encoding="utf-8") for path in sorted(FILES))
CODE = re.sub(r"\(\*.*?\*\)", "", SOURCE, flags=re.DOTALL)
THEOREMS = re.findall(r"^Theorem (\w+)", CODE, re.MULTILINE)
EXAMPLES = dict(re.findall(r"^Example (\w+)(.*?)(?=\n\n|\nExample |\Z)", CODE, re.MULTILINE | re.DOTALL))
TRUST = (ROOT / "docs" / "trust.md").read_text(encoding="utf-8")


def names_on_the_page():
    """Those in each note of the form *Coq:* `first`, `second`."""
    notes = re.findall(r"\*Coq[^*]*:\*((?:[\s,]*`[^`]+`)+)", TRUST)
    assert len(notes) == TRUST.count("*Coq")
    return {name for note in notes for name in re.findall(r"`([^`]+)`", note)}


def test_each_name_is_a_theorem_and_each_theorem_is_named():
    assert names_on_the_page() | {name for entry in ENTRIES for name in entry.coq} == set(THEOREMS)


def test_each_theorem_is_applied_in_its_example():
    assert THEOREMS
    assert [
        name for name in THEOREMS if not re.search(rf"\b{name}\b", EXAMPLES.get(f"{name}_example", ""))
    ] == []


def test_no_name_hides_another_from_the_search_for_axioms():
    declared = Counter(re.findall(r"^ *(?:Theorem|Example|Lemma|Definition) (\w+)", CODE, re.MULTILINE))
    assert [name for name in [*THEOREMS, *EXAMPLES] if declared[name] != 1] == []


def test_nothing_is_assumed():
    assert re.findall(r"\b(?:Admitted|admit|Abort|Axioms?|Parameters?|Conjecture)\b", CODE) == []


def test_the_command_names_the_theorem_and_its_limit(capsys):
    assert main(["BCHO Proposition 5"]) == 0
    out = capsys.readouterr().out
    assert "spark_by_recovery" in out
    assert "The checker's code is not itself verified." in out
