"""The checker's time and memory, on large honest certificates and on small hostile files.

python -m benchmarks.checking [honest | hostile]
"""

import json
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

import exactcs as ec
from benchmarks._harness import in_process
from exactcs import checker
from tests.hostile import FILES, Json, harmonic

PATIENCE = 5  # seconds for which a hostile file is run with the usual limits
SMALL_BUDGET = 0.0005  # which allows about a second
STATUSES = {0: "valid", 1: "rejected", 2: "malformed", 3: "incomplete"}
# A small process starts the checker, since a child's peak memory begins at that of its parent.
CHECK = """
import resource, signal, subprocess, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)  # which a background job would ignore
start = time.perf_counter()
running = subprocess.Popen({command!r}, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
try:
    code = running.wait({seconds})
except subprocess.TimeoutExpired:
    running.send_signal(signal.SIGINT)
    running.wait()
    code = None
result = {{"seconds": time.perf_counter() - start, "code": code}}
result["mb"] = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
"""


def random_frequencies() -> ec.Certificate:
    frequencies = np.random.default_rng(0).choice(100_000, 1000, replace=False)
    return ec.certify(ec.harmonic_frame(sorted(frequencies.tolist()), 100_000))


def parity_checks() -> ec.Certificate:
    """Each column has a one in each third of the rows, and each row has six."""
    rng, third, columns = np.random.default_rng(0), 10_800, 64_800
    rows = np.concatenate([k * third + rng.permutation(columns) % third for k in range(3)])
    places = rows, np.tile(np.arange(columns), 3)
    return ec.certify(scipy.sparse.csc_array((np.ones(len(rows), dtype=int), places)))


HONEST: dict[str, Callable[[], ec.Certificate]] = {
    "100 x 2000 floats": lambda: ec.certify(np.random.default_rng(0).standard_normal((100, 2000))),
    "sensing_matrix(1000, 100000)": lambda: ec.certify(ec.sensing_matrix(1000, 100_000)),
    "1000 random frequencies of 100000": random_frequencies,
    "2 frequencies of 7001": lambda: ec.certify(ec.harmonic_frame([0, 1], 7001)),
    "PG(2,127)": lambda: ec.certify(ec.design_frame(ec.projective_plane(127))),
    "the spark of PG(2,7)": lambda: ec.spark(ec.design_frame(ec.projective_plane(7)), 600).certificate,
    "the entries of a Fourier matrix of order 384": lambda: ec.certify(ec.as_frame(ec.fourier(384))),
    "polynomial_matrix(13, 2197)": lambda: ec.certify(ec.polynomial_matrix(13, 2197)),
    "32400 x 64800 parity checks": parity_checks,
    "etf(639, 1278, real=True)": lambda: ec.certify(ec.etf(639, 1278, real=True)),
    "sensing_matrix(900, 1000, seed=0)": lambda: ec.certify(ec.sensing_matrix(900, 1000, seed=0)),
}


def check(path: Path, *options: str, seconds: int = 3600) -> dict[str, Any]:
    """The whole command, on the clock. It is stopped after so many seconds."""
    command = [sys.executable, "-I", "-S", checker.__file__, str(path), "--enumerate", *options]
    result = in_process(CHECK.format(command=command, seconds=seconds))
    return result | {"status": STATUSES.get(result["code"], "running")}


def report(job: str, path: Path, *options: str) -> None:
    """The best of three runs, or of one if it is long."""
    runs = [check(path, *options)]
    while len(runs) < 3 and runs[0]["seconds"] < 5:
        runs.append(check(path, *options))
    best = min(runs, key=lambda result: result["seconds"])
    assert best["status"] == "valid", best
    print(f"{job}: valid, {best['seconds']:.3g} s, {best['mb']} MB", flush=True)


def honest(path: Path) -> None:
    for job, make in HONEST.items():
        make().save(path)
        report(job, path)
    hartley = harmonic([32771], [[1], [32770]], 32771) | {"hartley": True}
    path.write_text(json.dumps({"format": "exactcs-frame", "version": 1, "matrix": hartley}))
    frame, export = ec.read_matrix(path), str(path.with_suffix(".npy"))
    ec.write_matrix(frame, export)
    ec.certify(frame).save(path)
    report("a Hartley frame on Z32771, with its export", path, "--matrix", export)


def attempt(job: str, document: Json, path: Path) -> dict[str, Any]:
    """A file that is not answered at once must stay within its memory, and stop at a limit on time."""
    size = path.write_text(json.dumps(document, separators=(",", ":")))
    assert size < 100_000
    result = check(path, seconds=PATIENCE)
    print(
        f"{job} ({size} bytes): {result['status']}, {result['seconds']:.2f} s, {result['mb']} MB", flush=True
    )
    stops = result["code"] is not None or check(path, "--budget", str(SMALL_BUDGET), seconds=15)["code"] == 3
    return result | {"is_bounded": stops and result["mb"] <= 512 + 256 * size / 2**20}


def hostile(path: Path) -> None:
    results = {job: attempt(job, make(), path) for job, make in FILES.items()}
    answered = sum(result["code"] is not None for result in results.values())
    faults = [job for job, result in results.items() if not result["is_bounded"]]
    print(
        f"{answered} of {len(results)} files are answered within {PATIENCE} s; "
        f"the most memory is {max(result['mb'] for result in results.values())} MB; "
        f"faults: {', '.join(faults) or 'none'}"
    )
    if faults:
        sys.exit(1)


def main(*parts: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for part in (honest, hostile):
            if not parts or part.__name__ in parts:
                part(Path(folder) / "cert.json")


if __name__ == "__main__":
    main(*sys.argv[1:])
