"""A table opens with the answer to what was asked, and keeps what says nothing for --all-theorems."""

from itertools import combinations, takewhile
from pathlib import Path

import numpy as np
import pytest

import exactcs as ec
from exactcs._cli.app import main

POOLS = "build --rows 48 --cols 384 --entries binary --weight 6"
RECOVERS = "Without noise, ℓ1 minimisation recovers"
IS_AN_ETF = "is equiangular and tight, so none has lower coherence."
FILES = {
    "triangle.txt": "2 -1 -1\n-1 2 -1\n-1 -1 2\n",  # the Gram matrix of three vectors at 120°
    "bases.txt": "2 0 1 1\n0 2 1 -1\n1 1 1 0\n1 -1 0 1\n",  # that of two bases at 45°
    "fan.txt": "5 0 3\n0 5 4\n3 4 5\n",
    "slanted.txt": "1 0 1 1\n0 1 1 -1\n",
    "sum.txt": "1 0 1\n0 1 1\n",
    "twins.txt": "1 1 0\n0 0 -1\n",
    "skewed.txt": "10 0 1\n0 10 1\n",  # the last column costs 1, and a tenth of the others only 1/5
    "hollow.txt": "1 0 0\n0 1 0\n",  # a zero column cannot be normalised
    "square.txt": "1 2\n3 4\n",
    "first.txt": "1\n0\n0\n",
    "last.txt": "0\n0\n1\n",
}


@pytest.fixture
def printed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)

    def lines(arguments):
        with pytest.raises(SystemExit):
            main(arguments.split())
        return capsys.readouterr().out.splitlines()

    return lines


def lead(lines):
    return list(takewhile(bool, lines[1:]))


def labels(lines):
    return [line[:23].strip() for line in lines if line.startswith("  ")]


@pytest.mark.parametrize(
    ("arguments", "sentences"),
    [
        ("certify --plane 2", [f"{RECOVERS} all signals with 1 non-zero entry."]),
        ("build --sparsity 2 --cols 40", [f"{RECOVERS} all signals with up to 2 non-zero entries."]),
        (
            POOLS,
            [
                "As pools, the rows identify any set of up to 2 positive samples, if no result is wrong.",
                f"{RECOVERS} all signals with up to 2 non-zero entries.",
            ],
        ),
        (
            "build --etf --rows 6 --cols 16",
            [f"This frame of 16 vectors in 6 dimensions {IS_AN_ETF}"],
        ),
        (
            "certify triangle.txt --gram",
            [f"This frame of 3 vectors in 2 dimensions {IS_AN_ETF}"],
        ),
        (
            "certify bases.txt --gram",
            [
                "This frame of 4 vectors in 2 dimensions has coherence √(1/2) ≈ 0.707106781187.",
                "No real frame of this shape has less.",
            ],
        ),
        (
            "certify fan.txt --gram",
            [
                "This frame of 3 vectors in 2 dimensions has coherence 4/5.",
                "No frame of this shape has less than 1/2.",
            ],
        ),
        (
            "pack --rows 2 --cols 4 --start slanted.txt --real --seconds 0",
            [
                "This frame of 4 vectors in 2 dimensions has coherence √(1/2) ≈ 0.707106781187.",
                "No real frame of this shape has less.",
            ],
        ),
        ("certify square.txt", ["The columns are independent, so without noise every signal is recovered."]),
        ("certify square.txt --spark", ["There is no spark: the columns are independent."]),
        ("certify twins.txt", ["ℓ1 minimisation does not even recover every signal with 1 non-zero entry."]),
        (
            "certify sum.txt --sparsity --spark",
            [
                "The spark, the least number of dependent columns, is 3.",
                f"{RECOVERS} all signals with 1 non-zero entry, but not all with up to 2.",
            ],
        ),
        (
            "certify --plane 2 --spark --seconds 100",
            ["The spark, the least number of dependent columns, is 6."],
        ),
        (
            "certify --plane 2 --rip 2",
            ["The RIP constant of order 2 is at least 0.333333333333 and at most 1/3."],
        ),
        (
            "certify --plane 2 --error-bound 1",
            ["With noise of norm at most σ, BPDN finds all signals with 1 non-zero entry to within 3.465·σ."],
        ),
        (
            "certify --plane 2 --error-bound 2",
            ["No bound on the error with noise is proved for signals with up to 2 non-zero entries."],
        ),
    ],
)
def test_the_table_leads_with_what_was_asked(arguments, sentences, printed):
    lines = printed(arguments)
    assert lead(lines) == sentences
    assert len(set(filter(None, lines))) == len(list(filter(None, lines)))


def test_build_opens_in_plain_words_and_names_its_construction_last(printed):
    first, *_, last = printed("build --rows 7 --cols 21")
    assert first == "Built a complex 7×21 matrix: a row for each measurement, a column for each unknown."
    assert last == f"Construction: {ec.sensing_matrix(7, 21).name}"


def test_the_verdict_is_on_this_signal_and_not_on_a_stored_one(printed):
    assert lead(printed("certify skewed.txt --signal first.txt --out a.json")) == [f"{RECOVERS} this signal."]
    assert lead(printed("certify a.json --signal last.txt")) == [
        "This signal is not recovered: another has the same measurements, and no greater ℓ1 norm."
    ]


def test_a_useless_rip_bound_is_shown_to_whoever_asks_for_it(printed):
    assert "RIP constant δ_2" not in labels(printed("certify skewed.txt"))
    asked = printed("certify skewed.txt --rip 2")
    assert lead(asked)[0].endswith("Only a bound below 1 is of use: try --normalize-columns.")
    assert "RIP constant δ_2" in labels(asked)
    assert lead(printed("certify hollow.txt --rip 2"))[0].endswith("Only a bound below 1 is of use.")


@pytest.mark.parametrize(("rows", "cols", "weight", "most"), [(9, 12, 3, 2), (5, 10, 2, 1), (7, 20, 3, 1)])
def test_the_pools_identify_as_many_as_they_say(rows, cols, weight, most, printed):
    lines = printed(f"build --rows {rows} --cols {cols} --entries binary --weight {weight} --out A.npy")
    assert f" {most} positive sample" in lines[1]
    A = np.load("A.npy")
    cases = [list(case) for size in range(most + 1) for case in combinations(range(cols), size)]
    assert len({tuple(A[:, case].any(axis=1)) for case in cases}) == len(cases)


def test_no_word_of_pools_where_one_column_covers_another(printed):
    assert "pools" not in "".join(printed("certify sum.txt"))


@pytest.mark.parametrize(
    ("arguments", "hidden"),
    [
        (POOLS, "Welch bound, least ε, tight, ETF, RIP constant δ_2, RIP constant δ_4, BO Proposition 4"),
        ("build --rows 16 --cols 32 --entries signs", "least ε, BO Proposition 4"),
        ("build --etf --rows 3 --cols 7", "least ε, RIP constant δ_4, BO Proposition 4"),
        ("certify skewed.txt", "least ε, rounded to float64, RIP constant δ_2, BO Proposition 4"),
        (
            "pack --rows 2 --cols 4 --start slanted.txt --real --seconds 0",
            "least ε, RIP constant δ_4, BO Proposition 4",
        ),
        ("certify --plane 3", "BO Proposition 20"),
    ],
)
def test_all_theorems_adds_the_lines_that_say_nothing(arguments, hidden, printed):
    brief, full = printed(arguments), printed(f"{arguments} --all-theorems")
    assert labels(line for line in full if line not in brief) == hidden.split(", ")
    assert set(brief) <= set(full)


def test_all_theorems_says_why_each_does_not_apply(printed):
    assert not any("not apply" in line for line in printed("certify --plane 2 --realify"))
    whole = printed("certify --plane 2 --realify --all-theorems")
    assert sum("does not apply (" in line for line in whole) == 5


def test_python_shows_the_same_table(printed):
    certificate = ec.certify(ec.design_frame(ec.projective_plane(3)))
    lines = printed("certify --plane 3")
    assert str(certificate).splitlines() == lines
    assert lines[1] in certificate._repr_html_()
