"""exactcs certify."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

import exactcs as ec
from exactcs._atomic import replacing, together
from exactcs._certify.certificate import ledger_of, summary_of, table_of
from exactcs._claims import answers
from exactcs._claims.claim import Detail
from exactcs._claims.spelling import root
from exactcs._cli import common
from exactcs._cli.common import Status, tell
from exactcs._cli.reading import reads_files
from exactcs._cli.termination import hurried
from exactcs._exactify.propose import propose
from exactcs._files.export import SUFFIXES, require_suffix
from exactcs._files.matrices import holds_saved_frame, read_signal
from exactcs._files.source import Options, Request
from exactcs._search.budget import OutOfReachError
from exactcs._search.rip import CLOSE

AllTheorems = Annotated[
    bool, Option("--all-theorems", help="Show every line, and why each theorem applies or not.")
]
Integers = Annotated[
    bool, Option("--integers", help="Write plain integers, such as ±1, and state their scale.")
]


class Removal(StrEnum):
    OVAL = "oval"
    SINGER_OVAL = "singer-oval"
    HYPEROVAL = "hyperoval"
    LINE = "line"
    TWO_LINES = "two-lines"


class Rows(StrEnum):
    BLOCKS = "blocks"
    POINTS = "points"
    PAIRS = "pairs"


@reads_files()
def certify(
    file: Annotated[Path | None, Argument(help="A matrix file, a saved frame or a certificate.")] = None,
    plane: Annotated[int | None, Option(metavar="Q", help="Build on the projective plane PG(2,Q).")] = None,
    remove: Annotated[Removal | None, Option(help="Delete these points from the plane.")] = None,
    steiner: Annotated[
        tuple[int, int] | None, Option(metavar="V K", help="Build on a Steiner system S(2,K,V).")
    ] = None,
    design: Annotated[Path | None, Option(metavar="FILE", help="Build on the design in a file.")] = None,
    packing: Annotated[bool, Option("--packing", help="The design may leave pairs uncovered.")] = False,
    rows_are: Annotated[Rows | None, Option(help="What each line of the design file stands for.")] = None,
    hadamard: Annotated[
        str | None, Option(metavar="fourier|real|FILE", help="The Hadamard matrices. [default: fourier]")
    ] = None,
    root_order: Annotated[
        int | None, Option(metavar="M", help="The Hadamard file holds exponents modulo M.")
    ] = None,
    simplex: Annotated[
        bool, Option("--simplex", help="Use BO Construction 19 in place of Construction 7.")
    ] = False,
    gram: Annotated[bool, Option("--gram", help="FILE holds the Gram matrix of the frame.")] = False,
    exactify: Annotated[
        bool, Option("--exactify", help="Guess the exact frame behind a rounded FILE, and certify the guess.")
    ] = False,
    normalize_rows: Annotated[bool, Option("--normalize-rows", help="Scale the rows to norm 1.")] = False,
    normalize_columns: Annotated[
        bool, Option("--normalize-columns", help="Then scale the columns to norm 1.")
    ] = False,
    realify: Annotated[bool, Option("--realify", help="Take the real form, of twice the shape.")] = False,
    design_index: Annotated[
        int | None, Option(metavar="I", help="Which design, when --index is for a Hadamard file.")
    ] = None,
    signal_variable: Annotated[
        str | None, Option(metavar="NAME", help="Which variable of the signal's file.")
    ] = None,
    spark: Annotated[bool, Option("--spark", help="Search for the spark.")] = False,
    rip: Annotated[
        list[int] | None, Option(metavar="K", help="Search for the RIP constant of order K. Repeat for more.")
    ] = None,
    sparsity: Annotated[bool, Option("--sparsity", help="Search for the recoverable sparsity.")] = False,
    signal: Annotated[
        Path | None, Option(metavar="FILE", help="Decide whether this signal is recovered.")
    ] = None,
    error_bound: Annotated[
        int | None, Option(metavar="K", min=1, help="Add the bound on BPDN's error for K entries as a claim.")
    ] = None,
    seconds: Annotated[float, Option(help="The time for each search. Ctrl-C ends one early.")] = 10,
    enumerate_supports: common.Enumerate = False,
    workers: common.Workers = None,
    scheduler: common.Scheduler = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save the certificate.")] = None,
    export: Annotated[
        Path | None, Option(metavar="FILE", help=f"Write the matrix: {' '.join(SUFFIXES)}.")
    ] = None,
    integers: Integers = False,
    all_theorems: AllTheorems = False,
    as_json: common.AsJson = False,
    *,
    reading: Options,
) -> None:
    """Prove what a matrix can do. Give FILE, --plane, --steiner or --design.

    Exit status: 0 done, 1 the signal is not recovered, 2 unusable input, 3 a search left a gap, or
    --exactify found nothing.
    """
    if sum(source is not None for source in (file, plane, steiner, design)) != 1:
        hint = " (--spark and --sparsity take no value)" if file and (spark or sparsity) else ""
        raise ec.ExactCSError(f"give exactly one of FILE, --plane, --steiner and --design{hint}")
    hadamard_file = Path(hadamard) if hadamard not in (None, "fourier", "real") else None
    if hadamard_file and not hadamard_file.exists():
        raise ec.ExactCSError(
            f"--hadamard takes fourier, real or a file, and there is no file {hadamard_file}"
        )
    _refuse_strays("--plane", plane, remove=remove)
    _refuse_strays("--design", design, packing=packing or None, rows_are=rows_are, design_index=design_index)
    _refuse_strays("--hadamard FILE", hadamard_file, root_order=root_order)
    of_a_file = {key: value for key, value in reading.items() if key not in ("decimal", "header")}
    _refuse_strays("FILE, --design or --hadamard FILE", file or design or hadamard_file, **of_a_file)
    _refuse_strays("FILE", file, shape=reading.get("shape"), complex_pairs=reading.get("complex_pairs"))
    _refuse_strays("FILE", file, gram=gram or None, exactify=exactify or None)
    _refuse_strays("--signal", signal, signal_variable=signal_variable)
    _refuse_strays(
        "--plane, --steiner or --design", None if file else True, hadamard=hadamard, simplex=simplex or None
    )
    _refuse_strays("--export", export, integers=integers or None)
    common.require_distinct([file, design, hadamard_file, signal], [out, export])
    if export:
        require_suffix(export, SUFFIXES)
    if out and out.suffix.lower() in set(SUFFIXES) - {".json"}:
        raise ec.ExactCSError(
            f"--out saves the certificate, as JSON; to write the matrix, use --export {out}"
        )
    certificate = None
    guess: dict[str, Any] = {}
    is_changed = (
        normalize_rows or normalize_columns or realify or Request("matrix", **reading).changes_a_matrix
    )
    if (
        file is not None
        and file.is_file()
        and holds_saved_frame(file)
        and not (is_changed or gram or exactify)
    ):
        certificate = ec.read_certificate(file, enumerate_supports=enumerate_supports)
        frame = certificate.frame
    elif file is not None:
        frame = ec.read_matrix(file, **reading)
        if frame.shape[0] > frame.shape[1] and "transpose" not in reading and not holds_saved_frame(file):
            tell(
                "note: this matrix has more rows than columns; if the file's rows are its columns, "
                "use --transpose, and if they are blocks, use --design"
            )
        if holds_saved_frame(file):
            tell(
                "note: the matrix is certified afresh, and the results of earlier searches do not carry over"
            )
        if exactify:
            frame, guess = _exactified(frame, gram, as_json)
        elif gram:
            frame = ec.from_gram(frame)
    else:
        if design is not None:
            rows: Any = rows_are and rows_are.value
            with _renaming("(--index 0)", "(--design-index 0)" if hadamard_file else "(--index 0)"):
                index = reading.get("index") if design_index is None and not hadamard_file else design_index
                blocks = ec.read_design(
                    design, packing=packing, rows=rows, **(reading | Options(index=index))
                )
        else:
            blocks = ec.steiner_system(*steiner) if steiner else _plane(plane or 0, remove)
        matrices: Any = ec.real_hadamard if hadamard == "real" else ec.fourier
        if hadamard_file:
            own = Options(index=reading.get("index")) if design else reading
            matrices = ec.read_hadamard(hadamard_file, root_order=root_order, **own)
        frame = (ec.simplex_frame if simplex else ec.design_frame)(blocks, matrices)
    frame = frame.normalize_rows() if normalize_rows else frame
    frame = frame.normalize_columns() if normalize_columns else frame
    frame = frame.realify() if realify else frame
    with _renaming("variable= (--variable)", "--signal-variable"):
        x = read_signal(signal, reading.get("decimal"), signal_variable) if signal else None
    with common.executor_for(workers, scheduler) as executor:
        options = {"seconds": seconds, "executor": executor, "progress": True}
        certificate, status, extra = _search(
            certificate or ec.certify(frame), spark, rip or [], sparsity, x, options
        )
    if error_bound:
        try:
            certificate = certificate.with_error_bound(error_bound, sigma=1)
        except ec.ExactCSError as error:  # which must not cost what the searches proved
            tell(f"undecided: --error-bound is skipped, as {error}")
            status = status or Status.UNDECIDED
    ledger = ledger_of(certificate)
    lead = [answers.SIGNAL[extra["signal"]["answer"]]] if signal else []
    lead += [answers.error(ledger, error_bound)] if error_bound else []
    lead += [answers.rip(ledger, order) for order in dict.fromkeys(rip or [])]
    lead += [answers.spark(ledger)] if spark else []
    lead += [answers.recovery(ledger, with_limit=True)] if sparsity else []
    lead += [answers.packing(ledger)] if gram or exactify else []
    table = table_of(certificate, lead, Detail.FULL if all_theorems else None)
    deliver(
        certificate,
        json.dumps(summary_of(certificate) | extra | guess, indent=2) if as_json else table,
        out,
        export,
        integers,
    )
    raise Exit(status)


def _exactified(rounded: ec.Frame, gram: bool, as_json: bool) -> tuple[ec.Frame, dict[str, Any]]:
    """The guess, and what the summary for programs says of it."""
    try:
        proposal = propose(rounded, gram)
    except ec.NoConstructionError as error:
        tell(error)
        if as_json:
            print(json.dumps({"exactified": None}))
        raise Exit(Status.UNDECIDED) from None
    if proposal.distance == 0:
        tell("note: no entry has moved; a table rounded to fewer than four places is taken as it stands")
    return proposal.frame, {"exactified": {"compared": proposal.compared, "distance": proposal.distance}}


def _refuse_strays(needed: str, given: object, **options: object) -> None:
    for name, value in options.items():
        if value is not None and given is None:
            raise ec.ExactCSError(f"--{name.replace('_', '-')} needs {needed}")


@contextmanager
def _renaming(option: str, here: str) -> Iterator[None]:
    """A reader's question names an option, which has another name for this file."""
    try:
        yield
    except ec.ExactCSError as error:
        raise type(error)(str(error).replace(option, here)) from None


def _plane(order: int, remove: Removal | None) -> ec.Design:
    plane = ec.projective_plane(order)
    if remove in (Removal.LINE, Removal.TWO_LINES):
        return plane.delete_blocks([0] if remove == Removal.LINE else [0, 1])
    if remove == Removal.HYPEROVAL:
        return plane.delete_points(ec.hyperoval(order))
    return (
        plane.delete_points(ec.oval(order, "conic" if remove == Removal.OVAL else "singer"))
        if remove
        else plane
    )


@contextmanager
def _if_within_reach(option: str) -> Iterator[None]:
    """A search that cannot begin leaves its question open, and costs nothing that the others proved."""
    try:
        yield
    except OutOfReachError as error:
        tell(f"note: {option} is skipped, as {error}")


def _search(
    certificate: ec.Certificate,
    spark: bool,
    rip_orders: list[int],
    sparsity: bool,
    x: dict[int, Any] | None,
    options: Any,
) -> tuple[ec.Certificate, Status, dict[str, Any]]:
    """Run the searches asked for, each adding to the certificate of the one before."""
    open_questions, extra, verdict = [], {}, None
    if x is not None:
        with _if_within_reach("--signal"):
            verdict = ec.unique_minimiser(certificate, list(x.values()), **hurried(options))
            certificate = verdict.certificate
        answer, other = (verdict.answer, verdict.other) if verdict is not None else ("unknown", None)
        extra = {
            "signal": {"answer": answer, "other": other and {j: str(value) for j, value in other.items()}}
        }
        open_questions += ["the signal"] * (answer == "unknown")
    for order in dict.fromkeys(rip_orders):
        bounds = ec.rip_constant(certificate, order, **hurried(options))
        certificate = bounds.certificate
        if bounds.upper - bounds.lower > CLOSE * (bounds.upper if bounds.upper > 1 else 1):
            open_questions.append("the RIP constant" + f" of order {order}" * (len(rip_orders) > 1))
    if spark:
        with _if_within_reach("--spark"):
            certificate = ec.spark(certificate, **hurried(options)).certificate
    if sparsity:
        with _if_within_reach("--sparsity"):
            certificate = ec.recoverable_sparsity(certificate, **hurried(options)).certificate
        open_questions += ["the recoverable sparsity"] * (not certificate.recoverable_sparsity.is_exact)
    open_questions += ["the spark"] * (spark and not certificate.spark.is_exact)
    if open_questions:
        tell(f"undecided when the search ended: {', '.join(open_questions)}. The bounds shown are proved.")
    refuted = verdict is not None and verdict.answer == "refuted"
    return (
        certificate,
        Status.FALSE if refuted else Status.UNDECIDED if open_questions else Status.DONE,
        extra,
    )


def deliver(
    certificate: ec.Certificate,
    text: str,
    out: Path | None,
    export: Path | None,
    integers: bool,
    *,
    paired: bool = False,
    tables: dict[Path, bytes] | None = None,
) -> None:
    """Files come first, so that a closed pipe cannot cost them. The text is printed even if they fail.

    A certificate may hold long searches, so it is saved first. One that is `paired` with the export by name
    is replaced together with it, as are the `tables`, so that any failure leaves the old files.
    """
    notes = []
    try:
        if out and not paired:
            certificate.save(out)
            notes.append(f"wrote {out}")
        with together():
            written = export and ec.write_matrix(certificate, export, integers=integers)
            for path, content in (tables or {}).items():
                with replacing(path) as file:
                    file.write(content)
            if out and paired:
                certificate.save(out)
        notes += [f"wrote {path}" for path in tables or {}]
        if written:
            rounding = "with each entry within 2^-50 of the true one" if written.relative_error else "exactly"
            if written.is_up_to_rotation:
                rounding = "with each inner product within 2^-49 of the true one, relative to the two norms"
            if written.scale_squared != 1:
                rounding = f"as integers: the certified matrix is this times {root(written.scale_squared)}"
            notes.append(
                f"wrote {export}, {rounding}; as written it recovers t ≥ {written.recoverable_sparsity}"
            )
        if out and paired:
            notes.append(f"wrote {out}")
    finally:
        print(text, flush=True)
        for note in notes:
            tell(note)
