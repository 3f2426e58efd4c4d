"""The file formats. Each has a place in `FORMATS`: a function that recognises it, and one that reads it.

A format accounts for all the text of a file that it recognises: each part is read, or is plainly a title, a
comment or a label, or else the file is refused.
"""

from collections.abc import Callable

from exactcs._files.formats import (
    butson,
    extrep,
    latex,
    mat,
    matrix_market,
    npy,
    octave,
    parity,
    printed,
    script,
    table,
    xlsx,
)
from exactcs._files.source import Source
from exactcs._files.variables import Variable

#: The first that recognises a file reads it. The binary formats come first, as the rest decode text.
FORMATS: list[tuple[Callable[[Source], bool], Callable[[Source], list[Variable]]]] = [
    *(
        (form.recognises, form.read)
        for form in (xlsx, npy, mat, matrix_market, octave, extrep, butson, latex)
    ),
    (printed.is_drawn, printed.read_drawn),
    (printed.is_r, printed.read_r),
    (printed.is_console, printed.read_console),
    (script.recognises, script.read),
    (parity.is_alist, parity.read_alist),
    (parity.is_qc, parity.read_qc),
]


def variables_in(source: Source) -> list[Variable]:
    """Any other file is a table."""
    return next((read for recognises, read in FORMATS if recognises(source)), table.read)(source)
