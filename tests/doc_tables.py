"""The tables of docs/matrices.md and docs/etfs.md, as the code gives them."""

from collections import Counter

import numpy as np

import exactcs as ec
from exactcs._constructions.etf.atlas import is_worth_asking, recipe_for

#: A family, its shapes, its coherence, and an example to certify.
EXAMPLES = [
    (
        "Construction 7 on S(2,k,v), r = (v−1)/(k−1)",
        "vr/k × vr",
        "1/r",
        "design_frame(ec.steiner_system(40, 4))",
    ),
    (
        "Construction 19 on S(2,k,v): an ETF",
        "vr/k × v(r+1)",
        "1/r",
        "simplex_frame(ec.steiner_system(40, 4))",
    ),
    (
        "Construction 7 on PG(2,q)",
        "(q²+q+1) × (q²+q+1)(q+1)",
        "1/(q+1)",
        "design_frame(ec.projective_plane(8))",
    ),
    ("Construction 7 on TD(k,m)", "m² × km²", "1/m", "design_frame(ec.transversal_design(5, 12))"),
    ("Singer ETF", "(q^d−1)/(q−1) × (q^(d+1)−1)/(q−1)", "Welch", "singer_frame(3, 3)"),
    ("Paley ETF, q ≡ 3 mod 4", "(q−1)/2 × q", "Welch", "paley_frame(43)"),
    ("chirps", "q × q²", "1/√q", "chirp_frame(64)"),
    ("chirps of degree d < characteristic", "q × q^d", "≤ (d−1)/√q", "chirp_frame(25, 3)"),
    ("mutually unbiased bases", "q × q(q+1)", "1/√q", "mutually_unbiased_bases(8)"),
    ("BO §4.1, e ≥ 2 bases", "vr/k × evr", "1/√r", "extended_frame(ec.projective_plane(4), 2)"),
    ("polynomials, 0/1", "q² × N", "(⌈log_q N⌉−1)/q", "polynomial_matrix(7, 343)"),
]


def family_table() -> str:
    lines = [
        "| family | shape | coherence | example | its shape | its coherence | over Welch |",
        "|---" * 7 + "|",
    ]
    for *general, example in EXAMPLES:
        c = ec.certify(eval(f"ec.{example}"))  # the text is the constant above
        figures = ["{}×{}".format(*c.shape), str(c.coherence), f"{float(c.coherence / c.welch_bound):.2f}"]
        lines.append(f"| {' | '.join([*general, f'`ec.{example}`', *figures])} |")
    return "\n".join(lines)


MOST_ROWS, MOST_COLUMNS = 300, 1300
Request = tuple[int, int, bool]  # rows, columns, and whether it must be real

#: The shapes of each family, before complements, and whether its frames have exact entries.
FAMILIES = {
    "Steiner": ("b × v(r + 1), on an S(2,k,v) with b blocks", "entries"),
    "Singer": ("(q^d − 1)/(q − 1) × (q^(d+1) − 1)/(q − 1)", "entries"),
    "Paley": ("(q − 1)/2 × q, for q = 3 mod 4", "entries"),
    "twin prime power": ("(N − 1)/2 × N, for N = q(q + 2)", "entries"),
    "cyclotomic": ("about p/4 or p/8 × p, for some primes p; 33×133", "entries"),
    "Tremain": ("(v + 2)(v + 3)/6 × (v + 1)(v + 2)/2, for v = 1 or 3 mod 6", "entries"),
    "hyperoval": ("(q² + q − 1) × q(q² + q − 1), for even q", "entries"),
    "SIC": ("4×16, and Hoggar's 8×64", "either"),
    "symmetric conference": ("n × 2n, from a matrix of order 2n", "Gram matrix"),
    "skew Hadamard": ("n × 2n, from a matrix of order 2n", "Gram matrix"),
    "skew Hadamard core": ("n × (2n + 1), from a matrix of order 2n + 2", "Gram matrix"),
    "doubled": ("n × 2n, from an ETF of n columns and about n/2 rows", "Gram matrix"),
    "doubled conference graph": ("n × 2n, from a symmetric conference matrix of order n + 1", "Gram matrix"),
    "two-graph": ("22×176, 23×276; (q² − q + 1) × (q³ + 1) for odd q; m(m − 1)/2 × m²", "Gram matrix"),
    "two-circulant": ("every other n × 2n, up to n = 1,000", "proof of existence"),
    "Weyl–Heisenberg": ("the SICs 5×25, 6×36 and 7×49", "proof of existence"),
}


def atlas() -> dict[Request, str]:
    """The family of each shape within the limits, but for simplices and their like."""
    rows, columns = np.nonzero(np.ones((MOST_ROWS + 1, MOST_COLUMNS + 1)))
    rows, columns = (each[(rows > 1) & (columns >= 2 * rows)] for each in (rows, columns))
    found: dict[Request, str] = {}
    for n, count in np.array([rows, columns])[:, is_worth_asking(rows, columns)].T.tolist():
        for real in (False, True):
            if recipe := recipe_for(n, count, real, by_existence=True):
                found |= {
                    (k, count, real): recipe.name.partition(" ETF")[0]
                    for k in (n, count - n)
                    if k <= MOST_ROWS
                }
    return found


def coverage_table() -> str:
    counts = Counter((family, real) for (_, _, real), family in atlas().items())
    lines = ["| family | shapes | held as | complex | real |", "|---" * 5 + "|"]
    for family, (shapes, held) in FAMILIES.items():
        lines.append(f"| {family} | {shapes} | {held} | {counts[family, False]} | {counts[family, True]} |")
    totals = (sum(count for (_, real), count in counts.items() if real == field) for field in (False, True))
    return "\n".join([*lines, "| all | | | {} | {} |".format(*totals)])
