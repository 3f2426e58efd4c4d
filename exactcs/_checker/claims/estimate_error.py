"""The error of any estimate of any signal, from the readings of a probe that it has not seen (L81)."""

import hashlib
from collections.abc import Iterator

from exactcs._checker.claims.noise import decimal_above, magnitude
from exactcs._checker.claims.risk import at_risk, probability
from exactcs._checker.claims.signals import brief_signal
from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.fixed_point import ceiling_root
from exactcs._checker.kernel.numbers import Number, Rational, abs2, root
from exactcs._checker.kernel.parsing import INTEGER, POSITIVE, list_of, number, optional, positive_rational
from exactcs._checker.kernel.square_roots import compare_roots, show
from exactcs._checker.kernel.verdicts import Rejected, require
from exactcs._checker.kinds.probe import Probe


@proves(
    "estimate_error",
    lemma="L81",
    value=magnitude,
    risk=probability,
    threshold=positive_rational,
    level=POSITIVE,
    sigma=magnitude,
    measurements=list_of(number),
    unit=positive_rational,
    real=list_of(INTEGER),
    imaginary=optional(list_of(INTEGER)),
)
def estimate_error(
    facts: Facts,
    value: Rational,
    risk: Rational,
    threshold: Rational,
    level: int,
    sigma: Rational,
    measurements: list[Number],
    unit: Rational,
    real: list[int],
    imaginary: list[int] | None,
) -> str:
    """The readings and the estimate are tables with a column for each channel, listed row by row."""
    if not isinstance(probe := facts.matrix, Probe):
        raise Rejected("the matrix is not a probe")
    m, j, channels = probe.rows, threshold, len(measurements) // probe.rows
    parts = [real] if imaginary is None else [real, imaginary]
    require(len(measurements) == m * channels, "each row must have one reading for each channel")
    require(all(len(part) == probe.columns * channels for part in parts), "the estimate has the wrong length")
    is_rare = j < level <= m and binomial_shortfall(m, level) <= risk * 3**m * (level - j) ** 2
    require(is_rare, f"with {m} rows, the threshold {show(j)} is not shown to have so low a risk")

    residual = list(measurements)
    for factor, part in zip((unit, unit * root(4, 1)), parts, strict=False):
        for c in range(channels):
            for i, total in enumerate(signed_sums(probe, part[c::channels])):
                residual[i * channels + c] -= total * factor
    rounding = unit * probe.columns * ceiling_root(2 * len(measurements))
    is_bound = compare_roots(sum(map(abs2, residual)), (sigma + rounding) ** 2, 3 * j * value**2) <= 0
    require(is_bound, "the readings give a greater bound")

    digest = hashlib.sha256(repr((unit.numerator, unit.denominator, parts)).encode()).hexdigest()
    return (
        f"{at_risk(risk)} for each estimate or probe that was tried, and ASSUMING that neither the signal "
        f"nor the estimate x depends on the probe or its {len(measurements)} readings y, whose noise has "
        f"norm at most {show(sigma)}, the signal is within {decimal_above(value)} of x; "
        f"y is {brief_signal(dict(enumerate(measurements)))}, and x is within {decimal_above(unit)} in each "
        f"part of the {len(real)} entries that are stored (sha256 {digest[:32]})"
    )


def binomial_shortfall(m: int, level: int) -> int:
    """3^m times the mean of max(level - B, 0)^2, for a binomial B with m trials of chance 1/3."""
    total, ways = 0, 1 << m  # C(m, b) * 2^(m - b)
    for b in range(level):
        total += ways * (level - b) ** 2
        ways = ways * (m - b) // (2 * (b + 1))
    return total


def signed_sums(probe: Probe, values: list[int]) -> Iterator[int]:
    """The probe times a vector: its sum, less twice that over a row's minus signs.

    Raised by `lift`, no value is negative. Plane b has bit j set where value j then has bit b set.
    """
    lift, total = max(map(abs, values)), sum(values)
    width = (2 * lift + 1).bit_length()
    digits = "".join(format(value + lift, f"0{width}b") for value in reversed(values))
    planes = [int(digits[width - 1 - b :: width], 2) for b in range(width)]
    for i in range(probe.rows):
        minus = int.from_bytes(probe.row_bytes(i), "little") & ((1 << probe.columns) - 1)
        raised = sum((minus & plane).bit_count() << b for b, plane in enumerate(planes))
        yield total - 2 * (raised - lift * minus.bit_count())
