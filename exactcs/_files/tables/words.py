"""Telling text for people from text that could be data."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from exactcs._files.entries.decimals import whole_number
from exactcs._files.entries.formulas import FUNCTION_NAMES
from exactcs._files.entries.plain_rows import is_bare

IsDatum = Callable[[str], object]

#: Names over a first column that say that it numbers the rows.
NUMBERING = ("", "#", "id", "index", "row", "block", "unnamed: 0")
_LABELLING = re.compile(r"(?i)(pool|sample|test|well|point|name|label|no|nr|row)s?\b.*|.*[ _]id|.+[\\/].+")
_NO_NUMBER = re.compile(
    r"(?i)[+-]?(nan|inf(inity)?|n/?a|null|none|missing|undef|true|false|pi|π|goldenratio)|=.+|#\S+"
)
_GREEK = "alpha|beta|gamma|omega|zeta|xi|phi|tau|theta|rho|eta|epsilon|pi"
_SYMBOL = re.compile(rf"(?i)(?:[^\W\d_]{{1,2}}|{_GREEK})(?:bar)?(?:[-_]?\d+)?")
_ROOT_SYMBOL = re.compile(r"(?:[wzijIωζξφτ]|omega|zeta|xi|phi|tau)(?:b|bar)?_?\d*")
_CALL = re.compile(
    rf"(?i:(?<![a-z])(?:{'|'.join(sorted(FUNCTION_NAMES))}|log|mod|root|rootof))[(\[]|\bZ\(\d|√|(?i:sqrt)\d"
    r"|^-?(?:zeta|ζ)_?[\d₀-₉]+$|\\[a-z]"
)
_OPERATION = re.compile(
    r"(?i)\b(?:times|multipl\w*|divid\w*|scal(?:ed?|ing)|normali[sz]\w*)\b"
    r"(?: +(?:by|with|factor|of|all|entries))*[ :=]*(?:[-\d(√]|sqrt)"
    r"|^mod(?:ulo)? +\d|^transposed?\W*$|^\.[^\W\d]"
)


def is_symbol(cell: str) -> bool:
    """A name short enough to stand for a number."""
    return bool(_SYMBOL.fullmatch(cell))


def are_root_symbols(cells: Sequence[str]) -> bool:
    """Whether these are all names that commonly stand for roots of unity, such as w and w2."""
    is_series = len(cells) > 1 and are_alike(cells) and cells[0][-1].isdigit()  # as z0, z1, z2
    return not is_series and all(map(_ROOT_SYMBOL.fullmatch, cells))


def is_formula(cell: str) -> bool:
    """Whether it is written as a formula, even one whose symbols are undefined."""
    if _CALL.search(cell):
        return True
    names = re.findall(r"[^\W\d]\w*", cell)
    if not names or not all(map(is_symbol, names)):
        return False
    is_difference = re.search(r"[-/]", cell) and (
        are_root_symbols(names) or (cell.islower() and not is_symbol(cell))  # unlike A/B and s-1
    )
    return bool(is_difference or re.search(r"[\w)] *(?:[*^+]|\*\*) *[-\w(]|[⁰¹²³⁴⁵⁶⁷⁸⁹]|^-", cell))


def is_word(cell: str) -> bool:
    """Text for people, as opposed to a number that is misspelt, missing or written as a formula."""
    return (
        bool(re.match(r"[^\w+-]*[^\W\d_]|#$", cell))
        and not _NO_NUMBER.fullmatch(cell)
        and not is_formula(cell)
    )


def is_doubtful(cell: str, is_datum: IsDatum) -> bool:
    """Whether it is a number, or stands in the place of one. A letter such as i alone may be a name."""
    return not is_word(cell) and bool(is_datum(cell) or _NO_NUMBER.fullmatch(cell) or is_formula(cell))


def is_note(cells: Sequence[str], is_datum: IsDatum) -> bool:
    """Whether a line starts with a word, is mostly words, and does nothing to the numbers."""
    if is_bare(cells) or not cells or not is_word(cells[0] or next(filter(None, cells), "")):
        return False
    cells = [cell for cell in cells if cell]
    data = [cell for cell in cells if is_doubtful(cell, is_datum)]
    if 2 * len(data) > len(cells) or cells[-1][-1] in "*×" or _OPERATION.search(" ".join(cells)):
        return False
    words = [cell for cell in cells if is_word(cell)]
    if not all(map(is_symbol, words)):
        return True
    is_logical = len(words) > 1 and set(words) <= {"T", "F"}
    is_imaginary = len(set(words)) == 1 and is_datum(words[0])
    if is_logical or is_imaginary or not all(map(is_datum, data)) or any(map(is_formula, data)):
        return False
    return len(cells) == 1 or "=" in cells or cells == ["i", "j"] or not are_root_symbols(words)


def are_names_with_units(cells: Sequence[str], is_datum: IsDatum) -> bool:
    """As x/m, y/m or t^2: distinct cells, each of which has a symbol that stands for no number."""

    def is_name(cell: str) -> bool:
        symbols = re.findall(r"[^\W\d]\w*", cell)
        is_entry = is_datum(cell) or _NO_NUMBER.fullmatch(cell) or _CALL.search(cell) or "pi" in cell.lower()
        return cell[:1].isalpha() and not is_entry and not all(map(_ROOT_SYMBOL.fullmatch, symbols[-1:]))

    return len(set(cells)) == len(cells) and all(map(is_name, cells)) and not all(map(is_word, cells))


def are_alike(names: Sequence[str]) -> bool:
    """Whether the names form a series, as V1, V2, V3 or a, b, c."""
    patterns = {re.sub(r"(?<![^\W\d_])[^\W\d_]$", "a", re.sub(r"\d+", "0", name)) for name in names}
    return len(patterns) == 1 and len(set(names)) == len(names)


def names_labels(corner: str) -> bool:
    """Whether the name of a first column suggests that it labels the rows."""
    return corner.lower() in NUMBERING or bool(_LABELLING.fullmatch(corner))


def is_count(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …."""
    if not cells or cells[0] not in ("0", "1"):
        return False
    return all(cell == str(k) for k, cell in enumerate(cells, int(cells[0])))


def increases(cells: Sequence[str]) -> bool:
    """Whether the cells are whole numbers in increasing order, as what is left of a count is."""
    if not all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in cells):
        return False
    return all(a < b for a, b in pairwise(map(int, cells)))


def are_unlike_a_count(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the numbers are all 0 and ±1, or all have decimal places."""
    are_signs = all(whole_number(cell) in (0, 1, -1) for row in rows for cell in set(row))
    return are_signs or all("." in cell for row in rows for cell in row)
