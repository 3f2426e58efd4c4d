"""The spark, by trying every smaller set of columns modulo a prime (L4)."""

from collections.abc import Callable

from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Matrix, rank_of
from exactcs._checker.kernel.parsing import POSITIVE
from exactcs._checker.kernel.residues import Residues, dependent_set
from exactcs._checker.kernel.verdicts import require


@proves("spark_at_least", "enumeration", lemma="L4", value=POSITIVE)
def spark_by_enumeration(facts: Facts, value: int) -> str:
    matrix = facts.matrix.equations()
    require(value <= facts.rank + 1, f"the rank is only {facts.rank}")
    facts.need_enumeration()
    require_no_dependent_set(facts, matrix, lambda vectors, p: dependent_set(vectors, value - 1, p))
    return f"the spark is at least {value}"


def require_no_dependent_set(
    facts: Facts, matrix: Matrix, search: Callable[[list[list[int]], int], tuple[int, ...] | None]
) -> None:
    """Some prime must leave the search nothing to find. What it does find is decided exactly."""
    cores = [matrix.core(j) for j in range(matrix.columns)]
    offset = int(facts.digest[:14], 16)  # so that no matrix can be made to be slow for its primes
    for vectors, p in Residues(cores, matrix.rows).images(offset):
        if (found := search(vectors, p)) is None:
            return
        is_a_coincidence = rank_of([cores[j] for j in found], matrix.rows) == len(found)
        require(is_a_coincidence, f"the enumeration meets {len(found)} columns that are dependent")
