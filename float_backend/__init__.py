"""Fast operators, sparse-recovery solvers and random ensembles, in floating point.

A solver takes as its matrix an array, a sparse matrix, a linear operator, or an object whose `operator()`
method gives one. It returns a `Recovery`.
"""

from float_backend._convex.solvers import basis_pursuit, bpdn, dantzig, lasso, total_variation
from float_backend._ensembles import bernoulli, gaussian, partial_circulant, partial_fourier
from float_backend._greedy.median import median_decode
from float_backend._greedy.pursuit import cosamp, omp
from float_backend._greedy.threshold import threshold_decode
from float_backend._largest import best_k_term
from float_backend._operators.bases import dct_basis, wavelet_basis
from float_backend._operators.design import DesignOperator
from float_backend._operators.harmonic import HarmonicOperator
from float_backend._pools import decode_pools
from float_backend._result import Recovery

__all__ = [
    "DesignOperator",
    "HarmonicOperator",
    "Recovery",
    "basis_pursuit",
    "bernoulli",
    "best_k_term",
    "bpdn",
    "cosamp",
    "dantzig",
    "dct_basis",
    "decode_pools",
    "gaussian",
    "lasso",
    "median_decode",
    "omp",
    "partial_circulant",
    "partial_fourier",
    "threshold_decode",
    "total_variation",
    "wavelet_basis",
]
