"""exactcs certify."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Exit

import exactcs as ec
from exactcs._certify.certificate import ledger_of, summary_of, table_of
from exactcs._claims import answers
from exactcs._claims.claim import Detail
from exactcs._cli import common
from exactcs._cli.common import output, refuse_strays
from exactcs._cli.delivery import AllTheorems, Dtype, Integers, deliver
from exactcs._cli.options import gathers
from exactcs._cli.questions import Questions
from exactcs._cli.reading import reads_files
from exactcs._cli.source import Source
from exactcs._files.export import SUFFIXES, is_single_precision, require_suffix
from exactcs._files.source import Options


@dataclass(frozen=True)
class Report:
    """The options that say what to write and print."""

    out: Annotated[Path | None, output(metavar="FILE", help="Save the certificate.")] = None
    export: Annotated[
        Path | None, output(metavar="FILE", help=f"Write the matrix: {' '.join(SUFFIXES)}.")
    ] = None
    integers: Integers = False
    dtype: Dtype = "float64"
    force: common.Force = False
    all_theorems: AllTheorems = False
    as_json: common.AsJson = False

    def require_writable(self, inputs: list[Path | None]) -> None:
        """Before any work."""
        common.require_outputs(inputs, [self.out, self.export], self.force)
        if self.export:
            require_suffix(self.export, SUFFIXES)
            is_single_precision(self.dtype, self.export)
        if self.out and self.out.suffix.lower() in set(SUFFIXES) - {".json"}:
            raise ec.ExactCSError(
                f"--out saves the certificate, as JSON; to write the matrix, use --export {self.out}"
            )

    def deliver(self, certificate: ec.Certificate, lead: list[str], extra: dict[str, object]) -> None:
        if self.as_json:
            text = json.dumps(summary_of(certificate) | extra, indent=2)
        else:
            text = table_of(certificate, lead, Detail.FULL if self.all_theorems else None)
        deliver(certificate, text, self.out, self.export, self.integers, self.force, dtype=self.dtype)


def _as_integers(matrix: ec.Frame | ec.Certificate) -> ec.Frame | ec.Certificate:
    """A stored certificate goes on only if its matrix is unchanged."""
    frame = matrix.frame if isinstance(matrix, ec.Certificate) else matrix
    return matrix if (whole := frame.as_integers()) is frame else whole


@reads_files()
@gathers("source", Source)
@gathers("questions", Questions)
@gathers("report", Report)
def certify(
    *,
    source: Source,
    questions: Questions,
    enumerate_supports: common.Enumerate = False,
    report: Report,
    reading: Options,
) -> None:
    """Prove what a matrix can do. Give FILE, --plane, --steiner or --design.

    Exit status: 0 done, 1 the signal is not recovered, 2 unusable input, 3 a search left a gap, or
    --exactify found nothing.
    """
    hint = " (--spark and --sparsity take no value)" if questions.spark or questions.sparsity else ""
    source.require_consistent(reading, hint)
    refuse_strays("--signal", questions.signal, signal_variable=questions.signal_variable)
    report.require_writable([*source.files, questions.signal])

    matrix, guess = source.read(reading, enumerate_supports, report.as_json)
    matrix = _as_integers(matrix) if report.integers else matrix
    certificate, status, lead, found = questions.answer(matrix, reading)
    if source.gram or source.exactify or questions.least_coherence:
        lead += answers.packing(ledger_of(certificate))
    report.deliver(certificate, lead, found | guess)
    raise Exit(status)
