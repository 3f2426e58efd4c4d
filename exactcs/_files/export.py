"""Writing a matrix."""

import json
import os
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from sys import float_info
from typing import Any, BinaryIO, cast

import numpy as np
from numpy.typing import DTypeLike

from exactcs._certify.certificate import Certificate, ledger_of
from exactcs._certify.certify import certify
from exactcs._certify.document import document, write_document
from exactcs._certify.recovery import sparsity_after_rounding
from exactcs._files.packings import fold, names_the_shape
from exactcs._files.typeset import as_gap, as_latex
from exactcs._matrices.convert import MatrixLike, as_frame
from exactcs._matrices.frame import Frame, matrix_of
from exactcs._matrices.matrix import ROUNDING, common_scale, is_exact_in_floats
from exactcs._support.atomic import PathLike, as_path, replacing, require_writable, together
from exactcs._support.errors import ExactCSError, brief

SUFFIXES = (".npy", ".npz", ".mtx", ".mat", ".csv", ".json", ".tex", ".g")
_SPARSE_FIELDS = {"data", "indices", "indptr", "format", "shape", "_is_array"}  # of SciPy's .npz
_ONE_MATRIX = re.compile(
    rb"A := \[\n[^;#]*;\n|\\left\(\\begin\{array\}(?:(?!\\end|%).)*+\\end\{array\}\\right\)\n", re.DOTALL
)
_SINGLE_LOSS = 2**27  # how many times the rounding allowed in float64 is allowed in float32
_LARGEST_INTEGER = 2**46  # which rounding still recovers from a float within 2^-49 of it


@dataclass(frozen=True)
class Export:
    """Each entry written, times √`scale_squared`, is within `relative_error` of the true one.

    Zeros are exact.

    A frame that is known by its Gram matrix has no true entries. Then `is_up_to_rotation`, and each inner
    product is within `relative_error` of the true one, relative to the two norms.
    """

    _source: Frame | Certificate = field(repr=False, compare=False)
    relative_error: Fraction = Fraction(0)
    scale_squared: Fraction = Fraction(1)
    is_up_to_rotation: bool = False

    @cached_property
    def recoverable_sparsity(self) -> int:
        """ℓ1 minimisation with the matrix as written recovers so many entries. Asking may certify it."""
        if isinstance(source := self._source, Frame) and matrix_of(source).probe_seed is not None:
            return 0
        certificate = source if isinstance(source, Certificate) else certify(source)
        if not self.relative_error:
            return certificate.recoverable_sparsity.lower
        error = self.relative_error / 2 if self.is_up_to_rotation else self.relative_error  # by L43
        return sparsity_after_rounding(ledger_of(certificate), error)


def write_matrix(
    matrix: MatrixLike | Certificate,
    path: PathLike,
    *,
    integers: bool = False,
    dtype: DTypeLike = "float64",
    force: bool = False,
) -> Export:
    """Write a frame (or a certificate's frame), in the format that the suffix names.

    .npy and .csv are dense floats, and .npz and .mtx sparse. A .mat file holds the variable `A`, sparse
    if most entries are 0. .json holds the exact frame, and .tex (LaTeX) and .g (GAP) its exact entries.
    A .txt file whose name gives the shape, such as
    6x48_abc.txt, has the layout of Game of Sloanes. A failure leaves an old file whole.

    With `integers`, it writes `frame.as_integers()` with no decimal points, and the result gives the factor
    that was left out. To measure with that file, certify and recover with `frame.as_integers()` too.

    With `dtype="float32"`, a .npy, .npz or .mat file holds single precision, which for a complex matrix is
    complex64. The result gives the sparsity that survives that rounding, and `check` derives it again.

    A write-protected file, or one that holds other variables or other text, is replaced only with `force`.

    A `probe` is not certified, and its seed is saved beside it, in NAME.probe.json. That file, without which
    its readings are of no use, is replaced by another probe's only with `force`.
    """
    if isinstance(matrix, str | os.PathLike):
        raise ExactCSError("write_matrix takes the matrix first, and then the path")
    frame = matrix.frame if isinstance(matrix, Certificate) else as_frame(matrix)
    suffix = require_matrix_name(path, frame.shape)
    is_single = is_single_precision(dtype, path)
    require_writable(path, force)
    if not force:
        require_no_workspace(path)
    with together(force):
        if matrix_of(frame).probe_seed is not None:
            _save_seed(frame, as_path(path), force)
        export = _write(frame, path, suffix, integers, is_single)
    return replace(export, _source=matrix) if isinstance(matrix, Certificate) else export


def is_single_precision(dtype: DTypeLike, path: PathLike) -> bool:
    """Text has no float32, and its shortest decimals would be a third matrix."""
    name = getattr(dtype, "__name__", str(dtype))
    if name not in ("float", "float64", "complex", "complex128", "float32", "complex64"):
        raise ExactCSError(f"dtype must be float64 or float32, not {brief(dtype)}")
    is_single = name in ("float32", "complex64")
    if is_single and as_path(path).suffix.lower() not in (".npy", ".npz", ".mat"):
        raise ExactCSError(f"cannot write {path} in float32: the name must end in .npy, .npz or .mat")
    return is_single


def seed_file(export: Path) -> Path:
    return export if export.suffix.lower() == ".json" else export.with_suffix(".probe.json")


def _save_seed(probe: Frame, export: Path, force: bool) -> None:
    path, content, old = seed_file(export), document(probe, None), None
    with suppress(OSError, ValueError, LookupError, TypeError):
        old = json.loads(path.read_bytes())["matrix"]
    if not force and old != content["matrix"] and path.is_file() and path.stat().st_size:
        raise ExactCSError(
            f"{path} may hold the seed of another probe, which would be lost: choose another name, "
            "or give force=True (--force)"
        )
    if path != export:
        write_document(content, path)


def _write(frame: Frame, path: PathLike, suffix: str, integers: bool, is_single: bool) -> Export:
    if suffix == ".json":
        if integers:
            raise ExactCSError("a .json file holds the exact frame: write integers to another format")
        write_document(document(frame, None), path)
        return Export(frame)
    if suffix in (".tex", ".g"):
        text = (as_latex if suffix == ".tex" else as_gap)(
            matrix_of(frame.as_integers() if integers else frame)
        )
        with replacing(path) as file:
            file.write(text.encode())
        scale = common_scale(matrix_of(frame)) if integers else Fraction(1)
        return Export(frame, scale_squared=scale)
    written = frame.as_integers() if integers else frame
    is_dense = suffix in (".npy", ".csv", ".txt") or (is_single and suffix == ".mat")  # as MATLAB needs
    array = written.to_numpy() if is_dense else written.to_scipy()
    if integers:
        array = _whole_numbers(array, keep_floats=suffix == ".mat")
        _write_entries(_as_single(array, 0)[0] if is_single else array, path, suffix)
        return Export(frame, scale_squared=common_scale(matrix_of(frame)))
    is_exact = is_exact_in_floats(matrix_of(frame))
    if is_single:
        array, is_unchanged = _as_single(array, 2**-24)
        is_exact = is_exact and is_unchanged
    if suffix in (".csv", ".mtx", ".txt"):
        values = array if isinstance(array, np.ndarray) else array.data
        if any(((part != 0) & (abs(part) < float_info.min)).any() for part in (values.real, values.imag)):
            raise ExactCSError(
                f"cannot write {path}: a short decimal is too far from a subnormal entry; use .npy"
            )
        is_exact = is_exact and _are_short_decimals(values)
    _write_entries(array, path, suffix)
    if is_exact:
        return Export(frame)
    gram_error, loss = matrix_of(frame).gram_error, _SINGLE_LOSS if is_single else 1
    return Export(frame, loss * (gram_error or ROUNDING), is_up_to_rotation=bool(gram_error))


def _as_single(array: Any, allowed: float) -> tuple[Any, bool]:
    """In float32 or complex64, if that moves each entry by at most `allowed` of itself; and whether by 0."""
    with np.errstate(over="ignore"):
        single = array.astype(np.complex64 if np.iscomplexobj(array) else np.float32)
    before, after = (each if isinstance(each, np.ndarray) else each.data for each in (array, single))
    moved = abs(after - before)
    if (moved > allowed * abs(before)).any():
        raise ExactCSError("an entry is too large or too small for float32: write float64")
    return single, not moved.any()


def _write_entries(array: Any, path: PathLike, suffix: str) -> None:
    """For a matrix, .txt means a packing. For a signal it means plain rows."""
    if suffix != ".txt":
        write_floats(array, path, "A")
        return
    with replacing(path) as file:
        file.write(fold(array))


def _are_short_decimals(values: Any) -> bool:
    """Multiples of 2^-10 below 10^5 have at most 15 digits, so text gives them exactly."""
    return bool(abs(values).max(initial=0) < 10**5 and (np.round(values * 2**10) == values * 2**10).all())


def _whole_numbers(core: Any, keep_floats: bool) -> Any:
    """MATLAB computes with doubles, and NumPy has no complex integers."""
    values = core if isinstance(core, np.ndarray) else core.data
    if abs(values).max(initial=0) > _LARGEST_INTEGER:
        raise ExactCSError(f"an entry is over {_LARGEST_INTEGER:,}: write the exact frame, to a .json file")
    np.round(values, out=values)
    values += 0  # turns -0.0 into 0.0
    return core if keep_floats or np.iscomplexobj(values) else core.astype(np.int64)


def require_matrix_name(path: PathLike, shape: tuple[int, int]) -> str:
    """The suffix. A packing's file does not state its shape, so its name must."""
    if as_path(path).suffix.lower() != ".txt":
        return require_suffix(path, SUFFIXES)
    if not names_the_shape(as_path(path).name, shape):
        raise ExactCSError(
            f"cannot write {path}: the name must end in one of {', '.join(SUFFIXES)}, or for the layout of "
            f"Game of Sloanes it must give the shape, as in {shape[0]}x{shape[1]}_abc.txt"
        )
    return ".txt"


def require_no_workspace(path: PathLike, variable: str = "A") -> None:
    """A file that can hold several variables is replaced only if it holds just what we would write."""
    file = as_path(path)
    if (
        file.suffix.lower() not in (".mat", ".npz", ".tex", ".g")
        or not file.is_file()
        or not file.stat().st_size
    ):
        return
    if file.suffix.lower() in (".tex", ".g"):  # a paper or a program, unless it is one matrix as we write it
        if not _ONE_MATRIX.fullmatch(file.read_bytes()):
            raise ExactCSError(
                f"writing {path} would destroy other text: choose another name, or give force=True (--force)"
            )
        return
    from scipy import io

    try:
        if file.suffix.lower() == ".mat":
            names = {name for name, _, _ in io.whosmat(str(file))} - {variable}
        else:
            with np.load(file) as archive:
                names = set(archive.files) - (_SPARSE_FIELDS if "format" in archive else set())
    except Exception:  # The libraries raise all sorts at a file that they cannot list.
        names = {"its contents"}
    if names:
        raise ExactCSError(
            f"writing {path} would destroy {brief(', '.join(sorted(names)))}: choose another name, "
            "or give force=True (--force)"
        )


def require_suffix(path: PathLike, known: tuple[str, ...]) -> str:
    suffix = as_path(path).suffix.lower()
    if suffix not in known:
        raise ExactCSError(f"cannot write {path}: the name must end in one of {', '.join(known)}")
    return suffix


def write_floats(array: Any, path: PathLike, name: str) -> None:
    from scipy import io, sparse

    suffix = as_path(path).suffix.lower()
    with replacing(path) as file:
        if suffix == ".npy":
            np.save(file, array)
        elif suffix == ".npz":
            sparse.save_npz(file, array)
        elif suffix == ".mtx":
            io.mmwrite(file, array, symmetry="general")
        elif suffix == ".mat":
            full = not isinstance(array, np.ndarray) and 2 * array.nnz > array.shape[0] * array.shape[1]
            variables = {name: array.toarray() if full else array}
            io.savemat(cast(Any, file), variables, oned_as="column", do_compression=True)
        else:
            write_rows(array, file)


def write_rows(array: Any, file: BinaryIO) -> None:
    """CSV with the shortest decimals that give the same floats."""
    spell = (lambda z: f"{z.real!r}{z.imag:+}j" if z else "0") if np.iscomplexobj(array) else repr
    for row in array.reshape(len(array), -1):
        file.write((",".join(map(spell, row.tolist())) + "\n").encode())
