"""The proof that `recover --certify` adds."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import exactcs as ec
from exactcs._certify.recovered import RecoveryProof
from exactcs._claims.spelling import in_full
from exactcs._cli.common import output, tell
from exactcs._files.export import SUFFIXES
from exactcs._files.matrices import holds_saved_frame

Certify = Annotated[
    Path | None,
    output(
        "--certify",
        metavar="FILE",
        help="Prove an error bound, and save it. It assumes --sigma, and --sparsity or else --nonnegative.",
    ),
]
#: With --certify, these are welcome even if the solver has no use for them.
ASSUMPTIONS = ("sigma", "sparsity", "nonnegative")


@dataclass(frozen=True)
class Proving:
    """What the user assumes, and where the certificate goes."""

    path: Path
    sigma: float
    sparsity: int | None

    def prove(self, matrix: Path, floats: Any, y: Any, x: Any) -> RecoveryProof:
        """Of a saved frame exactly, and of any other matrix as the floats that the solver was given."""
        exact = ec.read_certificate(matrix) if holds_saved_frame(matrix) else floats
        return ec.certify_recovery(
            exact, y, x, self.sigma, sparsity=self.sparsity, nonnegative=self.sparsity is None
        )

    def deliver(self, proof: RecoveryProof) -> None:
        tell(proof)
        if proof.error is None:
            tell(f"{self.path} was not written")
        else:
            proof.certificate.save(self.path)
            tell(f"wrote {self.path}")


def requested(
    path: Path | None, sigma: float | None, sparsity: int | None, nonnegative: bool, basis: str | None
) -> Proving | None:
    """The options, checked before any work."""
    if path is None:
        return None
    if sigma is None or not 0 <= sigma < float("inf"):
        raise ec.ExactCSError("--certify needs --sigma, a bound on the noise's norm that is at least 0")
    if not (nonnegative if sparsity is None else sparsity > 0):
        raise ec.ExactCSError("--certify needs an assumption: --sparsity of 1 or more, or --nonnegative")
    if basis is not None:
        raise ec.ExactCSError("--certify is for signals that are sparse as they are: leave out --basis")
    if path.suffix.lower() in set(SUFFIXES) - {".json"}:
        raise ec.ExactCSError(
            f"--certify saves the certificate, as JSON; to write the signal, use --out {path}"
        )
    return Proving(path, sigma, sparsity)


def as_json(proof: RecoveryProof | None) -> dict[str, Any]:
    """What a proof adds to the output for programs."""
    if proof is None:
        return {}
    error = None if proof.error is None else in_full(proof.error)
    return {"proof": {"error": error, "support": proof.support, "reason": proof.reason, "words": str(proof)}}
