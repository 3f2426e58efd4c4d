"""exactcs recover."""

import math
import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Exit

from exactcs._cli import common, pools, proofs, solvers
from exactcs._cli.common import Status, tell
from exactcs._cli.delivery import holds_a_proof
from exactcs._cli.measurements import Experiment, Layouts
from exactcs._cli.options import gathers, reads_files
from exactcs._cli.proofs import Proving
from exactcs._cli.signals import SUFFIXES, Signal
from exactcs._files.export import require_suffix, write_rows
from exactcs._files.source import Options
from exactcs._support.arrays import Array
from exactcs._support.atomic import together

_STOPPED = ("time limit", "interrupted")


@dataclass(frozen=True)
class Solving(solvers.Tuning):
    """The options that are passed on to a solver."""

    sparsity: Annotated[
        int | None,
        solvers.option(help="The number of non-zero entries, for the greedy solvers and --certify."),
    ] = None
    joint: Annotated[
        bool | None,
        solvers.option(help="The signals share a support, or edges: by default for total variation."),
    ] = None
    seconds: Annotated[
        float | None, solvers.option(help="Stop after this long, with the best signal so far.")
    ] = None
    errors: Annotated[
        int | None,
        pools.option(
            metavar="E", help="At most E results are wrong: by default 1, if the plan can afford it."
        ),
    ] = None


@reads_files(shape="matrix_shape")
@gathers("solving", Solving)
@gathers("signal", Signal)
@gathers("proving", Proving)
@gathers("layout", Layouts)
def recover(
    matrix: Annotated[Path, Argument(help="A certificate, a saved frame, a matrix file or a plan of pools.")],
    measurements: Annotated[
        Path, Argument(help="One row or one column of results, or one for each of --signals.")
    ],
    *,
    solver: solvers.AnyChoice = None,
    solving: Solving,
    signal: Signal,
    samples: pools.Samples = None,
    proving: Proving,
    out: Annotated[
        Path | None,
        common.output(metavar="FILE", help=f"Write the signal ({' '.join(SUFFIXES)}), not print it."),
    ] = None,
    force: common.Force = False,
    as_json: common.AsJson = False,
    layout: Layouts,
    reading: Options,
) -> None:
    """Recover a signal or a picture from its measurements, or decode pooled tests.

    Exit status: 0 recovered, 1 not converged, 2 unusable input, 3 undecided: the solution is too dense to be
    evidence, --certify proved nothing, the bound of --probe is over half the solution's norm, or it was
    stopped. With 1 and 3, the best attempt is still written.
    For decode_pools: 0 everyone is decided, 1 the results contradict each other, 3 some are undecided.
    """
    name = solver or ("decode_pools" if layout.positive_between else "basis_pursuit")
    given = asdict(solving) | asdict(signal) | {"samples": samples, "certify": proving.is_assuming}
    given |= {"probe": proving.probe, "positive_between": layout.positive_between}
    function, options = solvers.choose(name, proofs.ASSUMPTIONS if proving.is_assuming else (), **given)
    proving.require_consistent(solving.sigma, solving.sparsity, solving.nonnegative)
    is_pools = function == "decode_pools"
    if out:
        require_suffix(out, (".csv",) if is_pools or samples else SUFFIXES)
    inputs = [matrix, measurements, samples, proving.probe, proving.probe_readings]
    common.require_outputs(inputs, [out, proving.certify], force, variable="x")
    if not force:
        proving.require_no_matrix_in_the_way()

    experiment = layout.read(matrix, measurements, samples, signal.signals, is_pools, reading)
    if is_pools:
        raise Exit(pools.decode(experiment, solving.errors, out, force, as_json))
    by_probe = proving.read_probe(experiment, signal.signals, reading.get("decimal"))
    lengths = signal.lengths(experiment.matrix.shape[1])
    signal.require_writable(lengths, experiment.y.shape[1:], out, as_json)
    if function == "total_variation":
        options |= {"shape": lengths, "joint": solving.joint is not False}
    result, x, why_not = solvers.solve(function, options, experiment, signal.synthesis(lengths))
    x = x.reshape(lengths + experiment.y.shape[1:])

    is_a_table = x.ndim == 1 and (out is None or out.suffix.lower() == ".csv")
    names = experiment.column_names if is_a_table else None
    if proving.certify and holds_a_proof(proving.certify):  # It is about an earlier signal.
        proving.certify.unlink()
    if out and not names:
        with together(force):
            signal.write(x, out)
    proof = None
    try:
        if by_probe and result.reason != "interrupted":
            proof = by_probe(x)
            why_not = proofs.doubt_of_the_probe(proof, x)
        elif proving.is_assuming and result.reason != "interrupted":
            proof = proofs.by_assumption(matrix, experiment, result.x, solving.sigma or 0, solving.sparsity)
            why_not = None if proof else why_not
    finally:  # a proof that is refused or interrupted does not cost the signal
        if names:
            pools.deliver(pools.amounts(names, x, None if by_probe else proof), out, force, as_json)
        if as_json:
            common.print_json(_as_json(result, x, experiment) | {"doubt": why_not} | proofs.as_json(proof))
        elif not (out or names):
            write_rows(x, sys.stdout.buffer)
    _summarize(result, "entries" if signal.basis is None else "coefficients")
    if why_not:
        tell(f"undecided: {why_not}")
    if proof is not None:
        proving.deliver(proof, force)
    if result.reason in _STOPPED or why_not or (proving.is_assuming and result.converged and not proof):
        raise Exit(Status.UNDECIDED)
    raise Exit(Status.DONE if result.converged else Status.FALSE)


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
