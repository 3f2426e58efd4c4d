"""Overlaps of vectors of roots of unity, estimated in panels and then taken exactly (L20)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from operator import sub

from exactcs._checker.accelerators.arithmetic import conjugated
from exactcs._checker.accelerators.lanes import Panel
from exactcs._checker.accelerators.screening import Extremes, squared_moduli
from exactcs._checker.kernel.circle import fixed_root
from exactcs._checker.kernel.fixed_point import Gaussians, product_error
from exactcs._checker.kernel.numbers import Number, Terms, canonical, is_rational, product_terms


class CharacterSums:
    """The overlaps of vectors, given by the exponents of their entries, with those of a fixed list.

    That of s and t is the sum of weight * zeta^(t - s) / norm, or with `by_parts` the larger of its parts.
    """

    def __init__(
        self, order: int, weights: list[int], norm: int, vectors: Sequence[Sequence[int]], by_parts: bool
    ) -> None:
        self.order, self.weights, self.vectors, self.by_parts = order, weights, vectors, by_parts
        self.norm_squared, length = norm * norm, len(weights)
        bits, heaviest = (62 - length.bit_length()) // 2, max(map(abs, weights))
        self.offered: dict[frozenset[tuple[int, int]], bool] = {}  # recent sums, and what `offer` returned
        self.circle = cache(lambda e: fixed_root(order, e, bits))
        self.shares = [(weight << 64) // heaviest for weight in weights]
        self.panel = Panel(map(self.roots, zip(*vectors, strict=True)), len(vectors))
        self.unit = Fraction(norm << 2 * bits, heaviest)
        is_exact = 4 % order == 0 and all(abs(weight) == heaviest for weight in weights)
        # A root is within 1, and a weighted root is rounded once more.
        self.error = 0 if is_exact else length * product_error(1 << bits, 2, 1)

    def roots(self, exponents: Iterable[int]) -> Gaussians:
        cosines, sines = zip(*map(self.circle, exponents), strict=True)
        return cosines, sines

    def estimates(self, exponents: Sequence[int]) -> list[int]:
        """The squares that `Extremes.contenders` asks for, against each vector of the list."""
        real, imaginary = (
            [share * x + 2**63 >> 64 for share, x in zip(self.shares, part, strict=True)]
            for part in self.roots(exponents)
        )
        sums = self.panel.products((real, imaginary))
        if self.by_parts:
            return [max(a * a, b * b) for a, b in zip(*sums, strict=True)]
        return squared_moduli(*sums)

    def offer(self, found: Extremes, exponents: Sequence[int], k: int) -> bool:
        """Offer the exact overlap with vector k. Returns whether its Galois conjugates are all equal."""
        sums: dict[int, int] = {}
        for e, weight in zip(map(sub, self.vectors[k], exponents), self.weights, strict=True):
            sums[e % self.order] = sums.get(e % self.order, 0) + weight
        # A rotation keeps the modulus, though not the parts. This one makes many sums alike.
        turn = 0 if self.by_parts else min(sums, key=sums.__getitem__)
        terms = frozenset(((e - turn) % self.order, c) for e, c in sums.items())
        if terms not in self.offered:
            if len(self.offered) * len(exponents) > 2**18:
                self.offered.clear()
            squares = self.squares(terms)
            for square in squares:
                found.offer(square, self.norm_squared)
            self.offered[terms] = all(map(is_rational, squares))
        return self.offered[terms]

    def squares(self, s: Terms) -> list[Number]:
        """|s|^2, or the squares of its parts, which are (|s|^2 + Re s^2) / 2 and (|s|^2 - Re s^2) / 2."""
        whole = canonical(self.order, product_terms(conjugated(s, self.order), s, self.order))
        if not self.by_parts:
            return [whole]
        square = canonical(self.order, product_terms(s, s, self.order))
        twice_real = square + square.conjugate()
        return [(2 * whole + sign * twice_real) * Fraction(1, 4) for sign in (1, -1)]
