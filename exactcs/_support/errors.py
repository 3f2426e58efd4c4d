"""The errors that exactcs raises for bad input."""


class ExactCSError(ValueError):
    """Input that exactcs cannot use. The message names the cause."""


class CannotExistError(ExactCSError):
    """The object asked for is ruled out by the theorem that the message names."""


class NoConstructionError(ExactCSError):
    """exactcs knows no construction of the object asked for. It may still exist."""


def brief(value: object) -> str:
    """A user's value, short and free of control characters, for an error message."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"an integer of {value.bit_length()} bits"
    try:
        text = repr(value)
    except ValueError:  # it holds an integer that Python will not print
        return f"a very long {type(value).__name__}"
    return text if len(text) <= 60 else text[:57] + "..."
