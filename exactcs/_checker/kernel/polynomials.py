"""Polynomials in one variable, with exact coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import zip_longest

from exactcs._checker.kernel.numbers import Number


class Polynomial:
    """`coefficients[k]` belongs to x^k. The last one is not 0, so the zero polynomial has none."""

    def __init__(self, coefficients: Iterable[Number] = ()) -> None:
        self.coefficients = list(coefficients)
        while self.coefficients and self.coefficients[-1] == 0:
            self.coefficients.pop()

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial(a + b for a, b in zip_longest(self.coefficients, other.coefficients, fillvalue=0))

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + other.times(-1)

    def __mul__(self, other: Polynomial) -> Polynomial:
        product = [0] * (len(self.coefficients) + len(other.coefficients))
        for i, a in enumerate(self.coefficients):
            for j, b in enumerate(other.coefficients):
                product[i + j] += a * b
        return Polynomial(product)

    def times(self, factor: Number, power: int = 0) -> Polynomial:
        """The product with factor * x^power."""
        return Polynomial([0] * power + [factor * c for c in self.coefficients])

    def derivative(self) -> Polynomial:
        return Polynomial(k * c for k, c in enumerate(self.coefficients) if k > 0)

    def __call__(self, x: Number) -> Number:
        value = 0
        for c in reversed(self.coefficients):
            value = value * x + c
        return value
