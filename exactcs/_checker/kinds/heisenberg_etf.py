"""The kind "heisenberg_etf": the d x d^2 ETF that is the Weyl-Heisenberg orbit of one vector (L72)."""

from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import TypeAlias

from exactcs._checker.kernel.certificate import MATRICES, Rule
from exactcs._checker.kernel.fixed_point import fixed
from exactcs._checker.kernel.numbers import Number, Rational, canonical, root
from exactcs._checker.kernel.parsing import INTEGER, boolean, list_of, rational
from exactcs._checker.kernel.polynomials import Polynomial
from exactcs._checker.kernel.verdicts import require, well_formed
from exactcs._checker.kinds.existing_etf import ExistingEtf

MAX_ORBIT_ROWS = 45
Parts: TypeAlias = "tuple[Polynomial, Polynomial]"  # of a complex number, as polynomials in the real t


class HeisenbergEtf(ExistingEtf):
    """Column k d + m has the entries zeta_d^(m j) v[j + k] / |v|.

    The parts of v are polynomials in t, which is a root of `polynomial` between `low` and `high`.
    """

    description = "ETF, proved to exist as a Weyl-Heisenberg orbit (L70, L72)"

    def __init__(
        self,
        polynomial: Polynomial,
        low: Rational,
        high: Rational,
        real: list[Polynomial],
        imaginary: list[Polynomial],
        complement: bool,
    ) -> None:
        self.order = d = len(real)
        well_formed(2 <= d == len(imaginary) <= MAX_ORBIT_ROWS, f"v must have 2 to {MAX_ORBIT_ROWS} entries")
        super().__init__(d, d * d, complement, "L72")
        self.polynomial, self.low, self.high = polynomial, low, high
        self.vector: list[Parts] = list(zip(real, imaginary, strict=True))

    def verify(self) -> None:
        require(self.polynomial(self.low) * self.polynomial(self.high) < 0, "the polynomial keeps its sign")
        drift = sum(greatest_change(part, self.low, self.high) ** 2 for z in self.vector for part in z)
        require(
            drift * 4**83 < self.norm_at_low(),
            "the interval is too wide to show the vector, or the vector is 0",
        )
        d, v = self.order, self.vector
        pairs = [[times_conjugate(v[j], v[(j + k) % d]) for j in range(d)] for k in range(d)]
        norm, _ = total(pairs[0])
        for k, shift in product(range(d), repeat=2):
            real, imaginary = total(
                [times_conjugate(pairs[k][j], pairs[k][(j + shift) % d]) for j in range(d)]
            )
            excess = real.times(d + 1) - (norm * norm).times((k == 0) + (shift == 0))
            holds = divides(self.polynomial, excess) and divides(self.polynomial, imaginary)
            require(holds, f"the identity for the shifts {k} and {shift} fails")

    @cached_property
    def near_columns(self) -> list[list[Number]]:
        """From v with `low` in place of t, normalised and rounded to 100 binary places."""
        d, norm = self.order, self.norm_at_low()
        parts = ([fixed(p(self.low), 1, norm, 100)[0] for p in z] for z in self.vector)
        v = [canonical(4, enumerate(z), 2**100) for z in parts]
        return [[root(d, m * j) * v[(j + k) % d] for j in range(d)] for k in range(d) for m in range(d)]

    def norm_at_low(self) -> Rational:
        """Squared."""
        return sum(p(self.low) ** 2 for z in self.vector for p in z)

    def near_overlap(self, i: int, j: int) -> tuple[Number, Number]:
        return sum(
            x.conjugate() * y for x, y in zip(self.near_columns[i], self.near_columns[j], strict=True)
        ), 1


def times_conjugate(z: Parts, w: Parts) -> Parts:
    """z * conj(w)."""
    return z[0] * w[0] + z[1] * w[1], z[1] * w[0] - z[0] * w[1]


def total(terms: list[Parts]) -> Parts:
    return sum((z[0] for z in terms), Polynomial()), sum((z[1] for z in terms), Polynomial())


def divides(f: Polynomial, g: Polynomial) -> bool:
    """Each step cancels the top term of a non-zero multiple of g. f is not 0."""
    while (excess := len(g.coefficients) - len(f.coefficients)) >= 0:
        g = g.times(f.coefficients[-1]) - f.times(g.coefficients[-1], excess)
    return not g.coefficients


def greatest_change(p: Polynomial, low: Rational, high: Rational) -> Rational:
    """At least |p(t) - p(low)| for every t from low to high, by a bound on the derivative."""
    slope = Polynomial(k * abs(c) for k, c in enumerate(p.coefficients) if k > 0)
    return Fraction(abs(high - low) * slope(max(abs(low), abs(high))))


def integer_polynomial(value: object) -> Polynomial:
    return Polynomial(list_of(INTEGER, may_be_empty=True)(value))


HEISENBERG_KEYS = {
    "polynomial": integer_polynomial,
    "low": rational,
    "high": rational,
    "real": list_of(integer_polynomial),
    "imaginary": list_of(integer_polynomial),
    "complement": boolean,
}
MATRICES["heisenberg_etf"] = Rule(HeisenbergEtf, HEISENBERG_KEYS)
