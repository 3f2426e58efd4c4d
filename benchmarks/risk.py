"""Claims with a risk: python -m benchmarks.risk [typical] [pictures] [large] [worst]"""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.linalg import norm

import exactcs as ec
import float_backend as fb
from benchmarks._harness import in_process, parts_asked_for

T = TypeVar("T")
LARGE = """
import os, numpy as np, exactcs as ec
from skimage import data, transform
scene = transform.resize(data.camera(), (1024, 1024))
probe, x = ec.probe(1024, scene.size, seed=0), scene + np.random.default_rng(0).normal(0, 0.02, scene.shape)
readings = probe.operator() @ scene.ravel()
start = sum(os.times()[:4])
proof = ec.certify_estimate(probe, readings, x, 0)
proof.certificate.save({path!r})
middle = sum(os.times()[:4])
status = ec.check({path!r}).status
result = dict(status=status, certify=middle - start, check=sum(os.times()[:4]) - middle)
result["over_truth"] = float(proof.error) / np.linalg.norm(x - scene)
"""


def once(job: str, work: Callable[[], T]) -> T:
    """With the processor time of any checker that it starts."""
    start = sum(os.times()[:4])
    result = work()
    print(f"{job}: {sum(os.times()[:4]) - start:.1f} s. {str(result).splitlines()[-1]}", flush=True)
    return result


def typical() -> None:
    frame = ec.sensing_matrix(200, 2000, real=True)
    verdict = once("28 entries at 200×2000", lambda: ec.certify_typical(frame, 28))
    once("its check", lambda: ec.check(verdict.certificate))
    found = once("rows for 30 of 2,000", lambda: ec.rows_needed(2000, 30, real=True))
    once("its check", lambda: ec.check(found.certificate))


def noisy(clean: Any, seed: int) -> tuple[Any, float]:
    noise, sigma = np.random.default_rng(seed).normal(size=len(clean)), 0.01 * float(norm(clean))
    return clean + sigma * noise / norm(noise), sigma


def overestimates(signal: Any, x: Any, rows: int, probes: int) -> Any:
    """The bound over the true error, for each of several probes."""
    bounds = []
    for seed in range(probes):
        probe = ec.probe(rows, signal.size, seed)
        readings, sigma = noisy(probe.operator() @ signal, seed + 1)
        bounds.append(float(ec.certify_estimate(probe, readings, x, sigma).error or 0))
    return np.array(bounds) / norm(x - signal)


def pictures() -> None:
    """With 1% of noise in the solver's readings, and in the probe's."""
    import pywt
    from skimage import data, transform

    scene = transform.resize(data.camera(), (256, 256)).ravel()
    A = ec.sensing_matrix(scene.size // 4, scene.size, entries="signs", integers=True).operator()
    x = fb.total_variation(A, *noisy(A @ scene, 0), (256, 256)).x
    gaps = 20 * np.log10(overestimates(scene, x, 1024, 20))
    print(f"camera: true {20 * np.log10(256 / norm(x - scene)):.1f} dB, and the bound is lower by", end=" ")
    print(f"{np.percentile(gaps, [0, 50, 100]).round(2)} dB; {(gaps <= 3.5).sum()} of 20 are within 3.5")

    ecg, basis = pywt.data.ecg().astype(float), fb.wavelet_basis(1024, "db4")
    for rows in (256, 512):
        A = ec.sensing_matrix(rows, 1024, real=True).operator()
        x = basis @ fb.bpdn(A @ basis, *noisy(A @ ecg, 0), tol=1e-2).x
        ratios = overestimates(ecg, x, 128, 200)
        print(
            f"ECG from {rows}: true error {norm(x - ecg) / norm(ecg):.1%}, and the bound is that times",
            end=" ",
        )
        print(f"{np.percentile(ratios, [0, 50, 100]).round(2)}; {(ratios <= 2).sum()} of 200 are within 2")


def large() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print("1024×1024:", in_process(LARGE.format(path=str(Path(folder) / "proof.json"))))


def worst(seeds: int = 2000) -> None:
    """Errors that a row of signs most often misses."""
    errors = {f"{k} equal entries": np.ones(k) for k in (2, 3, 4, 6, 200)}
    errors |= {"1, 1, 2": np.array([1.0, 1, 2]), "1, 1, i, i": np.array([1, 1, 1j, 1j])}
    for rows, risk in ((2, 0.5), (6, 0.1), (32, 0.2)):
        failures = dict.fromkeys(errors, 0)
        for name, h in errors.items():
            for probe in (ec.probe(rows, len(h), seed) for seed in range(seeds)):
                bound = ec.certify_estimate(probe, probe.to_numpy() @ h, 0 * h, 0, risk).error or 0
                failures[name] += bound < float(norm(h))
        print(f"{rows} rows at a risk of {risk}, failures in {seeds} seeds: {failures}", flush=True)


def main() -> None:
    parts: dict[str, Callable[[], None]] = {
        "typical": typical,
        "pictures": pictures,
        "large": large,
        "worst": worst,
    }
    for name in parts_asked_for(tuple(parts)):
        parts[name]()


if __name__ == "__main__":
    main()
