"""The options that win over a guess, and ordinary files that need none."""

import inspect
import logging
import resource
import subprocess
import sys
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
import typer
from sympy import Matrix, Rational, S
from typer.testing import CliRunner

import exactcs as ec
from exactcs._cli.app import app
from exactcs._files.source import Options

INPUTS = Path(__file__).parent / "inputs"
M = [[1, 0, 1], [0, 1, 1]]
BLOCKS = [[1, 0, 0, 1, 2], [0, 1, 0, 1, 3], [0, 0, 1, 1, 4], [1, 1, 1, 0, 5]]
GENES = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
BITS = [[0, 0, 1, 1], [0, 1, 0, 1], [1, 0, 1, 0]]
SPECTRUM = S("[[5001/10, 21/2], [5003/10, 23/2], [1001/2, 19/2]]")
FIVE = [[1, 0, 0, 1, 1], [0, 1, 0, 1, 2], [0, 0, 1, 0, 2]]
FANO = [[1, 2, 3], [1, 4, 5], [1, 6, 7], [2, 4, 6], [2, 5, 7], [3, 4, 7], [3, 5, 6]]


def read(path, **options):
    return ec.read_matrix(path, **options).to_sympy()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("name_then_numeric_id.csv", GENES),
        ("two_label_columns.csv", GENES),
        ("name_id_barcode.csv", BITS),
        ("blank_blocks.csv", BLOCKS),
        ("comment_between.txt", BLOCKS),
        ("empty_row.csv", [[7, 2, 3], [1, 1, 1], [4, 5, 7], [2, 2, 1]]),
        ("header_with_units.csv", [[7, 2, 3], [4, 5, 7]]),
        ("blank_semicolon_rows.csv", S("[[1/2, -5/4, 3], [2, 1/8, -15/2], [4, 9, 3/4]]")),
        ("prints_after.py.txt", M),
    ],
)
def test_files_that_need_no_option(name, expected):
    assert read(INPUTS / name) == Matrix(expected)


@pytest.mark.parametrize(
    ("name", "question", "options", "expected"),
    [
        ("numbered_bit_rows.txt", "label_columns=", {"label_columns": 1}, BITS),
        ("numbered_bit_rows.txt", "label_columns=", {"label_columns": 0}, [[1, 11], [2, 101], [3, 1010]]),
        ("first_row_i_j.txt", "header=False", {"header": False}, S("[[I, I], [1, -1]]")),
        ("first_row_i_j.txt", "header=True", {"header": True}, [[1, -1]]),
        ("instrument_header.txt", "skip_rows=", {"skip_rows": 5}, SPECTRUM),
        ("first_row_im_i.csv", "header=False", {"header": False}, S("[[I, I, I], [1, 0, 1], [0, 1, 1]]")),
        ("row_named_sum.csv", "max_rows=2 to keep it", {"max_rows": 2}, [[1, -1, 0], [1, 1, 0]]),
        ("five_vectors_one_column.txt", "shape=", {"shape": (3, 5)}, FIVE),
    ],
)
def test_files_that_ask(name, question, options, expected):
    with pytest.raises(ec.ExactCSError, match=question):
        read(INPUTS / name)
    assert read(INPUTS / name, **options) == Matrix(expected)


def test_blank_lines_divide_only_on_request(caplog):
    with caplog.at_level(logging.INFO, "exactcs"):
        read(INPUTS / "blank_blocks.csv")
    assert "2 blocks of rows as one matrix" in caplog.text
    assert read(INPUTS / "blank_blocks.csv", index=1) == Matrix(BLOCKS[2:])
    assert read(INPUTS / "blank_blocks.csv", stack=True) == Matrix(BLOCKS[:2]).row_join(Matrix(BLOCKS[2:]))


@pytest.mark.parametrize("footer", ["END\t3\nCHECKSUM\t17\n", "\n[Comments]\nOperator\tlab 4\n[1, 2]\n" * 9])
def test_max_rows_leaves_out_a_footer(saved, footer):
    text = (INPUTS / "instrument_header.txt").read_text() + footer
    assert read(saved(text), skip_rows=5, max_rows=3) == Matrix(SPECTRUM)
    assert read(saved(text), skip_rows=4, max_rows=2) == Matrix(SPECTRUM[:2])


def test_the_advice_names_both_ends(saved):
    with pytest.raises(ec.ExactCSError, match=r"line \d.*skip_rows=.*max_rows="):
        read(saved((INPUTS / "instrument_header.txt").read_text() + "CHECKSUM\t17\n"))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("7,2024-01-01,0.5,1,0,1\n9,2024-01-02,0.25,0,1,1\n", {"label_columns": 3}),
        (",,1,2,3\nx,7,1,0,1\nx,9,0,1,1\n", {"label_columns": 2}),
        ("a,b,c,d,e,f,g\nu,v,w,x,1,0,1\nuu,vv,ww,xx,0,1,1\n", {"label_columns": 4}),
        ("pool,s1,s2,s3\nA,1,0,1\nB,0,1,1\nTotal,1,1,2\n", {"max_rows": 2}),
        ("0,1,2\n1,0,1\n0,1,1\n5,5,5\n", {"header": True, "max_rows": 2}),
        ("junk 1 2 [\nA = [1 0 1; 0 1 1];\n", {"skip_rows": 1}),
        ("1,0,1,first try\n0,1,1,\n", {}),
        ("a;b;c;notes\n1;0;1;checked twice\n0;1;1;fine\n", {}),
        ('My matrix\n""\n1 0 1\n0 1 1\n', {}),
        ('My matrix\n""\n1,0,1\n0,1,1\n', {}),
        ("<b>first</b>,1,0,1\nsecond,0,1,1\n", {}),
        ("sep=,\n[[1, 0, 1], [0, 1, 1]]\n", {}),
        ("Results\n=======\n1 0 1\n0 1 1\n", {}),
    ],
)
def test_any_table_can_be_read(saved, text, options):
    assert read(saved(text), **options) == Matrix(M)


def test_a_numeric_column_beside_bits_is_asked_about(saved):
    with pytest.raises(ec.ExactCSError, match=r"column 2 is ambiguous.*label_columns="):
        read(saved("name,weight,bit1,bit2,bit3\ngeneA,67,1,0,1\ngeneB,17,0,1,1\n"))


def test_a_slip_in_a_row_is_named(saved):
    with pytest.raises(ec.ExactCSError, match="line 4, entry 2: 'o'"):
        read(saved("1 0 1\n0 1 1\n1 1 0\n1 o 1\n"))


def test_the_shape_of_a_packing_with_a_vector_on_each_line():
    frame = ec.read_matrix(path := INPUTS / "five_vectors.txt", shape=(3, 5))
    assert (frame.to_sympy(), ec.certify(frame).coherence) == (Matrix(FIVE), S("1/sqrt(2)"))
    assert read(path, shape=(5, 3)) == Matrix(FIVE).T
    with pytest.raises(ec.ExactCSError, match="it is 5×3"):
        read(path, shape=(5, 9))


def test_a_count_of_rows_past_any_file(tmp_path):
    np.save(tmp_path / "a.npy", np.array(BLOCKS))
    for path in (INPUTS / "blank_blocks.csv", tmp_path / "a.npy"):
        assert read(path, max_rows=10**20) == Matrix(BLOCKS)
    assert ec.read_design(INPUTS / "underlined_title_design.txt", skip_rows=2, max_rows=10**20) == ec.Design(
        FANO
    )


def test_columns_are_picked_for_any_reader(saved, tmp_path):
    padded = np.array([[1, 7, 1, 0], [1, 7, 0, 1]])
    np.save(tmp_path / "a.npy", padded)
    scipy.sparse.save_npz(tmp_path / "a.npz", scipy.sparse.coo_array(padded))
    market = "%%MatrixMarket matrix array real general\n2 4\n1\n1\n0.7\n0.7\n1\n0\n0\n1\n"
    texts = [str(padded.tolist()), "Run 4 of 7, again\n1 x 1 0\n1 y 0 1\n", market]
    for path in [
        tmp_path / "a.npy",
        tmp_path / "a.npz",
        *(saved(x, f"{k}.txt") for k, x in enumerate(texts)),
    ]:
        assert read(path, columns=[2, 3, 0]) == Matrix(M)
    for text in ("Plate,7\nc,lot,a,b\n1,x,1,0\n1,y,0,1\n", '"c" "a" "b"\n"1" 1 1 0\n"2" 1 0 1\n'):
        frame = ec.read_matrix(saved(text), columns=["A", "b", "c"])
        assert (frame.to_sympy(), frame.column_names) == (Matrix(M), ("a", "b", "c"))
    plots = "yield,variety,block\n" + "".join(f"0.5,{x},{b}\n" for b, block in enumerate(FANO) for x in block)
    assert ec.read_design(saved(plots), rows="pairs", columns=["block", "variety"]) == ec.Design(FANO)
    assert ec.read_hadamard(saved("1 9 1\n1 9 -1\n"), columns=[0, 2]) == ec.fourier(2)


@pytest.mark.usefixtures("no_child")
def test_the_options_cut_arrays_too(tmp_path):
    padded = np.pad(M, ((1, 2), (2, 0)), constant_values=7)
    np.save(tmp_path / "a.npy", padded)
    scipy.sparse.save_npz(tmp_path / "a.npz", scipy.sparse.coo_array(padded))
    scipy.io.savemat(tmp_path / "a.mat", {"A": padded})
    for name in ("a.npy", "a.npz", "a.mat"):
        assert read(tmp_path / name, skip_rows=1, max_rows=2, label_columns=2) == Matrix(M)
    with pytest.raises(ec.ExactCSError, match="leave no matrix"):
        read(tmp_path / "a.npy", skip_rows=5)


def test_complex_pages_go_side_by_side():
    with pytest.raises(ec.ExactCSError, match=r"stack=True \(--stack\)"):
        read(path := INPUTS / "complex_pages.npy")
    assert np.array_equal(ec.read_matrix(path, stack=True).to_numpy(), np.hstack(list(np.load(path))))
    assert ec.read_matrix(path, stack=True).shape == (3, 4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stack": True, "index": 0}, "only one"),
        ({"row_labels": False, "label_columns": 2}, "disagree"),
        ({"skip_rows": -1}, "skip_rows"),
        ({"skip_rows": 10**12}, "nothing is left"),
        ({"max_rows": 0}, "max_rows"),
        ({"label_columns": 5}, "no numbers"),
        ({"columns": [5]}, "no column 5"),
        ({"columns": ["x"]}, "no line names"),
        ({"columns": [1, 1]}, "each once"),
        ({"columns": "ab"}, "collection"),
    ],
)
def test_options_that_make_no_sense(options, message):
    with pytest.raises(ec.ExactCSError, match=message):
        read(INPUTS / "blank_blocks.csv", **options)


def test_every_reader_and_command_takes_every_option(monkeypatch):
    monkeypatch.undo()
    for reader in (ec.read_matrix, ec.read_design, ec.read_hadamard):
        assert set(Options.__annotations__) <= set(inspect.signature(reader).parameters)
    for name in ("certify", "recover", "simulate"):
        flags = {flag for each in typer.main.get_command(app).commands[name].params for flag in each.opts}
        assert {f"--{option.replace('_', '-')}" for option in Options.__annotations__} <= flags


# ---------------------------------------------------------------------------------- designs


def test_a_title_that_starts_with_a_number_is_refused():
    with pytest.raises(ec.ExactCSError, match=r"line 1.*skip_rows="):
        ec.read_design(INPUTS / "underlined_title_design.txt")


def test_a_block_and_a_point_on_each_line(saved, caplog):
    with pytest.raises(ec.ExactCSError, match="--rows-are pairs"):
        ec.read_design(INPUTS / "long_format_design.tsv")
    shifts = [[f"T{(k + d) % 7 + 1}" for d in (0, 1, 3)] for k in range(7)]
    assert ec.read_design(INPUTS / "long_format_design.tsv", rows="pairs") == ec.Design(shifts)
    plots = "".join(f"{7 * b + x},{b},{x},{x / 3:.2f}\n" for b, block in enumerate(FANO) for x in block)
    for text in (plots, "Field trial\nplot,block,variety,yield\n" + plots):
        with caplog.at_level(logging.INFO, "exactcs"):
            assert ec.read_design(saved(text), rows="pairs", label_columns=1) == ec.Design(FANO)
    assert "columns after the block and the point" in caplog.text


def test_designs_and_hadamard_matrices_take_the_options(saved):
    rows = "".join(f"day 3 {' '.join(map(str, block))}\n" for block in FANO)
    options = {"skip_rows": 1, "max_rows": 7, "label_columns": 2}
    assert ec.read_design(saved(f"1 2\n{rows}8 9 10\n"), **options) == ec.Design(FANO)
    columns = "\n".join(" ".join(map(str, points)) for points in zip(*FANO, strict=True))
    assert ec.read_design(saved(columns), transpose=True) == ec.Design(FANO)
    assert ec.read_design(
        saved("[[[1, 2], [3, 4]], [[1, 3], [2, 4]], [[1, 4], [2, 3]]]"), stack=True
    ) == ec.Design([[1, 2], [3, 4], [1, 3], [2, 4], [1, 4], [2, 3]])
    sylvester = ec.read_hadamard(saved("1 1\n1 -1\n"))
    assert (
        ec.read_hadamard(saved("9 9\n5 x 1 1\n6 y 1 -1\n7 7\n"), skip_rows=1, max_rows=2, label_columns=2)
        == sylvester
    )
    assert ec.read_hadamard(saved("[1 1; 1 -1]/sqrt(2)")) == sylvester
    assert ec.read_hadamard(saved("[[[1], [1]], [[1], [-1]]]"), stack=True) == sylvester
    assert ec.read_hadamard(saved("1 -1\n1 1\n"), transpose=True) == ec.read_hadamard(saved("1 1\n-1 1\n"))


def test_a_note_is_made_once(saved, caplog):
    with caplog.at_level(logging.INFO, "exactcs"), pytest.raises(ec.ExactCSError):
        ec.read_design(saved("My design\n" + "1 2 3\n1 2 4\n1 5 6\n" * 4 + "1 2 7\n1 2 8\n"))
    assert caplog.text.count("skipped line 1") == 1


# ---------------------------------------------------------------------------------- binary files


def sheet_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.usefixtures("no_child")
def test_a_formula_that_was_never_calculated(tmp_path):
    """XlsxWriter saves 0 as its value, and asks for everything to be calculated on loading."""
    sheet_of([[1, "=1/SQRT(2)"], [0, 1]]).save(tmp_path / "plain.xlsx")
    for value, asks in ((b"0", True), (b"0.75", True), (b"0", False)):
        with (
            zipfile.ZipFile(tmp_path / "plain.xlsx") as old,
            zipfile.ZipFile(tmp_path / "a.xlsx", "w") as new,
        ):
            for name in old.namelist():
                data = old.read(name).replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>")
                data = data.replace(b"<v/>", b"<v>%s</v>" % value)
                new.writestr(name, data if asks else data.replace(b'fullCalcOnLoad="1"', b""))
        if value == b"0" and asks:
            with pytest.raises(ec.ExactCSError, match="open the workbook and save it again"):
                read(tmp_path / "a.xlsx")
        else:
            assert read(tmp_path / "a.xlsx")[0, 1] == Rational(value.decode())


@pytest.mark.usefixtures("no_child")
def test_styled_empty_cells_far_away(tmp_path):
    book = sheet_of(BITS)
    for place in ("XFD1", "A1048576"):
        book.active[place].font = openpyxl.styles.Font(bold=True)
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx") == Matrix(BITS)


@pytest.mark.parametrize("name", ["A.xlsx", "A.json"])
@pytest.mark.usefixtures("no_child")
def test_a_decimal_comma_is_for_text(tmp_path, name):
    sheet_of([[0.5, 0], [0, "0,25"]]).save(tmp_path / "A.xlsx")
    (tmp_path / "A.json").write_text("[[0.5, 0], [0, 0.25]]")
    (tmp_path / "y.csv").write_text("1,5\n0,5\n")
    done = CliRunner().invoke(
        app, ["recover", str(tmp_path / name), str(tmp_path / "y.csv"), "--decimal", ","]
    )
    assert np.allclose(np.array(done.stdout.split(), dtype=float), [3, 2])


@pytest.mark.usefixtures("no_child")
def test_a_matrix_at_the_top_wins_over_structs(tmp_path):
    assert read(path := INPUTS / "matrix_and_options.mat") == Matrix(scipy.io.loadmat(path)["A"].astype(int))
    scipy.io.savemat(tmp_path / "a.mat", {"y": [1, 2], "prob": {"A": M}})
    with pytest.raises(ec.ExactCSError, match="variable="):
        read(tmp_path / "a.mat")


def test_a_thousands_mark_is_named(saved):
    with pytest.raises(ec.ExactCSError, match=r"thousands mark '\.'"):
        read(saved("1.500,75;2\n3;4,5\n"))


def test_a_binary_file_of_another_format(saved):
    for data in (
        b"SIMPLE\0\0\0\0" + bytes(range(200, 256)) * 2 + bytes(99) + b"\xd8\xd8" * 9,
        np.eye(9).tobytes(),
    ):
        with pytest.raises(ec.ExactCSError, match="not a text file, nor a binary one"):
            read(saved(data))


@pytest.mark.usefixtures("no_child")
def test_a_group_that_holds_itself(tmp_path):
    with h5py.File(path := tmp_path / "a.mat", "w", userblock_size=512) as file:
        group = file.create_group("s")
        group["self"] = group
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    with pytest.raises(ec.ExactCSError, match="'s' holds itself"):
        read(path)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to a limit on memory")
def test_a_lack_of_memory_is_not_damage(tmp_path):
    scipy.io.savemat(path := tmp_path / "a.mat", {"A": np.zeros((8000, 8000))}, do_compression=True)
    done = subprocess.run(
        [sys.executable, "-m", "exactcs", "certify", path],
        env={"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(Path(ec.__file__).parents[1])},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (600 * 2**20,) * 2),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "out of memory" in done.stderr) == (2, True)


def test_reading_from_threads_leaves_the_warnings_alone(tmp_path, monkeypatch):
    np.save(tmp_path / "a.npy", np.array(M))
    np.savez(tmp_path / "a.npz", A=np.array(M))
    sheet_of(M).save(tmp_path / "a.xlsx")
    before = list(warnings.filters)
    with monkeypatch.context() as patch, ThreadPoolExecutor(4) as threads:
        patch.setattr(warnings, "catch_warnings", None)
        paths = [tmp_path / name for name in ["a.npy", "a.npz"] * 40 + ["a.xlsx"]]
        assert {frame.shape for frame in threads.map(ec.read_matrix, paths)} == {(2, 3)}
    assert warnings.filters == before


def test_a_packing_is_the_export_of_its_certificate(tmp_path):
    ec.certify(ec.read_matrix(path := INPUTS / "6x48_ecs.txt")).save(tmp_path / "cert.json")
    assert ec.check(tmp_path / "cert.json", matrix=path).status == "valid"
    (other := tmp_path / path.name).write_text("0.5\n" + path.read_text().partition("\n")[2])
    assert ec.check(tmp_path / "cert.json", matrix=other).status == "rejected"
