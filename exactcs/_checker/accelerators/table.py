"""How accelerators stand in for definitions. Until `accelerated` is entered, none of them can be called."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from exactcs._checker.kernel.certificate import Claim, Function
from exactcs._checker.kernel.check import Check


@dataclass(frozen=True, eq=False)
class Accelerator:
    """It gives a definition's answer, or NotImplemented to leave that to another or to the definition."""

    function: Callable[..., Any]
    kind: type  # of the first argument
    lemmas: tuple[str, ...]


ACCELERATORS: dict[Callable[..., Any], list[Accelerator]] = {}  # by the function or method that defines


def accelerates(
    definition: Callable[..., Any], kind: type = object, *lemmas: str
) -> Callable[[Function], Function]:
    def enter(function: Function) -> Function:
        ACCELERATORS.setdefault(definition, []).append(Accelerator(function, kind, lemmas))
        return function

    return enter


@contextmanager
def accelerated() -> Iterator[set[Accelerator]]:
    """Within this, each definition's name tries its accelerators first. Gives those that have answered.

    It changes names in the one joined file, for the whole process. So it is for a process with one check.
    """
    answered: set[Accelerator] = set()
    for definition in ACCELERATORS:
        rebind(definition, stand_in(definition, answered))
    rebind(prove := Check.prove, naming_lemmas(prove, answered))
    try:
        yield answered
    finally:
        for definition in [*ACCELERATORS, prove]:
            rebind(definition, definition)


def rebind(definition: Callable[..., Any], function: Callable[..., Any]) -> None:
    owner, _, name = definition.__qualname__.rpartition(".")
    if owner:
        setattr(definition.__globals__[owner], name, function)
    else:
        definition.__globals__[name] = function


def stand_in(definition: Callable[..., Any], answered: set[Accelerator]) -> Callable[..., Any]:
    accelerators = ACCELERATORS[definition]

    def answer(first: Any, *others: Any) -> Any:
        for each in accelerators:
            if (
                isinstance(first, each.kind)
                and (result := each.function(first, *others)) is not NotImplemented
            ):
                answered.add(each)
                return result
        return definition(first, *others)

    return answer


def naming_lemmas(prove: Callable[..., None], answered: set[Accelerator]) -> Callable[..., None]:
    """The line of a claim also names the lemmas of the accelerators that its proof is the first to use."""

    def prove_and_name(check: Check, title: str, claim: Claim) -> None:
        before, lines = set(answered), len(check.proved)
        prove(check, title, claim)
        lemmas = sorted(
            {name for each in answered - before for name in each.lemmas}, key=lambda n: int(n[1:])
        )
        for line in check.proved[lines:] if lemmas else ():
            line.lemma = ", ".join(dict.fromkeys([line.lemma, *lemmas])).removeprefix("definition, ")

    return prove_and_name
