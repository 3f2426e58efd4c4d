"""The definitions against the accelerators: each must give the other's answer."""

import json
from pathlib import Path
from random import Random

import degenerate
import pytest
from oracles import planted

import exactcs as ec
from exactcs import checker

FIXTURES = sorted((Path(__file__).parents[2] / "fixtures").glob("certificate-v*.json"))


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
@pytest.mark.parametrize("enumerate_supports", [False, True])
def test_both_give_the_same_report_on_every_fixture(path, enumerate_supports):
    document = json.loads(path.read_text())
    quick, plain = (
        checker.check_document(document, None, enumerate_supports, each) for each in (False, True)
    )
    assert quick == plain
    assert quick or not enumerate_supports


def facts_of(value):
    matrix = checker.parse_matrix(value)
    matrix.verify()
    norms = matrix.norm_range()
    overlaps = matrix.overlap_range() if norms[0] != 0 and matrix.columns > 1 else ()
    cores = [matrix.core(j) for j in range(matrix.columns)] if matrix.has_entries else []
    quotients = [checker.divide(x.top, x.bottom) for x in overlaps]
    return norms, quotients, matrix.frame_bound(), matrix.rank(), checker.is_real(matrix), cores


@pytest.mark.parametrize("family", degenerate.FAMILIES)
def test_both_derive_the_same_facts_of_every_kind(family):
    for seed in range(60):
        value = family(Random(f"plain {seed}"))
        with checker.accelerated():
            quick = facts_of(value)
        assert quick == facts_of(value), seed


def test_the_families_have_every_kind():
    """But those that are only proved to exist. Their fixtures are checked both ways above."""
    kinds = {family(Random(0))["kind"] for family in degenerate.FAMILIES}
    assert kinds | {"circulant_etf", "heisenberg_etf"} == set(checker.MATRICES)


def test_a_plain_check_calls_no_accelerator():
    broken = planted("    accelerators = ACCELERATORS[definition]\n", "    raise RuntimeError\n")
    assert broken.check_file(FIXTURES[0], enumerate_supports=True, plain=True).status == "valid"
    assert broken.check_file(FIXTURES[0], enumerate_supports=True).status == "incomplete"


def test_each_line_names_the_lemmas_of_its_own_way():
    certificate = ec.certify(ec.design_frame(ec.projective_plane(3)))
    assert "the rank is 13 [definition]" in str(ec.check(certificate, plain=True))
    assert "the rank is 13 [L5]" in str(ec.check(certificate))


@pytest.mark.parametrize("size", [0, 1, 2**70])
def test_packed_dual_products_are_the_plain_ones(size):
    rng, matrix = Random(size), checker.parse_matrix(json.loads(FIXTURES[1].read_text())["matrix"])
    vectors = [[[rng.randint(-size, size) for _ in range(matrix.rows)] for _ in "ri"] for _ in range(9)]
    for bits in (0, 144):
        plain = list(checker.fixed_products(matrix, vectors, bits))
        assert list(checker.packed_products(matrix, vectors, bits)) == plain
