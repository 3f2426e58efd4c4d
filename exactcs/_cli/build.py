"""exactcs build."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Exit

import exactcs as ec
from exactcs._certify.certificate import ledger_of, summary_of, table_of
from exactcs._claims import answers
from exactcs._claims.claim import Detail
from exactcs._cli import common, pools
from exactcs._cli.delivery import AllTheorems, Integers, deliver
from exactcs._cli.options import under
from exactcs._constructions.lines.pack import is_likely_to_pay
from exactcs._constructions.sensing.choose import better_shapes
from exactcs._constructions.sensing.plan import Shape
from exactcs._files.export import SUFFIXES, require_suffix
from exactcs._files.pools import as_csv, pool_rows, sample_names

_shape = under("The shape")
_kind = under("The kind of matrix")


class Entries(StrEnum):
    SIGNS = "signs"
    QPSK = "qpsk"
    UNIMODULAR = "unimodular"
    BINARY = "binary"


def build(
    cols: Annotated[int, _shape(help="The number of unknowns.")],
    rows: Annotated[int | None, _shape(help="The number of measurements.")] = None,
    sparsity: Annotated[
        int | None, _shape(metavar="T", help="In place of --rows: the fewest that guarantee T.")
    ] = None,
    real: Annotated[bool, _kind("--real", help="Real entries.")] = False,
    seed: Annotated[
        int | None, _kind(help="Another seed signs and shuffles the columns otherwise: by default 0.")
    ] = None,
    entries: Annotated[
        Entries | None, _kind(metavar="KIND", help=f"What your hardware can make: {', '.join(Entries)}.")
    ] = None,
    weight: Annotated[int | None, _kind(help="For binary entries: the ones in each column.")] = None,
    etf: Annotated[bool, _kind("--etf", help="An equiangular tight frame, or why there is none.")] = False,
    pool_table: pools.Table = None,
    samples: pools.Samples = None,
    out: Annotated[
        Path | None,
        common.output(
            metavar="FILE", help=f"Write the matrix ({' '.join(SUFFIXES)}), and beside it NAME.cert.json."
        ),
    ] = None,
    integers: Integers = False,
    all_theorems: AllTheorems = False,
    as_json: common.AsJson = False,
) -> None:
    """Build and certify the matrix of lowest coherence that the catalogue has in a shape.

    With --etf, exit status 1 says that no such frame exists, and 3 that none is known here.
    """
    beside = out and require_suffix(out, SUFFIXES) and out.with_suffix(".cert.json")
    common.require_distinct([samples], [out, beside or None, pool_table])
    if pool_table and require_suffix(pool_table, (".csv",)) and entries != Entries.BINARY:
        raise ec.ExactCSError("--pools needs --entries binary")
    if samples and not pool_table:
        raise ec.ExactCSError("--samples needs --pools FILE")
    if integers and not out:
        raise ec.ExactCSError("--integers needs --out FILE")
    detail = Detail.FULL if all_theorems else Detail.BRIEF
    if etf:
        if rows is None or any(option is not None for option in (sparsity, seed, entries, weight)):
            raise ec.ExactCSError(
                "--etf needs --rows, and takes no --sparsity, --seed, --entries or --weight"
            )
        certificate, text = _equiangular(rows, cols, real, detail, as_json)
        deliver(certificate, text, beside or None, out, integers, paired=True)
        return
    names = sample_names(samples, cols) if samples else None
    alphabet: Any = entries and entries.value
    certificate = ec.certify(
        ec.sensing_matrix(rows, cols, real, sparsity=sparsity, seed=seed, entries=alphabet, weight=weight)
    )
    summary = summary_of(certificate)
    better = [] if entries else better_shapes(*certificate.shape, real, summary["coherence"]["float"])
    lines = [
        "A nearby shape is markedly better: {}×{} has coherence {}.".format(*b["shape"], b["coherence"])
        for b in better
    ]
    ledger = ledger_of(certificate)
    lead = [answers.pools(ledger)] if entries == Entries.BINARY else []
    table = table_of(certificate, [*lead, answers.recovery(ledger)], detail)
    text = (
        json.dumps(summary | {"better_shapes": better}, indent=2) if as_json else "\n\n".join([table, *lines])
    )
    tables = {}
    if pool_table:
        tables[pool_table] = as_csv(
            pool_rows(certificate.frame.to_scipy(), names or sample_names(None, cols))
        )
    deliver(certificate, text, beside or None, out, integers, paired=True, tables=tables)
    if entries is None and is_likely_to_pay(Shape(*certificate.shape, real), summary["coherence"]["float"]):
        search = "exactcs pack --rows {} --cols {}".format(*certificate.shape) + " --real" * real
        common.tell(f"note: a search is likely to find a float matrix of lower coherence: {search}")


def _equiangular(
    rows: int, cols: int, real: bool, detail: Detail, as_json: bool
) -> tuple[ec.Certificate, str]:
    """The certificate and its text. If there is no frame, the command prints why, and ends."""
    existence = ec.etf_exists(rows, cols, real=real)
    answer = {"exists": existence.answer, "reason": existence.reason}
    if existence.answer != "yes":
        print(json.dumps(answer, indent=2) if as_json else f"{existence.answer}: {existence.reason}")
        raise Exit(common.Status.FALSE if existence.answer == "no" else common.Status.UNDECIDED)
    certificate = ec.certify(ec.etf(rows, cols, real=real))
    if as_json:
        return certificate, json.dumps(summary_of(certificate) | answer, indent=2)
    return certificate, table_of(certificate, answers.packing(ledger_of(certificate)), detail)
