"""Optional dependencies."""

from functools import partial

from exactcs._support.errors import ExactCSError
from float_backend._plumbing import extras


class MissingExtraError(ExactCSError, ImportError):
    """An optional dependency is not installed."""


optional = partial(extras.optional, missing=MissingExtraError)
