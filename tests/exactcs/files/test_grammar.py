import random
import subprocess
import sys

import numpy as np
import pytest
from programs import program

import exactcs as ec
from exactcs._files.entries import grammar


def test_generated_programs_mean_what_floats_make_of_them(saved):
    rng = random.Random(0)
    for _ in range(100):
        text, expected = program(rng)
        read = ec.read_matrix(saved(text)).to_numpy()
        assert read.shape == expected.shape, text
        assert np.allclose(read, expected, rtol=1e-9, atol=1e-9), text


@pytest.mark.parametrize(
    "text",
    [
        "[" + "1.5 -2 sqrt(2) 1 + 2i;\n" * 999 + "]",
        "{" + "1/Sqrt[2], " * 999 + "0}",
        "c(" + "1, " * 999 + "0)",
        str([[1, -2.5e-30, 3]] * 999),
        str([("a", "b")] * 999).replace("'", '"'),
        str(np.eye(30, dtype=int)),
    ],
    ids=lambda text: ascii(text[:12]),
)
def test_a_long_list_is_one_token(text):
    assert grammar.parse(text) == text


@pytest.mark.parametrize("depth", [3, 7, 30])
def test_blanks_part_entries_however_deep_they_are(saved, depth):
    two = "(" * depth + "1 + 1*1" + ")" * depth
    assert ec.read_matrix(saved(f"A = [1 -{two}; {two} 3];")).to_numpy().tolist() == [[1, -2], [2, 3]]
    assert ec.read_matrix(saved(f"[({two}, 1), (0, -{two})]")).to_numpy().tolist() == [[2, 1], [0, -2]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[1, 1(1,2)]", "a list stands among the entries"),
        ("[1, (2,3+1i)]", "a list stands among the entries"),
        ("matrix(c(1, 2, 3, 4, 5, 6), , 3)", "',' is out of place"),
        ("[[1 2];; [3 4]]", "';' is out of place"),
        ("[1 2\x023 sqrt(4)]", "control character"),
        ("[" + "1, " * 21_000 + "[1]]", "both lists and entries"),
        ("x = 1;\nA = [[1, 2],\n  [3, 4],\n  [5, 6, 7]]", "line 4 has 3 entries"),
        ("x = 1;\nA = 2 *\n  [1 2\n  3 y]", "line 4, entry 2"),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_refusals_name_their_cause_and_line(saved, text, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.read_matrix(saved(text))


@pytest.mark.parametrize(
    "change", ["A.append([5, 6])", "Add(A, [5, 6]);", "AppendTo[A, {5, 6}]", "push!(A, [5, 6])"]
)
def test_choosing_a_variable_does_not_hide_a_change_to_it(saved, change):
    with pytest.raises(ec.ExactCSError, match=r"line 2: .* may change a matrix"):
        ec.read_matrix(saved(f"A = [[1, 2], [3, 4]];\n{change}"), variable="A")


@pytest.mark.parametrize("printed", ["A =\n\n 1 0\n 0 1\n", "     [,1] [,2]\n[1,] 1 0\n[2,] 0 1\n"])
def test_a_title_over_printed_output_is_reported(saved, caplog, printed):
    with caplog.at_level("INFO", "exactcs"):
        assert ec.read_matrix(saved(f"The identity\n{printed}")).shape == (2, 2)
    assert "skipped line 1" in caplog.text


def test_a_list_over_printed_output_is_no_title(saved):
    with pytest.raises(ec.ExactCSError):
        ec.read_matrix(saved("weights = [2, 3];\nA =\n\n 1 0\n 0 1\n"))


def test_plain_tables_and_lists_do_not_load_the_parser(saved):
    code = "import sys, exactcs; [*map(exactcs.read_matrix, sys.argv[1:])]; sys.exit('lark' in sys.modules)"
    texts = ["a,b\n1/2,0.5\n3,1+2i\n", "[[1, 0.5], [-3, 1e-3]]", "A = [1 2; 3 4];"]
    paths = [saved(text, f"{k}.txt") for k, text in enumerate(texts)]
    assert subprocess.run([sys.executable, "-c", code, *paths]).returncode == 0
