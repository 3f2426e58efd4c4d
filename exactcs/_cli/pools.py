"""Pooled tests: the table that `build` writes, and the results that `recover` decodes."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from exactcs._certify.recovered import RecoveryProof
from exactcs._cli.common import Status, print_json, tell
from exactcs._cli.options import under
from exactcs._files.pools import Cell, as_csv, sample_names
from exactcs._support.arrays import Array
from exactcs._support.atomic import replacing
from exactcs._support.errors import ExactCSError

_option = under("Pooled tests")
Table = Annotated[
    Path | None,
    _option("--pools", metavar="FILE", help="Write the pools of each sample (.csv)."),
]
Samples = Annotated[Path | None, _option(metavar="FILE", help="The samples' names, one on each line.")]
Errors = Annotated[int | None, _option(metavar="E", help="At most E results are wrong: by default 0.")]
_VERDICTS = ("positive", "negative", "undecided")


def decode(
    A: Any, results: Array, errors: int, samples: Path | None, out: Path | None, as_json: bool
) -> Status:
    """Give each sample's verdict. Results that contradict each other leave every sample undecided."""
    import float_backend

    names = sample_names(samples, A.shape[1])
    try:
        found = float_backend.decode_pools(A, results, errors)
    except (ValueError, TypeError) as error:
        raise ExactCSError(str(error)) from None
    groups = {verdict: getattr(found, verdict) for verdict in _VERDICTS}
    verdicts = np.empty(len(names), dtype=object)
    for verdict, members in groups.items():
        verdicts[members] = verdict
    deliver([("sample", "verdict"), *zip(names, verdicts, strict=True)], out, as_json)
    if as_json:
        named = {verdict: [names[j] for j in members] for verdict, members in groups.items()}
        print_json({"consistent": found.consistent, "exhaustive": found.exhaustive, **named})
    if not found.consistent:
        tell(f"the results contradict each other: more than {errors} of them must be wrong (see --errors)")
        return Status.FALSE
    tell(", ".join(f"{len(members)} {verdict}" for verdict, members in groups.items()))
    if not found.exhaustive:
        tell("note: the search was cut short: more may be decidable, and a contradiction may be unseen")
    return Status.UNDECIDED if len(found.undecided) or not found.exhaustive else Status.DONE


def amounts(names: list[str], signal: Array, proof: RecoveryProof | None) -> list[Sequence[Cell]]:
    """Each sample's amount, and with a proof whether it is proved not to be 0."""
    rows = zip(names, signal.tolist(), strict=True)
    if not proof:
        return [("sample", "amount"), *rows]
    proved = ((*row, "yes" if j in proof.support else "") for j, row in enumerate(rows))
    return [("sample", "amount", "proved non-zero"), *proved]


def deliver(rows: list[Sequence[Cell]], out: Path | None, as_json: bool) -> None:
    """To the file, or else to stdout unless that is for the JSON."""
    if out:
        with replacing(out) as file:
            file.write(as_csv(rows))
    elif not as_json:
        sys.stdout.buffer.write(as_csv(rows))
