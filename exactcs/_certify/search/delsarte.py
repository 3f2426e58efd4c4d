"""Enclosing the least coherence of a shape, from below by Delsarte's linear program (lemma L73).

A polynomial is held as its coefficients on the zonal polynomials P_k, in the squared overlap x.
"""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from exactcs._certify.certificate import Bounds, Certificate
from exactcs._certify.search.running import OutOfReachError, Search, searching
from exactcs._certify.search.zonal import Zonal
from exactcs._claims.gram import Coherence
from exactcs._claims.optimality import DelsarteBound, best_bound, lower_bound
from exactcs._matrices.convert import MatrixLike
from exactcs._matrices.gram.exact import exact_gram
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.algebraic import embedded
from exactcs._numbers.cyclotomic import Cyclotomic, exact
from exactcs._numbers.forms import simplified
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

if TYPE_CHECKING:
    from sympy import Expr

_DEGREES = (6, 13, 24, 40)
_CLOSE = 1e-9  # relatively, for the squared coherence
_TOLERANCES: Any = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
_MOST_DISTINCT_OVERLAPS, _MOST_ENTRIES = 21, 2**22


def least_coherence(
    matrix: MatrixLike | Certificate, seconds: float = 10, *, progress: bool | None = None
) -> Bounds[Expr]:
    """Enclose the least coherence of all frames of this shape, or of all real ones if this one is real.

    The upper end is this frame's coherence. The lower is the best of `Certificate.coherence_bound` and
    Delsarte's bound, whose polynomial goes into the certificate. If they meet, the frame is optimal.
    `seconds` and `progress` are those of `spark`.

    >>> import exactcs as ec
    >>> z = ec.root_of_unity(5)
    >>> rings = [z**k * (z**j + z**-j) for j in (1, 2) for k in range(5)]
    >>> icosahedron = [[1, 0, *rings], [0, 1, *[1] * 10]]
    >>> bounds = least_coherence(icosahedron)
    >>> bounds.is_exact, round(float(bounds.lower), 8)
    (True, 0.85065081)
    """
    with searching(matrix, seconds, None, progress) as search:
        (rows, columns), squared = search.frame.shape, search.ledger.one(Coherence).squared
        if squared is None:
            raise OutOfReachError("this frame has no coherence: it has a zero column, or only one")
        if columns > rows and not search.certificate.is_optimal:
            for degree in _DEGREES:
                zonal = Zonal(rows, search.frame.is_real, degree)
                _raise_bound(search, zonal, float(squared))
                if lower_bound(search.ledger) ** 2 > float(squared) * (1 - 1000 * _CLOSE):
                    with suppress(ExactCSError):  # from a frame that floats or one field cannot hold
                        _meet_frame(search, zonal, embedded(squared))
                    if search.certificate.is_optimal:
                        break
    certificate = search.certificate
    lower = certificate.coherence if certificate.is_optimal else certificate.coherence_bound
    return Bounds(lower, certificate.coherence, certificate)


def _raise_bound(search: Search, zonal: Zonal, above: float) -> None:
    """Bisect between what is proved and the frame, once a first small step shows that this degree helps."""
    below, columns, found = lower_bound(search.ledger) ** 2, search.frame.shape[1], None
    trial = below * (1 + 100 * _CLOSE)
    try:
        while above - below > _CLOSE * above and trial < above:
            search.require_time()
            search.show(f"least coherence: at least {below**0.5:.9f}, trying degree {zonal.degree}")
            if (coefficients := _propose(zonal, trial, columns)) is not None:
                below, found = trial, coefficients
            elif found is None:
                return
            else:
                above = trial
            trial = (below + above) / 2
    finally:  # what was found stands, however the search ends
        if found is not None:
            end = Fraction(int(below * 2**50), 2**50)
            if claim := _claim(zonal, columns, [Fraction(c) for c in found.tolist()], [Fraction(0), end]):
                search.prove(claim)


def _propose(zonal: Zonal, end: float, columns: int) -> Array | None:
    """Coefficients that seem to make f negative from 0 to `end`, with f(1) below columns·f₀.

    The program asks that at some points, and then also at the peaks of its answer.
    """
    from scipy.optimize import linprog

    points = end * (1 - np.cos(np.linspace(0, np.pi, 8 * zonal.degree))) / 2
    sizes = abs(zonal.values(points)).max(axis=0)[1:]
    for _ in range(12):
        values = zonal.values(points)[:, 1:] / sizes
        program: Any = linprog(1 / (sizes * columns), values, -np.ones(len(points)), options=_TOLERANCES)
        if not program.success or program.fun + 1 / columns >= 1:
            return None
        coefficients = np.append(1, np.maximum(program.x, 0) / sizes)
        peaks = zonal.peaks(coefficients, end)
        coefficients[0] -= max((zonal.values(peaks) @ coefficients).max(), 0) + 1e-12 * (1 + program.x.sum())
        if coefficients.sum() < columns * coefficients[0] * (1 - 1e-13):
            return coefficients
        points = np.append(points, peaks)
    return None


def _meet_frame(search: Search, zonal: Zonal, squared: Cyclotomic) -> None:
    """Try the polynomial that vanishes at the frame's own overlaps, twice at those within the interval."""
    overlaps = _distinct_overlaps(search.frame)
    inner = [x for x in overlaps if 0 < x < squared]
    zeros = [*(x for x in overlaps if not x), *inner, *inner, squared]
    if not overlaps or len(zeros) > zonal.degree:
        return
    claim = _claim(
        zonal, search.frame.shape[1], zonal.with_zeros(zeros), [exact(0), *inner, squared], attained=True
    )
    last_cut = claim.cuts[-1] if claim and claim.cuts else 0
    earlier = best_bound(search.ledger)
    if claim and isinstance(earlier, DelsarteBound) and earlier.squared > last_cut:
        search.prove(claim)


def _distinct_overlaps(matrix: Matrix) -> list[Cyclotomic]:
    """The squared overlaps of the first column, if floats show that they are few."""
    if matrix.shape[0] * matrix.shape[1] > _MOST_ENTRIES:
        return []
    floats = matrix.to_numpy()
    floats /= abs(floats).max(axis=0)  # so that the squares neither overflow nor vanish
    floats /= np.linalg.norm(floats, axis=0)
    _, others = np.unique(np.round(abs(floats[:, 0].conj() @ floats[:, 1:]), 7), return_index=True)
    if len(others) > _MOST_DISTINCT_OVERLAPS:
        return []
    grams = (exact_gram(matrix, [0, 1 + j]) for j in others.tolist())
    return sorted({embedded(simplified(g[0, 1] * g[1, 0] / g[0, 0] / g[1, 1])) for g in grams})


def _claim(
    zonal: Zonal, columns: int, coefficients: list[Any], ends: list[Any], attained: bool = False
) -> DelsarteBound | None:
    """Decide exactly whether the polynomial proves the last of `ends`. Equality is only for a frame's own."""
    total, allowed = sum(coefficients), columns * coefficients[0]
    if min(coefficients) < 0 or not (0 < total == allowed if attained else total < allowed):
        return None
    while not coefficients[-1]:
        coefficients = coefficients[:-1]
    if (cuts := zonal.cuts_that_show_sign(coefficients, ends)) is None:
        return None
    exact_coefficients, exact_cuts = (tuple(map(exact, each)) for each in (coefficients, cuts))
    return DelsarteBound(zonal.real, exact(ends[-1]), exact_coefficients, exact_cuts, attained=attained)
