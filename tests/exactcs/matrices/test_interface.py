"""One suite, over an example of every kind of matrix."""

import json
import pickle

import numpy as np
import pytest
from oracles import assert_accepted, by_entries

import exactcs as ec
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.harmonic.real_form import unit_real_form
from exactcs._matrices.matrix import matrix_to_json
from exactcs._matrices.shuffled import shuffled
from exactcs._matrices.sparse.matrix import _from_array
from exactcs._matrices.table import KINDS, matrix_from_json

EXAMPLES = {
    "design": ec.simplex_frame(ec.pbd_with_one_five(11)),
    "design in real form": ec.design_frame(ec.projective_plane(2)).realify(),
    "harmonic": ec.harmonic_frame([0, 1, 3], 10),
    "harmonic real form": ec.Frame(unit_real_form((4, 4), np.array([[0, 1], [1, 1], [2, 3]]), 32, "")),
    "odd real form": ec.Frame(unit_real_form((2, 4), np.array([[0, 1], [1, 1], [1, 2]]), 13, "")),
    "real form over Z3": ec.Frame(unit_real_form((3, 3), np.array([[0, 0], [1, 1], [2, 1]]), 16, "")),
    "shuffled design": ec.Frame(shuffled(matrix_of(ec.simplex_frame(ec.pbd_with_one_five(11))), 5)),
    "shuffled harmonic": ec.Frame(shuffled(matrix_of(ec.paley_frame(7)), 2**64 - 1)),
    "sparse": ec.Frame(_from_array(np.array([[1, 0, 0.5j, 0], [0, 2, 1, 1 - 1j], [3, 0, 0, 1]]))),
    "entries": ec.mutually_unbiased_bases(3),
    "probe": ec.probe(4, 9, seed=0),
}
each_example = pytest.mark.parametrize("frame", EXAMPLES.values(), ids=list(EXAMPLES))


def test_every_kind_with_a_core_has_an_example():
    """The others are in test_gram.py."""
    assert {type(matrix_of(frame)) for frame in EXAMPLES.values()} == {
        kind for kind in KINDS if kind.has_core
    }


@each_example
def test_every_view_is_the_same_matrix(frame):
    exact = np.array(frame.to_sympy().evalf(), dtype=complex)
    saved = json.loads(json.dumps(matrix_to_json(matrix_of(frame))))
    for view in (
        frame.to_numpy(),
        frame.to_scipy().toarray(),
        frame.operator() @ np.eye(frame.shape[1]),
        (frame.operator().H @ np.eye(frame.shape[0])).conj().T,
        pickle.loads(pickle.dumps(frame)).to_numpy(),
        matrix_from_json(saved, "").to_numpy(),
    ):
        assert np.allclose(view, exact, rtol=0, atol=1e-14)
    assert frame.is_real == (not exact.imag.any())


@each_example
def test_transformations(frame):
    dense = frame.to_numpy()
    turn = np.array([[0, 1], [-1, 0]])
    assert np.allclose(frame.realify().to_numpy(), np.kron(dense.real, np.eye(2)) + np.kron(dense.imag, turn))
    assert np.allclose(frame.normalize_rows().to_numpy(), dense / np.linalg.norm(dense, axis=1)[:, None])
    assert np.allclose(frame.normalize_columns().to_numpy(), dense / np.linalg.norm(dense, axis=0))


@each_example
def test_structure_proves_what_the_entries_do(frame):
    structural, entrywise = ec.certify(frame), ec.certify(by_entries(frame))
    for name in ("rank", "coherence", "epsilon", "frame_bound", "is_etf"):
        assert getattr(structural, name) == getattr(entrywise, name)
    assert_accepted(structural)
