"""Some of the columns of a matrix of any kind."""

from dataclasses import replace
from typing import Any

import numpy as np

from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.from_values import from_values
from exactcs._matrices.gram.exact import exact_gram
from exactcs._matrices.gram.matrix import verified_gram
from exactcs._matrices.gram.table import tabulate
from exactcs._matrices.matrix import Matrix
from exactcs._support.errors import ExactCSError, brief


def chosen_columns(key: Any, count: int) -> list[int]:
    """From the key of `frame[:, columns]`, as NumPy reads it."""
    if not (isinstance(key, tuple) and len(key) == 2 and isinstance(key[0], slice) and key[0] == slice(None)):
        raise ExactCSError("only whole columns can be selected, as in frame[:, [0, 2]] or frame[:, :5]")
    try:
        chosen = np.atleast_1d(np.arange(count)[list(key[1]) if isinstance(key[1], tuple) else key[1]])
    except (IndexError, TypeError, ValueError) as error:
        raise ExactCSError(f"{brief(key[1])} does not select among {count} columns: {error}") from None
    if chosen.ndim > 1 or not len(chosen):
        raise ExactCSError(f"{brief(key[1])} does not select a list of one column or more")
    return list(chosen.tolist())


def selected(matrix: Matrix, columns: list[int]) -> Matrix:
    name = f"{len(columns)} columns of {matrix.name}"
    if matrix.has_core:
        return written_out(matrix, columns).renamed(name)
    if (entries := matrix.own_entries()) is not None:
        kept = tabulate(entries.values, entries.index[:, columns])
        return from_values(kept.values, kept.index).renamed(name)
    source, places = matrix.origin()
    origin = source, [places[j] for j in columns]
    return replace(verified_gram(exact_gram(matrix, columns), name), taken_from=origin)
