from ._convex.solvers import basis_pursuit, bpdn, dantzig, lasso, total_variation
from ._ensembles import bernoulli, gaussian, partial_circulant, partial_fourier
from ._greedy.median import median_decode
from ._greedy.pursuit import cosamp, omp
from ._greedy.threshold import threshold_decode
from ._largest import best_k_term
from ._operators.bases import dct_basis, wavelet_basis
from ._operators.design import DesignOperator
from ._operators.harmonic import HarmonicOperator
from ._pools import decode_pools
from ._result import Recovery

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
