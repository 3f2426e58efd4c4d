"""The bounds on the error that `recover` can prove: from what the user assumes, or from a probe."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np

import exactcs as ec
from exactcs._certify.estimate import RISK, seed_of, threshold_for
from exactcs._certify.exact_input import exact_chance, exact_size
from exactcs._certify.recovered import RecoveryProof
from exactcs._claims.spelling import in_full
from exactcs._cli.common import output, refuse_strays, require_json_name, tell
from exactcs._cli.delivery import holds_a_proof
from exactcs._cli.measurements import Experiment, ResultsLayout
from exactcs._cli.options import under
from exactcs._files.joining import in_plan_order
from exactcs._files.matrices import holds_saved_frame
from exactcs._files.results import read_results
from exactcs._files.source import Mark
from exactcs._files.text import reading
from exactcs._support.arrays import Array
from exactcs._support.atomic import together

#: With --certify, these are welcome even if the solver has no use for them.
ASSUMPTIONS = ("sigma", "sparsity", "nonnegative")
_option = under("An error bar for any signal")
_FLAGS = {"variable": "--probe-variable", "columns": "--probe-columns"}
_LONG_ENOUGH = 64  # columns, for a matrix not to have a row of the probe by chance


@dataclass(frozen=True)
class Proving:
    """The options that ask for a bound. The solver sees neither a probe nor its readings."""

    probe: Annotated[
        Path | None, _option(metavar="FILE", help="The NAME.probe.json that build --probe wrote.")
    ] = None
    probe_readings: Annotated[
        Path | None, _option(metavar="FILE", help="What the probe read, with a column for each of --signals.")
    ] = None
    probe_variable: Annotated[str | None, _option(metavar="NAME", help="Which variable of that file.")] = None
    probe_columns: Annotated[str | None, _option(metavar="A,B", help="Which columns of that file.")] = None
    probe_sigma: Annotated[float | None, _option(help="A bound on the norm of the noise in them.")] = None
    risk: Annotated[float | None, _option(help="The chance of a false bound: by default 1e-6.")] = None
    certify: Annotated[
        Path | None,
        output(
            metavar="FILE",
            help="Save a bound on the error: from --probe, or from --sigma and --sparsity or --nonnegative.",
        ),
    ] = None

    @property
    def is_assuming(self) -> bool:
        return bool(self.certify) and not self.probe

    def require_consistent(self, sigma: float | None, sparsity: int | None, nonnegative: bool) -> None:
        """Before any work."""
        require_json_name(self.certify, "--certify", "the signal, use --out")
        of_a_probe = {name: value for name, value in vars(self).items() if name not in ("probe", "certify")}
        refuse_strays("--probe", self.probe, **of_a_probe)
        if self.is_assuming and (sigma is None or not 0 <= sigma < float("inf")):
            raise ec.ExactCSError("--certify needs --sigma, a bound on the noise's norm that is at least 0")
        if self.is_assuming and not (nonnegative if sparsity is None else sparsity > 0):
            raise ec.ExactCSError(
                "--certify needs an assumption: --sparsity of 1 or more, or --nonnegative; or --probe"
            )

    def require_no_matrix_in_the_way(self) -> None:
        """Only the proof about an earlier signal may be replaced."""
        path = self.certify
        if path and path.is_file() and holds_saved_frame(path) and not holds_a_proof(path):
            raise ec.ExactCSError(
                f"{path} holds a matrix or a probe, which would be lost: give --certify another name, "
                "or give --force"
            )

    def read_probe(
        self, experiment: Experiment, signals: int | None, decimal: Mark
    ) -> Callable[[Array], RecoveryProof] | None:
        """Before the solver runs: the function that bounds the error of its answer, if there is a probe."""
        if self.probe is None:
            return None
        if self.probe_readings is None or self.probe_sigma is None:
            raise ec.ExactCSError("--probe needs --probe-readings, and --probe-sigma to bound their noise")
        probe = ec.read_matrix(self.probe)
        risk = exact_chance("--risk", RISK if self.risk is None else self.risk)
        seed_of(probe)
        (rows, columns), unknowns = probe.shape, experiment.matrix.shape[1]
        threshold_for(rows, risk)
        if columns != unknowns:
            raise ec.ExactCSError(f"the probe has {columns} columns, but the matrix has {unknowns}")
        _require_apart(experiment, probe)
        layout = ResultsLayout(self.probe_variable, self.probe_columns).as_options(decimal, _FLAGS)
        table = read_results(self.probe_readings, count=signals, **layout)
        with reading(self.probe_readings):
            readings = in_plan_order(table.entries, table.row_labels, None, rows)
            if np.isnan(readings).any():
                raise ec.ExactCSError("every row of the probe needs a valid reading")
        sigma = exact_size("--probe-sigma", self.probe_sigma)
        return lambda x: ec.certify_estimate(probe, readings, x, sigma, risk)

    def deliver(self, proof: RecoveryProof, force: bool) -> None:
        tell(proof)
        if proof.error is None:
            tell(f"{self.certify} was not written")
        elif self.certify:
            with together(force):
                proof.certificate.save(self.certify)
            tell(f"wrote {self.certify}")


def _require_apart(experiment: Experiment, probe: ec.Frame) -> None:
    """The row of the matrix that meets the probe's first row most strongly must not be a multiple of it."""
    A, (rows, columns) = experiment.matrix, probe.shape
    first = probe.operator().T @ np.eye(1, rows)[0]
    row = A.T @ np.eye(1, A.shape[0], int(abs(A @ first).argmax()))[0]
    if columns >= _LONG_ENOUGH and abs(row @ first) ** 2 > 0.999 * columns * np.linalg.norm(row) ** 2:
        raise ec.ExactCSError(
            "the matrix has rows of the probe, so the bound would be false: leave them, and their readings, "
            "out of what the solver is given"
        )


def doubt_of_the_probe(proof: RecoveryProof, x: Array) -> str | None:
    """A probe always gives a bound, but that may be no evidence of the signal."""
    is_close = proof.error is not None and 2 * proof.error < float(np.linalg.norm(x))
    return None if is_close else "the probe does not show x to be nearer to the signal than 0 is"


def by_assumption(
    matrix: Path, experiment: Experiment, x: Array, sigma: float, sparsity: int | None
) -> RecoveryProof:
    """Of a whole saved frame exactly, and of any other matrix as the floats that the solver was given."""
    is_saved, tested = holds_saved_frame(matrix), experiment.tested
    exact: ec.Frame | ec.Certificate
    if is_saved and experiment.is_whole:
        exact = ec.read_certificate(matrix)
    else:
        floats = ec.read_matrix(matrix).to_scipy().tocsr()[tested] if is_saved else experiment.operator
        rows = experiment.rows_named(tested) if experiment.row_names or not experiment.is_whole else None
        exact = replace(ec.as_frame(floats), row_names=rows, column_names=experiment.column_names)
    return ec.certify_recovery(exact, experiment.y, x, sigma, sparsity=sparsity, nonnegative=sparsity is None)


def as_json(proof: RecoveryProof | None) -> dict[str, Any]:
    """What a proof adds to the output for programs."""
    if proof is None:
        return {}
    error = None if proof.error is None else in_full(proof.error)
    figures = {"error": error, "support": proof.support} | (
        {"risk": in_full(proof.risk)} if proof.risk else {}
    )
    return {"proof": figures | {"reason": proof.reason, "words": str(proof)}}
