"""Small certificates that ask much of the checker. Each puts the claim under test first."""

from collections.abc import Callable
from itertools import combinations
from random import Random
from typing import Any

Json = dict[str, Any]
PRIME = 131071
LONG = 10**3999
COHERENCE = {"claim": "coherence", "squared": 1}
NORMS = {"claim": "column_norms", "least_squared": 1, "greatest_squared": 1}
TIGHT = {"claim": "tight", "frame_bound": None}
RANK = {"claim": "rank", "value": 1}
USUAL: list[Json] = [
    COHERENCE,
    NORMS,
    TIGHT,
    RANK,
    {"claim": "welch_bound", "squared": 1},
    {"claim": "epsilon", "ratio_squared": 1},
    {"claim": "etf", "holds": True},
    {"claim": "rounded_sparsity_at_least", "value": 0},
    {"claim": "independent"},
]


def certificate(matrix: Json, *first: Json) -> Json:
    """The claims that every certificate needs come last. Most are false, so a whole check rejects."""
    made = {claim["claim"].removesuffix("_between") for claim in first}
    rest = [claim for claim in USUAL if claim["claim"] not in made]
    return {"format": "exactcs-certificate", "version": 2, "matrix": matrix, "claims": [*first, *rest]}


def number(order: int, *exponents: int, times: Any = 1) -> Json:
    return {"order": order, "terms": [[e % order, times] for e in exponents]}


def entries(rows: list[list[Any]], row_scales: Any = None, column_scales: Any = None) -> Json:
    return {
        "kind": "entries",
        "rows": rows,
        "row_scales_squared": row_scales or [1] * len(rows),
        "column_scales_squared": column_scales or [1] * len(rows[0]),
    }


def harmonic(moduli: list[int], frequencies: list[list[int]], columns: int, scale: Any = 1) -> Json:
    fields = {"frequencies": frequencies, "columns": columns, "scale_squared": scale, "hartley": False}
    return {"kind": "harmonic", "moduli": moduli, **fields}


def design(
    blocks: list[list[int]], hadamards: list[Json], scales: Any = None, real_form: bool = False
) -> Json:
    """Point x takes the Hadamard matrices in turn, and all their columns."""
    points = [
        {
            "hadamard": x % len(hadamards),
            "rows": list(range(sum(x in block for block in blocks))),
            "columns": len(hadamards[x % len(hadamards)]["exponents"]),
            "scale_squared": 1,
        }
        for x in range(1 + max(map(max, blocks)))
    ]
    fields = {"row_scales_squared": scales or [1] * len(blocks), "real_form": real_form}
    return {"kind": "design", "blocks": blocks, "hadamards": hadamards, "points": points, **fields}


def fourier(order: int) -> Json:
    return {"root_order": order, "exponents": [[i * j % order for j in range(order)] for i in range(order)]}


def turned(half: int, e: int = 1) -> Json:
    """A Hadamard matrix of order 2, times a root of unity of order 2 * half."""
    return {"root_order": 2 * half, "exponents": [[e, e], [e, (e + half) % (2 * half)]]}


def plane(q: int) -> Json:
    """The affine plane of prime order q."""
    lines = [[x * q + (a * x + b) % q for x in range(q)] for a in range(q) for b in range(q)]
    return design(lines + [[x * q + y for y in range(q)] for x in range(q)], [fourier(q + 1)])


def table(rows: int, columns: int, entry: Callable[[Random], Any]) -> list[list[Any]]:
    random = Random(0)
    return [[entry(random) for _ in range(columns)] for _ in range(rows)]


def digits(rows: int, columns: int) -> list[list[Any]]:
    return table(rows, columns, lambda random: random.randint(1, 9))


def roots(rows: int, columns: int, order: int) -> list[list[Any]]:
    return table(rows, columns, lambda random: number(order, random.randrange(order - 1)))


def reciprocals(count: int, start: int) -> list[str]:
    return [f"1/{start + k}" for k in range(count)]


def bound(claim: str, value: int, reason: str, **more: Any) -> Json:
    return {"claim": claim, "value": value, "reason": reason, **more}


def rip(order: int, value: Any, reason: str = "enumeration") -> Json:
    return bound("rip_at_most", value, reason, order=order)


def stretched(vector: list[Any]) -> Json:
    return {
        "claim": "rip_at_least",
        "order": len(vector),
        "value": 1,
        "vector": [*map(list, enumerate(vector))],
    }


def null(vector: list[Any]) -> Json:
    return bound("spark_at_most", len(vector), "null_vector", null_vector=[*map(list, enumerate(vector))])


def no_signal(rows: int, entry: int = 0, shift: int = 0) -> Json:
    dual = {"shift": shift, "real": [[entry] * rows], "imaginary": None}
    return {"claim": "unique_minimiser", "signal": [], "dual": dual, "multipliers": dual | {"real": []}}


def cycle(v: int) -> list[list[int]]:
    return [[x, (x + 1) % v] for x in range(v)]


def star(v: int) -> list[list[int]]:
    """One block of all the points, and another for each."""
    return [list(range(v)), *([x] for x in range(v))]


def near_tie() -> Json:
    """Two column norms in a large field that agree to 4,000 digits."""
    close = {"order": 2**17, "terms": [[0, LONG], *([e, 1] for e in range(1, 40))]}
    return entries([[close, LONG]])


def gram(size: int, values: list[Any], radicands: Any = (), rank: int = 0) -> Json:
    """The first value is on the diagonal, and the others take turns off it."""
    others = len(values) - 1
    positions = [[1 + (i * j + i + j) % others if i != j else 0 for j in range(size)] for i in range(size)]
    fields = {"radicands": list(radicands), "values": values, "table": positions}
    return {"kind": "gram", "rank": rank or size, **fields}


def naimark(inner: Json, columns: int) -> Json:
    return {"kind": "naimark", "matrix": inner, "columns": [*range(columns)], "signs": [1] * columns}


def sparse(rows: int, supports: list[list[int]], entry: int = 1, row_scales: Any = None) -> Json:
    real = [[entry] * len(support) for support in supports]
    scales = {"row_scales_squared": row_scales or [1] * rows, "column_scales_squared": [1] * len(supports)}
    return {"kind": "sparse", "supports": supports, "real": real, "imaginary": None, **scales}


def rank_between(pivots: int, further: Any = (), combinations_of_rows: Any = ()) -> Json:
    evidence = {"further_columns": list(further), "row_combinations": list(combinations_of_rows)}
    diagonal = [[k, k] for k in range(pivots)]
    return {"claim": "rank_between", "least": 0, "most": 10**6, "pivots": diagonal, **evidence}


def tree(value: int, tables: int, supports: Any = (), duals: Any = ()) -> Json:
    leaves = {"supports": list(supports), "shift": 0, "duals": list(duals)}
    return bound("sparsity_at_least", value, "tree", leaves=[leaves] * tables)


def turning(rows: int, columns: int, order: int) -> Json:
    """The symmetry that turns each row one way, and each column back."""
    turns = {"row_turns": [1] * rows, "column_turns": [order - 1] * columns}
    return {"order": order, "rows": [*range(rows)], "columns": [*range(columns)], **turns}


def pruned(order: int, value: Any, *symmetries: Json) -> Json:
    return rip(order, value, "pruning") | {"symmetries": list(symmetries)}


def by_orbits(value: int, *symmetries: Json) -> Json:
    return bound("spark_at_least", value, "orbit_enumeration", symmetries=list(symmetries))


def lowest(rows: int, order: int, scale: Any = 1) -> Json:
    """The first rows of a Fourier matrix."""
    return harmonic([order], [[f] for f in range(rows)], order, scale)


def scaled(inner: Json, factors: list[Any]) -> Json:
    return {"kind": "scaled", "matrix": inner, "factors_squared": factors}


def unused_values() -> Json:
    """The identity, with values that its table never names, and whose products have many coordinates."""
    values = [[[0, 1]], [], [[0, LONG]], *([[0, number(PRIME, k**3)]] for k in range(1, 60))]
    return gram(2, values) | {"table": [[0, 1], [1, 0]]}


def high_root_among_ones(columns: int) -> Json:
    return certificate(entries([[number(2**17, 2**16 - 1)] + [1] * (columns - 1), [*range(columns)]]))


def nearly_parallel(columns: int) -> Json:
    return certificate(entries([[1] * columns, [*range(10**8, 10**8 + columns)]]))


def low_rank(size: int, order: int) -> Json:
    rows = [[number(order, i + j * (1 + (i > 20))) for j in range(size)] for i in range(size)]
    return certificate(entries(rows), RANK)


def many_frequencies(rows: int) -> Json:
    return certificate(harmonic([PRIME], [[f] for f in Random(0).sample(range(PRIME), rows)], PRIME))


def wide(columns: int) -> Json:
    return harmonic([2**8, columns // 2**8], [[0, 1], [1, 0]], columns)


def shuffled(inner: Json) -> Json:
    return certificate({"kind": "shuffled", "seed": 0, "matrix": inner}, null([1, 1]))


def full_row(columns: int) -> Json:
    return certificate(sparse(2, [[0]] * (columns - 1) + [[1]]))


def many_symmetries(columns: int) -> Json:
    symmetries = [turning(columns // 5, columns, order) for order in range(2, 14)]
    return certificate(lowest(columns // 5, columns), pruned(2, 999, *symmetries))


def all_pairs(order: int) -> Json:
    blocks = [*map(list, combinations(range(order + 1), 2))]
    return certificate(design(blocks, [fourier(order)]), bound("spark_at_least", order, "point_enumeration"))


ORTHOPLEX = {"claim": "coherence_bound", "reason": "orthoplex", "real": True, "offset": 0, "attained": True}
WIDE = wide(2**25)
FILES: dict[str, Callable[[], Json]] = {
    "one long root": lambda: certificate(entries([[number(PRIME, -1), 1]])),
    "a null vector whose short numbers expand": lambda: certificate(
        entries([[1, 1]] * 10_000), null([number(4099, -1), number(4099, -1, times=-1)])
    ),
    "copies of a long root": lambda: certificate(entries([[number(PRIME, -1)] * 256])),
    "multiples of a long root": lambda: certificate(
        entries([[number(PRIME, -1, times=k) for k in range(1, 2000)]])
    ),
    "a long root with a long coefficient": lambda: certificate(entries([[number(PRIME, -1, times=LONG), 1]])),
    "long roots in two rows": lambda: certificate(
        entries([[number(PRIME, -1), 1, 2], [1, number(PRIME, -1), 3]])
    ),
    "roots of many prime factors": lambda: certificate(entries(roots(30, 80, 120120))),
    "roots of high order": lambda: certificate(entries(roots(40, 60, PRIME))),
    "irrational norms": lambda: certificate(
        entries(table(3, 300, lambda r: number(PRIME, *r.sample(range(9999), 6))))
    ),
    "norms that nearly tie": lambda: certificate(near_tie(), NORMS),
    "many denominators in a column": lambda: certificate(entries([[x, 1] for x in reciprocals(5000, 10**5)])),
    "many denominators in a number": lambda: certificate(
        entries([[{"order": 2**17, "terms": [*map(list, enumerate(reciprocals(4500, 10**8)))]}, 1]])
    ),
    "many row scales": lambda: certificate(entries(digits(2500, 12), reciprocals(2500, 10**7))),
    "long row scales": lambda: certificate(entries(digits(10, 2500), reciprocals(10, LONG))),
    "many column scales": lambda: certificate(
        entries(digits(2, 5000), None, reciprocals(5000, 10**8)), TIGHT
    ),
    "more ties than fit": lambda: certificate(entries([[1] * 11000, [*range(11000)]], [10**20, 1])),
    "ties that cost a little too much": lambda: certificate(
        entries([[1] * 5000, [*range(5000)]], [10**250, 1])
    ),
    "parallel under a long scale": lambda: certificate(entries([[1] * 6000, [*range(6000)]], [LONG, 1])),
    "a low rank with long entries": lambda: certificate(
        entries(
            [[a * (LONG if j < 1 else 1) for j, a in enumerate(row)] for row in digits(12, 12)[:11]]
            + [[0] * 12]
        ),
        RANK,
    ),
    "a tight frame in a large field": lambda: certificate(
        entries([[number(2**17, 4096 * i * j + 77 * j) for j in range(32)] for i in range(32)]), TIGHT
    ),
    "a Gram matrix with many roots": lambda: certificate(
        gram(8, [[[mask * 65537 % 2**30, 1] for mask in range(k, k + 400)] for k in range(8)], range(2, 32))
    ),
    "a Gram matrix with a long root": lambda: certificate(gram(2, [[[1, 1]], []], [LONG + 1])),
    "a Gram matrix in a large field": lambda: certificate(
        gram(40, [[[0, 99]], *([[0, number(PRIME, k, -k)]] for k in range(1, 60))])
    ),
    "a Gram matrix with long entries": lambda: certificate(
        gram(60, [[[0, 99 * LONG]], *([[0, LONG + k]] for k in range(3))])
    ),
    "a complement with many columns left out": lambda: certificate(
        naimark(harmonic([509], [[k * k % 509] for k in range(200)], 509), 461)
    ),
    "factors in a large field": lambda: certificate(
        scaled(entries(digits(3, 300)), [number(PRIME, k, -k) for k in range(1, 301)]), TIGHT
    ),
    "80 root orders": lambda: certificate(
        design(cycle(80), [turned(65536 - k) for k in range(80)], [*range(1, 81)])
    ),
    "long roots at every point": lambda: certificate(
        design(cycle(600), [turned(65521, 65519 + 2 * k) for k in range(600)]), null([1] * 1200)
    ),
    "many root orders in one row": lambda: certificate(
        design(star(600), [turned(65536 - k) for k in range(600)]), null([1] * 1200)
    ),
    "a real form with many phases": lambda: certificate(
        design(star(600), [turned(65536 - k) for k in range(600)], real_form=True)
    ),
    "long block scales": lambda: certificate(design(star(900), [fourier(2)], reciprocals(901, 10**20))),
    "unequal scales in a large Fourier matrix": lambda: certificate(
        design([[x] for x in range(8) for _ in range(127)], [fourier(127)], [*range(1, 1017)])
    ),
    "two frequencies of high order": lambda: certificate(harmonic([PRIME], [[0], [1]], PRIME)),
    "half a group, tight": lambda: certificate(
        harmonic([2**17], [[2 * f] for f in range(12000)], 2**16), TIGHT
    ),
    "a witness on one row": lambda: certificate(harmonic([4096], [[1]], 4096), stretched([1] * 4000)),
    "a witness in many fields": lambda: certificate(
        harmonic([4096], [[1]], 4096), stretched([number(PRIME - k, 1, 2) for k in range(2000)])
    ),
    "a witness under a long scale": lambda: certificate(
        harmonic([PRIME], [[1]], PRIME, LONG), stretched([1] * 9000)
    ),
    "a null vector on a tall frame": lambda: certificate(
        harmonic([2**17], [[f] for f in range(6000)], 2**17), null([1] * 5000)
    ),
    "a null vector with many denominators": lambda: certificate(
        harmonic([8192], [[1]], 8192), null(reciprocals(4500, 10**8))
    ),
    "a slope in a large field": lambda: certificate(
        entries([[1, 1]]),
        {
            "claim": "not_unique_minimiser",
            "signal": [[0, number(PRIME, 0, 1, 5)]],
            "null_vector": [[0, 1], [1, -1]],
        },
    ),
    "a slope of 0 in square roots": lambda: certificate(
        entries([[0, 0, 0]], column_scales=[1, 4, 9]),
        {
            "claim": "not_unique_minimiser",
            "signal": [[0, 1]],
            "null_vector": [[0, number(8, 4, 5, 3)], [1, 2], [2, number(8, 1, 7, times=3)]],
        },
    ),
    "a dual vector on the widest frame": lambda: certificate(WIDE, no_signal(2)),
    "repeated dual vectors": lambda: certificate(harmonic([2**17], [[0], [1]], 2**17), *[no_signal(2)] * 600),
    "a long dual vector": lambda: certificate(harmonic([2**17], [[0], [1]], 2**17), no_signal(2, LONG)),
    "repeated discs in a large field": lambda: certificate(
        entries([[number(2**17, *(k * k for k in range(200)))]]), *[rip(1, 10**9, "gershgorin")] * 1200
    ),
    "repeated theorems": lambda: certificate(
        design(cycle(500), [fourier(2)]),
        *[{"claim": "theorem", "name": "BO Theorem 10", "promise": None}] * 900,
    ),
    "a long chain of claims": lambda: certificate(
        entries([[1, 1]]),
        *[bound("sparsity_at_least", 0, "coherence"), bound("spark_at_least", 1, "recovery")] * 750,
    ),
    "repeated binary claims": lambda: certificate(
        entries([[j >> i & 1 for j in range(1, 2048)] for i in range(11)]),
        *[{"claim": "binary", "ones": 1, "overlap": 10}] * 1000,
    ),
    "a spark enumeration": lambda: certificate(
        harmonic([1009], [[f] for f in range(20)], 1009), bound("spark_at_least", 21, "enumeration")
    ),
    "a deep spark enumeration": lambda: certificate(
        harmonic([1201], [[f] for f in range(1200)], 1201), bound("spark_at_least", 1201, "enumeration")
    ),
    "a spark enumeration of the widest frame": lambda: certificate(
        WIDE, bound("spark_at_least", 2, "enumeration")
    ),
    "a wide spark enumeration": lambda: certificate(
        harmonic([2**17], [[0], [1], [2]], 2**17), bound("spark_at_least", 4, "enumeration")
    ),
    "a point enumeration with large tables": lambda: certificate(
        plane(19), bound("spark_at_least", 30, "point_enumeration")
    ),
    "a point enumeration with a large tree": lambda: certificate(
        plane(11), bound("spark_at_least", 16, "point_enumeration")
    ),
    "a point enumeration on a plane": lambda: certificate(
        plane(11), bound("spark_at_least", 18, "point_enumeration")
    ),
    "a point enumeration of a long cycle": lambda: certificate(
        design(cycle(1100), [fourier(2)]), bound("spark_at_least", 1100, "point_enumeration")
    ),
    "a sparsity enumeration": lambda: certificate(
        entries(digits(30, 60)), bound("sparsity_at_least", 1, "enumeration")
    ),
    "a sparsity enumeration of one row": lambda: certificate(
        entries(digits(1, 20000)), bound("sparsity_at_least", 0, "enumeration")
    ),
    "a sparsity enumeration in a large field": lambda: certificate(
        harmonic([8191], [[0], [1], [8190]], 12) | {"hartley": True},
        bound("sparsity_at_least", 0, "enumeration"),
    ),
    "a RIP enumeration": lambda: certificate(harmonic([2**16], [[1]], 2**16), rip(3, 5)),
    "a deep RIP enumeration": lambda: certificate(harmonic([512], [[1]], 512), rip(512, LONG)),
    "a RIP enumeration of the widest frame": lambda: certificate(WIDE, rip(1, 5)),
    "sparse under long scales": lambda: certificate(
        sparse(9, [[j % 9] for j in range(5000)], 1, reciprocals(9, LONG))
    ),
    "the dense rank of a sparse matrix": lambda: certificate(
        sparse(1500, [[j % 1499, j % 1499 + 1] for j in range(2000)], 99), RANK
    ),
    "a further column many times": lambda: certificate(
        sparse(350, [[*range(j + 1)] for j in range(120)] + [[*range(350)]] + [[]] * 300),
        rank_between(120, [120] * 12000),
    ),
    "many combinations of full rows": lambda: certificate(
        sparse(1502, [[0, 1]] * 2000),
        rank_between(1, (), [[[0, 1], [1, -1], [k, 1]] for k in range(2, 1502)]),
    ),
    "a Gram matrix with unused values": lambda: certificate(unused_values()),
    "the equations of a large complement": lambda: certificate(naimark(lowest(8, 2048), 2048), null([1, 1])),
    "a RIP enumeration of a large complement": lambda: certificate(naimark(lowest(1, 1000), 1000), rip(3, 9)),
    "a long witness on a complement": lambda: certificate(
        naimark(lowest(1, 2000), 2000), stretched([1] * 1900)
    ),
    "a witness in a large field on a complement": lambda: certificate(
        naimark(lowest(1, 512), 512), stretched([number(PRIME, *range(k, k + 12)) for k in range(500)])
    ),
    "long factors": lambda: certificate(scaled(entries(digits(60, 20)), reciprocals(20, LONG)), rip(3, 9)),
    "a real bound for the widest frame": lambda: certificate(WIDE, ORTHOPLEX | {"radicand": 2}),
    "a tree with many tables": lambda: certificate(harmonic([2] * 17, [[1] * 17], 2**17), tree(0, 2000)),
    "a deep tree with no leaves": lambda: certificate(entries([[1] * 20000]), tree(20000, 0)),
    "a tree with a long dual vector": lambda: certificate(
        entries(digits(2, 12000)), tree(1, 1, [[0]], [[LONG, 1]])
    ),
    "pruning that prunes nothing": lambda: certificate(lowest(1, 60), pruned(12, 10)),
    "wide pruning": lambda: certificate(lowest(1, 200), pruned(6, 4, turning(1, 200, 2))),
    "orbits with no symmetry": lambda: certificate(lowest(2, 2**15), by_orbits(3)),
    "orbits that just do not fit": lambda: certificate(lowest(2, 1600), by_orbits(3)),
    "nonnegativity with many denominators": lambda: certificate(
        entries([[x, 1] for x in reciprocals(5000, 10**5)]), bound("spark_at_least", 1, "nonnegativity")
    ),
    "repeated nonnegativity": lambda: certificate(
        harmonic([2**17], [[0]], 2**17), *[bound("spark_at_least", 1, "nonnegativity")] * 1500
    ),
    "bases with a long leak": lambda: certificate(
        entries([[1] * 6000]),
        bound("spark_at_least", 1, "bases", bases=[[j] for j in range(6000)], leak=f"1/{LONG}"),
    ),
    "Fourier rows of a composite order": lambda: certificate(
        entries([[number(120120, *range(0, 40, 3)), 1]]), bound("spark_at_least", 1, "prime_order")
    ),
    "repeated Fourier rows": lambda: certificate(
        entries([[1, number(PRIME, 1)]]), *[bound("spark_at_least", 1, "prime_order")] * 1500
    ),
    "many short columns": lambda: certificate(entries(digits(5, 8000))),
    "a low rank in a large field": lambda: low_rank(50, PRIME),
    "many frequencies of high order": lambda: many_frequencies(8000),
    "the widest frame": lambda: certificate(WIDE),
    "a shuffle of the widest frame": lambda: shuffled(WIDE),
    "a sparse matrix with a full row": lambda: full_row(9000),
    "nearly parallel columns": lambda: nearly_parallel(7000),
    "one high root among ones": lambda: high_root_among_ones(8000),
    "a point enumeration that is all tables": lambda: all_pairs(12),
    "repeated trees": lambda: certificate(entries(digits(10, 1000)), *[tree(0, 1)] * 500),
    "many symmetries": lambda: many_symmetries(1024),
}
