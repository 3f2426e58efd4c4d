"""Seeded requests of every sort, built with each result of an FFT or of BLAS moved by a last bit.

    python tests/last_bits.py COUNT [NOISE_SEED]

prints each request and a digest of its matrix, as a line of JSON. Without NOISE_SEED nothing is moved, and
the lines must be the same. It is a program, because `@` can only be replaced while a module is imported.
The stages that verify a construction multiply small integers as floats, which no BLAS can get wrong, so
their whole results are left alone.
"""

import ast
import hashlib
import json
import sys
from importlib import import_module
from importlib.machinery import SourceFileLoader

import numpy as np
import scipy.fft

SORTS = [
    {},
    {"real": True},
    *({"entries": entries} for entries in ("signs", "qpsk", "unimodular")),
    {"entries": "binary", "weight": 4},
]
FUNCTIONS = {
    np.fft: "fft ifft fftn ifftn rfft irfft rfftn irfftn",
    scipy.fft: "fft ifft fftn ifftn rfft irfft rfftn irfftn",
    np.linalg: "cond eigvalsh norm solve",
    np: "dot vdot matmul tensordot",
}


def requests(count):
    """Each sort in turn, on wide shapes, nearly square ones, and now and then a sparsity."""
    rng = np.random.default_rng(0)
    yield {"rows": 10, "cols": 480, "real": True, "seed": 0}
    for k in range(count - 1):
        rows = int(rng.integers(6, 25) if k % 5 < 2 else rng.integers(12, 70))
        cols = rows + int(rng.integers(1, rows) if k % 5 == 4 else rng.integers(rows, 600))
        sort = SORTS[k % len(SORTS)]
        size = {"sparsity": 2} if k % 13 == 12 else {"rows": max(rows, 14) if "weight" in sort else rows}
        yield size | {"cols": max(cols, 40) if "sparsity" in size else cols + 8} | sort | {"seed": k % 4}


def digest(request):
    import exactcs as ec
    from exactcs._matrices.frame import matrix_of
    from exactcs._matrices.matrix import matrix_to_json

    saved = matrix_to_json(matrix_of(ec.sensing_matrix(**request)))
    return hashlib.sha256(json.dumps(saved, sort_keys=True).encode()).hexdigest()[:24]


class MovedProducts(ast.NodeTransformer):
    def visit_BinOp(self, node):
        self.generic_visit(node)
        is_product = isinstance(node.op, ast.MatMult)
        return ast.Call(ast.Name("_moved", ast.Load()), [node], []) if is_product else node


def move_last_bits(seed):
    rng = np.random.default_rng(seed)

    def moved(result):
        if not isinstance(result, np.ndarray | np.generic) or result.dtype.kind not in "fc":
            return result
        copy = np.array(result, order="C")
        parts = copy.reshape(-1).view(copy.real.dtype)
        np.nextafter(
            parts, np.where(rng.random(len(parts)) < 0.5, -np.inf, np.inf).astype(parts.dtype), parts
        )
        return copy[()]

    def moved_unless_whole(result):
        is_whole = (
            isinstance(result, np.ndarray) and result.dtype.kind in "fc" and (result == result.round()).all()
        )
        return result if is_whole else moved(result)

    def moving(function):
        return lambda *args, **kwargs: moved(function(*args, **kwargs))

    def exec_module(loader, module):
        if not module.__name__.startswith("exactcs."):
            return usual(loader, module)
        tree = MovedProducts().visit(ast.parse(loader.get_source(module.__name__)))
        is_a_choice = module.__name__.startswith(
            ("exactcs._constructions.sensing", "exactcs._constructions.pooling")
        )
        module._moved = moved if is_a_choice else moved_unless_whole
        return exec(compile(ast.fix_missing_locations(tree), loader.path, "exec"), vars(module))

    for module, names in FUNCTIONS.items():
        for name in names.split():
            setattr(module, name, moving(getattr(module, name)))
    usual, SourceFileLoader.exec_module = SourceFileLoader.exec_module, exec_module


if __name__ == "__main__":
    if len(sys.argv) > 2:
        import_module("numba.np.linalg")  # Numba must see the true functions.

        move_last_bits(int(sys.argv[2]))
    for request in requests(int(sys.argv[1])):
        print(json.dumps({"request": request, "sha256": digest(request)}), flush=True)
