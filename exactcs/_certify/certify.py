"""From a matrix to its certificate."""

from fractions import Fraction
from math import isqrt

from exactcs._certify import recovery
from exactcs._certify.certificate import Certificate
from exactcs._certify.error_bound import leading_error_bound
from exactcs._certify.lemmas import Structure, improvements
from exactcs._certify.linear import fits_in_certificate, is_cheap_to_eliminate, null_vector
from exactcs._certify.optimality import coherence_bound_claims
from exactcs._claims import gram
from exactcs._claims.claim import Claim, Ledger
from exactcs._claims.spark import Independent, SparkByCoherence, SparkByRank
from exactcs._claims.sparsity import RoundedSparsity, SparsityByCoherence, SparsityBySpark
from exactcs._claims.theorem import TheoremClaim
from exactcs._claims.witnesses import Vector
from exactcs._matrices.convert import MatrixLike, as_frame
from exactcs._matrices.facts import Facts
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.algebraic import Exact
from exactcs._numbers.cyclotomic import exact

_QUICK_STEPS = 500
_QUICK_NUMBERS = 2**15


def certify(matrix: MatrixLike) -> Certificate:
    """Prove the coherence, tightness, rank and recovery guarantees of a frame, or of any matrix.

    It takes whatever `as_frame` takes. Design and harmonic frames are certified from their structure,
    and other matrices from their Gram matrix, tile by tile. It searches for nothing: `spark`,
    `recoverable_sparsity` and `rip_constant` narrow its bounds.

    >>> import exactcs as ec
    >>> certificate = certify(ec.design_frame(ec.projective_plane(7)))
    >>> certificate.coherence, certificate.recoverable_sparsity
    (1/8, Bounds(lower=4, upper=5))
    """
    frame = as_frame(matrix)
    return Certificate(frame, _prove(matrix_of(frame)))


def _prove(matrix: Matrix) -> Ledger:
    facts, (n, columns) = matrix.facts(), matrix.shape
    ledger = Ledger(matrix.shape, matrix.is_real, _gram_claims(facts, n, columns))
    is_independent = facts.rank == columns
    may_not_span = gram.rank_range(ledger)[0] < n == facts.rank
    structure = None if is_independent else Structure(matrix, facts)
    claims = [
        *coherence_bound_claims(ledger),
        *([Independent()] if is_independent else _lower_bounds(facts, columns)),
        *([] if may_not_span else [_proposition_4(facts, n, ledger.one(gram.Epsilon).ratio_squared)]),
        *matrix.own_claims(facts),
        *(_upper_bounds(matrix, facts, structure) if structure else []),
        *leading_error_bound(ledger),
        RoundedSparsity(recovery.sparsity_after_rounding(ledger)),
        *(recovery.gershgorin_claim(ledger, order) for order in (2, 4) if order <= columns),
    ]
    if structure:
        claims += improvements(ledger.extended(claims), structure.lower_bounds())
    return ledger.extended(sorted(claims, key=lambda claim: claim.section))


def _gram_claims(facts: Facts, n: int, columns: int) -> tuple[Claim, ...]:
    mu2, closest = (facts.overlaps.high, facts.overlaps.closest) if facts.overlaps else (None, None)
    welch2 = Fraction(columns - n, n * (columns - 1)) if columns > n else Fraction(0)
    return (
        facts.rank_between or gram.Rank(facts.rank),
        gram.ColumnNorms(facts.least_norm, facts.greatest_norm),
        gram.Coherence(mu2, facts.zero_column, closest),
        gram.WelchBound(welch2),
        gram.Epsilon(_furthest_ratio(facts, welch2)),
        gram.Tight(facts.frame_bound),
        gram.Etf(columns >= n and mu2 == welch2),
    )


def _furthest_ratio(facts: Facts, welch2: Fraction) -> Exact | None:
    """The squared ratio of an overlap to the Welch bound that decides ε."""
    if facts.overlaps is None or not welch2:
        return None
    low, high = facts.overlaps.low / welch2, facts.overlaps.high / welch2
    return high if recovery.roots_exceed(low, high, exact(4)) >= 0 else low


def _proposition_4(facts: Facts, n: int, ratio2: Exact | None) -> TheoremClaim:
    """It promises the largest t <= √n / (2(1 + ε)), where ε = |√ratio2 - 1|."""

    def is_promised(t: int) -> bool:
        if ratio2 is None:
            return False
        if ratio2 >= 1:
            return ratio2 * (4 * t * t) <= n
        return recovery.roots_exceed(exact(n), ratio2 * (4 * t * t), exact(16 * t * t)) >= 0

    hypotheses = [*facts.frame_hypotheses(n), (ratio2 is not None, "ε is undefined")]
    return TheoremClaim.judged("BO Proposition 4", hypotheses, recovery.largest(isqrt(n), is_promised))


def _lower_bounds(facts: Facts, columns: int) -> list[Claim]:
    return [
        SparkByCoherence(recovery.spark_by_coherence(facts, columns)),
        SparsityByCoherence(recovery.sparsity_by_coherence(facts, columns)),
    ]


def _upper_bounds(matrix: Matrix, facts: Facts, structure: Structure) -> list[Claim]:
    equations = matrix.equations(_QUICK_NUMBERS)
    null = equations and _quick_null_vector(equations, facts, structure)
    if null and len(null) <= facts.rank + 1 and fits_in_certificate(null):
        return [*recovery.claims_from_null_vector(matrix, null)]
    return [SparkByRank(facts.rank + 1), SparsityBySpark(facts.rank // 2)]


def _quick_null_vector(matrix: Matrix, facts: Facts, structure: Structure) -> Vector | None:
    if facts.zero_column is not None:
        return {facts.zero_column: exact(1)}
    if facts.overlaps and facts.overlaps.closest and facts.overlaps.high == 1:
        a, b = (matrix.core(j) for j in facts.overlaps.closest)
        row = next(iter(a))
        return dict(zip(facts.overlaps.closest, (b[row], -a[row]), strict=True))
    if (null := matrix.short_null_vector(_QUICK_STEPS)) and len(null) <= facts.rank + 1:
        return null
    nulls = list(structure.null_vectors(_QUICK_STEPS))
    if is_cheap_to_eliminate(matrix, facts.rank + 1, effort=5e6):
        nulls.insert(0, null_vector(matrix, range(facts.rank + 1)))
    return min(filter(None, nulls), key=len, default=None)
