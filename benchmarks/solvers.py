"""The solvers against HiGHS, spgl1, scikit-learn and a bare FFT: python -m benchmarks.solvers [reach|adjoint]

Errors are ‖x̂ − x‖₂ for signals of unit norm. `reach` prints only the success counts of Algorithm 13, and
`adjoint` only the share of a solve that goes to testing a foreign operator.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy.fft
import scipy.sparse
from scipy.optimize import linprog

import exactcs as ec
import float_backend as fb
from benchmarks._harness import compare, in_process, installed, timed

Solver = Callable[[np.ndarray], np.ndarray]


def positive_signal(seed: int, length: int, sparsity: int) -> np.ndarray:
    """The signals of BCHO §5: uniform on (0, 1) at random places, then normalised."""
    rng, x = np.random.default_rng(seed), np.zeros(length)
    x[rng.choice(length, sparsity, replace=False)] = rng.random(sparsity)
    return x / np.linalg.norm(x)


def complex_signal(seed: int, length: int, sparsity: int, flat: bool = True) -> np.ndarray:
    """Random phases at random places, of one magnitude (`flat`) or complex Gaussian."""
    rng, x = np.random.default_rng(seed), np.zeros(length, complex)
    values = rng.standard_normal(2 * sparsity).view(complex)
    x[rng.choice(length, sparsity, replace=False)] = values / np.abs(values) if flat else values
    return x / np.linalg.norm(x)


def race(job: str, A: Any, signals: list[np.ndarray], ours: Solver, peers: dict[str, Solver]) -> None:
    """Median times over the same signals. The solvers take turns, so that all meet the same load."""
    solvers = {"ours": ours, **peers}
    seconds: dict[str, list[float]] = {name: [] for name in solvers}
    errors: dict[str, list[float]] = {name: [] for name in solvers}
    for solve in solvers.values():
        solve(A @ signals[0])
    for x in signals:
        y = A @ x
        for name, solve in solvers.items():
            start = time.perf_counter()
            answer = solve(y)
            seconds[name].append(time.perf_counter() - start)
            errors[name].append(float(np.linalg.norm(answer - x)))

    def accuracy(name: str) -> str:
        good, median = sum(error < 1e-8 for error in errors[name]), statistics.median(errors[name])
        return f"{name} {good}/{len(signals)} (median {median:.1e}, worst {max(errors[name]):.1e})"

    for name in peers:
        means = statistics.mean(seconds[name]) / statistics.mean(seconds["ours"])
        note = f"By means {means:.3g}x. Error under 1e-8: {accuracy('ours')}, {accuracy(name)}"
        compare(job, statistics.median(seconds["ours"]), name, statistics.median(seconds[name]), note)


def basis_pursuit_against_peers(frame: Any) -> None:
    A, sparse = frame.operator(), scipy.sparse.csr_array(frame.to_scipy())
    N, split = A.shape[1], scipy.sparse.hstack([sparse, -sparse], format="csc")

    def highs(y: np.ndarray) -> np.ndarray:
        # Presolve finds nothing to remove here, and HiGHS is quicker without it.
        x = linprog(np.ones(2 * N), A_eq=split, b_eq=y, options={"presolve": False}).x
        return x[:N] - x[N:]

    peers = {"HiGHS": highs}
    if installed("spgl1"):
        from spgl1 import spg_bp

        tight = {"opt_tol": 1e-9, "bp_tol": 1e-9, "iter_lim": 20000}
        peers["spgl1 at tolerance 1e-9"] = lambda y: spg_bp(sparse, y, **tight)[0]
        peers["spgl1 at its defaults"] = lambda y: spg_bp(sparse, y)[0]
    signals = [positive_signal(seed, N, 40) for seed in range(100)]
    race("basis pursuit, 266×2904, sparsity 40", A, signals, lambda y: fb.basis_pursuit(A, y).x, peers)


def omp_against_scikit_learn(frame: Any, sparsity: int, trials: int) -> None:
    """Both sides take `sparsity` steps. The peer has its matrix ready in Fortran order, but must copy it,
    because it swaps columns in place.
    """
    from sklearn import config_context
    from sklearn.linear_model import orthogonal_mp

    A, dense = frame.operator(), frame.to_scipy().toarray(order="F")

    def peer(y: np.ndarray) -> np.ndarray:
        with config_context(assume_finite=True):
            return orthogonal_mp(dense, y, n_nonzero_coefs=sparsity, precompute=False, copy_X=True)

    signals = [positive_signal(seed, A.shape[1], sparsity) for seed in range(trials)]
    job = f"OMP, {A.shape[0]}×{A.shape[1]}, sparsity {sparsity}"
    race(job, A, signals, lambda y: fb.omp(A, y, sparsity).x, {"scikit-learn": peer})


def plane_operator(q: int) -> Any:
    return ec.design_frame(ec.projective_plane(q)).operator()


def thresholding(q: int) -> dict[str, float]:
    A, sparsity = plane_operator(q), (q + 1) // 2
    x = complex_signal(0, A.shape[1], sparsity)
    y = A @ x
    error = float(np.linalg.norm(fb.threshold_decode(A, y, sparsity).x - x))
    batch = np.random.default_rng(0).standard_normal((q * q + q + 1, 2 * q + 2)).view(complex)
    # The FFT runs in place, and so pays for no new memory. The two take turns, to meet the same load.
    jobs = (
        lambda: fb.threshold_decode(A, y, sparsity).converged,
        lambda: scipy.fft.fft(batch, norm="ortho", overwrite_x=True),
    )
    ours, bare = np.median([[timed(job, 3)[0] for job in jobs] for _ in range(9)], axis=0).tolist()
    return {"ours": ours, "bare": bare, "error": error, "work": A.shape[1] * np.log(A.shape[0])}


def thresholding_against_the_fft() -> None:
    runs = {}
    for q in 31, 61, 127:
        runs[q] = run = in_process(f"from benchmarks.solvers import thresholding\nresult = thresholding({q})")
        note = (
            f"ours/FFT {run['ours'] / run['bare']:.2f}, error {run['error']:.1e}, "
            f"peak {run['peak_mb']} MB with the frame's construction and the bare FFT"
        )
        compare(
            f"Algorithm 13, PG(2,{q}), sparsity {(q + 1) // 2}", run["ours"], "bare FFT", run["bare"], note
        )
    growth = {key: runs[127][key] / runs[31][key] for key in ("ours", "bare", "work")}
    print(
        "Algorithm 13, q = 31 to 127: time {ours:.3g}x, bare FFT {bare:.3g}x, N log n {work:.3g}x".format(
            **growth
        )
    )


def large_basis_pursuit(sparsity: int) -> dict[str, Any]:
    A = plane_operator(127)
    x = complex_signal(0, A.shape[1], sparsity, flat=False)
    y = A @ x
    start = time.perf_counter()
    result = fb.basis_pursuit(A, y)
    seconds = time.perf_counter() - start
    error, dense = float(np.linalg.norm(result.x - x)), 16e-9 * A.shape[0] * A.shape[1]
    return {"seconds": seconds, "error": error, "reason": result.reason, "dense": dense}


def basis_pursuit_beyond_dense_peers() -> None:
    for sparsity in 64, 500:
        run = in_process(f"from benchmarks.solvers import large_basis_pursuit as f\nresult = f({sparsity})")
        print(
            f"complex basis pursuit, PG(2,127), sparsity {sparsity}: {run['seconds']:.3g} s, "
            f"{run['reason']}, error {run['error']:.1e}, peak {run['peak_mb']} MB. "
            f"The dense matrix would take {run['dense']:.0f} GB",
            flush=True,
        )


def reach() -> None:
    A = plane_operator(31)
    print("Algorithm 13 on PG(2,31): successes in 100, of one pass and iterated")
    for flat in True, False:
        for sparsity in 4, 8, 16, 32, 64, 128, 160, 192, 224, 256, 288, 320:
            counts, false_claims = [0, 0], 0
            for seed in range(100):
                x = complex_signal(seed, A.shape[1], sparsity, flat)
                for iterate in False, True:
                    # One pass does best with the largest S that the algorithm allows, r = 32.
                    result = fb.threshold_decode(A, A @ x, max(32, sparsity), iterate=iterate)
                    right = bool(np.linalg.norm(result.x - x) < 1e-8)
                    counts[iterate] += right
                    false_claims += result.converged and not right
            kind = "one magnitude" if flat else "Gaussian"
            print(f"{kind}, sparsity {sparsity}: {counts}, wrong but converged {false_claims}", flush=True)
            if not any(counts):
                break


def adjoint() -> None:
    import pylops

    from float_backend._operators.adapters import Foreign

    for length in 256, 4096:
        n, sparsity = length // 4, length // 64
        rows = np.sort(np.random.default_rng(0).permutation(length)[:n])
        operators = {
            "Gaussian": pylops.MatrixMult(fb.gaussian(n, length, seed=0)),
            "DCT rows": pylops.Restriction(length, rows) @ pylops.signalprocessing.DCT(length),
            "FFT rows": pylops.Restriction(length, rows, dtype=complex) @ pylops.signalprocessing.FFT(length),
        }
        levels = {"basis_pursuit": False, "bpdn": 0.01, "lasso": 0.003, "dantzig": 0.003}
        for title, A in operators.items():
            y, shares = A @ positive_signal(0, length, sparsity), []
            test, _ = timed(Foreign(A)._test_adjoint, 21)
            for name, level in (levels | {"omp": sparsity, "cosamp": sparsity}).items():
                solve, _ = timed(partial(getattr(fb, name), A, y, level), 3)
                shares.append(f"{name} {test / solve:.1%}")
            print(f"{title} {n}×{length}: the test takes {test:.2g} s: {', '.join(shares)}", flush=True)


def main() -> None:
    frame = ec.design_frame(ec.projective_plane(11).delete_points(ec.oval(11))).realify()
    basis_pursuit_against_peers(frame)
    if installed("sklearn"):
        omp_against_scikit_learn(frame, 40, 100)
        omp_against_scikit_learn(ec.design_frame(ec.projective_plane(31)).realify(), 40, 3)
    thresholding_against_the_fft()
    basis_pursuit_beyond_dense_peers()


if __name__ == "__main__":
    {"reach": reach, "adjoint": adjoint}.get(" ".join(sys.argv[1:]), main)()
