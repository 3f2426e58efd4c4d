import csv
import gzip
import json
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse
import sympy
from oracles import assert_accepted

import exactcs as ec

FANO = [[0, 1, 2], [0, 3, 4], [0, 5, 6], [1, 3, 5], [1, 4, 6], [2, 3, 6], [2, 4, 5]]
ONE_BASED = [[x + 1 for x in block] for block in FANO]
NAMED = [["ABCDEFG"[x] + "ö" for x in block] for block in FANO]
AFFINE = ec.affine_plane(3)
INCIDENCE = [[int(x in block) for x in range(9)] for block in AFFINE.blocks]


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    "content",
    [
        lines(FANO),
        lines(ONE_BASED, ","),
        lines(NAMED, "\t"),
        "7 7\n" + lines(ONE_BASED),
        "7,7,\n" + lines(FANO, ","),
        "# the Fano plane\n\n" + lines(FANO).replace("\n", "  # a line\r\n"),
        "The plane of order 2\nfirst;second;third\n" + lines(FANO, ";") + ";;\n",
        "first,second,third\n" + lines(NAMED, ","),
        ",0,1,2\n" + lines([[b, *block] for b, block in enumerate(FANO)], ","),
        lines([[f"B{b}:", *block] for b, block in enumerate(FANO)]),
        lines([[f"{x}.0" for x in block] for block in FANO], ","),
        lines([[f"{x:.18e}" for x in block] for block in FANO]),
        lines([[f"{x:.0E}" for x in block] for block in FANO], ","),
        f"```text\n{lines(FANO)}```\n",
        lines([[f"{b}.", *block] for b, block in enumerate(ONE_BASED, 1)]),
        ", ".join(r"$\{%d,%d,%d\}$" % tuple(block) for block in FANO),  # noqa: UP031
        json.dumps(FANO, indent=1),
        json.dumps({"v": 7, "blocks": NAMED, "groups": [[1]]}),
        "D := BlockDesign(7, " + str(ONE_BASED).replace("[1, 2, 3]", "[1..3]") + ");",
        f"rec( isBlockDesign := true, v := 7,\n blocks := {ONE_BASED} )",
        str(FANO).replace("[", "{").replace("]", "}"),
        str(list(map(tuple, FANO))),
        lines([[block] for block in FANO]),
        lines(NAMED).encode("utf-16"),
        lines(FANO).encode("utf-16-be"),
        lines(NAMED).encode("cp1252"),
        lines(FANO).replace("\n", "\r").encode("utf-8-sig"),
        gzip.compress(lines(ONE_BASED).encode(), mtime=0),
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_block_lists(saved, content):
    assert ec.read_design(saved(content)) == ec.Design(FANO)


@pytest.mark.parametrize("separator", [" ", ",", ""])
@pytest.mark.parametrize("header", ["", "9 12\n"])
def test_incidence_matrices_either_way_up(saved, separator, header):
    for matrix in (INCIDENCE, zip(*INCIDENCE, strict=True)):
        assert (
            ec.read_design(saved(header.replace(" ", separator or " ") + lines(matrix, separator))) == AFFINE
        )


def test_ambiguous_designs(saved):
    square = saved(lines([[int(x in block) for x in range(7)] for block in FANO[::-1]]))
    with pytest.raises(ec.ExactCSError, match="ambiguous"):
        ec.read_design(square)
    assert ec.read_design(square, rows="blocks") == ec.Design(FANO[::-1])
    assert ec.read_design(square, rows="points") != ec.Design(FANO[::-1])
    path = saved("4 2\n1 2\n3 4\n")
    with pytest.raises(ec.ExactCSError, match="ambiguous"):
        ec.read_design(path, packing=True)
    assert [len(ec.read_design(path, packing=True, header=h).blocks) for h in (True, False)] == [2, 3]
    assert len(ec.read_design(saved("3 2\n1 2\n1 3\n"), header=False).blocks) == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("9 12\n" + lines(AFFINE.blocks[:-1]), "incomplete"),
        (lines(FANO).replace("3 5", "3 S"), "line 4: 'S'"),
        (lines(FANO, ",").replace("1,3,5", "1,,5"), "line 4"),
        (str(FANO)[:-9], "brackets"),
        ("[[0, 1], 2, [1, 2]]", "outside"),
        ("", "no data"),
        (lines(ONE_BASED, ""), "one point each"),
        ("abd bce cdf deg efa fgb gac", "a single block"),
        (gzip.compress(lines(FANO).encode(), mtime=0)[:-9], "damaged"),
        (b"PK\x03\x04....", "spreadsheet"),
        (bytes(range(256)), "not a text file"),
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_bad_design_files(saved, content, message):
    with pytest.raises(ec.ExactCSError, match=f"input.txt: .*{message}"):
        ec.read_design(saved(content), packing=True)


SIGNS = ec.paley(7).to_numpy().astype(int)


@pytest.mark.parametrize(
    "content",
    [
        lines(np.where(SIGNS > 0, "+", "-"), ""),
        lines(np.where(SIGNS > 0, "+", "−"), " "),
        "Order 8, after Paley\n" + lines(np.where(SIGNS > 0, "1", "-"), "") + "Had.8\n",
        lines((SIGNS + 1) // 2, ""),
        lines((1 - SIGNS) // 2, " "),
        lines(SIGNS * 1.0, ","),
        lines(SIGNS * 1.0, ";").replace(".", ","),
        json.dumps(SIGNS.tolist()),
    ],
    ids=lambda content: ascii(content[:16]),
)
def test_real_hadamard_files(saved, content):
    assert ec.read_hadamard(saved(content)) == ec.paley(7)


def test_butson_files(saved):
    table = ec.character_table([3, 4])
    path = saved(lines(table.exponents))
    assert ec.read_hadamard(path) == ec.read_hadamard(path, root_order=12) == table
    path = saved("BH1333000012021\nBH1333000021012\n")
    assert ec.read_hadamard(path, index=0) == ec.fourier(3)
    for content, message in [
        (path.read_text(), "ambiguous"),
        ("BH133300001202\n", "incomplete"),
        ("++++\n+-+-\n", "incomplete"),
        ("++\n++\n", "not orthogonal"),
        ("++++\n+-+\n", "line 2"),
        ("1 1\n1 x\n", "line 2, entry 2"),
    ]:
        with pytest.raises(ec.ExactCSError, match=message):
            ec.read_hadamard(saved(content))


TABLE = sympy.Matrix([["1/10", -2, "1/4"], [3, "3/2", 0]])


@pytest.mark.parametrize(
    "content",
    [
        "0.1,-2,0.25\n3,1.5,0\n",
        "1/10 −2 1/4\n\n+3. 15e-1 0.0",
        "1.0D-1\t-2\t.25\r\n3\t1.5\t0\r\n".encode("utf-16"),
        "0,1;-2;0,25\n3;1,5;0\n".encode("utf-8-sig"),
        "sep=;\nSensing matrix, run 2;;\n;;\na;b;c\n0,1;-2;0,25;\n3;1,5;0;\n",
        '"0,1","-2","0,25"\n"3","1,5","0"\n',
        ",0,1,2\n0,0.1,-2,0.25\n1,3,1.5,0\n",
        '"","V1","V2","V3"\n"1",0.1,-2,0.25\n"2",3,1.5,0\n',
        "name,a,b,c\nfirst,0.1,-2,0.25\nsecond,3,1.5,0\n",
        "# made by savetxt\n(0.1+0j) (-2+0j) (0.25-0j)\n(3+0j) (1.5+0j) (0+0j)\n",
        "[[0.1, -2, 0.25], [3, 1.5, 0]]",
        "A = [0.1 -2 0.25; 3 1.5 0];",
        "%%MatrixMarket matrix array real general\n2 3\n0.1\n3\n-2\n1.5\n0.25\n0\n",
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_tables(saved, content):
    assert ec.read_matrix(saved(content)).to_sympy() == TABLE


def test_complex_entries(saved):
    frame = ec.read_matrix(saved("1+2i, 1 - 2j, -i, 2.5e-1i, 1/2+1/4i, 1e+1-1e+1*I, 1+-2j\n"))
    assert frame.to_numpy().tolist() == [[1 + 2j, 1 - 2j, -1j, 0.25j, 0.5 + 0.25j, 10 - 10j, 1 - 2j]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2\n3,x\n", "line 2, entry 2"),
        ("x,2\n3,4\n5,6\n", "line 1, entry 1"),
        ("nan,nan\n3,4\n", "line 1, entry 1"),
        ("log(2),log(3)\n3,4\n", "line 1, entry 1"),
        ("1,2\n3,4\n#DIV/0!,#DIV/0!\n", "line 3, entry 1"),
        ("1,,2\n3,4,5\n", "line 1, entry 2: it is empty"),
        ("1 2\n3\n", "line 2 has 1"),
        ("1,2\nnote,here\n3,4\n", "line 2"),
        ('// mine\n{"format": "exactcs-frame", "blocks": [[0, 1], [1, 2]]}', "not JSON"),
        ("rec(v := 3, blocks := [[1, 2], [2, 3]], r := [1, 2, 1])", r"\['v', 'blocks', 'r'\].*variable="),
        ("1/0 1\n", "zero"),
        ("1e999999999 1\n", "exponent"),
        ("1,234\t5\n2\t1\n", "ambiguous"),
        ("1.234;5\n2;1\n", "ambiguous"),
        ("1,5;2.5\n2;1\n", "point"),
        ("0,1,2\n5,6,7\n", "ambiguous"),
        ("1\n2\n3\n4\n", "ambiguous"),
        ("__import__('os').getpid() 1\n", "not a number|no numbers"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n", "promises 2"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n1 1 2\n", "twice"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 1\n", "outside"),
        ("%%MatrixMarket matrix coordinate real general\n9999999 9999999 0\n", "limit"),
        ("3 2\n1 2\n1 1 1\n2 1\n1\n1\n2\n1 3\n2\n", "disagree"),
        ("3 2\n1 2\n1 1 1\n2 1\n1\n1\n2\n", "incomplete"),
    ],
)
def test_bad_tables(saved, content, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.read_matrix(saved(content))


def test_options_settle_what_is_ambiguous(saved):
    assert ec.read_matrix(saved("1,234\t5\n"), decimal=",").to_sympy()[0] == Fraction(1234, 1000)
    assert [ec.read_matrix(saved("0,1,2\n5,6,7\n"), header=h).shape[0] for h in (True, False)] == [1, 2]
    for path, shape in ((saved("1\n2\n3\n4\n"), (1, 2)), (saved("1\n2\n3\n4\n", "1x2_etf.txt"), None)):
        assert ec.read_matrix(path, shape=shape).to_numpy().tolist() == [[1 + 3j, 2 + 4j]]
    assert ec.read_matrix(saved("3 2\n1 2\n1 1 1\n2 1\n1\n1\n2\n1 2\n3 0\n")).to_numpy().tolist() == [
        [1, 1, 0],
        [0, 0, 1],
    ]


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
def test_matrix_market_agrees_with_scipy(tmp_path, symmetry, form):
    a = np.arange(9).reshape(3, 3) * (0.5 - 2j) + 1j
    a = {"general": a, "symmetric": a + a.T, "skew-symmetric": a - a.T, "hermitian": a + a.conj().T}[symmetry]
    scipy.io.mmwrite(tmp_path / "a.mtx", form(a), symmetry=symmetry)
    assert np.array_equal(ec.read_matrix(tmp_path / "a.mtx").to_numpy(), a)


@pytest.mark.usefixtures("no_child")
def test_binary_files(tmp_path):
    a = np.arange(6).reshape(2, 3) / 10
    np.savez(tmp_path / "two.npz", A=a, B=a.T)
    scipy.io.savemat(tmp_path / "two.mat", {"A": scipy.sparse.csc_array(a), "B": a.T, "n": 2, "note": "text"})
    np.save(tmp_path / "one.npy", np.asfortranarray(a.astype(">f8")))
    assert np.array_equal(ec.read_matrix(tmp_path / "one.npy").to_numpy(), a)
    for name in ("two.npz", "two.mat"):
        with pytest.raises(ec.ExactCSError, match=r"ambiguous.*\['A', 'B'\]"):
            ec.read_matrix(tmp_path / name)
        assert np.array_equal(ec.read_matrix(tmp_path / name, variable="A").to_numpy(), a)


def test_bad_binary_files(tmp_path):
    np.save(tmp_path / "pickle.npy", np.array([[Fraction(1, 3)]]))
    with open(tmp_path / "huge.npy", "wb") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        )
    np.save(tmp_path / "cut.npy", np.eye(9))
    (tmp_path / "cut.npy").write_bytes((tmp_path / "cut.npy").read_bytes()[:-8])
    np.savez(tmp_path / "wild.npz", format="csr", shape=(1, 2), data=[1.0], indices=[10**6], indptr=[0, 1])
    for name, message in [
        ("pickle.npy", "plain numbers"),
        ("huge.npy", "limit"),
        ("cut.npy", "damaged"),
        ("wild.npz", "damaged"),
        ("absent.npy", "cannot read"),
    ]:
        with pytest.raises(ec.ExactCSError, match=message):
            ec.read_matrix(tmp_path / name)


def test_a_mat_file_that_crashes_scipy(tmp_path):
    scipy.io.savemat(path := tmp_path / "a.mat", {"A": np.eye(2)})
    data = bytearray(path.read_bytes())
    data[176] = 0  # the type of the entries
    path.write_bytes(data)
    with pytest.raises(ec.ExactCSError, match="damaged"):
        ec.read_matrix(path)


def test_published_packings_and_parity_checks(public_data):
    with open(public_data / "INDEX.tsv", encoding="utf-8") as index:
        rows = [
            row
            for row in csv.DictReader(index, delimiter="\t")
            if row["file"].startswith(("packings", "parity"))
        ]
    assert len(rows) == len([*public_data.glob("packings/*"), *public_data.glob("parity/*")])
    for row in rows:
        published = row["recomputed in floating point"].partition("coherence ")[2].partition(";")[0]
        certificate = ec.certify(ec.read_matrix(public_data / row["file"]))
        assert f"{float(certificate.coherence):.{len(published) - 2}f}" == published
        assert_accepted(certificate)


def test_a_published_etf_is_not_one_as_written(public_data):
    certificate = ec.certify(ec.read_matrix(public_data / "packings/10x16_etf.txt"))
    assert (certificate.is_etf, certificate.welch_bound) == (False, sympy.Rational(1, 5))
    assert "0.200000000725" in str(certificate)
    assert "7.25e-10 above" in str(certificate)


def test_published_designs(public_data):
    for name, v, k in [
        ("planes/hughes9.txt", 91, 10),
        ("planes/pg23.txt", 13, 4),
        ("designs/data.15", 15, 3),
        ("designs/data.27", 27, 3),
    ]:
        design = ec.read_design(public_data / name)
        assert (len(design.points), set(design.block_sizes)) == (v, {k})
        assert ec.certify(ec.simplex_frame(design)).is_etf
    with pytest.raises(ec.ExactCSError, match=r"pair \{1, 2\} is in both block 0"):
        ec.read_design(public_data / "designs/v012_k4_t3.txt.gz")


def test_published_hadamard_matrices(public_data):
    for name, order in [
        ("had.12.txt", 12),
        ("had-16-0.txt", 16),
        ("had-16-zedfr98.txt", 16),
        ("had20.txt", 20),
    ]:
        assert ec.read_hadamard(public_data / "hadamard" / name).order == order
    with pytest.raises(ec.ExactCSError, match="incomplete"):
        ec.read_hadamard(public_data / "hadamard/had-16-twin.txt")
    butson = ec.read_hadamard(public_data / "complex_hadamard/BH-12-3.txt", index=1)
    assert (butson.order, butson.root_order) == (12, 3)
    frame = ec.design_frame(ec.steiner_system(25, 3), ec.read_hadamard(public_data / "hadamard/had.12.txt"))
    assert (frame.shape, frame.is_real) == ((100, 300), True)
