"""Enumerations can take long, so they are repeated only on request."""

from exactcs.checker_modules.kernel.facts import Facts
from exactcs.checker_modules.kernel.verdicts import Unchecked


def need_enumeration(facts: Facts) -> None:
    if not facts.enumerate_supports:
        raise Unchecked
