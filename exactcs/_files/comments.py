"""Text that starts as a comment does, but may be data."""

import re

from exactcs._files.source import Source
from exactcs._files.text import line_of
from exactcs._support.errors import ExactCSError

_CONSTANT = r"%(?:i|pi|e)\b"
_FORMULA = rf"(?:(?!//)[-+*/^,;()\[\].' \t\d]|{_CONSTANT}|sqrt|exp|cos|sin)*+"
_SCILAB_CONSTANT = re.compile(rf"""(?m)^[^#%'"\n]*+({_CONSTANT}){_FORMULA}(?://|$)""")
_ANY_IN_SCILAB = re.compile(r"(?m)^(?:(?!//)[^%\n])*+(%\w+)")
_OTHER_LANGUAGES = (".m", ".py", ".jl", ".r", ".sage")


def refuse_scilab_constants(source: Source) -> None:
    if "%" not in source.typed or any(map(source.has_suffix, _OTHER_LANGUAGES)):
        return
    pattern = _ANY_IN_SCILAB if source.has_suffix(".sce") or source.has_suffix(".sci") else _SCILAB_CONSTANT
    if constant := pattern.search(source.text):
        raise ExactCSError(
            f"line {line_of(constant)}: {constant[1]} may be Scilab's constant or start a comment; "
            "take out the %, or put a blank after it"
        )
