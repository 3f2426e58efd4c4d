"""From the bytes of a text file to its lines, however it was saved."""

import gzip
import json
import logging
import os
import re
import unicodedata
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError

MAX_TEXT_BYTES = 2**28
log = logging.getLogger("exactcs")
_NOTED: ContextVar[set[str]] = ContextVar("noted")

_PLAIN = (
    {"\ufeff": "", "\u200b": "", "\u201c": '"', "\u201d": '"'}
    | dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\udc96\udc97", "-")
    | dict.fromkeys("\xa0\u2009\u202f\u3000\udca0", " ")
    | {chr(code): unicodedata.normalize("NFKC", chr(code)) for code in range(0xFF01, 0xFF5F)}
)
# A "#" starts no comment in a spreadsheet's error value, in "Pool #3" or as the name of a column.
_COMMENT = re.compile(
    r"^[ \t]*(?:%|//|```).*|(?:^[ \t]*#(?!#*[,;]|\t[^\t\n]*\t)|(?<=[ \t])#(?![\d#]*[,;\t]|\d))"
    r"(?!N/A|[A-Z/0]{3,}[!?]).*",
    re.MULTILINE,
)
_TERMINAL_CODES = re.compile(r"\x1b\[[0-9;]*m|\x1a")  # colours, and the end of a file in DOS
_NOT_TEXT = "this is not a text file, nor a binary one of a kind that is known; or it is damaged"
_OTHER_FILES = {
    b"Octave-1-": "this is Octave's own binary format: save the matrix with -v7 or -text",
    b"\xd0\xcf\x11\xe0": "this is an old spreadsheet: save the sheet as CSV or .xlsx",
}


@contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Name the file in any error, and log each note once, however many readings are tried."""
    name, token = as_path(path), _NOTED.set(set())
    try:
        yield
    except ExactCSError as error:
        raise type(error)(f"{name}: {error}") from None
    except OSError as error:
        raise ExactCSError(f"{name}: cannot read it: {error.strerror or error}") from None
    finally:
        _NOTED.reset(token)


def _is_new(record: logging.LogRecord) -> bool:
    noted = _NOTED.get(set())
    is_new = record.getMessage() not in noted
    noted.add(record.getMessage())
    return is_new


log.addFilter(_is_new)


def note_skipped(lines: Sequence[tuple[int, object]]) -> None:
    for number, _ in lines[:5]:
        log.info("skipped line %d as a title, header or note", number)
    if lines[5:]:
        log.info("skipped %d more such lines, up to line %d", len(lines) - 5, lines[-1][0])


def read_text(path: PathLike, most: int | None = None) -> str:
    """The text of a file that may be gzipped, or of its first `most` bytes, with "\\n" line ends.

    The bytes of a legacy code page become lone surrogates, so that a name is written back as it came.
    """
    data = _read_bytes(path, most)
    for start, fault in _OTHER_FILES.items():
        if data.startswith(start):
            raise ExactCSError(fault)
    try:
        text = data.decode(json.detect_encoding(data), "replace" if most else "surrogateescape")
    except UnicodeError:
        raise ExactCSError(_NOT_TEXT) from None
    if "\0" in text or "\1" in text:
        raise ExactCSError(_NOT_TEXT)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _TERMINAL_CODES.sub("", text) if "\x1b" in text or "\x1a" in text else text


def _read_bytes(path: PathLike, most: int | None) -> bytes:
    with open(path, "rb") as file:
        size, is_zipped = os.fstat(file.fileno()).st_size, file.peek(2)[:2] == b"\x1f\x8b"
        if most or size <= MAX_TEXT_BYTES:
            try:
                stream = gzip.GzipFile(fileobj=file) if is_zipped else file
                data = stream.read(most or (size if size and not is_zipped else MAX_TEXT_BYTES + 1))
            except (EOFError, zlib.error, gzip.BadGzipFile):
                raise ExactCSError("the gzip file is damaged or incomplete") from None
            if len(data) <= MAX_TEXT_BYTES:
                return data
    raise ExactCSError(f"the text is over {MAX_TEXT_BYTES:,} bytes, which is the limit")


def with_plain_signs(text: str) -> str:
    """With ASCII in place of typographic dashes, blanks and quotes, and of full-width characters."""
    if text.isascii():
        return text
    for sign in _PLAIN.keys() & set(text):  # many times faster than str.translate
        text = text.replace(sign, _PLAIN[sign])
    return unicodedata.normalize("NFC", text)


def without_comments(text: str) -> str:
    """The same lines, less their comments."""
    return _COMMENT.sub("", text) if any(mark in text for mark in ("#", "%", "//", "```")) else text


def line_of(match: re.Match[str], group: int = 0) -> int:
    return 1 + match.string.count("\n", 0, match.start(group))


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, one at a time, with their numbers."""
    number, start = 1, 0
    while start < len(text):
        end = text.find("\n", start)
        line = text[start:end] if end >= 0 else text[start:]
        if line and not line.isspace():
            yield number, line
        number, start = number + 1, start + len(line) + 1
