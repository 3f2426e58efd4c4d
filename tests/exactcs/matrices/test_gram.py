"""The kinds that have no core, against frames that have one and against floats."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from oracles import assert_accepted

import exactcs as ec
import float_backend as fb
from exactcs._constructions.sensing.complements import from_complements
from exactcs._constructions.sensing.plan import Shape
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.shuffled import shuffled
from exactcs._matrices.table import KINDS

PHI = (1 + sympy.sqrt(5)) / 2
ICOSAHEDRON = sympy.Matrix([[0, 0, 1, -1, PHI, PHI], [1, -1, PHI, PHI, 0, 0], [PHI, PHI, 0, 0, 1, -1]])
UNEVEN = np.array([[1, 2, 0, 1, 3], [0, 1, 1j, 5, 1], [1, 0, 0, 1j, 2]])
TURN = (1 + sympy.I * sympy.sqrt(sympy.sqrt(2))) / sympy.sqrt(1 + sympy.sqrt(2))


def fitted_complement(rows, cols, seed):
    return ec.Frame(shuffled(from_complements(Shape(rows, cols, real=False), 1).matrix, seed))


EXAMPLES = {
    "gram": ec.from_gram(UNEVEN.conj().T @ UNEVEN),
    "gram with roots": ec.etf(3, 6),
    "gram with nested roots": ec.etf(17, 34),
    "naimark": ec.etf(6, 9),
    "naimark, cut and padded": fitted_complement(13, 17, seed=1),
    "algebraic": ec.as_frame([[1, sympy.cbrt(2), 1], [sympy.I, 3, 0]]),
    "algebraic design": ec.design_frame(
        ec.Design([[0, 1], [1, 2], [0, 2]]), ec.as_hadamard([[1, TURN], [1, -TURN]])
    ),
    "scaled": ec.as_frame(ICOSAHEDRON).normalize_columns(),
    "scaled unevenly": ec.as_frame([[1, PHI, 1], [PHI, 3, 0]]).normalize_columns(),
}
each_example = pytest.mark.parametrize("frame", EXAMPLES.values(), ids=list(EXAMPLES))


def gram_of(frame):
    dense = frame.to_numpy()
    return dense.conj().T @ dense


def test_every_kind_without_a_core_has_an_example():
    """But those that are only proved to exist, which are in test_existence.py."""
    kinds = {kind for kind in KINDS if kind.has_exact_gram and not kind.has_core}
    assert {type(matrix_of(frame)) for frame in EXAMPLES.values()} == kinds


@each_example
def test_every_view_has_the_same_gram_matrix(frame, tmp_path):
    entries = frame.gram_matrix()
    value = {x: complex(x) for x in set(entries)}
    exact = np.array([value[x] for x in entries]).reshape(entries.shape)
    assert np.allclose(gram_of(frame), exact, rtol=1e-14, atol=1e-14)
    ec.write_matrix(frame, tmp_path / "frame.json")
    for view in (
        frame.to_scipy().toarray(),
        frame.operator() @ np.eye(frame.shape[1]),
        pickle.loads(pickle.dumps(frame)).to_numpy(),
        ec.read_matrix(tmp_path / "frame.json").to_numpy(),
    ):
        assert np.allclose(view, frame.to_numpy(), rtol=0, atol=1e-14)


@each_example
def test_the_certificate_agrees_with_floats(frame, tmp_path):
    certificate, dense, gram = ec.certify(frame), frame.to_numpy(), gram_of(frame)
    norms = np.sqrt(gram.diagonal().real)
    overlaps = abs(gram) / np.outer(norms, norms) - np.eye(len(gram))
    assert float(certificate.coherence) == pytest.approx(overlaps.max(), abs=1e-13)
    assert certificate.rank == np.linalg.matrix_rank(dense) == len(dense)
    assert certificate.is_tight == (np.ptp(np.linalg.svd(dense, compute_uv=False)) < 1e-9)
    ec.write_matrix(certificate, tmp_path / "A.npy")
    assert ec.check(certificate, matrix=tmp_path / "A.npy").status == "valid"
    dense[:, 1] *= 1 + 2.0**-47
    np.save(tmp_path / "B.npy", dense)
    assert "off by over" in ec.check(certificate, matrix=tmp_path / "B.npy").failure


@pytest.mark.parametrize("seed", range(4))
def test_a_gram_matrix_proves_what_the_entries_do(seed):
    rng = np.random.default_rng(seed)
    entries = rng.integers(-2, 3, (3, 6)) + (1j * rng.integers(-1, 2, (3, 6)) if seed % 3 == 0 else 0)
    direct, indirect = ec.certify(entries), ec.certify(ec.from_gram(entries.conj().T @ entries))
    for name in ("rank", "coherence", "epsilon", "frame_bound", "is_etf", "rounded_sparsity"):
        assert getattr(direct, name) == getattr(indirect, name)
    found = ec.spark(indirect)
    assert found == ec.spark(direct)
    assert_accepted(found.certificate)
    if seed % 3:
        found = ec.recoverable_sparsity(indirect)
        assert found == ec.recoverable_sparsity(direct)
        assert_accepted(found.certificate)
    rip = ec.rip_constant(indirect, 3)
    assert float(rip.upper) == pytest.approx(float(ec.rip_constant(direct, 3).lower), rel=1e-9)
    assert_accepted(rip.certificate)


@pytest.mark.parametrize("name", ["gram with roots", "naimark", "scaled"])
def test_searches_agree_with_floats(name):
    frame = EXAMPLES[name]
    certificate = ec.spark(frame).certificate
    null = np.zeros(frame.shape[1], dtype=complex)
    null[list(certificate.null_vector)] = list(map(complex, certificate.null_vector.values()))
    assert abs(frame.to_numpy() @ null).max() < 1e-13 * abs(null).max()
    verdict = ec.unique_minimiser(ec.rip_constant(certificate, 3).certificate, {1: 2})
    assert verdict.answer == "proved"
    assert_accepted(verdict.certificate)


@pytest.mark.parametrize("name", ["gram with nested roots", "scaled unevenly"])
def test_a_null_space_outside_cyclotomic_fields_is_refused(name):
    with pytest.raises(ec.ExactCSError, match="null space of this frame cannot be searched"):
        ec.unique_minimiser(EXAMPLES[name], {0: 1})
    assert_accepted(ec.rip_constant(EXAMPLES[name], 2).certificate)


@pytest.mark.parametrize("name", ["gram", "naimark", "scaled"])
def test_transformations(name):
    frame, gram = EXAMPLES[name], gram_of(EXAMPLES[name])
    real_form = np.kron(gram.real, np.eye(2)) + np.kron(gram.imag, [[0, 1], [-1, 0]])
    assert np.allclose(gram_of(frame.realify()), real_form)
    norms = np.sqrt(gram.diagonal().real)
    assert np.allclose(gram_of(frame.normalize_columns()), gram / np.outer(norms, norms))
    if name == "gram":
        with pytest.raises(ec.ExactCSError, match="only if it is tight"):
            frame.normalize_rows()
    else:
        assert np.allclose(np.linalg.norm(frame.normalize_rows().to_numpy(), axis=1), 1)


def test_there_are_no_exact_entries():
    with pytest.raises(ec.ExactCSError, match="no exact entries"):
        EXAMPLES["gram"].to_sympy()


def test_the_normalised_icosahedron():
    frame = EXAMPLES["scaled"]
    assert ec.certify(frame).frame_bound == 2
    expected = np.array(ICOSAHEDRON, dtype=float) / float(sympy.sqrt(1 + PHI**2))
    assert np.allclose(np.array(frame.to_sympy(), dtype=float), expected)
    assert np.allclose(frame.to_numpy(), expected)


@pytest.mark.parametrize(
    ("gram", "cause"),
    [
        ([[1, 0, 1], [0, 1, 1]], "square"),
        ([[1, 2], [3, 1]], "Hermitian"),
        ([[1, 1j], [1j, 1]], "Hermitian"),
        ([[0, 0], [0, 0]], "zero"),
        ([[-1, 0], [0, -1]], "not positive semidefinite"),
        ([[1, 2], [2, 1]], "not positive semidefinite"),
        ([[0, 1], [1, 3]], "not positive semidefinite"),
        ([[1, 1, 0], [1, 1, 1], [0, 1, 1]], "not positive semidefinite"),
        ([[1, 1], [1, 1 - Fraction(1, 10**300)]], "not positive semidefinite"),
    ],
)
def test_what_is_no_gram_matrix_is_refused(gram, cause):
    with pytest.raises(ec.ExactCSError, match=cause):
        ec.from_gram(gram)


@pytest.mark.parametrize(
    "gram",
    [
        [[Fraction(1, i + j + 1) for j in range(16)] for i in range(16)],
        [[1, 1], [1, 1 + Fraction(1, 10**60)]],
        [[10**40, 1, 0], [1, Fraction(2, 10**40), 0], [0, 0, 0]],
    ],
    ids=["Hilbert", "nearly singular", "uneven norms"],
)
def test_hard_gram_matrices_are_exported_within_the_bound(gram, tmp_path):
    certificate = ec.certify(ec.from_gram(gram))
    assert certificate.rank == sympy.Matrix(gram).rank()
    assert ec.write_matrix(certificate, tmp_path / "A.npy").is_up_to_rotation
    assert ec.check(certificate, matrix=tmp_path / "A.npy").status == "valid"


@pytest.mark.parametrize(
    "frame",
    [
        ec.harmonic_frame([0, 1, 3], 10),
        ec.design_frame(ec.projective_plane(2)),
        ec.mutually_unbiased_bases(3),
        ec.design_frame(ec.pbd_with_one_five(11)).normalize_rows(),
        ec.etf(6, 9),
        ec.etf(4, 8),
        EXAMPLES["scaled"],
    ],
    ids=repr,
)
def test_a_naimark_complement_completes_the_rows(frame):
    complement = frame.naimark_complement()
    rows = np.vstack([each.to_numpy() / np.linalg.norm(each.to_numpy()[0]) for each in (frame, complement)])
    assert np.allclose(rows @ rows.conj().T, np.eye(frame.shape[1]))
    assert_accepted(ec.certify(complement))


def test_only_a_redundant_tight_frame_has_a_complement():
    with pytest.raises(ec.ExactCSError, match="not tight"):
        ec.as_frame([[1, 0, 1], [0, 1, 1]]).naimark_complement()
    with pytest.raises(ec.ExactCSError, match="no rows"):
        ec.as_frame([[1, 0], [0, 1]]).naimark_complement()


@pytest.mark.parametrize(
    ("rows", "cols", "real"), [(300, 330, False), (500, 550, False), (900, 1000, False), (100, 150, True)]
)
def test_nearly_square_seeded_frames_come_close_to_the_welch_bound(rows, cols, real):
    certificate = ec.certify(ec.sensing_matrix(rows, cols, real, seed=0))
    assert (certificate.shape, certificate.rank, certificate.frame.is_real) == ((rows, cols), rows, real)
    assert certificate.coherence < 1.3 * certificate.welch_bound


def test_a_seeded_complement_recovers():
    frame, other = (fitted_complement(60, 75, seed) for seed in (0, 1))
    assert not np.allclose(gram_of(frame), gram_of(other))
    x = np.zeros(75)
    x[: ec.certify(frame).recoverable_sparsity.lower] = 1
    assert np.allclose(fb.basis_pursuit(frame.operator(), frame.to_numpy() @ x).x, x, atol=1e-7)
