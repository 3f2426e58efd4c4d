"""Reading the measurements and the estimate that a proof of recovery is compared with."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from exactcs._checker.kernel.exports import Export
from exactcs._checker.kernel.parsing import parse_json
from exactcs._files.joining import in_plan_order
from exactcs._files.loading import for_a_solver, load_table
from exactcs._files.results import read_results
from exactcs._files.saved import parsing
from exactcs._files.source import Request, Source
from exactcs._files.text import reading
from exactcs._support.arrays import Array
from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import MAX_STORED_ENTRIES

_TABLE_OF_AMOUNTS = re.compile(rb"\W*sample\W+amount\b")


def read_readings(
    certificate: bytes, measurements: PathLike | None, estimate: PathLike | None, layout: Mapping[str, Any]
) -> dict[str, Export]:
    """Each file that is given, as one column. `layout` has the options for reading the measurements."""
    if measurements is None and estimate is None:
        return {}
    with parsing():
        document, vectors = parse_json(certificate), {}
    if measurements is not None:
        layout = {**layout, "count": _channels(document)}
        vectors["measurements"] = _measurements(measurements, _names(document, "row_names"), layout).ravel()
    if estimate is not None:
        vectors["estimate"] = _estimate(estimate, _names(document, "column_names"))
    return {
        key: ((len(vector), 1), [{i: (z.real, z.imag) for i, z in enumerate(vector.tolist())}], False)
        for key, vector in vectors.items()
    }


def _channels(document: Any) -> int | None:
    """The columns of a probe's readings. If the certificate is malformed, the checker will say so."""
    with suppress(LookupError, TypeError, ZeroDivisionError):
        return int(len(document["claims"][-1]["measurements"]) // document["matrix"]["rows"]) or None
    return None


def _names(document: Any, key: str) -> list[str] | None:
    """If they are not strings, the checker will say so."""
    names = document.get(key) if isinstance(document, dict) else None
    return names if isinstance(names, list) and all(isinstance(name, str) for name in names) else None


def _measurements(path: PathLike, row_names: list[str] | None, layout: Mapping[str, Any]) -> Array:
    """As `recover` takes them: by their labels, and without the pools that have no valid result."""
    results = read_results(path, **layout)
    if not results.row_labels:
        return np.asarray(results.entries)
    tested = np.flatnonzero(~np.isnan(results.entries).reshape(len(results.entries), -1).any(axis=1))
    labels, rows = [results.row_labels[i] for i in tested], len(row_names or tested)
    with reading(path):
        return in_plan_order(results.entries[tested], labels, row_names, rows)


def _estimate(path: PathLike, column_names: list[str] | None) -> Array:
    """An array of any shape, row by row, or the table of each sample's amount."""
    with reading(path):
        source = Source(as_path(path), Request("export", MAX_STORED_ENTRIES))
        if source.start.startswith(b"\x89PNG"):
            raise ExactCSError("a picture has only rounded grey levels: write the estimate to a .npy file")
        if not _TABLE_OF_AMOUNTS.match(source.start):
            floats = for_a_solver(load_table(source).entries)
            array = floats if isinstance(floats, np.ndarray) else floats.toarray()
            if array.dtype.kind not in "biufc" or array.real.dtype.itemsize > 8:
                raise ExactCSError("this is not an array of plain numbers")
            return np.ravel(array)
    table = read_results(path, columns=["sample", "amount"])
    labels, names = table.row_labels or (), column_names or ()
    if sorted(labels) != sorted(names) or len(set(names)) < len(names):
        return np.asarray(table.entries)
    amounts = dict(zip(labels, table.entries, strict=True))
    return np.array([amounts[name] for name in names])
