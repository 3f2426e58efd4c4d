"""What a table of constructions hands back."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Generic, TypeVar

Built = TypeVar("Built", covariant=True)


@dataclass(frozen=True)
class Recipe(Generic[Built]):
    """A construction whose hypotheses hold: its name now, and its result on demand.

    Recipes for frames are ranked by `coherence`, a float that proves nothing.
    """

    build: Callable[[], Built]
    name: str = ""
    coherence: float = inf
