"""BCHO §6: recovery by thresholding."""

from collections.abc import Collection
from fractions import Fraction
from itertools import combinations
from math import comb, exp
from random import Random

import numpy as np
import sympy

import exactcs as ec
from proofs import (
    Finding,
    coverage,
    equal,
    for_all,
    instance,
    less,
    prove,
    require,
    statement,
    undecided,
    verify,
)
from proofs.evidence import phases, sample
from proofs.exact import apply, independent, inner, restrict, squared_modulus
from proofs.families import Construction, complete_graph, listing, small_designs
from proofs.papers.bcho_spark import any_r_columns_are_independent

n, r, c, x, total, a, b = sympy.symbols("n r c x total a b")


def step_4_is_solvable(frame: Construction, support: Collection[int]) -> bool:
    """Whether at every point some choice of uncontaminated rows gives a non-singular system."""
    chosen = {p: mine for p, columns in enumerate(frame.at) if (mine := [j for j in support if j in columns])}
    for point, columns in chosen.items():
        clean = set(frame.through[point]).difference(*(frame.through[p] for p in chosen if p != point))
        if not independent(restrict(frame.columns, clean, columns)):
            return False
    return True


def comb_support(design: ec.Design, frame: Construction, teeth: int) -> list[int]:
    """Evenly spaced Fourier columns at point 0, and a column on each block where their sum is not zero."""
    support = list(frame.at[0][:: len(frame.at[0]) // teeth])
    blocks = sorted(apply(frame.columns, dict.fromkeys(support, 1)))
    return support + [frame.at[max(design.blocks[block])][0] for block in blocks]


def singular_share(q: int) -> Fraction:
    """Among supports in PG(2,q) with two columns at one point and q − 1 at other, distinct points.

    By inclusion and exclusion, `onto[m]` sets of q − 1 other points meet exactly m given lines.
    """
    table, lines = Construction(complete_graph(q + 2)), range(q + 1)
    onto = [sum((-1) ** (m - j) * comb(m, j) * comb(j * q, q - 1) for j in range(m + 1)) for m in range(q)]
    singular = sum(
        onto[q + 1 - size]
        for size in range(2, q + 1)
        for clean in combinations(lines, size)
        for pair in combinations(table.at[0], 2)
        if not independent(restrict(table.columns, clean, pair))
    )
    return Fraction(singular, comb(q + 1, 2) * comb(q * q + q, q - 1))


@statement("BCHO Algorithm 13", expect="refuted")
def thresholding() -> Finding:
    """The algorithm finds the signal whenever the guessed set S, of at most r₁ columns, holds its support."""
    plane = ec.projective_plane(3)
    frame = Construction(plane)
    support = comb_support(plane, frame, 2)
    require(len(support) <= min(plane.replication_numbers), "|S| ≤ r₁")
    return instance(
        f"On PG(2,3) with Fourier matrices and S = {sorted(support)}, step 4 is singular even with every "
        "uncontaminated row. Of the sets of r columns with just one pair at a common point, that happens to "
        f"{singular_share(3)} in PG(2,3) and {singular_share(7)} in PG(2,7).",
        holds=step_4_is_solvable(frame, support),
    ).corrected(
        "Solve on all the rows when step 4 is singular, as `threshold_decode` does. The proof of "
        "Proposition 6 shows that any r₁ columns are independent.",
        any_r_columns_are_independent(),
    )


@statement("BCHO Algorithm 13", "prime orders", expect="verified")
def thresholding_prime() -> Finding:
    """With Fourier matrices of prime order, step 4 as printed is solvable."""
    frame = Construction(ec.projective_plane(2))
    return verify(
        "Every set of 3 columns on PG(2,2)",
        combinations(range(frame.shape[1]), 3),
        lambda support: step_4_is_solvable(frame, support),
    )


@statement("BCHO Remark 14", expect="proved")
def storage() -> Finding:
    """The algorithm's tables take O(n²) space: we check that N row numbers and Σ r_x² Hadamard entries are at
    most 3n²."""
    return prove(
        "Two blocks share at most one point, so Σ r(r − 1) ≤ n(n − 1). The step covered: r + r² ≤ 3r(r − 1) "
        "at each point, where r ≥ 2 if there are two blocks or more.",
        for_all(r + r**2 <= 3 * r * (r - 1), r >= 2),
    ).also(
        verify(
            ", ".join(small_designs()),
            small_designs(),
            lambda d: sum(r + r * r for r in d.replication_numbers) <= 3 * len(d.blocks) ** 2,
        )
    )


def estimate_is_gram_row() -> Finding:
    designs = {name: d for name, d in small_designs().items() if len(set(d.replication_numbers)) == 1}

    def holds(design: ec.Design) -> bool:
        frame, order = Construction(design), design.replication_numbers[0]
        for columns in frame.at:
            for i in columns:
                weights = [inner(frame.columns[i], column) for column in frame.columns]
                own = all(weights[j] == order * (i == j) for j in columns)
                if not own or any(squared_modulus(h) != 1 for j, h in enumerate(weights) if j not in columns):
                    return False
        return True

    return verify(listing(designs) + ", on a basis and so for every signal", designs, holds)


@statement("BCHO Lemma 15", expect="verified")
def initial_estimate() -> Finding:
    """If every replication number is r, the estimate of a coordinate errs by 1/r times a sum of the
    coordinates at other points, each times a phase. So it errs by at most ‖m‖₁/r. (In the proof, the non-zero
    entries of A_i have magnitude 1/√r.)"""
    return estimate_is_gram_row()


def estimates_separate() -> Finding:
    return prove(
        "A zero coordinate's estimate is at most ‖m‖₁/r. The step covered: if |x| ≥ 2‖m‖₁/r, its estimate "
        "is at least |x| − (‖m‖₁ − |x|)/r, which is strictly more.",
        less(total / r, x - (total - x) / r, {x: 2 * total / r + a, total: 1, r: 1 + b}),
    )


@statement("BCHO Corollary 16", expect="refuted")
def large_entries() -> Finding:
    """If each non-zero coordinate is at least 2‖m‖₁/r, Algorithm 13 recovers m."""
    design = complete_graph(17)
    frame = Construction(design)
    support = comb_support(design, frame, 4)
    require(2 * len(support) <= design.replication_numbers[0], "ones on this support meet the hypothesis")
    return instance(
        f"On K₁₇, with r = 16 and Fourier matrices, let m be 1 on the columns {sorted(support)}. With |S| = "
        f"{len(support)}, step 2 finds this support, but step 4 is singular with every uncontaminated row.",
        holds=step_4_is_solvable(frame, support),
    ).corrected(
        "S does hold the support, so the corollary stands once step 4 may use all the rows.",
        estimates_separate(),
    )


@statement("BCHO Corollary 16", "the strict inequalities", expect="refuted")
def strict_estimate() -> Finding:
    """By Lemma 15(ii), the estimate of a zero coordinate is strictly below ‖m‖₁/r."""
    frame = Construction(ec.projective_plane(2))
    order, other = len(frame.at[0]), frame.at[1][0]
    estimate = inner(frame.columns[other], frame.columns[0]) / order
    return instance(
        f"On PG(2,2) with m = e₀, coordinate {other} has the estimate {estimate.to_sympy()}.",
        holds=squared_modulus(estimate) < Fraction(1, order**2),
    ).corrected("That inequality is ≤. Lemma 15(i) supplies the strict one.", estimates_separate())


@statement("BCHO Lemma 17", expect="not decidable here")
def hoeffding() -> Finding:
    """A sum of n independent terms of random phase and magnitude at most 1 reaches c with probability at most
    4·exp(−c²/(4n))."""
    random, terms, levels = Random(17), 25, (12, 14, 16)
    sums = np.abs(phases(random, 4000 * terms).reshape(-1, terms).sum(axis=1))
    counts = [int(np.sum(sums >= level)) for level in levels]
    bounds = [4 * exp(-(level**2) / (4 * terms)) for level in levels]
    return undecided(
        "It is probabilistic, and rests on Hoeffding's inequality.",
        f"of 4,000 sums of {terms} unit terms, {counts} reach c = {list(levels)}, where the lemma allows "
        f"shares of {', '.join(f'{bound:.2f}' for bound in bounds)}.",
        consistent=all(count <= len(sums) * bound for count, bound in zip(counts, bounds, strict=True)),
    )


@statement("BCHO Lemma 17", "the exponent", expect="proved")
def hoeffding_exponent() -> Finding:
    """Hoeffding's bound for n terms in [−1, 1] at the level c/√2 has the exponent c²/(4n), and at c = ar/2
    this is Theorem 18's a²r²/(16n)."""
    return prove(
        "The two exponents.",
        equal(2 * (c**2 / 2) / (n * 2**2), c**2 / (4 * n)),
        equal(c**2 / (4 * n), a**2 * r**2 / (16 * n), {c: a * r / 2}),
    )


@statement("BCHO Theorem 18", expect="not decidable here")
def random_phases() -> Finding:
    """For large n and with high probability, Algorithm 13 recovers an r-sparse signal with random phases and
    magnitudes in [r^(ε − 1/2), 1], and on a random support it takes O(N log n) time."""
    random, found = Random(18), []
    for order in (16, 32, 64, 128):
        operator, successes = ec.design_frame(complete_graph(order + 1)).operator(), 0
        for _ in range(50):
            signal = np.zeros(operator.shape[1], dtype=complex)
            support = sample(random, len(signal), order)
            signal[support] = phases(random, order)
            estimate = np.abs(operator.rmatvec(operator.matvec(signal)))
            successes += bool(estimate[signal != 0].min() > estimate[signal == 0].max())
        found.append(successes)
    return undecided(
        "It is asymptotic and probabilistic.",
        f"on K_(r+1) with r = 16, 32, 64, 128 and r entries of magnitude 1, step 2 finds the support in "
        f"{found} of 50 trials. The running time is not measured here.",
        consistent=found[0] < found[-1] == 50,
    )


@statement("BCHO Theorem 18", "a fixed support", expect="gap")
def fixed_support() -> Finding:
    """Part (i) holds for every support, as its proof ends once step 2 has found it."""

    def covered(order: int) -> bool:
        design = complete_graph(order + 1)
        frame = Construction(design)
        support = comb_support(design, frame, 2)
        require(len(support) <= order, "the support extends to one of r columns")
        return step_4_is_solvable(frame, support)

    return coverage(
        "With Fourier matrices on K_(r+1), for the supports that hold two columns r/2 apart at one point "
        "and a column on every second block through it",
        {f"r = {order}": order for order in (4, 6, 8, 16)},
        covered,
    ).corrected(
        "On those supports step 4 is singular, whatever the values. Let it use all the rows.",
        any_r_columns_are_independent(),
    )
