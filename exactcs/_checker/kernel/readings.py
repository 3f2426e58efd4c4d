"""Whether files hold the measurements y and the estimate x that a bound on an error is about."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import repeat
from math import nextafter
from sys import float_info
from typing import Any

from exactcs._checker.kernel.certificate import Claim
from exactcs._checker.kernel.check import Check
from exactcs._checker.kernel.exports import Export, Stored, is_exactly, require_finite, restrict
from exactcs._checker.kernel.numbers import Number, Rational, real_part, root
from exactcs._checker.kernel.verdicts import Proved, require

SYMBOLS = {"measurements": "y", "estimate": "x"}  # by the key of the claim
ERROR_CLAIMS = ("recovery_error", "estimate_error")


def add_readings(check: Check, files: dict[str, Export]) -> None:
    """Make the comparison the last step of a check. One claim must be about all these files."""

    def compare() -> None:
        vectors = {key: row_by_row(file) for key, file in files.items()}

        def difference(claim: Claim) -> str:
            """Nothing for a claim that is about these vectors, or about none."""
            keys = files if claim.kind in ERROR_CLAIMS else ()
            found = (difference_at(key, vectors[key], *stored_vector(check, claim, key)) for key in keys)
            return next(filter(None, found), "")

        differences = [difference(claim) for claim in check.claims if claim.kind in ERROR_CLAIMS]
        require(differences, "no claim is about measurements or an estimate")
        restrict(check, "of other data, not of the files", difference)
        require(not all(differences), differences[-1])
        for key in files:
            is_rounded = key == "estimate" and "estimate_error" in check.facts.claimed
            nearness = "as its line allows" if is_rounded else "to the nearest floats"
            check.proved.append(Proved(f"the file of the {key} holds {SYMBOLS[key]}, {nearness}"))

    check.steps.append((f"the {' and the '.join(files)}", compare))


def row_by_row(file: Export) -> list[Stored]:
    (rows, _), columns = file[0], list(file[1])
    for j, column in enumerate(columns):
        require_finite(j, column)
    return [column.get(i, (0, 0)) for i in range(rows) for column in columns]


def stored_vector(check: Check, claim: Claim, key: str) -> tuple[list[Any], Callable[[Stored, Any], bool]]:
    """Its entries, and the test that the file's must pass."""
    fields = claim.fields
    if key == "measurements":
        return fields[key], is_nearest
    if claim.kind == "recovery_error":
        return [fields[key].get(j, 0) for j in range(check.facts.matrix.columns)], is_nearest
    parts = zip(fields["real"], fields["imaginary"] or repeat(0), strict=False)
    return list(parts), partial(is_within_unit, fields["unit"])


def difference_at(
    key: str, given: list[Stored], stored: list[Any], agree: Callable[[Stored, Any], bool]
) -> str:
    """Where they differ, or nothing."""
    if len(given) != len(stored):
        return f"the file has {len(given)} entries, and the claim's {SYMBOLS[key]} has {len(stored)}"
    for k, (found, entry) in enumerate(zip(given, stored, strict=True)):
        if not agree(found, entry):
            return f"entry {k} of the file, counted from 0, is not that of the claim's {SYMBOLS[key]}"
    return ""


def is_within_unit(unit: Rational, given: Stored, multiples: tuple[int, int]) -> bool:
    """Whether each part a / b is within one unit, p / q, of its multiple of that."""
    (p, q), ratios = unit.as_integer_ratio(), (x.as_integer_ratio() for x in given)
    return all(abs(a * q - k * p * b) <= p * b for (a, b), k in zip(ratios, multiples, strict=True))


def is_nearest(given: Stored, entry: Number) -> bool:
    """Whether each part is the entry's, or is a float with no other that is nearer to it."""
    if is_exactly(given, entry):
        return True
    parts = real_part(entry), real_part(entry * root(4, 3))
    return all(rounds_to(x, part) for x, part in zip(given, parts, strict=True))


def rounds_to(x: float, value: Number) -> bool:
    """Whether the value lies between the points that are halfway from x to the floats on each side."""
    below, above = (Fraction(x) + Fraction(nextafter(x, end)) for end in (-float_info.max, float_info.max))
    return bool(below <= 2 * value <= above)
