"""A lower bound on the spark of a design frame, by counting (L9)."""

from collections import Counter
from itertools import chain, islice, repeat

from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.numbers import prime_powers
from exactcs._checker.kernel.parsing import POSITIVE
from exactcs._checker.kernel.verdicts import Rejected, require
from exactcs._checker.kinds.design import Design


@proves("spark_at_least", "counting", lemma="L9", value=POSITIVE)
def spark_by_counting(facts: Facts, value: int) -> str:
    design = facts.matrix.unshuffled()
    if not isinstance(design, Design):
        raise Rejected("this needs a design frame")
    v, r = len(design.points), min(map(len, design.through))
    if design.spare_row_counts() != {0}:
        require(value <= r + 1, "counting over the design gives less")
        return f"the spark is at least {value}"
    kinds = Counter((h.order, h.is_fourier) for h in design.matrices)
    for t in range(2, min(v, value - 1) + 1):  # the points that a null vector with too few entries might use
        needs = sorted((entries_at_point(t, *kind), points) for kind, points in kinds.items())
        entries = sum(islice(chain.from_iterable(repeat(*need) for need in needs), t))  # of the t least
        if design.is_pbd and entries == t == r + 1 and t < v and t % 2 == 1:
            entries += 1  # as the last step of L9 would pair the t points off
        require(entries >= value, "counting over the design gives less")
    return f"the spark is at least {value}"


def entries_at_point(t: int, order: int, is_fourier: bool) -> int:
    """The fewest at each of a null vector's t points, by Tao's uncertainty principle or the usual one."""
    is_prime = prime_powers(order) == [(order, order)]
    return max(1, order + 2 - t) if is_fourier and is_prime else -(-order // (t - 1))
