import struct
import sys
import tracemalloc
import zipfile
from datetime import date, time, timedelta
from io import BytesIO

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

import exactcs as ec
from exactcs._files import matrices
from exactcs._files.formats import mat
from exactcs._files.source import Request

M = np.array([[1.0, 0, 1], [0, 1, 1]])
TOO_LARGE = (8192, 16385)


def contents(variables, path):
    """What a format finds, without the cost of a process for each variable."""
    loaded = {variable.name: variable.load()[0] for variable in variables(path, Request("matrix"))}
    return {name: (x.toarray() if scipy.sparse.issparse(x) else x).tolist() for name, x in loaded.items()}


@pytest.mark.usefixtures("no_child")
def test_stacks_of_arrays(tmp_path):
    np.save(tmp_path / "stack.npy", np.array([2 * M, M]))
    np.savez(tmp_path / "stack.npz", A=np.array([2 * M, M]), n=3, note="text")
    scipy.io.savemat(tmp_path / "stack.mat", {"A": np.dstack([2 * M, M])})
    with open(tmp_path / "appended.npy", "wb") as file:
        np.save(file, np.eye(4))
        np.save(file, M[:, None])
    for path in tmp_path.iterdir():
        with pytest.raises(ec.ExactCSError, match=r"2 matrices.*index="):
            ec.read_matrix(path)
        assert np.array_equal(ec.read_matrix(path, index=1, transpose=True).to_numpy(), M.T)
    np.save(tmp_path / "pairs.npy", np.dstack([2 * M, M]))
    assert np.array_equal(ec.read_matrix(tmp_path / "pairs.npy", complex_pairs=True).to_numpy(), (2 + 1j) * M)


@pytest.mark.parametrize("compressed", [False, True])
def test_structs_and_cells(tmp_path, compressed):
    cell = np.empty(2, dtype=object)
    cell[:] = ["text", scipy.sparse.csc_array(2 * M)]
    variables = {"y": [[1, 2]], "prob": {"A": M, "inner": {"c": cell}}}
    scipy.io.savemat(tmp_path / "a.mat", variables, do_compression=compressed)
    expected = {"y": [[1, 2]], "prob.A": M.tolist(), "prob.inner.c{2}": (2 * M).tolist()}
    assert contents(mat.variables, tmp_path / "a.mat") == expected


@pytest.mark.usefixtures("no_child")
def test_a_mat_file_with_only_a_function_handle(tmp_path):
    """MATLAB keeps what its handles need in an array of bytes that has no name."""
    scipy.io.savemat(buffer := BytesIO(), {"w": np.arange(16, dtype=np.uint8)})
    nameless = buffer.getvalue().replace(b"\1\0\1\0w\0\0\0", struct.pack("<II", 1, 0))
    (path := tmp_path / "handle.mat").write_bytes(nameless)
    assert scipy.io.whosmat(path)[0][0] == "__function_workspace__"
    with pytest.raises(ec.ExactCSError, match="holds no matrix"):
        ec.read_matrix(path)


def test_a_sparse_mat_file_is_no_damage_under_any_scipy(tmp_path):
    ec.write_matrix(np.eye(4), tmp_path / "a.mat")
    assert scipy.io.whosmat(tmp_path / "a.mat")[0][2] == "sparse"
    assert np.array_equal(ec.read_matrix(tmp_path / "a.mat").to_numpy(), np.eye(4))


def version_73(path, fill):
    def add(group, name, kind, **options):
        node = group.create_dataset(name, **options) if options else group.create_group(name)
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    with h5py.File(path, "w", userblock_size=512) as file:
        fill(file, add)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path


def test_version_73(tmp_path):
    def fill(file, add):
        add(file, "Z", "double", data=np.rec.fromarrays([M.T, -M.T], names="real,imag"))
        add(file, "text", "char", data=np.array([[104], [105]], dtype=np.uint16))
        add(file, "empty", "double", data=np.array([0, 3], dtype=np.uint64)).attrs["MATLAB_empty"] = 1
        add(add(file, "handle", "function_handle"), "workspace", "double", data=M)
        add(add(file, "prob", "struct"), "B", "logical", data=M.T.astype(np.uint8))
        inner = add(file.create_group("#refs#"), "a", "double", data=3 * M.T)
        add(file, "c", "cell", data=[[inner.ref]], dtype=h5py.ref_dtype)
        group, columns = add(file, "S", "double"), scipy.sparse.csc_array(2 * M)
        group.attrs["MATLAB_sparse"] = np.uint64(2)
        group.update(
            {"data": columns.data, "ir": columns.indices.astype("u8"), "jc": columns.indptr.astype("u8")}
        )

    expected = {"Z": (1 - 1j) * M, "prob.B": M, "c{1}": 3 * M, "S": 2 * M}
    assert contents(mat.hdf5_variables, version_73(tmp_path / "a.mat", fill)) == {
        k: x.tolist() for k, x in expected.items()
    }


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def edited(path, old, new):
    """The workbook with a change in the XML of its sheets."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in data for data in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data.replace(old, new) if "worksheets" in name else data)
    return path


@pytest.mark.usefixtures("no_child")
def test_workbooks(tmp_path):
    path = tmp_path / "a.xlsx"
    framed = [["Pools"], [], [None, "pool", 1, 2, 3], [None, "A", 1, 0, "1"], [None, "B", False, True, 1.0]]
    for rows in (M.tolist(), framed):
        assert np.array_equal(
            ec.read_matrix(workbook(path, Notes=[["Made on Monday"]], A=rows)).to_numpy(), M
        )
    assert np.array_equal(ec.read_matrix(edited(path, b"A1:E5", b"A1:B2")).to_numpy(), M)
    with pytest.raises(ec.ExactCSError, match=r"\['A', 'y'\]"):
        ec.read_matrix(workbook(path, A=[[0.1, 0]], y=[[0]]))
    assert str(ec.read_matrix(path, variable="A").to_sympy()) == "Matrix([[1/10, 0]])"
    assert ec.read_design(workbook(path, D=[[1, 2, 3], [1, 4], [2, 4], [3, 4]])).block_sizes == (3, 2, 2, 2)
    for cell, message in [(None, "empty"), (date(2024, 1, 2), "not a number"), ("#DIV/0!", "not a number")]:
        with pytest.raises(ec.ExactCSError, match=message):
            ec.read_matrix(workbook(path, A=[[1, 0, 1], [0, cell, 1]]))


@pytest.mark.usefixtures("no_child")
def test_a_duration_is_called_one(tmp_path, saved):
    path = workbook(tmp_path / "a.xlsx", A=[[1, 0, 1], [0, 1, timedelta(hours=26, seconds=5)]])
    with pytest.raises(ec.ExactCSError, match=r"line 2, entry 3: '26:00:05' .* a duration"):
        ec.read_matrix(path)
    with pytest.raises(ec.ExactCSError, match="a duration"):
        ec.read_matrix(saved("1,0,1\n0,1,-1:30\n"))
    times = [timedelta(minutes=-90), time(8, 30)]
    path = workbook(path, A=[[label, *row] for label, row in zip(times, M.tolist(), strict=True)])
    assert np.array_equal(ec.read_matrix(path, row_labels=True).to_numpy(), M)


@pytest.mark.parametrize("suffix", [".xlsx", ".mat"])
def test_no_child_imports_from_the_users_folders(tmp_path, monkeypatch, suffix):
    """`python -m` and notebooks put the working folder on the path, and a script its own."""
    for folder in ("work", "data", "script"):
        (tmp_path / folder).mkdir()
        for name in ("json", "openpyxl", "scipy", "lxml"):
            (tmp_path / folder / f"{name}.py").write_text("raise SystemExit('imported')")
        monkeypatch.syspath_prepend(tmp_path / folder)
    monkeypatch.syspath_prepend("")
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(sys.modules["__main__"], "__file__", str(tmp_path / "script/run.py"), raising=False)
    workbook(tmp_path / "data/A.xlsx", A=M.tolist())
    scipy.io.savemat(tmp_path / "data/A.mat", {"A": M})
    assert np.array_equal(ec.read_matrix(f"../data/A{suffix}").to_numpy(), M)


@pytest.mark.usefixtures("no_child")
def test_a_formula_is_its_saved_value_or_nothing(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A=[[1, 0, 1], [0, 1, "=A1+B1"]])
    with pytest.raises(ec.ExactCSError, match="row 2, column 3: the formula has no saved value"):
        ec.read_matrix(path)
    assert np.array_equal(ec.read_matrix(edited(path, b"</f>", b"</f><v>1</v>")).to_numpy(), M)


def test_a_missing_extra_gives_its_command(tmp_path, monkeypatch):
    paths = {
        "excel": workbook(tmp_path / "a.xlsx"),
        "matlab": version_73(tmp_path / "a.mat", lambda *_: None),
    }
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    monkeypatch.setitem(sys.modules, "h5py", None)
    for extra, path in paths.items():
        with pytest.raises(ec.ExactCSError, match=rf'pip install ".\[{extra}\]"'):
            ec.read_matrix(path)


def npy_header():
    header = {"descr": "<f8", "fortran_order": False, "shape": TOO_LARGE}
    np.lib.format.write_array_header_1_0(buffer := BytesIO(), header)
    return buffer.getvalue()


def write_npz(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("A.npy", npy_header())


def write_mat(path):
    scipy.io.savemat(buffer := BytesIO(), {"A": M})
    path.write_bytes(buffer.getvalue().replace(struct.pack("<II", 2, 3), struct.pack("<II", *TOO_LARGE)))


def write_struct(path):
    scipy.io.savemat(buffer := BytesIO(), {"prob": {"A": M}})
    path.write_bytes(buffer.getvalue()[:132] + struct.pack("<I", 8 * 8192 * 16385) + buffer.getvalue()[136:])


HEADERS = {
    "a.npy": lambda path: path.write_bytes(npy_header()),
    "a.npz": write_npz,
    "a.mat": write_mat,
    "struct.mat": write_struct,
    "v73.mat": lambda path: version_73(
        path, lambda file, add: add(file, "A", "double", shape=TOO_LARGE, dtype="f8")
    ),
    "a.mtx": lambda path: path.write_text(
        "%%MatrixMarket matrix array real general\n8192 16385\n" + "0\n" * 10**7
    ),
    "a.qc": lambda path: path.write_text("3 3 20000000\n" + "0 0 0\n" * 3),
}


@pytest.mark.parametrize("name", HEADERS)
def test_too_large_a_matrix_is_refused_from_its_header(tmp_path, name):
    """The data are missing, so a reader that went on to them would call the file damaged."""
    HEADERS[name](tmp_path / name)
    tracemalloc.start()
    try:
        with pytest.raises(ec.ExactCSError, match="the limit is 134,217,728"):
            ec.read_matrix(tmp_path / name)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("name", "content", "count"),
    [
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n32400 64800 2\n1 1 0.5\n9 9 1\n", 2),
        ("a.txt", "# name: A\n# type: sparse matrix\n# nnz: 1\n# rows: 32400\n# columns: 64800\n1 1 1\n", 1),
        ("a.qc", "2 1 32400\n0 5\n", 64800),
        ("a.alist", f"64800 32400\n1 1\n1{' 0' * 64799}\n1{' 0' * 32399}\n1\n1\n", 1),
    ],
    ids=["mtx", "octave", "qc", "alist"],
)
def test_sparse_files_stay_sparse(saved, monkeypatch, name, content, count):
    handed = []
    monkeypatch.setattr(matrices, "as_matrix", lambda x, real=matrices.as_matrix: handed.append(x) or real(M))
    ec.read_matrix(saved(content, name))
    assert (scipy.sparse.issparse(handed[0]), handed[0].shape, handed[0].nnz) == (True, (32400, 64800), count)
