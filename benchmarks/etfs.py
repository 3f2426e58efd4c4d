"""The atlas of equiangular tight frames: python -m benchmarks.etfs [--all] [--table]

By default it builds, certifies and checks the largest shape of each family, and builds and certifies every
tenth shape. With --all it builds and certifies every shape. --table prints the table of docs/etfs.md.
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
from tests.doc_tables import FAMILIES, MOST_ROWS, Request, atlas, coverage_table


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
