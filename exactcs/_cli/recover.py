"""exactcs recover."""

import math
import sys
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Exit

from exactcs._cli import common, pools, proving, signals, solvers
from exactcs._cli.common import Status, tell
from exactcs._cli.reading import file_option, reads_files, renaming
from exactcs._cli.solvers import AnySolver
from exactcs._files.export import require_suffix, write_rows
from exactcs._files.matrices import read_measurement_columns, read_measurements, read_operator
from exactcs._files.pools import sample_names
from exactcs._files.source import Options
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError


@reads_files(shape="matrix_shape")
def recover(
    matrix: Annotated[Path, Argument(help="A certificate, a saved frame or a matrix file.")],
    measurements: Annotated[
        Path, Argument(help="One row or one column of numbers, or one for each of --signals.")
    ],
    solver: solvers.AnyChoice = AnySolver["basis_pursuit"],
    sparsity: Annotated[
        int | None,
        solvers.option(help="The number of non-zero entries, for the greedy solvers and --certify."),
    ] = None,
    sigma: solvers.Sigma = None,
    lam: solvers.Lam = None,
    nonnegative: solvers.Nonnegative = False,
    iterate: solvers.Iterate = False,
    joint: solvers.Joint = None,
    tol: solvers.Tol = None,
    seconds: Annotated[
        float | None, solvers.option(help="Stop after this long, with the best signal so far.")
    ] = None,
    basis: signals.Basis = None,
    axes: signals.Axes = None,
    shape: signals.Shape = None,
    count: signals.Count = None,
    white: signals.White = None,
    errors: pools.Errors = None,
    samples: pools.Samples = None,
    out: Annotated[
        Path | None,
        common.output(metavar="FILE", help=f"Write the signal ({' '.join(signals.SUFFIXES)}), not print it."),
    ] = None,
    certify: proving.Certify = None,
    as_json: common.AsJson = False,
    y_variable: Annotated[
        str | None, file_option(metavar="NAME", help="Which variable of the measurements' file.")
    ] = None,
    *,
    reading: Options,
) -> None:
    """Recover a signal or a picture from its measurements, or decode pooled tests.

    Exit status: 0 converged, 1 not converged, 2 unusable input, 3 stopped by --seconds or Ctrl-C, or
    --certify proved nothing. With 1 and 3, the best attempt is still written.
    For decode_pools: 0 everyone is decided, 1 the results contradict each other, 3 some are undecided.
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
        joint=joint,
        errors=errors,
    )
    solvers.refuse_unused(
        function, basis=basis, axes=axes, shape=shape, signals=count, white=white, certify=certify
    )
    if request and count:
        raise ExactCSError("--certify is for one signal: leave out --signals")
    if basis is not None and nonnegative:
        raise ExactCSError(
            "--nonnegative would bind the coefficients, not the signal: leave it out with --basis"
        )
    if samples and (shape or count):
        raise ExactCSError("--samples names the entries of one flat signal: leave out --shape and --signals")
    common.require_distinct([matrix, measurements, samples], [out, certify])
    if out:
        require_suffix(out, (".csv",) if function == "decode_pools" or samples else signals.SUFFIXES)
    operator, y = _read(matrix, measurements, reading, y_variable, count)
    if function == "decode_pools":
        raise Exit(pools.decode(operator, y, errors or 0, samples, out, as_json))
    names = sample_names(samples, operator.shape[1]) if samples else None
    lengths = signals.lengths_of(shape, operator.shape[1])
    signals.require_writable(lengths, y.shape[1:], out, white, as_json)
    if solvers.is_convex(function):
        options["progress"] = None
    if function == "total_variation":
        options |= {"shape": lengths, "joint": joint is not False}
    try:
        synthesis = signals.basis_of(basis, lengths, axes)
        A = operator if synthesis is None else operator @ synthesis
        with raising_interrupts(False):
            result = getattr(float_backend, function)(A, y, **options)
    except (ValueError, TypeError, ImportError) as error:
        raise ExactCSError(str(error)) from None
    signal = (result.x if synthesis is None else synthesis @ result.x).reshape(lengths + y.shape[1:])
    if out and not names:
        signals.write(signal, out, white)
    proof = None
    try:
        if request and result.reason != "interrupted":
            proof = request.prove(matrix, operator, y, result.x)
    finally:  # a proof that is refused or interrupted does not cost the signal
        if names:
            pools.deliver(pools.amounts(names, signal, proof), out, as_json)
        if as_json:
            common.print_json(_as_json(result, signal) | proving.as_json(proof))
        elif not (out or names):
            write_rows(signal, sys.stdout.buffer)
    _summarize(result, "entries" if basis is None else "coefficients")
    if result.converged and 2 * np.count_nonzero(result.x) > y.size and function == "basis_pursuit":
        tell(
            "note: this solution is not sparse; if the measurements are noisy, use --solver bpdn --sigma NORM"
        )
    if request and proof is not None:
        request.deliver(proof)
    if result.reason in ("time limit", "interrupted") or (request and result.converged and not proof):
        raise Exit(Status.UNDECIDED)
    raise Exit(Status.DONE if result.converged else Status.FALSE)


def _read(
    matrix: Path, measurements: Path, reading: Options, y_variable: str | None, count: int | None
) -> tuple[Any, Array]:
    """The operator and the measurements. An error names the flag that this command has for the remedy."""
    with renaming("(--shape", "(--matrix-shape"):
        operator = read_operator(matrix, **reading)
    with (
        renaming("variable= (--variable)", "--y-variable"),
        renaming("holds no numbers", "holds no numbers; write a yes or a no as 1 or 0"),
    ):
        if count is None or count == 1:
            return operator, read_measurements(measurements, reading.get("decimal"), y_variable)
        return operator, read_measurement_columns(measurements, count, reading.get("decimal"), y_variable)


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
    count = f"{np.count_nonzero(result.x)} non-zero {unknowns} of {result.x.size}"
    gap = f", gap {result.gap:.2g}" if result.gap is not None and 1e-8 < result.gap < math.inf else ""
    tell(f"{verdict}: {count}, residual {result.residual:.3g}{gap}")
    if result.reason == "y is outside the range of A":
        tell("note: no signal of the kind asked for fits; with noise, --sigma must bound its whole norm")
