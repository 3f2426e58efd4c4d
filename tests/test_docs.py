"""Every example in the README and the docs runs, and prints what it shows."""

import re
import shlex
import shutil
import sys
import types
from pathlib import Path

import pytest
from doc_tables import family_table

import exactcs as ec
from exactcs._cli.app import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def assert_prints(command, shown, capsys):
    """`shown` may leave lines out, with "…"."""
    capsys.readouterr()
    with pytest.raises(SystemExit) as stop:
        main(shlex.split(command, comments=True))
    assert stop.value.code == 0, command
    pattern = "".join(
        "(.*\n)*" if line.strip() == "…" else re.escape(line) + "\n" for line in shown.splitlines()
    )
    printed = capsys.readouterr().out
    assert not shown or re.fullmatch(pattern, printed), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "packings", tmp_path / "packings")
    monkeypatch.setitem(sys.modules, "example", module := types.ModuleType("example"))
    text, installed = page.read_text(encoding="utf-8"), None
    for language, block in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", text):
        if language == "python":
            exec(compile(block, page.name, "exec"), module.__dict__)
        elif language == "console":
            for example in block.split("$ exactcs ")[1:]:
                assert_prints(*example.split("\n", 1), capsys)
        elif language == "sh":
            installed = block.partition(".venv/bin/exactcs ")[2]
        elif language == "text":
            assert_prints(installed, block, capsys)
    for target in re.findall(r"\]\(([\w./-]+)[#)]", text):
        assert (page.parent / target).exists(), target


def test_the_table_of_families_is_current():
    assert family_table() in (ROOT / "docs/shapes.md").read_text(encoding="utf-8")


def test_the_reference_lists_every_name():
    reference = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert [name for name in ec.__all__ if f"`{name}`" not in reference] == []


def test_the_table_of_lemmas_follows_the_page():
    text = (ROOT / "docs/trust.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| (L\d.*?) \| \[(.*?)\]", text)
    listed = [(title, [int(n) for n in re.findall(r"\d+", labels)]) for labels, title in rows]
    proved = [
        (section.partition("\n")[0], sorted(map(int, numbers)))
        for section in text.split("\n## ")
        if (numbers := re.findall(r"(?m)^\*\*L(\d+)\. ", section))
    ]
    assert listed == proved
    assert re.findall(r"(?m)^\*\*L(\d+)\. ", text) == [str(n) for _, numbers in listed for n in numbers]
