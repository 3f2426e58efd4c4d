"""The one wrapper of HiGHS."""

import sys
import threading

import highspy
import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import linprog

from float_backend._plumbing.highs import Columns, Simplex

A = np.random.default_rng(0).normal(size=(5, 12))
Y = A @ np.ones(12)


def simplex():
    matrix = scipy.sparse.csc_array(A)
    return Simplex(np.zeros(12), Columns(matrix.indptr, matrix.indices, matrix.data), Y, Y)


def test_one_model_serves_many_costs():
    program = simplex()
    for k, cost in enumerate(np.random.default_rng(1).random((4, 12))):
        program.solve(cost, stop=(lambda: False) if k % 2 else None)
        primal, dual, is_optimal = program.solution
        assert is_optimal
        assert [cost @ primal, Y @ dual] == pytest.approx([linprog(cost, A_eq=A, b_eq=Y).fun] * 2)


def test_no_time_gives_no_optimum():
    (program := simplex()).solve(np.ones(12), seconds=-1)
    assert not program.solution.optimal


@pytest.mark.parametrize(("platform", "stop"), [("win32", None), (sys.platform, lambda: False)])
def test_the_scheduler_is_reset_by_the_thread_that_solved(platform, stop, monkeypatch):
    program, calls = simplex(), []
    for name in ("run", "resetGlobalScheduler"):
        monkeypatch.setattr(
            highspy.Highs, name, lambda _, *more, name=name: calls.append((name, more, threading.get_ident()))
        )
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        program.solve(np.ones(12), stop=stop)
    thread = calls[0][2]
    assert calls == [("run", (), thread), ("resetGlobalScheduler", (False,), thread)]
