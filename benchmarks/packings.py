"""The search for packings: python -m benchmarks.packings [sample] [records] [large]

It is compared with the table of Game of Sloanes (Jasper, King and Mixon) of January 2026, which is read from
tables/sloanes_records.tsv in the folder that EXACTCS_PUBLIC_DATA names. Every search has one worker thread.
A result never gets worse, so a search ends as soon as it reaches the value that it is asked for.
"""

import csv
import os
import random
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import exactcs as ec
from benchmarks._harness import parts_asked_for

Table = dict[tuple[int, int], float]
TIE = 1e-6
SAMPLE_SEED = 20261224  # drawn before the search was written; it was tuned on other shapes
RECORDS = ((3, 40), (5, 47), (6, 38), (6, 39), (6, 48), (7, 24), (7, 25), (7, 30))


class UntilReached(ThreadPoolExecutor):
    """One thread, which interrupts the search once it has taken in a packing below the target."""

    def __init__(self, target: float) -> None:
        super().__init__(1)
        self._target, self._submitted = target, list[Future[Any]]()

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        if len(self._submitted) == 2:  # the search keeps two in flight, so it has seen the older
            seen = self._submitted.pop(0).result()
            if any(packing.coherence < self._target for packing in seen):
                raise KeyboardInterrupt
        self._submitted.append(super().submit(task, *arguments, **keywords))
        return self._submitted[-1]


def searched(shape: tuple[int, int], seconds: float, target: float, real: bool = False) -> float:
    """The coherence, which the checker has confirmed."""
    wall, processor = time.perf_counter(), time.process_time()
    with UntilReached(target) as executor:
        frame = ec.pack(*shape, real, seconds=seconds, executor=executor, progress=False)
        wall, processor = time.perf_counter() - wall, time.process_time() - processor
    certificate = ec.certify(frame)
    assert ec.check(certificate)
    coherence = coherence_of(frame)
    print(f"{shape[0]}×{shape[1]}: {coherence:.8f} in {wall:.1f} s ({processor:.1f} s of a core)", end="")
    return coherence


def coherence_of(frame: ec.Frame) -> float:
    return float(ec.certify(frame).coherence or 0)


def against_table(shapes: list[tuple[int, int]], table: Table, margin: float) -> None:
    differences = []
    for shape in shapes:
        differences.append(searched(shape, 60, table[shape] + margin) - table[shape])
        print(f", {differences[-1]:+.1e} from the table", flush=True)
    beaten, missed = sum(x < -TIE for x in differences), sum(x > TIE for x in differences)
    print(f"of {len(shapes)}: {beaten} beaten, {len(shapes) - beaten - missed} tied, {missed} missed")


def against_catalogue(shape: tuple[int, int], real: bool) -> None:
    built = min(coherence_of(ec.sensing_matrix(*shape, real, seed=seed)) for seed in (None, 0))
    gain = 1 - searched(shape, 20, 0, real) / built
    print(f", {'real' if real else 'complex'}: {gain:.1%} below sensing_matrix's {built:.5f}", flush=True)


def read_table(folder: str) -> Table:
    with Path(folder, "tables/sloanes_records.tsv").open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {(int(row["d"]), int(row["n"])): float(row["record"]) for row in rows}


def main() -> None:
    parts = parts_asked_for(("sample", "records", "large"))
    ec.pack(3, 5, seconds=2, progress=False)  # compiles
    if folder := os.environ.get("EXACTCS_PUBLIC_DATA"):
        table = read_table(folder)
        if "sample" in parts:
            shapes = [shape for shape in table if 3 <= shape[0] <= 7]
            against_table(sorted(random.Random(SAMPLE_SEED).sample(shapes, 30)), table, TIE)
        if "records" in parts:
            against_table(list(RECORDS), table, -TIE)
    else:
        print("skipped: the table, as EXACTCS_PUBLIC_DATA is not set", flush=True)
    if "large" in parts:
        for real in (False, True):
            against_catalogue((30, 200), real)


if __name__ == "__main__":
    main()
