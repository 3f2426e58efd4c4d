"""The arithmetic of BO §3: how many blocks of sizes k − 1, k and k + 1 give an n × ⌊hn⌋ frame."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, comb, floor, isqrt
from numbers import Rational

from exactcs._designs.design import MAX_POINTS
from exactcs._support.arguments import integer, listed
from exactcs._support.errors import ExactCSError, brief

MAX_TYPE_BLOCKS = 10**9


@dataclass(frozen=True)
class PBDType:
    """A feasible type: `alphas` blocks of sizes k − 1, k and k + 1 have as many pairs as v points do.

    That is BO Definition 12. It is necessary for a PBD, and not sufficient.

    >>> PBDType(4, (3, 6, 1)).v
    11
    """

    k: int
    alphas: tuple[int, int, int]

    def __post_init__(self) -> None:
        alphas = tuple(integer("a number of blocks", a, 0) for a in listed("alphas", self.alphas))
        if len(alphas) != 3 or not any(alphas):
            raise ExactCSError(f"alphas must be three numbers of blocks, not all 0, not {brief(self.alphas)}")
        self.__dict__.update(k=integer("k", self.k, 3), alphas=alphas)
        if comb(self.v, 2) != (pairs := pair_count(self.counts)):
            raise ExactCSError(f"the type is not feasible: it has {brief(pairs)} pairs, not some v(v − 1)/2")

    @property
    def counts(self) -> dict[int, int]:
        """The number of blocks of each size, as `pbd_of_type` takes it."""
        return dict(zip(range(self.k - 1, self.k + 2), self.alphas, strict=True))

    @property
    def v(self) -> int:
        """The number of points."""
        return points_for(pair_count(self.counts))

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of the frame that BO Construction 7 makes from a PBD of this type."""
        return sum(self.alphas), sum(size * count for size, count in self.counts.items())

    @property
    def decomposition(self) -> dict[tuple[int, int, int], int] | None:
        """A solution of MX = α in BO Lemma 13, as {column of M: multiplicity}, or None.

        M is the matrix of Proposition 14, that of Theorem 17, or the mirror image of the latter. With a
        solution, the PBD exists if v exceeds a constant that depends on k. The constant is not known, so
        this proves nothing about a given v.
        """
        a, b, c = self.alphas
        solutions = (
            {(1, 1, 0): b - c, (0, 1, 1): b - a, (1, 1, 1): a - b + c},
            {(1, 5, 0): a, (0, 1, 1): 2 * b - 10 * a - c, (0, 1, 2): 5 * a - b + c},
            {(0, 5, 1): c, (1, 1, 0): 2 * b - 10 * c - a, (2, 1, 0): 5 * c - b + a},
        )
        return next((x for x in solutions if min(x.values()) >= 0), None)

    def trade(self, columns: int) -> PBDType:
        """The type with the same v and rows, and this many more columns, or fewer (BO Proposition 21).

        For each column, k blocks of size k − 1 and k − 1 of size k + 1 become 2k − 1 of size k.

        >>> PBDType(4, (30, 40, 30)).trade(2).alphas
        (22, 54, 24)
        """
        t, k, (a, b, c) = integer("columns", columns), self.k, self.alphas
        t = integer("columns", t, -(b // (2 * k - 1)), min(a // k, c // (k - 1)))
        return PBDType(k, (a - t * k, b + t * (2 * k - 1), c - t * (k - 1)))


def pbd_types(n: int, h: int | Fraction) -> tuple[PBDType, ...]:
    """Every feasible type with n blocks whose sizes sum to ⌊hn⌋, by increasing v.

    h ≥ 3 is rational, and k is the integer nearest to it (the lower one in a tie). With σ = ⌊hn⌋ − kn, the
    types are (τ, n − σ − 2τ, σ + τ), and each step of τ covers one more pair (BO Lemma 15, Proposition 16
    and Theorem 17).

    >>> [(t.v, t.alphas, t.decomposition is not None) for t in pbd_types(100, 4)]
    [(36, (30, 40, 30), True)]
    """
    n = integer("n", n, 1, MAX_TYPE_BLOCKS)
    if isinstance(h, bool) or not isinstance(h, Rational):
        raise ExactCSError(f"h must be an integer or a Fraction, such as Fraction('4.1'), not {brief(h)}")
    ratio = Fraction(int(h.numerator), int(h.denominator))
    if not 3 <= ratio <= MAX_POINTS:
        raise ExactCSError(
            f"h must be between 3 and {MAX_POINTS}, but its integer part is {brief(floor(ratio))}"
        )
    k = ceil(ratio - Fraction(1, 2))
    sigma = floor(ratio * n) - k * n
    pairs = n * comb(k, 2) + sigma * k  # at τ = 0
    least, most = max(0, -sigma), (n - sigma) // 2
    taus = (comb(v, 2) - pairs for v in range(points_for(pairs + least), points_for(pairs + most) + 1))
    return tuple(PBDType(k, (tau, n - sigma - 2 * tau, sigma + tau)) for tau in taus if tau >= least)


def pair_count(counts: dict[int, int]) -> int:
    return sum(comb(size, 2) * count for size, count in counts.items())


def points_for(pairs: int) -> int:
    """The most points that have at most this many pairs."""
    return (1 + isqrt(1 + 8 * pairs)) // 2
