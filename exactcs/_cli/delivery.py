"""What the commands that make a certificate write and print."""

from pathlib import Path
from typing import Annotated, Literal

import exactcs as ec
from exactcs._cli.common import output, tell
from exactcs._cli.keeping import with_earlier_claims
from exactcs._support.atomic import replacing, together

AllTheorems = Annotated[
    bool, output("--all-theorems", help="Show every line of the table, even a theorem that does not apply.")
]
Integers = Annotated[
    bool, output("--integers", help="Leave out the factor common to all entries, so that signs are ±1.")
]
Dtype = Annotated[Literal["float64", "float32"], output(help="The precision of the matrix's file.")]


def deliver(
    certificate: ec.Certificate,
    text: str,
    out: Path | None,
    export: Path | None,
    integers: bool,
    force: bool,
    *,
    dtype: str = "float64",
    paired: bool = False,
    tables: dict[Path, bytes] | None = None,
) -> None:
    """Files come first, so that a closed pipe cannot cost them. The text is printed even if they fail.

    A certificate may hold long searches, so it is saved first. One that is `paired` with the export by name
    is replaced together with it, as are the `tables`, so that any failure leaves the old files.
    """
    notes = []
    try:
        saved = with_earlier_claims(certificate, out) if out and not force else certificate
        if out and not paired:
            with together(force):
                saved.save(out)
            notes.append(f"wrote {out}")
        with together(force):
            written = export and ec.write_matrix(
                certificate, export, integers=integers, dtype=dtype, force=force
            )
            for path, content in (tables or {}).items():
                with replacing(path) as file:
                    file.write(content)
            if out and paired:
                saved.save(out)
        notes += [f"wrote {path}" for path in tables or {}]
        if written:
            error = f"2^-{written.relative_error.denominator.bit_length() - 1}"
            rounding = (
                f"with each entry within {error} of the true one" if written.relative_error else "exactly"
            )
            if written.is_up_to_rotation:
                rounding = (
                    f"with each inner product within {error} of the true one, relative to the two norms"
                )
            notes.append(
                f"wrote {export}, {rounding}; as written it recovers t ≥ {written.recoverable_sparsity}"
            )
        if out and paired:
            notes.append(f"wrote {out}")
    finally:
        print(text, flush=True)
        for note in notes:
            tell(note)
