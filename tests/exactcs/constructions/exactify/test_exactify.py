"""Exact frames are found behind rounded ones, and none behind frames that are not."""

import numpy as np
import pytest
from oracles import assert_accepted

import exactcs as ec
from exactcs._certify.certificate import summary_of


def disguised(frame, seed=0):
    """In a random basis, with random phases, norms and order of the columns."""
    rng, dense = np.random.default_rng(seed), frame.to_numpy()
    rows, cols = dense.shape
    unitary = np.linalg.qr(rng.normal(size=(rows, rows)) + 1j * rng.normal(size=(rows, rows)))[0]
    factors = np.exp(2j * np.pi * rng.random(cols)) * (1 + rng.random(cols))
    return (unitary @ dense * factors)[:, rng.permutation(cols)]


def triple_products(dense):
    """They fix an equiangular frame up to a unitary map and the norms and phases of its columns."""
    unit = dense / np.linalg.norm(dense, axis=0)
    gram = unit.conj().T @ unit
    return gram[0][:, None] * gram * gram[:, 0]


@pytest.mark.parametrize("places", [6, 16])
@pytest.mark.parametrize(
    "frame",
    [
        ec.harmonic_frame([1, 5, 11, 50], 128),
        ec.design_frame(ec.pbd_with_one_five(11)),
        ec.design_frame(ec.pbd_with_one_five(11)).realify(),
        ec.mutually_unbiased_bases(4),
        ec.etf(19, 76),
    ],
    ids=repr,
)
def test_exports_come_back(frame, places):
    found = ec.exactify(frame.to_numpy().round(places))
    assert np.allclose(found.to_numpy(), frame.to_numpy(), rtol=0, atol=1e-15)
    assert ec.certify(found).coherence == ec.certify(frame).coherence
    assert "not the input: its entries differ by about" in found.name


def test_scaled_integers_come_back():
    frame = ec.sensing_matrix(8, 20)
    assert ec.certify(ec.exactify(frame.to_numpy())).coherence == ec.certify(frame).coherence


@pytest.mark.parametrize("dtype", [np.complex64, np.complex128])
def test_rows_of_numpys_transform(dtype):
    rows = np.fft.fft(np.eye(57), norm="ortho")[list(ec.singer_difference_set(7))].astype(dtype)
    assert not ec.certify(rows).is_etf
    assert ec.certify(ec.exactify(rows)).is_etf


def test_rows_of_a_cosine_transform():
    from scipy.fft import dct

    rows = dct(np.eye(16), norm="ortho", axis=0)[[0, 3, 4, 9]]
    assert ec.certify(ec.exactify(rows)).frame_bound == 1


@pytest.mark.parametrize(
    "shape",
    [
        (2, 4),
        (3, 9),
        (4, 13),
        (5, 10),
        (5, 21),
        (6, 31),
        (7, 15),
        (8, 57),
        (8, 64),
        (9, 13),
        (9, 37),
        (11, 22),
        (12, 45),
    ],
    ids=str,
)
def test_a_disguised_etf_is_found(shape):
    dense = disguised(ec.etf(*shape))
    certificate = ec.certify(found := ec.exactify(dense))
    assert certificate.is_etf
    assert np.allclose(triple_products(found.to_numpy()), triple_products(dense), rtol=0, atol=1e-12)
    assert "(up to phases)" in found.name
    assert_accepted(certificate)


def test_disguised_bases_are_proved_optimal():
    assert ec.certify(ec.exactify(disguised(ec.mutually_unbiased_bases(3)).round(8))).is_optimal


def test_a_rounded_gram_matrix():
    dense = ec.etf(7, 28).to_numpy()
    gram = (dense.T @ dense).round(7)
    assert "within rounding of rank 7" in str(ec.certify(gram))
    assert ec.certify(ec.exactify(gram, gram=True)).shape == (7, 28)


@pytest.mark.parametrize("seed", range(4))
def test_nothing_is_found_where_nothing_is(seed):
    rng = np.random.default_rng(seed)
    etf = ec.etf(*[(3, 6), (3, 7), (6, 16), (6, 9)][seed]).to_numpy()
    noise = rng.normal(size=etf.shape)
    nudged = etf.copy()
    nudged[1, 2] += 1e-3 * (1 + rng.random() / 10)
    for matrix in (
        noise,
        noise.round(6),
        etf + 1e-3 * noise,
        etf + 1e-3 * noise / np.linalg.norm(noise),
        nudged,
    ):
        with pytest.raises(ec.NoConstructionError, match="found no exact frame"):
            ec.exactify(matrix)
        assert "ETF" not in str(summary_of(ec.certify(matrix))["unproved_notes"])


def test_notes_are_marked_as_unproved():
    dense = ec.etf(6, 16).to_numpy()
    rotated = np.linalg.qr(np.random.default_rng(0).normal(size=(6, 6)))[0] @ dense
    notes = [line for line in str(ec.certify(rotated)).splitlines() if "within rounding" in line]
    assert [note.split(";")[0].split("within rounding of ")[1][:7] for note in notes] == ["an ETF", "spark 4"]
    assert all(note.startswith("  note, not proved") for note in notes)
    assert "note" not in str(ec.certify(ec.etf(6, 16)))


def test_published_frames(public_data):
    paths = list((public_data / "etfs").glob("*.txt"))
    assert len(paths) == 10
    for path in paths:
        assert ec.certify(ec.exactify(ec.read_matrix(path))).is_etf, path.name
    assert ec.certify(ec.exactify(ec.read_matrix(public_data / "packings/4x20_orth.txt"))).is_optimal


@pytest.mark.parametrize(("shape", "real"), [((36, 64), True), ((45, 100), True), ((18, 36), False)], ids=str)
def test_a_rotated_etf_that_is_printed_to_four_places(shape, real):
    rng, frame = np.random.default_rng(0), ec.etf(*shape, real=real).to_numpy()
    noise = rng.normal(size=(2, shape[0], shape[0]))
    rotated = np.linalg.qr(noise[0] if real else noise[0] + 1j * noise[1])[0] @ frame
    certificate = ec.certify(ec.exactify(rotated.round(4)))
    assert (certificate.shape, certificate.is_etf) == (shape, True)
    with pytest.raises(ec.NoConstructionError):
        ec.exactify((rotated + 1e-3 * rng.normal(size=shape)).round(4))


def test_a_hadamard_matrix_with_a_random_phase_is_not_recognised():
    def frame(z):
        return np.hstack(
            [np.eye(4), np.array([[1, 1, 1, 1], [1, z, -1, -z], [1, -1, 1, -1], [1, -z, -1, z]]) / 2]
        )

    for angle in np.random.default_rng(0).uniform(0, 2 * np.pi, 20):
        with pytest.raises(ec.NoConstructionError):
            ec.exactify(frame(np.exp(1j * angle)))
    assert ec.certify(ec.exactify(frame(np.exp(2j * np.pi * 5 / 37)))).is_tight
