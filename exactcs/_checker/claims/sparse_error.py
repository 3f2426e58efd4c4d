"""How far an estimate is from every sparse signal that fits the measurements (L51)."""

from collections.abc import Callable
from typing import Any

from exactcs._checker.claims.measured import MEASURED_KEYS, Measured
from exactcs._checker.claims.noise import magnitude
from exactcs._checker.kernel.certificate import COLUMN_COUNT, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.numbers import Number, Rational, abs2
from exactcs._checker.kernel.square_roots import enclose_root
from exactcs._checker.kernel.verdicts import require


def sparse_conclusion(data: Measured, sparsity: int, least: Number, weight: Callable[[int], Number]) -> str:
    """weight(j) is the c_j of the lemma, and none is below `least`."""
    require(least > 0, "it is not shown that so many columns are independent")
    require(len(data.example) <= sparsity, "the example has too many entries")
    allowed = (data.sigma + data.misfit(data.centre)) ** 2
    non_zero = {j for j, v in data.centre.items() if weight(j) * abs2(v) > allowed}
    if len(non_zero & set(data.support)) >= sparsity:  # so the signal has no other entry
        reach = data.radius(data.sigma)
    else:
        reach = enclose_root(allowed, least, data.places)[1] * data.unit
    return data.conclusion(f"has at most {sparsity} non-zero entries", reach, non_zero)


def difference_order(data: Measured, sparsity: int) -> int:
    """m, the most entries that the signal less the centre can have."""
    return min(sparsity + len(data.centre), data.matrix.columns)


@proves("recovery_error", "coherence", "L51", sparsity=COLUMN_COUNT, **MEASURED_KEYS)
def sparse_error_by_coherence(facts: Facts, sparsity: int, **keys: Any) -> str:
    data = Measured(facts, **keys)
    others = difference_order(data, sparsity) - 1
    share = 1 - others * data.root_above(facts.mu2) if others else 1
    least = share * facts.norms[0]
    return sparse_conclusion(data, sparsity, least, lambda j: share * data.matrix.squared_norm(j))


@proves("recovery_error", "rip", "L51", sparsity=COLUMN_COUNT, delta=magnitude, **MEASURED_KEYS)
def sparse_error_by_rip(facts: Facts, sparsity: int, delta: Rational, **keys: Any) -> str:
    data = Measured(facts, **keys)
    statement = sparse_conclusion(data, sparsity, 1 - delta, lambda _: 1 - delta)
    order = difference_order(data, sparsity)
    facts.rely_on("rip_at_most", lambda earlier: earlier["order"] >= order and earlier["value"] <= delta)
    return statement
