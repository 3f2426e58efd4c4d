"""Measurements y with noise, and how far the signals that fit them are from a centre v (L51 (b) and (c))."""

from dataclasses import dataclass
from fractions import Fraction

from exactcs._checker.claims.duals import Dyadic, dyadic_vectors
from exactcs._checker.claims.noise import decimal_above, magnitude
from exactcs._checker.claims.signals import brief_signal
from exactcs._checker.kernel.certificate import VECTOR
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.fixed_point import Gaussians, dot, fixed, fixed_column, fixed_gram
from exactcs._checker.kernel.matrix import Vector, non_zeros
from exactcs._checker.kernel.numbers import Number, Rational, abs2, divide
from exactcs._checker.kernel.parsing import NATURAL, integer_in, list_of, number
from exactcs._checker.kernel.square_roots import enclose_root, rational_root, show
from exactcs._checker.kernel.verdicts import require

MEASURED_KEYS = {
    "value": magnitude,
    "support": list_of(NATURAL, may_be_empty=True),
    "sigma": magnitude,
    "measurements": list_of(number),
    "estimate": VECTOR,
    "example": VECTOR,
    "centre": VECTOR,
    "factor": dyadic_vectors,
    "places": integer_in(0, 4096),
}


@dataclass
class Measured:
    """The keys that every `recovery_error` has. S is the columns that the centre lists.

    Entries are rounded to `places` binary places, and each bound allows for that on its safe side.
    """

    facts: Facts
    value: Rational
    support: list[int]
    sigma: Rational
    measurements: list[Number]
    estimate: Vector
    example: Vector
    centre: Vector
    factor: Dyadic
    places: int

    def __post_init__(self) -> None:
        self.matrix, self.unit = self.facts.matrix, Fraction(1, 2**self.places)
        require(self.matrix.has_entries, "measurements need a matrix that has entries")
        require(len(self.measurements) == self.matrix.rows, "there must be one measurement for each row")
        y = [fixed(each, 1, 1, self.places) for each in self.measurements]
        self.y = [a for a, _ in y], [b for _, b in y]
        self.grain = self.matrix.rows * self.unit  # rounding moves y, or a column, by no more than this
        self.greatest_norm = self.root_above(self.facts.norms[1])

    def root_above(self, square: Number) -> Rational:
        return enclose_root(square, 1, self.places)[1] * self.unit

    def length(self, vector: Gaussians) -> int:
        """The norm of a vector of integers is from this less 1 up to this."""
        return enclose_root(dot(vector, vector)[0], 1, 0)[1]

    def residual(self, signal: Vector) -> tuple[Gaussians, Rational]:
        """y - A signal in multiples of unit^2, and a bound on the norm of its error."""
        real, imaginary = ([each << self.places for each in part] for part in self.y)
        drift = self.grain
        for j, entry in signal.items():
            (a, b), column = fixed(entry, 1, 1, self.places), fixed_column(self.matrix, j, self.places)
            real = [r - a * c + b * d for r, c, d in zip(real, *column, strict=True)]
            imaginary = [r - a * d - b * c for r, c, d in zip(imaginary, *column, strict=True)]
            drift += (self.greatest_norm + self.grain * (abs(a) + abs(b))) * self.unit
        return (real, imaginary), drift

    def misfit(self, signal: Vector) -> Rational:
        """An upper bound on |y - A signal|."""
        r, drift = self.residual(signal)
        return self.length(r) * self.unit**2 + drift

    def is_solution(self, signal: Vector) -> bool:
        """Whether A signal is y exactly, where the scales have rational roots. Rounding cannot show that."""
        image: list[Number] = [0] * self.matrix.rows
        for j, x in signal.items():
            for i, entry in self.matrix.core(j).items():
                if not (scale := rational_root(self.matrix.row_scale(i) * self.matrix.column_scale(j))):
                    return False
                image[i] += entry * x * scale
        return image == self.measurements

    def least_eigenvalue(self) -> Rational:
        """lambda, from Gershgorin's discs for E = G - C*C. Each entry of G is within one unit."""
        columns, factor = list(self.centre), self.factor.vectors
        require(len(factor) == len(columns), "the factor must have a column for each entry of the centre")
        gram, lift = fixed_gram(self.matrix, self.places), 2 * self.factor.shift
        ends = []
        for k, j in enumerate(columns):
            pairs = zip(gram(j, columns), (dot(factor[k], other) for other in factor), strict=True)
            row = [
                ((a << lift) - (c << self.places), (b << lift) - (d << self.places))
                for (a, b), (c, d) in pairs
            ]
            diagonal, _ = row.pop(k)
            ends.append(diagonal - sum(abs(a) + abs(b) for a, b in row))
        return (Fraction(min(ends), 2**lift) - len(columns)) * self.unit

    def radius(self, t: Rational) -> Rational:
        """R(t): a signal that is 0 outside S, and misses y by at most t, is within this of the centre."""
        if not self.centre:
            return 0
        least = self.least_eigenvalue()
        require(least > 0, "the factor does not show that the centre's columns are independent")
        r, drift = self.residual(self.centre)
        length = self.length(r) * self.unit**2
        rho = max(0, length - self.unit**2 - drift)
        products = [dot(fixed_column(self.matrix, j, self.places), r) for j in self.centre]
        gamma = self.root_above(sum(a * a + b * b for a, b in products) * self.unit**6)
        gamma += len(products) * (self.greatest_norm * drift + self.grain * length)
        return divide(gamma + self.root_above(max(0, gamma**2 + least * (t * t - rho * rho))), least)

    def conclusion(self, assumption: str, reach: Rational, non_zero: set[int]) -> str:
        """Given that the signals in question are within `reach` of the centre, and not 0 at `non_zero`."""
        fits = self.misfit(self.example) <= self.sigma or self.is_solution(self.example)
        require(fits, "the example is not shown to fit the measurements")
        x, v = self.estimate, self.centre
        distance = self.root_above(sum(abs2(x.get(j, 0) - v.get(j, 0)) for j in x.keys() | v.keys()))
        require(distance + reach <= self.value, f"the data give {decimal_above(distance + reach)}")
        require(set(self.support) <= non_zero, "an entry of the support is not shown to be non-zero")
        return (
            f"ASSUMING that the signal {assumption} and fits the {self.matrix.rows} measurements y to "
            f"within {show(self.sigma)}, it is within {decimal_above(self.value)} of the estimate x"
            + f", and is not 0 at {sorted(set(self.support))}, counted from 0" * bool(self.support)
            + f"; one such signal, with {len(non_zeros(self.example.items()))} entries, is stored"
            + f"; y is {brief_signal(dict(enumerate(self.measurements)))}, and x is {brief_signal(x)}"
        )
