"""The RIP constant from above, by trying every support (L13)."""

from collections.abc import Callable
from functools import cache, partial
from math import floor

from exactcs._checker.kernel.certificate import COLUMN_COUNT, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.fixed_point import Gaussian, fixed_gram
from exactcs._checker.kernel.numbers import Rational
from exactcs._checker.kernel.parsing import rational
from exactcs._checker.kernel.square_roots import PRECISION, show
from exactcs._checker.kernel.verdicts import require


@proves("rip_at_most", "enumeration", lemma="L13", order=COLUMN_COUNT, value=rational)
def rip_by_enumeration(facts: Facts, order: int, value: Rational) -> str:
    """Entries of G within 1 move an eigenvalue by at most the order, which is taken from delta."""
    facts.need_enumeration()
    gram, span = fixed_gram(facts.matrix, PRECISION), range(facts.matrix.columns)

    def signed_row(sign: int, i: int) -> list[Gaussian]:
        return [(-sign * a, -sign * b) for a, b in gram(i, span[i + 1 :])]

    for sign in (1, -1):  # the matrices (1 + delta) I - G and G - (1 - delta) I
        shift = floor((value + sign) * 2**PRECISION) - order
        diagonal = [shift - sign * gram(j, [j])[0][0] for j in span]
        definite = all_positive_definite(diagonal, partial(signed_row, sign), order)
        require(definite, "some support has an eigenvalue outside the range")
    return f"the RIP constant of order {order} is at most {show(value)}"


def all_positive_definite(
    diagonal: list[int], above: Callable[[int], list[Gaussian]], size: int, divisor: int = 1
) -> bool:
    """Whether every principal submatrix of order `size` of a Hermitian matrix is positive definite.

    above(i) is row i to the right of the diagonal. Bareiss's divisions by the last pivot are exact.
    """
    if min(diagonal) <= 0:
        return False
    above = cache(above) if size > 2 else above

    def eliminated_row(i: int, edge: list[Gaussian], k: int) -> list[Gaussian]:
        pivot, (a, b) = diagonal[i], edge[k]
        return [
            ((pivot * x - a * c - b * d) // divisor, (pivot * y - a * d + b * c) // divisor)
            for (x, y), (c, d) in zip(above(i + 1 + k), edge[k + 1 :], strict=True)
        ]

    for i in range(len(diagonal) - size + 1 if size > 1 else 0):
        pivot, edge = diagonal[i], above(i)
        rest = [
            (pivot * x - a * a - b * b) // divisor for x, (a, b) in zip(diagonal[i + 1 :], edge, strict=True)
        ]
        if not all_positive_definite(rest, partial(eliminated_row, i, edge), size - 1, pivot):
            return False
    return True
