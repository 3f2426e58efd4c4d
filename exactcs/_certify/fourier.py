"""What rows of a Fourier matrix prove about the spark (lemma L24), and their short null vectors."""

from math import prod

import numpy as np

from exactcs._claims.spark import SparkAtLeast, SparkByPrimeOrder, SparkByProgression
from exactcs._claims.witnesses import Vector
from exactcs._matrices.structure import FourierForm
from exactcs._numbers.cyclotomic import Cyclotomic, exact, real_part, shared_root
from exactcs._numbers.integers import is_prime
from exactcs._numbers.mixed_radix import mixed_digits, place_values
from exactcs._support.arrays import Array

_MAX_ROWS_FOR_ALL_STARTS = 64
_MAX_ENTRIES = 256  # of a null vector
_POLYNOMIAL_WORK_PER_STEP = 256
_MAX_SUBGROUP = 4096
Factor = tuple[int, list[int]]  # an element g, and the exponents of the roots of a polynomial in g


def spark_from_below(form: FourierForm) -> SparkAtLeast | None:
    if len(form.moduli) > 1:
        return None
    if is_prime(form.order):
        return SparkByPrimeOrder(len(form.frequencies) + 1)
    rows = _longest_progression(form)
    return SparkByProgression(len(rows) + 1, rows) if len(rows) > 1 else None


def _longest_progression(form: FourierForm) -> tuple[int, ...]:
    """Rows whose frequencies have one step, which tells all the columns apart.

    With many rows, only the runs of step 1 and the runs through the first row are tried.
    """
    frequencies, m = form.frequencies[:, 0], form.order
    row_of = np.full(m, -1)
    row_of[frequencies] = np.arange(len(frequencies))
    origins = frequencies if len(frequencies) <= _MAX_ROWS_FOR_ALL_STARTS else frequencies[:1]
    starts = np.concatenate((np.repeat(origins, len(frequencies)), frequencies))
    steps = np.concatenate(((frequencies - origins[:, None]).ravel() % m, np.ones_like(frequencies)))
    usable = [d for d in _divisors(m).tolist() if m // d >= form.columns and _separates(form, d)]
    is_tried = np.isin(np.gcd(steps, m), usable) & ((steps != 1) | (row_of[starts - 1] < 0))
    starts, steps = starts[is_tried], steps[is_tried]
    if not len(steps):
        return ()
    behind, ahead = (_run_lengths(row_of, starts, sign * steps) for sign in (-1, 1))
    k = (behind + ahead).argmax()
    run = (starts[k] + steps[k] * np.arange(-behind[k], ahead[k] + 1)) % m
    return tuple(dict.fromkeys(row_of[run].tolist()))


def _run_lengths(row_of: Array, starts: Array, steps: Array) -> Array:
    """How many steps from each start stay among the frequencies."""
    lengths, going = np.zeros_like(starts), np.arange(len(starts))
    for k in range(1, np.count_nonzero(row_of >= 0)):
        if not len(going := going[row_of[(starts[going] + k * steps[going]) % len(row_of)] >= 0]):
            break
        lengths[going] = k
    return lengths


def _divisors(m: int) -> Array:
    """All but m itself."""
    below = np.arange(1, m // 2 + 1)
    return np.asarray(below[m % below == 0])


def _separates(form: FourierForm, step: int) -> bool:
    return form.elements is None or len(np.unique(form.elements * step % form.order)) == form.columns


def null_vector_on_cosets(form: FourierForm, is_real: bool, steps: int) -> Vector | None:
    """A product of polynomials in a few elements of the group, on which every frequency vanishes.

    If the characters take only m values at g, the polynomial in g with those roots has m + 1 terms. One
    that spares the rarest value has m, and leaves only its frequencies to the next factor.
    """
    if not form.is_whole or (factors := _shortest_product(form, steps)) is None:
        return None
    product = {0: exact(1)}
    for g, roots in factors:
        coefficients = _polynomial([shared_root(form.order, e) for e in roots])
        shifts = _multiples(form, np.array(list(product)), g, len(coefficients))
        product = {
            element: x * c
            for row, x in zip(shifts.tolist(), product.values(), strict=True)
            for element, c in zip(row, coefficients, strict=True)
            if c
        }
    columns = list(product) if form.elements is None else np.argsort(form.elements)[list(product)].tolist()
    null = dict(zip(columns, product.values(), strict=True))
    if form.column_turns is not None:
        null = {j: x * shared_root(form.turn, -int(form.column_turns[j])) for j, x in null.items()}
    return {j: part for j, x in sorted(null.items()) if (part := real_part(x) if is_real else x)} or None


def _shortest_product(form: FourierForm, steps: int) -> list[Factor] | None:
    n, size = len(form.frequencies), prod(form.moduli)
    if len(form.moduli) == 1:
        candidates = _divisors(size)
    else:
        candidates = np.arange(1, min(size, 2 + steps * 64 // max(n, 64)))
    digits = mixed_digits(candidates, form.moduli)
    periods = np.lcm.reduce(form.moduli // np.gcd(digits, form.moduli), axis=1)
    values, subgroup = form.exponents(candidates), np.zeros(1, dtype=np.int64)
    factors, terms, best, fewest = list[Factor](), 1, None, min(n, _MAX_ENTRIES) + 1
    while True:
        ranked = np.sort(values, axis=0)
        counts = 1 + (np.diff(ranked, axis=0) != 0).sum(axis=0)
        powers = counts[:, None] * digits % form.moduli
        can_finish = ~np.isin(powers @ place_values(form.moduli), subgroup)  # else the product is 0
        is_cheap = counts**2 * periods <= steps * _POLYNOMIAL_WORK_PER_STEP
        sizes = np.where(can_finish & is_cheap, terms * (counts + 1), fewest)
        if sizes[k := sizes.argmin()] < fewest:
            best, fewest = [*factors, (int(candidates[k]), np.unique(values[:, k]).tolist())], sizes[k]
        useful = np.flatnonzero((counts > 1) & (2 * terms * counts < fewest) & is_cheap)
        if not len(useful):
            return best
        thinning = np.log(len(values) / _rarest(ranked[:, useful])) / np.log(counts[useful])
        k = useful[thinning.argmax()]
        roots, multiplicities = np.unique(values[:, k], return_counts=True)
        g, spared = int(candidates[k]), roots[multiplicities.argmin()]
        if len(subgroup) * periods[k] > _MAX_SUBGROUP:
            return best
        factors.append((g, roots[roots != spared].tolist()))
        subgroup = np.unique(_multiples(form, subgroup, g, periods[k]))
        values, terms = values[values[:, k] == spared], terms * len(roots)


def _rarest(ranked: Array) -> Array:
    """How often the rarest value occurs in each sorted column."""
    firsts = np.flatnonzero(np.diff(ranked, axis=0, prepend=-1).T)
    lengths = np.diff(firsts, append=ranked.size)
    return np.asarray(np.minimum.reduceat(lengths, np.flatnonzero(firsts % len(ranked) == 0)))


def _multiples(form: FourierForm, elements: Array, g: int, count: int) -> Array:
    """A row for each element: it plus 0, g, 2g, …"""
    multiples = np.arange(count)[:, None] * mixed_digits(np.array([g]), form.moduli)
    digits = mixed_digits(elements, form.moduli)[:, None] + multiples
    return np.asarray(digits % form.moduli @ place_values(form.moduli))


def _polynomial(roots: list[Cyclotomic]) -> list[Cyclotomic]:
    coefficients = [exact(1)]
    for root in roots:
        coefficients = [
            lower - root * same
            for lower, same in zip([exact(0), *coefficients], [*coefficients, exact(0)], strict=True)
        ]
    return coefficients
