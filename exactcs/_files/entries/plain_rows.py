"""Rows of plain decimals, which stay as text until they are converted many at a time.

Only the conversion is special: titles, labels and widths are judged as for any other row.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain
from typing import TypeGuard, overload

import numpy as np

from exactcs._matrices.convert import from_scaled_integers, require_shape
from exactcs._matrices.entries.matrix import EntriesMatrix
from exactcs._support.arrays import Array

MIN_CHARACTERS = 2**9  # of a file in which such rows are looked for
_MIN_CELLS = 2**6  # of any other rectangle that is converted in bulk
_BATCH = 2**19  # characters that are converted at once
# A strict part of what `decimals.ratio` reads, and within all its limits.
_PLAIN = r"[-+]?+[0-9]{1,40}+(?:\.[0-9]{0,40}+)?+(?:[eE][-+]?+[0-9]{1,2}+)?+"
_TO_BLANKS = bytes.maketrans(b",;|\tE", b"    e")


class PlainRow(Sequence[str]):
    """The cells of a line: any `label`, and then the decimals in `text`."""

    __slots__ = ("_length", "_separator", "label", "text")

    def __init__(self, label: str, text: str, separator: str) -> None:
        self.label, self.text, self._separator = label, text, separator or None
        self._length = bool(label) + (text.count(separator) + 1 if separator else len(text.split()))

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[str]:
        numbers = map(str.strip, self.text.split(self._separator))
        return chain([self.label], numbers) if self.label else numbers

    @overload
    def __getitem__(self, key: int) -> str: ...
    @overload
    def __getitem__(self, key: slice) -> Sequence[str]: ...
    def __getitem__(self, key: int | slice) -> str | Sequence[str]:
        """The first cell, and the row without it, are found without splitting the rest."""
        if key == 0:
            return self.label or self.text.split(self._separator, 1)[0].strip()
        if key == slice(1, None) and len(self) > 1:
            rest = self.text if self.label else self.text.split(self._separator, 1)[1]
            return PlainRow("", rest, self._separator or "")
        return list(self)[key]


@cache
def _row_pattern(separator: str) -> re.Pattern[str]:
    gap = rf"{re.escape(separator)} *+" if separator else r"[ \t]++"
    return re.compile(rf' *+(?:(?!{_PLAIN}{gap})("\w++"|\w++){gap})?({_PLAIN}(?:{gap}{_PLAIN})++) *+')


def plain_row(line: str, separator: str) -> PlainRow | None:
    """The line's cells, if it holds nothing but decimals after any label."""
    match = _row_pattern(separator).fullmatch(line)
    return match and PlainRow((match[1] or "").strip('"'), match[2], separator)


def is_bare(cells: Sequence[str]) -> TypeGuard[PlainRow]:
    """Whether the cells are known, without a look at them, to be decimals alone."""
    return type(cells) is PlainRow and not cells.label


def as_decimals(rows: Sequence[Sequence[str]]) -> "Decimals | None":
    """The rectangle, if every cell is a plain decimal, and there are many that differ or some `PlainRow`."""
    is_large = len(rows[0]) > 1 and len(rows) * len(rows[0]) >= _MIN_CELLS
    if not (any(isinstance(row, PlainRow) for row in rows) or (is_large and len({*rows[0], *rows[-1]}) > 3)):
        return None
    texts, is_plain = [], re.compile(_PLAIN).fullmatch
    for row in rows:
        if is_bare(row):
            texts.append(row.text)
        elif all(map(is_plain, row)):
            texts.append(" ".join(row))
        else:
            return None
    return Decimals(texts, len(rows[0]))


@dataclass(frozen=True)
class Decimals:
    """A large table of plain decimals, as the text of its rows."""

    texts: list[str]
    width: int
    is_transposed: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return (self.width, len(self.texts)) if self.is_transposed else (len(self.texts), self.width)

    def transpose(self) -> "Decimals":
        return replace(self, is_transposed=not self.is_transposed)

    def _runs(self) -> Iterator[slice]:
        step = max(1, _BATCH // max(map(len, self.texts)))
        return (slice(start, start + step) for start in range(0, len(self.texts), step))

    def _text(self, rows: slice) -> bytes:
        """With a blank on each side of every number."""
        return " ".join(["", *self.texts[rows], ""]).encode().translate(_TO_BLANKS)

    def to_floats(self) -> Array:
        floats = np.empty((len(self.texts), self.width))
        for rows in self._runs():
            floats[rows] = np.reshape(list(map(float, self._text(rows).split())), (-1, self.width))
        return (floats.T if self.is_transposed else floats) + 0.0  # -0 is 0

    def to_matrix(self) -> EntriesMatrix:
        """From Python integers, and the power of 10 by which each column of them is to be divided."""
        require_shape(self.shape)
        integers = np.empty((len(self.texts), self.width), dtype=object)
        places = np.empty(integers.shape, dtype=np.int16)
        for rows in self._runs():
            integers[rows], places[rows] = _digits_and_places(self._text(rows), self.width)
        most = places.max(axis=int(self.is_transposed), initial=0, keepdims=True)
        shifts = most - places
        powers = np.array([10**k for k in range(int(shifts.max()) + 1)], dtype=object)
        for rows in self._runs():
            if shifts[rows].any():
                integers[rows] *= powers[shifts[rows]]
        denominators = [10**k for k in most.ravel().tolist()]
        return from_scaled_integers(integers.T if self.is_transposed else integers, denominators)


def _digits_and_places(data: bytes, width: int) -> tuple[Array, Array]:
    """Each number as digits / 10^places, without the zeros that end its fractional part."""
    characters = np.frombuffer(data, dtype=np.uint8).copy()
    blank = characters == ord(" ")
    ends = np.flatnonzero(blank[1:] & ~blank[:-1]) + 1
    marks, points = (np.flatnonzero(characters == ord(sign)) for sign in "e.")
    with_mark, with_point = np.searchsorted(ends, marks), np.searchsorted(ends, points)

    digits_end = ends.copy()
    digits_end[with_mark] = marks
    padded = with_point
    while len(padded := padded[characters[digits_end[padded] - 1] == ord("0")]):
        digits_end[padded] -= 1
        characters[digits_end[padded]] = ord(" ")
    places = np.zeros(len(ends), dtype=np.int64)
    places[with_point] = digits_end[with_point] - points - 1

    # With each "e" blanked and each point removed, an exponent is the word after its digits.
    characters[marks] = ord(" ")
    words = np.array(list(map(int, characters.tobytes().replace(b".", b"").split())), dtype=object)
    exponents = with_mark + np.arange(1, len(marks) + 1)
    places[with_mark] -= words[exponents].astype(np.int64)
    return np.delete(words, exponents).reshape(-1, width), places.reshape(-1, width)
