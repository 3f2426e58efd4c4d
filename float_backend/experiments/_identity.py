"""Descriptions of a matrix and a solver, by which a saved run knows them again."""

import hashlib
import math
import numbers
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np

from float_backend._operators.base import Operator
from float_backend.experiments._trials import EXACT, Key, Outcome

_SCALAR = numbers.Number | np.generic | str | bytes | range
_SAMPLED = 3  # successes, and as many failures


def describe_matrix(A: Operator) -> dict[str, Any]:
    """The shape, and u·Av for fixed random u and v. Unlike a hash, that survives another BLAS's rounding."""
    rng, (n, N) = np.random.RandomState(0), A.shape  # NumPy never changes this generator's stream
    probes, scale = [], 0.0
    for _ in range(4):
        image = A @ rng.uniform(-1, 1, N)
        value = complex(rng.uniform(-1, 1, n) @ image)
        probes += [value.real, value.imag]
        scale = max(scale, float(np.linalg.norm(image)))
    return {"shape": [int(n), int(N)], "complex": A.dtype.kind == "c", "probes": probes, "scale": scale}


def same_matrix(ours: dict[str, Any], saved: dict[str, Any]) -> bool:
    return all(ours[key] == saved[key] for key in ("shape", "complex")) and all(
        abs(a - b) <= 1e-12 * ours["scale"] for a, b in zip(ours["probes"], saved["probes"], strict=True)
    )


def describe(value: Any) -> Any:
    """A JSON value: a number or text as it is, other data as `type#digest`, and anything else as its name."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, int | str) or (isinstance(value, float) and np.isfinite(value)):
        return value
    if not is_data(value):
        return str(getattr(value, "__name__", type(value).__name__))
    digest = hashlib.sha256()
    for part in _parts(value):
        digest.update(part.encode(errors="backslashreplace") + b"\0")
    return f"{type(value).__name__}#{digest.hexdigest()[:16]}"


def is_data(value: Any) -> bool:
    """Whether its description tells it from every other value."""
    if isinstance(value, list | tuple):
        return all(map(is_data, value))
    is_array = isinstance(value, np.ndarray) and not value.dtype.hasobject
    return is_array or value is None or isinstance(value, _SCALAR)


def _parts(data: Any) -> Iterator[str]:
    yield type(data).__qualname__
    if isinstance(data, np.ndarray):
        yield f"{data.dtype}{data.shape}{hashlib.sha256(data.tobytes()).hexdigest()}"
    elif isinstance(data, list):
        yield from _parts(tuple(data))
    elif isinstance(data, tuple):
        for each in (len(data), *data):
            yield from _parts(each)
    else:
        yield repr(data)


def same_setting(ours: Any, saved: Any) -> bool:
    """A stored journal may have a digest after the name of a function or an object. That is passed over."""
    if isinstance(ours, dict) and isinstance(saved, dict):
        return ours.keys() == saved.keys() and all(same_setting(ours[key], saved[key]) for key in ours)
    return bool(ours == saved or (isinstance(saved, str) and ours == re.sub("#[0-9a-f]{16}$", "", saved)))


class Sample:
    """A few saved trials, to be run again. They show whether a solver is still the one that it was.

    They are successes and failures alike, from the greatest sparsities down, where solvers differ most.
    """

    def __init__(self, columns: int, tolerance: float) -> None:
        self._columns, self._tolerance = columns, tolerance
        self._kinds: dict[tuple[bool, int], list[Outcome]] = {}

    def drawn_from(self, outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
        """Passes all the outcomes on."""
        for each in outcomes:
            kind = self._kinds.setdefault((each.succeeds(self._tolerance), each.sparsity), [])
            if len(kind) < _SAMPLED and 1 <= each.sparsity <= self._columns:
                kind.append(each)
            yield each

    def chosen(self) -> dict[Key, Outcome]:
        chosen: list[Outcome] = []
        for is_success in (True, False):
            kinds = [self._kinds[key] for key in sorted(self._kinds, reverse=True) if key[0] == is_success]
            in_turn = filter(None, chain.from_iterable(zip_longest(*kinds)))
            chosen += islice(in_turn, _SAMPLED)
        return {(each.sparsity, each.trial): each for each in chosen}


def same_error(ours: float | None, saved: float | None, tolerance: float) -> bool:
    """To within what another machine's rounding might do."""
    if ours is None or saved is None:
        return ours is saved
    return math.isclose(ours, saved, rel_tol=1e-3, abs_tol=min(tolerance, EXACT))
