"""Whether ℓ1 minimisation recovers one given signal (lemma L12)."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

import numpy as np
from flint import acb, arb

from exactcs._certify.certificate import Certificate, signal_of
from exactcs._certify.exact_input import Signal, exact_vector
from exactcs._certify.linear import fits_in_certificate, is_cheap_to_eliminate, null_vector
from exactcs._certify.recovery import step_is_no_longer
from exactcs._certify.search.programs import least_norm_dual, steepest_null_vector
from exactcs._certify.search.rounding import CHECKER_MARGIN, Floats, null_vector_near
from exactcs._certify.search.running import Search, searching
from exactcs._claims.signals import NotUniqueMinimiser, SignalClaim, UniqueMinimiser
from exactcs._claims.witnesses import FrozenVector, NullVector, Vector
from exactcs._matrices.convert import MatrixLike
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.balls import ball, fraction, precision
from exactcs._numbers.cyclotomic import enclosure, root_of_unity
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

if TYPE_CHECKING:
    from sympy import Expr

_SIGN_BITS = 50  # a float sign is within 2^-50 of the true one


@dataclass(frozen=True)
class Verdict:
    """`answer` is "proved", "refuted" or "unknown". The last is neither true nor false: `bool()` raises.

    When refuted, `other` is a different signal, as {column: SymPy number}, with the same measurements
    and no greater ℓ1 norm.
    """

    answer: Literal["proved", "refuted", "unknown"]
    other: dict[int, Expr] | None
    certificate: Certificate = field(compare=False, repr=False)

    def __bool__(self) -> bool:
        if self.answer == "unknown":
            raise ExactCSError("the verdict is unknown: test `.answer` instead")
        return self.answer == "proved"


def unique_minimiser(
    matrix: MatrixLike | Certificate,
    signal: Signal,
    seconds: float = 10,
    *,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Verdict:
    """Prove or refute that `signal` is the only solution of Az = A·signal with least ℓ1 norm.

    `signal` is a vector, or a mapping from column to value. A proof is a dual vector, and a refutation
    is another solution. The other arguments are those of `spark`.

    >>> unique_minimiser([[10, 0, 1], [0, 10, 1]], [1, 0, 0]).answer
    'proved'
    >>> unique_minimiser([[10, 0, 1], [0, 10, 1]], [0, 0, 1]).answer
    'refuted'
    """
    claim = None
    with searching(matrix, seconds, executor, progress) as search:
        x = exact_vector("the signal", signal, search.matrix.shape[1])
        search.show("seeking a dual vector, or a shorter solution")
        claim = _decide(search, x)
    if claim is None:
        return Verdict("unknown", None, search.certificate)
    search.prove(claim)
    if isinstance(claim, NotUniqueMinimiser):
        return Verdict("refuted", _other_solution(search.matrix, x, claim.null_vector), search.certificate)
    return Verdict("proved", None, search.certificate)


def _decide(search: Search, x: Vector) -> SignalClaim | None:
    """The convex program cannot be split, and runs in the caller's thread, where Ctrl-C reaches it."""
    matrix, support = search.matrix, np.array(list(x), dtype=np.int64)
    (floats,) = search.map(Floats, [(matrix,)])
    with precision(128):
        signs = np.array(
            [complex((enclosure(z) / abs(enclosure(z))).mid()) for z in x.values()], dtype=complex
        )
    signs = signs.real if matrix.is_real and all(z.is_real for z in x.values()) else signs
    (proof,) = search.map(_quick_proof, [(floats, x, signs)])
    if proof:
        return proof
    for rough in (True, False):
        pair = steepest_null_vector(floats.matrix, support, signs, search.seconds_left, rough=rough)
        if pair is not None and _is_promising(floats.matrix, support, pair[0]):
            (proof,) = search.map(_proof, [(floats, x, signs, pair[0])])
            if proof:
                return proof
    guesses = [] if pair is None or not pair[1].any() else [pair[1]]
    (refutation,) = search.map(_refutation, [(matrix, floats.matrix, x, guesses)])
    return refutation


def _quick_proof(floats: Floats, x: Vector, signs: Array) -> UniqueMinimiser | None:
    y = least_norm_dual(floats.matrix, np.array(list(x), dtype=np.int64), signs)
    return None if y is None else _proof(floats, x, signs, y)


def _is_promising(matrix: Array, support: Array, y: Array) -> bool:
    return bool(np.delete(abs(y.conj() @ matrix), support).max(initial=0) < 1)


def _refutation(matrix: Matrix, floats: Array, x: Vector, guesses: list[Array]) -> NotUniqueMinimiser | None:
    if is_cheap_to_eliminate(matrix, min(matrix.shape[1], max(len(x), matrix.shape[0] + 1)), 1e9):
        for null in _directions(matrix, floats, x, guesses):
            if fits_in_certificate(null) and step_is_no_longer(matrix, x, null):
                return NotUniqueMinimiser(FrozenVector(x), NullVector(null))
    return None


def _proof(floats: Floats, x: Vector, signs: Array, y: Array) -> UniqueMinimiser | None:
    """The dual vector need only be near the signs: a left inverse on the support bounds what that costs.

    The letters are those of lemma L12 (a).
    """
    support = list(x)
    dual, theta = floats.multiply_on(y.conj()[None], support)
    inverse, beta = floats.multiply_on(np.linalg.pinv(floats.matrix[:, support]), support)
    target = [
        np.array([int(Fraction(float(c)) * dual.one) for c in part], dtype=object)
        for part in (signs.real, -signs.imag)
    ]
    eta = max(dual.distances(*target)[0], default=0) + (dual.one >> _SIGN_BITS) + CHECKER_MARGIN
    alpha = max(inverse.residuals(range(len(support))).sum(axis=0), default=0)
    if alpha < inverse.one and eta * beta < (dual.one - theta) * (inverse.one - alpha):
        return UniqueMinimiser(FrozenVector(x), dual.witness, inverse.witness)
    return None


def _directions(matrix: Matrix, floats: Array, x: Vector, guesses: list[Array]) -> Iterator[Vector]:
    """Exact null vectors near the steepest one, or within the support, with the phases worth trying."""
    nulls = [
        *(null_vector_near(matrix, floats, guess, effort=1e9) for guess in guesses),
        null_vector(matrix, list(x)) if x else None,
    ]
    for null in filter(None, nulls):
        aligned = [x[j] * null[j].conjugate() for j in null if j in x][:1]
        for phase in (root_of_unity(1), *aligned, root_of_unity(4)):
            yield from ({j: u * phase * sign for j, u in null.items()} for sign in (1, -1))


def _other_solution(matrix: Matrix, x: Vector, null: NullVector) -> dict[int, Expr]:
    """x + step·h, for a step that is too short to change a sign, and is halved until the norm is no more."""
    import sympy

    with precision(1024):
        roots = {j: ball(matrix.column_scale(j)).sqrt() for j in null}
        h = {j: enclosure(u) / roots[j] for j, u in null.items()}
        start = {j: enclosure(x[j]) if j in x else acb(0) for j in h}
        turned = {j: x[j].conjugate() * null[j] for j in h if j in x}
        slopes = {j: enclosure(z + z.conjugate()).real / roots[j] for j, z in turned.items()}
        limit = min((fraction((abs(start[j]) / abs(h[j])).lower()) for j in turned), default=Fraction(1))
        step = Fraction(2) ** (limit.numerator.bit_length() - limit.denominator.bit_length() - 2)

        def growth(j: int, s: arb) -> arb:
            """(|x + sh| - |x|)/s, without the subtraction."""
            return (s * abs(h[j]) ** 2 + slopes.get(j, 0)) / (abs(start[j] + h[j] * s) + abs(start[j]))

        straight = all(z.is_real for z in turned.values())
        while not (straight or sum((growth(j, ball(step)) for j in h), arb(0)) < 0):
            step /= 2
    moved = signal_of(matrix, {j: u * step for j, u in null.items()})
    return {j: (x[j].to_sympy() if j in x else sympy.S.Zero) + moved.get(j, 0) for j in sorted({*x, *moved})}
