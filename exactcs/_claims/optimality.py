"""Lower bounds on the coherence of every frame of a shape, where they beat the Welch bound."""

from collections.abc import Iterator
from dataclasses import field
from fractions import Fraction
from math import sqrt
from typing import ClassVar

from exactcs._claims import spelling
from exactcs._claims.claim import Claim, Ledger, Line, Section
from exactcs._claims.encoding import Json
from exactcs._claims.gram import Coherence, Etf, WelchBound
from exactcs._numbers.balls import ball, precision
from exactcs._numbers.cyclotomic import Cyclotomic
from exactcs._numbers.integers import rational_sqrt


class CoherenceBound(Claim):
    """No frame of this shape, or with `real` no real one, has coherence below a bound."""

    tag, section = "coherence_bound", Section.GRAM
    title: ClassVar[str]

    real: bool
    attained: bool = field(default=False, kw_only=True)

    def __float__(self) -> float:
        raise NotImplementedError

    @property
    def spelled(self) -> str:
        raise NotImplementedError

    @classmethod
    def lines(cls, ledger: Ledger) -> Iterator[Line]:
        if claim := best_bound(ledger):
            frames = f"{'real ' * claim.real}frame of this shape"
            if claim.attained:
                yield Line("optimal", f"yes: no {frames} has lower coherence, by {claim.title}")
            else:
                yield Line("coherence bound", f"{claim.spelled} for every {frames}, by {claim.title}")

    @classmethod
    def summary(cls, ledger: Ledger) -> dict[str, Json]:
        claim = best_bound(ledger)
        bound = claim.spelled if claim else spelling.root(ledger.one(WelchBound).squared)
        return {"coherence_bound": spelling.for_programs(bound), "is_optimal": is_optimal(ledger)}


class BoundByFormula(CoherenceBound):
    """The bound is 1/(offset + √radicand) (lemma L40)."""

    offset: Fraction
    radicand: Fraction

    def __float__(self) -> float:
        return 1 / (self.offset + sqrt(self.radicand))

    @property
    def spelled(self) -> str:
        if not self.offset:
            return spelling.root(1 / self.radicand)
        if (root := rational_sqrt(self.radicand)) is not None:
            return spelling.number(1 / (self.offset + root))
        with precision(128):
            return f"≈ {spelling.decimal(1 / (ball(self.offset) + ball(self.radicand).sqrt()))}"


class OrthoplexBound(BoundByFormula):
    reason, title = "orthoplex", "the orthoplex bound"


class LevensteinBound(BoundByFormula):
    reason, title = "levenstein", "Levenstein's bound"


class BukhCoxBound(BoundByFormula):
    reason, title = "bukh_cox", "the Bukh–Cox bound"


class DelsarteBound(CoherenceBound):
    """The bound is √squared, by a polynomial whose sign is shown between the cuts (lemma L73)."""

    reason, title, is_derived = "delsarte", "Delsarte's linear program", False

    squared: Cyclotomic
    coefficients: tuple[Cyclotomic, ...]
    cuts: tuple[Cyclotomic, ...]

    def __float__(self) -> float:
        return sqrt(self.squared)

    @property
    def spelled(self) -> str:
        return spelling.root(self.squared)

    def supersedes(self, other: Claim) -> bool:
        """A bound that is attained needs the one before it."""
        return isinstance(other, DelsarteBound) and not self.attained


def _for_its_field(ledger: Ledger) -> list[CoherenceBound]:
    """A file may bound real frames for one that is held as complex, but has a real Gram matrix."""
    return [claim for claim in ledger.all(CoherenceBound) if ledger.is_real or not claim.real]


def best_bound(ledger: Ledger) -> CoherenceBound | None:
    """Floats choose among the proved bounds, unless one is attained. None leaves the Welch bound."""
    best = max(_for_its_field(ledger), key=lambda claim: (claim.attained, float(claim)), default=None)
    return best if best and (best.attained or float(best) >= sqrt(ledger.one(WelchBound).squared)) else None


def lower_bound(ledger: Ledger) -> float:
    return float(best_bound(ledger) or sqrt(ledger.one(WelchBound).squared))


def is_optimal(ledger: Ledger) -> bool | None:
    """A frame that misses every bound may still be the best there is."""
    is_orthogonal = ledger.one(Coherence).squared == 0
    meets = any(claim.attained for claim in _for_its_field(ledger))
    return True if is_orthogonal or meets or ledger.one(Etf).holds else None
