"""Take a photograph with one light sensor, and a quarter as many readings as it has pixels."""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data, transform

import exactcs as ec
import float_backend as fb

scene = transform.resize(data.camera(), (256, 256))  # by Lav Varshney, CC0

# Each row is a pattern for the mirrors: + sends a pixel's light to the sensor, and - sends it away.
A = ec.sensing_matrix(scene.size // 4, scene.size, entries="signs", integers=True).operator()
readings = A @ scene.ravel()

noise = np.random.default_rng(0).normal(size=len(readings))
sigma = 0.01 * np.linalg.norm(readings)
readings += sigma * noise / np.linalg.norm(noise)

result = fb.total_variation(A, readings, sigma, scene.shape)
recovered = result.x.reshape(scene.shape)
decibels = -10 * np.log10(np.mean((recovered - scene) ** 2))
print(f"{len(readings)} readings for {scene.size} pixels, with 1% noise")
print(f"{result.reason}, at a peak signal-to-noise ratio of {decibels:.1f} dB")

# A few more patterns, which the solver has not seen, bound the error without a look at the scene.
probe = ec.probe(1024, scene.size, seed=0)  # In a real experiment, leave the seed out: it is then fresh.
checks = probe.operator() @ scene.ravel()
check_sigma = 0.01 * np.linalg.norm(checks)
noise = np.random.default_rng(1).normal(size=len(checks))
checks += check_sigma * noise / np.linalg.norm(noise)

proof = ec.certify_estimate(probe, checks, recovered, check_sigma)
at_least = np.floor(100 * np.log10(scene.size / float(proof.error) ** 2)) / 10
print(f"{len(checks)} more readings show at least {at_least:.1f} dB, up to a risk of {float(proof.risk):.0e}")

first_pattern = (A.H @ np.eye(len(readings), 1)).reshape(scene.shape) > 0
result_title = f"recovered: ≥ {at_least:.1f} dB (risk {float(proof.risk):.0e})"
panels = {"the scene": scene, f"one of {len(readings):,} patterns": first_pattern, result_title: recovered}
figure, row = plt.subplots(1, 3, figsize=(8.1, 3), layout="constrained")
for axes, (title, picture) in zip(row, panels.items(), strict=True):
    axes.imshow(picture, cmap="gray", vmin=0, vmax=1)
    axes.set_title(title, fontsize=11)
    axes.set_axis_off()
figure.savefig("camera.png")
