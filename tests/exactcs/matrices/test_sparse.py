from contextlib import contextmanager, nullcontext
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest
import scipy.sparse
import sympy
from degenerate import Truth
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from oracles import as_json, assert_accepted, by_entries, plus

import exactcs as ec
from exactcs import checker
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.sparse.rank import PRIME


@contextmanager
def always_sparse(**rank_limits):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("exactcs._matrices.sparse.matrix._SMALL", 0)
        patch.setattr("exactcs._matrices.sparse.matrix._THIN", 0)
        patch.setattr("exactcs._matrices.sparse.columns._BATCH", 16)
        for name, value in rank_limits.items():
            patch.setattr(f"exactcs._matrices.sparse.rank.{name}", value)
        yield


def parity_checks(rows, columns, seed=0):
    rng = np.random.default_rng(seed)
    ones = np.concatenate([rng.choice(rows, 3, replace=False) for _ in range(columns)])
    return scipy.sparse.csc_array((np.ones(3 * columns), ones, 3 * np.arange(columns + 1)), (rows, columns))


ENTRIES = [
    [0, 0, 1],
    [0, 1, -1],
    [0, 0, 0, 1, 2, -3, PRIME],
    [0, 0, 1, 1j, -1, 1 - 1j],
    [0, 0, 0.1, 1 + 2**-52, 1, -3e-9],
]


@settings(max_examples=120)
@given(st.sampled_from(ENTRIES), st.integers(1, 5), st.integers(1, 5), st.data())
def test_the_facts_are_those_of_the_written_out_matrix(entries, rows, more, data):
    dense = data.draw(
        arrays(
            np.array(entries).dtype, (rows, rows + more), elements=st.sampled_from(entries), fill=st.nothing()
        )
    )
    with always_sparse():
        frame = ec.as_frame(scipy.sparse.coo_array(dense))
        assert np.array_equal(frame.to_numpy(), dense)
        if dense.any(axis=1).all() and data.draw(st.booleans()):
            frame = frame.normalize_rows()
        sparse = ec.certify(frame)
    entrywise = ec.certify(by_entries(frame))
    assert as_json(sparse)["matrix"]["kind"] == "sparse"
    for name in (
        "rank",
        "coherence",
        "epsilon",
        "frame_bound",
        "is_etf",
        "binary_coherence",
        "rounded_sparsity",
    ):
        assert getattr(sparse, name) == getattr(entrywise, name)
    assert sparse.rank_bounds.lower <= entrywise.rank <= sparse.rank_bounds.upper
    assert_accepted(sparse)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("holding", [always_sparse, nullcontext])
def test_overlaps_of_zeros_and_ones_are_those_of_the_gram_matrix(seed, holding):
    """The weights are equal or not, and the least overlap is 0 or not."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(3, 5, 20) + 5 * (seed % 2) if seed < 4 else [3 + 5 * (seed % 2)] * 20
    A = np.array([rng.permutation(12) < weight for weight in weights], dtype=int).T
    gram, pairs = (A.T @ A).tolist(), list(combinations(range(20), 2))
    squares = [Fraction(gram[i][j] ** 2, gram[i][i] * gram[j][j]) for i, j in pairs]
    with holding():
        certificate = ec.certify(A)
    overlaps = matrix_of(certificate.frame).facts().overlaps
    assert (overlaps.low, overlaps.high) == (min(squares), max(squares))
    assert certificate.binary_coherence == (min(weights), max(gram[i][j] for i, j in pairs))
    assert_accepted(certificate)
    assert status_with(certificate, "binary", overlap=lambda overlap: overlap - 1) == "rejected"
    assert status_with(certificate, "coherence", squared=str(sorted(set(squares))[-2])) == "rejected"


@pytest.mark.parametrize("holding", [always_sparse, nullcontext])
def test_overlaps_that_floats_cannot_order_are_compared_exactly(holding):
    near = np.array([[1, 2**30, 2**30 + 1, 2**30 - 1], [0, 1, 1, 1]])
    for order in permutations(range(4)):
        with holding():
            high = matrix_of(ec.as_frame(near[:, order])).facts().overlaps.high
        assert high == 1 - Fraction(1, (2**60 + 1) * ((2**30 + 1) ** 2 + 1))


def test_the_compiled_loops_give_the_rank_too():
    matrix = parity_checks(60, 64, seed=1)
    matrix.data[:] = np.random.default_rng(0).choice([-1, 1, 2, PRIME - 1], matrix.nnz)
    with always_sparse(_FEW_ENTRIES=0, _FEW_PRODUCTS=0):
        certificate = ec.certify(matrix)
    assert certificate.rank_bounds.lower == sympy.Matrix(matrix.toarray().astype(int)).to_DM().rank()
    assert_accepted(certificate)


def test_a_tight_frame_is_seen_to_be():
    signs = np.sign(ec.design_frame(ec.projective_plane(3), ec.real_hadamard).to_numpy())
    with always_sparse():
        tight = ec.certify(signs)
        signs[np.flatnonzero(signs[:, 0])[0], 0] *= -1
        spoilt = ec.certify(signs)
    assert (tight.frame_bound, spoilt.frame_bound) == (16, None)
    for certificate, wrong in ((tight, None), (spoilt, 16)):
        assert_accepted(certificate)
        assert status_with(certificate, "tight", frame_bound=wrong) == "rejected"


def test_minimal_null_vectors_prove_nothing_from_a_bound_on_the_rank(monkeypatch):
    monkeypatch.setattr("exactcs._certify.search.sparsity.descend", lambda *arguments: None)
    rows = [
        [2, 1, 0, -2, -1, -3, -3],
        [-3, -2, 2, 1, 3, 0, 1],
        [3, 2, 1, 0, 0, 3, -2],
        [2, 1, -3, -1, 3, 0, -3],
    ]
    matrix = np.vstack([rows, np.array([[100003, 70001, 0, 0], [0, 77773, 99991, 0]]) @ rows])
    with always_sparse():
        certificate = ec.certify(matrix)
    assert not certificate.rank_bounds.is_exact
    assert Truth(as_json(ec.certify(rows))["matrix"]).sparsity == (0, 0)
    assert ec.recoverable_sparsity(certificate, 0.2).lower == 0


def test_the_certificate_of_floats_prints():
    with always_sparse():
        certificate = ec.certify(np.array([[0.1, 0.2, 0.3], [0.3, 0.6, 0.9]]))
    assert "within rounding of rank 1" in str(certificate)


def test_a_column_may_list_its_rows_in_any_order():
    with always_sparse():
        document = as_json(ec.certify(np.array([[1, 1, 1, 1], [1, -1, 1, -1]])))
    document["matrix"]["supports"][0].reverse()
    assert checker.check_document(document)
    next(claim for claim in document["claims"] if claim["claim"] == "tight")["frame_bound"] = None
    assert checker.check_document(document).status == "rejected"


@pytest.mark.parametrize("name", ["96.33.964.txt", "LDPC_N273_K191.alist", "QX80.mtx"])
def test_published_parity_checks_get_their_rank(name, public_data):
    dense = ec.read_matrix(public_data / "parity" / name).to_numpy().astype(int)
    with always_sparse():
        certificate = ec.certify(dense)
    rank = sympy.Matrix(dense).to_DM().rank()
    assert (certificate.rank_bounds.lower, certificate.rank_bounds.upper) == (rank, rank)
    assert_accepted(certificate)


def test_a_large_matrix_is_saved_read_and_checked(tmp_path):
    matrix = parity_checks(900, 1800)
    certificate = ec.certify(matrix)
    assert certificate.rank_bounds.is_exact
    assert certificate.rank == np.linalg.matrix_rank((matrix @ matrix.T).toarray())
    certificate.save(tmp_path / "cert.json")
    assert (tmp_path / "cert.json").stat().st_size < 30 * matrix.nnz
    ec.write_matrix(certificate, tmp_path / "A.mtx", integers=True)
    assert ec.check(tmp_path / "cert.json", matrix=tmp_path / "A.mtx").status == "valid"
    assert str(ec.read_certificate(tmp_path / "cert.json")) == str(certificate)
    assert str(ec.certify(matrix.toarray())) == str(certificate)


def test_a_matrix_too_large_to_write_out():
    matrix = scipy.sparse.hstack([scipy.sparse.eye_array(9000), 2 * scipy.sparse.eye_array(9000, k=1)])
    certificate = ec.certify(matrix)
    assert (certificate.shape, certificate.rank, certificate.spark.upper) == ((9000, 18000), 9000, 1)


def test_a_costly_rank_is_left_as_bounds():
    dense = parity_checks(40, 80).toarray()
    with always_sparse(_MOST_ASIDE=0):
        certificate = ec.certify(dense)
    bounds = certificate.rank_bounds
    assert bounds.lower < certificate.rank == np.linalg.matrix_rank(dense) <= bounds.upper
    assert f"rank {bounds.lower} to {bounds.upper}" in str(certificate)
    assert_accepted(certificate)


def status_with(certificate, kind, **changes):
    document = as_json(certificate)
    claim = next(claim for claim in document["claims"] if claim["claim"] == kind)
    claim |= {key: change(claim[key]) if callable(change) else change for key, change in changes.items()}
    return checker.check_document(document).status


@pytest.fixture(scope="module")
def deficient():
    """Three groups of rows each sum to the ones, so the rank is 2 short."""
    with always_sparse():
        certificate = ec.certify(ec.polynomial_matrix(5, 100).to_numpy()[:15])
    assert (certificate.rank_bounds.lower, certificate.rank_bounds.upper) == (13, 13)
    assert status_with(certificate, "rank_between") == "valid"
    return certificate


def spoil_first(combinations):
    (row, c), *rest = combinations[0]
    return [[[row, c + 1], *rest], *combinations[1:]]


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("rank_between", {"least": 14}),
        ("rank_between", {"most": 12}),
        ("rank_between", {"pivots": lambda pivots: pivots[::-1]}),
        ("rank_between", {"pivots": lambda pivots: pivots[:-1], "further_columns": []}),
        ("rank_between", {"pivots": [[row, row] for row in range(15)], "least": 15}),
        ("rank_between", {"pivots": lambda pivots: [*pivots, [99, 0]]}),
        ("rank_between", {"further_columns": list(range(100)), "least": 14}),
        ("rank_between", {"further_columns": [100]}),
        ("rank_between", {"row_combinations": lambda rows: rows + rows[:1], "most": 12}),
        ("rank_between", {"row_combinations": lambda rows: [*rows, []], "most": 12}),
        ("rank_between", {"row_combinations": lambda rows: [*rows, [[99, 1]]], "most": 12}),
        ("rank_between", {"row_combinations": spoil_first}),
        ("coherence", {"squared": lambda square: plus(square, -Fraction(1, 10**30))}),
        ("column_norms", {"least_squared": 2}),
        ("binary", {"overlap": lambda overlap: overlap - 1}),
        ("binary", {"ones": 4}),
    ],
)
def test_forgeries_are_rejected(deficient, kind, changes):
    assert status_with(deficient, kind, **changes) == "rejected"


@pytest.mark.parametrize(
    "spoil",
    [
        lambda document: document["matrix"]["supports"][0].__setitem__(0, 15),
        lambda document: document["matrix"]["supports"][0].__setitem__(0, 5),
        lambda document: document["matrix"]["real"][0].__setitem__(0, 0),
        lambda document: document["matrix"]["real"][0].pop(),
        lambda document: document["claims"].append({"claim": "rank", "value": 13}),
    ],
)
def test_what_breaks_the_format_is_malformed(deficient, spoil):
    spoil(document := as_json(deficient))
    assert checker.check_document(document).status == "malformed"


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("limits", [{}, {"_MOST_ASIDE": 0}], ids=["solved", "open"])
def test_square_matrices_have_the_rank_of_the_written_out_matrix(seed, limits):
    rng = np.random.default_rng(seed)
    array = rng.integers(-1, 2, (7, 7)) * (rng.random((7, 7)) < 0.6)
    with always_sparse(**limits):
        certificate = ec.certify(array)
    document, rank = as_json(certificate), sympy.Matrix(array).rank()
    assert limits or document["matrix"]["kind"] == "sparse"
    assert certificate.rank_bounds.lower <= rank <= certificate.rank_bounds.upper
    assert (certificate.spark.lower == float("inf")) == (rank == 7)
    assert_accepted(certificate)
    false = (
        {"claim": "spark_at_most", "value": 8, "reason": "rank"} if rank == 7 else {"claim": "independent"}
    )
    assert checker.check_document(document | {"claims": [false, *document["claims"]]}).status != "valid"


def test_a_square_matrix_too_large_to_write_out():
    n = 12_000
    certificate = ec.certify(scipy.sparse.eye_array(n) + scipy.sparse.eye_array(n, k=1))
    assert (certificate.rank, certificate.coherence) == (n, 1 / sympy.sqrt(2))
    assert_accepted(certificate)


def test_a_square_matrix_is_never_called_independent_on_a_bound():
    with always_sparse():
        frame = ec.as_frame(np.array([[1, 2, 3], [4, 5, 6], [7, 8, 9]])).normalize_rows()  # not yet ranked
    with always_sparse(_MOST_ASIDE=0), pytest.raises(ec.ExactCSError, match="too costly"):
        ec.certify(frame)
