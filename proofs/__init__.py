"""The literature's statements as executable checks. Run `python -m proofs`."""

from proofs.algebra import at_most, equal, for_all, less, prove
from proofs.entry import BrokenCheck, Entry, Finding, require, statement
from proofs.instances import coverage, instance, undecided, verify

__all__ = [
    "BrokenCheck",
    "Entry",
    "Finding",
    "at_most",
    "coverage",
    "equal",
    "for_all",
    "instance",
    "less",
    "prove",
    "require",
    "statement",
    "undecided",
    "verify",
]
