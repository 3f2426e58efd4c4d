"""True certificates that lie at the edges of the checker's methods."""

import json
from dataclasses import asdict
from fractions import Fraction
from math import prod

import hostile
import numpy as np
import pytest
import sympy
from oracles import as_json

import exactcs as ec
from exactcs import checker
from exactcs._checker.kernel.certificate import parse_matrix
from exactcs._checker.kernel.exports import is_close
from exactcs._checker.kernel.numbers import root
from exactcs._checker.kernel.residues import Residues
from exactcs._checker.supervisor.interface import check_document


def status(document, *claims):
    return check_document(document | {"claims": [*document["claims"], *claims]}, None, True).status


def test_many_numbers_in_a_large_field_are_read_and_checked(tmp_path):
    matrix = hostile.entries([[hostile.number(4096, 1)] * 8200])
    bounds = [
        hostile.bound("spark_at_least", 2, "coherence"),
        hostile.bound("spark_at_most", 2, "rank"),
        hostile.bound("sparsity_at_least", 0, "coherence"),
        hostile.bound("sparsity_at_most", 0, "spark"),
    ]
    document = hostile.certificate(matrix, {"claim": "tight", "frame_bound": 8200}, *bounds)
    document["claims"].remove({"claim": "independent"})
    (path := tmp_path / "cert.json").write_text(json.dumps(document))
    assert ec.check(path).status == "valid"


def test_the_entries_of_a_large_fourier_matrix_are_read(tmp_path):
    """Over 2^25 in the sum of their orders. benchmarks/checking.py checks the whole certificate."""
    rows = [[hostile.number(384, i * j) for j in range(384)] for i in range(228)]
    (path := tmp_path / "frame.json").write_text(json.dumps(hostile.entries(rows)))
    assert parse_matrix(json.loads(path.read_text())).core(1)[96] == root(4, 1)


def test_points_whose_roots_have_no_small_common_field(tmp_path):
    signs = [[0, 0, 0, 0], [0, 1, 0, 1], [0, 0, 1, 1], [0, 1, 1, 0]]
    hadamards = [
        {"root_order": 2 * half, "exponents": [[(1 + half * s) % (2 * half) for s in row] for row in signs]}
        for half in (509, 503)
    ]
    matrix = hostile.design([[0, 1], [0], [0], [1], [1]], hadamards)
    (path := tmp_path / "frame.json").write_text(
        json.dumps({"format": "exactcs-frame", "version": 1, "matrix": matrix})
    )
    document = as_json(ec.certify(ec.read_matrix(path)))
    across = [hostile.number(1018, -1)] * 4 + [hostile.number(1006, -1, times=-1)] * 4
    assert status(document, hostile.null(across)) == "valid"
    assert status(document, hostile.null([1] * 4 + [-1] * 4)) == "rejected"


def test_a_null_vector_whose_entries_have_many_terms():
    """Each of its 132 entries is a sum of 71st roots of unity."""
    document = as_json(ec.certify(ec.etf(156, 781)))
    (claim,) = (claim for claim in document["claims"] if claim["claim"] == "spark_at_most")
    assert len(json.dumps(claim["null_vector"])) > 50_000
    assert check_document(document).status == "valid"
    claim["null_vector"][1][1]["terms"][-1][1] += 1
    assert status(document) == "rejected"


@pytest.mark.parametrize(("last", "is_null"), [(-1, True), (1, False)])
def test_a_null_vector_whose_products_lie_in_different_fields(last, is_null):
    z, w = hostile.number(4099, -1), hostile.number(1009, 1)
    null = [z, hostile.number(4099, -1, times=-1), w, hostile.number(1009, 1, times=last)]
    report = check_document(hostile.certificate(hostile.entries([[z, z, 1, 1]]), hostile.null(null)))
    assert bool(report.proved) == is_null
    assert ("null vector" in report.failure) != is_null


def test_a_hartley_column_whose_field_has_order_above_the_limit():
    """cos + sin on Z_32771 needs roots of order 4 * 32771. benchmarks/checking.py checks a whole export."""
    matrix = parse_matrix(hostile.harmonic([32771], [[1], [32770]], 32771) | {"hartley": True})
    angle = 2 * sympy.pi * 12345 / 32771
    entry, true = matrix.core(12345)[0], float((sympy.cos(angle) + sympy.sin(angle)).evalf(40))
    assert is_close((true, 0.0), entry, 1, 50)
    assert not is_close((true * (1 + 2**-47), 0.0), entry, 1, 50)


@pytest.mark.parametrize("offset", [None, 0])
def test_a_minor_that_the_first_primes_divide(monkeypatch, offset):
    """With offset 0 the enumeration is made to start at those primes."""
    if offset is not None:
        images = Residues.images
        monkeypatch.setattr(Residues, "images", lambda self, _=0: images(self, offset))
    primes = [sympy.nextprime(start, k) for start in (2**59, 2**60, 2 * 3**37) for k in (1, 2, 3)]
    document = as_json(ec.certify([[1, 0, 0, 1, 1], [0, 1, 0, 1, 2], [0, 0, 1, 1, prod(primes)]]))
    assert status(document, hostile.bound("spark_at_least", 4, "enumeration")) == "valid"
    assert status(as_json(ec.certify([[1, 1, 2], [1, 1 + prod(primes), 2]]))) == "valid"  # of rank 2


@pytest.mark.parametrize("scale", [10**2600, f"1/{10**2600}"], ids=["huge", "tiny"])
def test_a_sparsity_enumeration_under_extreme_scales(tmp_path, scale):
    matrix = hostile.entries([[1, 0, 1], [0, 1, 1]], None, [scale] * 3)
    (path := tmp_path / "frame.json").write_text(
        json.dumps({"format": "exactcs-frame", "version": 1, "matrix": matrix})
    )
    document = as_json(ec.certify(ec.read_matrix(path)))
    assert status(document, hostile.bound("sparsity_at_least", 1, "enumeration")) == "valid"
    assert status(document, hostile.bound("sparsity_at_least", 2, "enumeration")) == "rejected"


def test_a_theorem_is_not_said_to_fail_for_a_design_given_by_its_entries():
    frame = ec.design_frame(ec.projective_plane(3))
    document = as_json(ec.certify(ec.as_frame(frame.to_sympy())))
    assert document["matrix"]["kind"] == "entries"
    document["claims"].append({"claim": "theorem", "name": "BO Theorem 10", "promise": None})
    line = check_document(document).proved[-1]
    assert ("not presented as a design frame" in line, "does not apply" in line) == (True, False)


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
def test_every_version_of_npy(tmp_path, version):
    frame = ec.harmonic_frame([0, 1, 3], 7)
    ec.certify(frame).save(path := tmp_path / "cert.json")
    for array, verdict in [(frame.to_numpy(), "valid"), (frame.to_numpy().conj(), "rejected")]:
        with open(tmp_path / "A.npy", "wb") as file:
            np.lib.format.write_array(file, array, version)
        assert checker.check_file(path, matrix=tmp_path / "A.npy").status == verdict


def test_each_printed_line_names_its_lemma_and_the_json_does_not():
    report = ec.check(ec.certify(ec.design_frame(ec.projective_plane(3))))
    lines = str(report).splitlines()[1:-1]
    assert all(line.endswith("]") for line in lines)
    assert {"  proved: the rank is 13 [L5]", "  proved: the spark is at least 5 (by coherence) [L8]"} <= set(
        lines
    )
    assert "the rank is 13" in json.loads(json.dumps(asdict(report)))["proved"]


def test_an_exact_tie_among_irrational_entries():
    """The null space is spanned by (1 + c, 1, c), so the first entry has exactly half of the norm."""
    z = ec.root_of_unity(7)
    c = z + z.conjugate()
    certificate = ec.certify([[1, -1, -1], [0, c, -1]])
    assert (certificate.spark.upper, certificate.recoverable_sparsity.upper) == (3, 0)
    document = as_json(certificate)
    tie = next(claim for claim in document["claims"] if claim.get("reason") == "null_space")
    statuses = [sorted(status(document, tie | {"signal": [[j, s]]}) for s in (1, -1)) for j in range(3)]
    assert statuses == [["rejected", "valid"], ["rejected"] * 2, ["rejected"] * 2]
    nearly = as_json(ec.certify([[1 + Fraction(1, 10**40), -1, -1], [0, c, -1]]))
    null = next(claim["null_vector"] for claim in nearly["claims"] if "null_vector" in claim)
    assert {status(nearly, tie | {"signal": [[0, s]], "null_vector": null}) for s in (1, -1)} == {"rejected"}
