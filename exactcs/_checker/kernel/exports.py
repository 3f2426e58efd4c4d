"""Whether an exported file of floats is the certificate's matrix, to within the rounding of L15 or L43."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain, islice
from math import inf
from typing import Any, TypeAlias

from exactcs._checker.kernel.certificate import BOUNDS, Claim
from exactcs._checker.kernel.check import Check
from exactcs._checker.kernel.circle import rounded
from exactcs._checker.kernel.fixed_point import (
    Gaussian,
    Gaussians,
    ceiling_root,
    fixed,
    modulus_above,
    product_error,
    upper_products,
)
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.numbers import Number, abs2, canonical
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.square_roots import PRECISION, above_root, rational_root, show
from exactcs._checker.kernel.verdicts import Proved, Rejected, require

ROUNDING_BITS = 50  # an entry may be off by 2^-50 of itself
GRAM_ROUNDING_BITS = 49  # an inner product may be off by 2^-49 of the product of the two norms
SINGLE_LOSS = 27  # a file of float32 or complex64 gets so many bits fewer in both
UNIT_BITS = 72  # binary places in the entries of unit columns
# The claims that hold of every positive multiple of the matrix (L46).
SCALE_FREE = {"rank", "rank_between", "independent", "coherence", "welch_bound", "epsilon", "etf", "theorem"}
SCALE_FREE |= {
    *BOUNDS,
    "coherence_bound",
    "overlaps",
    "rounded_sparsity_at_least",
    "unique_minimiser",
    "not_unique_minimiser",
    "typical_recovery",
}
Stored: TypeAlias = tuple[Any, Any]  # the parts of an entry, as floats or fractions; both are exact
# The shape, each column's non-zero entries, and whether they are stored in single precision.
Export: TypeAlias = tuple[tuple[int, ...], Iterable[dict[int, Stored]], bool]


def add_export(check: Check, export: Export) -> None:
    """Make the comparison the last step of a check."""

    def compare() -> None:
        matrix, (shape, columns, is_single) = check.facts.matrix, export
        require(shape == (matrix.rows, matrix.columns), f"its shape is {shape}, which is not the matrix's")
        loss = SINGLE_LOSS * is_single
        if not matrix.has_entries:
            compare_gram(matrix, columns, bits := GRAM_ROUNDING_BITS - loss)
            nearness = f"has this Gram matrix, to within 2^-{bits} of each entry over the two norms"
            report_rounding(check, nearness, "L43", loss)
        elif (factor := compare_entries(matrix, columns, bits := ROUNDING_BITS - loss)) is None:
            report_rounding(check, f"is this matrix, to within 2^-{bits} of each entry", "L15", loss)
        elif factor == 1:
            check.proved.append(Proved("the exported file is exactly this matrix"))
        else:
            report_multiple(check, factor)

    check.steps.append(("the exported file", compare))


def report_rounding(check: Check, nearness: str, lemma: str, loss: int) -> None:
    """Rounding can lower the rank, so only L15 speaks of the file. To an error bound it is more noise."""
    facts, bits = check.facts, ROUNDING_BITS - loss
    for k, claim in enumerate(check.claims):
        is_lost = claim.kind == "estimate_error"
        if claim.kind == "recovery_error":
            size = sum(above_root(abs2(z) * facts.norms[1]) for z in claim.fields["estimate"].values())
            is_lost = 1000 * size > claim.fields["sigma"] * 2**bits
        require(not is_lost, f"it is rounded too much for the noise that claim {k} ({claim.kind}) allows")
    own = f"of the rounded file, it follows only that every {facts.sparsity_after_rounding(bits)}-sparse"
    check.proved.append(Proved(f"the lines above are of the exact matrix; {own} signal is recovered", lemma))
    check.proved.append(Proved(f"the exported file {nearness}", lemma))


def report_multiple(check: Check, factor: Number) -> None:
    """The matrix is the file times sqrt(factor). No bound on an error may be left that fails for the file."""
    holding = SCALE_FREE | {"error_bound"} if factor < 1 else SCALE_FREE
    restrict(check, "of the certified matrix, not of the file", lambda claim: claim.kind not in holding)
    multiple = f"times {show(factor, True)}, is exactly this matrix"
    for k, claim in enumerate(check.claims):
        is_lost = claim.kind in ("error_bound", "recovery_error") and claim.kind not in holding
        require(not is_lost, f"the file, {multiple}, so claim {k} ({claim.kind}) is not proved of the file")
    check.proved.append(
        Proved(f"the exported file, {multiple}, and the lines above hold of it unless they say not", "L46")
    )


def restrict(check: Check, subject: str, applies: Callable[[Claim], object]) -> None:
    """Say of some proved claims that they are not about a file that was given."""
    for k, claim in enumerate(check.facts.proved):
        if applies(claim):
            check.proved[k] = Proved(f"{subject}: {check.proved[k]}", check.proved[k].lemma)


def compare_entries(matrix: Matrix, columns: Iterable[dict[int, Stored]], bits: int) -> Number:
    """None if the file has the matrix rounded, 1 if exactly, or the squared scale if it has its core.

    The first entry tells which.
    """
    entries = stored_entries(matrix, columns)
    first = list(islice(entries, 1))
    for _, stored, entry, factor in first:
        if not is_close(stored, entry, factor, bits) and is_exactly(stored, entry):
            for place, stored, entry, scale in entries:
                if not (is_exactly(stored, entry) and scale == factor):
                    raise Rejected(f"entry {place} is not the matrix's, over the factor {show(factor, True)}")
            return factor
    is_exact = True
    for place, stored, entry, scale in chain(first, entries):
        is_exact = is_exact and is_exactly(stored, entry, scale)
        if not is_exact and not is_close(stored, entry, scale, bits):
            raise Rejected(f"entry {place} is off by over 2^-{bits} of itself")
    return 1 if is_exact else None


def stored_entries(
    matrix: Matrix, columns: Iterable[dict[int, Stored]]
) -> Iterator[tuple[tuple[int, int], Stored, Number, Number]]:
    """Each non-zero place, with its entry in the file, its entry in the core, and its squared scale."""
    for j, column in zip(range(matrix.columns), columns, strict=True):
        core, column_scale = matrix.core(j), matrix.column_scale(j)
        for i in sorted(core.keys() ^ column.keys()):
            raise Rejected(f"entry ({i}, {j}) should {'not ' if i in core else ''}be zero")
        require_finite(j, column)
        for i, entry in core.items():
            yield (i, j), column[i], entry, matrix.row_scale(i) * column_scale


def require_finite(j: int, column: dict[int, Stored]) -> None:
    for i, (real, imaginary) in column.items():
        if not (abs(real) < inf and abs(imaginary) < inf):
            raise Rejected(f"entry ({i}, {j}) is not finite")


@lru_cache(2**16)
def is_exactly(stored: Stored, entry: Number, scale: Number = 1) -> bool:
    """Whether `stored` is entry * sqrt(scale), with that root rational."""
    (a, b), (c, d), root = *(part.as_integer_ratio() for part in stored), rational_root(scale)
    return root is not None and bool(entry * root == canonical(4, [(0, a * d), (1, c * b)], b * d))


@lru_cache(2**16)
def is_close(stored: Stored, entry: Number, scale: Number, places: int) -> bool:
    """Whether `stored` is within a relative 2^-places of entry * sqrt(scale). Three roundings cost 1 each."""
    real, imaginary = map(Fraction, stored)
    bits = PRECISION + max(real.denominator, imaginary.denominator).bit_length()
    a, b = fixed(entry, scale, 1, bits)
    distance = modulus_above(a - fixed(real, 1, 1, bits)[0], b - fixed(imaginary, 1, 1, bits)[0]) + 3
    return distance << places <= modulus_above(a, b) - 2


def compare_gram(matrix: Matrix, columns: Iterable[dict[int, Stored]], bits: int) -> None:
    """Divided by the true norms, the exported columns must have nearly the true inner products."""
    units = [over_true_norm(matrix, j, column) for j, column in enumerate(columns)]
    truth, error = unit_gram(matrix, range(matrix.columns))
    # A column that passes has norm below 2, which at most doubles the effect of its rounding.
    allowed = 2 ** (UNIT_BITS - bits) - error - 2 * unit_error(matrix.rows)
    for i, (found, expected) in enumerate(zip(unit_products(units), truth, strict=True)):
        for j, ((a, b), (c, d)) in enumerate(zip(found, expected, strict=True), i):
            if (a - c) ** 2 + (b - d) ** 2 > allowed**2:
                raise Rejected(f"the inner product of columns {i} and {j} is off by over 2^-{bits}")


def over_true_norm(matrix: Matrix, j: int, column: dict[int, Stored]) -> Gaussians:
    norm, real, imaginary = matrix.squared_norm(j), [0] * matrix.rows, [0] * matrix.rows
    require(norm != 0 or not column, f"column {j} should be zero")
    require_finite(j, column)
    for i, stored in column.items():
        real[i], imaginary[i] = (
            rounded(fixed(Fraction(part), 1, norm, UNIT_BITS + 3)[0], 8) if part else 0 for part in stored
        )
    require(max(map(abs, real + imaginary)) < 2 << UNIT_BITS, f"column {j} is far too long")
    return real, imaginary


@replaceable
def unit_gram(matrix: Matrix, columns: Sequence[int]) -> tuple[Iterator[list[Gaussian]], int]:
    """The upper triangle of the Gram matrix of these columns, normalised, and a bound on each error."""
    norms = {j: matrix.squared_norm(j) or 1 for j in columns}
    rows = (
        [fixed(*matrix.near_product(i, j), norms[i] * norms[j], UNIT_BITS) for j in columns[k:]]
        for k, i in enumerate(columns)
    )
    return rows, 2


def unit_products(columns: Sequence[Gaussians]) -> Iterator[list[Gaussian]]:
    """The upper triangle of their Gram matrix, with 2^UNIT_BITS for 1 in it as in them."""
    one = 1 << UNIT_BITS
    return ([(rounded(a, one), rounded(b, one)) for a, b in row] for row in upper_products(columns))


def unit_error(length: int) -> int:
    """Of `unit_products`, for unit columns of this length whose entries are each within 1."""
    drift = ceiling_root(length)
    return (product_error(1 << UNIT_BITS, drift, drift) >> UNIT_BITS) + 2
