from dataclasses import replace
from fractions import Fraction
from math import inf, prod

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from oracles import as_json, assert_accepted, by_entries, dense, float_overlaps, plain_gram
from sympy import Rational, sqrt

import exactcs as ec
from exactcs import checker
from exactcs._certify.certificate import ledger_of
from exactcs._claims.gram import ColumnNorms
from exactcs._matrices.design.matrix import DesignMatrix
from exactcs._matrices.entries import facts as entries_facts
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.harmonic.characters import has_full_rank
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs.strategies import frames

C7, C19, PLANE = ec.design_frame, ec.simplex_frame, ec.projective_plane


def less_oval(q):
    return PLANE(q).delete_points(ec.oval(q))


@pytest.mark.parametrize(
    ("design", "construct", "shape", "inverse_mu", "welch2", "epsilon", "tight", "t"),
    [
        (PLANE(2), C7, (7, 21), 3, "1/10", 1, True, 1),
        (PLANE(2), C19, (7, 28), 3, "1/9", 0, True, 1),
        (PLANE(7), C7, (57, 456), 8, "1/65", 1, True, 4),
        (less_oval(7), C7, (57, 392), 8, "335/22287", 1, False, 4),
        (less_oval(7), C19, (57, 441), 8, "16/1045", sqrt(1045) / 32 - 1, False, 4),
        (PLANE(11).delete_blocks([0, 1]), C7, (131, 1320), 12, "1189/172789", 1, False, 6),
        (less_oval(11), C7, (133, 1452), 12, "1319/192983", 1, False, 6),
        (ec.steiner_system(25, 3), C7, (100, 300), 12, "2/299", 1, True, 6),
        (ec.steiner_system(25, 3), C19, (100, 325), 12, "1/144", 0, True, 6),
        (ec.pbd_with_one_five(11), C19, (16, 61), 4, "3/64", 2 / sqrt(3) - 1, False, 2),
    ],
)
def test_the_papers_matrices(design, construct, shape, inverse_mu, welch2, epsilon, tight, t):
    c = ec.certify(construct(design))
    assert (c.shape, c.coherence, c.welch_bound**2) == (shape, Rational(1, inverse_mu), Rational(welch2))
    assert (c.epsilon, c.is_tight, c.is_etf, c.recoverable_sparsity.lower) == (
        epsilon,
        tight,
        epsilon == 0,
        t,
    )
    assert c.frame_bound == (Rational(shape[1], shape[0]) if tight else None)
    assert ec.certify(c.frame.normalize_rows()).frame_bound == 1
    assert_accepted(c)


def gram_facts(frame):
    facts = matrix_of(frame).facts()
    return facts.overlaps.low, facts.overlaps.high, facts.frame_bound


def assert_all_paths_agree(frame):
    assert gram_facts(frame) == gram_facts(by_entries(frame)) == plain_gram(frame)
    structural, entrywise = ec.certify(frame), ec.certify(by_entries(frame))
    assert structural.rank == entrywise.rank == np.linalg.matrix_rank(frame.to_numpy())
    assert ledger_of(structural).one(ColumnNorms) == ledger_of(entrywise).one(ColumnNorms)
    assert float(structural.coherence) == pytest.approx(float_overlaps(frame.to_numpy())[1])
    assert_accepted(structural)
    assert_accepted(entrywise)


@given(frames(max_points=7, unit_columns=False), st.data())
def test_structure_gives_the_plain_gram_matrix(frame, data):
    layout = matrix_of(frame).layout
    x = data.draw(st.integers(0, len(layout.widths) - 1))
    widths = layout.widths.copy()
    widths[x] -= data.draw(st.integers(0, widths[x] - 1))
    if layout.design._counts(widths >= layout.replication).all():
        frame = ec.Frame(DesignMatrix(replace(layout, widths=widths), frame.name))
    assume(frame.shape[1] > 1)
    assert_all_paths_agree(frame)


@given(
    st.sampled_from([(7,), (12,), (2, 2, 2, 2), (4, 4), (3, 3, 3), (2, 6), (5, 5)]), st.booleans(), st.data()
)
def test_characters_give_the_plain_gram_matrix(moduli, hartley, data):
    columns = data.draw(st.integers(max(2, prod(moduli[:-1]) + 1), prod(moduli)))
    rows = data.draw(st.sets(st.tuples(*(st.integers(0, m - 1) for m in moduli)), min_size=1, max_size=4))
    rows |= {tuple(-a % m for a, m in zip(f, moduli, strict=True)) for f in rows if hartley}
    assume(has_full_rank(moduli, np.array(sorted(rows)), columns))
    frame = ec.Frame(unit_harmonic(moduli, np.array(sorted(rows)), columns, "", hartley))
    assert_all_paths_agree(frame)
    assert np.allclose(frame.operator() @ np.eye(columns), by_entries(frame).to_numpy())
    assert np.allclose(frame.to_numpy(), by_entries(frame).to_numpy())


NEARLY_TIED = st.sampled_from([0.0, 1.0, -1.0, 1 + 2**-52, 1 - 2**-53, 0.1, 1e-30, 3e150, -2e-200])


@settings(max_examples=60)
@given(arrays(float, (2, 3, 7), elements=NEARLY_TIED, fill=st.nothing()), st.booleans())
def test_floats_are_certified_as_the_numbers_they_are(parts, is_complex):
    matrix = parts[0] + 1j * parts[1] * is_complex
    assume(matrix.any(axis=0).all())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(entries_facts, "_TILE", 3)
        certificate = ec.certify(matrix)
        least, greatest, _ = gram_facts(certificate.frame)
    columns = [[(Fraction(z.real), Fraction(z.imag)) for z in column] for column in matrix.T.tolist()]

    def square(u, v):
        pairs = list(zip(u, v, strict=True))
        return (
            sum(a * c + b * d for (a, b), (c, d) in pairs) ** 2
            + sum(a * d - b * c for (a, b), (c, d) in pairs) ** 2
        )

    def norm(u):
        return sum(a * a + b * b for a, b in u)

    overlaps = [square(u, v) / (norm(u) * norm(v)) for k, u in enumerate(columns) for v in columns[:k]]
    assert (least, greatest) == (min(overlaps), max(overlaps))
    assert "coherence" in repr(certificate)
    assert_accepted(certificate)


def test_nothing_assumes_a_normalised_hadamard_matrix():
    entries = ec.sylvester(4).to_numpy()
    entries[0] *= -1
    entries[:, 2] *= -1
    certificate = ec.certify(C19(PLANE(2), ec.Hadamard(entries)))
    assert (certificate.shape, certificate.is_etf, certificate.spark.upper) == ((7, 28), True, 4)
    assert_accepted(certificate)


def test_mixed_replication_numbers_stay_in_small_fields():
    spokes = [[x, 3 + 40 * x + k] for x, r in enumerate((29, 30, 31)) for k in range(r - 1)]
    certificate = ec.certify(C7(ec.Design([[0, 1, 2], *spokes], packing=True)).realify())
    assert certificate.coherence == 1 / sqrt(29)
    assert_accepted(certificate)


@pytest.mark.parametrize(
    ("matrix", "rank", "coherence", "spark", "t"),
    [
        ([[1, 1 + 1j], [1 + 1j, 2j]], 1, 1, 2, 0),
        ([[10, 0, 1], [0, 10, 1]], 2, 1 / sqrt(2), 3, 0),
        ([[1, 0, 0], [0, 1, 0]], 2, None, 1, 0),
        ([[1, 0, 1], [2, 1, 2]], 2, 1, 2, 0),
        ([[1, 1], [0, 1], [0, 0]], 2, 1 / sqrt(2), inf, 2),
        ([[3], [4]], 1, None, inf, 1),
        ([[0]], 0, None, 1, 0),
    ],
)
def test_small_matrices(matrix, rank, coherence, spark, t):
    c = ec.certify(matrix)
    assert (c.rank, c.coherence) == (rank, coherence)
    assert (c.spark.lower, c.spark.upper, c.recoverable_sparsity.lower, c.recoverable_sparsity.upper) == (
        spark,
        spark,
        t,
        t,
    )
    assert ("independent" in str(c)) == (spark == inf)
    assert_accepted(c)


def test_rank_is_not_fooled_by_its_prime():
    p = sympy.prevprime(2**31)
    assert ec.certify([[1, 1], [1, 1 + p]]).rank == 2


@pytest.mark.parametrize(
    ("frame", "lower", "upper"),
    [
        (C7(ec.Design([[0, 1], [1, 2], [0, 2]])), 3, 3),
        (C7(PLANE(2)), 4, 6),  # BCHO Proposition 7
        (C7(ec.steiner_system(25, 3), ec.real_hadamard), 14, 18),  # BCHO Remark 8
        (C7(PLANE(7)), 10, 12),
        (C19(PLANE(7)), 9, 9),
    ],
)
def test_spark_bounds_of_design_frames(frame, lower, upper):
    c = ec.certify(frame)
    assert (c.spark.lower, c.spark.upper, len(c.null_vector)) == (lower, upper, upper)
    assert abs(frame.to_numpy() @ dense(c.null_vector, c.shape[1])).max() < 1e-12


def test_the_theorems_beside_the_truth():
    theorems = ec.certify(C7(PLANE(7))).theorems
    promises = {name: theorem.promises for name, theorem in theorems.items() if theorem.applies}
    assert promises == {
        "BO Proposition 4": (1,),
        "BO Proposition 9": (1,),
        "BO Theorem 10": (1,),
        "BO Proposition 18": (1,),
        "BCHO Theorem 10": (1, 10),
    }
    assert "8 > 5√2" in ec.certify(C7(less_oval(7))).theorems["BCHO Theorem 10"].failed_hypothesis
    assert ec.certify(C19(less_oval(7))).theorems["BO Proposition 20"].promises == (Fraction(2, 5),)
    packing = ec.certify(C7(ec.Design(PLANE(16).blocks[1:], packing=True)))
    assert not packing.theorems["BO Theorem 10"].applies
    assert packing.theorems["BO Proposition 18"].promises == (3,)  # √272 / (4 · 17/16)
    assert_accepted(packing)


@pytest.mark.parametrize("power", [50, 300])
def test_printed_decimals_survive_cancellation(power):
    x = (sympy.sqrt(2) - 1) ** power
    digits, certificate = str((x * x).evalf(30))[:10], ec.certify([[x, 0], [0, x]])
    assert f"frame bound ≈ {digits}" in str(certificate)
    assert f"frame bound about {digits}" in str(checker.check_document(as_json(certificate)))
    assert certificate.rip_bound(2) < 1.001


def test_the_table():
    c = ec.certify(C7(less_oval(7)))
    for view in (str(c), c._repr_html_()):
        assert all(text in view for text in ("57×392", "1/8", "√(335/22287)", "t ≥ 4", "promises t ≥ 1"))
    hostile = ec.certify(ec.Frame(replace(matrix_of(c.frame), name="<script>")))
    assert "<script>" not in hostile._repr_html_()
    assert c.rip_bound(3) == Fraction(1, 4)


def test_a_file_has_no_theorem_that_does_not_apply_and_no_second_proof(tmp_path):
    certificate = ec.certify(ec.sensing_matrix(200, 2000, real=True))
    claims = as_json(certificate)["claims"]
    assert [claim["name"] for claim in claims if claim["claim"] == "theorem"] == ["BO Proposition 4"]
    assert [claim["reason"] for claim in claims if claim["claim"] == "spark_at_least"] == ["coherence"]
    certificate.save(tmp_path / "cert.json")
    assert ec.read_certificate(tmp_path / "cert.json").theorems == certificate.theorems
