"""exactcs recover."""

import math
import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Exit

from exactcs._cli import common, pools, proving, solvers
from exactcs._cli.common import Status, tell
from exactcs._cli.evidence import doubt, doubt_of_the_mean
from exactcs._cli.measurements import Experiment, Files
from exactcs._cli.options import gathers
from exactcs._cli.probing import Probing
from exactcs._cli.reading import reads_files
from exactcs._cli.signals import SUFFIXES, Signal
from exactcs._files.export import require_suffix, write_rows
from exactcs._files.source import Options
from exactcs._support.arrays import Array
from exactcs._support.atomic import together
from exactcs._support.errors import ExactCSError

_STOPPED = ("time limit", "interrupted")


@dataclass(frozen=True)
class Solving:
    """The options that choose a solver, and that are passed on to it."""

    solver: solvers.AnyChoice = None
    sparsity: Annotated[
        int | None,
        solvers.option(help="The number of non-zero entries, for the greedy solvers and --certify."),
    ] = None
    sigma: solvers.Sigma = None
    lam: solvers.Lam = None
    nonnegative: solvers.Nonnegative = False
    iterate: solvers.Iterate = False
    joint: solvers.Joint = None
    tol: solvers.Tol = None
    seconds: Annotated[
        float | None, solvers.option(help="Stop after this long, with the best signal so far.")
    ] = None
    errors: pools.Errors = None


@dataclass(frozen=True)
class Output:
    """The options that say what to write and print."""

    samples: pools.Samples = None
    out: Annotated[
        Path | None,
        common.output(metavar="FILE", help=f"Write the signal ({' '.join(SUFFIXES)}), not print it."),
    ] = None
    certify: proving.Certify = None
    force: common.Force = False
    as_json: common.AsJson = False


@reads_files(shape="matrix_shape")
@gathers("solving", Solving)
@gathers("signal", Signal)
@gathers("probing", Probing)
@gathers("output", Output)
@gathers("files", Files)
def recover(
    matrix: Annotated[Path, Argument(help="A certificate, a saved frame, a matrix file or a plan of pools.")],
    measurements: Annotated[
        Path, Argument(help="One row or one column of results, or one for each of --signals.")
    ],
    *,
    solving: Solving,
    signal: Signal,
    probing: Probing,
    output: Output,
    files: Files,
    reading: Options,
) -> None:
    """Recover a signal or a picture from its measurements, or decode pooled tests.

    Exit status: 0 recovered, 1 not converged, 2 unusable input, 3 undecided: the solution is too dense to be
    evidence, --certify proved nothing, the bound of --probe is over half the solution's norm, or it was
    stopped. With 1 and 3, the best attempt is still written.
    For decode_pools: 0 everyone is decided, 1 the results contradict each other, 3 some are undecided.
    """
    is_assuming = bool(output.certify) and not probing.probe
    given = asdict(solving) | asdict(signal)
    given |= {
        "samples": output.samples,
        "certify": is_assuming,
        "probe": probing.probe,
        "positive_between": files.positive_between,
    }
    solver = given.pop("solver") or ("decode_pools" if files.positive_between else "basis_pursuit")
    function, options = solvers.choose(solver, proving.ASSUMPTIONS if is_assuming else (), **given)
    request = proving.requested(
        output.certify, solving.sigma, solving.sparsity, solving.nonnegative, bool(probing.probe)
    )
    is_pools = function == "decode_pools"
    if output.out:
        require_suffix(output.out, (".csv",) if is_pools or output.samples else SUFFIXES)
    inputs = [matrix, measurements, output.samples, probing.probe, probing.probe_readings]
    common.require_outputs(inputs, [output.out, output.certify], output.force, variable="x")

    experiment = files.read(matrix, measurements, output.samples, signal.signals, is_pools, reading)
    probed = probing.read(experiment, signal.signals, reading.get("decimal"))
    if is_pools:
        raise Exit(pools.decode(experiment, solving.errors, output.out, output.force, output.as_json))
    lengths = signal.lengths(experiment.matrix.shape[1])
    signal.require_writable(lengths, experiment.y.shape[1:], output.out, output.as_json)
    if function == "total_variation":
        options |= {"shape": lengths, "joint": solving.joint is not False}
    result, x, why_not = _solve(function, options, experiment, signal.synthesis(lengths))
    x = x.reshape(lengths + experiment.y.shape[1:])

    is_a_table = x.ndim == 1 and (output.out is None or output.out.suffix.lower() == ".csv")
    names = experiment.column_names if is_a_table else None
    proving.withdraw(output.certify)
    if output.out and not names:
        with together(output.force):
            signal.write(x, output.out)
    proof = bound = None
    try:
        if request and result.reason != "interrupted":
            proof = request.prove(matrix, experiment, result.x)
        elif probed and result.reason != "interrupted":
            bound, why_not = probed.prove(x)
    finally:  # a proof that is refused or interrupted does not cost the signal
        if names:
            pools.deliver(pools.amounts(names, x, proof), output.out, output.force, output.as_json)
        if output.as_json:
            doubts = {"doubt": None if proof else why_not}
            common.print_json(_as_json(result, x, experiment) | doubts | proving.as_json(bound or proof))
        elif not (output.out or names):
            write_rows(x, sys.stdout.buffer)
    _summarize(result, "entries" if signal.basis is None else "coefficients")
    if why_not and not proof:
        tell(f"undecided: {why_not}")
    if (found := bound or proof) is not None:
        proving.deliver(found, output.certify, output.force)
    if result.reason in _STOPPED or (not proof and (why_not or (request and result.converged))):
        raise Exit(Status.UNDECIDED)
    raise Exit(Status.DONE if result.converged else Status.FALSE)


def _solve(
    function: str, options: dict[str, Any], experiment: Experiment, synthesis: Any
) -> tuple[Any, Array, str | None]:
    """The solver's result, the signal, and any reason why that is no evidence although it fits."""
    import float_backend
    from float_backend._watch import raising_interrupts

    A = experiment.operator if synthesis is None else experiment.operator @ synthesis
    progress = {"progress": None} if solvers.is_convex(function) else {}
    try:
        with raising_interrupts(False):
            result = getattr(float_backend, function)(A, experiment.y, **options, **progress)
    except (ValueError, TypeError, ImportError) as error:
        raise ExactCSError(str(error)) from None
    why_not = None
    if result.reason == "not unique":
        why_not = "it fits, but has too many entries, or dependent columns, for that to be evidence"
    elif result.converged and function == "total_variation":
        why_not = doubt_of_the_mean(A)
    elif result.converged:
        is_joint = bool(options.get("joint"))
        why_not = doubt(A, experiment.y, result.x, joint=is_joint, is_compressible=synthesis is not None)
    return result, result.x if synthesis is None else synthesis @ result.x, why_not


def _as_json(result: Any, signal: Array, experiment: Experiment) -> dict[str, Any]:
    """The verdict, and the non-zero entries of the flattened signal."""
    support = np.flatnonzero(signal)
    values, names = signal.ravel()[support], experiment.column_names
    return {
        "converged": result.converged,
        "reason": result.reason,
        "residual": result.residual,
        "gap": None if result.gap == math.inf else result.gap,
        "shape": list(signal.shape),
        "support": support.tolist(),
        "names": names and [names[j * len(names) // signal.size] for j in support],
        "real": values.real.tolist(),
        "imaginary": values.imag.tolist(),
        "untested": experiment.untested,
    }


def _summarize(result: Any, unknowns: str) -> None:
    verdict = "converged" if result.converged else f"NOT converged ({result.reason})"
    count = f"{np.count_nonzero(result.x)} non-zero {unknowns} of {result.x.size}"
    gap = f", gap {result.gap:.2g}" if result.gap is not None and 1e-8 < result.gap < math.inf else ""
    tell(f"{verdict}: {count}, residual {result.residual:.3g}{gap}")
    if result.reason == "y is outside the range of A":
        tell("note: no signal of the kind asked for fits; with noise, --sigma must bound its whole norm")
