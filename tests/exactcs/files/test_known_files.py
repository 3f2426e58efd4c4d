"""The files of inputs/, each of which stands for a kind of file that is easy to misread."""

from pathlib import Path

import numpy as np
import pytest
from sympy import I, Matrix, Rational, ones, sqrt

import exactcs as ec

INPUTS = Path(__file__).parent / "inputs"
M = Matrix([[1, 0, 1], [0, 1, 1]])
C = Matrix([[1, 0, 1 + I], [0, 1, 1 - I]])
W, W2 = (-1 + sqrt(3) * I) / 2, (-1 - sqrt(3) * I) / 2
HALVES = Matrix([[1, 0, 1 / sqrt(2)], [0, 1, 1 / sqrt(2)]])
READ = {
    "octave_sparse.mat": Matrix([[1, 0, 1], [0, 1, -1]]),
    "matlab_transposed.m": M.T,
    "matlab_post.m": M / sqrt(2),
    "r_write_table.txt": M,
    "pool_numbered_samples.csv": M,
    "E_first_column.txt": Matrix([[W, 1, 0], [W2, 0, 1]]),
    "two_columns.alist": ones(2, 2),
    "gap_E.g": Matrix([[1, 0, W], [0, 1, W2]]),
    "mathematica_sqrt.m": HALVES,
    "sqrt.txt": HALVES,
    "maple.txt": M,
    "r_print.txt": M,
    "unsigned.mtx": M,
    "singleton_axis.mat": M,
    "struct.mat": M,
    "v73.mat": M,
    "octave_complex.mat": C,
    "matlab_scaled.txt": Matrix([[1, 0, Rational(1, 2)], [0, 1, Rational(1, 2)]]) / 1000,
    "bits.txt": Matrix([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]]),
    "signs.txt": Matrix([[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1]]),
}


@pytest.mark.parametrize("name", READ)
def test_files_that_are_read(name):
    assert ec.read_matrix(INPUTS / name).to_sympy().expand(complex=True) == READ[name]


@pytest.mark.parametrize(
    ("name", "question", "options", "expected"),
    [
        ("octave_two_variables.mat", r"\['A', 'x'\].*variable=", {"variable": "A"}, M),
        ("matlab_two.m", r"\['A', 'y'\].*variable=", {"variable": "A"}, M),
        ("many_variables.mat", ", ".join(f"'Phi{k}'" for k in range(12)), {"variable": "Phi11"}, M),
        ("two_nested.json", r"index=0 \(--index 0\).*\(--stack\)", {"index": 0}, M),
        ("two_nested.json", "index=", {"index": 1}, Matrix([[1, 1, 0], [1, 0, 1]])),
        ("complex_pairs.json", r"index=.*\(re, im\) pairs", {"complex_pairs": True}, C),
        ("pool_numbered.csv", "ambiguous.*row_labels=", {"row_labels": True}, M),
    ],
)
@pytest.mark.usefixtures("no_child")
def test_files_that_need_an_option(name, question, options, expected):
    with pytest.raises(ec.ExactCSError, match=question):
        ec.read_matrix(INPUTS / name)
    assert ec.read_matrix(INPUTS / name, **options).to_sympy() == expected


def test_an_undefined_symbol_is_no_note():
    with pytest.raises(ec.ExactCSError, match=r"line 3.*'w' is not defined"):
        ec.read_matrix(INPUTS / "w_last_row.txt")


def test_samples_as_rows():
    assert ec.read_matrix(INPUTS / "samples_as_rows.csv", transpose=True).to_sympy() == M


def test_sloanes_real_lines(saved):
    frame = ec.read_matrix(INPUTS / "grassc.2.1.3.txt")
    assert (frame.shape, frame.is_real) == ((2, 3), True)
    assert float(ec.certify(frame).coherence) == pytest.approx(0.5, abs=1e-15)
    with pytest.raises(ec.ExactCSError, match="subspaces"):
        ec.read_matrix(saved("1\n0\n" * 8, "grassc.4.2.2.txt"))


def test_a_quasi_cyclic_matrix(saved):
    def block(shift):
        return np.roll(np.eye(3), shift, axis=1) * (shift >= 0)

    expected = np.block([[block(s) for s in row] for row in [[0, 1, -1, 2], [2, -1, 0, 1]]])
    text = (INPUTS / "base.qc").read_text()
    for path in (INPUTS / "base.qc", saved(text), saved(text + "\n1 1 0 1\n", "punctured.qc")):
        assert np.array_equal(ec.read_matrix(path).to_numpy(), expected)
    for bad, message in [(text.replace("-1", "-2"), "shift"), (text.replace("4 2", "4 3"), "3×4")]:
        with pytest.raises(ec.ExactCSError, match=message):
            ec.read_matrix(saved(bad, "bad.qc"))


def test_designs_in_xml(saved):
    triangle = ec.Design([[0, 1], [0, 2], [1, 2]])
    assert ec.read_design(INPUTS / "extrep.xml", packing=True) == triangle
    text = (INPUTS / "extrep.xml").read_text()
    for bad, message in [(text.replace('b="3"', 'b="4"'), "b = '4'"), (text[:-30], "incomplete")]:
        with pytest.raises(ec.ExactCSError, match=message):
            ec.read_design(saved(bad), packing=True)


@pytest.mark.parametrize("packing", [False, True])
def test_stacked_designs(packing):
    with pytest.raises(ec.ExactCSError, match=r"2 designs.*index="):
        ec.read_design(INPUTS / "stacked_designs.txt", packing=packing)
    design = ec.read_design(INPUTS / "stacked_designs.txt", packing=packing, index=1)
    assert design == ec.Design([[0, 1], [0, 2], [1, 2]])


@pytest.mark.parametrize(
    "export",
    [
        "1,0,1\n,,\n0,1,1\n",
        "1,0,1,\n0,1,1,\n",
        ",1,0,1\n,0,1,1\n",
        "a,b,c\n1,0,1\n0,1,1\n",
        "x,1,0,1\ny,0,1,1\n",
        "1,0,1\n#5,5,5\n0,1,1\n",
        "1,0,1\n0,1,1\nend\n",
        "1,0,E(1)\n0,1,1\n",
        "A = [1 0 1; 0 1 1];\nB = [1 1];",
    ],
)
def test_an_export_is_read_strictly(saved, export):
    certificate = ec.certify([[1, 0, 1], [0, 1, 1]])
    assert ec.check(certificate, matrix=saved("\ufeff1,0,1\r\n0,1,1\r\n\r\n", "A.csv")).status == "valid"
    assert ec.check(certificate, matrix=saved(export, "A.csv")).status == "malformed"


@pytest.mark.parametrize("separator", ",;\t ")
@pytest.mark.parametrize("labels", [("#1", "#2"), ("#1a", "control"), ("p1", "#20")], ids=str)
def test_a_label_with_a_number_sign_is_not_dropped_as_a_comment(saved, separator, labels):
    rows = [["pool", "s1", "s2", "s3"], [labels[0], "2/2", "0", "1."], [labels[1], *"011"], ["# a note"]]
    path = saved("\n".join(map(separator.join, rows)))
    with pytest.raises(ec.ExactCSError, match=r"--row-labels|--label-columns"):
        ec.read_matrix(path)
    assert ec.read_matrix(path, row_labels=True).to_sympy() == M


@pytest.mark.parametrize(
    "text",
    [
        "1,0,1\n# 1,1,1\n0,1,1",
        "p1,1,0,1\np2,0,1,1\n#p3,1,1,1",
        "A = [1 0 1 %i is the row\n0 1 1]",
        "# format: %i\n1 0 1\n0 1 1",
        "x,i,j,k\na,1,0,1\nb,0,1,1",
        "import numpy as np\nk = 7 // 2\nA = 2 * (np.array([[1, 0, 1], [0, 1, 1]])) / 2\n"
        "np.savetxt('A.txt', A, fmt='%i')",
    ],
)
def test_what_only_resembles_data_or_an_operator_is_passed_over(saved, text):
    assert ec.read_matrix(saved(text)).to_sympy() == M


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gas,a,b\n%O2,1,0\nN,0,1\nAr,1,1", "'%O2'.*may label the rows"),
        ("1,0,1\n#1,1,1\n0,1,1", "line 2, entry 1"),
        ("A = [1 0 %i\n0 1 %i\n];", "line 1: %i may be Scilab's"),
        ("1 0 1\n%i 1 0\n0 1 1", "line 2: %i may be Scilab's"),
        ("A = [1 2 %e; // first\n4 5 %i*cos(0); // second\n]", "line 1: %e may be Scilab's"),
        ("id,I,I\np1,1,2\np2,3,4", "line 1 is ambiguous"),
        ("import math\nA = 2 * ([[1, 2], [4, 5]])", "in Python"),
        ("import math\nA = ((1, 2), (4, 5)) * 2", "in Python"),
        ("import math\nk = 7 // 2\nA = [[1, k], [4, 5]]", "not defined"),
        ("np.array([[1, 7//2], [4, 5]])", "in Python"),
        ("import numpy as np\nA = np.matrix([[1, 2^3], [4, 5]])", "in Python"),
        ("import math\nA = [[1, 0, 1], [0, 1, 1]] * 2", "in Python"),
    ],
)
def test_what_one_language_reads_otherwise_is_refused(saved, text, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.read_matrix(saved(text))


def test_an_exact_export_is_checked_against_its_certificate(tmp_path):
    certificate, other = (ec.certify(ec.sensing_matrix(20, 64, seed=seed)) for seed in (2, 3))
    ec.write_matrix(certificate, path := tmp_path / "a.json")
    report = ec.check(certificate, matrix=path)
    assert (report.status, report.proved[-1]) == ("valid", "the exported file holds the same exact frame")
    assert ec.check(other, matrix=path).status == "rejected"


@pytest.mark.parametrize(
    "text",
    [
        "[ 1  0|-1]\n[-----+--]\n[ 0 -1| 1]\n[ 2  3|-4]\n",
        "[ 1  0 -1]\n[ 0 -1  1]\n[--------]\n[ 2  3 -4]\n",
        "⎛ 1│ 0 -1⎞\n⎜ 0│-1  1⎟\n⎜──┼─────⎟\n⎝ 2│ 3 -4⎠\n",
        "⎛ 1  0 -1⎞\n⎜ 0 -1  1⎟\n⎝ 2  3 -4⎠\n",
    ],
)
def test_sages_subdivisions_and_round_brackets(saved, text):
    assert ec.read_matrix(saved(text)).to_numpy().tolist() == [[1, 0, -1], [0, -1, 1], [2, 3, -4]]


@pytest.mark.parametrize("text", ["[|-1| 2]\n[3 4]", "⎛1 0⎞\n⎜0 1⎟\n", "[1|2]\n[3|4]\n* 2"])
def test_bars_that_divide_no_blocks_are_refused(saved, text):
    with pytest.raises(ec.ExactCSError, match=r"blocks|incomplete"):
        ec.read_matrix(saved(text))


def test_points_that_are_named_by_their_coordinates(saved):
    lines = [[(x, (m * x + c) % 3) for x in range(3)] for m in range(3) for c in range(3)]
    design = ec.read_design(saved(str(lines + [[(x, y) for y in range(3)] for x in range(3)])))
    assert sorted(map(len, design.blocks)) == [3] * 12
    assert len({point for block in design.blocks for point in block}) == 9
    with pytest.raises(ec.ExactCSError, match="3 designs"):
        ec.read_design(saved(str([[(0, 1), (0, 2), (1, 2)]] * 3)))


def test_a_npy_file_from_python_2(tmp_path):
    np.save(path := tmp_path / "a.npy", np.array([[1, 0, 1], [0, 1, 1]]))
    path.write_bytes(path.read_bytes().replace(b"(2, 3), }  ", b"(2L, 3L), }"))
    with pytest.warns(UserWarning, match="Python 2"):
        assert ec.read_matrix(path).to_sympy() == M


@pytest.mark.usefixtures("no_child")
def test_hdf5_under_an_older_banner(tmp_path):
    data = (INPUTS / "v73.mat").read_bytes()
    (path := tmp_path / "a.mat").write_bytes(data.replace(b"MATLAB 7.3", b"MATLAB 7.0", 1))
    assert ec.read_matrix(path).to_sympy() == M
