"""BO §4: unbiased bases, packings, Construction 19 and trades."""

from fractions import Fraction

import sympy

import exactcs as ec
from proofs import Finding, at_most, equal, for_all, instance, prove, require, statement, verify
from proofs.exact import coherence_guarantee, inner, square, squared_cosines, squared_welch
from proofs.families import Construction, listing, ready_families, small_designs

# k and K are the least and greatest block sizes, R bounds the replication numbers; a, b, c are slack.
n, N, v, k, K, R, s, tau, a, b, c = sympy.symbols("n N v k K R s tau a b c")


def unbiased_coherence() -> Finding:
    return verify(
        "Two bases on PG(2,q) for q = 2, 3, 4, 7, 8",
        (2, 3, 4, 7, 8),
        lambda q: square(ec.certify(ec.extended_frame(ec.projective_plane(q), 2)).coherence) * (q + 1) == 1,
    )


@statement("BO §4.1", "equiangularity", expect="refuted")
def unbiased_bases() -> Finding:
    """With several mutually unbiased bases, columns at one point meet at 1/r, so the frame is
    1-equiangular."""
    certificate = ec.certify(ec.extended_frame(ec.projective_plane(4), 2))
    rows, columns = certificate.shape
    ratio = square(certificate.coherence) / squared_welch(rows, columns)
    return instance(
        f"PG(2,4) with two bases is {rows}×{columns}, with coherence {certificate.coherence} and "
        f"(1 + ε)² = {ratio}.",
        holds=ratio <= 4,
    ).corrected("They meet at 1/√r, which is then the coherence.", unbiased_coherence())


@statement("BO §4.1", "recoverability", expect="refuted")
def unbiased_bases_lose_nothing() -> Finding:
    """The further bases add columns at no loss of (ℓ1, t)-recoverability."""
    plane = ec.projective_plane(3)
    before = coherence_guarantee(max(squared_cosines(Construction(plane).columns)))
    spark = ec.spark(ec.extended_frame(plane, 2), seconds=100, progress=False)
    require(spark.is_exact, "the search for the spark finished")
    return instance(
        f"On PG(2,3) one basis recovers t = {before}. With two, the spark is {spark.upper}.",
        holds=2 * before < spark.upper,
    ).corrected("Coherence then guarantees only t < (√r + 1)/2, in place of (r + 1)/2.", unbiased_coherence())


@statement("BO Proposition 18", expect="proved")
def packings() -> Finding:
    """A packing whose replication numbers are all at least (v − 1)/(τ(K_min − 1)) gives recovery of every
    t ≤ √n/(4τ). (The statement says PBD; its section is about packings.)"""
    least = (v - 1) / (tau * (k - 1))
    counts = {n: v * (v - 1) / (k * (k - 1) + c), v: k + a, k: 2 + b}
    return prove(
        "The coherence is at most 1/r for that least r. The step covered: n ≤ v(v − 1)/(K_min(K_min − 1)) "
        "gives √n/(4τ) ≤ r/2, with no condition on K_max.",
        at_most(n / 16, (tau * least) ** 2 / 4, counts),
    )


@statement("BO Construction 19", "the number of columns", expect="refuted")
def simplex_columns() -> Finding:
    """The frame has N = Σ r_x + 1 columns, read as (Σ r_x) + 1."""
    fano = ec.projective_plane(2)
    actual, printed = Construction(fano, spare=1).shape[1], sum(fano.replication_numbers) + 1
    return instance(f"On PG(2,2) there are {actual}, not {printed}.", holds=actual == printed).corrected(
        "Brackets are understood: N = Σ (r_x + 1).",
        verify(
            listing(small_designs()),
            small_designs(),
            lambda d: ec.simplex_frame(d).shape[1] == sum(r + 1 for r in d.replication_numbers),
        ),
    )


@statement(
    "BO Construction 19", "the scale", expect="refuted", coq=["unit_columns", "construction_19_overlaps"]
)
def simplex_scale() -> Finding:
    """The scale 1/√(r_x + 1) gives unit columns, as the proof of Proposition 20 takes them to be."""

    def has_norm_root_r(design: ec.Design) -> bool:
        frame = Construction(design, spare=1)
        return all(
            inner(frame.columns[j], frame.columns[j]) == r
            for r, columns in zip(design.replication_numbers, frame.at, strict=True)
            for j in columns
        )

    column = Construction(ec.projective_plane(2), spare=1).columns[0]
    norm = (inner(column, column) / (len(column) + 1)).to_sympy()
    return instance(f"On PG(2,2) a column has squared norm {norm}.", holds=norm == 1).corrected(
        "Unit columns need 1/√r_x.", verify(listing(small_designs()), small_designs(), has_norm_root_r)
    )


def welch_between_the_bounds() -> Finding:
    ratio = sympy.Symbol("ratio")  # N/n
    return prove(
        "Normalised inner products lie in [(K_min − 1)/(v − 1), (K_max − 1)/(v − 1)]. The steps covered: "
        "with R = (v − 1)/(K_min − 1), the counts N ≤ v(R + 1) and N/n ≥ K_min + K_min/R give Welch ≥ 1/R, "
        "so the Welch bound lies in that interval too; and the ratio of its ends gives ε.",
        equal(squared_welch(n, N), (ratio - 1) / (N - 1), {n: N / ratio}),
        at_most(
            (N - 1) / R**2,
            ratio - 1,
            {N: v * (R + 1) - a, ratio: k + k / R + b, v: R * (k - 1) + 1, R: 1 + c},
        ),
        equal((K - 1) / (k - 1), 1 + (K - k) / (k - 1)),
        at_most(1 - (K - k) / (k - 1), (k - 1) / (K - 1), {K: k + a, k: 2 + b}),
    )


@statement("BO Proposition 20", expect="proved", coq=["construction_19_epsilon"])
def simplex_epsilon() -> Finding:
    """If K_min ≥ 2, Construction 19 is ε-equiangular with ε = (K_max − K_min)/(K_min − 1)."""
    return welch_between_the_bounds()


@statement("BO Proposition 20", "on designs", expect="verified")
def simplex_epsilon_designs() -> Finding:
    """Every normalised inner product is within that factor of the Welch bound. One block size gives an
    ETF."""

    def holds(design: ec.Design) -> bool:
        frame, low, high = Construction(design, spare=1), min(design.block_sizes), max(design.block_sizes)
        epsilon, welch = Fraction(high - low, low - 1), squared_welch(*frame.shape)
        least, greatest = max(1 - epsilon, Fraction(0)) ** 2 * welch, (1 + epsilon) ** 2 * welch
        return all(least <= cosine <= greatest for cosine in squared_cosines(frame.columns))

    return verify(listing(small_designs()), small_designs(), holds)


@statement("BO Proposition 20", "on families", expect="proved")
def simplex_epsilon_families() -> Finding:
    """On the classical families, the least ε of Construction 19 is at most the one promised."""
    figures = [family.formulas(simplex=True) for family in ready_families().values()]
    return prove(
        f"The whole claim, for all {', '.join(ready_families())}.",
        *(
            for_all(sympy.Le(f.epsilon, *f.theorems["BO Proposition 20"].promises, evaluate=False), f.where)
            for f in figures
        ),
    )


@statement("BO Proposition 20", "the upper bound in the proof", expect="refuted")
def simplex_chain() -> Finding:
    """The Welch bound of Construction 19 is at most (K_max − 1)/(v + K_min − 2)."""
    fano = ec.projective_plane(2)
    welch = ec.certify(ec.simplex_frame(fano)).welch_bound
    printed = Fraction(max(fano.block_sizes) - 1, len(fano.points) + min(fano.block_sizes) - 2)
    return instance(
        f"On PG(2,2) the Welch bound is {welch}, and the printed bound {printed}.",
        holds=square(welch) <= printed**2,
    ).corrected(
        "The proof's inner products are those of columns shorter than 1. With unit columns the denominators "
        "become v − 1, a sharper lower bound on the Welch bound is needed, and the proposition stands.",
        welch_between_the_bounds(),
    )


def trade_counts() -> Finding:
    def pairs(size: sympy.Expr) -> sympy.Expr:
        return size * (size - 1) / 2

    room = {n: 12 * k * s + a, k: 4 + b}
    fewer = (n / 4 + k * s, n / 2 - (2 * k - 1) * s, n / 4 + (k - 1) * s)
    more = (n / 3 - k * s, n / 3 + (2 * k - 1) * s, n / 3 - (k - 1) * s)
    return prove(
        "The counting: 2k − 1 blocks of size k cover as many pairs as k of size k − 1 and k − 1 of size k "
        "+ 1, with one more column. Up to n/(12k) trades, down from (n/4, n/2, n/4) or up from (n/3, n/3, "
        "n/3), keep n blocks and inequalities (4) to (6). Going down, (4) is tight after n/(12k − 4) "
        "trades, a little before the n/(12k − 6) at which α_k reaches n/3.",
        equal(fewer[0], fewer[1], {s: n / (12 * k - 4)}),
        equal(fewer[1], n / 3, {s: n / (12 * k - 6)}),
        equal((2 * k - 1) * pairs(k), k * pairs(k - 1) + (k - 1) * pairs(k + 1)),
        equal((2 * k - 1) * k, k * (k - 1) + (k - 1) * (k + 1) + 1),
        *(equal(sum(counts), n) for counts in (fewer, more)),
        *(
            at_most(left, right, room)
            for low, mid, high in (fewer, more)
            for left, right in ((low, mid), (high, mid), (mid, low + high))
        ),
    )


@statement("BO Proposition 21", expect="proved")
def trades() -> Finding:
    """Trading blocks in the designs of Proposition 16 gives n × ⌊(k + ε)n⌋ matrices for |ε| ≤ 1/(12k).
    (The two signs of ε start from different designs.)"""
    return trade_counts()


@statement("BO Proposition 21", "the inverse trade", expect="refuted")
def inverse_trade() -> Finding:
    """The inverse trade increases the number of blocks by 1."""
    before = ec.PBDType(4, (30, 40, 30))
    after = before.trade(1)
    return instance(
        f"For k = 4 it takes the type {before.alphas} to {after.alphas}, and the shape {before.shape} to "
        f"{after.shape}.",
        holds=sum(after.alphas) == sum(before.alphas) + 1,
    ).corrected("A slip for the number of columns: the number of blocks does not change.", trade_counts())
