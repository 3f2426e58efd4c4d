"""Real signals and pictures, measured at 25% by seeded frames: python -m benchmarks.pictures [PART …]

The parts are quality, contiguous, speed, complex, megapixel and signs. Unless a line says otherwise, the
solver is `bpdn` with sigma = 0.01 ‖y‖. Our gaps are those that the solver checked, and spgl1's are worked
out here.
"""

import math
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import exactcs as ec
import float_backend as fb
from benchmarks._harness import compare, in_process, installed, parts_asked_for, timed
from float_backend._convex.active_set import active_set
from float_backend._convex.program import Program
from float_backend._operators.shuffled import ShuffledOperator
from float_backend._problem import Problem
from float_backend._watch import Watch
from float_backend.experiments import simulate

PICTURES = ("camera", "moon", "coins", "astronaut", "brick")
BASES = {"db4": fb.wavelet_basis, "DCT": fb.dct_basis}
norm = np.linalg.norm


def picture(name: str, side: int) -> np.ndarray:
    """One of scikit-image's bundled pictures, in grey levels from 0 to 1."""
    from skimage import color, data, transform

    image = getattr(data, name)()
    return transform.resize(color.rgb2gray(image) if image.ndim == 3 else image, (side, side))


def seeded_frame(columns: int, seed: int = 0) -> Any:
    return ec.sensing_matrix(columns // 4, columns, real=True, seed=seed).operator()


def scrambled_hadamard(columns: int, seed: int = 0) -> Any:
    """Random rows of Sylvester's matrix, with its columns signed and shuffled."""
    rng, bits, rows = np.random.default_rng(seed), columns.bit_length() - 1, columns // 4
    digits = rng.choice(columns, rows, replace=False)[:, None] >> np.arange(bits) & 1
    walsh = fb.HarmonicOperator(moduli=[2] * bits, frequencies=digits, n_columns=columns, scale=rows**-0.5)
    return ShuffledOperator(walsh, rng.permutation(columns), rng.choice([-1, 1], columns))


def decibels(found: np.ndarray, signal: np.ndarray) -> float:
    """The peak signal-to-noise ratio, for a signal that lies between 0 and 1."""
    return -10 * math.log10(np.mean((found - signal.ravel()) ** 2))


def recovered(A: Any, basis: Any, signal: np.ndarray) -> float:
    y = A @ signal.ravel()
    result = fb.bpdn(A @ basis, y, 0.01 * norm(y), tol=1e-2)
    assert result.converged, result.reason
    return decibels(basis @ result.x, signal)


def quality() -> None:
    """Short signals vary more from seed to seed, so they take means over several."""
    import pywt

    ecg = pywt.data.ecg()
    cases = [({"ECG": (ecg - ecg.min()) / np.ptp(ecg)}, 10)]
    cases += [({name: picture(name, side) for name in PICTURES}, 1) for side in (64, 128, 256)]
    for signals, seeds in cases:
        shape = next(iter(signals.values())).shape
        N = math.prod(shape)
        matrices = {
            "ours": [seeded_frame(N, seed) for seed in range(seeds)],
            "scrambled Hadamard": [scrambled_hadamard(N, seed) for seed in range(seeds)],
        }
        if N <= 4096:
            matrices["Gaussian"] = [fb.gaussian(N // 4, N, seed=seed) for seed in range(seeds)]
        for name, signal in signals.items():
            for label, build in BASES.items():
                means = {
                    kind: statistics.mean(recovered(A, build(shape), signal) for A in several)
                    for kind, several in matrices.items()
                }
                scores = ", ".join(f"{kind} {score:.2f} dB" for kind, score in means.items())
                lead = means["ours"] - means["scrambled Hadamard"]
                print(f"{name}, {'×'.join(map(str, shape))}, {label}: {scores}; {lead:+.2f} dB", flush=True)


def half_sparsity(A: Any, sparsities: range) -> float:
    """Where the success rate of basis pursuit falls through 50%: the area under the curve of rates."""
    rates = simulate(
        A, "basis_pursuit", sparsities, 40, signal="signed", support="contiguous", workers=1
    ).rates
    assert rates[0].rate > 0.8, "the range must start where recovery succeeds"
    return sparsities.start + sparsities.step * (sum(rate.rate for rate in rates) - 0.5)


def contiguous() -> None:
    for shape, sparsities in ((200, 2000), range(26, 51, 4)), ((256, 1024), range(50, 87, 6)):
        ours = half_sparsity(ec.sensing_matrix(*shape, real=True, seed=0), sparsities)
        theirs = half_sparsity(fb.gaussian(*shape, seed=0), sparsities)
        print(
            f"50% sparsity on contiguous supports, {shape[0]}×{shape[1]}: "
            f"ours {ours:.1f}, Gaussian {theirs:.1f}, ratio {ours / theirs:.2f}",
            flush=True,
        )


def gap(x: np.ndarray, y: np.ndarray, sigma: float, residual: np.ndarray, products: np.ndarray) -> float:
    """With the residual as dual vector. An x outside the ball pays only the first-order price for that."""
    height, length = np.abs(products).max(), norm(residual)
    value = np.abs(x).sum() + max(0, length - sigma) * length / height
    return float(abs(1 - (np.vdot(y, residual).real - sigma * length) / height / value))


class _Finished(Exception):
    pass


def spgl1_until(A: Any, y: np.ndarray, sigma: float, target: float, patience: float) -> tuple[float, float]:
    """The seconds until one of spgl1's iterates has the gap `target`, and its least gap. Watching is free."""
    from spgl1 import spg_bpdn

    x, least, start = np.zeros(A.shape[1]), math.inf, time.perf_counter()

    def forward(v: np.ndarray) -> np.ndarray:
        nonlocal x
        x = v
        return A @ v

    def adjoint(residual: np.ndarray) -> np.ndarray:
        nonlocal least, start
        products, paused = A.rmatvec(residual), time.perf_counter()
        if norm(residual) < 1.01 * sigma:
            least = min(least, gap(x, y, sigma, residual, products))
        start += time.perf_counter() - paused
        if least <= target or time.perf_counter() > start + patience:
            raise _Finished
        return products

    watched = LinearOperator(A.shape, forward, adjoint, dtype=A.dtype)
    with suppress(_Finished):
        spg_bpdn(watched, y, sigma, opt_tol=1e-14, iter_lim=10**5, iscomplex=A.dtype.kind == "c")
    return time.perf_counter() - start, least


def against_spgl1_defaults(job: str, A: Any, y: np.ndarray, sigma: float, score: Callable[..., str]) -> None:
    """We stop at a gap of 1e-2, or at spgl1's if that is less."""
    from spgl1 import spg_bpdn

    theirs, (x, *_) = timed(lambda: spg_bpdn(A, y, sigma, iscomplex=A.dtype.kind == "c"), 3)
    residual = y - A @ x
    reached = gap(x, y, sigma, residual, A.rmatvec(residual))
    tol = min(1e-2, reached)
    ours, result = timed(lambda: fb.bpdn(A, y, sigma, tol=tol), 3)
    note = f"Ours {result.reason}, gap {result.gap:.1e}, {score(result.x)}; its gap {reached:.1e}, {score(x)}"
    compare(f"{job}, tol {tol:.1e}", ours, "spgl1 at its defaults", theirs, note)


def against_spgl1_at(job: str, A: Any, y: np.ndarray, sigma: float, tol: float) -> None:
    ours, result = timed(lambda: fb.bpdn(A, y, sigma, tol=tol), 1)
    theirs, reached = spgl1_until(A, y, sigma, tol, patience=10 * ours + 1)
    verdict = "reached" if reached <= tol else "was stopped at"
    note = f"Ours {result.reason}, gap {result.gap:.1e}; it {verdict} {reached:.1e}"
    compare(f"{job}, tol {tol:.0e}", ours, "spgl1 driven to that gap", theirs, note)


def against_the_active_set_method(job: str, A: Any, y: np.ndarray, sigma: float) -> None:
    """That method alone is exact but slow here, so it is stopped at 12 times our time."""
    ours, result = timed(lambda: fb.bpdn(A, y, sigma), 1)
    problem, start = Problem(A, y), time.perf_counter()
    problem.watch = Watch(12 * ours)
    program = Program(problem, "ball", sigma / problem.unit)
    reason = program.decide([active_set(program)]).reason
    note = f"Ours {result.reason}, gap {result.gap:.1e}; it ended with: {reason}"
    compare(f"{job}, default tol", ours, "the active-set method", time.perf_counter() - start, note)


def spgl1_works() -> bool:
    import scipy

    if np.lib.NumpyVersion(scipy.__version__) >= "1.18.0":
        print("skipped: spgl1 0.0.3 fails under SciPy 1.18", flush=True)
        return False
    return installed("spgl1")


def speed() -> None:
    import pywt

    ecg = pywt.data.ecg()
    cases = [("ECG", (ecg - ecg.min()) / np.ptp(ecg), "db4")]
    for side in 128, 256:
        cases += [(name, picture(name, side), "db4") for name in PICTURES[:4]]
        cases.append(("camera", picture("camera", side), "DCT"))
    peer = spgl1_works()
    for name, signal, label in cases:
        frame, basis = seeded_frame(signal.size), BASES[label](signal.shape)
        y, job = frame @ signal.ravel(), f"{name}, {'×'.join(map(str, signal.shape))}, {label}"
        problem = job, frame @ basis, y, 0.01 * norm(y)
        if peer:
            against_spgl1_defaults(*problem, lambda x, B=basis, s=signal: f"{decibels(B @ x, s):.2f} dB")
            if signal.size < 256**2 or name == "camera":
                against_spgl1_at(*problem, 1e-4)
        if (name, label, signal.shape) == ("camera", "db4", (128, 128)):
            against_the_active_set_method(*problem)


def complex_bpdn() -> None:
    if not spgl1_works():
        return
    rng = np.random.default_rng(0)
    gaussian = rng.standard_normal((512, 4096)).view(complex) / 32
    matrices = {
        "seeded frame": ec.sensing_matrix(512, 2048, seed=0).operator(),
        "Gaussian array": aslinearoperator(gaussian),
    }
    for name, A in matrices.items():
        for sparsity in 50, 150:
            x = np.zeros(2048, complex)
            x[rng.choice(2048, sparsity, replace=False)] = rng.standard_normal(2 * sparsity).view(complex)
            noise = rng.standard_normal(1024).view(complex)
            sigma = 0.01 * norm(A @ x)
            problem = (
                f"complex, 512×2048 {name}, sparsity {sparsity}",
                A,
                A @ x + sigma * noise / norm(noise),
                sigma,
            )
            against_spgl1_defaults(*problem, lambda found, x=x: f"error {norm(found - x) / norm(x):.4f}")
            against_spgl1_at(*problem, 1e-8)


def one_megapixel() -> dict[str, Any]:
    start = time.perf_counter()
    frame = ec.sensing_matrix(2**18, 2**20, real=True, seed=0)
    sparsity = str(ec.certify(frame).recoverable_sparsity)
    built = time.perf_counter()
    signal, A, basis = picture("retina", 1024), frame.operator(), fb.wavelet_basis((1024, 1024))
    y = A @ signal.ravel()
    result = fb.bpdn(A @ basis, y, 0.01 * norm(y), tol=1e-2)
    return {
        "certified": built - start,
        "sparsity": sparsity,
        "recovered": time.perf_counter() - built,
        "reason": result.reason,
        "decibels": decibels(basis @ result.x, signal),
    }


def megapixel() -> None:
    run = in_process("from benchmarks.pictures import one_megapixel\nresult = one_megapixel()")
    print(
        "retina, 1024×1024, db4: the 262,144 × 1,048,576 frame is built and certified in {certified:.3g} s "
        "(recoverable sparsity {sparsity}); measured and recovered in {recovered:.3g} s, {reason}, "
        "{decibels:.2f} dB; peak {peak_mb} MB".format(**run),
        flush=True,
    )


def checked_signs(rows: int) -> dict[str, Any]:
    """The seconds are the processor's, with those of the checker's child process."""
    import resource

    start = sum(os.times()[:4])
    certificate = ec.certify(ec.sensing_matrix(rows, 4 * rows, entries="signs"))
    with tempfile.TemporaryDirectory() as folder:
        certificate.save(path := f"{folder}/cert.json")
        built, status = sum(os.times()[:4]), ec.check(path).status
    return {
        "coherence": str(certificate.coherence),
        "built": built - start,
        "checked": sum(os.times()[:4]) - built,
        "status": status,
        "checker_mb": resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024,
    }


def by_total_variation(A: Any, signal: np.ndarray) -> float:
    y = A @ signal.ravel()
    result = fb.total_variation(A, y, 0.01 * norm(y), signal.shape)
    assert result.converged, result.reason
    return decibels(result.x, signal)


def signs() -> None:
    for rows in 2**14, 2**18:
        run = in_process(f"from benchmarks.pictures import checked_signs\nresult = checked_signs({rows})")
        print(
            "signs, {rows}×{columns}: coherence {coherence}; built, certified and saved in {built:.2g} s, "
            "peak {peak_mb} MB; {status} in {checked:.2g} s, "
            "peak {checker_mb} MB".format(rows=rows, columns=4 * rows, **run),
            flush=True,
        )
    for side, names in (256, PICTURES), (1024, ["retina"]):
        frames = ec.sensing_matrix(side**2 // 4, side**2, entries="signs").operator(), seeded_frame(side**2)
        for name in names:
            signal, basis = picture(name, side), fb.wavelet_basis((side, side))
            for label, (ours, real) in {
                "total variation": [by_total_variation(A, signal) for A in frames],
                "db4": [recovered(A, basis, signal) for A in frames],
            }.items():
                scores = f"signs {ours:.2f} dB, real frame {real:.2f} dB; {ours - real:+.2f} dB"
                print(f"{name}, {side}×{side}, {label}: {scores}", flush=True)


PARTS = {
    "quality": quality,
    "contiguous": contiguous,
    "speed": speed,
    "complex": complex_bpdn,
    "megapixel": megapixel,
    "signs": signs,
}


def main(names: tuple[str, ...] = tuple(PARTS)) -> None:
    if installed("skimage") and installed("pywt"):
        for name in names:
            PARTS[name]()


if __name__ == "__main__":
    main(parts_asked_for(tuple(PARTS)))
