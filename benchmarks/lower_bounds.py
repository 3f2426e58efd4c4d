"""Delsarte's bound against known packings: python -m benchmarks.lower_bounds

The table of Game of Sloanes is read from the folder that EXACTCS_PUBLIC_DATA names.
"""

import csv
import os
import time
from math import cos, pi, sqrt
from pathlib import Path

import numpy as np

import exactcs as ec

#: Regular polygons; the roots of H3, H4 and E6 to E8; and the axes of the dodecahedron and the icosahedron.
REAL_PACKINGS = {(2, lines): cos(pi / lines) for lines in range(4, 21)} | {
    (3, 15): cos(pi / 5),
    (3, 16): sqrt((5 + 2 * sqrt(5)) / 15),
    (4, 60): cos(pi / 5),
    (6, 36): 1 / 2,
    (7, 63): 1 / 2,
    (8, 120): 1 / 2,
}


def bound_for(rows: int, cols: int, real: bool) -> tuple[float, ec.Certificate]:
    """From a frame with two equal columns, so that its coherence caps nothing."""
    frame = np.ones((rows, cols)) if real else np.full((rows, cols), 1j)
    bounds = ec.least_coherence(frame, seconds=60)
    return float(bounds.lower), bounds.certificate


def complex_table(path: Path) -> None:
    with open(path, encoding="utf-8") as file:
        table = list(csv.DictReader(file, delimiter="\t"))
    raised, seconds, excess = 0, [], -1.0
    for row in table:
        start = time.process_time()
        bound, certificate = bound_for(int(row["d"]), int(row["n"]), False)
        seconds.append(time.process_time() - start)
        if bound > float(row["lower"]) + 1e-6:
            assert ec.check(certificate)
            raised += 1
        excess = max(excess, bound - float(row["record"]))
    print(f"above the table's lower bound by over 1e-6, and checked: {raised} of {len(table)} rows")
    print(f"greatest bound less record: {excess:.2g}, of 8 places; slowest {max(seconds):.1f} s")


def real_packings() -> None:
    rng = np.random.default_rng(0)
    shapes = [(int(rows), int(rng.integers(rows * rows, 61))) for rows in rng.integers(3, 7, 20)]
    found = {shape: float(ec.certify(ec.pack(*shape, real=True, seconds=0.5)).coherence) for shape in shapes}
    for name, packings in (("classical", REAL_PACKINGS), ("found by pack", found)):
        excess = max(bound_for(*shape, True)[0] - coherence for shape, coherence in packings.items())
        print(
            f"{len(packings)} real packings, {name}: greatest bound less coherence {excess:.2g}", flush=True
        )


def main() -> None:
    if folder := os.environ.get("EXACTCS_PUBLIC_DATA"):
        complex_table(Path(folder) / "tables/sloanes_records.tsv")
    real_packings()


if __name__ == "__main__":
    main()
