"""Every kind of claim, in the order in which they are printed."""

from typing import cast

from exactcs._claims import gram, noise, optimality, rip, risk, signals, spark, sparsity, spectra, theorem
from exactcs._claims.claim import Claim
from exactcs._claims.encoding import Json, decode


def _kinds(family: type[Claim]) -> list[type[Claim]]:
    """Its subclasses that have none of their own, in the order in which they are defined."""
    return [kind for subclass in family.__subclasses__() for kind in _kinds(subclass)] or [family]


_FAMILIES: tuple[type[Claim], ...] = (
    gram.GramClaim,
    spectra.FrameBounds,
    spectra.OverlapCounts,
    optimality.CoherenceBound,
    gram.Binary,
    spark.Independent,
    spark.SparkAtLeast,
    spark.SparkAtMost,
    sparsity.SparsityAtLeast,
    sparsity.SparsityAtMost,
    sparsity.RoundedSparsity,
    rip.RipAtMost,
    rip.RipAtLeast,
    rip.Stability,
    noise.ErrorBound,
    noise.EstimateBound,
    risk.TypicalRecovery,
    risk.EstimateError,
    signals.SignalClaim,
    theorem.TheoremClaim,
)
CLAIMS = tuple(kind for family in _FAMILIES for kind in _kinds(family))


def one_of_each_tag() -> list[type[Claim]]:
    """The reasons for one bound share a tag, and print together."""
    return list({kind.tag: kind for kind in CLAIMS}.values())


def claim_from_json(saved: dict[str, Json]) -> Claim:
    (kind,) = (kind for kind in CLAIMS if (kind.tag, kind.reason) == (saved["claim"], saved.get("reason")))
    return cast(Claim, decode(kind, saved))
