"""Pooled tests: the table that `build` writes, and the results that `recover` decodes."""

import sys
from codecs import BOM_UTF8
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import numpy as np

from exactcs._certify.recovered import RecoveryProof
from exactcs._cli.common import Status, print_json, tell
from exactcs._cli.measurements import Experiment
from exactcs._cli.options import under
from exactcs._files.pools import Cell, as_csv, sample_names
from exactcs._support.arrays import Array
from exactcs._support.atomic import replacing, together
from exactcs._support.errors import ExactCSError

option = under("Pooled tests")
Samples = Annotated[Path | None, option(metavar="FILE", help="The samples' names, one on each line.")]
_VERDICTS = ("positive", "negative", "undecided")


def decode(
    experiment: Experiment, errors: int | None, out: Path | None, force: bool, as_json: bool
) -> Status:
    """Give each sample's verdict. Results that contradict each other leave every sample undecided."""
    from float_backend._pools import affordable_errors, decode_pools, members_of

    names = experiment.column_names or sample_names(None, experiment.matrix.shape[1])
    try:
        members = members_of(experiment.matrix)
        errors = affordable_errors(members) if errors is None else errors  # A lost pool makes no other safer.
        found = decode_pools(members[experiment.tested], experiment.y, errors)
    except (ValueError, TypeError) as error:
        raise ExactCSError(str(error)) from None
    groups = {verdict: getattr(found, verdict) for verdict in _VERDICTS}
    verdicts = np.empty(len(names), dtype=object)
    for verdict, group in groups.items():
        verdicts[group] = verdict
    deliver([("sample", "verdict"), *zip(names, verdicts, strict=True)], out, force, as_json)
    if as_json:
        named = {verdict: [names[j] for j in group] for verdict, group in groups.items()}
        assumed = {"errors": errors, "untested": experiment.untested}
        print_json({"consistent": found.consistent, "exhaustive": found.exhaustive, **assumed, **named})
    if not found.consistent:
        tell(f"the results contradict each other: more than {errors} of them must be wrong (see --errors)")
        return Status.FALSE
    counts = ", ".join(f"{len(group)} {verdict}" for verdict, group in groups.items())
    wrong = {0: "no result is", 1: "at most 1 result is"}.get(errors, f"at most {errors} results are")
    tell(f"{counts}, if {wrong} wrong")
    if not found.exhaustive:
        tell("note: the search was cut short: more may be decidable, and a contradiction may be unseen")
    return Status.UNDECIDED if len(found.undecided) or not found.exhaustive else Status.DONE


def amounts(names: Sequence[str], signal: Array, proof: RecoveryProof | None) -> list[Sequence[Cell]]:
    """Each sample's amount, and with a proof whether it is proved not to be 0."""
    rows = zip(names, signal.tolist(), strict=True)
    if not proof:
        return [("sample", "amount"), *rows]
    proved = ((*row, "yes" if j in proof.support else "") for j, row in enumerate(rows))
    return [("sample", "amount", "proved non-zero"), *proved]


def deliver(rows: list[Sequence[Cell]], out: Path | None, force: bool, as_json: bool) -> None:
    """To the file, or else to stdout unless that is for the JSON."""
    if out:
        with together(force), replacing(out) as file:
            file.write(as_csv(rows))
    elif not as_json:
        sys.stdout.buffer.write(as_csv(rows).removeprefix(BOM_UTF8))
