"""exactcs pack."""

import json
from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Exit

import exactcs as ec
from exactcs._certify.certificate import ledger_of, summary_of, table_of
from exactcs._claims import answers
from exactcs._claims.claim import Detail
from exactcs._cli import common, keeping
from exactcs._cli.delivery import AllTheorems, deliver
from exactcs._cli.options import under
from exactcs._cli.reading import reads_files
from exactcs._cli.workers import Scheduler, Workers, executor_for
from exactcs._constructions.lines.pack import packed
from exactcs._files.export import SUFFIXES, require_matrix_name
from exactcs._files.source import Options

_shape = under("The shape")
_search = under("Where to start")


@reads_files()
def pack(
    rows: Annotated[int, _shape(help="The dimension.")],
    cols: Annotated[int, _shape(help="The number of lines.")],
    real: Annotated[bool, _shape("--real", help="Real entries.")] = False,
    start: Annotated[Path | None, _search(metavar="FILE", help="A packing to improve on.")] = None,
    seconds: Annotated[float, common.effort(help="The time to search for. Ctrl-C also keeps the best.")] = 60,
    seed: Annotated[int, _search(help="Another seed tries other starts.")] = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Annotated[
        Path | None,
        common.output(
            metavar="FILE",
            help=f"Write the matrix ({' '.join(SUFFIXES)}), and beside it NAME.cert.json. "
            "A name like 6x48_abc.txt gives the layout of Game of Sloanes.",
        ),
    ] = None,
    force: common.Force = False,
    all_theorems: AllTheorems = False,
    as_json: common.AsJson = False,
    *,
    reading: Options,
) -> None:
    """Search for the lines of least coherence in a shape, and certify the best that is found.

    It is never worse than --start or than `build`. Another run may end elsewhere, so what it finds is saved:
    by default under a new name such as 6x48_1.txt. If --out already holds a better packing, that stays.
    """
    if out:
        require_matrix_name(out, (rows, cols))
    beside = keeping.certificate_beside(out)
    common.require_outputs([start], [out, beside], force)
    if not force:
        keeping.require_own_certificate(out)
        if real and (old := keeping.packing_in(out, (rows, cols))) is not None and old.imag.any():
            raise ec.ExactCSError(f"{out} holds a complex packing: give --out another name, or give --force")
    common.refuse_strays("--start FILE", start, **reading)
    given = ec.read_matrix(start, **reading) if start else None
    with executor_for(workers, scheduler) as executor:
        result = packed(rows, cols, real, seconds, seed, given, executor, progress=True)
    if result.is_stopped_before_searching:
        common.tell("stopped: nothing was searched")
        raise Exit(common.Status.UNDECIDED)
    old = None if force else keeping.packing_in(out, (rows, cols))  # as the file is now
    if out and old is not None and keeping.is_better(old, result.certificate):
        reached = float(result.certificate.coherence or 0)
        common.tell(f"{out} is better, so it stays and is shown here: this search reached {reached:.10f}")
        print(_text(ec.certify(ec.read_matrix(out)), None, all_theorems, as_json))
        return
    if out is None and result.is_new:
        out = _unused_name(rows, cols)
        beside = keeping.certificate_beside(out)
    text = _text(result.certificate, result.exact, all_theorems, as_json)
    deliver(result.certificate, text, beside, out, False, force, paired=True)
    if start and not result.is_new:
        common.tell("note: the search did not improve on the start, or on the catalogue if that is better")
    if out and result.exact:
        common.tell(f"note: for the exact frame, run: exactcs certify {out} --exactify")


def _unused_name(rows: int, cols: int) -> Path:
    names = (Path(f"{rows}x{cols}_{k}.txt") for k in count(1))
    return next(name for name in names if not any(Path().glob(f"{name.stem}.*")))


def _text(
    certificate: ec.Certificate, exact: ec.Certificate | None, all_theorems: bool, as_json: bool
) -> str:
    if as_json:
        coherence = summary_of(exact)["coherence"] if exact else None
        return json.dumps(summary_of(certificate) | {"exact_coherence": coherence}, indent=2)
    lead = answers.packing(ledger_of(certificate))
    return table_of(certificate, lead, Detail.FULL if all_theorems else Detail.BRIEF)
