"""The error of any estimate of any signal, from the readings of a probe (lemma L81)."""

import html
from collections.abc import Iterable
from fractions import Fraction
from math import frexp, isqrt

import numpy as np
from flint import acb, arb
from numpy.typing import ArrayLike

from exactcs._certify.certificate import Certificate, ledger_of
from exactcs._certify.exact_input import exact_chance, exact_size, exact_vector
from exactcs._certify.recovered import RecoveryProof
from exactcs._claims import spelling
from exactcs._claims.claim import Claim
from exactcs._claims.risk import EstimateError, EstimateLedger
from exactcs._matrices.frame import Frame, matrix_of
from exactcs._numbers.balls import ball, fraction, precision
from exactcs._numbers.cyclotomic import enclosure, exact
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.terminal import printable

RISK = 1e-6
_HALF_BITS = 22  # an entry is kept as two such halves, so that floats hold each sum of 2^24 of them exactly


class EstimateCertificate(Certificate):
    """It is only about estimates, as a probe may be far too wide for any other claim."""

    def __init__(self, frame: Frame, claims: Iterable[Claim]) -> None:
        super().__init__(frame, EstimateLedger(frame.shape, True, tuple(claims)))

    def __repr__(self) -> str:
        sentences = (claim.sentence for claim in ledger_of(self).all(EstimateError))
        return printable("\n".join([self.frame.name, *sentences]))

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


def certify_estimate(
    probe: Frame, readings: ArrayLike, x: ArrayLike, sigma: float | Fraction, risk: float | Fraction = RISK
) -> RecoveryProof:
    """Bound the distance from x to the signal that a `probe` read, with noise of norm at most `sigma`.

    The signal need not be sparse. **x must not depend on the probe or its readings**, and the bound is then
    false with a chance of at most `risk`. Trying T estimates against one probe makes that T times the risk.

    x may be a picture, which was read row by row, and may be complex. For colour, `readings` has a column
    for each channel, the channels are the last axis of x, and `sigma` and the error are over them all.

    >>> import exactcs as ec
    >>> probe, signal = ec.probe(256, 1000, seed=1), np.sin(np.arange(1000))
    >>> proof = certify_estimate(probe, probe.operator() @ signal, signal.round(1), sigma=0)
    >>> np.linalg.norm(signal.round(1) - signal).item() < proof.error < 1.3
    True
    """
    seed_of(probe)
    (rows, columns), size, chance = probe.shape, exact_size("sigma", sigma), exact_chance("risk", risk)
    threshold, level = threshold_for(rows, chance)
    table, estimate = _numbers("readings", readings), _numbers("x", x)
    if table.shape[:1] != (rows,) or table.ndim > 2:
        raise ExactCSError(f"the readings have the shape {table.shape}, but the probe has {rows} rows")
    channels = table.size // rows
    if estimate.size != columns * channels or (channels > 1 and estimate.shape[-1] != channels):
        wanted = f"{columns} entries" + f" in each of {channels} channels, on its last axis" * (channels > 1)
        raise ExactCSError(f"x has the shape {estimate.shape}, but must have {wanted}")
    non_zeros = exact_vector("the readings", table.ravel(), table.size)
    y = tuple(non_zeros.get(i, exact(0)) for i in range(table.size))

    flat = estimate.ravel().astype(complex if np.iscomplexobj(estimate) else float)
    parts = [flat.real, flat.imag] if flat.imag.any() else [flat.real]
    largest = max(abs(part).max() for part in parts) or abs(table).max()
    shift = 2 * _HALF_BITS - frexp(largest)[1]
    unit, multiples = (
        Fraction(2) ** -shift,
        [np.round(np.ldexp(part, shift)).astype(np.int64) for part in parts],
    )
    sums = [_exact_products(probe, part.reshape(columns, channels)) for part in multiples]
    rounding = unit * columns * (isqrt(2 * len(y)) + 1)
    with precision(256):
        misses = (abs(acb(*image) * ball(unit) - enclosure(w)) for w, *image in zip(y, *sums, strict=True))
        misfit = sum((miss.upper() ** 2 for miss in misses), arb(0)).upper().sqrt()
        bound = (misfit + ball(size + rounding)) / ball(3 * threshold).sqrt()
        value = spelling.rounded_up(fraction(bound.upper()))
    real, *imaginary = (tuple(part.tolist()) for part in multiples)
    claim = EstimateError(
        value, chance, threshold, level, size, y, unit, real, imaginary[0] if imaginary else None
    )
    return RecoveryProof(EstimateCertificate(probe, [claim]), None, claim)


def seed_of(probe: object) -> int:
    """Any other matrix is refused. The bound is false of rows that are not random, such as the solver's."""
    if not isinstance(probe, Frame) or (seed := matrix_of(probe).probe_seed) is None:
        raise ExactCSError(
            "this needs a probe, from exactcs.probe or build --probe, and no other matrix; "
            "for one that was exported, read the NAME.probe.json beside it"
        )
    return seed


def threshold_for(rows: int, risk: Fraction) -> tuple[Fraction, int]:
    """The greatest j that the lemma allows, to 1/1024, and its level a. j rises with a, and then falls."""
    best, ways, allowed = (Fraction(0), 0), 1 << rows, risk.numerator * 3**rows
    below = shortfall = squares = 0  # the sums over b < a of C(m, b)·2^(m - b), times 1, a - b and (a - b)²
    for level in range(1, rows + 1):
        below += ways
        squares, shortfall = squares + 2 * shortfall + below, shortfall + below
        ways = ways * (rows - level + 1) // (2 * level)
        threshold = level - Fraction(isqrt(squares * risk.denominator * 1024**2 // allowed) + 1, 1024)
        if threshold <= best[0]:
            break
        best = threshold, level
    if not best[0]:
        raise ExactCSError(f"a probe of {rows} rows is too short for a risk of {spelling.size(risk)}")
    return best


def _numbers(name: str, values: ArrayLike) -> Array:
    if np.ma.is_masked(values):
        raise ExactCSError(f"{name} must have no masked entries")
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "biufc" or not array.size or not np.isfinite(array).all():
        raise ExactCSError(f"{name} must be an array of finite numbers")
    return array.astype(int) if array.dtype.kind == "b" else array


def _exact_products(probe: Frame, multiples: Array) -> list[int]:
    """The probe times a table of integers, row by row."""
    halves = np.hstack(np.divmod(multiples, 2**_HALF_BITS)).astype(float)
    high, low = (half.ravel().tolist() for half in np.hsplit(probe.operator() @ halves, 2))
    return [(int(a) << _HALF_BITS) + int(b) for a, b in zip(high, low, strict=True)]
