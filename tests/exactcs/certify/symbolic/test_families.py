"""The formulas against `certify`. EXACTCS_HYPOTHESIS=thorough takes each design of up to 200 points."""

import os
import re
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy

import exactcs as ec

MOST_POINTS = 200 if os.environ.get("EXACTCS_HYPOTHESIS") == "thorough" else 17
q, v, k = sympy.symbols("q v k", integer=True)
ORDERS = [order for order in range(2, 15) if len(sympy.factorint(order)) == 1]
Family = ec.DesignFamily
CATALOGUE = {
    "projective_plane": ((q,), ec.projective_plane, [(n,) for n in ORDERS if n * n + n + 1 <= MOST_POINTS]),
    "affine_plane": ((q,), ec.affine_plane, [(n,) for n in ORDERS if n * n <= MOST_POINTS]),
    "plane_less_oval": (
        (q,),
        lambda n: ec.projective_plane(n).delete_points(ec.oval(n)),
        [(n,) for n in ORDERS[1:] if n * n <= MOST_POINTS],
    ),
    "hermitian_unital": ((q,), ec.hermitian_unital, [(n,) for n in ORDERS if n**3 + 1 <= MOST_POINTS]),
    "pbd_with_one_five": ((v,), ec.pbd_with_one_five, [(n,) for n in range(5, MOST_POINTS + 1, 6)]),
    "steiner_system": (
        (v, k),
        ec.steiner_system,
        [
            (n, size)
            for n in range(2, MOST_POINTS + 1)
            for size in range(2, n + 1)
            if ec.steiner_system_exists(n, size).answer == "yes"
            and (MOST_POINTS == 200 or n in (4, 7, 13, 16))
        ],
    ),
}


@cache
def formulas(name, simplex):
    return getattr(Family, name)(*CATALOGUE[name][0]).formulas(simplex)


def assert_agree(figures, values, design, simplex):
    def at(formula):
        return formula.subs(values).doit()

    frame = (ec.simplex_frame if simplex else ec.design_frame)(design)
    certificate = ec.certify(frame)
    assert tuple(map(at, figures.shape)) == certificate.shape
    for name in ("coherence", "welch_bound", "epsilon"):
        assert sympy.expand(at(getattr(figures, name)) - getattr(certificate, name)) == 0, name
    assert bool(at(figures.is_etf)) == certificate.is_etf
    if figures.frame_bounds:
        assert bool(at(figures.is_tight)) == certificate.is_tight
        assert certificate.frame_bound in (None, at(figures.frame_bounds.lower))
        matrix = frame.to_scipy()
        norms, probe = abs(matrix).power(2).sum(axis=1), np.random.default_rng(0).normal(size=frame.shape[0])
        assert np.allclose(matrix @ (matrix.conj().T @ probe), norms * probe)  # so A·A* is diagonal
        extremes = [norms.min(), norms.max()]
        assert [float(at(bound)) for bound in figures.frame_bounds] == pytest.approx(extremes)
    for name in (
        "spark",
        "recoverable_sparsity",
    ):  # `certify` sees the Hadamard matrices, and may narrow these
        (lower, upper), bounds = map(at, getattr(figures, name)), getattr(certificate, name)
        assert lower <= bounds.lower <= bounds.upper <= upper, name
        assert not simplex or (lower, upper) == (bounds.lower, bounds.upper)
    assert at(figures.recoverable_sparsity.lower) == certificate.recoverable_sparsity.lower
    assert list(figures.theorems) == list(certificate.theorems)
    for name, theorem in certificate.theorems.items():
        assert bool(at(figures.theorems[name].applies)) == theorem.applies, name
        assert not theorem.applies or tuple(map(at, figures.theorems[name].promises)) == theorem.promises, (
            name
        )


@pytest.mark.parametrize("simplex", [False, True])
@pytest.mark.parametrize("name", CATALOGUE)
def test_a_ready_family_agrees_with_certify(name, simplex):
    symbols, build, instances = CATALOGUE[name]
    print(name, len(instances), "instances")
    for numbers in instances:
        design, figures = build(*numbers), formulas(name, simplex)
        values = dict(zip(symbols, numbers, strict=True))
        assert bool(figures.where.subs(values)) == (len(design.blocks) > 1)
        if len(design.blocks) > 1:
            assert_agree(figures, values, design, simplex)
        if len(design.blocks) == 1 or numbers == instances[-1]:
            assert_agree(getattr(Family, name)(*numbers).formulas(simplex), {}, design, simplex)


@pytest.mark.parametrize("simplex", [False, True])
def test_a_family_with_a_lone_point_and_a_count_that_may_be_zero(simplex):
    """A near-pencil is a block of v − 1 points, and a pair from each of them to one more."""
    pencils = Family(points={2: v - 1, v - 1: 1}, blocks={v - 1: 1, 2: v - 1}, where=v >= 3).formulas(simplex)
    assert (pencils.frame_bounds is None) == simplex
    for n in (3, 4, 7):
        assert_agree(pencils, {v: n}, ec.Design([range(n - 1), *((x, n - 1) for x in range(n - 1))]), simplex)
    # K_v with the pairs of k points made one block
    points, blocks = {v - k + 1: k, v - 1: v - k}, {k: 1, 2: (v * (v - 1) - k * (k - 1)) / 2}
    merged = Family(points=points, blocks=blocks, where=[k >= 3, v >= k]).formulas(simplex)
    for n, size in ((4, 4), (5, 4), (7, 3)):
        pairs = [(x, y) for y in range(size, n) for x in range(y)]
        assert_agree(merged, {v: n, k: size}, ec.Design([range(size), *pairs]), simplex)


def test_the_counts_of_a_real_design_are_accepted():
    design = ec.projective_plane(5).delete_points([0, 1, 2, 9])
    family = Family(points=Counter(design.replication_numbers), blocks=Counter(design.block_sizes))
    assert_agree(family.formulas(), {}, design, False)
    assert np.isclose(float(family.formulas().coherence), 1 / 6)


@pytest.mark.parametrize("simplex", [False, True])
def test_published_designs_that_the_catalogue_lacks(public_data, simplex):
    def blocks(name, header):
        return [
            line.split() for line in (public_data / name).read_text().splitlines()[header:] if line.strip()
        ]

    hughes, triples = ec.Design(blocks("planes/hughes9.txt", 0)), ec.Design(blocks("designs/data.27", 1))
    assert_agree(formulas("projective_plane", simplex), {q: 9}, hughes, simplex)
    assert_agree(formulas("steiner_system", simplex), {v: 27, k: 3}, triples, simplex)


def test_the_welch_bounds_of_planes_and_of_steiner_systems():
    welch = formulas("projective_plane", False).welch_bound
    assert ec.prove(sympy.Eq(welch, 1 / sympy.sqrt((q + 1) ** 2 + 1), evaluate=False), where=q >= 2)
    assert not ec.prove(sympy.Eq(welch, 1 / (q + 1)), where=q >= 2)
    for simplex in (False, True):
        f = formulas("steiner_system", simplex)
        n, columns = f.shape
        meets = sympy.Eq(f.coherence, sympy.sqrt((columns - n) / (n * (columns - 1))), evaluate=False)
        assert bool(ec.prove(meets, where=f.where)) == bool(f.is_etf) == simplex


def test_the_parameters_to_which_a_theorem_applies():
    assert formulas("plane_less_oval", False).theorems["BO Proposition 9"].applies == (q >= 10)
    assert formulas("steiner_system", False).theorems["BO Theorem 10"].applies == (k >= 4)


def test_the_range_leaves_out_counts_that_are_not_whole():
    where = Family.steiner_system(v, 3).where
    assert [n for n in range(20) if where.subs(v, n)] == [7, 9, 13, 15, 19]
    plain = sympy.Symbol("q")
    assert ec.prove(plain**2 >= 5 * plain - 6, where=Family.affine_plane(plain).where)


def test_each_formula_cites_a_lemma_that_is_written_down():
    docs = Path(__file__).parents[4] / "docs"
    text = "".join((docs / name).read_text(encoding="utf-8") for name in ("trust.md", "families.md"))
    lemmas = formulas("affine_plane", False).lemmas
    assert len(lemmas) == 9
    assert all(f"**{name}. " in text for cited in lemmas.values() for name in re.findall(r"[LF]\d+", cited))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Family(points={q + 1: q**2}, blocks={q: q**2 + 1}, where=q >= 2), "one sum.*q = 2"),
        (lambda: Family(points={q: q**2}, blocks={q: q**2}, where=q >= 2), "each pair"),
        (lambda: Family(points={q + 1: q**2}, blocks={q: q**2 + q}), "contradict"),
        (lambda: Family(points={3: 8, 4: -1}, blocks={3: 7}), "negative"),
        (lambda: Family(points={2: 2, 3: 3, 4: 2}, blocks={3: 7}), "through a point"),
        (lambda: Family(points={2: 2}, blocks={1: 2, 2: 1}), "each block"),
        (lambda: Family(points={}, blocks={3: 7}), "not empty"),
        (lambda: Family(points={3: 7.0}, blocks={3: 7}), "whole number"),
        (lambda: Family.steiner_system(8, 3), "no design"),
        (lambda: Family.steiner_system(7, 1), "no design|exact"),
        (lambda: Family.projective_plane(1), "no design"),
        (lambda: Family.projective_plane("q"), "whole number"),
    ],
)
def test_counts_that_no_design_has_are_refused(make, message):
    with pytest.raises(ec.ExactCSError, match=message):
        make()


def test_the_guide_shows_the_table_that_is_printed():
    guide = (Path(__file__).parents[4] / "docs/families.md").read_text(encoding="utf-8")
    assert f"```latex\n{formulas('plane_less_oval', False).to_latex()}```" in guide
