"""Matrices in the entries that hardware can make, and sparse ones: python -m benchmarks.entries [PART …]"""

import statistics
import tempfile
import time

import numpy as np
import scipy.sparse

import exactcs as ec
from benchmarks._harness import in_process, parts_asked_for

SPARSE = """
import time, numpy as np, scipy.sparse, exactcs as ec
from benchmarks._harness import timed
n, N, weight = {rows}, {columns}, {weight}
rng = np.random.default_rng(0)
ones = np.concatenate([rng.choice(n, weight, replace=False) for _ in range(N)])
A = scipy.sparse.csc_array((np.ones(weight * N), ones, weight * np.arange(N + 1)), (n, N))
if weight > 3:
    A = ec.sensing_matrix(n, N, entries="binary", weight=weight).to_scipy()

def overlap():
    gram = (A.T @ A).tocoo()
    return gram.data[gram.row != gram.col].max()

start = time.process_time()
ec.certify(A)
first = time.process_time() - start
seconds, certificate = timed(lambda: ec.certify(A), 3, time.process_time)
peer, greatest = timed(overlap, 3, time.process_time)
assert certificate.binary_coherence == (weight, greatest)
start = time.perf_counter()
assert ec.check(certificate) and certificate.rank_bounds.is_exact
result = dict(first=first, seconds=seconds, peer=peer, checking=time.perf_counter() - start)
result |= dict(rank=certificate.rank, overlap=int(greatest))
"""
ERROR_BAR = """
import time, numpy as np, scipy.sparse, exactcs as ec
A, rng = scipy.sparse.load_npz({path!r}), np.random.default_rng(0)
x = np.zeros(A.shape[1])
x[rng.choice(len(x), 15, replace=False)] = rng.uniform(1, 10, 15)
noise = rng.normal(size=A.shape[0])
y, estimate = A @ x + 0.09 * noise / np.linalg.norm(noise), x.round(2)
start = time.process_time()
proof = ec.certify_recovery(A, y, estimate, 0.1, nonnegative=True)
result = dict(seconds=time.process_time() - start, error=float(proof.error))
assert np.linalg.norm(estimate - x) <= proof.error and ec.check(proof.certificate)
"""


def float_coherence(matrix: np.ndarray) -> float:
    unit = (matrix / np.linalg.norm(matrix, axis=0)).astype(
        np.complex64 if np.iscomplexobj(matrix) else np.float32
    )
    tiles = (
        abs(np.triu(unit[:, at : at + 2000].conj().T @ unit[:, at:], 1))
        for at in range(0, unit.shape[1], 2000)
    )
    return float(max(tile.max() for tile in tiles))


def alphabets(count: int = 50) -> None:
    rng = np.random.default_rng(0)
    shapes = [(n, int(n * rng.uniform(1, 16)) + 1) for n in rng.integers(64, 1001, count).tolist()]
    coherences = {}
    for entries in ("signs", "qpsk", "unimodular"):
        scores, seconds = [], []
        for k, (n, columns) in enumerate(shapes):
            start = time.perf_counter()
            certificate = ec.certify(ec.sensing_matrix(n, columns, entries=entries))
            seconds.append(time.perf_counter() - start)
            scores.append(float(certificate.coherence) * n**0.5)
            if k % 10 == 0:
                assert abs(float_coherence(certificate.frame.to_numpy()) * n**0.5 - scores[-1]) < 1e-3
        coherences[entries] = np.array(scores)
        print(
            f"{count} shapes, {entries}: coherence·√rows median {statistics.median(scores):.2f}, "
            f"worst {max(scores):.2f}; slowest {max(seconds):.2f} s; "
            f"worse than signs on {(coherences[entries] > coherences['signs'] + 1e-9).sum()}",
            flush=True,
        )
    random = [float_coherence(rng.choice([-1.0, 1.0], shape)) * shape[0] ** 0.5 for shape in shapes[::5]]
    print(f"random signs, every fifth shape: median {statistics.median(random):.2f}, worst {max(random):.2f}")


def pools() -> None:
    ec.sensing_matrix(20, 30, entries="binary", weight=3)  # loads the compiled search
    for name, n, columns, weight in (
        ("Tapestry", 93, 1240, 3),
        ("P-BEST", 48, 384, 6),
        ("large", 6480, 64800, 3),
    ):
        start = time.perf_counter()
        matrix = ec.sensing_matrix(n, columns, entries="binary", weight=weight).to_scipy()
        seconds, gram = time.perf_counter() - start, (matrix.T @ matrix).tocoo()
        overlap = gram.data[gram.row != gram.col].max()
        print(
            f"{name} shape {n}×{columns}, weight {weight}: overlap {overlap:.0f}, "
            f"pool sizes differ by {np.ptp(matrix.sum(axis=1)):.0f}; built in {seconds:.2f} s",
            flush=True,
        )


def sparse_matrices() -> None:
    """Pools, and random parity checks. The first call also loads exactcs and its compiled loops."""
    for n, columns, weight in ((480, 38400, 6), (4000, 8000, 3), (6480, 64800, 3), (32400, 64800, 3)):
        r = in_process(SPARSE.format(rows=n, columns=columns, weight=weight))
        print(
            f"{n}×{columns}, {weight} ones a column: certify {r['seconds']:.3f} s "
            f"({r['first']:.2f} s at first), {r['seconds'] / r['peer']:.2g}x SciPy's overlaps "
            f"({r['peer']:.3f} s); overlap {r['overlap']}; rank {r['rank']}; valid in {r['checking']:.1f} s",
            flush=True,
        )


def error_bar() -> None:
    with tempfile.TemporaryDirectory() as folder:
        matrix = ec.sensing_matrix(480, 38400, entries="binary", weight=6).to_scipy()
        scipy.sparse.save_npz(path := f"{folder}/pools.npz", matrix)
        r = in_process(ERROR_BAR.format(path=path))
    print(
        f"non-negative error bar on those pools: {r['error']:.3g} in {r['seconds']:.2f} s, {r['peak_mb']} MB"
    )


def main() -> None:
    parts = {each.__name__: each for each in (alphabets, pools, sparse_matrices, error_bar)}
    for name in parts_asked_for(tuple(parts)):
        parts[name]()


if __name__ == "__main__":
    main()
