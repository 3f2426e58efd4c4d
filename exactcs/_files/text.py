"""From the bytes of a text file to its lines, however it was saved."""

import codecs
import gzip
import logging
import os
import re
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError

MAX_TEXT_BYTES = 2**28
log = logging.getLogger("exactcs")
_NOTED: ContextVar[set[str]] = ContextVar("noted")

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_PLAIN = str.maketrans(
    {"\ufeff": "", "\u200b": "", "\x1a": "", "\x0c": " ", "\u201c": '"', "\u201d": '"'}
    | dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\xa0\u2009\u202f\u3000", " ")
    | {chr(code): unicodedata.normalize("NFKC", chr(code)) for code in range(0xFF01, 0xFF5F)}
)
# A "#" starts no comment in a spreadsheet's error value, in "Pool #3" or as the name of a column.
_COMMENT = re.compile(
    r"^[ \t]*(?:%|//|```).*|(?:^[ \t]*#(?!#*[,;]|\t[^\t\n]*\t)|(?<=[ \t])#(?![\d#]*[,;\t]|\d))"
    r"(?!N/A|[A-Z/0]{3,}[!?]).*",
    re.MULTILINE,
)
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")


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


def read_bytes(path: PathLike, most: int) -> bytes:
    """The start of a file that may be gzipped."""
    with open(path, "rb") as file:
        if file.peek(2)[:2] != b"\x1f\x8b":
            return file.read(min(most, os.fstat(file.fileno()).st_size or most))
        try:
            return gzip.GzipFile(fileobj=file).read(most)
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise ExactCSError("the gzip file is damaged or incomplete") from None


def read_text(path: PathLike) -> str:
    """The whole text of a file, with "\\n" line ends and plain signs and spaces."""
    if os.path.getsize(path) <= MAX_TEXT_BYTES:
        data = read_bytes(path, MAX_TEXT_BYTES + 1)
        if len(data) <= MAX_TEXT_BYTES:
            return decode(data)
    raise ExactCSError(f"the text is over {MAX_TEXT_BYTES:,} bytes, which is the limit")


def decode(data: bytes, is_whole: bool = True) -> str:
    if data.startswith(b"Octave-1-"):
        raise ExactCSError("this is Octave's own binary format: save the matrix with -v7 or -text")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ExactCSError("this is an old spreadsheet or an archive: save the sheet as CSV or .xlsx")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 3 * data[:256].count(0) > len(data[:256]):
        encoding = "utf-16-le" if data[1:256:2].count(0) > data[:256:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding) if is_whole else codecs.getincrementaldecoder(encoding)().decode(data)
    except UnicodeError:
        if data.startswith(tuple(mark for mark, _ in _MARKS)):
            raise ExactCSError(f"it starts as {encoding} text, but is damaged") from None
        # In a legacy code page digits are still digits, and distinct names stay distinct.
        text = data.decode("latin-1").translate({0x96: "-", 0x97: "-"})
    if "\0" in text or "\1" in text or (encoding.endswith("e") and not re.search(r"[0-9A-Za-z+-]", text)):
        raise ExactCSError("this is not a text file, nor a binary one of a kind that is known")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\x1a", "")
    text = _COLOURS.sub("", text) if "\x1b" in text else text
    return with_plain_signs(text)


def with_plain_signs(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_PLAIN))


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
