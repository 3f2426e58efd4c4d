"""The file formats. Each is one module and one line of `FORMATS`.

A format accounts for all the text of a file that it recognises: each part is read, or is plainly a title, a
comment or a label, or else the file is refused.
"""

from collections.abc import Sequence
from typing import Protocol

from exactcs._files.formats import (
    alist,
    butson,
    console,
    drawn,
    extrep,
    latex,
    mat,
    mat_hdf5,
    matrix_market,
    npy,
    octave,
    quasi_cyclic,
    r_print,
    script,
    table,
    xlsx,
)
from exactcs._files.source import Source
from exactcs._files.variables import Variable


class Format(Protocol):
    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source) -> Sequence[Variable]: ...


#: The first that recognises a file reads it. The binary formats come first, as the rest decode text.
FORMATS: tuple[Format, ...] = (
    xlsx,
    npy,
    mat_hdf5,
    mat,
    matrix_market,
    octave,
    extrep,
    butson,
    latex,
    drawn,
    r_print,
    console,
    script,
    alist,
    quasi_cyclic,
    table,
)


def variables_in(source: Source) -> Sequence[Variable]:
    return next(form for form in FORMATS if form.recognises(source)).read(source)
