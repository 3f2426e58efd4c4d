"""The fast transform of the producer and that of the checker, against the definition of an overlap."""

import json
from math import prod

import numpy as np
import pytest

import exactcs as ec
from exactcs._checker.accelerators import fast_transform
from exactcs._checker.kernel.certificate import parse_matrix
from exactcs._checker.kernel.numbers import divide
from exactcs._checker.kernel.replaceable import accelerated
from exactcs._checker.supervisor.interface import check_document
from exactcs._matrices.frame import Frame
from exactcs._matrices.harmonic.characters import has_full_rank
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._matrices.harmonic.real_form import unit_real_form
from exactcs._matrices.matrix import matrix_to_json


def small_matrices(count):
    """In mixed groups, with the columns often cut short."""
    rng = np.random.default_rng(0)
    while count:
        moduli = tuple(rng.choice([2, 4], rng.integers(1, 4)).tolist())
        chosen = rng.permutation(prod(moduli))[: rng.integers(1, 7)]
        frequencies = np.stack(np.unravel_index(chosen, moduli), axis=1)
        columns = int(rng.integers(2, prod(moduli) + 1))
        if columns <= 24 and has_full_rank(moduli, frequencies, columns):
            count -= 1
            yield unit_harmonic(moduli, frequencies, columns, "")
            is_odd = columns < prod(moduli) and count % 2
            yield unit_real_form(moduli, frequencies, 2 * columns + is_odd, "")


def test_both_transforms_give_the_overlaps_of_the_definition(monkeypatch):
    monkeypatch.setattr(fast_transform, "FEWEST_ROWS_TO_TRANSFORM", 1)
    for matrix in small_matrices(60):
        parsed = parse_matrix(matrix_to_json(matrix))
        plain = [divide(x.top, x.bottom) for x in parsed.overlap_range()]
        with accelerated() as usage:
            assert [divide(x.top, x.bottom) for x in parsed.overlap_range()] == plain
        assert any("L60" in each.lemmas for each in usage.answered)
        overlaps = matrix.facts().overlaps
        assert [overlaps.low, overlaps.high] == plain
        A = Frame(matrix).to_numpy()
        assert abs(np.triu(A.conj().T @ A, 1)).max() ** 2 == pytest.approx(float(plain[1]))


def saved(frame, tmp_path):
    ec.certify(frame).save(tmp_path / "cert.json")
    return json.loads((tmp_path / "cert.json").read_text())


def test_signs_at_camera_size(tmp_path):
    frame = ec.sensing_matrix(16384, 65536, entries="signs")
    assert str(ec.certify(frame).coherence) == "1/128"
    A = frame.operator()
    np.testing.assert_allclose(abs(A.H @ np.eye(16384, 2, -777)), 1 / 128)
    overlaps = A.H @ (A @ np.eye(65536, 1, -12345))
    assert sorted(set(np.round(128 * abs(overlaps.ravel()), 6))) == [0, 1, 128]

    document = saved(frame, tmp_path)
    assert "L60" in str(report := ec.check(tmp_path / "cert.json"))
    assert report.status == "valid"
    document["matrix"]["matrix"]["frequencies"][5][-1] ^= 2  # which keeps the rank and the tightness
    forged = check_document(document)
    assert forged.status == "rejected"
    assert "coherence" in str(forged.failure)


def test_a_frame_of_signs_may_have_over_a_billion_entries(tmp_path):
    frame = ec.sensing_matrix(16000, 300_000, entries="signs")
    document = saved(frame, tmp_path)
    assert check_document(document).status == "valid"
    assert ec.read_matrix(tmp_path / "cert.json").shape == (16000, 300_000)


def test_wide_signs_are_checked_within_the_budget():
    certificate = ec.certify(ec.sensing_matrix(1024, 2**20, entries="signs"))
    assert ec.check(certificate).status == "valid"


@pytest.mark.parametrize("shape", [(16385, 65536), (20000, 30000), (2**19, 2**21)])
def test_a_large_shape_without_a_kerdock_set_is_refused(shape):
    with pytest.raises(ec.NoConstructionError, match="no Kerdock set fits"):
        ec.sensing_matrix(*shape, entries="signs")
