"""A frame together with what has been proved about it, as users see it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING, Generic, TypeVar

from exactcs._certify.document import document, write_document
from exactcs._certify.error_bound import best_error_bound
from exactcs._certify.exact_input import exact_size
from exactcs._certify.notes import notes_on
from exactcs._certify.recovery import gershgorin_claim
from exactcs._certify.spectra import frame_bounds, overlap_counts
from exactcs._claims import answers, gram, optimality, printing
from exactcs._claims.claim import Detail, Ledger
from exactcs._claims.encoding import Json
from exactcs._claims.noise import ErrorBound
from exactcs._claims.spark import SparkAtLeast, SparkAtMost, SparkByNullVector
from exactcs._claims.sparsity import RoundedSparsity, SparsityAtMost, SparsityByNullSpace, sparsity_range
from exactcs._claims.spectra import EnclosedFrameBounds, ExactFrameBounds, OverlapCounts
from exactcs._claims.theorem import TheoremClaim, usual_detail
from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.frame import Frame, matrix_of
from exactcs._matrices.matrix import Matrix, is_exact_in_floats
from exactcs._numbers.algebraic import Exact
from exactcs._numbers.forms import expression, simplest, simplest_root
from exactcs._numbers.integers import spelled
from exactcs._support.arguments import integer
from exactcs._support.atomic import PathLike
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import MAX_EXACT_NUMBERS
from exactcs._support.terminal import printable

if TYPE_CHECKING:
    from sympy import Expr, Interval

Value = TypeVar("Value", covariant=True)


@dataclass(frozen=True, repr=False)
class Bounds(Generic[Value]):
    """lower <= the true value <= upper, both proved by `certificate`.

    Independent columns have no dependent set, and both ends of their spark are `math.inf`.
    """

    lower: Value
    upper: Value
    certificate: Certificate = field(compare=False, repr=False)

    @property
    def is_exact(self) -> bool:
        """Whether the two ends meet."""
        return self.lower == self.upper

    def __repr__(self) -> str:
        shown = (f"{f.name}={spelled(getattr(self, f.name))}" for f in fields(self) if f.repr)
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True)
class Theorem:
    """A theorem of BO or BCHO: the figures that it `promises`, or the `failed_hypothesis`."""

    applies: bool
    promises: tuple[int | Fraction, ...]
    failed_hypothesis: str


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """Proved claims about `frame`, made by `certify`. It prints as a table.

    Numbers are exact SymPy values, or None where they are undefined.
    """

    frame: Frame
    _ledger: Ledger

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self.frame.shape

    @property
    def coherence(self) -> Expr | None:
        """The greatest |<a, b>| / (|a|·|b|) over two columns. None if a column is zero or alone."""
        squared = self._ledger.one(gram.Coherence).squared
        return None if squared is None else simplest_root(squared)

    @property
    def welch_bound(self) -> Expr:
        """√((N - n) / (n(N - 1))), below which no coherence lies; 0 if N <= n."""
        return simplest_root(self._ledger.one(gram.WelchBound).squared)

    @property
    def coherence_bound(self) -> Expr:
        """The best of the Welch, orthoplex, Levenstein and Bukh–Cox bounds, for the shape and the field.

        No frame of this shape has lower coherence; if this frame is real, then no real one.
        `least_coherence` adds Delsarte's bound.
        """
        match optimality.best_bound(self._ledger):
            case optimality.BoundByFormula(offset=offset, radicand=radicand):
                return 1 / (simplest_root(offset**2) + simplest_root(radicand))
            case optimality.DelsarteBound(squared=squared):
                return simplest_root(squared)
        return self.welch_bound

    @property
    def is_optimal(self) -> bool | None:
        """True if the coherence meets `coherence_bound`. Otherwise None: it may or may not be the least."""
        return optimality.is_optimal(self._ledger)

    @property
    def epsilon(self) -> Expr | None:
        """The least ε with every normalised inner product within a factor 1 ± ε of the Welch bound."""
        ratio2 = self._ledger.one(gram.Epsilon).ratio_squared
        if ratio2 is None:
            return None
        return simplest_root(ratio2) - 1 if ratio2 >= 1 else 1 - simplest_root(ratio2)

    @property
    def is_tight(self) -> bool:
        """Whether A·A* is a positive multiple of the identity, for the matrix as given."""
        return self._ledger.one(gram.Tight).frame_bound is not None

    @property
    def frame_bound(self) -> Expr | None:
        """The a with A·A* = aI if the frame is tight, and otherwise None."""
        bound = self._ledger.one(gram.Tight).frame_bound
        return None if bound is None else simplest(bound)

    @property
    def frame_bounds(self) -> tuple[Expr, Expr] | tuple[Interval, Interval]:
        """The least and the greatest eigenvalue of A·A*.

        They are exact if the rows are orthogonal, as in a tight frame or a design frame. Otherwise each is
        a narrow SymPy `Interval` that holds it.

        >>> import exactcs as ec
        >>> ec.certify(ec.design_frame(ec.projective_plane(7).delete_points(ec.oval(7)))).frame_bounds
        (6, 8)
        """
        import sympy

        claim = self._frame_bounds_claim()
        if isinstance(claim, ExactFrameBounds):
            return simplest(claim.least), simplest(claim.greatest)
        return sympy.Interval(*claim.least), sympy.Interval(*claim.greatest)

    def with_frame_bounds(self) -> Certificate:
        """This certificate with `frame_bounds` as a claim, which `save` writes and `check` proves again."""
        return Certificate(self.frame, self._ledger.extended([self._frame_bounds_claim()]))

    def _frame_bounds_claim(self) -> ExactFrameBounds | EnclosedFrameBounds:
        stored = (c for c in self._ledger.claims if isinstance(c, ExactFrameBounds | EnclosedFrameBounds))
        return next(stored, None) or frame_bounds(matrix_of(self.frame), self._ledger)

    def with_overlaps(self) -> Certificate:
        """This certificate with `overlaps` as a claim. It forms the Gram matrix, of up to 2,048 columns.

        >>> import exactcs as ec
        >>> ec.certify([[1, 0, 1], [0, 1, 1]]).with_overlaps().overlaps
        {0: 1, sqrt(2)/2: 2}
        """
        claims = self._ledger.all(OverlapCounts) or [overlap_counts(matrix_of(self.frame), self._ledger)]
        return Certificate(self.frame, self._ledger.extended(claims))

    @property
    def overlaps(self) -> dict[Expr, int] | None:
        """Each |<a, b>| / (|a|·|b|), from the least, with its number of pairs. None until `with_overlaps`."""
        for claim in self._ledger.all(OverlapCounts):
            return dict(zip(map(simplest_root, claim.squares), claim.pairs, strict=True))
        return None

    @property
    def is_etf(self) -> bool:
        """Whether the coherence equals the Welch bound, with at least as many columns as rows."""
        return self._ledger.one(gram.Etf).holds

    @property
    def rank(self) -> int:
        """The exact rank. Where `rank_bounds` differ, this runs a dense elimination, which may be slow."""
        least, most = gram.rank_range(self._ledger)
        if least < most and self.shape[0] * self.shape[1] > MAX_EXACT_NUMBERS:
            raise ExactCSError(f"the rank is too costly to find: `rank_bounds` has it from {least} to {most}")
        return most if least == most else written_out(matrix_of(self.frame)).planes.rank()

    @property
    def rank_bounds(self) -> Bounds[int]:
        """Proved bounds on the rank. They differ only for a large sparse matrix."""
        return Bounds(*gram.rank_range(self._ledger), self)

    @property
    def binary_coherence(self) -> tuple[int, int] | None:
        """For a 0/1 matrix, Iwen's (K, α): the least column sum and the greatest inner product."""
        return next(((claim.ones, claim.overlap) for claim in self._ledger.all(gram.Binary)), None)

    @property
    def disjunctness(self) -> int | None:
        """For a 0/1 matrix, a d such that no d columns cover another: pooled tests find up to d positives.

        It is 0 where nothing of the kind is proved.
        """
        return next((claim.disjunctness(self.shape[1]) for claim in self._ledger.all(gram.Binary)), None)

    @property
    def spark(self) -> Bounds[int | float]:
        """The least number of dependent columns."""
        lower, upper = self._ledger.best(SparkAtLeast), self._ledger.best(SparkAtMost)
        return Bounds(lower.value, upper.value, self) if lower and upper else Bounds(inf, inf, self)

    @property
    def recoverable_sparsity(self) -> Bounds[int]:
        """The largest t such that ℓ1 minimisation recovers every t-sparse signal."""
        return Bounds(*sparsity_range(self._ledger), self)

    @property
    def rounded_sparsity(self) -> int:
        """A sparsity that the matrix still recovers in float64. If that rounds nothing, it loses nothing."""
        rounded, whole = self._ledger.one(RoundedSparsity).value, self.recoverable_sparsity.lower
        return whole if rounded < whole and is_exact_in_floats(matrix_of(self.frame)) else rounded

    def rip_bound(self, order: int) -> Fraction:
        """Gershgorin's upper bound on the restricted isometry constant δ of this order."""
        return gershgorin_claim(self._ledger, integer("order", order, 1, self.shape[1])).value

    def error_bound(self, k: int, sigma: float | Fraction, tail: float | Fraction = 0) -> Fraction | None:
        """A bound on BPDN's Euclidean error, for all noise of norm at most `sigma`. None if none is proved.

        It holds for every signal with k entries, plus a tail whose ℓ1 norm is at most `tail`. It is the best
        that follows from the coherence, or from what `rip_constant` has added to this certificate.

        >>> import exactcs as ec
        >>> certificate = ec.certify(ec.design_frame(ec.projective_plane(7)))
        >>> float(certificate.error_bound(2, sigma=0.5)), certificate.error_bound(5, sigma=0.5)
        (1.85711843696, None)
        """
        claim = self._error_claim(k, sigma, tail)
        return None if claim is None else claim.value

    def with_error_bound(self, k: int, sigma: float | Fraction, tail: float | Fraction = 0) -> Certificate:
        """This certificate with `error_bound` as a claim, which `save` writes and `check` proves again."""
        if (claim := self._error_claim(k, sigma, tail)) is None:
            raise ExactCSError(f"neither the coherence nor a RIP bound gives an error bound for {k} entries")
        return Certificate(self.frame, self._ledger.extended([claim]))

    def _error_claim(self, k: int, sigma: float | Fraction, tail: float | Fraction) -> ErrorBound | None:
        k = integer("k", k, 1, self.shape[1])
        return best_error_bound(self._ledger, k, exact_size("sigma", sigma), exact_size("tail", tail))

    @property
    def theorems(self) -> dict[str, Theorem]:
        """What the papers' theorems promise of this matrix, by name, such as "BO Proposition 9"."""
        return {
            claim.name: Theorem(claim.promise is not None, claim.promise or (), claim.failed_hypothesis)
            for claim in self._ledger.all(TheoremClaim)
        }

    @property
    def null_vector(self) -> dict[int, Expr] | None:
        """A null vector with `spark.upper` entries, as {column: value}, unless that is from the rank."""
        claim = self._ledger.best(SparkAtMost)
        if not isinstance(claim, SparkByNullVector):
            return None
        return signal_of(matrix_of(self.frame), claim.null_vector)

    @property
    def collision(self) -> tuple[dict[int, Expr], dict[int, Expr]] | None:
        """Two signals with the same measurements, which show why `recoverable_sparsity.upper` is no higher.

        The first has at most upper + 1 entries. The second has no more entries, or no greater ℓ1 norm.
        None if the bound is from the rank.
        """
        claim = self._ledger.best(SparsityAtMost)
        if isinstance(claim, SparsityByNullSpace):
            null, first = signal_of(matrix_of(self.frame), claim.null_vector), list(claim.signal)
        elif (found := self.null_vector) is not None:
            null, first = found, list(found)[len(found) // 2 :]
        else:
            return None
        second = {j: value for j, value in null.items() if j not in first}
        return {j: -null[j] for j in first if j in null}, second

    def save(self, path: PathLike) -> None:
        """Write the certificate as JSON, for `exactcs check`. A failure leaves an old file whole."""
        write_document(document(self.frame, self._ledger.to_save), path)

    def __repr__(self) -> str:
        return printable(table_of(self))

    def _repr_html_(self) -> str:
        lead, detail = answers.usual(self._ledger), usual_detail(self._ledger)
        return printing.as_html(self.frame.name, lead, _shown(self), _notes(self), detail)


def ledger_of(certificate: Certificate) -> Ledger:
    """The one way in, for the stages."""
    return certificate._ledger


def table_of(certificate: Certificate, lead: Sequence[str] = (), detail: Detail | None = None) -> str:
    """The table under the sentences of `lead`. By default, both they and the detail suit the matrix."""
    ledger = _shown(certificate)
    detail = usual_detail(ledger) if detail is None else detail
    return printing.as_text(
        certificate.frame.name, lead or answers.usual(ledger), ledger, _notes(certificate), detail
    )


def summary_of(certificate: Certificate) -> dict[str, Json]:
    """Plain JSON, for programs."""
    return printing.as_summary(certificate.frame.name, _shown(certificate), _notes(certificate))


def _shown(certificate: Certificate) -> Ledger:
    """The saved claim on rounding allows for any small error. What is shown is for the true floats."""
    ledger, shown = certificate._ledger, RoundedSparsity(certificate.rounded_sparsity)
    return replace(ledger, claims=tuple(shown if c.tag == shown.tag else c for c in ledger.claims))


def _notes(certificate: Certificate) -> list[str]:
    return notes_on(matrix_of(certificate.frame), certificate._ledger)


def signal_of(matrix: Matrix, vector: Mapping[int, Exact]) -> dict[int, Expr]:
    """A null vector of the core, as the null vector of the matrix."""
    return {j: expression(vector[j]) * simplest_root(1 / matrix.column_scale(j)) for j in sorted(vector)}
