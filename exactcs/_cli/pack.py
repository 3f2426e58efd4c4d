"""exactcs pack."""

from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Exit

import exactcs as ec
from exactcs._certify.certificate import ledger_of, summary_of
from exactcs._claims import answers
from exactcs._claims.claim import Detail
from exactcs._cli import common
from exactcs._cli.common import Scheduler, Workers, executor_for
from exactcs._cli.delivery import OTHER_NAME, WRITE_BOTH, Destination, Numbers, Report, is_better
from exactcs._cli.options import gathers, reads_files, under
from exactcs._constructions.lines.pack import packed
from exactcs._files.export import require_matrix_name
from exactcs._files.source import Options

_shape = under("The shape")
_search = under("Where to start")
_WRITE = f"{WRITE_BOTH} A name like 6x48_abc.txt gives the layout of Game of Sloanes."


@reads_files()
@gathers("report", Report)
def pack(
    rows: Annotated[int, _shape(help="The dimension.")],
    cols: Annotated[int, _shape(help="The number of lines.")],
    real: Annotated[bool, _shape("--real", help="Real entries.")] = False,
    start: Annotated[Path | None, _search(metavar="FILE", help="A packing to improve on.")] = None,
    seconds: Annotated[float, common.effort(help="The time to search for. Ctrl-C also keeps the best.")] = 60,
    seed: Annotated[int, _search(help="Another seed tries other starts.")] = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Annotated[Path | None, common.output(metavar="FILE", help=_WRITE)] = None,
    *,
    report: Report,
    reading: Options,
) -> None:
    """Search for the lines of least coherence in a shape, and certify the best that is found.

    It is never worse than --start or than `build`. Another run may end elsewhere, so what it finds is saved:
    by default under a new name such as 6x48_1.txt. If --out already holds a better packing, that stays.
    """
    if out:
        require_matrix_name(out, (rows, cols))
    files = Destination.paired(out, report.force)
    common.require_outputs([start], [out, files.certificate], report.force)
    files.require_own_certificate()
    if real and (old := files.packing((rows, cols))) is not None and old.imag.any():
        raise ec.ExactCSError(f"{out} holds a complex packing: {OTHER_NAME}")
    common.refuse_strays("--start FILE", start, **reading)
    given = ec.read_matrix(start, **reading) if start else None
    with executor_for(workers, scheduler) as executor:
        result = packed(rows, cols, real, seconds, seed, given, executor, progress=True)
    if result.is_stopped_before_searching:
        common.tell("stopped: nothing was searched")
        raise Exit(common.Status.UNDECIDED)
    if out and (old := files.packing((rows, cols))) is not None and is_better(old, result.certificate):
        reached = float(result.certificate.coherence or 0)
        common.tell(f"{out} is better, so it stays and is shown here: this search reached {reached:.10f}")
        print(_text(ec.certify(ec.read_matrix(out)), None, report))
        return
    if out is None and result.is_new:
        out = _unused_name(rows, cols)
    text = _text(result.certificate, result.exact, report)
    Destination.paired(out, report.force).deliver(result.certificate, text, Numbers(), tables={})
    if start and not result.is_new:
        common.tell("note: the search did not improve on the start, or on the catalogue if that is better")
    if out and result.exact:
        common.tell(f"note: for the exact frame, run: exactcs certify {out} --exactify")


def _unused_name(rows: int, cols: int) -> Path:
    names = (Path(f"{rows}x{cols}_{k}.txt") for k in count(1))
    return next(name for name in names if not any(Path().glob(f"{name.stem}.*")))


def _text(certificate: ec.Certificate, exact: ec.Certificate | None, report: Report) -> str:
    extra = {"exact_coherence": summary_of(exact)["coherence"] if exact and report.as_json else None}
    return report.text(certificate, answers.packing(ledger_of(certificate)), extra, Detail.BRIEF)
