"""Text for a terminal or a file that lacks mathematical symbols."""

import codecs
import sys

ERRORS = "exactcs"  # the name of the error handler that spells symbols out
_SPELLED = {
    **{"×": "x", "≥": ">=", "≤": "<=", "≈": "~", "−": "-", "–": "-", "√": "sqrt", "§": "S", "…": "..."},
    **{"ε": "epsilon", "δ": "delta", "α": "alpha", "ℓ": "l", "ζ": "zeta", "′": "'"},
}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(_SPELLED.get(c, ascii(c)[1:-1]) for c in missing), error.end


codecs.register_error(ERRORS, _spell_out)


def printable(text: str) -> str:
    """The text, in characters that standard output can encode."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, ERRORS).decode(encoding)
