"""The float back end, held to the exact layer through the public strategies."""

import numpy as np
import pytest
import sympy
from hypothesis import Phase, assume, find, given, settings
from hypothesis import strategies as st
from oracles import by_entries, dense, float_overlaps, pair_counts

import exactcs as ec
import float_backend as fb
from exactcs.strategies import designs, frames, hadamard_matrices, prime_powers, signals


@given(frames(unit_columns=False))
def test_the_operator_and_its_adjoint_are_the_exact_matrix(frame):
    exact, operator = by_entries(frame).to_numpy(), frame.operator()
    assert np.allclose(operator @ np.eye(frame.shape[1]), exact, rtol=0, atol=1e-13)
    assert np.allclose(operator.H @ np.eye(frame.shape[0]), exact.conj().T, rtol=0, atol=1e-13)


@given(frames(unit_columns=False))
def test_float_coherence_is_the_exact_one(frame):
    matrix = frame.operator() @ np.eye(frame.shape[1])
    assert float_overlaps(matrix)[1] == pytest.approx(float(ec.certify(frame).coherence), abs=1e-13)


@settings(max_examples=60)
@given(frames(max_points=25), st.data())
def test_every_signal_within_the_guarantee_is_recovered(frame, data):
    x = data.draw(signals(frame))
    operator = frame.operator()
    for solver in (fb.basis_pursuit, fb.omp):
        result = solver(operator, operator @ x)
        assert result.converged
        assert np.allclose(result.x, x, rtol=0, atol=1e-7)


@given(frames(unit_columns=False))
def test_the_colliding_signals_collide(frame):
    certificate = ec.certify(frame)
    assume(certificate.collision is not None)
    first, second = (dense(signal, frame.shape[1]) for signal in certificate.collision)
    assert abs(first - second).max() > 1e-9
    assert np.allclose(
        frame.operator() @ first, frame.operator() @ second, rtol=0, atol=1e-12 * abs(first).sum()
    )
    assert np.count_nonzero(first) <= certificate.recoverable_sparsity.upper + 1
    assert np.count_nonzero(second) <= np.count_nonzero(first) or abs(second).sum() <= abs(first).sum() * (
        1 + 1e-12
    )


@given(prime_powers(max_value=9), st.data())
def test_bcho_lemma_15(q, data):
    frame = ec.design_frame(
        ec.projective_plane(q), data.draw(hadamard_matrices(min_order=q + 1, max_order=q + 1))
    )
    x, operator = data.draw(signals(frame, beyond=True)), frame.operator()
    elsewhere = abs(x).sum() - np.repeat(abs(x).reshape(-1, q + 1).sum(axis=1), q + 1)
    assert np.all(abs(operator.H @ (operator @ x) - x) <= elsewhere / (q + 1) + 1e-12)


@given(prime_powers(min_value=3, max_value=13), st.data())
def test_bcho_corollary_16(q, data):
    frame = ec.design_frame(ec.projective_plane(q))
    x = data.draw(signals(frame))
    x = np.where(x == 0, 0, np.exp(1j * np.angle(x)) * (1 + abs(x) / 1000))
    assume(x.any() and abs(x[x != 0]).min() > 2 / (q + 1) * abs(x).sum())
    size = data.draw(st.integers(np.count_nonzero(x), q + 1))
    result = fb.threshold_decode(frame.operator(), frame.operator() @ x, size)
    assert result.converged
    assert np.allclose(result.x, x, rtol=0, atol=1e-9)


@given(prime_powers(max_value=100), designs(packings=False), frames(real=True), st.data())
def test_strategies_keep_their_promises(q, design, frame, data):
    assert len(sympy.factorint(q)) == 1
    assert len(pair_counts(design.blocks)) == sympy.binomial(len(design.points), 2)
    assert frame.to_numpy().dtype == float
    t = ec.certify(frame).recoverable_sparsity.lower
    assume(t < frame.shape[1])
    assert min(t, 1) <= np.count_nonzero(data.draw(signals(frame))) <= t
    assert np.count_nonzero(data.draw(signals(frame, beyond=True))) == t + 1
    assert data.draw(signals(frame, nonnegative=True)).min() >= 0


@given(st.integers(1, 5), st.integers(1, 12), st.booleans(), st.booleans(), st.data())
def test_frames_have_the_sparsity_asked_for(t, more_points, real, unit_columns, data):
    frame = data.draw(
        frames(max_points=2 * t + more_points, min_sparsity=t, real=real, unit_columns=unit_columns)
    )
    assert ec.certify(frame).recoverable_sparsity.lower >= t


def test_a_sparsity_that_needs_more_points_is_refused():
    with pytest.raises(ec.ExactCSError, match="min_sparsity=7 needs max_points of at least 15, not 13"):
        frames(min_sparsity=7)
    with pytest.raises(ec.ExactCSError, match="min_sparsity must be at least 0"):
        frames(min_sparsity=-1)


@pytest.mark.filterwarnings("ignore")
def test_strategies_shrink():
    triangle = ec.Design([[0, 1], [0, 2], [1, 2]])
    quick = settings(max_examples=200, phases=[Phase.generate, Phase.shrink])
    assert find(prime_powers(), lambda q: q > 5, settings=quick) == 7
    assert sorted(find(designs(), lambda d: True, settings=quick).blocks) == sorted(triangle.blocks)
    assert len(find(designs(), lambda d: max(d.block_sizes) > 2, settings=quick).points) <= 7
    assert find(hadamard_matrices(), lambda h: h.order > 2, settings=quick) == ec.fourier(3)
    assert find(frames(), lambda f: f.shape[1] > 5, settings=quick).shape == (3, 6)
    assert find(frames(min_sparsity=2), lambda f: True, settings=quick).shape == (10, 20)
    x = find(
        signals(ec.design_frame(ec.projective_plane(7))), lambda x: np.count_nonzero(x) > 1, settings=quick
    )
    assert x[:3].tolist() == [1, 1, 0]
