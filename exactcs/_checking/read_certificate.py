"""Reading a stored certificate back with its claims."""

import re
from dataclasses import fields, replace
from fractions import Fraction
from typing import Any

from exactcs._certify.certificate import Certificate, ledger_of
from exactcs._certify.certify import certify
from exactcs._certify.estimate import EstimateCertificate
from exactcs._checker.supervisor.child import Job
from exactcs._checker.supervisor.parent import supervise
from exactcs._checking.check import budget_of
from exactcs._claims.claim import Claim
from exactcs._claims.risk import EstimateError
from exactcs._claims.table import claim_from_json
from exactcs._claims.witnesses import NullVector
from exactcs._files.saved import as_text, frame_of, load_saved
from exactcs._files.text import log, reading
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.integers import rational_sqrt
from exactcs._support.atomic import PathLike
from exactcs._support.errors import ExactCSError


def read_certificate(path: PathLike, *, enumerate_supports: bool = False, budget: float = 1) -> Certificate:
    """A saved certificate, with the results of its searches, for display or for further searches.

    Nothing is believed: the matrix is certified again, and further claims go through the checker. Without
    `enumerate_supports`, those that rest on enumeration are left out, with a warning in the log.
    `budget` is that of `check`.
    """
    budget = budget_of(budget)
    with reading(path):
        content = load_saved(path)
        is_certificate = content["format"] == "exactcs-certificate"
        frame = frame_of(content, budget, with_claims=is_certificate)
        is_of_estimates = is_certificate and all(c["claim"] == EstimateError.tag for c in content["claims"])
        certificate = EstimateCertificate(frame, ()) if is_of_estimates else certify(frame)
        if not is_certificate:
            return certificate
        matrix, ledger = matrix_of(certificate.frame), ledger_of(certificate)
        claims = [_rescaled(claim_from_json(saved), content["matrix"], matrix) for saved in content["claims"]]
        if all(claim in ledger.claims for claim in claims):
            return Certificate(frame, ledger.with_stored(claims))
        job = Job(as_text(content), budget, enumerate_supports)
        outcome = supervise(job)
        report = outcome.report()
        if report.failure:
            raise ExactCSError(f"the checker does not accept it: {report.failure}")
        if outcome.status is None:
            stop = report.unchecked[len(outcome.unchecked)]
            raise ExactCSError(f"the checker stopped at {stop}; give budget= to read_certificate")
    # Each line starts with the position of its claim.
    unchecked = {int(re.findall(r"\d+", line)[0]) for line in report.unchecked}
    if unchecked:
        log.warning(
            "left out claims that rest on enumeration (%d); enumerate_supports (--enumerate) keeps them",
            len(unchecked),
        )
    checked = (claim for k, claim in enumerate(claims) if k not in unchecked)
    found = [claim for claim in checked if claim in ledger.claims or not claim.is_derived]
    return (
        EstimateCertificate(frame, found)
        if is_of_estimates
        else Certificate(frame, ledger.with_stored(found))
    )


def _rescaled(claim: Claim, stored: dict[str, Any], matrix: Matrix) -> Claim:
    """Reading may move a denominator from the core to a scale, and null vectors are about the core."""
    for field in fields(claim) if "column_scales_squared" in stored else ():
        if isinstance(null := getattr(claim, field.name), NullVector):
            ratios = {j: matrix.column_scale(j) / Fraction(stored["column_scales_squared"][j]) for j in null}
            moved = NullVector({j: null[j] * (rational_sqrt(ratios[j]) or 1) for j in null})
            claim = replace(claim, **{field.name: moved})
    return claim
