"""The kinds "harmonic" and "harmonic_real_form": rows of the character table of a finite abelian group."""

from collections import Counter
from functools import lru_cache
from itertools import accumulate
from math import lcm, prod
from operator import mul

from exactcs._checker.kernel.certificate import MATRICES, Rule
from exactcs._checker.kernel.matrix import Matrix, Vector, non_zeros
from exactcs._checker.kernel.numbers import Number, Rational, canonical, root
from exactcs._checker.kernel.parsing import (
    MAX_ROOT_ORDER,
    NATURAL,
    POSITIVE,
    boolean,
    integer_in,
    list_of,
    positive_rational,
)
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.verdicts import require, well_formed

MAX_GROUP_ORDER = 2**25
MAX_HARMONIC_ENTRIES, MAX_FOURTH_ROOT_ENTRIES = 2**30, 2**40
MODULI, FREQUENCIES = list_of(integer_in(2, MAX_ROOT_ORDER)), list_of(list_of(NATURAL))


@lru_cache(2**16)
def turned_real_part(order: int, e: int, turns: int) -> Number:
    """The real part of (1 + i) * i^turns * zeta_order^e, which is half its sum with its conjugate."""
    exponents = [4 * e + turns * order, 4 * e + (turns + 1) * order]  # of zeta_(4 order)
    return canonical(4 * order, [(sign * each, 1) for each in exponents for sign in (1, -1)], 2)


class Harmonic(Matrix):
    """A row for each frequency, on the first `columns` elements of a product of cyclic groups."""

    def __init__(
        self,
        moduli: list[int],
        frequencies: list[list[int]],
        columns: int,
        scale_squared: Rational,
        hartley: bool,
    ) -> None:
        well_formed(len(moduli) <= 25 and prod(moduli) <= MAX_GROUP_ORDER, "the group is too large")
        self.moduli, self.frequencies, self.scale, self.hartley = moduli, frequencies, scale_squared, hartley
        self.rows, self.columns, self.order = len(frequencies), columns, lcm(*moduli)
        self.places = list(accumulate(moduli, mul, initial=1))  # of each digit, and then the group's order
        self.layer = self.places[-2]  # so many elements share their last digit
        well_formed(
            self.order <= MAX_ROOT_ORDER, f"roots of unity of order above {MAX_ROOT_ORDER} are needed"
        )
        well_formed(self.layer < columns <= self.places[-1], "columns must reach into the last cyclic factor")
        most = MAX_FOURTH_ROOT_ENTRIES if self.order in (2, 4) else MAX_HARMONIC_ENTRIES
        well_formed(self.rows * columns <= most, "the harmonic frame is too large")
        for f in frequencies:
            is_inside = len(f) == len(moduli) and all(a < m for a, m in zip(f, moduli, strict=True))
            well_formed(is_inside, "a frequency is not in the group")
        self.description = f"harmonic frame on the group {' x '.join(f'Z{m}' for m in moduli)}"

    def verify(self) -> None:
        rows = set(map(tuple, self.frequencies))
        require(len(rows) == self.rows, "a frequency is repeated")
        crowd = max(Counter(f[:-1] for f in rows).values())
        require(crowd <= self.columns // self.layer, "too many frequencies differ in their last part alone")
        if self.hartley:
            negated = {tuple(-a % m for a, m in zip(f, self.moduli, strict=True)) for f in rows}
            require(negated == rows, "the Hartley form needs frequencies that are closed under negation")

    def digits(self, g: int) -> list[int]:
        """The group element of column g."""
        return [g // place % m for place, m in zip(self.places, self.moduli, strict=False)]

    @replaceable
    def exponents(self, g: int) -> list[int]:
        """Of zeta_order, in each row of column g."""
        steps = [digit * (self.order // m) for digit, m in zip(self.digits(g), self.moduli, strict=True)]
        return [sum(map(mul, f, steps)) % self.order for f in self.frequencies]

    def core(self, j: int) -> Vector:
        if self.hartley:  # cos + sin is the real part of (1 - i) times the root, and 1 - i is (1 + i) / i
            return non_zeros(enumerate(turned_real_part(self.order, e, -1) for e in self.exponents(j)))
        return {i: root(self.order, e) for i, e in enumerate(self.exponents(j))}

    def column_scale(self, j: int) -> Rational:
        return self.scale


class HarmonicRealForm(Matrix):
    """The real form of (1 + i) times a harmonic frame, less its last column if `columns` is odd."""

    def __init__(
        self, moduli: list[int], frequencies: list[list[int]], columns: int, scale_squared: Rational
    ) -> None:
        self.rows, self.columns, self.scale = 2 * len(frequencies), columns, scale_squared
        self.paired = Harmonic(moduli, frequencies, columns // 2, scale_squared, hartley=False)
        self.complex = Harmonic(moduli, frequencies, (columns + 1) // 2, scale_squared, hartley=False)
        self.description = f"real form of a {self.complex.description}"

    def verify(self) -> None:
        self.paired.verify()
        self.complex.verify()

    def core(self, j: int) -> Vector:
        """Entry (2f + s, 2g + t) is Re((1 + i) z i^(s - t)), for the complex entry z at (f, g)."""
        order, (g, t) = self.complex.order, divmod(j, 2)
        parts = (turned_real_part(order, e, s - t) for e in self.complex.exponents(g) for s in (0, 1))
        return non_zeros(enumerate(parts))

    def column_scale(self, j: int) -> Rational:
        return self.scale


HARMONIC_KEYS = {
    "moduli": MODULI,
    "frequencies": FREQUENCIES,
    "columns": POSITIVE,
    "scale_squared": positive_rational,
    "hartley": boolean,
}
MATRICES["harmonic"] = Rule(Harmonic, HARMONIC_KEYS)


HARMONIC_REAL_FORM_KEYS = {
    "moduli": MODULI,
    "frequencies": FREQUENCIES,
    "columns": POSITIVE,
    "scale_squared": positive_rational,
}
MATRICES["harmonic_real_form"] = Rule(HarmonicRealForm, HARMONIC_REAL_FORM_KEYS)
