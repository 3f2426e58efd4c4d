"""The atlas, against floats and against published tables."""

import csv
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from doc_tables import coverage_table
from oracles import assert_accepted

import exactcs as ec
from exactcs._constructions.etf.atlas import is_worth_asking, recipe_for

# A shape for each construction, and for each source of its ingredients.
SAMPLES = [
    ("trivial", 1, 5, True),
    ("trivial", 4, 4, True),
    ("trivial", 5, 6, True),
    ("Steiner", 7, 28, True),
    ("Steiner", 10, 25, False),
    ("Steiner", 15, 25, False),
    ("Singer", 13, 40, False),
    ("Singer", 16, 21, False),
    ("Paley", 13, 27, False),
    ("twin prime power", 17, 35, False),
    ("cyclotomic", 9, 37, False),
    ("cyclotomic", 28, 109, False),
    ("cyclotomic", 33, 133, False),
    ("Tremain", 15, 36, True),
    ("Tremain", 22, 55, False),
    ("hyperoval", 19, 76, False),
    ("SIC", 8, 64, False),
    ("SIC", 12, 16, False),
    ("symmetric conference", 13, 26, True),
    ("skew Hadamard", 2, 4, False),
    ("skew Hadamard", 18, 36, False),
    ("skew Hadamard core", 19, 39, False),
    ("skew Hadamard core", 26, 51, False),
    ("doubled", 11, 22, False),
    ("doubled conference graph", 17, 34, False),
    ("two-graph", 21, 126, True),
    ("two-graph", 22, 176, True),
    ("two-graph", 23, 276, True),
    ("two-graph", 45, 100, True),
    ("two-graph", 55, 100, True),
]


def table(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


@pytest.mark.parametrize(("family", "rows", "cols", "real"), SAMPLES)
def test_each_family_is_equiangular_and_tight(family, rows, cols, real):
    assert recipe_for(rows, cols, real).name.startswith(f"{family} ETF, ")
    frame = ec.etf(rows, cols, real=real)
    dense = frame.to_numpy()
    assert dense.shape == (rows, cols)
    assert not (real and np.iscomplexobj(dense))
    welch = np.sqrt((cols - rows) / (rows * (cols - 1)))
    assert np.allclose(abs(dense.conj().T @ dense), np.where(np.eye(cols), 1, welch), rtol=0, atol=1e-13)
    assert np.allclose(dense @ dense.conj().T, cols / rows * np.eye(rows), rtol=0, atol=1e-12)
    certificate = ec.certify(frame)
    assert certificate.is_etf
    assert certificate.is_optimal
    assert_accepted(certificate)


@pytest.mark.parametrize("real", [True, False])
def test_every_small_yes_is_built(real):
    shapes = [(rows, cols) for cols in range(2, 41) for rows in range(2, cols - 1)]
    built = [shape for shape in shapes if ec.etf_exists(*shape, real=real).answer == "yes"]
    assert len(built) > 10
    for shape in built:
        certificate = ec.certify(ec.etf(*shape, real=real))
        assert (certificate.shape, certificate.is_etf) == (shape, True)
        assert certificate.frame.is_real or not real


def test_the_quick_test_passes_every_shape_that_is_built():
    for cols in range(4, 200):
        rows = np.arange(2, cols // 2 + 1)
        assert not any(recipe_for(n, cols, False) for n in rows[~is_worth_asking(rows, cols)].tolist())


def test_the_table_of_coverage_is_current():
    assert coverage_table() in (Path(__file__).parents[4] / "docs/etfs.md").read_text(encoding="utf-8")


def test_no_theorem_rules_out_what_is_built():
    for cols in range(2, 130):
        for rows in range(1, cols + 1):
            for real in (True, False):
                if ec.etf_exists(rows, cols, real=real).answer == "no":
                    assert recipe_for(rows, cols, real) is None


@pytest.mark.parametrize(
    ("rows", "cols", "real", "theorem"),
    [
        (5, 4, False, "cannot span"),
        (3, 10, False, "Gerzon"),
        (7, 10, False, "Naimark complement has 3 rows"),
        (3, 7, True, "Gerzon"),
        (5, 8, False, "Szöllősi"),
        (4, 8, True, "2 modulo 4"),
        (11, 22, True, "two squares"),
        (10, 25, True, "odd integer"),
        (57, 76, True, "strongly regular"),
    ],
)
def test_no_names_its_theorem(rows, cols, real, theorem):
    with pytest.raises(ec.CannotExistError, match=theorem):
        ec.etf(rows, cols, real=real)


def test_unknown_and_bad_requests():
    with pytest.raises(ec.NoConstructionError):
        ec.etf(4, 9)
    assert ec.etf_exists(10**9, 2 * 10**9).answer == "unknown"
    for rows, cols, real in [(0, 4, False), (2.0, 4, False), (2, 10**30, False), (2, 4, "yes")]:
        with pytest.raises(ec.ExactCSError, match="must be"):
            ec.etf_exists(rows, cols, real=real)


def test_brouwers_table_is_not_contradicted(public_data):
    answers = Counter(
        (row["status"], ec.etf_exists(int(row["rows"]), int(row["cols"]), real=True).answer)
        for row in table(public_data / "tables/real_etf_status.tsv")
    )
    assert set(answers) <= {
        ("exists", "yes"),
        ("exists", "unknown"),
        ("open", "unknown"),
        ("impossible", "no"),
    }
    assert answers["impossible", "no"] == 60


def test_the_known_shapes_are_mostly_reached(public_data):
    answers = Counter(
        (row["field"], ec.etf_exists(int(row["rows"]), int(row["cols"]), real=row["field"] == "real").answer)
        for row in table(public_data / "tables/etf_shapes.tsv")
    )
    assert answers["complex", "no"] == answers["real", "no"] == 0
    assert answers["complex", "yes"] >= 700
    assert answers["real", "yes"] >= 100
