"""Many exact inner products of vectors over Z[zeta] at once (L3)."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property, lru_cache
from operator import sub
from typing import Any

from exactcs._checker.accelerators.arithmetic import multiplication_cost, size_of
from exactcs._checker.accelerators.lanes import digit_bytes, digit_width, digits_in, longest, to_lanes
from exactcs._checker.kernel.numbers import Number, canonical, numerator_terms, product_terms, root
from exactcs._checker.kernel.residues import IntegralVector

MOST_LANE_BYTES = 2**28


class InnerProducts:
    """The sums of weight * conj(vector i) * (vector j), by whichever of three methods is the quickest."""

    def __init__(self, vectors: list[IntegralVector], weights: list[int], order: int) -> None:
        self.vectors, self.weights, self.order = vectors, weights, order
        self.decoded: dict[
            Hashable, Number
        ] = {}  # the values of the last row that was taken in lanes, by their codes

    def with_vector(self, i: int, others: Sequence[int]) -> tuple[dict[Hashable, Number], list[Any]]:
        """The value of each code, and a code for the product with each of the others."""
        if len(others) > 8 and self.lanes_pay(i, len(others)):
            codes = self.codes_in_lanes(i, others)
            self.decoded = {code: self.decode(code) for code in set(codes)}
            return self.decoded, codes
        values = self.of_roots(i, others) if self.exponents else self.pair_by_pair(i, others)
        return {value: value for value in values}, values

    def pair_by_pair(self, i: int, others: Sequence[int]) -> list[Number]:
        order, weights = self.order, self.weights
        left = {k: [(-e % order, weights[k] * c) for e, c in terms] for k, terms in self.vectors[i].items()}

        def terms_with(right: IntegralVector) -> Iterator[tuple[int, int]]:
            for k in left.keys() & right.keys():
                if len(left[k]) == 1:
                    [(e, c)] = left[k]
                    for f, d in right[k]:
                        yield e + f, c * d
                else:
                    yield from product_terms(left[k], right[k], order)

        return [canonical(order, terms_with(self.vectors[j])) for j in others]

    @cached_property
    def exponents(self) -> list[list[int]]:
        """Of each entry, if all are powers of zeta and the weights are equal. Else there are none."""
        order, places = self.order, range(len(self.weights))
        is_full = all(len(vector) == len(places) for vector in self.vectors)
        if not (is_full and order <= len(places) and len(set(self.weights)) == 1):
            return []
        logarithms = {frozenset(numerator_terms(root(order, e), order)): e for e in range(order)}
        try:
            return [[logarithms[frozenset(vector[k])] for k in places] for vector in self.vectors]
        except KeyError:
            return []

    def of_roots(self, i: int, others: Sequence[int]) -> list[Number]:
        """A product depends only on the differences of the exponents, in any order."""
        reduced = list(range(self.order)).__getitem__  # a negative index counts from the end

        @lru_cache(64)
        def value(differences: tuple[int, ...]) -> Number:
            return canonical(self.order, Counter(differences).items()) * self.weights[0]

        differences = (map(sub, self.exponents[j], self.exponents[i]) for j in others)
        return [value(tuple(sorted(map(reduced, each)))) for each in differences]

    @cached_property
    def degree(self) -> int:
        """The greatest exponent in any entry. A product's digits stand for those from -degree to degree."""
        return max((e for vector in self.vectors for terms in vector.values() for e, _ in terms), default=0)

    @cached_property
    def width(self) -> int:
        """The bytes of a digit: no coefficient of a product is larger than some vector's weighted size."""
        sizes = (sum(size_of(terms) ** 2 * self.weights[k] for k, terms in v.items()) for v in self.vectors)
        return digit_width(max(sizes))

    def lanes_pay(self, i: int, others: int) -> bool:
        row_bytes = len(self.vectors) * (2 * self.degree + 1) * self.width
        factors = [self.weights[k] * c for k, terms in self.vectors[i].items() for _, c in terms]
        cost = (len(factors) + 3) * (5 + 2 * multiplication_cost(longest(factors), 8 * row_bytes))
        fits = (len(self.weights) + 8) * row_bytes <= MOST_LANE_BYTES
        return fits and cost < others * (50 + 4 * len(factors))

    @cached_property
    def lanes(self) -> list[int]:
        """For each coordinate, its entries in all the vectors as one integer."""
        places = 2 * self.degree + 1
        return [
            to_lanes(
                [(j * places + e, c) for j, v in enumerate(self.vectors) for e, c in v.get(k, ())], self.width
            )
            for k in range(len(self.weights))
        ]

    def codes_in_lanes(self, i: int, others: Sequence[int]) -> list[bytes]:
        """The digits of each product. A shift by degree - e digits multiplies by conj(zeta^e)."""
        products = sum(
            self.lanes[k] * (self.weights[k] * c) << 8 * self.width * (self.degree - e)
            for k, terms in self.vectors[i].items()
            for e, c in terms
        )
        places = 2 * self.degree + 1
        data, length = digit_bytes(products, len(self.vectors) * places, self.width), places * self.width
        return [data[j * length : (j + 1) * length] for j in others]

    def decode(self, code: bytes) -> Number:
        if code in self.decoded:
            return self.decoded[code]
        digits = digits_in(code, self.width)
        return digits[0] if self.degree == 0 else canonical(self.order, enumerate(digits, -self.degree))
