"""Enumerations can take long, so they are repeated only on request."""

from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.verdicts import Unchecked


def need_enumeration(facts: Facts) -> None:
    if not facts.enumerate_supports:
        raise Unchecked
