"""The mark on each definition that an accelerator may replace. It does nothing outside `accelerated`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar, cast

Definition = TypeVar("Definition", bound=Callable[..., Any])


@dataclass(frozen=True, eq=False)
class Accelerator:
    """It gives a definition's answer, or NotImplemented to leave that to a later one or to the definition."""

    function: Callable[..., Any]
    kind: type  # of the first argument
    lemmas: tuple[str, ...]


@dataclass
class Usage:
    answered: set[Accelerator] = field(default_factory=set)
    uncited: set[str] = field(default_factory=set)  # their lemmas, until a line of the report names them


ACCELERATORS: dict[Callable[..., Any], list[Accelerator]] = {}  # by the marked function or method
USAGE: ContextVar[Usage | None] = ContextVar("usage", default=None)


def replaceable(definition: Definition) -> Definition:
    accelerators: list[Accelerator] = []

    @wraps(definition)
    def answer(first: Any, *others: Any) -> Any:
        if (usage := USAGE.get()) is not None:
            for each in accelerators:
                if (
                    isinstance(first, each.kind)
                    and (result := each.function(first, *others)) is not NotImplemented
                ):
                    if each not in usage.answered:
                        usage.answered.add(each)
                        usage.uncited.update(each.lemmas)
                    return result
        return definition(first, *others)

    ACCELERATORS[answer] = accelerators
    return cast(Definition, answer)


def accelerates(
    definition: Callable[..., Any], kind: type = object, *lemmas: str
) -> Callable[[Definition], Definition]:
    def enter(function: Definition) -> Definition:
        ACCELERATORS[definition].append(Accelerator(function, kind, lemmas))
        return function

    return enter


@contextmanager
def accelerated() -> Iterator[Usage]:
    """Within this, and in this thread alone, each marked definition tries its accelerators first."""
    token = USAGE.set(usage := Usage())
    try:
        yield usage
    finally:
        USAGE.reset(token)
