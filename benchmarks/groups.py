"""Total variation, groups and joint recovery: python -m benchmarks.groups [PART …]

The parts are quality, speed, megapixel, trace, pursuit, lasso and antennas. All use one thread.
"""

import math
import time
import warnings
from contextlib import suppress
from functools import partial
from importlib import import_module
from itertools import product
from typing import Any

import numpy as np
import scipy.sparse
from threadpoolctl import threadpool_limits

import float_backend as fb
from benchmarks._harness import compare, in_process, installed, parts_asked_for, timed
from benchmarks.pictures import decibels, picture, seeded_frame
from float_backend._convex.norms import Variation

PICTURES = ("camera", "coins", "brick", "text", "moon", "clock")
GAP = 1e-6
norm = np.linalg.norm
cpu_timed = partial(timed, clock=time.process_time)


def recovered(A: Any, signal: np.ndarray, **options: Any) -> fb.Recovery:
    y = A @ signal.reshape(A.shape[1], *signal.shape[2:])
    result = fb.total_variation(A, y, 0.01 * norm(y), signal.shape[:2], **options)
    assert result.converged, result.reason
    return result


def quality() -> None:
    from skimage import data, transform

    A, signals = seeded_frame(256**2), {name: picture(name, 256) for name in PICTURES}
    signals["astronaut, in colour"] = transform.resize(data.astronaut(), (256, 256))
    for name, signal in signals.items():
        seconds, result = cpu_timed(partial(recovered, A, signal), 1)
        score = decibels(result.x.ravel(), signal)
        print(f"{name}: {score:.2f} dB, {result.iterations} steps, {seconds:.2f} s", flush=True)


class _Finished(Exception):
    pass


def primal_dual(A: Any, y: np.ndarray, ratio: float, steps: int, watch: Any = None) -> None:
    """PyProximal on [A / ‖A‖; D / √8], whose norm is at most √2. The frame is tight, with ‖A‖ = 2."""
    import pylops
    import pyproximal

    gradient = pylops.Gradient((256, 256), sampling=math.sqrt(8), kind="forward")
    both = pylops.VStack([pylops.aslinearoperator(A / 2), gradient])
    terms = [pyproximal.EuclideanBall(y / 2, 0.005 * norm(y)), pyproximal.L21(2, math.sqrt(8))]
    pyproximal.optimization.primaldual.PrimalDual(
        pyproximal.Box(),
        pyproximal.VStack(terms, nn=[len(y), 2 * 256**2]),
        both,
        np.zeros(256**2),
        tau=0.7 * ratio,
        mu=0.7 / ratio,
        niter=steps,
        callback=watch,
        callbacky=watch is not None,
    )


def steps_to_gap(A: Any, y: np.ndarray, ratio: float, most: int) -> int:
    """When its iterates first pass our check at 1e-2, once x is projected onto the ball."""
    variation, sigma, flat, count = Variation((256, 256), 1), 0.01 * norm(y), A @ np.ones(256**2), 0

    def watch(x: np.ndarray, dual: np.ndarray) -> None:
        nonlocal count
        if (count := count + 1) % 10:
            return
        residual, z = y - A @ x, -dual[: len(y)] / 2
        value = variation.sizes(x + A.rmatvec(residual) / 4 * max(0, 1 - sigma / norm(residual))).sum()
        z -= flat * (flat @ z) / (flat @ flat)
        height = variation.heights(A.rmatvec(z), dual[len(y) :].reshape(2, -1) / math.sqrt(8)).max()
        if (y @ z - sigma * norm(z)) / max(1, height) >= 0.99 * value:
            raise _Finished

    with suppress(_Finished):
        primal_dual(A, y, ratio, most, watch)
    return count


def speed() -> None:
    """The peer gets the best of four ratios of its steps, and pays for neither that search nor a check."""
    if not installed("pyproximal"):
        return
    A = seeded_frame(256**2)
    for name in "camera", "moon":
        signal = picture(name, 256)
        y, steps, best = A @ signal.ravel(), 1000, 0.0
        for ratio in 0.02, 0.01, 0.04, 0.005:
            if (needed := steps_to_gap(A, y, ratio, steps)) < steps:
                steps, best = needed, ratio
        assert best, "the peer never reached the gap"
        ours, result = cpu_timed(partial(recovered, A, signal), 3)
        theirs, _ = cpu_timed(partial(primal_dual, A, y, best, steps), 1)
        note = f"Ours {result.iterations} steps; its {steps}, at the ratio {best}"
        compare(f"total variation, {name}, 256×256", ours, "PrimalDual", theirs, note)


def one_megapixel() -> dict[str, float]:
    signal, A, start = picture("retina", 1024), seeded_frame(2**20), time.process_time()
    result = recovered(A, signal)
    return {"seconds": time.process_time() - start, "decibels": decibels(result.x, signal)}


def megapixel() -> None:
    run = in_process("from benchmarks.groups import one_megapixel\nresult = one_megapixel()")
    print(
        "retina, 1024×1024: {decibels:.2f} dB, {seconds:.3g} s, peak {peak_mb} MB".format(**run), flush=True
    )


def trace() -> None:
    """Five steps with noise 0.5, and A = I. Clarabel's time is its own, without CVXPY's, at the same gap."""
    if not installed("cvxpy"):
        return
    import cvxpy as cp

    for N, tol in product((5000, 20000), (1e-2, 1e-6)):
        rng = np.random.default_rng(N)
        y, sigma = 2 * rng.standard_normal(5).repeat(N // 5) + rng.normal(0, 0.5, N), 0.5 * math.sqrt(N)
        ours, result = cpu_timed(
            partial(fb.total_variation, scipy.sparse.eye_array(N), y, sigma, N, tol=tol), 3
        )
        x = cp.Variable(N)
        problem = cp.Problem(cp.Minimize(cp.norm1(cp.diff(x))), [cp.norm(y - x) <= sigma])
        problem.solve(solver="CLARABEL", tol_gap_rel=tol, tol_gap_abs=0, max_threads=1)
        assert result.converged, result.reason
        assert max(norm(y - result.x), norm(y - x.value)) <= sigma * (1 + 1e-7)
        note = f"Variations {abs(np.diff(result.x)).sum():.7g} and {abs(np.diff(x.value)).sum():.7g}"
        compare(f"a trace of {N}, gap {tol:g}", ours, "Clarabel", problem.solver_stats.solve_time, note)


def pursuit() -> None:
    """A fifth as many entries as rows, whose sizes span 100. spgl1 need only come within 1e-6."""
    if not installed("spgl1"):
        return
    from spgl1 import spg_mmv

    for rows, size, signals in (320, 1, 8), (1000, 1, 8), (1000, 4, 1):
        rng, A, X = (
            np.random.default_rng(rows),
            fb.gaussian(rows, 4 * rows, seed=2),
            np.zeros((4 * rows // size, size * signals)),
        )
        active = rng.choice(len(X), rows // (5 * size), replace=False)
        X[active] = rng.standard_normal((len(active), size * signals)) * 10 ** rng.uniform(
            -2, 0, (len(active), 1)
        )
        X = X.reshape(-1, signals)
        Y, job = A @ X, f"basis pursuit, {rows}×{4 * rows}, {signals} signals, groups of {size}"
        ours, result = cpu_timed(
            partial(fb.basis_pursuit, A, Y, joint=True, groups=np.arange(4 * rows) // size), 3
        )
        apart, separate = cpu_timed(partial(fb.basis_pursuit, A, Y), 3)
        assert result.converged, result.reason
        compare(
            job,
            ours,
            "separate solves",
            apart,
            f"Errors {norm(result.x - X):.0e} and {norm(separate.x - X):.0e}",
        )
        for tol in (1e-4, 1e-6, 1e-8) if signals > 1 else ():
            start = time.process_time()
            found = spg_mmv(A, Y, 0, opt_tol=tol, bp_tol=tol, ls_tol=tol, iter_lim=3000)[0]
            theirs, error = time.process_time() - start, norm(found - X) / norm(X)
            if error <= 1e-6 or tol == 1e-8:
                compare(job, ours, "spg_mmv", theirs, f"Its relative error {error:.0e}, at tolerance {tol:g}")
                break


def lasso_gap(A: np.ndarray, y: np.ndarray, lam: float, x: np.ndarray, groups: int) -> float:
    """Relative, with the residual as dual vector, for every side alike."""
    residual = y - A @ x
    dual = residual / max(1, norm((A.T @ residual).reshape(groups, -1), axis=1).max() / lam)
    value = norm(residual) ** 2 / 2 + lam * norm(x.reshape(groups, -1), axis=1).sum()
    return float(1 - (np.vdot(y, dual) - norm(dual) ** 2 / 2) / value)


def peer_fit(name: str, A: np.ndarray, y: np.ndarray, lam: float, size: int, tol: float) -> np.ndarray:
    module = import_module("sklearn.linear_model" if name == "sklearn" else name)
    if name == "celer" and y.ndim == 2:  # Its MultiTaskLasso class fails under scikit-learn 1.9.
        path = import_module("celer.homotopy").mtl_path
        return path(A, y, alphas=[lam / len(y)], tol=tol, max_iter=100)[1][..., 0].T
    options = {"alpha": lam / len(y), "fit_intercept": False, "tol": tol, "max_iter": 10**4}
    model = module.MultiTaskLasso(**options) if y.ndim == 2 else module.GroupLasso(groups=size, **options)
    return model.fit(A, y).coef_.T


def against_peers(rows: int, columns: int, size: int, tasks: int, peers: list[str]) -> None:
    """Each peer has its own kind of tolerance, and is timed at the loosest power of 10 that gives the gap."""
    rng, groups = np.random.default_rng(0), columns // size
    A, x = np.asfortranarray(fb.gaussian(rows, columns, seed=0)), np.zeros((groups, size * tasks))
    active = rng.choice(groups, rows // (10 * size), replace=False)
    x[active] = rng.standard_normal((len(active), size * tasks))
    y = A @ x.reshape(columns, tasks).squeeze()
    y += 0.05 * norm(y) / math.sqrt(y.size) * rng.standard_normal(y.shape)
    options = {"joint": True} if tasks > 1 else {"groups": np.arange(columns) // size}
    for fraction in 0.3, 0.1, 0.01:
        lam = fraction * norm((A.T @ y).reshape(groups, -1), axis=1).max()
        ours, result = cpu_timed(partial(fb.lasso, A, y, lam, tol=GAP, **options))
        assert result.converged, result.reason
        times = {}
        for name in peers:
            fits = (partial(peer_fit, name, A, y, lam, size, 10.0**-digits) for digits in range(3, 14))
            times[name] = cpu_timed(next(f for f in fits if lasso_gap(A, y, lam, f(), groups) <= GAP), 3)[0]
        best, kind = min(times, key=times.__getitem__), f"{tasks} tasks" if tasks > 1 else f"groups of {size}"
        note = f"Our gap {lasso_gap(A, y, lam, result.x, groups):.0e}; "
        note += ", ".join(f"{name} {seconds:.3g} s" for name, seconds in times.items())
        compare(f"LASSO, {rows}×{columns}, {kind}, lam {fraction:g}", ours, best, times[best], note)


def lasso() -> None:
    peers = [name for name in ("celer", "skglm") if installed(name)]
    with warnings.catch_warnings(action="ignore"):
        for shape in ((500, 2000), (1000, 5000)) if peers else ():
            against_peers(*shape, 5, 1, peers)
        for shape in (500, 2000), (300, 5000):
            against_peers(*shape, 1, 16, [*peers, "sklearn"])


def antennas() -> None:
    """40 of 1,000 users send complex Gaussian pilots of length 64 to 16 antennas, at 20 dB."""
    found: dict[str, int] = {}
    for seed in range(10):
        rng = np.random.default_rng(seed)
        A, gains, noise = (
            rng.standard_normal((m, 2 * n)).view(complex) for m, n in ((64, 1000), (40, 16), (64, 16))
        )
        A /= norm(A, axis=0)
        active = rng.choice(1000, 40, replace=False)
        sigma = 0.1 * norm(A[:, active] @ gains)
        Y = A[:, active] @ gains + sigma * noise / norm(noise)
        results = {
            "omp, joint": fb.omp(A, Y, 40, joint=True),
            "bpdn, joint": fb.bpdn(A, Y, sigma, joint=True, tol=1e-3),
            "omp, one antenna at a time": fb.omp(A, Y, 40),
        }
        for name, result in results.items():
            strongest = norm(result.x, axis=1).argsort()[-40:]
            found[name] = found.get(name, 0) + (set(strongest) == set(active))
    for name, count in found.items():
        print(f"64×1000, 16 antennas, 40 users, {name}: the support in {count} of 10 trials", flush=True)


PARTS = {part.__name__: part for part in (quality, speed, megapixel, trace, pursuit, lasso, antennas)}


def main(names: tuple[str, ...] = tuple(PARTS)) -> None:
    if installed("skimage") and installed("sklearn"):
        with threadpool_limits(1):
            for name in names:
                PARTS[name]()


if __name__ == "__main__":
    main(parts_asked_for(tuple(PARTS)))
