from fractions import Fraction
from random import Random

import cvxpy as cp
import numpy as np
import pytest
import sympy
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import float_backend as fb
from exactcs.strategies import basis_pursuit_problems, bpdn_problems, lasso_problems

exactly = np.vectorize(Fraction, otypes=[object])
KINDS = [basis_pursuit_problems, bpdn_problems, lasso_problems]
UNSHRUNK = settings(max_examples=300, phases=[Phase.generate])
SHRUNK = settings(max_examples=300, phases=[Phase.generate, Phase.shrink])


def real_form(array):
    """In Fractions. A vector becomes two columns, of which the first holds its real and imaginary parts."""
    matrix = array.reshape(len(array), -1)
    return exactly(np.block([[matrix.real, -matrix.imag], [matrix.imag, matrix.real]]))


def parts(vector):
    return real_form(vector)[:, 0]


def assert_only_minimiser(p, problems):
    A, x, dual, level = real_form(p.A), parts(p.x), parts(p.dual), Fraction(p.level)
    (re, im), (x_re, x_im), on = np.split(A.T @ dual, 2), np.split(x, 2), p.x != 0
    squares = re * re + im * im
    assert on.any()
    assert max(squares) == level**2 == min(squares[on])
    assert not any(re * x_im - im * x_re)
    assert min((re * x_re + im * x_im)[on]) > 0
    active = real_form(p.A[:, squares == level**2])
    assert sympy.Matrix(active).to_DM().rank() == active.shape[1]
    residual = parts(p.y) - A @ x
    step = residual @ dual / (dual @ dual)
    assert list(residual) == list(step * dual)
    assert step == 0 if problems is basis_pursuit_problems else step > 0
    assert p.lam == (step * level if problems is lasso_problems else 0)
    assert Fraction(p.sigma) ** 2 == (residual @ residual if problems is bpdn_problems else 0)


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("problems", KINDS)
def test_the_conditions_for_a_unique_minimiser_hold_in_exact_arithmetic(problems, real):
    @settings(max_examples=40)
    @given(
        problems(real=real)
        | problems(max_rows=40, max_cols=60, nonnegative=True, real=real)
        | problems(max_rows=6, max_cols=4, real=real, wide=False)
    )
    def check(p):
        assert_only_minimiser(p, problems)
        assert p.A.dtype == p.y.dtype == (float if real else complex)
        assert p.level == 1 or not real

    check()


@pytest.mark.filterwarnings("error")
@given(st.integers(2, 8), st.integers(3, 8), st.booleans(), st.booleans(), st.data())
def test_the_options_are_kept(max_rows, max_cols, real, wide, data):
    p = data.draw(
        lasso_problems(max_rows=max_rows, max_cols=max_cols, nonnegative=True, real=real, wide=wide)
    )
    rows, columns = p.A.shape
    assert np.count_nonzero(p.x) < rows <= max_rows
    assert (rows if wide else 0) < columns <= max_cols
    assert not wide or sympy.Matrix(real_form(p.A)).to_DM().rank() == 2 * rows
    assert p.x.dtype == float
    assert p.x.min() >= 0


def has_tie(p):
    return np.isclose(abs(p.A.conj().T @ p.dual), p.level, rtol=1e-12).sum() > np.count_nonzero(p.x)


def closest_columns(p):
    unit = p.A[:, p.A.any(axis=0)] / np.linalg.norm(p.A[:, p.A.any(axis=0)], axis=0)
    return abs(np.triu(unit.conj().T @ unit, 1)).max()


@pytest.mark.parametrize(
    "wanted",
    [
        has_tie,
        lambda p: len(p.y) > 5 and 1 - 1e-5 < closest_columns(p) < 1,
        lambda p: abs(p.A).max() > 1e4,
        lambda p: abs(p.x).max() > 100 * abs(p.x[p.x != 0]).min(),
    ],
    ids=["a tie", "near-dependence", "a large matrix", "entries of unlike size"],
)
@pytest.mark.parametrize("real", [True, False])
def test_hard_cases_are_among_the_draws(wanted, real):
    assert wanted(find(lasso_problems(real=real), wanted, settings=UNSHRUNK))


def test_complex_signals_have_phases_off_the_axes():
    p = find(lasso_problems(real=False), lambda p: (p.x.real * p.x.imag).any(), settings=UNSHRUNK)
    assert p.A.imag.any()


def test_they_shrink_to_the_least_shape():
    least = find(bpdn_problems(), lambda p: True, settings=SHRUNK)
    assert (least.A.shape, np.count_nonzero(least.x)) == ((2, 3), 1)


def keeps_one_sign(x):
    return x * (x * x[np.argmax(abs(x))] > 0)


def drops_small_entries(x):
    return x * (abs(x) > abs(x).max() / 10)


@pytest.mark.parametrize(
    ("bug", "wide", "columns"), [(keeps_one_sign, True, 4), (drops_small_entries, False, 2)]
)
def test_a_bug_that_needs_two_columns_shrinks_from_a_large_problem(bug, wide, columns):
    failures = []

    def fails(p):
        assert max(abs(p.A.T @ p.dual)) == 1
        if (failures or len(p.x) > 20) and (bug(p.x) != p.x).any():
            failures.append(p)
            return True
        return False

    least = find(basis_pursuit_problems(wide=wide), fails, random=Random(0), settings=SHRUNK)
    assert least.A.shape == (3, columns)
    assert_only_minimiser(least, basis_pursuit_problems)


@settings(max_examples=10)
@given(lasso_problems(max_rows=6, max_cols=10) | lasso_problems(max_rows=6, max_cols=10, real=False))
def test_cvxpy_finds_nothing_better(p):
    a, y = abs(p.A).max(), abs(p.y).max()
    z = cp.Variable(len(p.x), complex=np.iscomplexobj(p.x))
    objective = cp.sum_squares(p.y / y - p.A / a @ z) / 2 + p.lam / (a * y) * cp.norm1(z)
    theirs = cp.Problem(cp.Minimize(objective)).solve(solver="CLARABEL")
    z.value = p.x * a / y
    assert objective.value == pytest.approx(theirs, rel=1e-5, abs=1e-7)


SOLVERS = {
    basis_pursuit_problems: lambda p, **options: fb.basis_pursuit(p.A, p.y, **options),
    bpdn_problems: lambda p, **options: fb.bpdn(p.A, p.y, p.sigma, **options),
    lasso_problems: lambda p, **options: fb.lasso(p.A, p.y, p.lam, **options),
}


@pytest.mark.parametrize("nonnegative", [False, True])
@pytest.mark.parametrize("problems", KINDS)
def test_our_solvers_find_the_minimiser(problems, nonnegative):
    @settings(max_examples=60)
    @given(problems(nonnegative=nonnegative))
    def check(p):
        result = SOLVERS[problems](p, nonnegative=nonnegative)
        assert result.converged, result.reason
        assert abs(result.x - p.x).max() <= 1e-5 * abs(p.x).max()

    check()


@pytest.mark.parametrize("problems", KINDS)
def test_our_solvers_reach_the_optimum_of_complex_problems(problems):
    """Between two near columns the objective is so flat that a gap of 1e-12 allows entries 1e-4 off."""

    @settings(max_examples=25)
    @given(problems(real=False))
    def check(p):
        def objective(x):
            return abs(x).sum() + (np.linalg.norm(p.y - p.A @ x) ** 2 / (2 * p.lam) if p.lam else 0)

        result = SOLVERS[problems](p)
        assert result.converged, result.reason
        assert objective(result.x) == pytest.approx(objective(p.x), rel=1e-7, abs=0)
        assert np.linalg.norm(p.A @ (result.x - p.x)) <= 1e-4 * np.linalg.norm(p.y)

    check()
