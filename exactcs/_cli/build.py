"""exactcs build."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from typer import Exit

import exactcs as ec
from exactcs._certify.certificate import ledger_of, summary_of
from exactcs._certify.search.typical import RISK
from exactcs._claims import answers
from exactcs._claims.claim import Detail
from exactcs._claims.risk import TypicalRecovery
from exactcs._cli import common, pools
from exactcs._cli.delivery import OTHER_NAME, WRITE_BOTH, Destination, Numbers, Report, is_better
from exactcs._cli.options import gathers, under
from exactcs._constructions.lines.pack import is_likely_to_pay
from exactcs._constructions.sensing.choose import better_shapes
from exactcs._constructions.sensing.plan import Shape
from exactcs._constructions.sensing.typical import estimated_rows
from exactcs._files.export import require_suffix, seed_file
from exactcs._files.pools import as_csv, pool_rows, sample_names

_shape = under("The shape")
_kind = under("The kind of matrix")

Entries = Literal["signs", "qpsk", "unimodular", "binary"]


@gathers("numbers", Numbers)
@gathers("report", Report)
def build(
    cols: Annotated[int, _shape(help="The number of unknowns.")],
    rows: Annotated[int | None, _shape(help="The number of measurements.")] = None,
    sparsity: Annotated[
        int | None, _shape(metavar="T", help="In place of --rows: the fewest that guarantee T.")
    ] = None,
    rate: Annotated[
        float | None, _shape(metavar="R", help="With --sparsity: only for this share of the signals.")
    ] = None,
    risk: Annotated[float | None, _shape(help="The chance of a false --rate: by default 2^-40.")] = None,
    real: Annotated[bool, _kind("--real", help="Real entries.")] = False,
    seed: Annotated[
        int | None, _kind(help="Another seed signs and shuffles the columns otherwise: by default 0.")
    ] = None,
    entries: Annotated[
        Entries | None,
        _kind(metavar="KIND", help=f"What your hardware can make: {', '.join(get_args(Entries))}."),
    ] = None,
    weight: Annotated[int | None, _kind(help="For binary entries: the ones in each column.")] = None,
    etf: Annotated[bool, _kind("--etf", help="An equiangular tight frame, or why there is none.")] = False,
    probe: Annotated[
        bool,
        _kind("--probe", help="Random signs for recover --probe, from a fresh seed unless one is given."),
    ] = False,
    pool_table: Annotated[
        Path | None, pools.option("--pools", metavar="FILE", help="Write the pools of each sample (.csv).")
    ] = None,
    samples: pools.Samples = None,
    out: Annotated[Path | None, common.output(metavar="FILE", help=WRITE_BOTH)] = None,
    *,
    numbers: Numbers,
    report: Report,
) -> None:
    """Build and certify the matrix of lowest coherence that the catalogue has in a shape.

    With --etf, exit status 1 says that no such frame exists, and 3 that none is known here. With --rate, 3
    says that no matrix was found.
    """
    numbers.require_name(out)
    if pool_table:
        require_suffix(pool_table, (".csv",))
    if (pool_table or samples) and entries != "binary":
        raise ec.ExactCSError(f"--{'pools' if pool_table else 'samples'} needs --entries binary")
    common.refuse_strays("--out FILE or --pools FILE", out or pool_table, samples=samples)
    if etf and (rows is None or any(option is not None for option in (sparsity, seed, entries, weight))):
        raise ec.ExactCSError("--etf needs --rows, and takes no --sparsity, --seed, --entries or --weight")
    common.refuse_strays("--rate", rate, risk=risk)
    if rate is not None and (sparsity is None or (rows, weight) != (None, None) or entries == "binary"):
        raise ec.ExactCSError("--rate needs --sparsity, and takes no --rows, --weight or binary entries")
    if probe:
        if rows is None or out is None or etf or (sparsity, entries, weight) != (None, None, None):
            raise ec.ExactCSError("--probe needs --rows and --out, and no --sparsity or other kind of matrix")
        _write_probe(ec.probe(rows, cols, seed), out, numbers, report)
        return
    files = Destination.paired(out, report.force)
    common.require_outputs([samples], [out, files.certificate, pool_table], report.force)
    names = tuple(sample_names(samples, cols)) if samples else None

    typical = []
    if etf and rows is not None:
        frame, remarks = _equiangular(rows, cols, real, report.as_json)
    elif rate is not None and sparsity is not None and entries != "binary":
        chance = RISK if risk is None else risk
        found = ec.rows_needed(
            cols, sparsity, rate, real, risk=chance, seed=seed, entries=entries, integers=numbers.integers
        )
        frame, typical = found.frame, ledger_of(found.certificate).all(TypicalRecovery)
    else:
        frame = ec.sensing_matrix(
            rows, cols, real, sparsity=sparsity, seed=seed, entries=entries, weight=weight
        )
    frame = frame.as_integers() if numbers.integers else frame
    frame = files.with_earlier_names(replace(frame, column_names=names))
    files.require_own_certificate(frame)
    certificate = ec.Certificate(frame, ledger := ledger_of(ec.certify(frame)).extended(typical))
    old = None if entries else files.packing(frame.shape)  # What beats the catalogue came from a search.
    if old is not None and not (real and old.imag.any()) and is_better(old, certificate):
        raise ec.ExactCSError(f"{out} holds a better packing: {OTHER_NAME}")

    coherence = summary_of(certificate)["coherence"]["float"]
    is_by_coherence = not (entries or typical)
    if not etf:
        remarks = {"better_shapes": better_shapes(*frame.shape, real, coherence) if is_by_coherence else []}
    lead = [answers.pools(ledger)] if entries == "binary" else [claim.sentence for claim in typical]
    lead += answers.packing(ledger) if etf else [answers.recovery(ledger)]
    advice = [
        "A nearby shape is markedly better: {}×{} has coherence {}.".format(*b["shape"], b["coherence"])
        for b in remarks.get("better_shapes", ())
    ]
    if sparsity is not None and not typical and entries != "binary":
        fewer = estimated_rows(cols, sparsity, 0.95, frame.is_real)
        remarks["estimated_typical_rows"] = min(fewer, frame.shape[0])
        if fewer < frame.shape[0]:
            advice.append(
                f"That is the worst case. A typical signal would need about {fewer} rows, by an estimate "
                "that proves nothing: --rate 0.95 finds and certifies such a matrix."
            )
    text = report.text(certificate, lead, remarks, Detail.BRIEF)
    if not report.as_json:
        text = "\n\n".join([text if entries == "binary" else _in_plain_words(text, frame), *advice])
    files.deliver(certificate, text, numbers, {pool_table: as_csv(pool_rows(frame))} if pool_table else {})
    if is_by_coherence and not etf and is_likely_to_pay(Shape(*frame.shape, real), coherence):
        search = "exactcs pack --rows {} --cols {}".format(*frame.shape) + " --real" * real
        common.tell(f"note: a search is likely to find a float matrix of lower coherence: {search}")


def _in_plain_words(table: str, frame: ec.Frame) -> str:
    """The name of the construction, which is for experts, goes from the top of the table to its foot."""
    (rows, cols), field = frame.shape, "real" if frame.is_real else "complex"
    opening = f"Built a {field} {rows}×{cols} matrix: a row for each measurement, a column for each unknown."
    return f"{opening}{table.removeprefix(frame.name)}\n\nConstruction: {frame.name}"


def _write_probe(probe: ec.Probe, out: Path, numbers: Numbers, report: Report) -> None:
    ec.write_matrix(probe, out, **asdict(numbers), force=report.force)
    print(json.dumps({"shape": probe.shape, "seed": str(probe.seed)}) if report.as_json else probe.name)
    for path in dict.fromkeys([out, seed_file(out)]):
        common.tell(f"wrote {path}")


def _equiangular(rows: int, cols: int, real: bool, as_json: bool) -> tuple[ec.Frame, dict[str, Any]]:
    """The frame, and why it exists. If there is none, the command prints why, and ends."""
    existence = ec.etf_exists(rows, cols, real=real)
    answer = {"exists": existence.answer, "reason": existence.reason}
    if existence.answer != "yes":
        print(json.dumps(answer, indent=2) if as_json else f"{existence.answer}: {existence.reason}")
        raise Exit(common.Status.FALSE if existence.answer == "no" else common.Status.UNDECIDED)
    return ec.etf(rows, cols, real=real), answer
