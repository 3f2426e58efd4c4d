"""Every kind of claim, in the order in which they are printed."""

from exactcs._claims import gram, noise, optimality, rip, risk, signals, spark, sparsity, spectra, theorem
from exactcs._claims.claim import Claim
from exactcs._claims.encoding import Json

CLAIMS: tuple[type[Claim], ...] = (
    gram.Rank,
    gram.RankBetween,
    gram.ColumnNorms,
    gram.Coherence,
    gram.WelchBound,
    gram.Epsilon,
    gram.Tight,
    gram.Etf,
    spectra.ExactFrameBounds,
    spectra.EnclosedFrameBounds,
    spectra.OverlapCounts,
    optimality.OrthoplexBound,
    optimality.LevensteinBound,
    optimality.BukhCoxBound,
    optimality.DelsarteBound,
    gram.Binary,
    spark.Independent,
    spark.SparkByCoherence,
    spark.SparkByCounting,
    spark.SparkByNonnegativity,
    spark.SparkByBases,
    spark.SparkByPrimeOrder,
    spark.SparkByProgression,
    spark.SparkByRecovery,
    spark.SparkByOrbits,
    spark.SparkByEnumeration,
    spark.SparkByPointSets,
    spark.SparkByRank,
    spark.SparkByNullVector,
    sparsity.SparsityByCoherence,
    sparsity.SparsityByLinearProgram,
    sparsity.SparsityByNonnegativity,
    sparsity.SparsityByBases,
    sparsity.SparsityByTree,
    sparsity.SparsityByRip,
    sparsity.SparsityByEnumeration,
    sparsity.SparsityBySpark,
    sparsity.SparsityByNullSpace,
    sparsity.RoundedSparsity,
    rip.RipByGershgorin,
    rip.RipByEnumeration,
    rip.RipByPruning,
    rip.RipAtLeast,
    rip.Stability,
    noise.ErrorBoundByCoherence,
    noise.ErrorBoundByRip,
    noise.SparseBoundByCoherence,
    noise.SparseBoundByRip,
    noise.NonnegativeBound,
    risk.TypicalRecovery,
    risk.EstimateError,
    signals.UniqueMinimiser,
    signals.NotUniqueMinimiser,
    theorem.TheoremClaim,
)


def one_of_each_tag() -> list[type[Claim]]:
    """The reasons for one bound share a tag, and print together."""
    return list({kind.tag: kind for kind in CLAIMS}.values())


def claim_from_json(saved: dict[str, Json]) -> Claim:
    (kind,) = (kind for kind in CLAIMS if (kind.tag, kind.reason) == (saved["claim"], saved.get("reason")))
    return kind.from_json(saved)
