from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
import sympy
from hypothesis import given
from oracles import assert_accepted, float_overlaps

import exactcs as ec
from exactcs.strategies import frames

FANO = ec.projective_plane(2)


def by_the_paper(design, matrices, rows):
    """Constructions 7 and 19, as BO describe them."""
    parts = []
    for x in design.points:
        through = [b for b, block in enumerate(design.blocks) if x in block]
        part = np.zeros((len(design.blocks), matrices[x].order), dtype=complex)
        part[through] = matrices[x].to_numpy()[list(rows[x])] / np.sqrt(len(through))
        parts.append(part)
    return np.hstack(parts)


@pytest.mark.parametrize(("construct", "spare"), [(ec.design_frame, 0), (ec.simplex_frame, 1)])
def test_entries_follow_the_paper(construct, spare):
    design, rng = ec.pbd_with_one_five(11), np.random.default_rng(0)
    orders = [r + spare for r in design.replication_numbers]
    default = by_the_paper(design, list(map(ec.fourier, orders)), [range(spare, n) for n in orders])
    assert np.allclose(construct(design).to_numpy(), default)
    assert np.allclose(construct(design, {n: ec.fourier(n) for n in orders}).to_numpy(), default)
    matrices = [ec.sylvester(4) if n == 4 and x % 2 else ec.fourier(n) for x, n in enumerate(orders)]
    rows = [rng.permutation(n)[spare:] for n in orders]
    assert np.allclose(
        construct(design, matrices, rows=rows).to_numpy(), by_the_paper(design, matrices, rows)
    )


@given(frames(max_points=7))
def test_transformations_and_exports_agree(frame):
    a = frame.to_numpy()
    assert np.allclose(np.linalg.norm(a, axis=0), 1)
    assert np.array_equal(frame.to_scipy().toarray(), a)
    assert a.dtype == (float if frame.is_real else complex)
    real_form = np.kron(a.real, np.eye(2)) + np.kron(a.imag, [[0, 1], [-1, 0]])
    unit_rows = a / np.linalg.norm(a, axis=1)[:, None]
    for exact in (frame, ec.as_frame(frame.to_sympy())):
        assert np.allclose(exact.to_numpy(), a)
        assert np.allclose(exact.realify().to_numpy(), real_form)
        assert np.allclose(exact.normalize_rows().to_numpy(), unit_rows)


def test_rounding_is_within_its_bound():
    frame = ec.simplex_frame(ec.pbd_with_one_five(11)).normalize_rows().realify()
    pairs = set(zip(frame.to_sympy(), frame.to_numpy().ravel().tolist(), strict=True))
    assert len(pairs) > 10
    for true, rounded in pairs:
        assert abs(true - sympy.Rational(rounded)).evalf(40) <= abs(true).evalf(40) / 2**50


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hadamard": ec.fourier(4)}, "point 0 needs a Hadamard matrix of order 3"),
        ({"hadamard": ec.real_hadamard}, "cannot exist"),
        ({"hadamard": np.eye(3)}, "must be a Hadamard"),
        ({"rows": [[0, 1, 1]] * 7}, "twice"),
        ({"rows": [[0, 1, 3]] * 7}, "at most 2"),
        ({"rows": [[0, 1]] * 7}, "needs 3"),
        ({"rows": [[0, 1, 2]]}, "each of the 7"),
    ],
)
def test_bad_choices_are_refused(options, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.design_frame(FANO, **options)


def test_a_huge_export_is_refused_at_once():
    frame = ec.design_frame(ec.projective_plane(64))
    for export in (frame.to_numpy, frame.to_sympy):
        with pytest.raises(ec.ExactCSError, match="limit"):
            export()


def test_numbers_are_taken_exactly():
    row = [
        0.1,
        Decimal("0.1"),
        Fraction(1, 3),
        2**70 + 1,
        np.float32(0.1),
        1 + 0.5j,
        True,
        sympy.Rational(2, 7),
    ]
    r = sympy.Rational
    expected = [r(0.1), r(1, 10), r(1, 3), 2**70 + 1, r(13421773, 2**27), 1 + sympy.I / 2, 1, r(2, 7)]
    assert [sympy.expand(x) for x in ec.as_frame([row]).to_sympy()] == expected
    for array in (
        np.array([[2**64 - 1, 1]], dtype=np.uint64),
        np.array([[-(2**63), 2**63 - 1]]),
        np.array([[True, False]]),
    ):
        assert list(ec.as_frame(array).to_sympy()) == [int(x) for x in array.flat]
    extreme = np.array([[5e-324, 1e308, 0.1], [1e300, -1e-300, 3]])
    assert np.array_equal(ec.as_frame(extreme).to_numpy(), extreme)
    assert ec.as_frame(scipy.sparse.eye(3)).to_sympy() == sympy.eye(3)


def test_square_roots_that_are_no_scale():
    root, phi = sympy.sqrt, sympy.GoldenRatio
    matrix = sympy.Matrix([[root(2), 1, root(1009) / 3], [1, root(3) + sympy.exp(sympy.I * sympy.pi / 5), 0]])
    assert np.allclose(ec.as_frame(matrix).to_numpy(), np.array(matrix.evalf(), dtype=complex))
    icosahedron = sympy.Matrix([[0, 0, 1, -1, phi, phi], [1, -1, phi, phi, 0, 0], [phi, phi, 0, 0, 1, -1]])
    certificate = ec.certify(icosahedron)
    assert (certificate.coherence, certificate.is_etf, certificate.is_tight) == (1 / root(5), True, True)
    assert_accepted(certificate)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (np.zeros((0, 0)), "shape"),
        (np.zeros((3, 0)), "shape"),
        ([], "shape"),
        (np.zeros(3), "two dimensions"),
        ([[1, 2], [3]], "row 1 has 1"),
        (np.array([[1, np.nan]]), r"\(0, 1\) is nan"),
        ([[1, 2], [float("inf"), 0]], r"\(1, 0\).*finite"),
        ([[1, "2"]], r"\(0, 1\).*not a number"),
        (sympy.Matrix([[1, sympy.pi]]), r"\(0, 1\).*cannot read"),
        (sympy.Matrix([[sympy.Symbol("x")]]), "cannot read"),
        ([[Decimal("1e999999999")]], "exponent"),
        (np.ma.masked_equal([[1, 2]], 2), "masked"),
        (scipy.sparse.coo_array((10**7, 10**7)), "limit"),
        ("matrix.csv", "read_matrix"),
        (FANO, "design_frame"),
        (ec.design_frame(FANO).operator(), "operator"),
        ([{5: 1, 7: 2}, {0: 3, 1: 4}], "row 0 must be a sequence"),
        ([[sympy.Float(2) ** 10**9]], "cannot read"),
        ([[((1 + sympy.sqrt(2)) ** 4096 + 1) ** 4096]], "cannot read"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.certify(matrix)


@pytest.mark.parametrize("q", [2, 3, 4, 5, 8, 9, 16])
def test_bases_are_mutually_unbiased(q):
    frame = ec.mutually_unbiased_bases(q)
    same_basis = np.kron(np.eye(q + 1), np.ones((q, q)))
    assert np.allclose(
        abs(frame.to_numpy().conj().T @ frame.to_numpy()) ** 2, np.eye(q * q + q) + (1 - same_basis) / q
    )
    assert ec.certify(frame).coherence == ec.certify(ec.chirp_frame(q)).coherence == 1 / sympy.sqrt(q)


def test_the_extended_frame_has_its_true_coherence():
    certificate = ec.certify(ec.extended_frame(ec.projective_plane(4), 2))
    assert (certificate.shape, certificate.coherence) == ((21, 210), 1 / sympy.sqrt(5))
    assert float(certificate.epsilon) == pytest.approx(1.155, abs=1e-3)
    assert_accepted(certificate)
    assert float_overlaps(ec.extended_frame(ec.pbd_with_one_five(11), 3).to_numpy())[1] == pytest.approx(
        1 / 2
    )
    with pytest.raises(ec.ExactCSError, match="prime power"):
        ec.extended_frame(ec.projective_plane(5), 2)


@pytest.mark.parametrize(
    ("frame", "shape"),
    [
        (ec.singer_frame(4), (5, 21)),
        (ec.singer_frame(2, 4), (15, 31)),
        (ec.singer_frame(4, 3), (21, 85)),
        (ec.paley_frame(27), (13, 27)),
        (ec.harmonic_frame([(0, 1), (0, 2), (0, 3), (1, 0), (2, 0), (3, 0)], (4, 4)), (6, 16)),
    ],
)
def test_difference_sets_give_etfs(frame, shape):
    certificate = ec.certify(frame)
    assert (certificate.shape, certificate.is_etf, certificate.epsilon) == (shape, True, 0)
    assert float_overlaps(frame.to_numpy()) == pytest.approx((float(certificate.welch_bound),) * 2)
    assert_accepted(certificate)


def test_other_sets_do_not():
    assert not ec.certify(ec.harmonic_frame([0, 1, 2], 7)).is_etf
    for bad in (lambda: ec.harmonic_frame([1, 8], 7), lambda: ec.paley_frame(13), lambda: ec.chirp_frame(6)):
        with pytest.raises(ec.ExactCSError):
            bad()


@pytest.mark.parametrize(
    ("q", "columns", "alpha"), [(3, 3, 0), (4, 16, 1), (4, 64, 2), (5, 130, 3), (9, 100, 2)]
)
def test_polynomial_matrices(q, columns, alpha):
    frame = ec.polynomial_matrix(q, columns)
    gram = frame.to_numpy().T @ frame.to_numpy()
    assert (set(gram.diagonal()), np.triu(gram, 1).max()) == ({q}, alpha)
    assert ec.certify(frame).binary_coherence == (q, alpha)
    assert_accepted(ec.certify(frame))


def test_iwens_submatrices():
    a = ec.polynomial_matrix(3, 20).to_numpy()
    rows = a[a[:, 7] == 1][:2]
    assert np.array_equal(ec.coherent_submatrix(a, 2, 7).to_numpy(), rows)
    assert np.array_equal(
        ec.coherent_submatrix(a, 2, 7, delete_column=True).to_numpy(), np.delete(rows, 7, 1)
    )
    with pytest.raises(ec.ExactCSError, match="fewer than 4"):
        ec.coherent_submatrix(a, 4, 7)


def test_the_picture(tmp_path):
    figure = ec.plot_frame(ec.design_frame(FANO))
    pattern, gram = (axes.images[0].get_array() for axes in figure.axes[:2])
    assert (pattern.count(), gram.max()) == (63, pytest.approx(1 / 3))
