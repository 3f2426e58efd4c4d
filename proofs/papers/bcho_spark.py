"""BCHO §2 and §3: the real form, the uncertainty principle, and the spark."""

from fractions import Fraction
from functools import partial
from itertools import combinations
from random import Random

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
    require,
    statement,
    verify,
)
from proofs.exact import (
    Column,
    apply,
    circuits,
    independent,
    l1_sparsity,
    restrict,
    spark,
    square,
    squared_cosines,
    squared_modulus,
)
from proofs.families import (
    INTEGER_MATRICES,
    Construction,
    complete_graph,
    hadamard_columns,
    integer_matrices,
    is_narrow,
    listing,
    narrow_designs,
    plane_less_oval,
    small_designs,
)

# k and K are the least and greatest block sizes, and m is (k − 1)². a, b, c and d are slack.
n, v, k, K, m, r, t, a, b, c, d = sympy.symbols("n v k K m r t a b c d")


def has_zeros(hadamard: ec.Hadamard, columns: int, zeros: int) -> bool:
    """Whether a non-zero combination of at most so many columns has at least so many zeros."""
    matrix, indices = hadamard_columns(hadamard), range(hadamard.order)
    return not all(
        independent(restrict(matrix, rows, chosen))
        for rows in combinations(indices, zeros)
        for chosen in combinations(indices, columns)
    )


def triangle_vector(frame: Construction, x: int, y: int, z: int) -> Column:
    """Remark 8: at each corner, a spike on the side out less a spike on the side in. It is checked."""
    vector: Column = {}
    for before, corner, after in ((z, x, y), (x, y, z), (y, z, x)):
        spikes = [frame.spike(corner, frame.joining(corner, other)) for other in (after, before)]
        vector |= apply(spikes, {0: 1, 1: -1})
    require(bool(vector) and not apply(frame.columns, vector), "the triangle gives a null vector")
    return vector


def any_r_columns_are_independent() -> Finding:
    designs = {name: small_designs()[name] for name in ("K₃", "K₅", "a near-pencil on 5 points", "PG(2,2)")}
    return verify(
        listing(designs) + ", with every set of r₁ columns",
        designs,
        lambda d: all(map(independent, combinations(Construction(d).columns, min(d.replication_numbers)))),
    )


@statement("BCHO Construction 1", expect="verified")
def construction_1() -> Finding:
    """This is BO Construction 7. Written out entry by entry, it has the shape, the rank and the coherence
    that `design_frame` is certified to have."""

    def holds(design: ec.Design) -> bool:
        frame, certificate = Construction(design), ec.certify(ec.design_frame(design))
        return (
            frame.shape == certificate.shape
            and independent(frame.rows()) == (certificate.rank == len(design.blocks))
            and max(squared_cosines(frame.columns)) == square(certificate.coherence)
        )

    return verify(listing(small_designs()), small_designs(), holds)


@statement("BCHO Remark 2", expect="proved")
def orders_of_growth() -> Finding:
    """With mean replication number r and mean block size k: N = rv = kn, kr ∼ v, k²n ∼ v² and n ≥ v. We
    check the counts behind the two ∼: (K_min − 1)N ≤ v(v − 1) ≤ (K_max − 1)N."""

    def holds(design: ec.Design) -> bool:
        sizes, points, columns = design.block_sizes, len(design.points), sum(design.replication_numbers)
        between = (min(sizes) - 1) * columns <= points * (points - 1) <= (max(sizes) - 1) * columns
        return between and columns == sum(sizes) and len(sizes) >= points

    designs = small_designs() | narrow_designs()
    return prove(
        "Those counts, block by block: one of size t has t of the N columns, and t(t − 1) of the v(v − 1) "
        "ordered pairs. That n ≥ v is Fisher's inequality, which is quoted.",
        for_all([(k - 1) * t <= t * (t - 1), t * (t - 1) <= (K - 1) * t], [k >= 2, t >= k, t <= K]),
    ).also(verify(", ".join(designs), designs, holds))


@statement("BCHO Lemma 3", expect="proved")
def real_form() -> Finding:
    """The map a + ib ↦ [[a, b], [−b, a]] is an isometry, in the operator norm, and respects products."""

    def image(real: sympy.Expr, imaginary: sympy.Expr) -> sympy.Matrix:
        return sympy.Matrix([[real, imaginary], [-imaginary, real]])

    return prove(
        "The scalar case: the map takes products to products and conjugates to transposes, and MᵀM = "
        "(a² + b²)I. The matrix case applies it block by block.",
        *map(equal, image(a, b) * image(c, d), image(a * c - b * d, a * d + b * c)),
        *map(equal, image(a, -b), image(a, b).T),
        *map(equal, image(a, b).T * image(a, b), (a**2 + b**2) * sympy.eye(2)),
    )


@statement("BCHO §2", "after Lemma 3", expect="refuted")
def real_form_recovers() -> Finding:
    """If a complex matrix recovers t-sparse vectors, so does its real form (read as ℓ1 recovery)."""
    i = ec.root_of_unity(4)
    rows = [[(i - 1) / 12, *(int(p == q) for q in range(11))] for p in range(11)]
    columns = [{p: z for p, z in enumerate(column) if z} for column in zip(*rows, strict=True)]
    null = {0: 6 + 6 * i, **dict.fromkeys(range(1, 12), 1)}
    require(not apply(columns, null) and independent(columns[1:]), "this vector spans the null space")
    require(squared_modulus(null[0]) < (10 - 1) ** 2, "its two largest entries weigh less than the other ten")
    signal = sympy.Matrix([-6, 6] + [0] * 22)
    rival = sympy.Matrix([0, 0] + [1, 0] * 11)
    real = ec.as_frame(rows).realify().to_sympy()

    def keeps_guarantee(design: ec.Design) -> bool:
        frame = ec.design_frame(design)
        return square(ec.certify(frame.realify()).coherence) <= square(ec.certify(frame).coherence)

    return instance(
        "Let the 11×12 matrix [u | I] have every entry of u equal to (i − 1)/12. Its null space is spanned "
        "by (6 + 6i, 1, …, 1), and 6√2 + 1 < 10, so it recovers every 2-sparse complex vector. In the real "
        f"form, a 2-sparse vector of ℓ1 norm {signal.norm(1)} has the measurements of one of norm "
        f"{rival.norm(1)}.",
        holds=real * signal != real * rival or bool(signal.norm(1) < rival.norm(1)),
    ).corrected(
        "The two ℓ1 norms differ. A guarantee from coherence does carry over, as the real form's is no "
        "greater, and that is the kind of guarantee that the paper uses.",
        verify(listing(small_designs()), small_designs(), keeps_guarantee),
    )


@statement("BCHO Lemma 4", expect="verified")
def uncertainty() -> Finding:
    """A non-zero combination of at most u columns of a Hadamard matrix of order n has at least ⌈n/u⌉
    non-zero entries."""
    matrices = {f"F{order}": ec.fourier(order) for order in range(2, 7)} | {"H4": ec.sylvester(4)}
    return verify(
        "Every set of columns of the Fourier matrices of orders 2 to 6, and of the real one of order 4",
        matrices,
        lambda h: not any(has_zeros(h, u, h.order + 1 - -(-h.order // u)) for u in range(1, h.order + 1)),
    )


@statement("BCHO Proposition 5", expect="verified", coq=["spark_by_recovery"])
def half_the_spark() -> Finding:
    """A matrix of spark s that has (ℓ1, t)-recoverability has t < s/2."""
    return verify(INTEGER_MATRICES, integer_matrices(), lambda A: 2 * l1_sparsity(A) < spark(A))


@statement("BCHO Proposition 6", expect="proved", coq=["spark_by_counting"])
def spark_from_below() -> Finding:
    """The spark is at least the least replication number r₁."""
    return prove(
        "The last step: t ≥ 2 points with at least r₁/(t − 1) columns each, by Lemma 4, have more than r₁.",
        less(r, t * r / (t - 1), {t: 2 + a, r: 1 + b}),
    )


@statement("BCHO Proposition 6", "on designs", expect="verified")
def spark_from_below_designs() -> Finding:
    """Any r₁ columns are independent: the proof gives the strict inequality."""
    return any_r_columns_are_independent()


@statement("BCHO Proposition 7", expect="verified")
def spark_from_above() -> Finding:
    """The spark is at most r₁ + r₂, the sum of the two least replication numbers."""

    def holds(design: ec.Design) -> bool:
        frame, numbers = Construction(design), design.replication_numbers
        x, y = sorted(design.points, key=numbers.__getitem__)[:2]
        block = frame.joining(x, y)
        null = apply([frame.spike(x, block), frame.spike(y, block)], {0: 1, 1: -1})
        return len(null) == numbers[x] + numbers[y] and not apply(frame.columns, null)

    return verify(listing(small_designs()) + ", with the proof's null vector", small_designs(), holds)


def few_points_need_two_r() -> Finding:
    return prove(
        "Let every replication number be the prime r. A null vector on t points has at least r + 2 − t "
        "columns at each, as no minor of the Fourier matrix vanishes. The step covered: t(r + 2 − t) ≥ 2r "
        "for 2 ≤ t ≤ r.",
        at_most(2 * r, t * (r + 2 - t), {r: t + a, t: 2 + b}),
    )


@statement("BCHO §3", "spark r₁ + r₂", expect="refuted")
def prime_spark() -> Finding:
    """With prime replication numbers and Fourier matrices, the spark is exactly r₁ + r₂."""
    triangle = complete_graph(3)
    null = next(circuits(Construction(triangle).columns))
    return instance(
        f"The triangle has r = 2, and its 3×6 matrix has the dependent columns {sorted(null)}.",
        holds=len(null) == sum(sorted(triangle.replication_numbers)[:2]),
    ).corrected("No shorter null vector lies on r points or fewer.", few_points_need_two_r())


@statement("BCHO §3", "spark r₁ + r₂ for odd primes", expect="gap")
def odd_prime_spark() -> Finding:
    """The same for odd primes, by the fact that the paper names: u columns of a prime Fourier matrix combine
    to at most u − 1 zeros. We know of no counterexample."""
    order, size = sympy.symbols("r t", integer=True)
    least = size * sympy.Max(1, order + 2 - size)
    sizes = {f"({r}, {t})": (r, t) for r in (3, 5) for t in range(2, 2 * r + 2)}
    return coverage(
        "Of the pairs (r, t) with r = 3 or 5, for null vectors on t points",
        sizes,
        lambda case: case[1] * max(1, case[0] + 2 - case[1]) >= 2 * case[0],
    ).corrected(
        "The fact leaves open the null vectors on r + 1 to 2r − 1 points, and settles the others.",
        prove(
            "For all whole r ≥ 2 and t ≥ 2, t·max(1, r + 2 − t) is below 2r just when r < t < 2r.",
            for_all(
                sympy.Equivalent(least < 2 * order, (order < size) & (size < 2 * order)),
                [order >= 2, size >= 2],
            ),
        ),
    )


@statement("BCHO §3", "spark r₁ + r₂ and hyperovals", expect="proved")
def hyperovals_do_not_help() -> Finding:
    """If every replication number is the odd prime r, no null vector on r + 1 points has fewer than 2r
    entries, under any row assignment. Three of its points would have one column each, and every block
    through them just one other of its points. So those three columns would be dependent on the sides of
    their triangle, which we rule out."""

    def holds(case: tuple[int, int]) -> bool:
        one, phase = Fraction(1), ec.root_of_unity(*case)
        return independent([{0: one, 1: one}, {1: one, 2: one}, {2: one, 0: phase}])

    e, half = sympy.symbols("e half", integer=True)
    phase = sympy.exp(sympy.I * a)
    triangle = ((1, 0, phase), (1, 1, 0), (0, 1, 1))
    return prove(
        "Scale the triangle so that five entries are 1, and the sixth is exp(2πi·e/r). Its determinant is 1 "
        "more than that, so for 0 ≤ e < r it vanishes only if 2e = r, which no odd r allows.",
        for_all(sympy.Eq(sympy.Matrix(triangle).det(), 1 + phase, evaluate=False)),
        for_all(sympy.Ne(2 * e, 2 * half + 1, evaluate=False)),
    ).also(
        verify(
            "Every such triangle for r = 3, 5, 7, 11, 13, 17",
            [(order, e) for order in (3, 5, 7, 11, 13, 17) for e in range(order)],
            holds,
        )
    )


@statement("BCHO §3", "spark r₁ + r₂ on designs", expect="verified")
def odd_prime_search() -> Finding:
    """The spark is 2r on these designs with r an odd prime. For r = 3 one row assignment stands for all:
    every permutation of three Fourier rows only permutes and rescales the columns."""
    random, frames = Random(0), {}
    for name, design, shuffles in (
        ("K₄", complete_graph(4), 0),
        ("PG(2,2)", ec.projective_plane(2), 0),
        ("PG(2,2) less a point", ec.projective_plane(2).delete_points([0]), 0),
        ("K₆", complete_graph(6), 5),
    ):
        order = design.replication_numbers[0]
        frames[name] = (order, ec.design_frame(design))
        for _ in range(shuffles):
            rows = [sorted(range(order), key=lambda _: random.random()) for _ in design.points]
            frames[f"{name} with rows {rows}"] = (order, ec.design_frame(design, rows=rows))

    def holds(case: tuple[int, ec.Frame]) -> bool:
        bounds = ec.spark(case[1], seconds=100, progress=False)
        require(bounds.is_exact, "the search for the spark finished")
        return bool(bounds.lower == 2 * case[0])

    return verify(
        "K₄, PG(2,2), PG(2,2) less a point, and K₆ with its rows in order and in 5 seeded orders",
        frames,
        holds,
    )


@statement("BCHO §3", "optimal Hadamard matrices", expect="refuted")
def real_is_never_optimal() -> Finding:
    """Call a Hadamard matrix optimal if no combination of k rows has more than k zeros. Real Hadamard
    matrices are never optimal."""

    def is_optimal(hadamard: ec.Hadamard, allowed: int) -> bool:
        rows = ec.Hadamard(hadamard.exponents.T, root_order=hadamard.root_order)
        return not any(has_zeros(rows, u, u + allowed + 1) for u in range(1, hadamard.order))

    matrices = {f"F{p}": (ec.fourier(p), True) for p in (2, 3, 5)}
    matrices |= {f"H{order}": (ec.real_hadamard(order), False) for order in (4, 8, 12)}
    return instance(
        "No combination of k rows of the real matrix of order 4 has more than k zeros, so it is optimal.",
        holds=not is_optimal(ec.sylvester(4), allowed=0),
    ).corrected(
        "With “more than k − 1 zeros”, prime Fourier matrices are optimal, and real ones of order 4 or more "
        "are not.",
        verify(
            "Fourier matrices of orders 2, 3 and 5, and real ones of orders 4, 8 and 12",
            matrices,
            lambda case: is_optimal(case[0], allowed=-1) == case[1],
        ),
    )


@statement("BCHO Remark 8", expect="verified")
def three_halves() -> Finding:
    """With real Hadamard matrices of order r, three points of an arc carry a null vector of 3r/2 entries."""
    designs = {f"PG(2,{q})": ec.projective_plane(q) for q in (3, 7)}
    designs |= {"K₅": complete_graph(5), "AG(2,3)": ec.affine_plane(3), "STS(25)": ec.steiner_system(25, 3)}

    def holds(design: ec.Design) -> bool:
        frame = Construction(design, ec.real_hadamard)
        sizes = {len(triangle_vector(frame, 0, 1, z)) for z in design.points[2:] if design.is_arc([0, 1, z])}
        return sizes == {3 * design.replication_numbers[0] // 2}

    return verify(f"Every triangle on points 0 and 1 of {', '.join(designs)}", designs, holds)


@statement("BCHO Proposition 9", expect="proved")
def root_two_n() -> Finding:
    """If K_max ≤ √2(K_min − 1) and the matrix has (ℓ1, t)-recoverability, then t < √(2n)."""
    s, sizes = sympy.Symbol("s"), {v: 2 + a, K: 2 + b}
    return prove(
        "The chain v(v − 1)/(K_max(K_max − 1)) > (v − 1)²/K_max² ≥ (v − 1)²/(2(K_min − 1)²) ≥ s²/8, for any "
        "s ≤ 2(v − 1)/(K_min − 1).",
        less((v - 1) ** 2 / K**2, v * (v - 1) / (K * (K - 1)), sizes),
        at_most((v - 1) ** 2 / (2 * m), (v - 1) ** 2 / K**2, {m: K**2 / 2 + c, **sizes}),
        at_most(s**2 / 8, (v - 1) ** 2 / (2 * (k - 1) ** 2), {v: 1 + s * (k - 1) / 2 + a, k: 2 + b}),
    )


@statement("BCHO Theorem 10", expect="refuted")
def within_a_constant() -> Finding:
    """If K_max ≤ √2(K_min − 1), the greatest recoverable sparsity is c√n for a real c in [1/4, √2]."""
    design = ec.Design([range(4)])
    require(is_narrow(min(design.block_sizes), max(design.block_sizes)), "K_max ≤ √2(K_min − 1)")
    largest = l1_sparsity([{i: z.terms[0] for i, z in c.items()} for c in Construction(design).columns])
    return instance(
        f"The design with a single block, of size 4, has n = 1 and recovers t = {largest}.",
        holds=16 * largest**2 >= len(design.blocks),
    ).corrected(
        "That degenerate case is the only exception. BO Theorem 10 gives just ⌊√n/4⌋, but coherence makes up "
        "the rounding whenever there are two blocks or more.",
        prove(
            "Then r ≥ K_min ≥ 4 for the least replication number r, and coherence gives t ≥ (r − 1)/2. The "
            "steps covered: n ≤ (v − 1)²/(K_min − 1)² ≤ 2r², as v − 1 ≤ r·K_max; and 2r² ≤ 16((r − 1)/2)².",
            at_most(v * (v - 1) / (k * (k - 1)), (v - 1) ** 2 / (k - 1) ** 2, {v: k + a, k: 2 + b}),
            at_most((v - 1) ** 2, 2 * r**2 * m, {m: K**2 / 2 + c, r: (v - 1) / K + d, v: 1 + a, K: 2 + b}),
            at_most(2 * r**2, 16 * ((r - 1) / 2) ** 2, {r: 4 + a}),
        ),
    )


@statement("BCHO Example 11", expect="verified")
def example_11() -> Finding:
    """The negated Singer set is an oval of PG(2,7). Removing an oval leaves a PBD(49, {6,7,8}), whose 57×392
    matrix has a 114×784 real form and spark at most 16."""

    def holds(oval: tuple[int, ...]) -> bool:
        plane = ec.projective_plane(7)
        design = plane.delete_points(oval)
        frame = ec.design_frame(design)
        return (
            plane.is_arc(oval)
            and (len(design.points), set(design.block_sizes)) == (49, {6, 7, 8})
            and (frame.shape, frame.realify().shape) == ((57, 392), (114, 784))
            and ec.certify(frame).spark.upper <= 16
        )

    negated = tuple(-x % 57 for x in ec.singer_difference_set(7))
    return verify("The negated Singer set and the conic", [negated, ec.oval(7)], holds)


@statement("BCHO Example 11", "every order", expect="proved")
def example_11_for_every_order() -> Finding:
    """Any plane of order q ≥ 3 less an oval gives a (q² + q + 1) × q²(q + 1) matrix with spark at most
    2(q + 1). It recovers every t ≤ √n/4, though Theorem 10 applies only from q = 10."""
    q = sympy.Symbol("q", integer=True)
    f = ec.DesignFamily.plane_less_oval(q).formulas()
    theorem, is_equal = f.theorems["BCHO Theorem 10"], partial(sympy.Eq, evaluate=False)
    claims = [
        is_equal(
            sympy.Matrix([*f.shape, f.spark.upper]), sympy.Matrix([q**2 + q + 1, q**3 + q**2, 2 * q + 2])
        ),
        sympy.Le(theorem.promises[0], f.recoverable_sparsity.lower, evaluate=False),
        sympy.Equivalent(q + 1 <= sympy.sqrt(2) * (q - 2), theorem.applies, q >= 10),
    ]
    return prove(
        "The whole claim, from the numbers of secants, tangents and other lines.", for_all(claims, f.where)
    )


@statement("BCHO Example 11", "its use of Theorem 10", expect="gap")
def example_11_hypothesis() -> Finding:
    """Theorem 10 gives 1 ≤ t ≤ 10 for that matrix."""
    design = plane_less_oval(7)
    low, high = min(design.block_sizes), max(design.block_sizes)
    bounds = ec.certify(ec.design_frame(design)).recoverable_sparsity
    return coverage(
        "For this design",
        {f"block sizes {low} to {high}, as {high} > {low - 1}√2": (low, high)},
        lambda sizes: is_narrow(*sizes),
    ).corrected(
        "The bounds hold all the same, by coherence and by Propositions 5 and 7.",
        instance(
            "The certificate places t between 4 and 7.",
            holds=4 <= bounds.lower <= bounds.upper <= 7,
        ),
    )
