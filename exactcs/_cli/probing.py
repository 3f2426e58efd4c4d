"""The bound that `recover --probe` adds."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Annotated

import numpy as np

import exactcs as ec
from exactcs._certify.estimate import RISK, seed_of, threshold_for
from exactcs._certify.exact_input import exact_chance, exact_size
from exactcs._cli.common import refuse_strays
from exactcs._cli.measurements import Experiment
from exactcs._cli.options import under
from exactcs._files.joining import in_plan_order
from exactcs._files.results import read_results
from exactcs._files.source import Mark
from exactcs._files.text import reading
from exactcs._support.arrays import Array

_option = under("An error bar for any signal")
_LONG_ENOUGH = 64  # columns, for a matrix not to have a row of the probe by chance


@dataclass(frozen=True)
class Probing:
    """The options that give a probe and its readings. The solver sees neither."""

    probe: Annotated[
        Path | None, _option(metavar="FILE", help="The NAME.probe.json that build --probe wrote.")
    ] = None
    probe_readings: Annotated[
        Path | None, _option(metavar="FILE", help="What the probe read, with a column for each of --signals.")
    ] = None
    probe_sigma: Annotated[float | None, _option(help="A bound on the norm of the noise in those.")] = None
    risk: Annotated[float | None, _option(help="The chance of a false bound: by default 1e-6.")] = None

    def read(self, experiment: Experiment, signals: int | None, decimal: Mark | None) -> "Probed | None":
        """Before any work."""
        refuse_strays(
            "--probe",
            self.probe,
            probe_readings=self.probe_readings,
            probe_sigma=self.probe_sigma,
            risk=self.risk,
        )
        if self.probe is None:
            return None
        if self.probe_readings is None or self.probe_sigma is None:
            raise ec.ExactCSError("--probe needs --probe-readings, and --probe-sigma to bound their noise")
        probe, risk = (
            ec.read_matrix(self.probe),
            exact_chance("--risk", RISK if self.risk is None else self.risk),
        )
        seed_of(probe)
        (rows, columns), unknowns = probe.shape, experiment.matrix.shape[1]
        threshold_for(rows, risk)
        if columns != unknowns:
            raise ec.ExactCSError(f"the probe has {columns} columns, but the matrix has {unknowns}")
        _require_apart(experiment, probe)
        table = read_results(self.probe_readings, count=signals, decimal=decimal)
        with reading(self.probe_readings):
            readings = in_plan_order(table.entries, table.row_labels, None, rows)
            if np.isnan(readings).any():
                raise ec.ExactCSError("every row of the probe needs a valid reading")
        return Probed(probe, readings, exact_size("--probe-sigma", self.probe_sigma), risk)


@dataclass(frozen=True)
class Probed:
    """What those options gave."""

    probe: ec.Frame
    readings: Array
    sigma: Fraction
    risk: Fraction

    def prove(self, x: Array) -> tuple[ec.RecoveryProof, str | None]:
        """There is always a bound. So this also gives any reason why it is no evidence of the signal."""
        proof = ec.certify_estimate(self.probe, self.readings, x, self.sigma, self.risk)
        is_close = proof.error is not None and 2 * proof.error < float(np.linalg.norm(x))
        return proof, None if is_close else "the probe does not show x to be nearer to the signal than 0 is"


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
