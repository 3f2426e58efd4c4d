"""Shuffled matrices and real forms of harmonic frames, against the matrices written out entry by entry."""

import copy
import hashlib
import random
from fractions import Fraction
from math import isqrt, prod

import numpy as np
import pytest
from oracles import as_json, plus

import exactcs as ec
from exactcs._checker.supervisor.interface import check_document


def real_form(moduli, frequencies, columns):
    fields = {"moduli": moduli, "frequencies": frequencies, "columns": columns, "scale_squared": 1}
    return {"kind": "harmonic_real_form", **fields}


def written_out(moduli, frequencies, columns):
    """The definition in docs/format.md, in the producer's numbers."""
    i = ec.root_of_unity(4)

    def entry(row, column):
        z = (1 + i) * i ** ((row % 2 - column % 2) % 4)
        for k, (f, m) in enumerate(zip(frequencies[row // 2], moduli, strict=True)):
            z *= ec.root_of_unity(m, f * (column // 2 // prod(moduli[:k]) % m) % m)
        return (z + z.conjugate()) * Fraction(1, 2)

    return [[entry(row, column) for column in range(columns)] for row in range(2 * len(frequencies))]


def random_real_form(seed):
    rng = random.Random(seed)
    moduli = rng.choice([[5], [7], [8], [12], [4, 4], [2, 2, 2], [3, 3], [2, 6], [3, 4]])
    layer = prod(moduli[:-1])
    columns = 2 * prod(moduli) if seed % 3 == 0 else rng.randint(2 * layer + 2, 2 * prod(moduli))
    allowed = [
        [*map(int, head), last]
        for head in np.ndindex(*moduli[:-1])
        for last in rng.sample(range(moduli[-1]), columns // 2 // layer)
    ]
    return moduli, rng.sample(allowed, rng.randint(1, min(3, len(allowed)))), columns


def times(number, factor):
    if isinstance(number, dict):
        return number | {"terms": [[e, times(c, factor)] for e, c in number["terms"]]}
    return "{}/{}".format(*(factor * Fraction(number)).as_integer_ratio())


def export_of(array):
    columns = ({i: (z.real, z.imag) for i, z in enumerate(column.tolist()) if z} for column in array.T)
    return array.shape, columns, False


@pytest.mark.parametrize("seed", range(24))
def test_a_real_form_has_the_claims_of_its_entries(seed):
    parameters = random_real_form(seed)
    frame = ec.as_frame(written_out(*parameters))
    document = as_json(ec.certify(frame))
    document["claims"] = [claim for claim in document["claims"] if claim["claim"] != "binary"]
    scales = list(map(Fraction, document["matrix"]["column_scales_squared"]))
    for claim in document["claims"]:  # the core of the entries has its denominators moved into the scales
        for pair in claim.get("null_vector", []):
            pair[1] = times(pair[1], isqrt(int(1 / scales[pair[0]])))
    document |= {"matrix": real_form(*parameters)}
    report = check_document(document, export_of(frame.to_numpy()))
    assert report.status == "valid", report
    for kind, key in [("coherence", "squared"), ("tight", "frame_bound")]:
        forged = copy.deepcopy(document)
        claim = next(claim for claim in forged["claims"] if claim["claim"] == kind)
        claim[key] = parameters[2] if claim[key] is None else plus(claim[key], Fraction(1, 10**30))
        assert check_document(forged).status == "rejected"


@pytest.mark.parametrize(
    ("matrix", "status", "message"),
    [
        (real_form([4, 4], [[0, 1]], 9), "malformed", "last cyclic factor"),
        (real_form([4, 4], [[0, 1]], 33), "malformed", "last cyclic factor"),
        (real_form([5], [[0], [1], [2]], 5), "rejected", "too many frequencies"),
        (real_form([5], [[1], [1]], 10), "rejected", "repeated"),
    ],
)
def test_a_real_form_needs_the_conditions_for_both_widths(matrix, status, message):
    report = check_document(as_json(ec.certify([[1, 1]])) | {"matrix": matrix})
    assert (report.status, message in report.failure) == (status, True)


def shuffle(seed, count):
    words = np.frombuffer(hashlib.shake_256(b"exactcs shuffle %d" % seed).digest(8 * count), "<u8")
    order = np.argsort(words, kind="stable")
    return order, 1 - 2 * (words[order] % 2).astype(int)


def shuffled(document, seed, count):
    order, signs = shuffle(seed, count)
    place = np.argsort(order).tolist()
    result = copy.deepcopy(document)
    for claim in result["claims"]:
        for key in claim.keys() & {"null_vector", "signal", "vector"}:
            claim[key] = [[place[k], times(x, int(signs[place[k]]))] for k, x in claim[key]]
    return result | {"matrix": {"kind": "shuffled", "seed": seed, "matrix": document["matrix"]}}


FRAMES = {
    "plane": lambda: ec.design_frame(ec.projective_plane(3)),
    "uneven": lambda: ec.simplex_frame(ec.pbd_with_one_five(11)).normalize_rows().realify(),
    "harmonic": lambda: ec.harmonic_frame([0, 1, 3, 4, 9], 12),
}


@pytest.mark.parametrize("name", FRAMES)
@pytest.mark.parametrize("seed", [0, 2**64 - 1])
def test_a_shuffled_matrix_has_the_inner_claims_and_its_own_columns(name, seed):
    frame = FRAMES[name]()
    array, (order, signs) = frame.to_numpy(), shuffle(seed, frame.shape[1])
    document = shuffled(as_json(ec.certify(frame)), seed, frame.shape[1])
    assert check_document(document, export_of(array[:, order] * signs)).status == "valid"
    for other in (array, array[:, order], array * signs):
        assert check_document(document, export_of(other)).status == "rejected"


def test_vectors_follow_the_shuffle_and_point_enumeration_does_not():
    inner = as_json(ec.certify(FRAMES["plane"]()))
    document = shuffled(inner, 7, 52)
    assert "does not send" in check_document(document | {"claims": inner["claims"]}).failure
    spark = ec.spark(FRAMES["plane"](), 60).upper
    for value, status in [(spark, "valid"), (spark + 1, "rejected")]:
        claims = [
            *document["claims"],
            {"claim": "spark_at_least", "value": value, "reason": "point_enumeration"},
        ]
        assert check_document(document | {"claims": claims}, None, True).status == status


def test_what_may_be_shuffled():
    document = shuffled(as_json(ec.certify(FRAMES["plane"]())), 7, 52)
    matrix, entries = document["matrix"], as_json(ec.certify([[1, 1]]))["matrix"]
    for change, message in [
        ({"matrix": matrix | {"seed": 2**64}}, "seed"),
        ({"matrix": matrix | {"seed": -1}}, "seed"),
        ({"matrix": matrix | {"matrix": matrix}}, "not one that is known"),
        ({"matrix": matrix | {"matrix": entries}}, "not one that is known"),
    ]:
        report = check_document(document | change)
        assert (report.status, message in report.failure) == ("malformed", True)
