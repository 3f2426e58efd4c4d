"""Measure 384 samples with 48 tests, and prove how far the amounts found can be from the true ones."""

import numpy as np

import exactcs as ec
import float_backend as fb

# A 1 in row i and column j puts some of sample j in pool i. Each sample goes in 6 pools.
pools = ec.sensing_matrix(48, 384, entries="binary", weight=6)

amounts = np.zeros(384)
amounts[[17, 120, 203, 350]] = 1.8, 0.6, 1.2, 0.9
sigma = 0.01  # a bound on the Euclidean norm of the noise in all 48 readings
noise = np.random.default_rng(0).normal(size=48)
readings = pools.operator() @ amounts + 0.9 * sigma * noise / np.linalg.norm(noise)

# From here on, only the readings are used. Nothing is assumed of how many samples are positive.
found = fb.bpdn(pools, readings, sigma, nonnegative=True).x
proof = ec.certify_recovery(pools, readings, found, sigma, nonnegative=True)
proof.certificate.save("assay.json")

print("sample  found  true")
for sample in proof.support:  # the samples that are proved positive
    print(f"{sample:6}  {found[sample]:5.2f}  {amounts[sample]:4.2f}")
print(f"All 384 amounts are proved to within {np.ceil(100 * float(proof.error)) / 100}.")
print("The checker says:", ec.check("assay.json").status)
