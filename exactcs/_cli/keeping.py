"""What lies in the way of a command's outputs, and must not be lost."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import exactcs as ec
from exactcs._certify.certificate import ledger_of
from exactcs._claims.noise import EstimateBound
from exactcs._claims.risk import EstimateError
from exactcs._claims.table import claim_from_json
from exactcs._cli.common import tell
from exactcs._constructions.lines.pack import MAX_ENTRIES
from exactcs._files.export import SUFFIXES
from exactcs._files.matrices import holds_saved_frame
from exactcs._files.plans import read_plan
from exactcs._files.saved import load_saved
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.matrix import matrix_to_json
from exactcs._support.arrays import Array

_TIE = 1e-12


def certificate_beside(export: Path | None) -> Path | None:
    return export and export.with_suffix(".cert.json")


def _stored(path: Path | None) -> dict[str, Any]:
    """The certificate or saved frame that is there, if any."""
    with suppress(ec.ExactCSError, OSError):
        if path and holds_saved_frame(path):
            return load_saved(path)
    return {}


def _stored_about(frame: ec.Frame, path: Path | None) -> dict[str, Any]:
    """The same, but only if it is about this matrix."""
    stored = _stored(path)
    is_same = stored and json.dumps(stored.get("matrix")) == json.dumps(matrix_to_json(matrix_of(frame)))
    return stored if is_same else {}


def require_own_certificate(export: Path | None, frame: ec.Frame | None = None) -> None:
    """The certificate beside `export` may be replaced if it is of that file alone, or of this frame."""
    beside = certificate_beside(export)
    if not (export and beside and beside.exists()):
        return
    stored = _stored_about(frame, beside) if frame else {}
    if frame and stored and stored.get("column_names") in (None, list(frame.column_names or ())):
        return
    candidates = {export, *(export.with_suffix(suffix) for suffix in (*SUFFIXES, ".txt"))}
    certified = _matrix_in(beside)
    exports = sorted(path for path in candidates if _are_one_matrix(certified, _matrix_in(path)))
    others = [path for path in exports if not path.samefile(export)] if export in exports else exports
    if others or not exports:
        owner = f"is the certificate of {others[0]}" if others else f"is not the certificate of {export}"
        raise ec.ExactCSError(
            f"{beside} {owner}, and would be replaced: give --out another name, or give --force"
        )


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


def with_earlier_names(frame: ec.Frame, path: Path | None) -> ec.Frame:
    """A plan that is built again keeps its samples' names, unless it is given others."""
    if frame.column_names or not path or not _stored_about(frame, path).get("column_names"):
        return frame
    return replace(frame, column_names=ec.read_matrix(path).column_names)


def with_earlier_claims(certificate: ec.Certificate, path: Path) -> ec.Certificate:
    """For saving to `path`: it also has what the certificate there proves of the same matrix."""
    ledger = ledger_of(certificate)
    try:
        stored = map(claim_from_json, _stored_about(certificate.frame, path).get("claims", ()))
        earlier = tuple(claim for claim in stored if not claim.is_derived and claim not in ledger.claims)
    except (ValueError, TypeError, LookupError, ArithmeticError):  # It is malformed, and proves nothing.
        return certificate
    unsuperseded = replace(ledger, claims=earlier).extended(ledger.claims).claims
    if not (kept := [claim for claim in earlier if claim in unsuperseded]):
        return certificate
    merged = ec.Certificate(certificate.frame, ledger.with_stored(kept))
    if failure := ec.check(merged).failure:
        tell(f"note: the earlier claims of {path} are not kept, as one is false: {failure}")
        return certificate
    tell(f"note: {path} keeps its earlier claims about this matrix")
    return merged


def packing_in(path: Path | None, shape: tuple[int, int]) -> Array | None:
    """The matrix that this file holds, if it could be what a search found for this shape."""
    matrix = _matrix_in(path) if shape[0] * shape[1] <= MAX_ENTRIES else None
    if matrix is None or matrix.shape != shape:
        return None
    return np.asarray(matrix.T @ np.eye(shape[0])).T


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
