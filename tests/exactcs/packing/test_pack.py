"""`pack` against known optima, and its promise never to be worse."""

from concurrent.futures import Executor, Future
from math import cos, inf, pi, sqrt

import numpy as np
import pytest

import exactcs as ec


class Counted(Executor):
    """Runs so many tasks in the caller's thread, and then presses Ctrl-C. So no test depends on a clock."""

    _max_workers = 1

    def __init__(self, tasks):
        self.left = tasks

    def submit(self, task, *arguments):
        if not self.left:
            raise KeyboardInterrupt
        self.left -= 1
        (future := Future()).set_result(task(*arguments))
        return future


def coherence(matrix):
    columns = np.asarray(matrix) / np.linalg.norm(matrix, axis=0)
    return abs(columns.conj().T @ columns - np.eye(columns.shape[1])).max()


def searched(rows, cols, tasks=3, **options):
    return ec.pack(rows, cols, seconds=inf, executor=Counted(tasks), **options)


@pytest.mark.parametrize(
    ("rows", "cols", "real", "least"),
    [
        (2, 12, False, sqrt((1 + 5**-0.5) / 2)),  # the vertices of an icosahedron, on the Bloch sphere
        (3, 5, True, 5**-0.5),  # five of its diagonals
        (3, 8, False, 0.5),
        (2, 7, True, cos(pi / 7)),
    ],
)
def test_known_optima(rows, cols, real, least):
    frame = searched(rows, cols, real=real)
    assert frame.shape == (rows, cols)
    assert frame.is_real == real
    assert coherence(frame) == pytest.approx(least, abs=1e-8)
    assert np.allclose(np.linalg.norm(frame, axis=0), 1)
    assert ec.check(ec.certify(frame))
