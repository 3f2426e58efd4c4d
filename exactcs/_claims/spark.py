"""Claims about the least number of dependent columns."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import ClassVar

from exactcs._claims.claim import Claim, Ledger, Line, WholeBound, interval
from exactcs._claims.encoding import Json
from exactcs._claims.witnesses import NullVector, Symmetry


class Independent(Claim):
    """The rank is the number of columns. It stands in place of all bounds on spark and sparsity."""

    tag = "independent"


class SparkAtMost(WholeBound):
    tag, is_lower = "spark_at_most", False


class SparkByRank(SparkAtMost):
    reason, because = "rank", "the rank"


class SparkByNullVector(SparkAtMost):
    reason, because = "null_vector", "a null vector"

    null_vector: NullVector


class SparkAtLeast(WholeBound):
    tag, is_lower = "spark_at_least", True
    is_slow_to_check: ClassVar[bool] = False

    @classmethod
    def lines(cls, ledger: Ledger) -> Iterator[Line]:
        lower, upper = ledger.best(SparkAtLeast), ledger.best(SparkAtMost)
        if lower and upper:
            yield Line("spark", interval("s", lower, upper))
        else:
            yield Line("spark", "none: the columns are independent, so no set of them is dependent")

    @classmethod
    def summary(cls, ledger: Ledger) -> dict[str, Json]:
        lower, upper = ledger.best(SparkAtLeast), ledger.best(SparkAtMost)
        return {"spark": {"lower": lower and lower.value, "upper": upper and upper.value}}

    def supersedes(self, other: Claim) -> bool:
        return isinstance(other, SparkAtLeast) and other.is_slow_to_check and other.value <= self.value


class SparkByCoherence(SparkAtLeast):
    reason, because = "coherence", "coherence"


class SparkByCounting(SparkAtLeast):
    reason, because = "counting", "counting over the design"

    def is_worth_saving(self, others: Sequence[Claim]) -> bool:
        return not any(isinstance(other, SparkByCoherence) and other.value >= self.value for other in others)


class SparkByNonnegativity(SparkAtLeast):
    reason, because = "nonnegativity", "coherence and non-negative entries"


class SparkByBases(SparkAtLeast):
    """No overlap within one of the `bases` exceeds `leak`. None stands for a harmonic frame's layers."""

    reason, because = "bases", "a union of orthogonal bases"

    bases: tuple[tuple[int, ...], ...] | None
    leak: Fraction


class SparkByPrimeOrder(SparkAtLeast):
    reason, because = "prime_order", "Fourier rows of prime order"


class SparkByProgression(SparkAtLeast):
    reason, because = "progression", "Fourier rows in progression"

    rows: tuple[int, ...]


class SparkByRecovery(SparkAtLeast):
    reason, because = "recovery", "the recovery guarantee"


class SparkByEnumeration(SparkAtLeast):
    reason, because, is_slow_to_check = "enumeration", "enumeration", True


class SparkByPointSets(SparkAtLeast):
    reason, because, is_slow_to_check = "point_enumeration", "enumeration of point sets", True


class SparkByOrbits(SparkAtLeast):
    reason, because, is_slow_to_check = "orbit_enumeration", "enumeration up to symmetry", True

    symmetries: tuple[Symmetry, ...]
