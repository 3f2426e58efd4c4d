"""Hypothesis strategies for matrices and problems with known exact answers.

They need the `hypothesis` extra. Every value is valid by construction. Shrinking goes towards fewer points,
Fourier matrices, rows in their natural order, and signals with few entries that equal 1.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

import exactcs as ec
from exactcs._numbers.integers import factorise, prime_power
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.extras import optional
from exactcs.strategies._problems import Problem, basis_pursuit_problems, bpdn_problems, lasso_problems

if TYPE_CHECKING:
    from hypothesis import strategies as st
else:
    st = optional("hypothesis.strategies", "hypothesis")

__all__ = [
    "Problem",
    "basis_pursuit_problems",
    "bpdn_problems",
    "designs",
    "frames",
    "hadamard_matrices",
    "lasso_problems",
    "prime_powers",
    "signals",
]


def prime_powers(*, min_value: int = 2, max_value: int = 32) -> st.SearchStrategy[int]:
    """Prime powers in a range, shrinking to the least."""
    span = range(integer("min_value", min_value), integer("max_value", max_value, None, 2**17) + 1)
    return _one_of([q for q in span if prime_power(q)], f"prime power from {min_value} to {max_value}")


def _one_of(options: list[Any], what: str) -> st.SearchStrategy[Any]:
    if not options:
        raise ec.ExactCSError(f"there is no {what}")
    return st.sampled_from(options)


def designs(*, max_points: int = 21, packings: bool = True) -> st.SearchStrategy[ec.Design]:
    """Steiner systems with some points deleted, and irregular PBDs. With `packings`, some lack a few blocks.

    They shrink to the triangle.
    """
    return _designs(integer("max_points", max_points, 3, 200), packings, 0)


def _designs(max_points: int, packings: bool, replication: int) -> st.SearchStrategy[ec.Design]:
    """Every point is on at least `replication` blocks. Deleting other points does not change that."""
    fewest = max(3, replication + 1)
    steiner = [
        (v, k)
        for v in range(fewest, max_points + 1)
        for k in range(2, v)
        if (k > 2 or v <= max(8, fewest))
        and v - 1 >= replication * (k - 1)
        and ec.steiner_system_exists(v, k).answer == "yes"
    ]

    @st.composite
    def build(draw: st.DrawFn) -> ec.Design:
        if draw(st.integers(0, 3)) < 3:
            design = ec.steiner_system(*draw(st.sampled_from(steiner)))
            v = len(design.points)
            design = design.delete_points(draw(st.sets(st.integers(0, v - 1), max_size=min(v - 3, 4))))
        else:
            v = draw(st.integers(fewest, min(max_points, fewest + 7)))
            design = _irregular(draw, v, replication)
        if not packings:
            return design
        gone = draw(st.sets(st.integers(0, len(design.blocks) - 1), max_size=min(len(design.blocks) - 1, 2)))
        spare, kept = np.array(design.replication_numbers) - replication, []
        for b, block in enumerate(design.blocks):
            if b in gone and spare[list(block)].all():
                spare[list(block)] -= 1
            else:
                kept.append(block)
        return ec.Design(kept, packing=True)

    return build()


def _irregular(draw: st.DrawFn, v: int, replication: int) -> ec.Design:
    """Some long blocks that fit together, and every other pair as a block of its own."""
    blocks, uncovered = [], set(combinations(range(v), 2))
    spare = np.full(v, v - 1 - replication)  # a block of k points takes the place of k - 1 pairs at each
    for block in draw(
        st.lists(st.sets(st.integers(0, v - 1), min_size=2, max_size=min(v - 1, 5)), max_size=8)
    ):
        pairs = set(combinations(sorted(block), 2))
        if uncovered >= pairs and spare[list(block)].min() >= len(block) - 2:
            spare[list(block)] -= len(block) - 2
            blocks.append(tuple(block))
            uncovered -= pairs
    return ec.Design([*blocks, *sorted(uncovered)])


def hadamard_matrices(
    *, min_order: int = 1, max_order: int = 16, real: bool = False
) -> st.SearchStrategy[ec.Hadamard]:
    """Fourier matrices, character tables and real matrices, with rows and columns permuted and rephased."""
    span = range(integer("min_order", min_order, 1), integer("max_order", max_order, None, 256) + 1)
    orders = [n for n in span if not real or ec.real_hadamard_exists(n).answer == "yes"]
    allowed = _one_of(orders, f"{'real ' * real}Hadamard matrix of order {min_order} to {max_order}")

    @st.composite
    def build(draw: st.DrawFn) -> ec.Hadamard:
        n = draw(allowed)
        makers: list[Callable[[], ec.Hadamard]] = []
        if not real:
            makers += [
                partial(ec.fourier, n),
                partial(ec.character_table, [p for p, e in factorise(n) for _ in range(e)]),
            ]
        if ec.real_hadamard_exists(n).answer == "yes":
            makers.append(partial(ec.real_hadamard, n))
        h = draw(st.sampled_from(makers))()
        if not draw(st.booleans()):
            return h
        m = max(h.root_order, 2) * (1 if real else draw(st.integers(1, 2)))
        rows, columns = (np.array(draw(st.permutations(range(n)))) for _ in range(2))
        left, right = (
            np.array(draw(st.lists(st.integers(0, m - 1), min_size=n, max_size=n))) for _ in range(2)
        )
        return ec.Hadamard(
            h.exponents[rows][:, columns] * (m // h.root_order) + left[:, None] + right, root_order=m
        )

    return build()


def frames(
    *,
    max_points: int = 13,
    real: bool = False,
    unit_columns: bool = True,
    packings: bool = True,
    min_sparsity: int = 0,
) -> st.SearchStrategy[ec.Frame]:
    """Frames of BO Constructions 7 and 19 on `designs`, with varied Hadamard matrices and row assignments.

    Some are in real form, and with `real` all are real. Some have their rows normalised, and then their
    columns too unless `unit_columns` is false. They shrink to the 3×6 frame of the triangle.

    `certify` proves that each recovers every signal of `min_sparsity` entries. For that every point is put on
    2·min_sparsity blocks, which bounds the coherence, so `max_points` must be more than 2·min_sparsity.
    """
    max_points = integer("max_points", max_points, 3, 200)
    replication = 2 * integer("min_sparsity", min_sparsity, 0, 99)
    if max_points <= replication:
        raise ec.ExactCSError(
            f"min_sparsity={min_sparsity} needs max_points of at least {replication + 1}, not {max_points}"
        )
    some_designs = _designs(max_points, packings, replication)

    @st.composite
    def build(draw: st.DrawFn) -> ec.Frame:
        design, spare = draw(some_designs), draw(st.integers(0, 1))
        orders = [r + spare for r in design.replication_numbers]
        signs = real and all(ec.real_hadamard_exists(n).answer == "yes" for n in orders)
        choices = {n: hadamard_matrices(min_order=n, max_order=n, real=signs) for n in sorted(set(orders))}
        by_order = {n: draw(choice) for n, choice in choices.items()}
        matrices, rows = [by_order[n] for n in orders], [list(range(spare, n)) for n in orders]
        for x in sorted(draw(st.sets(st.sampled_from(design.points), max_size=3))):
            matrices[x], rows[x] = draw(choices[orders[x]]), draw(st.permutations(range(orders[x])))[spare:]
        frame = (ec.simplex_frame if spare else ec.design_frame)(design, matrices, rows=rows)
        scale_rows, split = (draw(st.integers(0, 3)) == 3 for _ in range(2))

        def finished(frame: ec.Frame) -> ec.Frame:
            return frame.realify() if split or (real and not frame.is_real) else frame

        if scale_rows:  # this alone can raise the coherence, and is left out where it costs too much
            scaled = frame.normalize_rows()
            scaled = finished(scaled.normalize_columns() if unit_columns else scaled)
            if not min_sparsity or ec.certify(scaled).recoverable_sparsity.lower >= min_sparsity:
                return scaled
        return finished(frame)

    return build()


def signals(frame: ec.Frame, *, beyond: bool = False, nonnegative: bool = False) -> st.SearchStrategy[Array]:
    """Vectors within the sparsity that `certify(frame)` proves, or with `beyond` one entry past it.

    About half have as many entries as that allows. None is zero: if the sparsity proved is 0 there are none
    within it, and Hypothesis passes over that example. They are complex if the frame is, unless
    `nonnegative`. Non-zero magnitudes lie between 0.1 and 10.
    """
    if isinstance(frame, st.SearchStrategy):
        raise ec.ExactCSError(
            "signals takes a frame, not a strategy: use data.draw(signals(frame)) on a drawn one"
        )
    certificate = ec.certify(frame)
    t, columns = certificate.recoverable_sparsity.lower, certificate.shape[1]
    if beyond and t == columns:
        raise ec.ExactCSError("the columns are independent, so no signal is beyond the guarantee")
    if t == 0 and not beyond:
        return st.nothing()
    sizes = st.tuples(st.floats(1, 10), st.booleans()).map(lambda pair: 1 / pair[0] if pair[1] else pair[0])
    phases: st.SearchStrategy[Any] = st.sampled_from([1.0] if nonnegative else [1.0, -1.0])
    if is_complex := not (certificate.frame.is_real or nonnegative):
        phases = st.floats(0, 1, allow_subnormal=False).map(lambda turns: np.exp(2j * np.pi * turns))
    counts = st.just(t + 1) if beyond else st.integers(1, 4 * t).map(lambda count: min(count, t))

    @st.composite
    def build(draw: st.DrawFn) -> Array:
        x = np.zeros(columns, dtype=complex if is_complex else float)
        count = draw(counts)
        for j in draw(st.lists(st.integers(0, columns - 1), min_size=count, max_size=count, unique=True)):
            x[j] = draw(sizes) * draw(phases)
        return x

    return build()
