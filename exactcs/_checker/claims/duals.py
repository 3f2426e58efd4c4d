"""Recovery from dual vectors and multipliers, which need only be nearly right (L11, L12 (a))."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from exactcs._checker.claims.coherence import recovers
from exactcs._checker.claims.signals import brief_signal
from exactcs._checker.kernel.certificate import VECTOR, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.fixed_point import (
    Gaussian,
    Gaussians,
    fixed,
    fixed_column,
    modulus_above,
    products_with,
)
from exactcs._checker.kernel.matrix import Matrix, Vector
from exactcs._checker.kernel.numbers import abs2
from exactcs._checker.kernel.parsing import INTEGER, NATURAL, integer_in, list_of, optional, record
from exactcs._checker.kernel.square_roots import PRECISION
from exactcs._checker.kernel.verdicts import require, well_formed


@dataclass
class Dyadic:
    """The columns of a matrix Y, as Gaussian integers over 2^shift."""

    shift: int
    vectors: list[Gaussians]


def dyadic_vectors(value: Any) -> Dyadic:
    table = list_of(list_of(INTEGER), may_be_empty=True)
    parse = record(shift=integer_in(0, 4096), real=table, imaginary=optional(table))
    shift, real, imaginary = parse(value).values()
    imaginary = [[0] * len(vector) for vector in real] if imaginary is None else imaginary
    well_formed(len(real) == len(imaginary), "the real and imaginary parts differ in number")
    return Dyadic(shift, list(zip(real, imaginary, strict=True)))


def dual_products(matrix: Matrix, y: Dyadic) -> tuple[Iterator[list[Gaussian]], list[int], int]:
    """The columns of Y* A times 2^bits, a bound on the error in each of their entries, and those bits."""
    require(all(len(a) == len(b) == matrix.rows for a, b in y.vectors), "a vector has the wrong length")
    errors = [sum(map(abs, a)) + sum(map(abs, b)) for a, b in y.vectors]  # as each entry of A is within 1
    bits = PRECISION + max(0, max(errors, default=0).bit_length() - y.shift)
    products = map(products_with(y.vectors), (fixed_column(matrix, j, bits) for j in range(matrix.columns)))
    return (list(zip(*parts, strict=True)) for parts in products), errors, bits + y.shift


def residuals(matrix: Matrix, targets: Sequence[int], y: Dyadic) -> tuple[Iterator[list[int]], int]:
    """Upper bounds on the columns of |I - Y* A|, in the rows `targets` of I, and what stands for 1."""
    require(len(y.vectors) == len(targets), f"there must be {len(targets)} multiplier vectors")
    products, errors, bits = dual_products(matrix, y)
    one = 1 << bits

    def bounds(j: int, column: list[Gaussian]) -> list[int]:
        entries = zip(targets, column, errors, strict=True)
        return [modulus_above(a - one if i == j else a, b) + error for i, (a, b), error in entries]

    return (bounds(j, column) for j, column in enumerate(products)), one


@proves("sparsity_at_least", "linear_program", lemma="L11", value=NATURAL, multipliers=dyadic_vectors)
def sparsity_by_linear_program(facts: Facts, value: int, multipliers: Dyadic) -> str:
    statement, matrix = recovers(facts, value), facts.matrix.equations()
    columns, one = residuals(matrix, range(matrix.columns), multipliers)
    for j, sizes in enumerate(columns):
        require(2 * sum(sorted(sizes, reverse=True)[:value]) < one, f"column {j} of I - Y*A reaches 1/2")
    return statement


@proves("unique_minimiser", lemma="L12", signal=VECTOR, dual=dyadic_vectors, multipliers=dyadic_vectors)
def unique_minimiser(facts: Facts, signal: Vector, dual: Dyadic, multipliers: Dyadic) -> str:
    """The names are those of the lemma. eta and theta are times 2^bits, and alpha and beta times `one`."""
    matrix = facts.matrix.equations()
    require(all(signal.values()), "the signal lists a zero")
    require(len(dual.vectors) == 1, "there must be one dual vector")
    products, [error], bits = dual_products(matrix, dual)
    eta, theta = 0, 0
    for j, [(real, imaginary)] in enumerate(products):
        if j in signal:
            sign = fixed(signal[j].conjugate(), 1, abs2(signal[j]), bits)  # which is within 1
            eta = max(eta, modulus_above(real - sign[0], imaginary - sign[1]) + error + 1)
        else:
            theta = max(theta, modulus_above(real, imaginary) + error)
    columns, one = residuals(matrix, list(signal), multipliers)
    alpha, beta = 0, 0
    for j, sizes in enumerate(columns):
        if j in signal:
            alpha = max(alpha, sum(sizes))
        else:
            beta = max(beta, sum(sizes))
    require(alpha < one, "the multipliers do not show that the support's columns are independent")
    require(
        eta * beta < (2**bits - theta) * (one - alpha), "the dual vector is not close enough to the signs"
    )
    return f"the signal {brief_signal(signal)} is the unique l1 minimiser for its measurements"
