"""exactcs simulate."""

import re
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import nullcontext
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Exit

from exactcs._cli import common, solvers
from exactcs._cli.common import Scheduler, Status, Workers, executor_for, tell
from exactcs._cli.options import gathers, reads_files, under
from exactcs._cli.solvers import Solver
from exactcs._files.export import require_suffix
from exactcs._files.plans import read_plan
from exactcs._files.source import Options
from exactcs._support.atomic import together
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.extras import optional

_trials = under("The trials")
_noise = under("The noise")


@reads_files()
@gathers("tuning", solvers.Tuning)
def simulate(
    matrix: Annotated[Path, Argument(help="A certificate, a saved frame or a matrix file.")],
    sparsities: Annotated[
        str, _trials(metavar="LIST", help="Such as 5,10,20 or 1-50, or 30-60:5 for steps of 5.")
    ],
    trials: Annotated[int, _trials(help="At each sparsity.")] = 100,
    *,
    solver: solvers.Choice = Solver["basis_pursuit"],
    tuning: solvers.Tuning,
    signal: Annotated[
        Literal["positive", "signed", "complex"],
        _trials(metavar="KIND", help="The non-zero entries: positive, signed, complex. Signals have norm 1."),
    ] = "positive",
    support: Annotated[
        Literal["random", "contiguous"],
        _trials(metavar="WHERE", help="Where they lie: random, or contiguous for one run."),
    ] = "random",
    noise: Annotated[float | None, _noise(metavar="NORM", help="Add noise of this norm.")] = None,
    noise_on: Annotated[
        Literal["signal", "measurements"] | None,
        _noise(metavar="WHAT", help="Add it to the signal (by default) or to the measurements."),
    ] = None,
    signed_noise: Annotated[bool, _noise("--signed-noise", help="Give the noise random signs.")] = False,
    burst: Annotated[
        int | None, _noise(metavar="LENGTH", help="Put the noise on this many consecutive entries.")
    ] = None,
    tolerance: Annotated[
        float | None,
        _trials(
            help="The error below which a trial succeeds: 1e-8, but needed with noise, --sigma or --lam."
        ),
    ] = None,
    seed: Annotated[int, _trials(help="Decides every signal and all noise.")] = 0,
    confidence: Annotated[float, _trials(help="The level of the Wilson intervals.")] = 0.95,
    journal: Annotated[
        Path | None, common.output(metavar="FILE", help="Save each trial here, and resume from what is here.")
    ] = None,
    out: Annotated[
        Path | None, common.output(metavar="FILE", help="Also write the rates (.csv .json).")
    ] = None,
    plot: Annotated[
        Path | None, common.output(metavar="FILE", help="Draw the rates (.png .svg .pdf).")
    ] = None,
    force: common.Force = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: common.AsJson = False,
    reading: Options,
) -> None:
    """Measure how often a solver recovers random signals, against their sparsity.

    Exit status: 0 done, whatever the rates, 2 unusable input or output, 3 stopped before the end.
    """
    function, options = solvers.choose(solver, **asdict(tuning))
    ranges = _ranges(sparsities)
    if noise is None and (noise_on or signed_noise or burst is not None):
        raise ExactCSError("--noise-on, --signed-noise and --burst need --noise NORM")
    common.require_outputs([matrix], [journal, out, plot], force)
    if out:
        require_suffix(out, (".csv", ".json"))
    if plot:
        require_suffix(plot, (".png", ".svg", ".pdf"))
        optional("matplotlib", "plot")
    try:
        from float_backend import experiments

        operator = read_plan(matrix, **reading).entries
        added = experiments.Noise(
            noise or 0,
            "uniform" if burst is None else "burst",
            signed=signed_noise,
            on=noise_on or "signal",
            length=burst,
        )
        # Local workers are the runner's own, since they end with it if it is killed.
        with nullcontext() if scheduler is None else executor_for(workers, scheduler) as executor:
            result = experiments.simulate(
                operator,
                function,
                chain(*ranges),
                trials,
                options=options,
                signal=signal,
                support=support,
                noise=added,
                tolerance=tolerance,
                seed=seed,
                confidence=confidence,
                journal=journal,
                workers=workers,
                executor=executor,
                progress=True,
            )
        try:  # files first, so that a closed pipe cannot cost them
            for path in filter(None, (out, plot)):
                with together(force):
                    result.save(path)
        finally:
            print(result.to_json() if as_json else _table(result), end="", flush=True)
    except _stoppages(scheduler) as error:
        advice = "the same command resumes" if journal else "with --journal FILE, a run can be resumed"
        tell(f"stopped{f' ({error})' if str(error) else ''}: {advice}")
        raise Exit(Status.UNDECIDED) from None
    except (ValueError, TypeError, OSError) as error:
        raise ExactCSError(str(error)) from None


def _stoppages(scheduler: str | None) -> tuple[type[BaseException], ...]:
    """Ctrl-C, and the errors that mean that the workers or the cluster have gone."""
    if scheduler is None:
        return KeyboardInterrupt, BrokenExecutor
    dask = optional("distributed", "dask")
    closed = getattr(dask.client, "ClosedClientError", CancelledError)  # older releases have none
    return KeyboardInterrupt, CancelledError, dask.KilledWorker, closed


def _ranges(text: str) -> list[range]:
    ranges = []
    for part in text.split(","):
        match = re.fullmatch(r"(\d{1,12})(?:-(\d{1,12})(?::(\d{1,12}))?)?", part.strip(), re.ASCII)
        first, last, step = map(int, (match[1], match[2] or match[1], match[3] or 1)) if match else (0, 0, 0)
        if not step or last < first:
            raise ExactCSError(
                f"--sparsities takes numbers and rising ranges, such as 5,10,30-60:5, not {brief(part)}"
            )
        ranges.append(range(first, last + 1, step))
    return ranges


def _table(result: Any) -> str:
    lines = [f"sparsity  successes  trials   rate  {100 * result.confidence:g}% interval"]
    lines += [
        f"{r.sparsity:8}  {r.successes:9}  {r.trials:6}  {r.rate:.3f}  {r.low:.3f} to {r.high:.3f}"
        for r in result.rates
    ]
    return "\n".join(lines) + "\n"
