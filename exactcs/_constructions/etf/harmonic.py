"""Equiangular tight frames from difference sets (Xia, Zhou and Giannakis, 2005)."""

from collections.abc import Callable
from functools import partial

from exactcs._constructions.etf.recipe import whole_root
from exactcs._constructions.families.chirps import Frequencies
from exactcs._constructions.families.harmonic import (
    hall_set,
    paley_set,
    residue_set,
    singer_set,
    twin_prime_set,
)
from exactcs._matrices.harmonic.characters import MAX_HARMONIC_ENTRIES
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.fields import MAX_FIELD_ORDER
from exactcs._numbers.integers import is_prime, prime_power
from exactcs._support.recipe import Recipe

_MAX_PLANE_ORDER = 256


def difference_set_etf(rows: int, columns: int, real: bool) -> Recipe[Matrix] | None:
    if real or columns > MAX_FIELD_ORDER or rows * columns > MAX_HARMONIC_ENTRIES:
        return None
    if rows * (rows - 1) % (columns - 1):
        return None
    return (
        _singer(rows, columns) or _paley(rows, columns) or _twins(rows, columns) or _residues(rows, columns)
    )


def _recipe(family: str, detail: str, make: Callable[[], Frequencies], columns: int) -> Recipe[Matrix]:
    return Recipe(lambda: unit_harmonic(*make(), columns, ""), f"{family} ETF, {detail}")


def _singer(rows: int, columns: int) -> Recipe[Matrix] | None:
    q, dimension, points = (columns - 1) // rows, 0, 1
    if q * rows + 1 != columns or not prime_power(q):
        return None
    while points < columns:
        dimension, points = dimension + 1, q * points + 1
    fits = q <= _MAX_PLANE_ORDER if dimension == 2 else q ** (dimension + 1) <= MAX_FIELD_ORDER
    if points != columns or not fits:
        return None
    return _recipe("Singer", f"from PG({dimension},{q})", partial(singer_set, q, dimension), columns)


def _paley(rows: int, columns: int) -> Recipe[Matrix] | None:
    if columns != 2 * rows + 1 or columns % 4 != 3 or not prime_power(columns):
        return None
    return _recipe("Paley", f"from the squares of GF({columns})", partial(paley_set, columns), columns)


def _twins(rows: int, columns: int) -> Recipe[Matrix] | None:
    q = (whole_root(columns + 1) or 0) - 1
    if columns != 2 * rows + 1 or not (prime_power(q) and prime_power(q + 2)):
        return None
    return _recipe("twin prime power", f"from GF({q}) × GF({q + 2})", partial(twin_prime_set, q), columns)


def _residues(rows: int, p: int) -> Recipe[Matrix] | None:
    """Fourth and eighth powers are difference sets for the primes of these forms (Chowla; Lehmer)."""

    def has_form(factor: int, rest: int, parity: int) -> bool:
        root = None if (p - rest) % factor else whole_root((p - rest) // factor)
        return root is not None and root % 2 == parity

    if (rows, p) == (33, 133):
        return _recipe("cyclotomic", "from Hall's set modulo 133", hall_set, p)
    for power, with_zero, holds in (
        (4, False, has_form(4, 1, 1)),
        (4, True, has_form(4, 9, 1)),
        (8, False, has_form(8, 1, 1) and has_form(64, 9, 1)),
        (8, True, has_form(8, 49, 1) and has_form(64, 441, 0)),
    ):
        if holds and rows == (p - 1) // power + with_zero and is_prime(p):
            detail = f"from the {power}th powers modulo {p}"
            return _recipe("cyclotomic", detail, partial(residue_set, p, power, with_zero), p)
    return None
