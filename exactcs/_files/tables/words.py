"""Telling words, which are for people, from numbers and from what stands in the place of a number."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from exactcs._files.entries.decimals import is_number
from exactcs._files.entries.formulas import FUNCTION_NAMES
from exactcs._files.entries.plain_rows import is_bare
from exactcs._files.text import with_plain_signs

#: Names over a first column that say that it numbers the rows.
NUMBERING = ("", "#", "id", "index", "row", "block", "unnamed: 0")
_LABELLING = re.compile(
    r"(?i:(pool|sample|test|well|tube|point|name|label|no|nr|row)s?\b.*|"
    r".*[ _.-]id)|.*[a-z]I[Dd]"
)
_HEADING = re.compile(
    r"(?i)((pool|well|tube|test|group|sample|specimen|patient|subject)s?)?[ _.]?(id|name|n[or]\.?|number|#)?"
)
_START_OF_WORD = re.compile(r"[^\w+-]*(?:[^\W\d_]|[\udcc0-\udcff])|#$")  # or a letter of a legacy code page
_NO_NUMBER = re.compile(
    r"(?i)[+-]?(nan|inf(inity)?|n/?a|null|none|missing|undef|true|false|pi|π|goldenratio)|=.+|#\S+|%\w+"
)
_NAME = re.compile(r"[^\W\d]\w*")
_SYMBOL = re.compile(
    r"(?i)([^\W\d_]{1,2}|alpha|beta|gamma|omega|zeta|phi|tau|theta|rho|eta|epsilon)(bar)?_?\d*"
)
_ROOT_SYMBOL = re.compile(r"([wzijIJωζξφτπ]|im|[Pp]i|omega|zeta|xi|phi|tau)(b|bar)?_?[\d₀-₉²³⁴-⁹]*")
_CALL = re.compile(
    rf"(?i:(?<![a-z])(?:{'|'.join(sorted(FUNCTION_NAMES))}|log|mod|root|rootof))[(\[]|\bZ\(\d|√|(?i:sqrt)\d"
    r"|\b(?:zeta|ζ)_?[\d₀-₉]|\\[a-z]|\b[eEℯ] *(?:\^|\*\*)"
)
_OPERATION = re.compile(
    r"(?i)\b(?:times|multipl\w*|divid\w*|scal(?:ed?|ing)|normali[sz]\w*)\b"
    r"(?: +(?:by|with|factor|of|all|entries))*[ :=]*(?:[-\d(√]|sqrt)"
    r"|^mod(?:ulo)? +\d|^transposed?\W*$|^\.[^\W\d]|[*×]$"
)


def is_word(cell: str) -> bool:
    """Text for people, as opposed to a number, or one that is misspelt, missing or written as a formula."""
    return bool(_START_OF_WORD.match(cell)) and not _NO_NUMBER.fullmatch(cell) and not _is_formula(cell)


def _is_formula(cell: str) -> bool:
    names = _NAME.findall(cell) if re.search("[-+*/^²³⁴-⁹]", cell) else []
    return bool(_CALL.search(cell) or (names and all(map(_ROOT_SYMBOL.fullmatch, names))))


def is_symbol(cell: str) -> bool:
    """Whether its names are all short enough to stand for numbers, as in "w" or "a+b"."""
    names = _NAME.findall(cell)
    return bool(names) and "=" not in cell and all(map(_SYMBOL.fullmatch, names))


def are_root_symbols(cells: Sequence[str]) -> bool:
    """Whether these are all names that commonly stand for roots of unity, such as w and w2."""
    is_series = len(cells) > 1 and are_alike(cells) and cells[0][-1].isdigit()  # as z0, z1, z2
    return not is_series and all(map(_ROOT_SYMBOL.fullmatch, cells))


def is_datum(cell: str) -> bool:
    """A plain number, or a run of bits or signs."""
    return is_number(cell) or (bool(cell) and not cell.strip("+-01"))


def is_doubtful(cell: str, is_datum: Callable[[str], object] = is_datum) -> bool:
    """Whether it is a number, or stands in the place of one. A letter such as i alone may be a name."""
    return not is_word(cell) and bool(is_datum(cell) or _NO_NUMBER.fullmatch(cell) or _is_formula(cell))


def is_note(cells: Sequence[str], is_datum: Callable[[str], object] = is_datum) -> bool:
    """Whether a line starts with a word, is mostly words, and does nothing to the numbers."""
    if is_bare(cells) or not cells or not is_word(cells[0] or next(filter(None, cells), "")):
        return False
    cells = [cell for cell in cells if cell]
    data = [cell for cell in cells if is_doubtful(cell, is_datum)]
    if 2 * len(data) > len(cells) or _OPERATION.search(" ".join(cells)):
        return False
    words = [cell for cell in cells if is_word(cell)]
    if not all(map(is_symbol, words)):
        return True
    if not all(map(is_datum, data)) or (len(words) > 1 and set(words) <= {"T", "F"}):
        return False
    return not is_datum(cells[0]) if len(cells) == 1 or "=" in cells else not are_root_symbols(words)


def folded_name(name: str) -> str:
    """What is left of a name when case, blanks and typography are ignored."""
    return "".join(with_plain_signs(name).casefold().split())


def folded_label(label: str) -> str:
    """Without case, blanks, or zeros before a number, so that `a01` is the well `A1`."""
    return re.sub(r"(?<![\d.,])0+(?=\d)", "", folded_name(label))


def series_of(name: str) -> str:
    """What the names of one series have in common, as V1, V2, V3 or a, b, c."""
    return re.sub(r"(?<![^\W\d_])[^\W\d_]$", "a", re.sub(r"\d+", "0", name))


def are_alike(names: Sequence[str]) -> bool:
    return len(set(map(series_of, names))) == 1 and are_distinct(names)


def are_distinct(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


def names_labels(name: str) -> bool:
    """Whether the name of a column suggests that it labels the rows, as "pool" does and "pool 1" does not."""
    return name.lower() in NUMBERING or bool(_LABELLING.fullmatch(name) and not re.search(r"\d", name))


def is_heading(name: str) -> bool:
    """Whether it is no more than the name of a column of labels, as "Well" and "sample ID" are."""
    return bool(_HEADING.fullmatch(name))


def is_count(cells: Sequence[str], in_any_order: bool = False) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …."""
    cells = sorted(cells, key=lambda cell: (len(cell), cell)) if in_any_order else cells
    if not cells or cells[0] not in ("0", "1"):
        return False
    return all(cell == str(k) for k, cell in enumerate(cells, int(cells[0])))


def increases(cells: Sequence[str]) -> bool:
    """Whether the cells are whole numbers in increasing order, as what is left of a count is."""
    if not all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in cells):
        return False
    return all(a < b for a, b in pairwise(map(int, cells)))
