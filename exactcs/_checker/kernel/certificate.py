"""Reading a certificate, by the tables of kinds of matrix and of proofs."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.parsing import (
    POSITIVE,
    Parser,
    any_number,
    indexed,
    integer_in,
    list_of,
    number,
    record,
    untagged,
)
from exactcs._checker.kernel.verdicts import well_formed

VERSION = 4
NAME_KEYS = ["row_names", "column_names"]
VALUES = ["rank", "column_norms", "coherence", "welch_bound", "epsilon", "tight", "etf"]
ONCE = [*VALUES, "rounded_sparsity_at_least"]
BOUNDS = ["spark_at_least", "spark_at_most", "sparsity_at_least", "sparsity_at_most"]
# `parse_claim` knows these parsers by identity: what they read must lie within the matrix's columns.
VECTOR, ANY_VECTOR, COLUMN_COUNT = indexed(number), indexed(any_number), integer_in(1, 2**31)
Fields: TypeAlias = "dict[str, Any]"
Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Rule:
    """A class of matrix or a proof, with the parsers of its arguments."""

    function: Callable[..., Any]
    keys: dict[str, Parser]
    lemma: str = ""


@dataclass(frozen=True)
class Claim:
    kind: str
    reason: str | None  # or the name, for a theorem
    fields: Fields


MATRICES: dict[str, Rule] = {}
CLAIMS: dict[str, dict[str | None, Rule]] = {}  # by kind, and then by reason or under None


def proves(
    kind: str, reason: str | None = None, /, lemma: str = "definition", **keys: Parser
) -> Callable[[Function], Function]:
    """Enters a proof in `CLAIMS`. It takes the `Facts` and the keys, and returns what it has proved."""

    def enter(proof: Function) -> Function:
        CLAIMS.setdefault(kind, {})[reason] = Rule(proof, keys, lemma)
        return proof

    return enter


def parse_matrix(value: Any) -> Matrix:
    name, rest = untagged("kind", MATRICES, value)
    rule = MATRICES[name]
    matrix: Matrix = record(rule.function, **rule.keys)(rest)
    return matrix


def parse_claim(value: Any, matrix: Matrix) -> Claim:
    (kind, rest), reason = untagged("claim", CLAIMS, value), None
    if None not in CLAIMS[kind]:
        reason, rest = untagged("name" if kind == "theorem" else "reason", CLAIMS[kind], rest)
    rule = CLAIMS[kind][reason]
    fields = record(**rule.keys)(rest)
    counts = [fields[key] for key, parser in rule.keys.items() if parser is COLUMN_COUNT]
    counts += [
        j + 1 for key, parser in rule.keys.items() if parser in (VECTOR, ANY_VECTOR) for j in fields[key]
    ]
    well_formed(max(counts, default=0) <= matrix.columns, f"{kind} reaches past the columns")
    return Claim(kind, reason, fields)


def require_format(document: Any, name: str) -> None:
    """Each version only adds to the one before, so all are read alike."""
    well_formed(isinstance(document, dict) and document.get("format") == name, f'its format is not "{name}"')
    version = record(version=POSITIVE)({"version": document.get("version")})["version"]
    well_formed(version <= VERSION, f"it has format version {version}, and {VERSION} is read here: upgrade")


def parse_frame(document: Any) -> Matrix:
    """The matrix of a certificate or a saved frame. No claim depends on the names of its rows and columns."""
    matrix = parse_matrix(document.get("matrix"))
    for key, size in zip(NAME_KEYS, (matrix.rows, matrix.columns), strict=True):
        if key in document:
            are_strings = type(names := document[key]) is list and all(type(name) is str for name in names)
            well_formed(are_strings and len(names) == size, f"{key}: expected a list of {size} strings")
    return matrix


def parse_certificate(document: Any) -> tuple[Matrix, list[Claim]]:
    require_format(document, "exactcs-certificate")
    well_formed(type(document.get("written_by", "")) is str, "written_by: expected a string")
    keys = document.keys() - {"written_by", *NAME_KEYS}
    well_formed(keys == {"format", "version", "matrix", "claims"}, "a key is missing or not known")
    matrix = parse_frame(document)
    claims = list_of(lambda claim: parse_claim(claim, matrix))(document["claims"])
    made = Counter("rank" if claim.kind == "rank_between" else claim.kind for claim in claims)
    if made.keys() == {"estimate_error"}:  # It rests on no other, and a probe may be too wide for any.
        return matrix, claims
    for kind in ONCE:
        well_formed(made[kind] == 1, f"the claim {kind} must be made exactly once")
    for kind in BOUNDS:
        well_formed(made[kind] or made["independent"], f"the claim {kind} is missing")
    return matrix, claims
