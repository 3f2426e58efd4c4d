"""The atlas of equiangular tight frames: python -m benchmarks.etfs [--all] [--table]

By default it builds, certifies and checks the largest shape of each family, and builds and certifies every
tenth shape. With --all it builds and certifies every shape. --table prints the table of docs/atlas.md.
Published files are read from the folder that EXACTCS_PUBLIC_DATA names.
"""

import csv
import os
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np

import exactcs as ec
from exactcs._constructions.etf.atlas import is_worth_asking, recipe_for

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
                found |= {(k, count, real): recipe.family for k in (n, count - n) if k <= MOST_ROWS}
    return found


def coverage_table() -> str:
    counts = Counter((family, real) for (_, _, real), family in atlas().items())
    lines = ["| family | shapes | held as | complex | real |", "|---" * 5 + "|"]
    for family, (shapes, held) in FAMILIES.items():
        lines.append(f"| {family} | {shapes} | {held} | {counts[family, False]} | {counts[family, True]} |")
    totals = (sum(count for (_, real), count in counts.items() if real == field) for field in (False, True))
    return "\n".join([*lines, "| all | | | {} | {} |".format(*totals)])


def certified(request: Request) -> tuple[ec.Certificate, float]:
    rows, columns, real = request
    start = time.process_time()
    certificate = ec.certify(ec.etf(rows, columns, real=real))
    assert certificate.is_etf
    assert certificate.shape == (rows, columns)
    assert certificate.frame.is_real or not real
    return certificate, time.process_time() - start


def largest_of_each_family(shapes: dict[Request, str]) -> None:
    for family in FAMILIES:
        request = max((each for each in shapes if shapes[each] == family), key=lambda each: each[0] * each[1])
        certificate, seconds = certified(request)
        start = time.perf_counter()  # the checker is another process
        status = ec.check(certificate).status
        checking = time.perf_counter() - start
        print(
            f"{family}, {request[0]}×{request[1]}: {seconds:.2f} s; {status} in {checking:.2f} s", flush=True
        )


def sweep(requests: list[Request]) -> None:
    seconds = {request: certified(request)[1] for request in requests}
    slowest = max(seconds, key=seconds.__getitem__)
    print(
        f"{len(requests)} ETFs built and certified: median {np.median(list(seconds.values())):.2f} s, "
        f"slowest {seconds[slowest]:.2f} s at {slowest[0]}×{slowest[1]}",
        flush=True,
    )


def by_existence(orders: list[int]) -> None:
    """Wall-clock times, since the checker is another process."""
    worst_time, worst_excess = 0.0, 0.0
    for rows, columns in [(d, 2 * d) for d in orders] + [(d, d * d) for d in (5, 6, 7)]:
        start = time.perf_counter()
        certificate = ec.certify(ec.etf(rows, columns))
        assert ec.check(certificate)
        seconds, dense = time.perf_counter() - start, certificate.frame.to_numpy()
        excess = abs(np.triu(dense.conj().T @ dense, 1)).max() - float(certificate.welch_bound)
        worst_excess = max(worst_excess, abs(excess))
        if columns == 2 * rows <= 2 * MOST_ROWS:
            worst_time = max(worst_time, seconds)
        else:
            print(f"{rows}×{columns}: built and checked in {seconds:.1f} s", flush=True)
    count = sum(d <= MOST_ROWS for d in orders)
    print(f"{count} of d × 2d with d ≤ {MOST_ROWS}: each built and checked within {worst_time:.1f} s")
    print(f"the floats of all these are within {worst_excess:.1g} of the Welch bound", flush=True)


def nearly_square() -> None:
    for shape in ((300, 330), (500, 550), (900, 1000)):
        certificate = ec.certify(ec.sensing_matrix(*shape))
        ratio = float(certificate.coherence / certificate.welch_bound)
        print(f"{shape[0]}×{shape[1]} over the Welch bound: {ratio:.2f}")


def published(folder: Path, shapes: dict[Request, str]) -> None:
    def table(name: str) -> list[dict[str, str]]:
        with open(folder / "tables" / name, encoding="utf-8") as file:
            return list(csv.DictReader(file, delimiter="\t"))

    known = [(int(row["rows"]), int(row["cols"]), row["field"] == "real") for row in table("etf_shapes.tsv")]
    for field, real in (("complex", False), ("real", True)):
        listed = [request for request in known if request[2] == real]
        print(f"{sum(request in shapes for request in listed)} of {len(listed)} listed {field} shapes")
    answers = Counter(
        f"{row['status']}: {ec.etf_exists(int(row['rows']), int(row['cols']), real=True).answer}"
        for row in table("real_etf_status.tsv")
    )
    print(f"Brouwer's status and our answer: {dict(answers)}")
    for path in sorted([*folder.glob("etfs/*.txt"), *folder.glob("packings/*.txt")]):
        try:
            certificate = ec.certify(ec.exactify(ec.read_matrix(path)))
            print(f"{path.name}: ETF {certificate.is_etf}, optimal {certificate.is_optimal}")
        except ec.NoConstructionError:
            print(f"{path.name}: no exact frame found")


def main(arguments: list[str] | None = None) -> None:
    if "--table" in (arguments or []):
        print(coverage_table())
        return
    shapes = atlas()
    if folder := os.environ.get("EXACTCS_PUBLIC_DATA"):
        published(Path(folder), shapes)
    nearly_square()
    by_existence([*(n for (n, _, _), family in shapes.items() if family == "two-circulant"), 996, 1000])
    largest_of_each_family(shapes)
    sweep(list(shapes)[:: 1 if "--all" in (arguments or []) else 10])


if __name__ == "__main__":
    main(sys.argv[1:])
