"""The matrix that `certify` is about: read from a file, or built on a design."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from typer import Argument, Exit

import exactcs as ec
from exactcs._cli.common import Status, refuse_strays, tell
from exactcs._cli.options import under
from exactcs._constructions.exactify.propose import propose
from exactcs._files.designs import design_in
from exactcs._files.matrices import holds_saved_frame
from exactcs._files.source import Options, Request

_design = under("A design, in place of FILE")
_construction = under("The frame on a design")
_change = under("Changing the matrix first")


Removal = Literal["oval", "singer-oval", "hyperoval", "line", "two-lines"]
Rows = Literal["blocks", "points", "pairs"]


@dataclass(frozen=True)
class Source:
    """The options that say which matrix is meant."""

    file: Annotated[Path | None, Argument(help="A matrix file, a saved frame or a certificate.")] = None
    plane: Annotated[int | None, _design(metavar="Q", help="Build on the projective plane PG(2,Q).")] = None
    remove: Annotated[
        Removal | None,
        _design(
            metavar="WHAT",
            help=f"Delete from the plane: {', '.join(get_args(Removal))}. A --design takes oval.",
        ),
    ] = None
    steiner: Annotated[
        tuple[int, int] | None, _design(metavar="V K", help="Build on a Steiner system S(2,K,V).")
    ] = None
    design: Annotated[Path | None, _design(metavar="FILE", help="Build on the design in a file.")] = None
    packing: Annotated[bool, _design("--packing", help="The design may leave pairs uncovered.")] = False
    rows_are: Annotated[
        Rows | None,
        _design(metavar="WHAT", help=f"The design file's lines are: {', '.join(get_args(Rows))}."),
    ] = None
    design_index: Annotated[
        int | None, _design(metavar="I", help="Which design, when --index is for a Hadamard file.")
    ] = None
    hadamard: Annotated[
        str | None,
        _construction(metavar="fourier|real|FILE", help="The Hadamard matrices: by default fourier."),
    ] = None
    root_order: Annotated[
        int | None, _construction(metavar="M", help="The Hadamard file holds exponents modulo M.")
    ] = None
    simplex: Annotated[
        bool, _construction("--simplex", help="Use BO Construction 19 in place of Construction 7.")
    ] = False
    gram: Annotated[bool, _change("--gram", help="FILE holds the Gram matrix of the frame.")] = False
    exactify: Annotated[
        bool,
        _change("--exactify", help="Guess the exact frame behind a rounded FILE, and certify the guess."),
    ] = False
    normalize_rows: Annotated[bool, _change("--normalize-rows", help="Scale the rows to norm 1.")] = False
    normalize_columns: Annotated[
        bool, _change("--normalize-columns", help="Then scale the columns to norm 1.")
    ] = False
    realify: Annotated[bool, _change("--realify", help="Take the real form, of twice the shape.")] = False

    @property
    def hadamard_file(self) -> Path | None:
        return None if self.hadamard is None or self.hadamard in ("fourier", "real") else Path(self.hadamard)

    @property
    def files(self) -> list[Path | None]:
        return [self.file, self.design, self.hadamard_file]

    def require_consistent(self, reading: Options, hint: str) -> None:
        """Before any work. The hint is for a stray word that was taken as FILE."""
        if sum(each is not None for each in (self.file, self.plane, self.steiner, self.design)) != 1:
            advice = hint if self.file else ""
            raise ec.ExactCSError(f"give exactly one of FILE, --plane, --steiner and --design{advice}")
        if self.hadamard_file and not self.hadamard_file.exists():
            raise ec.ExactCSError(
                f"--hadamard takes fourier, real or a file, and there is no file {self.hadamard_file}"
            )
        refuse_strays(
            "--plane", self.plane, remove=None if self.design and self.remove == "oval" else self.remove
        )
        refuse_strays("--design", self.design, packing=self.packing or None, rows_are=self.rows_are)
        refuse_strays("--design", self.design, design_index=self.design_index)
        refuse_strays("--hadamard FILE", self.hadamard_file, root_order=self.root_order)
        of_a_file = {key: value for key, value in reading.items() if key not in ("decimal", "header")}
        refuse_strays("FILE, --design or --hadamard FILE", any(self.files) or None, **of_a_file)
        refuse_strays(
            "FILE", self.file, shape=reading.get("shape"), complex_pairs=reading.get("complex_pairs")
        )
        refuse_strays("FILE", self.file, gram=self.gram or None, exactify=self.exactify or None)
        if self.file:
            needed = "--plane, --steiner or --design"
            refuse_strays(needed, None, hadamard=self.hadamard, simplex=self.simplex or None)

    def read(
        self, reading: Options, enumerate_supports: bool, as_json: bool
    ) -> tuple[ec.Frame | ec.Certificate, dict[str, Any]]:
        """The frame, or its stored certificate if that applies, and what --exactify adds to the JSON."""
        if self.file and self.file.is_file() and holds_saved_frame(self.file) and not self._changes(reading):
            return ec.read_certificate(self.file, enumerate_supports=enumerate_supports), {}
        frame = _read_matrix(self.file, reading) if self.file else self._on_design(reading)
        guess: dict[str, Any] = {}
        if self.exactify:
            frame, guess = _exactified(frame, self.gram, as_json)
        elif self.gram:
            frame = ec.from_gram(frame)
        frame = frame.normalize_rows() if self.normalize_rows else frame
        frame = frame.normalize_columns() if self.normalize_columns else frame
        return frame.realify() if self.realify else frame, guess

    def _changes(self, reading: Options) -> bool:
        changes = (self.gram, self.exactify, self.normalize_rows, self.normalize_columns, self.realify)
        return any(changes) or Request("matrix", **reading).changes_a_matrix

    def _on_design(self, reading: Options) -> ec.Frame:
        if self.design:
            design = self._read_design(self.design, reading)
            design = design.delete_points(ec.oval(design)) if self.remove else design
        else:
            design = (
                ec.steiner_system(*self.steiner) if self.steiner else _plane(self.plane or 0, self.remove)
            )
        matrices: Any = ec.real_hadamard if self.hadamard == "real" else ec.fourier
        if self.hadamard_file:
            own = Options(index=reading.get("index")) if self.design else reading
            matrices = ec.read_hadamard(self.hadamard_file, root_order=self.root_order, **own)
        return (ec.simplex_frame if self.simplex else ec.design_frame)(design, matrices)

    def _read_design(self, path: Path, reading: Options) -> ec.Design:
        """Beside a Hadamard file, --index is for that file."""
        if self.hadamard_file or self.design_index is not None:
            reading = reading | Options(index=self.design_index)
        flags = {"index": "--design-index"} if self.hadamard_file else {}
        return design_in(path, packing=self.packing, rows=self.rows_are, flags=flags, **reading)


def _read_matrix(path: Path, reading: Options) -> ec.Frame:
    frame = ec.read_matrix(path, **reading)
    if holds_saved_frame(path):
        tell("note: the matrix is certified afresh, and the results of earlier searches do not carry over")
    elif frame.shape[0] > frame.shape[1] and "transpose" not in reading:
        tell(
            "note: this matrix has more rows than columns; if the file's rows are its columns, "
            "use --transpose, and if they are blocks, use --design"
        )
    return frame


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


def _plane(order: int, remove: Removal | None) -> ec.Design:
    plane = ec.projective_plane(order)
    if remove in ("line", "two-lines"):
        return plane.delete_blocks([0] if remove == "line" else [0, 1])
    if remove == "hyperoval":
        return plane.delete_points(ec.hyperoval(order))
    return plane.delete_points(ec.oval(order, "conic" if remove == "oval" else "singer")) if remove else plane
