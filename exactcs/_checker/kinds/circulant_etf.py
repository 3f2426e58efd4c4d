"""The kind "circulant_etf": a d x 2d ETF near two sequences of phases (L71)."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from math import isqrt
from operator import mul

from exactcs._checker.kernel.certificate import MATRICES, Rule
from exactcs._checker.kernel.circle import rounded
from exactcs._checker.kernel.fixed_point import Gaussian, upper_products
from exactcs._checker.kernel.numbers import Number, canonical
from exactcs._checker.kernel.parsing import boolean, integer_in, list_of
from exactcs._checker.kernel.verdicts import require, well_formed
from exactcs._checker.kinds.existing_etf import ExistingEtf

MAX_CIRCULANT_ORDER = 1024
PHASE_ONE = 2**112  # the D of a phase, and the unit of the rounded sequences
SLOPE_ONE = 2**20  # the unit of the rounded Jacobian


class CirculantEtf(ExistingEtf):
    """Its Gram matrix is I + [[A, B], [B*, -A]] / sqrt(2d - 1), for the circulants of a and b.

    The true sequences have autocorrelations that sum to 0, and are within 2^-87 of those given.
    """

    description = "ETF, proved to exist near two circulants (L70, L71)"

    def __init__(self, a: list[int], b: list[int], complement: bool) -> None:
        self.order = d = len(b)
        well_formed(3 <= d <= MAX_CIRCULANT_ORDER, f"b must have 3 to {MAX_CIRCULANT_ORDER} phases")
        well_formed(len(a) == (d - 1) // 2, "a must have a phase for each j with 0 < 2j < d")
        super().__init__(d, 2 * d, complement, "L71")
        self.a = [(0, 0), *map(on_circle, [*a, *[0] * (d % 2 == 0), *(-p for p in reversed(a))])]
        self.b = list(map(on_circle, b))

    def verify(self) -> None:
        """L71 with epsilon = 2^-90 and s = 1/4."""
        values, jacobian = zip(*self.equations_and_slopes(), strict=True)
        residual = isqrt(sum(x * x for x in values)) + 1  # over PHASE_ONE^2, before the rounding of z
        require(residual <= PHASE_ONE**2 >> 91, "the autocorrelations are too far from 0")
        vectors = [(row, [0] * len(row)) for row in jacobian]
        gram = [[real for real, _ in row] for row in upper_products(vectors)]
        require(has_eigenvalues_from(SLOPE_ONE**2 // 8, gram), "the Jacobian is too near to singular")

    def equations_and_slopes(self) -> Iterator[tuple[int, list[int]]]:
        """Each real equation's value times PHASE_ONE^2, and its derivatives times SLOPE_ONE."""
        d = self.order
        for k in range(1, d // 2 + 1):
            of_a, of_b = shifted_products(self.a, k), shifted_products(self.b, k)
            for part in (0,) if 2 * k == d else (0, 1):  # at the shift d / 2 the sum is real
                by_a, by_b = slopes(of_a, k, part), slopes(of_b, k, part)
                row = [by_a[j] - by_a[-j] for j in range(1, (d + 1) // 2)] + by_b
                yield sum(t[part] for t in of_a + of_b), [rounded(x, PHASE_ONE**2 // SLOPE_ONE) for x in row]

    @cached_property
    def entries(self) -> tuple[list[Number], list[Number]]:
        a, b = ([canonical(4, [(0, x), (1, y)], PHASE_ONE) for x, y in z] for z in (self.a, self.b))
        return a, b

    def near_overlap(self, i: int, j: int) -> tuple[Number, Number]:
        (a, b), d = self.entries, self.order
        shift = (j - i) % d
        return a[shift] if j < d else b[shift] if i < d else -a[shift], Fraction(1, 2 * d - 1)


def on_circle(p: int) -> Gaussian:
    """(D + ip) / (D - ip), which has modulus 1, to within one unit."""
    size = PHASE_ONE * PHASE_ONE + p * p
    real, imaginary = PHASE_ONE * PHASE_ONE - p * p, 2 * PHASE_ONE * p
    return rounded(real * PHASE_ONE, size), rounded(imaginary * PHASE_ONE, size)


def shifted_products(z: list[Gaussian], k: int) -> list[Gaussian]:
    """The terms t[j] = z[j + k] * conj(z[j]) of the autocorrelation at the shift k."""
    return [(u * x + v * y, v * x - u * y) for (u, v), (x, y) in zip(z[k:] + z[:k], z, strict=True)]


def slopes(terms: list[Gaussian], k: int, part: int) -> list[int]:
    """The real (0) or imaginary (1) part of the sum's derivative by each angle j: i (t[j - k] - t[j])."""
    turned = [(-y, x)[part] for x, y in terms]
    return [turned[j - k] - turned[j] for j in range(len(terms))]


def has_eigenvalues_from(least: int, upper: list[list[int]]) -> bool:
    """Whether the symmetric G with this upper triangle is shown to have no eigenvalue below `least`.

    Cholesky's method in integers gives G = C C^T + E, where the diagonal of E is at least 2 * least. The
    rest of E is the remainders of the divisions, and must sum to at most `least` in each row (L51 c).
    """
    factor: list[list[int]] = []
    remainders = [0] * len(upper)
    for i in range(len(upper)):
        row: list[int] = []
        for j, earlier in enumerate(factor):
            entry, remainder = divmod(upper[j][i - j] - sum(map(mul, row, earlier)), earlier[j])
            row.append(entry)
            remainders[i] += remainder
            remainders[j] += remainder
        pivot = upper[i][0] - 2 * least - sum(map(mul, row, row))
        if pivot <= 0:
            return False
        factor.append([*row, isqrt(pivot)])
    return max(remainders) <= least


PHASES = list_of(integer_in(-(PHASE_ONE**2), PHASE_ONE**2))
MATRICES["circulant_etf"] = Rule(CirculantEtf, {"a": PHASES, "b": PHASES, "complement": boolean})
