"""The share of signals that l1 minimisation recovers, from draws that the matrix's hash makes (L80)."""

import hashlib
from collections.abc import Sequence
from itertools import count
from math import comb
from typing import Any

from exactcs._checker.claims.duals import Dyadic, dyadic_vectors
from exactcs._checker.claims.risk import at_risk, probability
from exactcs._checker.kernel.certificate import COLUMN_COUNT, proves
from exactcs._checker.kernel.circle import fixed_root
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.fixed_point import (
    Gaussians,
    ceiling_root,
    dot,
    fixed_column,
    modulus_above,
    products_with,
    upper_products,
)
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.numbers import Rational
from exactcs._checker.kernel.parsing import integer_in, list_of, optional, untagged
from exactcs._checker.kernel.square_roots import show
from exactcs._checker.kernel.verdicts import require

# A drawn sign is a root of unity of this order. A complex one stands for all the arc that is nearest to it.
SIGN_ORDERS = {"positive": 1, "real": 2, "complex": 2**32}
SIGNALS_COUNTED = {
    "positive": "positive entries, counted by support",
    "real": "non-zero real entries, counted by support and signs",
    "complex": "non-zero complex entries, counted by support and by independent uniform phases",
}
ENTRY_SLACK = 3  # each entry of B is within this of that of A, once its rows are scaled


def kind_of_signs(value: Any) -> str:
    return untagged("signs", SIGN_ORDERS, {"signs": value})[0]


@proves(
    "typical_recovery",
    lemma="L80",
    sparsity=COLUMN_COUNT,
    signs=kind_of_signs,
    rate=probability,
    risk=probability,
    places=list_of(integer_in(-4096, 4096)),
    duals=list_of(optional(dyadic_vectors)),
)
def typical_recovery(
    facts: Facts,
    sparsity: int,
    signs: str,
    rate: Rational,
    risk: Rational,
    places: list[int],
    duals: list[Dyadic | None],
) -> str:
    """Draw i has duals[i], or None if it is not shown to be recovered. The names are those of the lemma."""
    matrix, draws, shown = facts.matrix, len(duals), sum(dual is not None for dual in duals)
    require(matrix.has_entries, "it needs a matrix that has entries")
    require(len(places) == matrix.rows, "the places must be given for each row")
    chance = comb(draws, shown) * rate**shown * (1 - rate) ** (draws - shown)
    is_enough = shown >= rate * draws and (draws + 1) * chance <= risk
    require(is_enough, f"{shown} of {draws} draws are too few for this rate and risk")

    columns = [scaled_column(matrix, j, places) for j in range(matrix.columns)]
    norm = ceiling_root(max(dot(b, b)[0] for b in columns)) + ENTRY_SLACK * ceiling_root(matrix.rows)
    products = products_with(columns)
    for i, dual in enumerate(duals):
        if dual is None:
            continue
        lengths = [len(part) for vector in dual.vectors for part in vector]
        require(lengths == [matrix.rows] * 2, f"draw {i} needs one dual vector, with an entry for each row")
        support = drawn_support(f"{facts.digest} {sparsity} {signs} {i}", sparsity, matrix.columns)
        eta, margin = dual_margins(dual, products(dual.vectors[0]), support, SIGN_ORDERS[signs])
        require(margin > 0, f"the dual vector of draw {i} reaches 1 off its support")
        least = eta * norm // margin + 1 + ENTRY_SLACK * ceiling_root(matrix.rows * sparsity)
        is_stable = has_singular_values_above([columns[j] for j in support], least)
        require(is_stable, f"the dual vector of draw {i} is not close enough to its signs")
    return (
        f"{at_risk(risk)} for each way of writing a matrix, sparsity and kind of signs that was tried, "
        f"l1 minimisation recovers a share of at least {show(rate)} of the signals with exactly {sparsity} "
        f"{SIGNALS_COUNTED[signs]}; {shown} of {draws} draws are shown to be recovered"
    )


def scaled_column(matrix: Matrix, j: int, places: list[int]) -> Gaussians:
    """Entry i times 2^places[i]. It is within 1 before the last bits are dropped, which costs sqrt(2)."""
    bits = max(0, *places)
    real, imaginary = (
        [x >> bits - kept for x, kept in zip(part, places, strict=True)]
        for part in fixed_column(matrix, j, bits)
    )
    return real, imaginary


def drawn_support(label: str, sparsity: int, columns: int) -> dict[int, int]:
    """Distinct columns, each with 32 bits for its sign. A word that gives no new column is passed over."""
    support: dict[int, int] = {}
    for attempt in count():
        stream = hashlib.shake_256(f"exactcs typical {label} {attempt}".encode())
        word = int.from_bytes(stream.digest(12), "little")
        if (j := (word >> 32) % 2 ** columns.bit_length()) < columns:
            support.setdefault(j, word % 2**32)
        if len(support) == sparsity:
            break
    return support


def dual_margins(dual: Dyadic, z: Gaussians, support: dict[int, int], order: int) -> tuple[int, int]:
    """eta and 1 - theta, times 2^shift, from z = B* y."""
    one, (real, imaginary) = 1 << dual.shift, z
    error = ENTRY_SLACK * sum(abs(x) for part in dual.vectors[0] for x in part)
    arc = (one >> 30) + 2  # a sign is within pi / 2^32 of its root, and that is found to within 1
    signs = {j: fixed_root(order, bits % order, dual.shift) for j, bits in support.items()}
    misses = [modulus_above(real[j] - a, imaginary[j] - b) + error + arc for j, (a, b) in signs.items()]
    others = (a * a + b * b for j, (a, b) in enumerate(zip(*z, strict=True)) if j not in support)
    theta = ceiling_root(max(others, default=0)) + error
    return ceiling_root(sum(miss * miss for miss in misses)), one - theta


def has_singular_values_above(columns: Sequence[Gaussians], least: int) -> bool:
    """By elimination on the upper triangle of their Gram matrix. Its roundings cost under 2k^2 (L80 (b))."""
    rows = list(upper_products(columns))
    for row in rows:
        row[0] = row[0][0] - least * least - 2 * len(columns) ** 2, 0
    while rows:
        (pivot, _), *edge = rows.pop(0)
        if pivot <= 0:
            return False
        for i, (a, b) in enumerate(edge):
            rows[i] = [
                (x - (a * c + b * d) // pivot, y - (a * d - b * c) // pivot)
                for (x, y), (c, d) in zip(rows[i], edge[i:], strict=True)
            ]
    return True
