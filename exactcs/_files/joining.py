"""Matching results to the rows of a plan. A label beats a position."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from exactcs._files.tables.words import folded_label
from exactcs._files.text import log
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief

Labels = Sequence[str] | None
_NUMBERED = re.compile(r"(\D*?)[-_#.:]*(\d{1,18})")  # once folded: `pool19`, `pool_19` or `19`
_BY_POSITION = "to take the results in the file's order, give --by-position"


def in_plan_order(results: Array, labels: Labels, plan_labels: Labels, rows: int) -> Array:
    """A result for each of the plan's rows, which is NaN if it has none. Each label must name one row."""
    if labels and plan_labels:
        places = _places_by_name(labels, plan_labels)
    elif labels and _number_the_rows(labels, rows):
        places = _places_by_number(labels, rows)
    else:
        _require_an_order(len(results), labels, plan_labels, rows)
        return results
    for k, place in enumerate(places):
        if place is None:
            raise ExactCSError(f"{brief(labels[k])} is no pool or row of the matrix; {_BY_POSITION}")
    for place, copies in Counter(places).most_common(1):
        if copies > 1:
            raise ExactCSError(f"{brief(labels[places.index(place)])} has {copies} results: keep only one")
    ordered = np.full((rows, *results.shape[1:]), np.nan, dtype=np.result_type(results, np.float32))
    ordered[np.array(places)] = results
    return ordered


def numbers_in(labels: Sequence[str]) -> list[int | None]:
    """The number in each label that has the most common form, such as `pool 19`."""
    return _numbering(labels)[1]


def _numbering(labels: Sequence[str]) -> tuple[str | None, list[int | None]]:
    """The word that most often stands before a number, and the number after it in each label."""
    matches = [_NUMBERED.fullmatch(folded_label(label)) for label in labels]
    words = Counter(match[1] for match in matches if match)
    word = words.most_common(1)[0][0] if words else None
    return word, [int(match[2]) if match and match[1] == word else None for match in matches]


def _number_the_rows(labels: Sequence[str], rows: int) -> bool:
    """Most of them do. Wavelengths or years do not, and nor do the wells of several rows of a plate."""
    return 2 * sum(number is not None and number <= rows for number in numbers_in(labels)) > len(labels)


def _places_by_number(labels: Sequence[str], rows: int) -> list[int | None]:
    """They count from 1, unless one is 0."""
    numbers = numbers_in(labels)
    first = 0 if 0 in numbers else 1
    return [k - first if k is not None and k - first < rows else None for k in numbers]


def _places_by_name(labels: Sequence[str], plan_labels: Sequence[str]) -> list[int | None]:
    """`19` is also `pool 19`. Names that differ only in case or spacing must be matched as they are typed."""
    for label, copies in Counter(plan_labels).most_common(1):
        if copies > 1:
            raise ExactCSError(f"{copies} rows of the matrix are named {brief(label)}; {_BY_POSITION}")
    (word, numbers), (plan_word, plan_numbers) = _numbering(labels), _numbering(plan_labels)
    if None not in plan_numbers and (word == plan_word or "" in (word, plan_word)):
        keys: Sequence[object] = numbers
        plan_keys: Sequence[object] = plan_numbers
    else:
        keys, plan_keys = list(map(folded_label, labels)), list(map(folded_label, plan_labels))
    if len(set(plan_keys)) < len(plan_keys):
        keys, plan_keys = labels, plan_labels
    place_of = {key: place for place, key in enumerate(plan_keys)}
    return [place_of.get(key) for key in keys]


def _require_an_order(count: int, labels: Labels, plan_labels: Labels, rows: int) -> None:
    """Only position is left to go by."""
    if count != rows:
        raise ExactCSError(f"there are {count} measurements, but the matrix has {rows} rows")
    if labels:
        log.info("the matrix has no names for its rows, so the measurements are taken in the file's order")
    numbers = [number for number in numbers_in(plan_labels or ()) if number is not None]
    if plan_labels and len(numbers) == rows and numbers != sorted(numbers) and max(numbers) <= rows:
        raise ExactCSError(
            "the matrix's rows are numbered out of order, so results with no labels could be in two orders: "
            "label each result"
        )
