"""Proved errors with noise, beside the worst that a search finds: python -m benchmarks.noise [SECTION …]

The sections are before, sparse, pools and minimiser. The searches use CVXPY and NumPy, and nothing of the
proofs. They give signals that do occur, so the true worst case lies between the two figures. Times are
processor time, but for the checker's.
"""

import statistics
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

import exactcs as ec
import float_backend as fb
from benchmarks.bounds import checked
from tests.worst_cases import SIGMA, furthest_nonnegative, furthest_on, measured, worst_step

T = TypeVar("T")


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
