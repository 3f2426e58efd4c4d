"""exactcs check."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Exit

import exactcs as ec
from exactcs._checker.kernel.verdicts import STATUSES
from exactcs._checker.supervisor.child import Job
from exactcs._checking.check import Files, budget_of, checked
from exactcs._checking.coq.folder import NAMES, check_and_write_coq
from exactcs._checking.written import check_and_write
from exactcs._cli import common
from exactcs._cli.measurements import ResultsLayout
from exactcs._cli.options import gathers, under
from exactcs._files.export import SUFFIXES
from exactcs._files.source import Mark
from exactcs._support.atomic import together

_scope = under("What to check, and how")


@gathers("layout", ResultsLayout)
def check(
    certificate: Annotated[Path, Argument(help="A certificate, as certify --out writes it.")],
    matrix: Annotated[
        Path | None, _scope(metavar="FILE", help="An exported file, which must be its matrix.")
    ] = None,
    transpose: Annotated[bool, _scope("--transpose", help="That file has a column on each line.")] = False,
    measurements: Annotated[
        Path | None,
        _scope(metavar="FILE", help="What recover or its probe read, which must be the y of its proof."),
    ] = None,
    estimate: Annotated[
        Path | None,
        _scope(metavar="FILE", help="What recover --out wrote, which must be the x of its proof."),
    ] = None,
    enumerate_supports: common.Enumerate = False,
    budget: Annotated[
        float, common.effort(metavar="FACTOR", help="Allow so many times the usual time and memory.")
    ] = 1,
    plain: Annotated[
        bool, _scope("--plain", help="Use the definitions alone: slower, and less to trust.")
    ] = False,
    write_checker: Annotated[
        Path | None,
        common.output(
            metavar="FILE", help="Write a Python file that checks this certificate, and has nothing more."
        ),
    ] = None,
    write_coq: Annotated[
        Path | None,
        common.output(metavar="FOLDER", help="Write its main claims as theorems, for Coq to prove."),
    ] = None,
    force: common.Force = False,
    as_json: common.AsJson = False,
    decimal: Annotated[
        Mark | None,
        under("Reading the measurements")(help="The decimal mark, where the file leaves it in doubt."),
    ] = None,
    *,
    layout: ResultsLayout,
) -> None:
    """Derive every claim of a certificate again, with the independent checker.

    Exit status: 0 valid, 1 a claim is rejected, 2 a malformed file, 3 the check is incomplete.
    """
    if certificate.suffix.lower() in set(SUFFIXES) - {".json"}:
        raise ec.ExactCSError(
            f"the certificate comes first: exactcs check CERTIFICATE.json --matrix {certificate}"
        )
    if not budget > 0:
        raise BadParameter("it must be positive", param_hint="--budget")
    common.refuse_strays("--matrix", matrix, transpose=transpose or None)
    strays = {name: value or None for name, value in asdict(layout).items()}
    common.refuse_strays("--measurements", measurements, decimal=decimal, **strays)
    files = Files(matrix, measurements, estimate, layout.as_options(decimal), transpose)
    job = Job(b"", budget_of(budget), enumerate_supports, plain)
    inputs = [certificate, matrix, measurements, estimate]
    if write_coq is not None:
        if write_checker is not None:
            raise ec.ExactCSError("give --write-coq or --write-checker, one at a time")
        common.require_outputs(
            inputs, [path for name in NAMES if (path := write_coq / name).is_file()], force
        )
        report, note = check_and_write_coq(certificate, files, job, write_coq, force)
        common.tell(note)
    elif write_checker is None:
        report = checked(certificate, files, job)[1].report()
    else:
        common.require_outputs(inputs, [write_checker], force)
        with together(force):
            report, note = check_and_write(certificate, files, job, write_checker)
        common.tell(note)
    if as_json:
        common.print_json(asdict(report) | ({"risk": f"{report.risk:g}"} if report.risk else {}))
    elif report.status == "malformed":
        common.tell(report)
    else:
        print(report)
    raise Exit(STATUSES.index(report.status))
