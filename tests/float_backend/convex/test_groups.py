import numpy as np
import pytest
import scipy.sparse
from float_reference import normal
from numpy.testing import assert_allclose
from scipy.sparse.linalg import LinearOperator

import float_backend as fb
from float_backend._convex.norms import GroupNorm, Variation
from float_backend._convex.program import Program
from float_backend._convex.trace import Trace
from float_backend._groups import Grouping
from float_backend._problem import Problem, Signal

norm = np.linalg.norm


def agrees_with_cvxpy(result, name, A, y, level, blocks, tol, nonnegative=False):
    """The objective is the sum of ‖block @ x‖ over the blocks. The gap must also cover the true error."""
    import cvxpy as cp

    y = y.reshape(len(y), -1)
    x = cp.Variable((A.shape[1], y.shape[1]), complex=np.iscomplexobj(result.x), nonneg=nonnegative)
    objective, residual = sum(cp.norm(cp.vec(block @ x, "F")) for block in blocks), cp.vec(y - A @ x, "F")
    constraints = [] if name == "lasso" else [cp.norm(residual) <= level if level else residual == 0]
    if name == "lasso":
        objective = level * objective + cp.sum_squares(residual) / 2
    least = cp.Problem(cp.Minimize(objective), constraints).solve(solver="SCS", eps=1e-9)
    assert result.converged, result.reason
    x.value = result.x.reshape(x.shape)
    assert all(np.max(constraint.violation()) < 1e-8 for constraint in constraints)
    assert -1e-6 <= 1 - least / objective.value <= result.gap + 1e-6 <= tol + 1e-6
    assert result.residual == pytest.approx(norm(residual.value), abs=1e-11)


@pytest.mark.parametrize("complex_", [False, True])
@pytest.mark.parametrize(("name", "level"), [("basis_pursuit", 0), ("bpdn", 0.3), ("lasso", 0.5)])
@pytest.mark.parametrize("case", ["groups", "joint", "both", "weights", "nonnegative"])
def test_groups_and_joint_signals_agree_with_cvxpy(case, name, level, complex_):
    rng, N = np.random.default_rng(0), 24
    A = normal(rng, (14, N), complex_) * rng.uniform(0.5, 2, N)
    labels = np.arange(N) if case == "joint" else 3 * rng.integers(-4, 4, N)
    y = A @ (np.abs(normal(rng, (N, 3))) * np.isin(labels, labels[:2])[:, None])
    y = y[:, 0] if case == "groups" else y
    options = {"groups": None if case == "joint" else labels, "joint": case != "groups"}
    weights = np.ones(N)
    if case == "weights":
        options["weights"] = weights = rng.uniform(0.5, 2, N) * (np.arange(N) != 5)
    signs = case == "nonnegative"
    result = getattr(fb, name)(A, y, *([level] if level else []), nonnegative=signs, **options)
    assert result.x.shape == (N, *y.shape[1:])
    blocks = [np.diag(weights)[(labels == label) & (weights > 0)] for label in set(labels)]
    agrees_with_cvxpy(result, name, A, y, level, blocks, 1e-8, signs)


def differences(shape):
    """For each point, the rows that take it from its next neighbours."""
    unit = np.eye(np.prod(shape)).reshape(*shape, -1)
    for point in np.ndindex(shape):
        nexts = [tuple(point + step) for step in np.eye(len(shape), dtype=int)]
        if rows := [unit[other] - unit[point] for other in nexts if np.less(other, shape).all()]:
            yield np.array(rows)


@pytest.mark.parametrize("complex_", [False, True])
@pytest.mark.parametrize(
    ("shape", "channels", "sigma", "blind"),
    [
        ((20,), 1, 0.3, False),
        ((1, 24), 3, 0.1, False),
        ((28,), 1, 0, True),
        ((4, 5), 1, 0, False),
        ((5, 1, 4), 3, 0.5, False),
        ((2, 3, 4), 2, 0.2, True),
    ],
)
def test_total_variation_agrees_with_cvxpy(shape, channels, sigma, blind, complex_, monkeypatch):
    monkeypatch.setattr("float_backend._convex.trace._SHORTEST", 24)
    rng, N = np.random.default_rng(1), np.prod(shape)
    A = normal(rng, (12, N), complex_)
    A -= blind * A.mean(axis=1, keepdims=True)
    y = (A @ (5 + normal(rng, (4, channels), complex_).repeat(N // 4, axis=0))).squeeze()
    for tol in 1e-2, 1e-6:
        result = fb.total_variation(A, y, sigma, shape, tol=tol)
        assert result.x.shape == (N, *y.shape[1:])
        agrees_with_cvxpy(result, "bpdn", A, y, sigma, differences(shape), tol)


@pytest.mark.parametrize("complex_", [False, True])
@pytest.mark.parametrize("signals", [1, 3])
def test_the_working_set_meets_the_conditions_of_optimality(signals, complex_):
    rng = np.random.default_rng(2)
    A, labels = normal(rng, (80, 1200), complex_), rng.permutation(1200) // 4
    Y = A @ (normal(rng, (1200, signals), complex_) * (labels < 5)[:, None]) + normal(rng, (80, signals))
    path = fb.lasso(A, Y, [100, 20], groups=labels, joint=True)
    assert path.converged
    for lam, part in zip([100, 20], path.parts, strict=True):
        slopes = A.conj().T @ (Y - A @ part.x) / lam
        for group in labels == np.arange(300)[:, None]:
            assert norm(slopes[group]) <= 1 + 1e-5
            assert_allclose(slopes[group] * norm(part.x[group]), part.x[group], atol=1e-5)
    stopped = fb.lasso(A, Y, 20, groups=labels, joint=True, max_iterations=25)
    assert (stopped.reason, stopped.iterations) == ("iteration limit", 25)
    assert stopped.residual < norm(Y) / 2


@pytest.mark.parametrize("complex_", [False, True])
@pytest.mark.parametrize("options", [{}, {"weights": 1 + np.arange(400) % 3 / 10}, {"nonnegative": True}])
@pytest.mark.parametrize(("size", "signals"), [(1, 6), (4, 1), (2, 3)])
def test_sparse_groups_of_very_unequal_size_take_few_steps(size, signals, options, complex_):
    rng, groups = np.random.default_rng(5), np.arange(400) // size
    A = normal(rng, (100, 400), complex_)
    X = np.abs(normal(rng, (400, signals))) * ((groups < 20 // size) * 0.5 ** (size * groups))[:, None]
    X[0, 0] = 0
    result = fb.basis_pursuit(A, A @ X, groups=groups, joint=True, max_iterations=60, **options)
    assert result.converged, result.reason
    assert_allclose(result.x, X, atol=1e-12)


@pytest.mark.parametrize("signals", [1, 2])
@pytest.mark.parametrize("share", [1e-3, 1e-7])
def test_the_group_lasso_converges_in_raw_units(share, signals):
    rng, groups = np.random.default_rng(6), np.array([0, 0, 0, 1, 1, 2])
    age, mass, dose = rng.uniform([[20], [50], [0]], [[80], [100], [0.3]], (3, 30))
    A, Y = np.c_[age, age**2, age**3, mass, mass**2, dose], 0.1 * age[:, None] + normal(rng, (30, signals))
    assert np.ptp(np.log10(norm(A, axis=0))) > 6
    lam = share * norm(A.T @ Y)
    result = fb.lasso(A, Y, lam, groups=groups, joint=True)
    assert result.converged, result.reason
    slopes = A.T @ (Y - A @ result.x) / lam
    for group in groups == np.arange(3)[:, None]:
        assert norm(slopes[group]) <= 1 + 1e-6
        assert norm(slopes[group] * norm(result.x[group]) - result.x[group]) <= 1e-5 * norm(result.x[group])


@pytest.mark.parametrize("channels", [1, 3])
def test_a_long_trace_is_denoised_in_few_steps(channels):
    """With A = I, the running sums of the residual are longest at the jumps, and point along them."""
    rng, N = np.random.default_rng(7), 3000
    noise = 0.5 * normal(rng, (N, channels))
    y = 3 * normal(rng, (5, channels)).repeat(N // 5, axis=0) + noise
    result = fb.total_variation(scipy.sparse.eye_array(N), y, norm(noise), N, tol=1e-8, max_iterations=600)
    assert result.converged, result.reason
    sums, jumps = (result.x - y).cumsum(axis=0)[:-1], np.diff(result.x, axis=0)
    assert np.vdot(sums, jumps) / norm(sums, axis=1).max() == pytest.approx(
        norm(jumps, axis=1).sum(), rel=1e-4
    )
    assert result.residual == pytest.approx(norm(noise))


def test_the_check_rejects_what_is_not_optimal():
    def reason(objective, A, y, x, *dual):
        program = Program(Problem(A, y), "ball", 0, objective=objective)
        proposal = Signal.of(np.array(x, float)), *(np.array(each, float) for each in dual)
        return program.decide([iter([proposal])]).reason

    pair = GroupNorm(Grouping.of([0, 0], 2, 1)), [[1, 1]], [1]
    assert reason(*pair, [0.5, 0.5], [0.5**0.5]) == "converged"
    assert reason(*pair, [1, 0], [1]) == "not proved optimal"  # That pair is optimal for the ℓ1 norm.
    for variation in Variation, Trace:
        ends = variation((3,), 1), [[-1, 0, 1]], [1]
        assert reason(*ends, [0, 0.5, 1], [1]) == "converged"
        assert reason(*ends, [0, 2, 1], [3]) == "not proved optimal"  # The values agree, but z is infeasible.
        assert reason(*ends, [0, 2, 1], [3], [[1, 1, 0]]) == "not proved optimal"  # A short p hides nothing.


def test_a_constant_that_fits_has_no_variation():
    A = fb.gaussian(10, 30, seed=0)
    for sigma in 0, 0.1:
        result = fb.total_variation(A, A @ np.tile([2.0, -3.0], (30, 1)), sigma, (5, 6))
        assert (result.converged, result.gap) == (True, 0)
        assert_allclose(result.x, np.tile([2.0, -3.0], (30, 1)))


def test_measurements_that_nothing_fits_end_the_search():
    A, y = fb.gaussian(30, 10, seed=0), normal(np.random.default_rng(0), 30)
    for result in fb.total_variation(A, y, 0.1, 10), fb.bpdn(A, y, 0.1, groups=np.arange(10) // 2):
        assert (result.converged, result.gap) == (False, np.inf)
        assert result.residual == pytest.approx(np.linalg.lstsq(A, y)[1][0] ** 0.5, rel=1e-3)


def test_total_variation_recovers_a_real_picture_better_than_wavelets():
    import pywt

    picture = pywt.data.camera().reshape(64, 8, 64, 8).mean(axis=(1, 3)).ravel()
    A, basis = fb.gaussian(1024, 4096, seed=0), fb.wavelet_basis((64, 64))
    y = A @ picture
    smooth = fb.total_variation(A, y, 0.01 * norm(y), (64, 64))
    sparse = basis @ fb.bpdn(A @ basis, y, 0.01 * norm(y), tol=1e-2).x
    assert smooth.converged
    assert norm(smooth.x - picture) < 0.6 * norm(sparse - picture)


@pytest.mark.parametrize("options", [{"shape": (6, 10)}, {"groups": np.arange(60) // 3}])
def test_limits_and_ctrl_c_leave_a_feasible_signal(options):
    solver = fb.total_variation if "shape" in options else fb.bpdn
    matrix, y, calls = fb.gaussian(20, 60, seed=0), normal(np.random.default_rng(3), 20), []

    def forward(x):
        calls.append(None)
        if len(calls) == 45:
            raise KeyboardInterrupt
        return matrix @ x

    broken = LinearOperator(matrix.shape, forward, matrix.T.dot, dtype=float)
    for A, limit, reason in (broken, None, "interrupted"), (matrix, 12, "iteration limit"):
        result = solver(A, y, 0.5, tol=1e-8, max_iterations=limit, **options)
        assert (result.converged, result.reason) == (False, reason)
        assert norm(y - matrix @ result.x) <= 0.5
        assert 1e-8 < result.gap < 1
    assert solver(matrix, y, 0.5, seconds=0, **options).reason == "time limit"


@pytest.mark.parametrize(
    "solve",
    [
        fb.bpdn,
        lambda A, y, sigma: fb.omp(A, y, sigma=sigma),
        lambda A, y, sigma: fb.omp(A, y, sigma=sigma, groups=np.arange(40) // 2),
        lambda A, y, sigma: fb.total_variation(A, y, sigma, 40, joint=False),
    ],
)
def test_each_signal_may_have_its_own_sigma(solve):
    A, Y = fb.gaussian(20, 40, seed=0), normal(np.random.default_rng(4), (20, 2))
    together = solve(A, Y, [[0.5, 3.0]])
    assert_allclose(together.x.T, [solve(A, Y[:, 0], 0.5).x, solve(A, Y[:, 1], 3.0).x], atol=1e-9)
    assert together.parts[0].residual <= 0.5 < together.parts[1].residual <= 3


def test_a_plain_sequence_is_still_a_path():
    assert fb.bpdn(np.eye(3), np.ones((3, 2)), [0.5, 1.0]).x.shape == (3, 2, 2)


@pytest.mark.parametrize(
    ("solver", "options", "message"),
    [
        (fb.bpdn, {"groups": [0, 1]}, "groups must be a vector of length 4"),
        (fb.omp, {"groups": [[0, 1], [2], [3], [3]]}, "a label for each column"),
        (fb.bpdn, {"groups": [0.5, 1, 1, 1]}, "integers or strings"),
        (fb.bpdn, {"groups": np.array(["a", "a", np.nan, "b"], object)}, "got nan"),
        (fb.omp, {"groups": np.array([1, 1, "1", 2], object)}, "not both"),
        (fb.bpdn, {"joint": "yes"}, "True or False"),
        (fb.bpdn, {"sigma": [[1, 1, 1]]}, r"shape \(1, 2\)"),
        (fb.omp, {"sigma": [1, 1]}, r"shape \(1, 2\)"),
        (fb.bpdn, {"sigma": [[1, -1]]}, "not negative"),
        (fb.omp, {"sigma": [[1, 1]], "joint": True}, "share one sigma"),
        (fb.total_variation, {"shape": (2, 3)}, "shape must have 4 entries"),
        (fb.total_variation, {"shape": (-2, -2)}, "at least 1"),
        (fb.total_variation, {"shape": "2x2"}, "must be an integer"),
    ],
)
def test_bad_options_are_named(solver, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        solver(np.eye(4), np.ones((4, 2)), **{"sigma": 0.1, **options})


@pytest.mark.parametrize("dtype", [object, np.dtypes.StringDType()])
def test_groups_may_be_strings_as_pandas_holds_them(dtype):
    labels = np.array(["age", "mass", "age"], dtype)
    shrunk = fb.lasso(np.eye(3), [3, 0.5, 4], 1, groups=labels).x
    assert shrunk == pytest.approx([2.4, 0, 3.2])  # the norm of (3, 4) falls by 1


def test_highs_takes_no_groups():
    with pytest.raises(ValueError, match="neither groups nor joint"):
        fb.basis_pursuit(np.eye(2), [1, 1], method="highs", groups=[0, 0])
