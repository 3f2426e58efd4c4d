"""What is proved of one recovered signal, as users ask for it and see it."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from exactcs._certify.certificate import Certificate, ledger_of
from exactcs._certify.certify import certify
from exactcs._certify.exact_input import Signal, exact_size, exact_vector
from exactcs._certify.measured import Measured, NotProvedError
from exactcs._certify.nonnegative_error import nonnegative_errors
from exactcs._certify.sparse_error import sparse_errors
from exactcs._claims import spelling
from exactcs._claims.gram import ColumnNorms
from exactcs._claims.noise import EstimateBound, SparseBound
from exactcs._claims.risk import EstimateError
from exactcs._matrices.convert import MatrixLike
from exactcs._matrices.frame import matrix_of
from exactcs._numbers.balls import precision
from exactcs._numbers.forms import expression
from exactcs._support.arguments import flag, integer
from exactcs._support.errors import ExactCSError

if TYPE_CHECKING:
    from sympy import Expr


@dataclass(frozen=True, eq=False, repr=False)
class RecoveryProof:
    """What `certify_recovery` or `certify_estimate` proved. It prints in words, with its assumption and risk.

    If nothing is proved it is false: `error` is None, `reason` says why, and `certificate` is silent on x.
    """

    certificate: Certificate
    reason: str | None
    _claim: EstimateBound | EstimateError | None

    @property
    def error(self) -> Fraction | None:
        """Every signal that meets the assumption and fits y is within this Euclidean distance of x."""
        return None if self._claim is None else self._claim.value

    @property
    def risk(self) -> Fraction:
        """The most chance that a probe was so unlucky as to give a false `error`. It is 0 without a probe."""
        return self._claim.risk if isinstance(self._claim, EstimateError) else Fraction(0)

    @property
    def support(self) -> tuple[int, ...]:
        """Entries that are non-zero in every such signal. It may have others."""
        return self._claim.support if isinstance(self._claim, EstimateBound) else ()

    @property
    def example(self) -> dict[int, Expr] | None:
        """One such signal, as {column: value}, so that the bound is not about nothing. None with a probe."""
        if not isinstance(self._claim, EstimateBound):
            return None
        return {j: expression(z) for j, z in self._claim.example.items()}

    def __bool__(self) -> bool:
        return self._claim is not None

    def __repr__(self) -> str:
        if (claim := self._claim) is None:
            return f"Nothing is proved of x: {self.reason}."
        if isinstance(claim, EstimateError):
            return claim.sentence
        support = f"Its entries {list(claim.support)}, counted from 0, are not 0"
        is_whole = isinstance(claim, SparseBound) and len(claim.support) == claim.sparsity
        others = ", and all others are" if is_whole else ", and others may not be"
        return (
            f"Assume that the signal {claim.assumption}, and that the noise has norm at most "
            f"{spelling.size(claim.sigma)}.\n"
            f"Then the signal is within {spelling.brief_bound(claim.value)} of x. "
            f"{support + others if claim.support else 'No entry is proved non-zero'}.\n"
            "Some signal does meet these assumptions."
        )


def certify_recovery(
    matrix: MatrixLike | Certificate,
    y: Signal,
    x: Signal,
    sigma: float | Fraction,
    *,
    sparsity: int | None = None,
    nonnegative: bool = False,
) -> RecoveryProof:
    """Prove how far x is from every signal z with |Az - y| <= sigma that meets one assumption.

    The assumption is that z has at most `sparsity` non-zero entries, or that it is `nonnegative`. x may come
    from any solver, and need not meet the assumption or fit y. Floats are the fractions that they store.
    An error is given only with an example of such a z. A certificate in place of the matrix saves the time
    of `certify`, and its RIP bounds are used.

    >>> import exactcs as ec
    >>> frame = ec.design_frame(ec.projective_plane(7))
    >>> y = 2 * frame.to_numpy()[:, 5] + 0.001
    >>> certify_recovery(frame, y, {5: 2}, 0.01, sparsity=1)
    Assume that the signal has at most 1 non-zero entry, and that the noise has norm at most 0.01.
    Then the signal is within 0.006558 of x. Its entries [5], counted from 0, are not 0, and all others are.
    Some signal does meet these assumptions.
    """
    nonnegative = flag("nonnegative", nonnegative)
    if (sparsity is not None) == nonnegative:
        raise ExactCSError("name one assumption: sparsity=k, or nonnegative=True")
    size = exact_size("sigma", sigma)
    certificate = matrix if isinstance(matrix, Certificate) else certify(matrix)
    exact, ledger, (rows, columns) = matrix_of(certificate.frame), ledger_of(certificate), certificate.shape
    if exact.gram_error is not None:
        raise ExactCSError(
            "this frame is known only by its Gram matrix, so it does not determine measurements: give the "
            "matrix that you measured with"
        )
    k = None if sparsity is None else integer("sparsity", sparsity, 1, columns)
    if isinstance(y, np.ndarray) and y.ndim > 1:
        raise ExactCSError(f"y must be the vector of one signal, got shape {y.shape}: certify each in turn")
    measurements, estimate = exact_vector("y", y, rows, "rows"), exact_vector("x", x, columns)
    if not ledger.one(ColumnNorms).least_squared:
        return RecoveryProof(certificate, "a column is zero, so y says nothing of its entry", None)
    try:
        data = Measured(exact, ledger, measurements, estimate, size)
        with precision(data.places):
            claims = nonnegative_errors(data) if k is None else sparse_errors(data, k)
            best = min(claims, key=lambda claim: claim.value)
    except NotProvedError as error:
        return RecoveryProof(certificate, str(error), None)
    return RecoveryProof(Certificate(certificate.frame, ledger.extended([best])), None, best)
