"""What coherence, column norms and null vectors prove about recovery (lemmas L8 to L15)."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction

from flint import arb

from exactcs._claims.claim import Ledger, WholeBound
from exactcs._claims.gram import Coherence, ColumnNorms
from exactcs._claims.rip import RipByGershgorin
from exactcs._claims.spark import SparkByNullVector
from exactcs._claims.sparsity import SparsityByNullSpace, SparsityBySpark
from exactcs._claims.witnesses import FrozenVector, NullVector, Vector
from exactcs._matrices.facts import Facts
from exactcs._matrices.matrix import ROUNDING, Matrix
from exactcs._numbers.algebraic import Exact, embedded
from exactcs._numbers.balls import ball, fraction, precision, sign_by_refinement
from exactcs._numbers.cyclotomic import (
    Cyclotomic,
    enclosure,
    exact,
    rational,
    real_part,
    root_of,
    squared_modulus,
)
from exactcs._numbers.integers import rational_sqrt


def largest(limit: int, holds: Callable[[int], bool]) -> int:
    """The largest t in 1..limit for which a condition holds that, once false, stays false; or 0."""
    known = 0
    while 2 * known < limit and holds(2 * known + 1):  # the answer is usually small
        known = 2 * known + 1
    return known + bisect_left(range(known + 1, min(2 * known, limit) + 1), True, key=lambda t: not holds(t))


def roots_exceed(a: Exact, b: Exact, c: Exact) -> int:
    """The sign of √a + √b - √c."""
    sign = sign_by_refinement(lambda: root_of(a) + root_of(b) - root_of(c), most_bits=64)
    if sign is not None:
        return sign
    if (excess := c - a - b) < 0:
        return 1
    gap = 4 * a * b - excess * excess
    return 0 if not gap else 1 if gap > 0 else -1


def spark_by_coherence(facts: Facts, columns: int) -> int:
    """The least integer that is at least 1 + 1/μ."""
    if facts.overlaps is None:
        return 1
    mu2 = facts.overlaps.high
    return 2 + largest(columns, lambda k: mu2 * (k * k) < 1)


def sparsity_by_coherence(facts: Facts, columns: int) -> int:
    """The largest t with 2tκμ < 1 + μ, where κ is the ratio of the extreme column norms."""
    if facts.overlaps is None:
        return 0
    mu2, low = facts.overlaps.high, facts.least_norm
    near, far = low * mu2, facts.greatest_norm * mu2
    return largest(columns, lambda t: roots_exceed(low, near, far * (4 * t * t)) > 0)


def sparsity_after_rounding(ledger: Ledger, error: Fraction = ROUNDING) -> int:
    """The same bound, for every matrix whose entries are within `error` of these, relatively."""
    norms, mu2 = ledger.one(ColumnNorms), ledger.one(Coherence).squared
    if mu2 is None:
        return 0
    with precision(192):
        mu = fraction(root_of(mu2).upper()) + 6 * error
        spread = fraction(root_of(norms.greatest_squared / norms.least_squared).upper()) * (1 + 4 * error)
    return largest(ledger.shape[1], lambda t: 2 * t * spread * mu < 1 + mu)


def gershgorin_claim(ledger: Ledger, order: int) -> RipByGershgorin:
    """δ_k <= max |norm² - 1| + (k - 1)·μ·(greatest norm²), rounded up if it is irrational."""
    norms, mu2 = ledger.one(ColumnNorms), ledger.one(Coherence).squared
    centre = max(norms.greatest_squared - 1, 1 - norms.least_squared)
    radius2 = (1 if mu2 is None else mu2) * norms.greatest_squared**2 * (order - 1) ** 2
    radius = rational_sqrt(rational(embedded(radius2))) if radius2.is_rational else None
    if radius is not None and centre.is_rational:
        value = rational(embedded(centre)) + radius
    else:
        with precision(128):
            value = round_up(fraction((enclosure(centre).real + root_of(radius2)).upper()))
    return RipByGershgorin(value, order)


def round_up(x: Fraction) -> Fraction:
    """A decimal of 12 places that is at least x."""
    return Fraction(-(-x * 10**12 // 1), 10**12)


def step_is_no_longer(matrix: Matrix, signal: Vector, null: Vector) -> bool:
    """Whether a short step from `signal` along the null vector is proved not to raise the ℓ1 norm."""
    terms, straight = [], True
    for j, u in _without_ties(matrix, signal, null).items():
        direction, square = 1, squared_modulus(u)  # off the support, all of |u| counts
        if j in signal:
            along = real_part(turned := signal[j].conjugate() * u)
            direction = 1 if along > 0 else -1
            if not turned.is_real:  # only then is a division needed, which is slow in a large field
                square, straight = along * along / squared_modulus(signal[j]), False
        terms.append((direction, square * (1 / matrix.column_scale(j))))
    sign = sign_by_refinement(lambda: sum((root_of(x) * c for c, x in terms), arb(0)), most_bits=256)
    if sign is not None:
        with precision(256):  # the checker looks no further than 4096 bits after the point
            return sign < 0 and max(root_of(x).mid() for _, x in terms) > ball(Fraction(1, 2**3000))
    return straight and _roots_cancel(terms)


def _without_ties(matrix: Matrix, signal: Vector, null: Vector) -> Vector:
    """Real entries with one column scale can be summed exactly. Those that add nothing to the slope go."""
    real = [j for j, u in null.items() if u.is_real and signal.get(j, u).is_real]
    slopes: dict[Fraction, Cyclotomic] = defaultdict(lambda: exact(0))
    for j in real:
        slopes[matrix.column_scale(j)] += null[j] if signal.get(j, null[j]) > 0 else -null[j]
    tied = {j for j in real if not slopes[matrix.column_scale(j)]}
    return {j: u for j, u in null.items() if j not in tied}


def _roots_cancel(terms: list[tuple[int, Cyclotomic]]) -> bool:
    totals: dict[Cyclotomic, Fraction] = {}
    for c, x in terms:
        ratios = ((y, rational_sqrt(rational(x / y))) for y in totals if x.is_rational and y.is_rational)
        if x:
            base, ratio = next(((y, ratio) for y, ratio in ratios if ratio), (x, Fraction(1)))
            totals[base] = totals.get(base, 0) + c * ratio
    return not any(totals.values())


def claims_from_null_vector(matrix: Matrix, null: Vector) -> list[WholeBound]:
    """Upper bounds on the spark and the recoverable sparsity, the best last."""
    by_spark = (len(null) - 1) // 2
    claims: list[WholeBound] = [SparkByNullVector(len(null), NullVector(null)), SparsityBySpark(by_spark)]
    heaviest, count = _heavy_half(matrix, null)
    for size in range(count, min(count + 1, by_spark) + 1):  # what seems half may fall just short
        signal = {j: -null[j] for j in sorted(heaviest[:size])}
        if step_is_no_longer(matrix, signal, null):
            return [*claims, SparsityByNullSpace(size - 1, FrozenVector(signal), NullVector(null))]
    return claims


def _heavy_half(matrix: Matrix, null: Vector) -> tuple[list[int], int]:
    """The columns from the heaviest down, and how many seem to carry half the ℓ1 norm."""
    with precision(192):
        sizes = {j: (abs(enclosure(u)) / ball(matrix.column_scale(j)).sqrt()).mid() for j, u in null.items()}
        heaviest = sorted(sizes, key=sizes.__getitem__, reverse=True)
        remainder, count = sum(sizes.values(), arb(0)) * (0.5 - 1e-12), 1
        while (remainder := remainder - sizes[heaviest[count - 1]]) > 0:
            count += 1
    return heaviest, count
