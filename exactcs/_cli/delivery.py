"""How a command prints and saves its certificate, without the loss of what lies in the way."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np

import exactcs as ec
from exactcs._certify.certificate import ledger_of, summary_of, table_of
from exactcs._claims.claim import Detail
from exactcs._claims.noise import EstimateBound
from exactcs._claims.risk import EstimateError
from exactcs._claims.table import claim_from_json
from exactcs._cli.common import AsJson, Force, output, tell
from exactcs._constructions.lines.pack import MAX_ENTRIES
from exactcs._files.export import SUFFIXES, is_single_precision, require_suffix
from exactcs._files.matrices import holds_saved_frame
from exactcs._files.plans import read_plan
from exactcs._files.saved import frame_of, load_saved
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.matrix import matrix_to_json
from exactcs._support.arrays import Array
from exactcs._support.atomic import replacing, together

WRITE_BOTH = f"Write the matrix ({' '.join(SUFFIXES)}), and beside it NAME.cert.json."
OTHER_NAME = "give --out another name, or give --force"
_Dtype = Literal["float64", "float32"]
_TIE = 1e-12


@dataclass(frozen=True)
class Report:
    """The options of every command that makes a certificate."""

    force: Force = False
    all_theorems: Annotated[
        bool,
        output("--all-theorems", help="Show every line of the table, even a theorem that does not apply."),
    ] = False
    as_json: AsJson = False

    def text(
        self, certificate: ec.Certificate, lead: list[str], extra: Mapping[str, Any], usual: Detail | None
    ) -> str:
        """The table under the sentences of `lead`, or else the summary for programs with the `extra`."""
        if self.as_json:
            return json.dumps({**summary_of(certificate), **extra}, indent=2)
        return table_of(certificate, lead, Detail.FULL if self.all_theorems else usual)


@dataclass(frozen=True)
class Numbers:
    """The options that say in what numbers a matrix is written, under their names in `write_matrix`."""

    integers: Annotated[
        bool, output("--integers", help="Leave out the factor common to all entries, so that signs are ±1.")
    ] = False
    dtype: Annotated[_Dtype, output(help="The precision of the matrix's file.")] = "float64"

    def require_name(self, export: Path | None) -> None:
        """Before any work."""
        if export:
            require_suffix(export, SUFFIXES)
            is_single_precision(self.dtype, export)


@dataclass(frozen=True)
class Destination:
    """The files for a certificate and for its matrix. With `force`, nothing that they hold is kept."""

    certificate: Path | None
    export: Path | None
    force: bool
    is_paired: bool = False  # by their names

    @classmethod
    def paired(cls, export: Path | None, force: bool) -> "Destination":
        return cls(export and export.with_suffix(".cert.json"), export, force, is_paired=True)

    @cached_property
    def _earlier(self) -> dict[str, Any]:
        return {} if self.force else _stored(self.certificate)

    @cached_property
    def _earlier_frame(self) -> ec.Frame | None:
        with suppress(ec.ExactCSError):
            return frame_of(self._earlier) if self._earlier else None
        return None

    def _earlier_about(self, frame: ec.Frame) -> dict[str, Any]:
        """The certificate that is there, if it is about this matrix."""
        stored = self._earlier
        is_same = stored and json.dumps(stored.get("matrix")) == json.dumps(matrix_to_json(matrix_of(frame)))
        return stored if is_same else {}

    def require_own_certificate(self, frame: ec.Frame | None = None) -> None:
        """The certificate beside the export may be replaced if it is of that file alone, or of this frame."""
        export, beside = self.export, self.certificate
        if self.force or not (export and beside and beside.exists()):
            return
        stored = self._earlier_about(frame) if frame else {}
        if frame and stored and stored.get("column_names") in (None, list(frame.column_names or ())):
            return
        candidates = {export, *(export.with_suffix(suffix) for suffix in (*SUFFIXES, ".txt"))}
        certified = self._earlier_frame and self._earlier_frame.operator()
        exports = sorted(path for path in candidates if _are_one_matrix(certified, _matrix_in(path)))
        others = [path for path in exports if not path.samefile(export)] if export in exports else exports
        if others or not exports:
            owner = f"is the certificate of {others[0]}" if others else f"is not the certificate of {export}"
            raise ec.ExactCSError(f"{beside} {owner}, and would be replaced: {OTHER_NAME}")

    def packing(self, shape: tuple[int, int]) -> Array | None:
        """The matrix that the export now holds, if it could be what a search found for this shape."""
        matrix = None if self.force or shape[0] * shape[1] > MAX_ENTRIES else _matrix_in(self.export)
        if matrix is None or matrix.shape != shape:
            return None
        return np.asarray(matrix.T @ np.eye(shape[0])).T

    def with_earlier_names(self, frame: ec.Frame) -> ec.Frame:
        """A plan that is built again keeps its samples' names, unless it is given others."""
        if frame.column_names or not self._earlier_about(frame).get("column_names"):
            return frame
        return replace(frame, column_names=self._earlier_frame.column_names) if self._earlier_frame else frame

    def _with_earlier_claims(self, certificate: ec.Certificate) -> ec.Certificate:
        """It also has what the certificate that it replaces proves of the same matrix."""
        ledger = ledger_of(certificate)
        try:
            stored = map(claim_from_json, self._earlier_about(certificate.frame).get("claims", ()))
            earlier = tuple(claim for claim in stored if not claim.is_derived and claim not in ledger.claims)
        except (ValueError, TypeError, LookupError, ArithmeticError):  # It is malformed, and proves nothing.
            return certificate
        unsuperseded = replace(ledger, claims=earlier).extended(ledger.claims).claims
        if not (kept := [claim for claim in earlier if claim in unsuperseded]):
            return certificate
        merged = ec.Certificate(certificate.frame, ledger.with_stored(kept))
        if failure := ec.check(merged).failure:
            tell(f"note: the earlier claims of {self.certificate} are not kept, as one is false: {failure}")
            return certificate
        tell(f"note: {self.certificate} keeps its earlier claims about this matrix")
        return merged

    def deliver(
        self, certificate: ec.Certificate, text: str, numbers: Numbers, tables: Mapping[Path, bytes]
    ) -> None:
        """Files come first, so that a closed pipe cannot cost them. The text is printed even if they fail.

        A certificate may hold long searches, so it is saved first. One that is paired with the export is
        replaced together with it, as are the `tables`, so that any failure leaves the old files.
        """
        out, export, force, notes = self.certificate, self.export, self.force, []
        try:
            saved = self._with_earlier_claims(certificate) if self._earlier else certificate
            if out and not self.is_paired:
                with together(force):
                    saved.save(out)
                notes.append(f"wrote {out}")
            with together(force):
                written = export and ec.write_matrix(certificate, export, **asdict(numbers), force=force)
                for path, content in tables.items():
                    with replacing(path) as file:
                        file.write(content)
                if out and self.is_paired:
                    saved.save(out)
            notes += [f"wrote {path}" for path in tables]
            notes += [f"wrote {export}, {_accuracy(written)}"] if written else []
            notes += [f"wrote {out}"] if out and self.is_paired else []
        finally:
            print(text, flush=True)
            for note in notes:
                tell(note)


def _accuracy(written: ec.Export) -> str:
    error = f"2^-{written.relative_error.denominator.bit_length() - 1}"
    rounding = f"with each entry within {error} of the true one" if written.relative_error else "exactly"
    if written.is_up_to_rotation:
        rounding = f"with each inner product within {error} of the true one, relative to the two norms"
    return f"{rounding}; as written it recovers t ≥ {written.recoverable_sparsity}"


def _stored(path: Path | None) -> dict[str, Any]:
    """The certificate or saved frame that is there, if any."""
    with suppress(ec.ExactCSError, OSError):
        if path and holds_saved_frame(path):
            return load_saved(path)
    return {}


def _matrix_in(path: Path | None) -> Any:
    """The matrix that is there, as a solver would take it, or None."""
    with suppress(ec.ExactCSError):
        if path and path.is_file():
            return read_plan(path).entries
    return None


def _are_one_matrix(first: Any, second: Any) -> bool:
    """Up to a factor, to judge by what they make of one random vector."""
    if first is None or second is None or first.shape != second.shape:
        return False
    probe = np.random.default_rng(0).normal(size=first.shape[1])
    a, b = first @ probe, second @ probe
    return bool(np.linalg.norm(a * np.linalg.norm(b) - b * np.linalg.norm(a)) < 1e-9 * abs(np.vdot(a, b)))


def is_better(packing: Array, certificate: ec.Certificate) -> bool:
    """Whether it has the lower coherence."""
    norms = np.linalg.norm(packing, axis=0)
    if not norms.all():
        return False
    unit, bar = packing / norms, float(certificate.coherence or 0) - _TIE
    return all(abs(unit[:, j].conj() @ unit[:, :j]).max() < bar for j in range(1, len(norms)))


def holds_a_proof(path: Path) -> bool:
    """Of one recovered signal."""
    claims = json.dumps(_stored(path).get("claims"))
    return any(f'"claim": "{kind.tag}"' in claims for kind in (EstimateBound, EstimateError))
