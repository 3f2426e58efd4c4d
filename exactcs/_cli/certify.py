"""exactcs certify, and the searches that it may be asked for beyond the usual claims."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from typer import Exit

import exactcs as ec
from exactcs._certify.certificate import ledger_of
from exactcs._certify.search.rip import CLOSE
from exactcs._certify.search.running import OutOfReachError
from exactcs._claims import answers
from exactcs._cli import common
from exactcs._cli.common import Scheduler, Status, Workers, executor_for, output, refuse_strays, tell
from exactcs._cli.delivery import Destination, Numbers, Report
from exactcs._cli.options import gathers, reads_files, under
from exactcs._cli.source import Source
from exactcs._files.export import SUFFIXES
from exactcs._files.matrices import read_signal
from exactcs._files.source import Options

_question = under("What else to prove")


class Findings(NamedTuple):
    """`sentences` lead the table, and `summary` is added to the JSON."""

    certificate: ec.Certificate
    status: Status
    sentences: list[str]
    summary: dict[str, Any]


@dataclass(frozen=True)
class Questions:
    """The options that ask for more, and that say how long to search."""

    sparsity: Annotated[
        bool, _question("--sparsity", help="Search for the most non-zero entries that are always recovered.")
    ] = False
    spark: Annotated[
        bool, _question("--spark", help="Search for the spark, the least number of dependent columns.")
    ] = False
    rip: Annotated[
        list[int] | None,
        _question(metavar="K", help="Search for the RIP constant of order K. Repeat for more."),
    ] = None
    least_coherence: Annotated[
        bool, _question("--least-coherence", help="Bound the least coherence of any frame of this shape.")
    ] = False
    signal: Annotated[
        Path | None, _question(metavar="FILE", help="Decide whether this signal is recovered.")
    ] = None
    signal_variable: Annotated[
        str | None, _question(metavar="NAME", help="Which variable of the signal's file.")
    ] = None
    error_bound: Annotated[
        int | None,
        _question(metavar="K", min=1, help="Add the bound on BPDN's error for K entries as a claim."),
    ] = None
    seconds: Annotated[float, common.effort(help="The time for each search. Ctrl-C ends one early.")] = 10
    workers: Workers = None
    scheduler: Scheduler = None

    @property
    def orders(self) -> list[int]:
        return list(dict.fromkeys(self.rip or []))

    def answer(self, matrix: ec.Frame | ec.Certificate, reading: Options) -> Findings:
        """Certify the matrix, and run the searches, each adding to the certificate of the one before."""
        flags = {"variable": "--signal-variable"}
        x = None
        if self.signal:
            x = read_signal(self.signal, reading.get("decimal"), self.signal_variable, flags=flags)
        with executor_for(self.workers, self.scheduler) as executor:
            effort = {"seconds": self.seconds, "executor": executor, "progress": True}
            certificate = matrix if isinstance(matrix, ec.Certificate) else ec.certify(matrix)
            verdict, summary = None, {}
            if x is not None:
                certificate, verdict, other = _decide(certificate, x, effort)
                summary = {"signal": {"answer": verdict, "other": other}}
            certificate, gaps = self._search(certificate, effort)
        if gaps := ["the signal"] * (verdict == "unknown") + gaps:
            tell(f"undecided when the search ended: {', '.join(gaps)}. The bounds shown are proved.")
        status = Status.FALSE if verdict == "refuted" else Status.UNDECIDED if gaps else Status.DONE
        if self.error_bound:
            try:
                certificate = certificate.with_error_bound(self.error_bound, sigma=1)
            except ec.ExactCSError as error:  # which must not cost what the searches proved
                tell(f"undecided: --error-bound is skipped, as {error}")
                status = status or Status.UNDECIDED
        return Findings(certificate, status, self._sentences(certificate, verdict), summary)

    def _search(self, certificate: ec.Certificate, effort: Any) -> tuple[ec.Certificate, list[str]]:
        """The certificate, and the quantities whose bounds have not met."""
        gaps = []
        for order in self.orders:
            bounds = ec.rip_constant(certificate, order, **effort)
            certificate = bounds.certificate
            if bounds.upper - bounds.lower > CLOSE * (bounds.upper if bounds.upper > 1 else 1):
                gaps.append("the RIP constant" + f" of order {order}" * (len(self.orders) > 1))
        if self.spark:
            with _if_within_reach("--spark"):
                certificate = ec.spark(certificate, **effort).certificate
        if self.sparsity:
            with _if_within_reach("--sparsity"):
                certificate = ec.recoverable_sparsity(certificate, **effort).certificate
            gaps += ["the recoverable sparsity"] * (not certificate.recoverable_sparsity.is_exact)
        gaps += ["the spark"] * (self.spark and not certificate.spark.is_exact)
        if self.least_coherence:
            with _if_within_reach("--least-coherence"):
                certificate = ec.least_coherence(certificate, effort["seconds"], progress=True).certificate
            gaps += ["whether any frame has less coherence"] * (not certificate.is_optimal)
        return certificate, gaps

    def _sentences(self, certificate: ec.Certificate, verdict: str | None) -> list[str]:
        ledger = ledger_of(certificate)
        sentences = [answers.SIGNAL[verdict]] if verdict else []
        sentences += [answers.error(ledger, self.error_bound)] if self.error_bound else []
        sentences += [answers.rip(ledger, order) for order in self.orders]
        sentences += [answers.spark(ledger)] if self.spark else []
        sentences += [answers.recovery(ledger, with_limit=True)] if self.sparsity else []
        return sentences


def _decide(
    certificate: ec.Certificate, x: dict[int, Any], effort: Any
) -> tuple[ec.Certificate, str, dict[int, str] | None]:
    """The certificate, the verdict on the signal, and any other signal that is as good."""
    with _if_within_reach("--signal"):
        verdict = ec.unique_minimiser(certificate, list(x.values()), **effort)
        other = None if verdict.other is None else {j: str(value) for j, value in verdict.other.items()}
        return verdict.certificate, verdict.answer, other
    return certificate, "unknown", None


@contextmanager
def _if_within_reach(option: str) -> Iterator[None]:
    """A search that cannot begin leaves its question open, and costs nothing that the others proved."""
    try:
        yield
    except OutOfReachError as error:
        tell(f"note: {option} is skipped, as {error}")


@reads_files()
@gathers("source", Source)
@gathers("questions", Questions)
@gathers("numbers", Numbers)
@gathers("report", Report)
def certify(
    *,
    source: Source,
    questions: Questions,
    enumerate_supports: common.Enumerate = False,
    out: Annotated[Path | None, output(metavar="FILE", help="Save the certificate.")] = None,
    export: Annotated[
        Path | None, output(metavar="FILE", help=f"Write the matrix: {' '.join(SUFFIXES)}.")
    ] = None,
    numbers: Numbers,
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
    common.require_outputs([*source.files, questions.signal], [out, export], report.force)
    numbers.require_name(export)
    common.require_json_name(out, "--out", "the matrix, use --export")

    matrix, guess = source.read(reading, enumerate_supports, report.as_json)
    frame = matrix.frame if isinstance(matrix, ec.Certificate) else matrix
    if numbers.integers and (whole := frame.as_integers()) is not frame:
        matrix = whole  # A stored certificate goes on only if its matrix is unchanged.
    certificate, status, lead, found = questions.answer(matrix, reading)
    if source.gram or source.exactify or questions.least_coherence:
        lead += answers.packing(ledger_of(certificate))
    text = report.text(certificate, lead, found | guess, usual=None)
    Destination(out, export, report.force).deliver(certificate, text, numbers, tables={})
    raise Exit(status)
