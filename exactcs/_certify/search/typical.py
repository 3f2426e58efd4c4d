"""What share of the signals with k entries ℓ1 minimisation recovers, up to a risk (lemma L80)."""

from __future__ import annotations

import hashlib
import itertools
import json
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field
from fractions import Fraction
from math import comb, log, sqrt
from typing import Literal

import numpy as np

from exactcs._certify.certificate import Certificate
from exactcs._certify.exact_input import exact_chance
from exactcs._certify.search.minimiser import Verdict
from exactcs._certify.search.programs import duals_by_splitting
from exactcs._certify.search.rounding import Floats
from exactcs._certify.search.running import Budget, OutOfReachError, searching
from exactcs._claims.risk import TypicalRecovery
from exactcs._claims.witnesses import DyadicVectors
from exactcs._matrices.convert import MatrixLike
from exactcs._matrices.frame import Frame
from exactcs._matrices.matrix import Matrix, matrix_to_json
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief
from float_backend._plumbing.threads import ONE_THREAD

RISK: float = 2**-40
Signs = Literal["positive", "real", "complex"]
_ORDERS = {"positive": 1, "real": 2, "complex": 2**32}
_ENTRY_BITS, _DUAL_BITS = 29, 22
#: The checker's entries are within 3 units, which it also allows for. The rest covers the rounding of floats.
_SLACK = 8 * 2.0**-_ENTRY_BITS
_BATCH, _HIGHEST_RATE = 32, Fraction(9999, 10000)
_PATIENCE = 8  # times the draws that a matrix needs if it recovers them all


@dataclass(frozen=True, repr=False)
class TypicalVerdict(Verdict):
    """The answer of `certify_typical`: "proved", which holds only up to the `risk`, or "unknown"."""

    risk: Fraction
    _words: str = field(compare=False)

    @property
    def frame(self) -> Frame:
        """The matrix that this is about."""
        return self.certificate.frame

    @property
    def rows(self) -> int:
        """Its number of rows."""
        return self.certificate.shape[0]

    def __repr__(self) -> str:
        return self._words


def certify_typical(
    matrix: MatrixLike | Certificate,
    sparsity: int,
    rate: float | Fraction = 0.95,
    risk: float | Fraction = RISK,
    *,
    signs: Signs | None = None,
    seconds: float = 60,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> TypicalVerdict:
    """Show that ℓ1 minimisation recovers at least `rate` of the signals with `sparsity` non-zero entries.

    Signals are counted by support and signs, whatever their sizes. `signs` are "real" (±1), "complex"
    (uniform phases) or "positive": by default the matrix's own kind. They are drawn from a hash of the
    matrix, and a false rate passes with a chance of at most `risk`. Trying T matrices or sparsities makes
    that T times the risk. It gives up once the draws speak against the rate, or have long failed to settle
    it. The other arguments are those of `spark`.

    >>> import exactcs as ec
    >>> verdict = certify_typical(ec.sensing_matrix(40, 100, real=True), sparsity=6, rate=0.9)
    >>> verdict.answer, float(verdict.risk)
    ('proved', 9.094947017729282e-13)
    """
    share, chance = exact_chance("rate", rate), exact_chance("risk", risk)
    claim = trial = None
    with searching(matrix, seconds, executor, progress) as search:
        trial = Trial(search.frame, sparsity, signs, share, chance)
        claim = trial.run(search, chance)
    if claim is None:
        found = f"{trial.shown} of {len(trial.duals)}" if trial else "no"
        words = f"Nothing is shown of typical signals: {found} draws were recovered."
        return TypicalVerdict("unknown", None, search.certificate, chance, words)
    search.prove(claim)
    return TypicalVerdict("proved", None, search.certificate, chance, claim.sentence)


class Trial:
    """One matrix's sequence of draws, as far as it has been followed."""

    def __init__(
        self, matrix: Matrix, sparsity: int, signs: str | None, rate: Fraction, risk: Fraction
    ) -> None:
        if matrix.gram_error is not None:
            raise OutOfReachError("this frame has no entries of its own: give its floats, frame.to_numpy()")
        signs = ("real" if matrix.is_real else "complex") if signs is None else signs
        if not (isinstance(signs, str) and signs in _ORDERS):
            raise ExactCSError(f'signs must be "positive", "real" or "complex", not {brief(signs)}')
        if rate > _HIGHEST_RATE:
            raise ExactCSError("a rate above 0.9999 needs more draws than a certificate can hold")
        self.matrix, self.signs, self.rate, self.risk = matrix, signs, rate, risk
        self.sparsity = integer("sparsity", sparsity, 1, matrix.shape[1])
        self.duals: list[DyadicVectors | None] = []
        self.shown, self.places = 0, tuple[int, ...]()

    def follow(self, budget: Budget) -> Iterator[int]:
        """Settle one draw after another, and give the number that are not shown to be recovered."""
        with ONE_THREAD:
            (draws,) = budget.map(_Draws, [(self.matrix, self.sparsity, self.signs)])
            self.places = tuple((_ENTRY_BITS - draws.floats.exponents).tolist())
            batches = ((draws, start) for start in itertools.count(0, _BATCH))
            for batch in budget.map(_Draws.settle, batches):
                budget.show(f"{self.matrix.shape[0]} rows: {self.shown} of {len(self.duals)} draws recovered")
                for dual in batch:
                    self.duals.append(dual)
                    self.shown += dual is not None
                    yield len(self.duals) - self.shown

    def run(self, budget: Budget, risk: Fraction) -> TypicalRecovery | None:
        """Until the draws suffice for `risk`, which may be below that of the claim, or are unlikely to."""
        miss = 1 - self.rate
        most = _PATIENCE * (log(risk.denominator) - log(risk.numerator) + 10) / miss
        for failures in self.follow(budget):
            draws = len(self.duals)
            if draws > most or failures > draws * miss + 3 * sqrt(draws * miss) + 1:
                break
            # The test is costly for long sequences, and waits for the end of a batch.
            if draws % _BATCH == 0 and self.suffices(draws, failures, risk):
                return TypicalRecovery(
                    self.sparsity, self.signs, self.rate, self.risk, self.places, tuple(self.duals)
                )
        return None

    def suffices(self, draws: int, failures: int, risk: Fraction) -> bool:
        """The inequalities of L80 (c), without their denominators."""
        p, q = self.rate.as_integer_ratio()
        if failures * q > draws * (q - p):
            return False
        chance = comb(draws, failures) * p ** (draws - failures) * (q - p) ** failures
        return bool((draws + 1) * chance * risk.denominator <= risk.numerator * q**draws)


class _Draws:
    """The draws of docs/format.md, and their dual vectors."""

    def __init__(self, matrix: Matrix, sparsity: int, signs: str) -> None:
        digest = hashlib.sha256(json.dumps(matrix_to_json(matrix), sort_keys=True).encode()).hexdigest()
        self.label, self.sparsity, self.order = f"{digest} {sparsity} {signs}", sparsity, _ORDERS[signs]
        self.floats = Floats(matrix)
        self.basis, self.inverse = self.floats.orthonormal_rows()
        self.norm = np.linalg.norm(self.floats.matrix, axis=0).max() + _SLACK * sqrt(matrix.shape[0])

    def drawn(self, index: int) -> dict[int, int]:
        """The support, with the exponent of each sign."""
        support: dict[int, int] = {}
        columns, attempts = self.floats.matrix.shape[1], itertools.count()
        while len(support) < self.sparsity:
            word = hashlib.shake_256(
                f"exactcs typical {self.label} {index} {next(attempts)}".encode()
            ).digest(12)
            if (j := int.from_bytes(word[4:], "little") & (1 << columns.bit_length()) - 1) < columns:
                support.setdefault(j, int.from_bytes(word[:4], "little") % self.order)
        return support

    def settle(self, start: int) -> list[DyadicVectors | None]:
        draws = [self.drawn(index) for index in range(start, start + _BATCH)]
        supports, turns = np.array([list(d) for d in draws]), np.array([list(d.values()) for d in draws])
        signs = np.exp(2j * np.pi * turns / self.order) if self.order > 2 else 1.0 - 2 * turns
        duals = duals_by_splitting(self.basis, supports, signs) @ self.inverse
        return list(map(self._confirmed, duals, supports, signs))

    def _confirmed(self, y: Array, support: Array, signs: Array) -> DyadicVectors | None:
        """y rounded, if it meets L80 (a) with room for the checker's own rounding."""
        A, k = self.floats.matrix, len(support)
        shift = _DUAL_BITS - int(np.frexp(abs(y).max())[1])
        real, imaginary = np.round(np.ldexp(y.real, shift)), np.round(np.ldexp(y.imag, shift))
        y = (real + 1j * imaginary if imaginary.any() else real) * 2.0**-shift
        z, error = (y.conj() @ A).conj(), _SLACK * (abs(y.real) + abs(y.imag)).sum()
        margin = 1 - abs(np.delete(z, support)).max(initial=0) - error - _SLACK
        eta = np.linalg.norm(abs(z[support] - signs) + error + _SLACK)
        if not (margin > 0 and 0 <= shift < 1000):
            return None
        least = eta * self.norm / margin + _SLACK * (k + sqrt(len(A) * k))
        if not _has_singular_values_above(A[:, support], 2 * least):
            return None
        parts = [(tuple(part.astype(np.int64).tolist()),) for part in (real, imaginary)]
        return DyadicVectors(shift + _ENTRY_BITS, parts[0], parts[1] if imaginary.any() else None)


def _has_singular_values_above(columns: Array, least: float) -> bool:
    """By L51 (c). The factor only proposes, and `error` is above the rounding in a row of products."""
    gram, (n, k) = columns.conj().T @ columns, columns.shape
    error = k * (n + k + 16) * 2.0**-50 * gram.diagonal().real.max()
    rest = gram - 2 * (least**2 + error) * np.eye(k)
    try:
        factor = np.linalg.cholesky(rest)
    except np.linalg.LinAlgError:
        return False
    return bool(abs(rest - factor @ factor.conj().T).sum(axis=1).max() < error)
