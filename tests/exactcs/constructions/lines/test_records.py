"""The packings in the repository are what docs/packings.md says."""

import csv
import os
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import exactcs as ec

ROOT = Path(__file__).parents[4]
PAGE = (ROOT / "docs/packings.md").read_text(encoding="utf-8")
RECORDS = re.findall(r"(?m)^\| `((\d+)x(\d+)_ecs\.txt)` \| ([\d.]+) \| ([\d.]+) \|", PAGE)


def test_the_page_lists_every_file():
    assert len(RECORDS) >= 5
    assert {record[0] for record in RECORDS} == {path.name for path in (ROOT / "packings").glob("*.txt")}


@pytest.mark.parametrize(("name", "rows", "cols", "theirs", "ours"), RECORDS)
def test_a_file_has_its_coherence_and_beats_the_table(name, rows, cols, theirs, ours):
    certificate = ec.certify(ec.read_matrix(ROOT / "packings" / name))
    assert certificate.shape == (int(rows), int(cols))
    assert abs(float(certificate.coherence) - float(ours)) <= 5e-9
    assert certificate.coherence**2 < (Fraction(theirs) - Fraction(1, 10**6)) ** 2
    assert ec.check(certificate)


def test_the_real_packing_has_its_coherence_and_beats_the_table():
    theirs, ours = re.search(r"has ([\d.]+)\. .*`real_3x55\.csv`, whose coherence is (0\.\d+)", PAGE).groups()
    path = ROOT / "packings/real_3x55.csv"
    certificate = ec.certify(ec.read_matrix(path, transpose=True))
    assert certificate.shape == (3, 55)
    assert certificate.frame.is_real
    vectors = np.loadtxt(path, delimiter=",")
    assert abs(vectors @ vectors.T - np.eye(55)).max() == pytest.approx(float(ours), abs=5e-9)
    assert abs(float(certificate.coherence) - float(ours)) <= 5e-9
    assert certificate.coherence**2 < (Fraction(theirs) - Fraction(1, 10**8)) ** 2  # its last digit
    assert ec.check(certificate)


@pytest.mark.skipif("EXACTCS_PUBLIC_DATA" not in os.environ, reason="needs the published table")
def test_the_page_quotes_the_table():
    with Path(os.environ["EXACTCS_PUBLIC_DATA"], "tables/sloanes_records.tsv").open() as file:
        table = {(row["d"], row["n"], row["record"]) for row in csv.DictReader(file, delimiter="\t")}
    assert {record[1:4] for record in RECORDS} <= table
