"""BO §3: designs with given numbers of blocks of each size, and matrices of every aspect ratio."""

from collections import Counter
from typing import Any

import sympy

import exactcs as ec
from proofs import (
    Finding,
    at_most,
    coverage,
    equal,
    for_all,
    instance,
    less,
    prove,
    statement,
    undecided,
)
from proofs.families import is_narrow

# A type is (low, mid, high): the numbers of blocks of sizes k − 1, k and k + 1. a, b, c are slack.
n, v, k, t, tau, epsilon, low, mid, high, a, b, c = sympy.symbols("n v k t tau epsilon low mid high a b c")
FIRST = sympy.Matrix([[1, 0, 1], [1, 1, 1], [0, 1, 1]])
SECOND = sympy.Matrix([[1, 0, 0], [5, 1, 1], [0, 1, 2]])
ALPHA = sympy.Matrix([low, mid, high])
THEOREM_17_TYPE = {low: tau, mid: n - epsilon * n - 2 * tau, high: epsilon * n + tau}
QUARTER = sympy.Rational(1, 4)


def pairs(size: Any) -> Any:
    return size * (size - 1) / 2


def covered(low: Any, mid: Any, high: Any) -> Any:
    """The function F of Lemma 15."""
    return low * pairs(k - 1) + mid * pairs(k) + high * pairs(k + 1)


def multiplicities(matrix: Any) -> Any:
    """The solution X of MX = α, for the types of Theorem 17."""
    return (matrix.inv() * ALPHA).xreplace(THEOREM_17_TYPE)


@statement("BO Theorem 11", expect="not decidable here")
def caro_yuster() -> Finding:
    """Let the graphs of a finite family all have degrees with gcd d. Every large K_n with d | n − 1 splits
    into copies of them, in any numbers that account for its edges."""
    orders = [size for size in range(3, 50, 2) if size * (size - 1) % 6 == 0]
    built = sum(ec.steiner_system(size, 3).is_pbd for size in orders)
    return undecided(
        "It is asymptotic, and quoted from Caro and Yuster.",
        f"for the triangle alone, {built} of the {len(orders)} admissible n < 50 were decomposed.",
        consistent=built == len(orders),
    )


@statement("BO Lemma 13", expect="not decidable here")
def types_exist() -> Finding:
    """Suppose that in each column of M the block sizes used, less one, have gcd 1. For large v, every
    feasible type MX with X a non-negative integer vector is the type of a PBD."""
    types = [{2: 66 - 3 * triples, 3: triples} for triples in range(1, 17)]
    built = sum(Counter(ec.pbd_of_type(counts).block_sizes) == counts for counts in types)
    return undecided(
        "It rests on Theorem 11, whose constant is not explicit.",
        f"for block sizes 2 and 3, M = [[1, 1], [0, 1]] and v = 12, {built} of the {len(types)} types with a "
        "triple were built.",
        consistent=built == len(types),
    )


@statement("BO Lemma 13", "the matrices used", expect="proved")
def matrices_meet_hypothesis() -> Finding:
    """The matrices of Proposition 14 and Theorem 17, and the latter's mirror image, meet the hypothesis."""
    columns = [column for m in (FIRST, SECOND, SECOND[::-1, :]) for column in m.T.tolist()]
    used = [[k - 2 + i for i in range(3) if column[i]] for column in columns]
    return prove(
        "For every k, two of the block sizes in each column differ by 1.",
        *(equal(second - first, 1) for first, second, *_ in used),
    )


def inverse_step() -> Finding:
    printed = sympy.Matrix([[0, 1, -1], [-1, 1, 0], [1, -1, 1]])
    solution = printed * ALPHA
    return prove(
        "The reduction to Lemma 13: the printed inverse is right, det M = 1, and the entries of M⁻¹α are the "
        "slacks of inequalities (5), (4) and (6).",
        *map(equal, FIRST * solution, ALPHA),
        equal(FIRST.det(), 1),
        *map(equal, solution, [mid - high, mid - low, low + high - mid]),
    )


@statement("BO Proposition 14", expect="proved")
def three_sizes() -> Finding:
    """For k > 3 and large v, every feasible type with α_k ≥ α_(k−1), α_k ≥ α_(k+1) and α_(k−1) + α_(k+1) ≥
    α_k is that of a PBD(v, {k − 1, k, k + 1}), given Lemma 13."""
    return inverse_step()


@statement("BO Proposition 14", "the formula for X", expect="refuted")
def misprinted_solution() -> Finding:
    """The solution of MX = α is X = Mα, as the proof's last lines have it."""
    alpha = sympy.Matrix([1, 1, 1])
    image = FIRST * FIRST * alpha
    return instance(f"For α = (1, 1, 1) this gives MX = {tuple(image)}.", holds=image == alpha).corrected(
        "A misprint for X = M⁻¹α, which is displayed correctly just above.", inverse_step()
    )


@statement("BO Lemma 15", expect="proved")
def one_more_pair() -> Finding:
    """Trading 2t blocks of size k for t of size k − 1 and t of size k + 1 covers t more pairs."""
    return prove(
        "The whole identity.",
        equal(covered(low + t, mid - 2 * t, high + t), covered(low, mid, high) + t),
    )


def direct_coherence_bound() -> Finding:
    return prove(
        "The coherence is at most k/(v − 1), so n ≤ 4(v − 1)²/k² is enough for Theorem 2. That follows from "
        "n ≤ v(v − 1)/((k − 1)(k − 2)) if k ≥ 4, and for k = 3 from n ≤ v(v − 1)/6, which holds when the "
        "mean block size is at least 3.",
        at_most(v * (v - 1) / ((k - 1) * (k - 2)), 4 * (v - 1) ** 2 / k**2, {v: k + a, k: 4 + b}),
        at_most(3 * (low + mid + high), covered(low, mid, high), {k: 3, high: low + a}),
        at_most(v * (v - 1) / 6, 4 * (v - 1) ** 2 / 9, {v: 3 + a}),
    )


@statement("BO Proposition 16", expect="gap")
def integer_ratio() -> Finding:
    """For every integer k > 3 and all large n, some n × kn matrix recovers every t ≤ √n/4. The proof applies
    Theorem 10 to block sizes k − 1, k and k + 1."""
    return coverage("Of k from 4 to 100", range(4, 101), lambda k: is_narrow(k - 1, k + 1)).corrected(
        "Theorem 10 needs k + 1 ≤ √2(k − 2). The proposition stands, by using Theorem 2 directly.",
        direct_coherence_bound(),
    )


@statement("BO Proposition 16", "the counting", expect="proved")
def integer_ratio_counting() -> Finding:
    """The types (n/4 + τ, n/2 − 2τ, n/4 + τ) with 0 ≤ τ ≤ n/12 have n blocks and kn columns, meet (8), and
    cover n·C(k, 2) + n/4 + τ pairs. Theorem 10 applies to them from k = 10."""
    family = {low: n / 4 + tau, mid: n / 2 - 2 * tau, n: 12 * tau + a}
    return prove(
        "Equations (8) to (11), and the hypothesis of Theorem 10 for k ≥ 10.",
        equal(2 * low + mid, n, family),
        equal((k - 1) * low + k * mid + (k + 1) * low, k * n, family),
        equal(covered(low, mid, low), low * (k**2 - k + 1) + mid * (k**2 - k) / 2),
        equal(covered(low, mid, low), n * pairs(k) + n / 4 + tau, family),
        at_most(low, mid, family),
        at_most(mid, 2 * low, family),
        for_all(k + 1 <= sympy.sqrt(2) * (k - 2), k >= 10),
    )


@statement("BO Theorem 17", expect="gap")
def rational_ratio() -> Finding:
    """For every rational h > 3 and all large n, some n × ⌊hn⌋ matrix recovers every t ≤ √n/4. The proof
    applies Theorem 10 to block sizes k − 1, k and k + 1, where k is the integer nearest to h."""
    return coverage("Of k from 3 to 100", range(3, 101), lambda k: is_narrow(k - 1, k + 1)).corrected(
        "The theorem stands, by using Theorem 2 directly. For h < 7/2, k = 3 is also outside Proposition 14, "
        "but Lemma 13 applies to it just the same.",
        direct_coherence_bound(),
    )


@statement("BO Theorem 17", "first case", expect="refuted")
def first_case() -> Finding:
    """With h = k + ε and ε ≤ 1/4, the type (τ, n − εn − 2τ, εn + τ) meets (4) to (6) for τ/n in
    [(1 − ε)/4, (1 − ε)/3]."""
    x = multiplicities(FIRST)
    point = {n: 48, epsilon: QUARTER, tau: 48 * (1 - QUARTER) / 4}
    alpha = ALPHA.xreplace(THEOREM_17_TYPE).xreplace(point)
    return instance(
        f"n = 48, ε = 1/4 and τ = {point[tau]} give the type {tuple(alpha)}, against (5).",
        holds=all(entry >= 0 for entry in x.xreplace(point)),
    ).corrected(
        "The interval is [(1 − 2ε)/4, (1 − 2ε)/3], as the preceding line gives. It still has length of "
        "order n.",
        prove(
            "The slacks of (5) and (6) vanish at these ends, that of (4) is no less than that of (5), and "
            "the length is at least n/24.",
            equal(x[0], 3 * (n * (1 - 2 * epsilon) / 3 - tau)),
            equal(x[2], 4 * (tau - n * (1 - 2 * epsilon) / 4)),
            at_most(x[0], x[1]),
            at_most(n / 24, n * (1 - 2 * epsilon) / 12, {epsilon: QUARTER - a}),
        ),
    )


@statement("BO Theorem 17", "second case", expect="proved")
def second_case() -> Finding:
    """For 1/4 ≤ ε ≤ 1/2, the second matrix serves for τ/n in [(1 − 2ε)/8, (2 − 3ε)/15], an interval of length
    (1 + 6ε)/120 ≥ 1/48. (The case is introduced by n/4 ≤ τ ≤ n/2, where σ = ⌊εn⌋ is meant.)"""
    x, start, end = multiplicities(SECOND), (1 - 2 * epsilon) / 8, (2 - 3 * epsilon) / 15
    return prove(
        "The interval and its length, with εn for ⌊εn⌋; det M = 1; and τ < n/4 throughout.",
        equal(SECOND.det(), 1),
        *map(equal, x, [tau, 15 * (n * end - tau), 8 * (tau - n * start)]),
        equal(end - start, (1 + 6 * epsilon) / 120),
        at_most(sympy.Rational(1, 48), end - start, {epsilon: QUARTER + a}),
        less(end, QUARTER),
    )


@statement("BO Theorem 17", "the length n/36", expect="gap")
def announced_length() -> Finding:
    """For every ε the proof finds an interval of τ of length at least n/36, as it announces."""

    formula = sympy.Piecewise(((1 - 2 * epsilon) / 12, epsilon <= QUARTER), ((1 + 6 * epsilon) / 120, True))
    both_cases = [epsilon >= 0, 2 * epsilon <= 1]
    return coverage(
        "Of ε = 0, 1/36, …, 1/2",
        [sympy.Rational(i, 36) for i in range(19)],
        lambda e: bool(36 * formula.subs(epsilon, e) >= 1),
    ).corrected(
        "The two cases give n/48, which serves equally well.",
        prove(
            "For every real ε from 0 to 1/2 the length is at least n/48, and it is below n/36 just when "
            "1/4 < ε < 7/18.",
            for_all(48 * formula >= 1, both_cases),
            for_all(sympy.Equivalent(36 * formula < 1, (4 * epsilon > 1) & (18 * epsilon < 7)), both_cases),
        ),
    )
