"""exactcs recover."""

import math
import re
import sys
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Exit, Option

from exactcs._cli import common, proving, solvers
from exactcs._cli.common import Status, tell
from exactcs._cli.reading import reads_files
from exactcs._cli.solvers import Solver
from exactcs._errors import ExactCSError, brief
from exactcs._files.export import require_suffix, write_floats, write_rows
from exactcs._files.matrices import read_measurements, read_operator
from exactcs._files.source import Options

_SUFFIXES = (".npy", ".csv", ".txt", ".mat")


@reads_files(shape="matrix_shape")
def recover(
    matrix: Annotated[Path, Argument(help="A certificate, a saved frame or a matrix file.")],
    measurements: Annotated[Path, Argument(help="One row or one column of numbers.")],
    solver: solvers.Choice = Solver["basis_pursuit"],
    sparsity: Annotated[
        int | None, Option(help="The number of non-zero entries, for the greedy solvers and --certify.")
    ] = None,
    sigma: solvers.Sigma = None,
    lam: solvers.Lam = None,
    nonnegative: solvers.Nonnegative = False,
    iterate: solvers.Iterate = False,
    tol: solvers.Tol = None,
    seconds: Annotated[
        float | None, Option(help="Stop after this long, with the best signal so far.")
    ] = None,
    basis: Annotated[
        str | None,
        Option(metavar="NAME", help="The signal is sparse in this basis: dct, or a wavelet such as db4."),
    ] = None,
    shape: Annotated[
        str | None,
        Option(metavar="LENGTHS", help="The signal's shape, such as 256x256. It was measured row by row."),
    ] = None,
    y_variable: Annotated[
        str | None, Option(metavar="NAME", help="Which variable of the measurements' file.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help=f"Write the signal ({' '.join(_SUFFIXES)}), not print it.")
    ] = None,
    certify: proving.Certify = None,
    as_json: common.AsJson = False,
    *,
    reading: Options,
) -> None:
    """Recover a sparse signal from its measurements.

    Exit status: 0 converged, 1 not converged, 2 unusable input, 3 stopped by --seconds or Ctrl-C, or
    --certify proved nothing. With 1 and 3, the best attempt is still written.
    """
    import float_backend
    from float_backend._watch import raising_interrupts

    request = proving.requested(certify, sigma, sparsity, nonnegative, basis)
    function, options = solvers.choose(
        solver,
        proving.ASSUMPTIONS if request else (),
        sparsity=sparsity,
        sigma=sigma,
        lam=lam,
        nonnegative=nonnegative,
        iterate=iterate,
        tol=tol,
        seconds=seconds,
    )
    if solvers.is_convex(function):
        options["progress"] = None
    if basis is not None and nonnegative:
        raise ExactCSError(
            "--nonnegative would bind the coefficients, not the signal: leave it out with --basis"
        )
    lengths = None if shape is None else _lengths(shape)
    common.require_distinct([matrix, measurements], [out, certify])
    if out:
        require_suffix(out, _SUFFIXES)
    if lengths and len(lengths) > 2 and (out.suffix.lower() in (".csv", ".txt") if out else not as_json):
        raise ExactCSError(f"text cannot hold a signal of shape {shape}: give --out with .npy or .mat")
    try:
        operator = read_operator(matrix, **reading)
    except ExactCSError as error:  # Here --shape is the signal's.
        raise ExactCSError(str(error).replace("(--shape", "(--matrix-shape")) from None
    try:
        y = read_measurements(measurements, reading.get("decimal"), y_variable)
    except ExactCSError as error:
        raise ExactCSError(str(error).replace("variable= (--variable)", "--y-variable")) from None
    columns = operator.shape[1]
    lengths = lengths or (columns,)
    if math.prod(lengths) != columns:
        raise ExactCSError(
            f"--shape {shape} has {math.prod(lengths)} entries, but the matrix has {columns} columns"
        )
    try:
        synthesis = None if basis is None else _basis(basis, lengths)
        A = operator if synthesis is None else operator @ synthesis
        with raising_interrupts(False):
            result = getattr(float_backend, function)(A, y, **options)
    except (ValueError, TypeError, ImportError) as error:
        raise ExactCSError(str(error)) from None
    signal = (result.x if synthesis is None else synthesis @ result.x).reshape(lengths)
    if out:
        write_floats(signal, out, "x")
    proof = None
    try:
        if request and result.reason != "interrupted":
            proof = request.prove(matrix, operator, y, result.x)
    finally:  # a proof that is refused or interrupted does not cost the signal
        if as_json:
            common.print_json(_as_json(result, signal) | proving.as_json(proof))
        elif not out:
            write_rows(signal, sys.stdout.buffer)
    _summarize(result, "entries" if basis is None else "coefficients")
    if result.converged and 2 * np.count_nonzero(result.x) > len(y) and function == "basis_pursuit":
        tell(
            "note: this solution is not sparse; if the measurements are noisy, use --solver bpdn --sigma NORM"
        )
    if request and proof is not None:
        request.deliver(proof)
    if result.reason in ("time limit", "interrupted") or (request and result.converged and not proof):
        raise Exit(Status.UNDECIDED)
    raise Exit(Status.DONE if result.converged else Status.FALSE)


def _lengths(text: str) -> tuple[int, ...]:
    parts = re.split("[x×,]", text.lower().strip("()[] ").rstrip(","))
    if len(parts) > 32 or not all(re.fullmatch(r"\s*0*[1-9]\d{0,11}\s*", part, re.ASCII) for part in parts):
        raise ExactCSError(f"--shape takes positive lengths, such as 1024 or 256x256, not {brief(text)}")
    return tuple(map(int, parts))


def _basis(name: str, lengths: tuple[int, ...]) -> Any:
    import float_backend

    if name.lower() == "dct":
        return float_backend.dct_basis(lengths)
    try:
        return float_backend.wavelet_basis(lengths, name.lower())
    except ValueError as error:
        raise ExactCSError(f"--basis takes dct or a wavelet: {error}") from None


def _as_json(result: Any, signal: Any) -> dict[str, Any]:
    """The verdict, and the non-zero entries of the flattened signal."""
    support = np.flatnonzero(signal)
    values = signal.ravel()[support]
    return {
        "converged": result.converged,
        "reason": result.reason,
        "residual": result.residual,
        "gap": None if result.gap == math.inf else result.gap,
        "shape": list(signal.shape),
        "support": support.tolist(),
        "real": values.real.tolist(),
        "imaginary": values.imag.tolist(),
    }


def _summarize(result: Any, unknowns: str) -> None:
    verdict = "converged" if result.converged else f"NOT converged ({result.reason})"
    count = f"{np.count_nonzero(result.x)} non-zero {unknowns} of {len(result.x)}"
    gap = f", gap {result.gap:.2g}" if result.gap is not None and 1e-8 < result.gap < math.inf else ""
    tell(f"{verdict}: {count}, residual {result.residual:.3g}{gap}")
