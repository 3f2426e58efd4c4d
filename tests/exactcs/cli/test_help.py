"""--help lists every option once, under a heading, in plain text."""

import re

import pytest
import typer

from exactcs._cli.app import app

COMMANDS = typer.main.get_command(app).commands


def flags_by_heading(text):
    sections = re.findall(r"(?m)^(\w.*):\n((?:  .*\n)+)", text)
    return {heading: re.findall(r"(?m)^  (?:-h, )?(--[\w-]+)", body) for heading, body in sections}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_under_one_heading(name, run):
    status, text, _ = run(f"{name} --help")
    sections = flags_by_heading(text)
    flags = [each.opts[0] for each in COMMANDS[name].params if each.param_type_name == "option"]
    assert (status, sections.pop("Help")) == (0, ["--help"])
    assert sorted(flag for section in sections.values() for flag in section) == sorted(flags)
    assert "--json" in sections["Output"]


def test_the_headings_of_certify(run):
    sections = flags_by_heading(run("certify --help")[1])
    assert {heading: flags[:1] for heading, flags in sections.items()} == {
        "Arguments": [],
        "A design, in place of FILE": ["--plane"],
        "The frame on a design": ["--hadamard"],
        "Changing the matrix first": ["--gram"],
        "What else to prove": ["--sparsity"],
        "Time and effort": ["--seconds"],
        "Output": ["--out"],
        "Reading a file": ["--variable"],
        "Help": ["--help"],
    }


@pytest.mark.parametrize("name", COMMANDS)
def test_help_fits_a_narrow_terminal(name, run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    text = run(f"{name} --help")[1]
    assert max(map(len, text.splitlines())) <= 60
    assert "\x1b" not in text
