"""Proved errors with noise, beside the worst that a search finds: python -m benchmarks.noise [SECTION …]

The sections are before, sparse, pools and minimiser. The searches use CVXPY and NumPy, and nothing of the
proofs. They give signals that do occur, so the true worst case lies between the two figures. Times are
processor time, but for the checker's.
"""

import statistics
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

import exactcs as ec
import float_backend as fb
from benchmarks.bounds import checked

SIGMA = 0.01
T = TypeVar("T")


def _climb(variable: Any, constraints: list[Any], origin: Any, starts: Iterable[Any], rounds: int) -> Any:
    """A point of a convex set that is far from `origin`, by maximising along its own direction in turn."""
    import cvxpy as cp

    direction, best = cp.Parameter(variable.shape), origin
    problem = cp.Problem(cp.Maximize(direction @ variable), constraints)
    for start in starts:
        for _ in range(rounds):
            direction.value = start / np.linalg.norm(start)
            problem.solve(solver="CLARABEL")
            start = variable.value - origin
        best = max(best, variable.value, key=lambda z: np.linalg.norm(z - origin))
    return best


def worst_step(A: Any, support: Sequence[int], signs: Any, tail: float, rounds: int = 3) -> Any:
    """A long h, for which some x with these signs and this tail, and x + h, both fit one y to within 1.

    x + h has no greater ℓ1 norm than x. The noise that does it is A·h/2.
    """
    import cvxpy as cp

    h, start = cp.Variable(A.shape[1]), np.zeros(A.shape[1])
    start[list(support)] = -signs
    growth = signs @ h[list(support)] + cp.norm1(h[np.flatnonzero(start == 0)])
    return _climb(h, [cp.norm(A @ h) <= 2, growth <= 2 * tail], 0 * start, [start], rounds)


def furthest_on(A: Any, y: Any, x: Any, sigma: float, support: Sequence[int]) -> float | None:
    """How far from x a signal on these columns can be, and fit y. None if none fits."""
    left, values, right = np.linalg.svd(A[:, list(support)], full_matrices=False)
    if (room := sigma**2 - np.linalg.norm(y - left @ (left.conj().T @ y)) ** 2) < 0:
        return None
    axes = right.conj().T / values  # the signals that fit are an ellipsoid with these axes
    offset, away = axes @ (left.conj().T @ y) - x[list(support)], np.linalg.norm(np.delete(x, list(support)))
    distances = []
    for step in (axes[:, -1], -axes[:, -1]):
        for _ in range(30):
            pull = axes.conj().T @ step
            step = offset + axes @ pull * (room**0.5 / np.linalg.norm(pull))
        distances.append(float(np.hypot(np.linalg.norm(step), away)))
    return max(distances)


def furthest_nonnegative(A: Any, y: Any, x: Any, sigma: float, rng: Any, tries: int = 2) -> float:
    """The same for the non-negative signals. The unknown is (z - x)/σ, which keeps the solver accurate."""
    import cvxpy as cp

    h, origin = cp.Variable(len(x)), np.zeros(len(x))
    constraints = [h >= -x / sigma, cp.norm(A @ h - (y - A @ x) / sigma) <= 1]
    starts = [np.where(x > 0.5, -1.0, 1.0), *rng.normal(size=(tries - 1, len(x)))]
    return sigma * float(np.linalg.norm(_climb(h, constraints, origin, starts, 3)))


def measured(A: Any, k: int, rng: Any, nonnegative: bool = False) -> tuple[Any, Any]:
    """A signal with k entries of size 1 to 2, and its measurements with noise just within SIGMA."""
    x, noise = np.zeros(A.shape[1]), rng.normal(size=A.shape[0])
    signs = 1 if nonnegative else rng.choice([-1, 1], k)
    x[rng.choice(len(x), k, replace=False)] = rng.uniform(1, 2, k) * signs
    return x, A @ x + noise * (0.999999 * SIGMA / np.linalg.norm(noise))


def _processor_time(work: Callable[..., T], *arguments: Any, **options: Any) -> tuple[float, T]:
    start = time.process_time()
    result = work(*arguments, **options)
    return time.process_time() - start, result


def _spread(errors: list[float]) -> str:
    return f"median {statistics.median(errors) / SIGMA:.2f}σ, greatest {max(errors) / SIGMA:.2f}σ"


def before() -> None:
    """The worst signal is sought on the heavy entries of a short null vector."""
    for rows, columns, sparsities in ((200, 2000, (2, 6)), (1024, 8192, (7, 16))):
        certificate = ec.certify(ec.sensing_matrix(rows, columns, real=True, seed=0))
        A, null = certificate.frame.to_scipy(), certificate.null_vector or {}
        for k in sparsities:
            support = sorted(null, key=lambda j: -abs(null[j]))[:k]
            signs = np.array([-1.0 if null[j] > 0 else 1.0 for j in support])
            h, x = worst_step(A, support, signs, 0, rounds=1), np.zeros(columns)
            x[support] = 1000 * signs
            error = np.linalg.norm(fb.bpdn(A, A @ (x + h / 2), 1).x - x)
            print(
                f"{rows}×{columns}, {k} entries: proved {float(certificate.error_bound(k, 1) or 0):.2f}σ; "
                f"a fitting signal of no greater norm at {np.linalg.norm(h):.2f}σ, and BPDN at {error:.2f}σ",
                flush=True,
            )


def sparse() -> None:
    rng = np.random.default_rng(0)
    for rows, columns, k in ((200, 2000, 6), (1024, 8192, 16)):
        certificate = ec.certify(ec.sensing_matrix(rows, columns, real=True, seed=0))
        A, dense = certificate.frame.operator(), certificate.frame.to_numpy()
        proved, found, times, exact = [], [], [], 0
        for _ in range(20):
            truth, y = measured(A, k, rng)
            x = fb.bpdn(A, y, SIGMA).x
            seconds, proof = _processor_time(ec.certify_recovery, certificate, y, x, SIGMA, sparsity=k)
            exact += proof.support == tuple(np.flatnonzero(truth))
            proved.append(float(proof.error or np.inf))
            found.append(furthest_on(dense, y, x, SIGMA, np.flatnonzero(truth).tolist()) or 0)
            times.append(seconds)
        print(
            f"{rows}×{columns}, {k} entries: exact support in {exact} of 20; proved {_spread(proved)}; found "
            f"{_spread(found)}; at most {max(times):.2f} s; {checked(proof.certificate)}",
            flush=True,
        )


def pools() -> None:
    rng = np.random.default_rng(0)
    certificate = ec.certify(ec.sensing_matrix(48, 384, entries="binary", weight=6))
    A = certificate.frame.to_numpy()
    for k in (2, 4, 6):
        proved, found, unproved = [], [], []
        for _ in range(101):
            _, y = measured(A, k, rng, nonnegative=True)
            x = fb.bpdn(A, y, SIGMA, nonnegative=True).x
            proof = ec.certify_recovery(certificate, y, x, SIGMA, nonnegative=True)
            proved.append(float(proof.error or np.inf))
            found.append(furthest_nonnegative(A, y, x, SIGMA, rng, tries=1))
            unproved += [found[-1]] * (not proof)
        print(
            f"48×384 pools, {k} positive: proved {_spread(proved)}; found {_spread(found)}; no bound in "
            f"{len(unproved)} of 101, where signals fit at {[round(each / SIGMA) for each in unproved]}σ",
            flush=True,
        )


def minimiser() -> None:
    rng, frame = np.random.default_rng(0), ec.sensing_matrix(1024, 8192, real=True, seed=0)
    for k in (1, 40):
        signals = [measured(frame.operator(), k, rng)[0] for _ in range(10)]
        runs = [_processor_time(ec.unique_minimiser, frame, x) for x in signals]
        print(
            f"unique_minimiser at 1024×8192, {k} entries: {sum(v.answer == 'proved' for _, v in runs)} of 10 "
            f"proved, in at most {max(t for t, _ in runs):.2f} s; {checked(runs[0][1].certificate)}",
            flush=True,
        )


def main(sections: Sequence[str] = ()) -> None:
    for section in (before, sparse, pools, minimiser):
        if not sections or section.__name__ in sections:
            section()


if __name__ == "__main__":
    main(sys.argv[1:])
