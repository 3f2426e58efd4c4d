"""The sign of a sum of square roots."""

from itertools import count

from exactcs._checker.kernel.numbers import Number, Rational, divide, is_rational
from exactcs._checker.kernel.square_roots import enclose_root, rational_root


def sign_of_roots(terms: list[tuple[int, Number]]) -> int:
    """The sign of the sum of c * sqrt(x) over the pairs (c, x), where no x is negative.

    It is found to be 0 if the roots with a rational ratio cancel. On any other sum of 0 this never returns.
    """
    if sign := certain_sign(terms, 64):
        return sign
    gathered: dict[Number, Rational] = {}
    for c, x in terms:
        if x != 0:
            like = ((y, ratio) for y in gathered if (ratio := root_ratio(x, y)))
            base, multiple = next(like, (x, 1))
            gathered[base] = gathered.get(base, 0) + c * multiple
    left = [(c, x) for x, c in gathered.items() if c != 0]
    return next(filter(None, (certain_sign(left, 64 << k) for k in count()))) if left else 0


def root_ratio(x: Number, y: Number) -> Rational:
    """sqrt(x / y) where that is plainly rational, and else None."""
    if is_rational(x) and is_rational(y):
        return rational_root(divide(x, y))
    return 1 if x == y else None


def certain_sign(terms: list[tuple[Rational, Number]], bits: int) -> int:
    """1 or -1 if so many binary places of each root decide the sign, and else 0."""
    intervals = [sorted(c * end for end in enclose_root(x, 1, bits)) for c, x in terms]
    return int(sum(low for low, _ in intervals) > 0) - int(sum(high for _, high in intervals) < 0)
