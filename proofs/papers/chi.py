"""Chi's lecture. The matrix is m × n, with m measurements."""

from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product

import sympy

from proofs import Finding, at_most, equal, for_all, instance, prove, require, statement, verify
from proofs.exact import (
    Matrix,
    coherence_guarantee,
    from_rows,
    independent,
    inner,
    spark,
    squared_cosines,
    squared_welch,
)
from proofs.families import INTEGER_MATRICES, integer_matrices

# head is the norm of h on T₀ ∪ T₁, tail is ‖x − x_k‖₁/√k, and noise is αε. a and b are slack.
delta, rho, head, tail, noise, a, b = sympy.symbols("delta rho head tail noise a b")


def row_count(matrix: Matrix) -> int:
    return 1 + max(max(column) for column in matrix)


def sparse_solutions_are_unique(matrix: Matrix, sparsity: int) -> bool:
    """Two solutions of that sparsity would differ by a null vector on twice as many columns."""
    return all(map(independent, combinations(matrix, min(2 * sparsity, len(matrix)))))


@statement("Chi Proposition 1", expect="verified")
def compressibility() -> Finding:
    """For q > p > 0, the best k-term approximation has ‖x − x_k‖_q ≤ k^(1/q − 1/p)·‖x‖_p."""

    def holds(x: tuple[int, ...]) -> bool:
        return all(
            bool(sum(e**q for e in x[k:]) ** p * k ** (q - p) <= sum(e**p for e in x) ** q)
            for p, q in combinations(range(1, 5), 2)
            for k in range(1, len(x))
        )

    return verify(
        "All k and whole 1 ≤ p < q ≤ 4, for every 6 magnitudes from 0 to 5",
        combinations_with_replacement(range(5, -1, -1), 6),
        holds,
    )


@statement("Chi", "the range of the spark", expect="refuted")
def spark_range() -> Finding:
    """Every m × n matrix has 2 ≤ spark ≤ m + 1."""
    rows = [[1, 0, 0], [0, 1, 0]]
    least = spark(from_rows(rows))
    return instance(f"The spark of {rows} is {least}.", holds=2 <= least <= len(rows) + 1).corrected(
        "It holds if no column is zero and n > m.",
        verify(INTEGER_MATRICES, integer_matrices(), lambda A: 2 <= spark(A) <= row_count(A) + 1),
    )


@statement("Chi Theorem 1", expect="verified")
def uniqueness_by_spark() -> Finding:
    """A solution with fewer than spark/2 non-zero entries is the only sparsest one."""
    return verify(
        INTEGER_MATRICES, integer_matrices(), lambda A: sparse_solutions_are_unique(A, (spark(A) - 1) // 2)
    )


@statement("Chi", "spark and coherence", expect="verified", coq=["spark_by_coherence"])
def spark_by_coherence() -> Finding:
    """The spark exceeds 1/μ. We check the sharper spark ≥ 1 + 1/μ, which is what Theorem 3 needs."""
    return verify(
        INTEGER_MATRICES, integer_matrices(), lambda A: (spark(A) - 1) ** 2 * max(squared_cosines(A)) >= 1
    )


@statement("Chi", "the Welch bound", expect="refuted", coq=["welch_bound"])
def welch() -> Finding:
    """An m × n matrix has μ² ≥ (m − n)/(n(m − 1))."""
    rows = [[1, 0], [0, 1], [0, 0]]
    m, n = len(rows), len(rows[0])
    actual, printed = max(squared_cosines(from_rows(rows))), Fraction(m - n, n * (m - 1))
    return instance(
        f"{rows} has μ² = {actual}, below {printed}. For m < n the printed bound is negative, and says "
        f"nothing.",
        holds=actual >= printed,
    ).corrected(
        "The letters are interchanged: μ² ≥ (n − m)/(m(n − 1)).",
        verify(
            INTEGER_MATRICES,
            integer_matrices(),
            lambda A: max(squared_cosines(A)) >= squared_welch(row_count(A), len(A)),
        ),
    )


@statement("Chi Lemma 2", expect="verified")
def gershgorin() -> Finding:
    """Each eigenvalue lies in a disc about some diagonal entry, whose radius is the sum of the other
    magnitudes in that row."""

    def holds(rows: list[list[int]]) -> bool:
        polynomial = sympy.Poly(sympy.Matrix(rows).charpoly(a).as_expr(), a).sqf_part()
        require(polynomial.count_roots() == polynomial.degree(), "the eigenvalues are real")
        radii = [sum(map(abs, row)) - abs(row[i]) for i, row in enumerate(rows)]
        merged: list[list[int]] = []
        for start, end in sorted(
            (rows[i][i] - radius, rows[i][i] + radius) for i, radius in enumerate(radii)
        ):
            if merged and start <= merged[-1][1]:
                merged[-1][1] = max(merged[-1][1], end)
            else:
                merged.append([start, end])
        return bool(sum(polynomial.count_roots(*ends) for ends in merged) == polynomial.degree())

    symmetric = [[[-5, p, q], [p, 0, s], [q, s, 6]] for p, q, s in product(range(-1, 3), repeat=3)]
    return verify(
        "The lecture's example, and the symmetric matrices with diagonal −5, 0, 6 and other entries from −1 "
        "to 2, by Sturm sequences",
        [[[4, 2, 3], [-2, -5, 8], [1, 0, 3]], *symmetric],
        holds,
    )


@statement("Chi Theorem 3", expect="verified")
def uniqueness_by_coherence() -> Finding:
    """A solution with fewer than 1/2 + 1/(2μ) non-zero entries is the only sparsest one. (This is about ℓ0,
    so the columns may have any norms. The ℓ1 version, BO Theorem 2, needs equal norms.)"""
    return verify(
        INTEGER_MATRICES,
        integer_matrices(),
        lambda A: sparse_solutions_are_unique(A, coherence_guarantee(max(squared_cosines(A)))),
    )


@statement("Chi Proposition 2", expect="proved")
def near_orthogonality() -> Finding:
    """Real vectors on disjoint supports of sizes s₁ and s₂ have |⟨Ax₁, Ax₂⟩| ≤ δ·‖x₁‖·‖x₂‖, with the RIP
    constant δ of order s₁ + s₂."""
    plus, minus = sympy.symbols("plus minus")
    return prove(
        "The polarisation identity, coordinate by coordinate; and for unit vectors, squared norms "
        "‖A(x₁ ± x₂)‖² between 2(1 − δ) and 2(1 + δ) differ by at most 4δ.",
        equal(a * b, ((a + b) ** 2 - (a - b) ** 2) / 4),
        at_most((plus - minus) / 4, delta, {plus: 2 * (1 + delta) - a, minus: 2 * (1 - delta) + b}),
    )


def error_bound(noise: sympy.Expr) -> sympy.Expr:
    return 2 * (1 + rho) / (1 - rho) * tail + 2 * noise / (1 - rho)


@statement("Chi Theorem 4", expect="proved")
def basis_pursuit() -> Finding:
    """If δ₂ₖ < √2 − 1, basis pursuit errs by at most C₀‖x − x_k‖₁/√k, with C₀ = 2(1 + ρ)/(1 − ρ) and
    ρ = √2·δ/(1 − δ)."""
    root_2 = sympy.sqrt(2)
    return prove(
        "The constants. (a + b)² ≤ 2(a² + b²); ρ < 1 just when δ < √2 − 1; and with e = ‖x − x_k‖₁/√k, a "
        "norm H ≤ ρ(H + 2e) on T₀ ∪ T₁ gives the error 2H + 2e ≤ C₀e.",
        for_all((a + b) ** 2 <= 2 * (a**2 + b**2)),
        for_all(sympy.Equivalent(root_2 * delta / (1 - delta) < 1, delta < root_2 - 1), delta < 1),
        equal(rho * (head + 2 * tail) - head, b, {head: (2 * rho * tail - b) / (1 - rho)}),
        at_most(
            2 * head + 2 * tail, error_bound(0), {head: (2 * rho * tail - b) / (1 - rho), rho: a / (1 + a)}
        ),
    )


def noisy_constants() -> Finding:
    root, epsilon = sympy.symbols("root epsilon")  # root is √(1 + δ)
    solved = {head: (noise + 2 * rho * tail - b) / (1 - rho)}
    return prove(
        "The constants. With the noise term 2ε√(1 + δ)·H, dividing by (1 − δ)H gives H ≤ αε + ρ(H + 2e), "
        "and so the error 2H + 2e ≤ C₀e + 2αε/(1 − ρ).",
        equal(2 * epsilon * root * head / ((1 - delta) * head), 2 * root / (1 - delta) * epsilon),
        equal(noise + rho * (head + 2 * tail) - head, b, solved),
        at_most(2 * head + 2 * tail, error_bound(noise), {**solved, rho: a / (1 + a)}),
    )


@statement("Chi Theorem 5", expect="proved")
def noisy_basis_pursuit() -> Finding:
    """Under noise of norm ε the bound gains 2αε/(1 − ρ), with α = 2√(1 + δ)/(1 − δ)."""
    return noisy_constants()


@statement("Chi Theorem 5", "the noise term in the proof", expect="refuted")
def noise_term() -> Finding:
    """⟨Ah, Ah′⟩ ≤ 2ε·δ₂ₖ·‖h′‖, where h′ is the error h on T₀ ∪ T₁."""
    identity, epsilon = from_rows([[1, 0], [0, 1]]), Fraction(1, 2)
    constant = max(abs(inner(p, q) - (p is q)) for p in identity for q in identity)
    error = max(1 - epsilon, Fraction(0)) - 1  # the least |z| within ε of 1, less 1
    return instance(
        f"Let A = I, so δ = {constant}, with y = x = e₀ and ε = {epsilon}. Then h = {error}·e₀, and the left "
        f"side is {error**2}.",
        holds=error**2 <= 2 * epsilon * constant * abs(error),
    ).corrected(
        "The factor is √(1 + δ₂ₖ) in place of δ₂ₖ. The final constant α already has it.", noisy_constants()
    )
