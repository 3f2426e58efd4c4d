"""Plans, results and names as labs write them."""

import csv
import io
import random
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import exactcs as ec
from exactcs._cli.app import main
from exactcs._files.plans import read_plan
from exactcs._files.pools import sample_names
from exactcs._files.results import read_results

INPUTS = Path(__file__).parent / "inputs"
WELLS, SAMPLES = ("A1", "A2", "B1", "B2"), ("s1", "s2", "s3", "s4")
PLAN = [[1, 1, 0, 0], [1, 0, 1, 0], [0, 1, 0, 1], [0, 0, 1, 1]]
Y_FLAGS = {name: f"--y-{name.replace('_', '-')}" for name in ("variable", "columns", "skip_rows", "max_rows")}


def plan(path, rows=None, **options):
    table = read_plan(path, rows, **options)
    entries = table.entries if isinstance(table.entries, np.ndarray) else table.entries.toarray()
    return entries.tolist(), table.row_labels, table.column_labels


def results(path, **options):
    """Each label with its result, and None for one that is missing."""
    table = read_results(path, flags=Y_FLAGS, **options)
    values = [None if np.isnan(x).any() else x for x in table.entries.tolist()]
    return dict(zip(table.row_labels, values, strict=True)) if table.row_labels else values


def short(value):
    return ascii(value)[:40]


# ---------------------------------------------------------------------------------- plans


@pytest.mark.parametrize(
    ("name", "rows", "options"),
    [
        ("wells_plan.csv", None, {}),
        ("wells_plan.csv", "pools", {}),
        ("plan_by_pool.tsv", "pools", {"columns": ["tube", "members"]}),
        ("plan_by_pool.tsv", "pools", {"columns": [0, 2]}),
        ("plan_pairs.csv", "pairs", {"columns": ["sample", "well"]}),
        ("plan_pairs.csv", "pairs", {"columns": ["Sample", "Well"]}),
    ],
)
def test_one_plan_in_three_layouts(name, rows, options):
    assert plan(INPUTS / name, rows, **options) == (PLAN, WELLS, SAMPLES)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("s1,A1,A2\ns2,A1,B1\ns3,A2,B2\ns4,B2,B1\n", "samples"),
        ("Plan of May\nsample;pool 1;pool 2\ns1;A1;A2\ns2;A1;B1\ns3;A2;B2\ns4;B2;B1\n", "samples"),
        ('sample,pools\ns1,"A1;A2"\ns2,"A1;B1"\ns3,"A2;B2"\ns4,"B1;B2"\n', "samples"),
        ("A1\ts1 s2\nA2\ts1 s3\nB1\ts2 s4\nB2\ts4 s3\n", "pools"),
        ("# by well\nA1 s1 s2\nA2 s1 s3\nB1 s2 s4\nB2 s4 s3\n", "pools"),
        ("sample,A1,A2,B1,B2\ns1,1,1,0,0\ns2,1,0,1,0\ns3,0,1,0,1\ns4,0,0,1,1\n", "samples"),
        (
            "   s1 s2\nA1  1  1\nA2  1  0\nB1  0  1\nB2  0  0\n   s3 s4\nA1 0 0\nA2 1 0\nB1 0 1\nB2 1 1\n",
            None,
        ),
    ],
    ids=short,
)
def test_the_same_plan_as_others_write_it(saved, text, rows):
    assert plan(saved(text), rows) == (PLAN, WELLS, SAMPLES)


def test_a_transposed_plan_keeps_its_names():
    for rows, options in ((None, {"transpose": True}), ("samples", {})):
        entries, pools, samples = plan(INPUTS / "named_plan.csv", rows, **options)
        assert (entries[0], pools[0], samples[2]) == ([1, 1, 0, 0], "Pool 0", "Sample 2")


def random_lists(seed=0):
    rng = random.Random(seed)
    lists = [rng.sample(range(1, 13), 3) for _ in range(40)]
    return lists, [[int(pool in pools) for pools in lists] for pool in range(1, 13)]


@pytest.mark.parametrize("form", ["sample_{k}\t{pools}\t", "{pools}", "#{k}\t{pools}", "Tube #x{k}\t{pools}"])
def test_numbered_pools_come_in_the_order_of_their_numbers(saved, form):
    lists, expected = random_lists()
    path = saved("".join(form.format(k=k, pools="\t".join(map(str, x))) + "\n" for k, x in enumerate(lists)))
    entries, pools, samples = plan(path, "samples")
    assert (entries, pools) == (expected, tuple(map(str, range(1, 13))))
    assert samples == (tuple(form.format(k=k, pools="").strip() for k in range(40)) if "k" in form else None)


def test_a_pair_is_a_sample_and_then_its_pool(saved):
    lists, expected = random_lists()
    path = saved("".join(f"{pool},{k}\n" for k, pools in enumerate(lists, 1) for pool in pools))
    with pytest.raises(ec.ExactCSError, match="--columns"):
        read_plan(path, "pairs")
    assert plan(path, "pairs", columns=[1, 0])[0] == expected


@pytest.mark.parametrize("form", ["{pools}", "s{k},{pools}", "{k},{pools}"])
def test_a_list_of_pool_numbers_is_no_matrix(saved, form):
    lists, _ = random_lists()
    path = saved(
        "".join(form.format(k=k, pools=",".join(map(str, x))) + "\n" for k, x in enumerate(lists, 1))
    )
    with pytest.raises(ec.ExactCSError, match="--rows-are samples"):
        read_plan(path)
    matrix = read_plan(path, shape=(40, 4 if form[1] == "k" else 3), row_labels=form[0] == "s").entries
    assert matrix[0, -1] == lists[0][-1]


@pytest.mark.parametrize(
    ("text", "rows", "message"),
    [
        ((INPUTS / "plan_by_pool.tsv").read_text(), None, "--rows-are"),
        ((INPUTS / "plan_pairs.csv").read_text(), None, "--rows-are"),
        ((INPUTS / "plan_by_pool.tsv").read_text(), "pools", "--columns"),
        ((INPUTS / "plan_pairs.csv").read_text(), "pairs", "--columns"),
        ("A1,-,s1,s2\nA2,+,s1,s3\n", "pools", "--columns"),
        ("s1,A1,A2\ns2,a1,B1\n", "samples", "'A1' and 'a1' may be one name"),
        ("s1,A1,A2\ns1,A1,B1\n", "samples", "'s1' starts several lines"),
        ("s1,A1,A1\ns2,A1,B1\n", "samples", "2 times"),
        ("s1,A1,A2\ns2\ns3,A1,A2\n", "samples", "line 2"),
        ("s1,A1;A2\ns2,A1;B1\ns3,A2;B1\n", "samples", "quotes"),
        ("who,where\ns1,A1\ns2,A1\n", "samples", "--header"),
        ("s1,A1,A2\ns2,A1,B1\nchecked,by me\n", "samples", "--max-rows"),
        ("1,2,3\n2,3,4\n3,4,5\n", "samples", "--row-labels"),
        ("well,sample\nA1,s1\nA2,s1\nA1,s2\n", "pairs", "--columns"),
        ('[["s1", "A1"], []]', "samples", "empty"),
        ("s1,1,2\ns2,1,3\nTotal,2,5\n", "samples", "may sum up"),
        ("s1,s2,well\n1,0,B1\n1,1,A1\n", None, "--columns"),
        ("s1,0.5,2\ns2,3,2\n", "samples", "'0.5' is not the name or number"),
    ],
    ids=short,
)
def test_a_plan_that_is_in_doubt_is_refused(saved, text, rows, message):
    with pytest.raises(ec.ExactCSError, match=message):
        read_plan(saved(text), rows)


def test_the_table_that_build_writes_is_a_plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [
        "#1",
        "=1+1",
        "-20C",
        "a;=B2",
        "[1, 2]",
        "% x",
        "7",
        "pool 3",
        '"q"',
        "Zoë, 2–b",
        "sample",
        "x|y",
    ]
    Path("names.txt").write_text("\n".join(names), encoding="utf-8")
    command = "build --rows 9 --cols 12 --entries binary --weight 3 --out A.npy"
    with pytest.raises(SystemExit):
        main([*command.split(), "--pools", "p.csv", "--samples", "names.txt"])
    expected = np.load("A.npy").tolist(), tuple(f"pool {k + 1}" for k in range(9)), tuple(names)
    assert plan("p.csv") == plan("p.csv", "samples") == expected
    rows = list(csv.reader(io.StringIO(Path("p.csv").read_text(encoding="utf-8-sig"))))
    with open("excel.csv", "w", encoding="utf-16", newline="") as file:
        csv.writer(file, delimiter=";").writerows(rows)
    assert plan("excel.csv") == expected


# ---------------------------------------------------------------------------------- names

NAMES = [
    ("Иванов", "cp1251"),
    ("Dvořák", "cp1250"),
    ("O’Brien", "cp1252"),
    ("A–1", "cp1252"),
    ("A–1", "utf-8"),
    ("Ｔ１", "utf-8"),
    ("Wang，Li", "utf-8"),
    ("Zoe\u0308", "utf-8"),
    ("ab\u200cc", "utf-8"),
]


@pytest.mark.parametrize(("name", "encoding"), NAMES)
@pytest.mark.parametrize("width", [2, 300])
def test_a_name_comes_back_byte_for_byte(saved, name, encoding, width):
    def file(text):
        return saved(text.encode(encoding))

    others = [f"s{k}" for k in range(width - 1)]
    ones = ",1" * width
    table = read_plan(file(f"well,{name},{','.join(others)}\n{name}{ones}\nother{ones}\n"))
    found = [
        table.row_labels[0],
        table.column_labels[0],
        sample_names(file(f" {name}\r\nother\r\n"), 2)[0],
        read_results(file(f"well;result\n{name};1\nother;0\n")).row_labels[0],
        read_plan(file(f"{name},A1,A2\nother,A1,B1\n"), "samples").column_labels[0],
    ]
    assert {each.encode(errors="surrogateescape") for each in found} == {name.encode(encoding)}


def test_a_name_is_one_printable_line(saved):
    for text in ("a\n\nb\n", "a\nb\tc\n"):
        with pytest.raises(ec.ExactCSError, match="line 2"):
            sample_names(saved(text), text.count("\n"))


# ---------------------------------------------------------------------------------- results


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("wells_results.csv", {}, {"A1": 1, "B1": 0, "A2": 1, "B2": 0}),
        ("named_results.csv", {}, [0, 1, 1, 0]),
        ("word_results.csv", {"yes_or_no": True}, {"A1": 0, "A2": 1, "B1": 0, "B2": 1}),
        ("ct_results.csv", {"positive_between": (1, 40)}, {"A1": 0, "A2": 1, "B1": 0, "B2": 1}),
        ("ct_results.csv", {"positive_between": (0, 30)}, {"A1": 0, "A2": 0, "B1": 0, "B2": 1}),
        ("plate_results.csv", {"columns": ["well", "result"]}, {"A1": 0, "A2": 0, "B1": 1, "B2": 1}),
        ("plate_results.csv", {"columns": ["result"]}, {"A1": 0, "A2": 0, "B1": 1, "B2": 1}),
        ("plate_results.csv", {"columns": [2]}, {"A1": 0, "A2": 0, "B1": 1, "B2": 1}),
        ("readings_with_total.csv", {"max_rows": 3}, {"first": 3.5, "second": 0.25, "third": 1}),
        ("readings_with_notes.csv", {}, {"first": 3.5, "second": 0.25, "third": 1}),
    ],
)
def test_results_keep_their_labels(name, options, expected):
    assert results(INPUTS / name, **options) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("pool 1,invalid\npool 2,1\npool 3,0\nNTC,0\n", {"pool 1": None, "pool 2": 1, "pool 3": 0, "NTC": 0}),
        ("pool 1,\npool 2,1\npool 3,\n", {"pool 1": None, "pool 2": 1, "pool 3": None}),
        ("sensor,call\nfirst,\nsecond,N/A\nthird,yes\n", {"first": None, "second": None, "third": 1}),
        ("first,invalid\nsecond,no\n", {"first": None, "second": 0}),
        ("first,1,checked\nsecond,0\nthird,1,redone\n", {"first": 1, "second": 0, "third": 1}),
        ("pool,result\n3,1\n1,invalid\n2,0\n", {"3": 1, "1": None, "2": 0}),
        ("3\t1\n1\t1\n2\t0\n", {"3": 1, "1": 1, "2": 0}),
        ("3,pos\n1,neg\n2,neg\n", {"3": 1, "1": 0, "2": 0}),
        ("pool 2,pool 1,pool 3\n1,0,\n", {"pool 2": 1, "pool 1": 0, "pool 3": None}),
        ("A1;A2;B1\ninvalid;Positive;neg\n", {"A1": None, "A2": 1, "B1": 0}),
        ("pool,3,1,2\nresult,1,0,0\n", {"3": 1, "1": 0, "2": 0}),
        ("3,1,2\n1,0,0\n", {"3": 1, "1": 0, "2": 0}),
        (",well,result\n0,B1,1\n1,A1,0\n", {"B1": 1, "A1": 0}),
        ("pool,positive\nA1,TRUE\nNEG,FALSE\nPOS,TRUE\n", {"A1": 1, "NEG": 0, "POS": 1}),
        ("A1 not detected\nA2 Detected\n", {"A1": 0, "A2": 1}),
        ("A1 not detected\nA2 not detected\n", {"A1": 0, "A2": 0}),
        ("not detected\ndetected\nnot detected\n", [0, 1, 0]),
        ("Result\n+\n−\n+\n", [1, 0, 1]),
        ("y\n0\n1\n", [0, 1]),
        ("[False False\n True]", [0, 0, 1]),
        ("Y\nN\ny\n", [1, 0, 1]),
        ('"well\nname",call,notes\n"Tube #A",1,"two\nlines"\nB,0,\n', {"Tube #A": 1, "B": 0}),
        ("A1,Positive\nA2,-\nB1,-\n", {"A1": 1, "A2": 0, "B1": 0}),
    ],
    ids=short,
)
def test_results_as_labs_write_them(saved, text, expected):
    assert results(saved(text), yes_or_no=True) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("pool 1,maybe\npool 2,no\npool 3,yes\n", "line 1: 'maybe'"),
        ("well,call\nA1,neg\nA2,ND\nB1,pos\n", "line 3: 'ND'"),
        ("neg\npos\nmaybe\n", "line 3: 'maybe'"),
        ("A1,A2,A3\nmaybe,pos,neg\n", "'maybe'"),
        ("A1,A2,A3\npos,neg,maybe\n", "'maybe'"),
        ("pool,result\n1,ja\n2,nein\n3,nein\n", "'ja'"),
        ("A1 weak positive\nA2 weak positive\n", "several words|'weak'|shape"),
        ("A1,1\nA2,0\nB1,-\n", "missing"),
        ("Run,4,today\nA1,1\nA2,0\n", "--y-skip-rows"),
        ("invalid\n1\n0\n", "result 1 is missing"),
        ("A1,31.4\nA2,Undetermined\n", "--positive-between"),
        ("Ct\n1,5\n2,5\n3,5\n", "--decimal"),
        ("A1,1,invalid\nA2,0,\n", "--y-columns"),
        ((INPUTS / "plate_results.csv").read_text(), "--y-columns"),
        ((INPUTS / "readings_with_total.csv").read_text(), r"max_rows=3 \(--y-max-rows\)"),
        ("x = [1 0];\ny = [0 1];", "--y-variable"),
    ],
    ids=short,
)
def test_results_that_are_in_doubt_are_refused(saved, text, message):
    with pytest.raises(ec.ExactCSError, match=message):
        results(saved(text), yes_or_no=True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("result,well\npos,B1\nneg,A2\n", {"B1": 1, "A2": 0}),
        ("amount,pool\n1,3\n2,1\n5,2\n", {"3": 1, "1": 2, "2": 5}),
    ],
    ids=short,
)
def test_labels_after_the_results_are_asked_about(saved, text, expected):
    with pytest.raises(ec.ExactCSError, match=r"stand after the results.*--y-columns 1,0"):
        results(saved(text), yes_or_no=True)
    assert results(saved(text), yes_or_no=True, columns=[1, 0]) == expected


def test_a_dash_among_numbers_is_not_minus_one(saved):
    with pytest.raises(ec.ExactCSError, match="line 3"):
        results(saved("A1,1\nA2,0\nB1,-\n"))


def test_words_are_no_measurements_for_other_solvers():
    with pytest.raises(ec.ExactCSError, match=r"line 2: 'neg'.*decode_pools"):
        results(INPUTS / "word_results.csv")


@pytest.mark.usefixtures("no_child")
def test_readings_in_a_workbook(tmp_path):
    book, readings = openpyxl.Workbook(), {"3": 0, "1": 31.5, "4": "No Ct", "2": 40, "5": None}
    for row in [("Pool number", "Ct"), *((int(pool), x) for pool, x in readings.items())]:
        book.active.append(row)
    book.save(tmp_path / "y.xlsx")
    assert results(tmp_path / "y.xlsx", positive_between=(1, 40)) == {
        "3": 0,
        "1": 1,
        "4": 0,
        "2": 1,
        "5": None,
    }


def test_several_signals(saved):
    expected = {"2": [0.5, 3], "1": [2, 4], "3": None}
    for text in ("pool,a,b\n2,0.5,3\n1,2,4\n3,,1\n", ",2,1,3\nfirst,0.5,2,n/a\nsecond,3,4,1\n"):
        assert results(saved(text), count=2) == expected
    assert results(saved("1 3 5\n2 4 6\n"), count=2) == [[1, 2], [3, 4], [5, 6]]
    assert results(saved("1 2\n3 4\n5 6\n"), count=2) == [[1, 2], [3, 4], [5, 6]]
