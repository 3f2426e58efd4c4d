"""Outputs are tested before the work, and write-protected files stay."""

import os

import pytest

from exactcs import ExactCSError
from exactcs._support.atomic import replacing, require_writable, together


@pytest.fixture
def protected(tmp_path):
    path = tmp_path / "record.txt"
    path.write_bytes(b"old")
    path.chmod(0o444)
    return path


def write(path):
    with replacing(path) as file:
        file.write(b"new")


def test_a_write_protected_file_stays_and_so_do_those_written_with_it(protected, tmp_path):
    def write_both():
        with together():
            write(tmp_path / "other.txt")
            write(protected)

    with pytest.raises(ExactCSError, match="write-protected"):
        write_both()
    assert protected.read_bytes() == b"old"
    assert os.listdir(tmp_path) == [protected.name]


def test_force_replaces_it_and_lasts_no_longer_than_its_block(protected):
    with together(), together(force=True), together():
        write(protected)
    assert (protected.read_bytes(), protected.stat().st_mode & 0o777) == (b"new", 0o444)
    with pytest.raises(ExactCSError, match="write-protected"):
        write(protected)


def test_force_is_named_where_it_helps(protected, tmp_path):
    (tmp_path / "link.txt").symlink_to(protected)
    for path in (protected, tmp_path / "link.txt"):
        with pytest.raises(ExactCSError, match=r"write-protected.*--force"):
            require_writable(path)
        require_writable(path, force=True)
    require_writable(tmp_path / "new.txt")
    assert sorted(os.listdir(tmp_path)) == ["link.txt", "record.txt"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing/A.npy", "does not exist"),
        ("record.txt/A.npy", "does not exist"),
        ("closed/A.npy", "folder .* is write-protected"),
        ("closed", "not a regular file"),
        ("pipe", "not a regular file"),
        ("A" * 300, "too long"),
    ],
    ids=lambda value: value[:20],
)
@pytest.mark.usefixtures("protected")
def test_an_output_that_force_cannot_help(tmp_path, name, cause):
    (tmp_path / "closed").mkdir(0o555)
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(ExactCSError, match=cause) as caught:
        require_writable(tmp_path / name, force=True)
    assert "--force" not in str(caught.value)


def test_a_folder_must_really_take_a_file(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(30, "Read-only file system")

    monkeypatch.setattr(os, "open", refuse)
    with pytest.raises(ExactCSError, match="Read-only file system"):
        require_writable(tmp_path / "A.npy")
