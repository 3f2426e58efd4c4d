"""BO §1 and §2: coherence, ε-equiangular frames and Construction 7."""

from fractions import Fraction
from itertools import combinations, product
from math import comb, isqrt

import sympy

import exactcs as ec
from proofs import Finding, at_most, equal, for_all, instance, less, prove, require, statement, verify
from proofs.exact import (
    apply,
    coherence_guarantee,
    from_rows,
    independent,
    inner,
    l1_sparsity,
    square,
    squared_cosines,
    squared_modulus,
    squared_welch,
)
from proofs.families import Construction, is_narrow, listing, narrow_designs, ready_families, small_designs

# k and K are the least and greatest block sizes; a, b and c are non-negative slack.
n, N, v, k, K, t, mu, a, b, c = sympy.symbols("n N v k K t mu a b c")


def fano_etf() -> Construction:
    """The real 7×28 equiangular tight frame."""
    frame = Construction(ec.projective_plane(2), ec.sylvester, spare=1)
    require(squared_cosines(frame.columns) == {squared_welch(*frame.shape)}, "the frame is an ETF")
    return frame


def coherence_step() -> Finding:
    return prove(
        "With unit columns a null vector h has |h_j| ≤ μ‖h‖₁/(1 + μ). The step covered: t such entries "
        "hold less than half of ‖h‖₁ when 1/μ > 2t − 1, and exactly half at 1/μ = 2t − 1.",
        for_all(2 * t * mu / (1 + mu) < 1, [mu > 0, 1 / mu > 2 * t - 1]),
        equal(2 * t * mu / (1 + mu), 1, {mu: 1 / (2 * t - 1)}),
    )


@statement("BO Theorem 2", expect="refuted", coq=["recovery_by_coherence"])
def coherence_gives_recovery() -> Finding:
    """Any matrix of coherence μ has (ℓ1, t)-recoverability for t < 1/(2μ) + 1/2."""
    rows = [[10, 0, 1], [0, 10, 1]]
    promised, actual = (
        coherence_guarantee(max(squared_cosines(from_rows(rows)))),
        l1_sparsity(from_rows(rows)),
    )
    return instance(
        f"The coherence of {rows} promises t = {promised}, and the largest t recovered is {actual}.",
        holds=actual >= promised,
    ).corrected("It holds for columns of equal norm, as those of Construction 7 are.", coherence_step())


@statement("BO §1.1", "the square-root bottleneck", expect="refuted")
def bottleneck() -> Finding:
    """If N > (4n − 1)/3, coherence can only establish t < √n."""
    rows = [x for x in range(13) if x not in ec.singer_difference_set(3)]
    cosines = squared_cosines([{x: ec.root_of_unity(13, x * j) for x in rows} for j in range(13)])
    require(4 * len(rows) - 1 < 3 * 13, "N > (4n − 1)/3")
    reached = coherence_guarantee(max(cosines))
    return instance(
        f"The {len(rows)}×13 ETF on the complement of a Singer set has t = {reached} by coherence.",
        holds=reached**2 < len(rows),
    ).corrected(
        "The bound is t < √n + 1/2: the last term of inequality (2) remains.",
        prove(
            "The Welch bound is at least 1/(2√n) when N ≥ (4n − 1)/3.",
            at_most(1 / (4 * n), squared_welch(n, N), {N: (4 * n - 1) / 3 + a, n: 2 + b}),
        ),
    )


@statement("BO §2", "recovery by an ETF", expect="refuted")
def etf_recovery() -> Finding:
    """An equiangular tight frame (ETF) of coherence μ recovers every t ≤ 1/(2μ) + 1/2."""
    frame = fano_etf()
    require(squared_welch(*frame.shape) == Fraction(1, 9), "μ = 1/3, so that t = 2 is promised")
    return instance(
        "In the real 7×28 ETF, μ = 1/3 and t = 2 is promised. The four columns at a point sum to zero, so "
        "e₀ + e₁ and −e₂ − e₃ have the same measurements.",
        holds=apply(frame.columns, {0: 1, 1: 1}) != apply(frame.columns, {2: -1, 3: -1}),
    ).corrected("The inequality is strict, as in Theorem 2; so is (3).", coherence_step())


@statement("BO §2", "the size of a real ETF", expect="refuted")
def real_etf_size() -> Finding:
    """A real ETF in dimension d has at most C(d, 2) vectors."""
    d, size = fano_etf().shape

    def projections_are_independent(design: ec.Design) -> bool:
        frame = Construction(design, ec.real_hadamard, spare=1)
        rows = frame.shape[0]
        upper = [{i * rows + j: u[i] * u[j] for i in u for j in u if i <= j} for u in frame.columns]
        return independent(upper) and len(upper) <= comb(rows + 1, 2)

    return instance(
        f"The real {d}×{size} ETF has more than {comb(d, 2)} vectors.", holds=size <= comb(d, 2)
    ).corrected(
        "The bound is C(d + 1, 2), since the symmetric matrices uuᵀ are independent.",
        verify(
            "The real Steiner ETFs on K₄, PG(2,2) and PG(3,2)",
            [ec.steiner_system(4, 2), ec.projective_plane(2), ec.projective_geometry(3, 2)],
            projections_are_independent,
        ),
    )


@statement("BO Proposition 4", expect="proved", coq=["recovery_by_epsilon"])
def equiangular_recovery() -> Finding:
    """An ε-equiangular frame with columns of equal norm recovers every t ≤ √n/(2(1 + ε))."""
    return prove(
        "The step from Theorem 2: 1/Welch² = n + n(n − 1)/(N − n), which is at least n.",
        equal(1 / squared_welch(n, N), n + n * (n - 1) / (N - n)),
        at_most(n, 1 / squared_welch(n, N), {N: n + 1 + a, n: 1 + b}),
    )


@statement("BO Proposition 4", "columns of any norm", expect="refuted")
def equiangular_recovery_unscaled() -> Finding:
    """The same holds for every ε-equiangular frame: Definition 3 allows columns of any norm."""
    columns = list(fano_etf().columns)
    columns[0] = apply(columns, {0: Fraction(1, 10)})
    require(squared_cosines(columns) == {squared_welch(7, 28)}, "ε = 0")
    rival = dict.fromkeys([1, 2, 3], Fraction(-1, 10))
    norm = sum(map(abs, rival.values()))
    return instance(
        "Divide column 0 of the 7×28 ETF by 10. Then ε = 0 and t = 1 is promised, but e₀ has the "
        f"measurements of a vector of ℓ1 norm {norm}.",
        holds=apply(columns, rival) != columns[0] or norm > 1,
    ).corrected("Like Theorem 2, it needs columns of equal norm.", coherence_step())


@statement("BO Remark 5", expect="refuted")
def limit_of_coherence() -> Finding:
    """If N ≥ 2n, coherence cannot establish any t above √n/(√2(1 + ε))."""
    certificate = ec.certify(ec.design_frame(ec.projective_plane(7)))
    rows, columns = certificate.shape
    require(columns >= 2 * rows and certificate.epsilon == 1, "N ≥ 2n and ε = 1")
    reached = coherence_guarantee(square(certificate.coherence))
    return instance(
        f"Construction 7 on PG(2,7) has n = {rows} and ε = 1, so the limit is √({rows}/8). Its coherence "
        f"{certificate.coherence} gives t = {reached}.",
        holds=8 * reached**2 <= rows,
    ).corrected(
        "Coherence cannot establish any t above √(n/2) + 1/2. The remark's conclusion, that Proposition 4 is "
        "within a constant factor of this, stands.",
        prove(
            "If N ≥ 2n, then n(n − 1)/(N − n) ≤ n and 1/Welch² < 2n.",
            at_most(n * (n - 1) / (N - n), n, {N: 2 * n + a, n: 1 + b}),
            less(1 / squared_welch(n, N), 2 * n, {N: 2 * n + a, n: 1 + b}),
        ),
    )


@statement("BO Construction 7", expect="verified", coq=["unit_columns", "construction_7_overlaps"])
def construction_7() -> Finding:
    """The matrix has a row for each block and Σ r_x = Σ |B| unit columns. Columns at one point are
    orthogonal, and those at points x ≠ y meet at 1/√(r_x·r_y)."""

    def holds(design: ec.Design) -> bool:
        frame, r = Construction(design), design.replication_numbers
        owner = [x for x in design.points for _ in frame.at[x]]
        gram = all(
            squared_modulus(inner(frame.columns[i], frame.columns[j]))
            == (r[owner[i]] ** 2 if i == j else int(owner[i] != owner[j]))
            for i, j in product(range(len(owner)), repeat=2)
        )
        return gram and frame.shape[1] == sum(r) == sum(design.block_sizes)

    return verify(listing(small_designs()), small_designs(), holds)


@statement("BO Construction 7", "it is a frame", expect="verified")
def construction_7_spans() -> Finding:
    """The matrix has rank n, so it is a frame. (The text says that the rows span ℝⁿ, and cites a theorem on
    designs. It is the columns that span, in ℂⁿ, and the orthogonality of the rows in Lemma 8 is enough to
    show it. The incidence matrix alone has rank at most v, which may be less than n.)"""
    return verify(listing(small_designs()), small_designs(), lambda d: independent(Construction(d).rows()))


@statement("BO §2", "before Lemma 8", expect="refuted", coq=["construction_7_tight"])
def never_tight() -> Finding:
    """The frames of Construction 7 are not tight."""
    fano = ec.certify(ec.design_frame(ec.projective_plane(2)))
    return instance(
        f"On PG(2,2) the frame is tight, with bound {fano.frame_bound}.", holds=not fano.is_tight
    ).corrected(
        "A row's squared norm is its block's size, so they are tight just when all blocks have one size.",
        verify(
            listing(small_designs()),
            small_designs(),
            lambda d: ec.certify(ec.design_frame(d)).is_tight == (len(set(d.block_sizes)) == 1),
        ),
    )


@statement("BO Lemma 8", expect="verified", coq=["tight_by_row_scales"])
def rows_are_orthogonal() -> Finding:
    """The rows of Construction 7 are orthogonal, so scaling them to one length gives a tight frame."""

    def holds(design: ec.Design) -> bool:
        orthogonal = not any(inner(p, q) for p, q in combinations(Construction(design).rows(), 2))
        return orthogonal and ec.certify(ec.design_frame(design).normalize_rows()).is_tight

    return verify(listing(small_designs()), small_designs(), holds)


@statement("BO Proposition 9", expect="proved", coq=["construction_7_epsilon"])
def one_equiangular() -> Finding:
    """If 2 ≤ K_min and K_max ≤ √2(K_min − 1), Construction 7 is 1-equiangular."""
    sizes = {v: k + a, k: 2 + b}
    return prove(
        "The inequalities of steps 2 and 4, squared, given the counts of step 1: Welch² ≥ 1/(2n) ≥ "
        "(K_min − 1)²/(2(v − 1)²) ≥ K_max²/(4(v − 1)²), and the coherence is below K_max/(v − 1). The side "
        "condition N ≥ 2n − 1 always holds, as N ≥ n·K_min.",
        at_most(1 / (2 * n), squared_welch(n, N), {N: n * k + a, k: 2 + b, n: 1 + c}),
        at_most(k * (k - 1) / (v * (v - 1)), 1 / n, {n: v * (v - 1) / (k * (k - 1) + c), **sizes}),
        at_most((k - 1) ** 2 / (v - 1) ** 2, k * (k - 1) / (v * (v - 1)), sizes),
        for_all((k - 1) ** 2 / 2 >= K**2 / 4, [k >= 2, k <= K, sympy.sqrt(2) * (k - 1) >= K]),
        less((K - 1) / (v - 1), K / (v - 1), {v: 2 + b}),
    )


@statement("BO Proposition 9", "on designs", expect="verified")
def one_equiangular_designs() -> Finding:
    """The counts of step 1 hold, and the coherence is at most twice the Welch bound."""

    def holds(design: ec.Design) -> bool:
        low, high, points = min(design.block_sizes), max(design.block_sizes), len(design.points)
        require(is_narrow(low, high), "K_max ≤ √2(K_min − 1)")
        certificate, blocks = ec.certify(ec.design_frame(design)), len(design.blocks)
        return (
            all(r * (low - 1) <= points - 1 <= r * (high - 1) for r in design.replication_numbers)
            and blocks * comb(low, 2) <= comb(points, 2) <= blocks * comb(high, 2)
            and square(certificate.coherence) <= 4 * squared_welch(*certificate.shape)
        )

    return verify(listing(narrow_designs()), narrow_designs(), holds)


@statement("BO Proposition 9", "on families", expect="proved")
def one_equiangular_families() -> Finding:
    """On the classical families, Construction 7 is 1-equiangular even where the hypothesis fails."""
    figures = [family.formulas() for family in ready_families().values()]
    return prove(
        f"The coherence is at most twice the Welch bound, for all {', '.join(ready_families())}.",
        *(for_all(sympy.Le(f.coherence, 2 * f.welch_bound, evaluate=False), f.where) for f in figures),
    )


@statement("BO Proposition 9", "step 2", expect="refuted")
def strict_block_count() -> Finding:
    """1/n < K_max(K_max − 1)/(v(v − 1)), strictly."""
    plane = ec.projective_plane(3)
    left = Fraction(1, len(plane.blocks))
    right = Fraction(comb(max(plane.block_sizes), 2), comb(len(plane.points), 2))
    return instance(f"On PG(2,3) the sides are {left} and {right}.", holds=left < right).corrected(
        "This link is ≤, with equality for Steiner systems. The proposition is not affected.",
        prove(
            "The two links beside it are strict, for n ≥ 2 and v > K_max ≥ 2.",
            less(squared_welch(n, N), 1 / n, {N: n + a, n: 2 + b}),
            less(K * (K - 1) / (v * (v - 1)), K**2 / (v - 1) ** 2, {v: K + 1 + a, K: 2 + b}),
        ),
    )


@statement("BO §2", "one block of size 5", expect="proved")
def one_five() -> Finding:
    """On a PBD(v, {3,5}) with one block of size 5, Construction 7 is 1-equiangular for every v ≥ 5."""
    counts = {N: 3 * n + 2, n: (v * (v - 1) / 2 - 10) / 3 + 1, v: 5 + a}
    return prove(
        "The greatest inner product, 2/(v − 3), is at most twice the Welch bound.",
        at_most(4 / (v - 3) ** 2, 4 * squared_welch(n, N), counts),
    )


@statement("BO Theorem 10", expect="proved", coq=["construction_7_recovery"])
def quarter_root() -> Finding:
    """Under the hypothesis of Proposition 9, Construction 7 recovers every t ≤ √n/4."""
    twice_welch = 2 * sympy.sqrt(squared_welch(n, N))
    return prove(
        "The step from Proposition 9 to Theorem 2: if the coherence μ is at most twice the Welch bound, then "
        "√n/4 < 1/(2μ) + 1/2.",
        for_all(sympy.sqrt(n) / 4 < (1 / mu + 1) / 2, [n >= 1, n < N, mu > 0, mu <= twice_welch]),
    ).also(
        verify(
            listing(narrow_designs()) + ", by the certified lower bound",
            narrow_designs(),
            lambda d: ec.certify(ec.design_frame(d)).recoverable_sparsity.lower >= isqrt(len(d.blocks) // 16),
        )
    )
