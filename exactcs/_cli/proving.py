"""The proof that `recover --certify` adds."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import exactcs as ec
from exactcs._certify.recovered import RecoveryProof
from exactcs._claims.spelling import in_full
from exactcs._cli.common import output, tell
from exactcs._cli.keeping import holds_a_proof
from exactcs._cli.measurements import Experiment
from exactcs._files.export import SUFFIXES
from exactcs._files.matrices import holds_saved_frame
from exactcs._support.arrays import Array
from exactcs._support.atomic import together

Certify = Annotated[
    Path | None,
    output(
        "--certify",
        metavar="FILE",
        help="Save a bound on the error: from --probe, or from --sigma and --sparsity or --nonnegative.",
    ),
]
#: With --certify, these are welcome even if the solver has no use for them.
ASSUMPTIONS = ("sigma", "sparsity", "nonnegative")


@dataclass(frozen=True)
class Proving:
    """What the user assumes, if there is no probe."""

    sigma: float
    sparsity: int | None

    def prove(self, matrix: Path, experiment: Experiment, x: Array) -> RecoveryProof:
        """Of a whole saved frame exactly, and of any other matrix as the floats that the solver was given."""
        is_saved = holds_saved_frame(matrix)
        exact: ec.Frame | ec.Certificate
        if is_saved and experiment.is_whole:
            exact = ec.read_certificate(matrix)
        else:
            floats = (
                ec.read_matrix(matrix).to_scipy().tocsr()[experiment.tested]
                if is_saved
                else experiment.operator
            )
            is_named = experiment.row_names or not experiment.is_whole
            rows = experiment.rows_named(experiment.tested) if is_named else None
            exact = replace(ec.as_frame(floats), row_names=rows, column_names=experiment.column_names)
        return ec.certify_recovery(
            exact, experiment.y, x, self.sigma, sparsity=self.sparsity, nonnegative=self.sparsity is None
        )


def withdraw(path: Path | None) -> None:
    """A proof about an earlier signal must not lie beside a new one."""
    if path and holds_a_proof(path):
        path.unlink()


def deliver(proof: RecoveryProof, path: Path | None, force: bool) -> None:
    tell(proof)
    if proof.error is None:
        tell(f"{path} was not written")
    elif path:
        with together(force):
            proof.certificate.save(path)
        tell(f"wrote {path}")


def requested(
    path: Path | None, sigma: float | None, sparsity: int | None, nonnegative: bool, has_probe: bool
) -> Proving | None:
    """The options, checked before any work."""
    if path and path.suffix.lower() in set(SUFFIXES) - {".json"}:
        raise ec.ExactCSError(
            f"--certify saves the certificate, as JSON; to write the signal, use --out {path}"
        )
    if path is None or has_probe:
        return None
    if sigma is None or not 0 <= sigma < float("inf"):
        raise ec.ExactCSError("--certify needs --sigma, a bound on the noise's norm that is at least 0")
    if not (nonnegative if sparsity is None else sparsity > 0):
        raise ec.ExactCSError(
            "--certify needs an assumption: --sparsity of 1 or more, or --nonnegative; or --probe"
        )
    return Proving(sigma, sparsity)


def as_json(proof: RecoveryProof | None) -> dict[str, Any]:
    """What a proof adds to the output for programs."""
    if proof is None:
        return {}
    error = None if proof.error is None else in_full(proof.error)
    figures = {"error": error, "support": proof.support} | (
        {"risk": in_full(proof.risk)} if proof.risk else {}
    )
    return {"proof": figures | {"reason": proof.reason, "words": str(proof)}}
