"""Claims about the largest t such that ℓ1 minimisation recovers every t-sparse signal."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from exactcs._claims.claim import Claim, Ledger, Line, WholeBound, interval
from exactcs._claims.encoding import Json
from exactcs._claims.spark import SparkByRecovery
from exactcs._claims.witnesses import DyadicVectors, FrozenVector, NullVector
from exactcs._support.arrays import Array, frozen


class SparsityAtLeast(WholeBound):
    tag, is_lower = "sparsity_at_least", True

    @classmethod
    def lines(cls, ledger: Ledger) -> Iterator[Line]:
        lower, upper = ledger.best(SparsityAtLeast), ledger.best(SparsityAtMost)
        yield Line("recoverable sparsity", interval("t", lower, upper) if lower and upper else "every signal")

    @classmethod
    def summary(cls, ledger: Ledger) -> dict[str, Json]:
        lower, upper = sparsity_range(ledger)
        return {"recoverable_sparsity": {"lower": lower, "upper": upper}}


class SparsityByCoherence(SparsityAtLeast):
    reason, because = "coherence", "coherence"


class SparsityByNonnegativity(SparsityAtLeast):
    reason, because = "nonnegativity", "coherence and non-negative entries"


class SparsityByBases(SparsityAtLeast):
    """The fields are those of `SparkByBases`."""

    reason, because = "bases", "a union of orthogonal bases"

    bases: tuple[tuple[int, ...], ...] | None
    leak: Fraction


class SparsityByLinearProgram(SparsityAtLeast):
    reason, because = "linear_program", "a linear program"

    multipliers: DyadicVectors


class SparsityByRip(SparsityAtLeast):
    reason, because = "rip", "the RIP constant"


class SparsityByEnumeration(SparsityAtLeast):
    reason, because = "enumeration", "enumeration"


@dataclass(frozen=True, eq=False)
class Leaves:
    """Signed supports of one size, as rows of codes, each with the dual vector duals[k] / 2^shift."""

    supports: Array
    shift: int
    duals: Array

    def __post_init__(self) -> None:
        frozen(self.supports)
        frozen(self.duals)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Leaves):
            return False
        return all(map(np.array_equal, vars(self).values(), vars(other).values()))

    def __hash__(self) -> int:
        return hash((self.shift, self.duals.shape))


class SparsityByTree(SparsityAtLeast):
    reason, because = "tree", "branch and bound"

    leaves: tuple[Leaves, ...]

    def supersedes(self, other: Claim) -> bool:
        """A smaller tree goes, and with it any bound on the spark that may rest on it."""
        if isinstance(other, SparkByRecovery):
            return other.value < 2 * self.value + 1
        return isinstance(other, SparsityByTree) and other.value < self.value


class SparsityAtMost(WholeBound):
    tag, is_lower = "sparsity_at_most", False


class SparsityBySpark(SparsityAtMost):
    reason, because = "spark", "the spark"


class SparsityByNullSpace(SparsityAtMost):
    """A step from `signal` along the null vector does not raise the ℓ1 norm."""

    reason, because = "null_space", "a null vector"

    signal: FrozenVector
    null_vector: NullVector

    def supersedes(self, other: Claim) -> bool:
        return isinstance(other, SparsityByNullSpace) and other.value > self.value


def sparsity_range(ledger: Ledger) -> tuple[int, int]:
    """Independent columns have no bounds on record, and recover every signal."""
    lower, upper = ledger.best(SparsityAtLeast), ledger.best(SparsityAtMost)
    return (lower.value, upper.value) if lower and upper else (ledger.shape[1], ledger.shape[1])


class RoundedSparsity(Claim):
    """A lower bound that holds for every float export. Each certificate has one."""

    tag = "rounded_sparsity_at_least"

    value: int

    def line(self, ledger: Ledger) -> Line:
        has_no_guarantee = sparsity_range(ledger)[0] == 0
        return Line("rounded to float64", f"t ≥ {self.value}").idle_if(has_no_guarantee)

    def entries(self, ledger: Ledger) -> dict[str, Json]:
        return {"rounded_sparsity": self.value}
