import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactcs as ec
from exactcs.strategies import hadamard_matrices


def is_hadamard(entries):
    return np.allclose(abs(entries), 1) and np.allclose(
        entries @ entries.conj().T, len(entries) * np.eye(len(entries))
    )


@pytest.mark.parametrize(("q", "order"), [(3, 4), (5, 12), (9, 20), (19, 20), (27, 28), (25, 52), (81, 164)])
def test_paley(q, order):
    entries = ec.paley(q).to_numpy()
    assert entries.shape == (order, order)
    assert entries.dtype == float
    assert is_hadamard(entries)


def test_characters_and_products():
    from scipy.linalg import dft, hadamard

    assert np.allclose(ec.fourier(12).to_numpy(), dft(12).conj())
    assert np.array_equal(ec.sylvester(16).to_numpy(), hadamard(16))
    assert np.allclose(ec.character_table([3, 4]).to_numpy(), np.kron(dft(3), dft(4)).conj())
    assert np.allclose(
        ec.paley(3).kronecker(ec.fourier(3)).to_numpy(), np.kron(ec.paley(3).to_numpy(), dft(3).conj())
    )


@given(hadamard_matrices(min_order=2), st.data())
def test_verification_agrees_with_floats(h, data):
    assert is_hadamard(h.to_numpy())
    exponents, place = h.exponents.copy(), st.integers(0, h.order - 1)
    exponents[data.draw(place), data.draw(place)] += data.draw(st.integers(1, h.root_order - 1))
    with pytest.raises(ec.ExactCSError, match="not orthogonal"):
        ec.Hadamard(exponents, root_order=h.root_order)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([[1, 1], [1, 0]], {}, r"entry \(1, 1\)"),
        ([[1, 1], [1]], {}, "one length"),
        ([[1, 1]], {}, "square"),
        ([[0, 0], [0, 0.5]], {"root_order": 2}, "integer exponent"),
        ([[0, 0], [0, np.nan]], {"root_order": 2}, "integer exponent"),
        ([[1, 1j], [1, -1j]], {}, "root_order"),
        ([[0, 0], [0, 0]], {"root_order": 4}, "rows 0 and 1"),
    ],
)
def test_a_bad_matrix_is_refused(rows, options, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.Hadamard(rows, **options)


def test_bad_orders_are_refused():
    for make, order in [
        (ec.fourier, 0),
        (ec.fourier, 10**6),
        (ec.sylvester, 12),
        (ec.paley, 15),
        (ec.paley, 8),
    ]:
        with pytest.raises(ec.ExactCSError):
            make(order)
