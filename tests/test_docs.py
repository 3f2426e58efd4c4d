"""Every example in the README and the docs runs, and prints what it shows."""

import re
import runpy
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


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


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
    for name, anchor in re.findall(r"\]\((?=[\w.#])([\w./-]*)(?:#([\w-]+))?\)", text):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), (name, anchor)


def test_the_table_of_families_is_current():
    assert family_table() in (ROOT / "docs/matrices.md").read_text(encoding="utf-8")


def test_the_site_lists_and_describes_every_name():
    site = dict(runpy.run_path(str(ROOT / "docs/_sphinx/api_text.py"))["pages"]())
    for name in ec.__all__:
        assert f"~exactcs.{name}\n" in site["exactcs.rst"]
        assert re.search(rf"(?m)^\.\. auto(function|class):: {name}$", site[f"exactcs.{name}.rst"])
        described = getattr(ec, name).__doc__
        assert described, name
        assert not described.startswith(f"{name}("), name  # which a dataclass makes up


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


def test_the_citation_and_the_changelog_are_of_this_version():
    assert f"\nversion: {ec.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\n## {ec.__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
