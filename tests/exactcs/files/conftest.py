import ast
import io
import re
import subprocess
import warnings
from contextlib import redirect_stdout
from types import SimpleNamespace

import pytest

import exactcs as ec
from exactcs._files import binary

# As in "skip_rows=5 (--skip-rows) and max_rows=3", or "header=True (--header) or header=False".
_OPTION = r"""(\w+)=(True|False|\d+|"[^"]+"|\(\d+, \d+\))"""
_ADVICE = re.compile(rf"{_OPTION}(?: \(--[\w-]+\) and {_OPTION})?")


def advised(message):
    """Each set of options that a refusal offers."""
    for name, value, other, its_value in _ADVICE.findall(message):
        yield {key: ast.literal_eval(text) for key, text in ((name, value), (other, its_value)) if key}
    if names := re.search(r"it holds \[(.*)\].*variable=", message):
        yield from ({"variable": name} for name in re.findall(r"'([^']*)'", names[1])[:3])


def following_advice(read):
    def read_and_follow(path, **options):
        try:
            return read(path, **options)
        except ec.ExactCSError as refusal:
            assert_advice_works(read, path, options, refusal)
            raise

    return read_and_follow


def assert_advice_works(read, path, options, refusal):
    offers = list(advised(str(refusal)))
    assert not offers or any(helps(read, path, options | each, refusal) for each in offers), (refusal, offers)


def helps(read, path, options, refusal):
    """Whether the options give a result, or another question."""
    try:
        read(path, **options)
    except ec.ExactCSError as error:
        return str(error) != str(refusal) and bool(re.search(r"\w=|\(--", str(error).partition(": ")[2]))
    return True


@pytest.fixture(autouse=True)
def advice_works(monkeypatch):
    """Whenever a test here meets a refusal that names an option, that option is tried."""
    for name in ("read_matrix", "read_design", "read_hadamard"):
        monkeypatch.setattr(ec, name, following_advice(getattr(ec, name)))


@pytest.fixture
def no_child(monkeypatch):
    """For a test of what a workbook or a .mat file holds: the child's side runs here, as it starts slowly."""

    def run(command, **_):
        status, stdout = 0, io.TextIOWrapper(io.BytesIO())
        with warnings.catch_warnings(), redirect_stdout(stdout):
            try:
                binary.serve(command[command.index("-c") + 2])
            except SystemExit as stop:
                status = stop.code
        return subprocess.CompletedProcess(command, status, stdout.buffer.getvalue(), b"")

    monkeypatch.setattr(binary, "subprocess", SimpleNamespace(run=run, DEVNULL=None))


@pytest.fixture
def saved(tmp_path):
    def save(content, name="input.txt"):
        (path := tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save
