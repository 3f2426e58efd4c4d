"""The definitions against the accelerators: each must give the other's answer."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import degenerate
import numpy as np
import pytest
from oracles import planted

import exactcs as ec
from exactcs._checker.claims.reality import is_real
from exactcs._checker.claims.sparse_rank import SPARSE_PRIME, cleared
from exactcs._checker.kernel.certificate import MATRICES, parse_matrix
from exactcs._checker.kernel.fixed_point import dot, products_with, upper_products
from exactcs._checker.kernel.numbers import divide
from exactcs._checker.kernel.replaceable import ACCELERATORS, accelerated, accelerates
from exactcs._checker.supervisor.interface import check_document

FIXTURES = sorted((Path(__file__).parents[2] / "fixtures").glob("certificate-v*.json"))


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
@pytest.mark.parametrize("enumerate_supports", [False, True])
def test_both_give_the_same_report_on_every_fixture(path, enumerate_supports):
    document = json.loads(path.read_text())
    quick, plain = (check_document(document, None, enumerate_supports, each) for each in (False, True))
    assert quick == plain
    assert quick or not enumerate_supports


def facts_of(value):
    matrix = parse_matrix(value)
    matrix.verify()
    norms = matrix.norm_range()
    overlaps = matrix.overlap_range() if norms[0] != 0 and matrix.columns > 1 else ()
    cores = [matrix.core(j) for j in range(matrix.columns)] if matrix.has_entries else []
    quotients = [divide(x.top, x.bottom) for x in overlaps]
    return norms, quotients, matrix.frame_bound(), matrix.rank(), is_real(matrix), cores


@pytest.mark.parametrize("family", degenerate.EVERY_KIND)
def test_both_derive_the_same_facts_of_every_kind(family):
    for seed in range(60):
        value = family(Random(f"plain {seed}"))
        with accelerated():
            quick = facts_of(value)
        assert quick == facts_of(value), seed


def test_the_families_have_every_kind():
    """But probes, and those that are only proved to exist. Their fixtures are checked both ways above."""
    kinds = {family(Random(0))["kind"] for family in degenerate.EVERY_KIND}
    assert kinds | {"circulant_etf", "heisenberg_etf", "probe"} == set(MATRICES)


def test_a_plain_check_calls_no_accelerator():
    broken = planted("            for each in accelerators:\n", "            for each in None:\n")
    assert broken.check_file(FIXTURES[0], enumerate_supports=True, plain=True).status == "valid"
    assert broken.check_file(FIXTURES[0], enumerate_supports=True).status == "incomplete"


def test_each_line_names_the_lemmas_of_its_own_way():
    certificate = ec.certify(ec.design_frame(ec.projective_plane(3)))
    assert "the rank is 13 [definition]" in str(ec.check(certificate, plain=True))
    assert "the rank is 13 [L5]" in str(ec.check(certificate))


@pytest.mark.parametrize("size", [0, 1, 2**70])
def test_products_in_lanes_are_the_plain_ones(size):
    rng = Random(size)

    def vector(most):
        return tuple([rng.randint(-most, most) for _ in range(5)] for _ in "ri")

    vectors = [*(vector(size) for _ in range(130)), ([size] * 5, [-size] * 5)]
    others = [vector(0), vector(2**144), *(([x] * 5, [x] * 5) for x in (127, -128, 255))]
    plain = list(map(products_with(vectors), others)), list(upper_products(vectors))
    with accelerated() as usage:
        assert (list(map(products_with(vectors), others)), list(upper_products(vectors))) == plain
    assert len(usage.answered) == 2


def test_products_on_supports_are_those_of_numpy():
    rng = np.random.default_rng(0)
    parts = rng.integers(-9, 10, (12, 2, 7)) * (rng.random((12, 2, 7)) < 0.2)
    columns = parts[:, 0] + 1j * parts[:, 1]
    with accelerated():
        found = [[complex(*z) for z in row] for row in upper_products(parts.tolist())]
    assert found == [row[i:] for i, row in enumerate((columns.conj() @ columns.T).tolist())]


def test_rows_are_cleared_in_lanes_as_by_definition():
    rng = Random(0)
    residues = [0, 1, SPARSE_PRIME - 1, SPARSE_PRIME - 2, 2**30]
    rows = [{k: rng.choice(residues) for k in range(6)} for _ in range(40)]
    steps = [(row, {i: rng.choice(residues[1:]) for i in range(row + 1)}) for row in range(39, 3, -1)]
    plain = cleared(rows, 6, steps)
    with accelerated() as usage:
        assert (cleared(rows, 6, steps), len(plain), len(usage.answered)) == (plain, 4, 1)


def test_each_mark_has_an_accelerator_and_only_a_mark_can_have_one():
    assert all(ACCELERATORS.values())
    with pytest.raises(KeyError):
        accelerates(dot)(dot)


def test_accelerators_in_one_thread_do_not_reach_another():
    matrix = parse_matrix(json.loads(FIXTURES[1].read_text())["matrix"])
    with ThreadPoolExecutor(1) as other:
        other.submit(int).result()
        with accelerated() as usage:
            assert other.submit(matrix.rank).result() == matrix.rows
    assert not usage.answered


@pytest.mark.parametrize(
    ("name", "lemmas"),
    [
        ("v3-circulant", "L70, L71"),
        ("v3-heisenberg", "L70, L72"),
        ("v2-gram", "L41"),
        ("v2-naimark", "L41, L42"),
    ],
)
@pytest.mark.parametrize("plain", [False, True])
def test_a_frame_without_entries_cites_the_lemmas_of_its_kind(name, lemmas, plain):
    document = json.loads(FIXTURES[0].with_name(f"certificate-{name}.json").read_text())
    assert {lemmas in line.lemma for line in check_document(document, plain=plain).proved} == {True}
