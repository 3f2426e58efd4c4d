import itertools

import galois
import numpy as np
import pytest
from oracles import assert_accepted, float_overlaps

import exactcs as ec


def field(order, **options):
    return galois.GF(order, compile="python-calculate", **options)  # compiling takes seconds for each field


def columns_by_encoding(generator):
    """Every word, as roots of unity, turned to start with 1."""
    gf = type(generator)
    messages = gf(list(itertools.product(range(gf.order), repeat=len(generator))))
    words = (messages[:, :, None] * generator).sum(axis=1)
    traces = np.array(words.field_trace(), dtype=int)
    return set(map(tuple, (traces - traces[:, :1]) % gf.characteristic))


@pytest.mark.parametrize(
    "make",
    [
        lambda: field(2)([[1, 0, 0, 1, 1, 0], [0, 1, 0, 1, 0, 1], [0, 0, 1, 0, 1, 1]]),
        lambda: field(2)(
            [[1, 1, 1, 1], [0, 1, 0, 1], [1, 0, 1, 0], [0, 0, 1, 1]]
        ),  # dependent, with constants
        lambda: field(2)([[1, 1, 0, 1], [0, 0, 1, 1]]),  # two coordinates are alike
        lambda: field(3)([[1, 0, 1, 1], [0, 1, 1, 2]]),
        lambda: field(4)([[1, 0, 0, 1, 2, 2], [0, 1, 0, 2, 1, 2], [0, 0, 1, 2, 2, 1]]),  # the hexacode
        lambda: field(9, irreducible_poly="x^2 + 1")([[1, 1, 1, 1], [0, 1, 3, 5]]),
    ],
)
def test_the_columns_are_the_words(make):
    generator = make()
    frame, p = ec.code_frame(generator), type(generator).characteristic
    a = frame.to_numpy() * generator.shape[1] ** 0.5
    assert np.allclose(abs(a), 1)
    exponents = np.round(np.angle(a / a[0]) * p / (2 * np.pi)).astype(int) % p
    assert sorted(map(tuple, exponents.T)) == sorted(columns_by_encoding(generator))
    certificate = ec.certify(frame)
    assert float(certificate.coherence) == pytest.approx(float_overlaps(a)[1], abs=1e-12)
    assert_accepted(certificate)


def test_bch_codes_have_the_coherence_of_their_published_weights():
    def bch(n, k):
        return galois.BCH(n, k, field=field(2), extension_field=field(n + 1))

    assert ec.certify(ec.code_frame(bch(63, 7))).is_etf
    dual = ec.certify(ec.code_frame(bch(31, 21).H))  # weights 12, 16 and 20
    assert (dual.shape, dual.coherence * 31) == ((31, 1024), 9)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: np.eye(3, dtype=int), "galois array"),
        (lambda: field(2)([1, 0]), "two dimensions"),
        (lambda: field(2)([[1, 1, 1]]), "same column"),
        (lambda: field(2).Identity(40), "order of the group"),
    ],
)
def test_bad_codes(make, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.code_frame(make())


@pytest.mark.parametrize(
    ("order", "polynomial"), [(3, None), (4, None), (8, "x^3 + x^2 + 1"), (9, "x^2 + 1"), (9, "x^2 + x + 2")]
)
def test_planes_and_ovals_over_a_users_field(order, polynomial):
    gf = field(order, irreducible_poly=polynomial)
    plane, (points, lines) = ec.projective_plane(gf), ec.plane_coordinates(gf)
    assert type(points) is type(lines) is gf
    assert plane == ec.projective_plane(order)
    assert len(set(map(tuple, points.tolist()))) == order**2 + order + 1
    is_on = (lines[:, None, :] * points).sum(axis=2) == 0
    assert [tuple(np.flatnonzero(row)) for row in is_on] == list(plane.blocks)
    x, y, z = points.T
    assert tuple(np.flatnonzero(y * y == x * z)) == ec.oval(gf)
    assert order % 2 or plane.is_arc(ec.hyperoval(gf))
    assert ec.affine_plane(gf) == ec.affine_plane(order)
