"""How far an estimate is from every sparse signal that fits the measurements (lemma L51)."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from flint import arb

from exactcs._certify.error_bound import squared_coherence
from exactcs._certify.measured import NO_FACTOR, Measured, NotProvedError, least_squares, norm
from exactcs._claims.gram import ColumnNorms
from exactcs._claims.noise import SparseBound, SparseBoundByCoherence, SparseBoundByRip
from exactcs._claims.rip import RipAtMost
from exactcs._claims.witnesses import Vector
from exactcs._numbers.balls import ball
from exactcs._numbers.cyclotomic import enclosure, root_of

_MOST_SWAPS = 10


def sparse_errors(data: Measured, k: int) -> Iterator[SparseBound]:
    """Claims about two centres: the fit on k columns, and that on the fewest of them that fit."""
    if not _deltas(data, k):
        raise _out_of_reach(k)
    best = _best_columns(data, k)
    fewest = data.fitting_prefix(best)
    centres = [data.fit(fewest)] + [data.fit(best)] * (fewest != best)
    own = data.estimate if len(data.estimate) <= k else {}
    example = data.example_among(centres, own, f"signal with at most {k} non-zero entries")
    options = [(centre, delta) for centre in centres for delta in _deltas(data, k + len(centre))]
    if not options:
        raise _out_of_reach(k + len(centres[0]))
    return (_claim(data, k, example, centre, delta) for centre, delta in options)


def _out_of_reach(order: int) -> NotProvedError:
    return NotProvedError(
        f"neither the coherence nor a RIP bound shows that every {order} columns are independent, as this "
        "needs; give a certificate from rip_constant, or assume fewer entries if that is true. For a "
        "non-negative signal, assume only that, and give no sparsity"
    )


def _coherence_share(data: Measured, order: int) -> arb:
    """A lower bound on 1 - (m - 1)μ."""
    others = min(order, data.matrix.shape[1]) - 1
    return (1 - others * root_of(squared_coherence(data.ledger)) - data.slack).lower()


def _deltas(data: Measured, order: int) -> list[Fraction | None]:
    """The ways to bound |Ah| from below if h has so many entries: None for coherence, or a RIP bound."""
    order = min(order, data.matrix.shape[1])
    known = [claim.value for claim in data.ledger.all(RipAtMost) if claim.order >= order and claim.value < 1]
    by_coherence: list[Fraction | None] = [None] * (_coherence_share(data, order) > 0)
    return [*by_coherence, *sorted(known)[:1]]


def _best_columns(data: Measured, k: int) -> list[int]:
    """Those of x's k largest entries, the heaviest first. If they do not fit y, a pursuit swaps some."""
    x = data.estimate
    chosen = sorted(x, key=lambda j: abs(enclosure(x[j])).mid(), reverse=True)[:k]
    best, least = chosen, np.inf
    for _ in range(_MOST_SWAPS):
        chosen = _heaviest(data, chosen)[:k]
        columns = data.float_columns(chosen)
        residual = data.float_y - columns @ least_squares(columns, data.float_y)
        if (misfit := float(np.linalg.norm(residual))) >= least:
            break
        best, least = chosen, misfit
        if misfit <= data.float_sigma:
            break
        squares = data.matrix.float_norms()
        pulls = abs(data.matrix.operator().H @ residual) / np.sqrt(1 if squares is None else squares)
        chosen = list(dict.fromkeys(chosen + np.argsort(-pulls)[:k].tolist()))
    return _heaviest(data, best)


def _heaviest(data: Measured, chosen: list[int]) -> list[int]:
    """The columns, by what each adds to their fit."""
    columns = data.float_columns(chosen)
    shares = abs(least_squares(columns, data.float_y)) * np.linalg.norm(columns, axis=0)
    return [chosen[i] for i in np.argsort(-shares, kind="stable")]


def _claim(data: Measured, k: int, example: Vector, centre: Vector, delta: Fraction | None) -> SparseBound:
    """`roots` are the square roots of the lemma's c_j on the centre, and `least` is that of the least."""
    if delta is None:
        share = _coherence_share(data, k + len(centre)).sqrt()
        least = share * root_of(data.ledger.one(ColumnNorms).least_squared)
        roots = {j: share * norm(data.columns([j]).entries()) for j in centre}
    else:
        least = ball(1 - delta).sqrt()
        roots = dict.fromkeys(centre, least)
    budget = ball(data.sigma) + data.misfit(centre)
    support = [j for j, v in centre.items() if roots[j] * abs(enclosure(v)) > budget]
    reach, factor = (
        data.radius(centre, ball(data.sigma)) if len(support) == k else (budget / least, NO_FACTOR)
    )
    fields = data.shared_fields(example, centre, factor, reach, support)
    if delta is None:
        return SparseBoundByCoherence(**fields, sparsity=k)
    return SparseBoundByRip(**fields, sparsity=k, delta=delta)
