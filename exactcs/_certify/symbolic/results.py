"""What `prove` and `DesignFamily.formulas` return."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from sympy import Basic, Expr, Symbol, latex

from exactcs._support.errors import ExactCSError


@dataclass(frozen=True)
class Decision:
    """`answer` is "proved", "refuted" or "unknown", and `reason` says more in a sentence.

    A refuted claim is false or undefined at `counterexample`, which maps each symbol to an exact value.
    "unknown" is neither true nor false, so `bool()` raises.
    """

    answer: Literal["proved", "refuted", "unknown"]
    reason: str
    counterexample: dict[Symbol, Expr] | None = None

    def __bool__(self) -> bool:
        if self.answer == "unknown":
            raise ExactCSError(f"the claim is undecided ({self.reason}): test `.answer` instead")
        return self.answer == "proved"


class FamilyBounds(NamedTuple):
    """Two formulas, with the true value between them for every design of the family."""

    lower: Expr
    upper: Expr


class FamilyTheorem(NamedTuple):
    """A theorem of BO or BCHO `promises` these figures for the parameters at which it `applies`."""

    applies: Basic
    promises: tuple[Expr, ...]


_LABELS_AND_LEMMAS = {
    "shape": ("shape", "L5"),
    "coherence": ("coherence", "L5 (b), (c)"),
    "welch_bound": ("Welch bound", "L21"),
    "epsilon": ("least ε", "L5 (b), (c)"),
    "is_etf": ("ETF", "L21"),
    "is_tight": ("tight", "L5 (a), (d)"),
    "frame_bounds": ("frame bounds", "L5 (a), (d)"),
    "spark": ("spark", "L9, F1"),
    "recoverable_sparsity": ("recoverable sparsity", "L10, F1"),
}


@dataclass(frozen=True, repr=False)
class FamilyFormulas:
    """What holds of the frame of any design with a family's counts, under any Hadamard matrices.

    The names are those of a `Certificate`, and the values are SymPy expressions that hold under `where`.
    `is_tight` and `is_etf` are true, false or a condition. `frame_bounds` are the least and the greatest
    eigenvalue of A·A*. They and `is_tight` are None where the counts do not determine them.
    """

    shape: tuple[Expr, Expr]
    coherence: Expr
    welch_bound: Expr
    epsilon: Expr
    is_etf: Basic
    is_tight: Basic | None
    frame_bounds: FamilyBounds | None
    spark: FamilyBounds
    recoverable_sparsity: FamilyBounds
    theorems: dict[str, FamilyTheorem]
    where: Basic

    @property
    def lemmas(self) -> dict[str, str]:
        """For each formula, its lemmas: those with L are in docs/trust.md, and F1 is in docs/families.md."""
        return {name: lemma for name, (_, lemma) in _LABELS_AND_LEMMAS.items()}

    def to_latex(self) -> str:
        """A `tabular` of the formulas. A `Piecewise` in it needs the package amsmath."""
        rows = self._rows(lambda x: f"${latex(x)}$")
        body = "".join(f"{label} & {value} \\\\\n" for label, value, _ in rows).replace("ε", r"$\varepsilon$")
        return "\\begin{tabular}{ll}\n" + body + "\\end{tabular}\n"

    def __repr__(self) -> str:
        rows = [f"{label:22}{value}{lemma and f'  [{lemma}]'}" for label, value, lemma in self._rows(str)]
        rows += [f"{name:22}applies: {_worded(t.applies, str)}" for name, t in self.theorems.items()]
        return "\n".join(rows)

    def _rows(self, show: Callable[[Any], str]) -> Iterator[tuple[str, str, str]]:
        if self.where.free_symbols:
            yield "where", show(self.where), ""
        for name, (label, lemma) in _LABELS_AND_LEMMAS.items():
            if name == "shape":
                yield from (("rows", show(self.shape[0]), lemma), ("columns", show(self.shape[1]), lemma))
            else:
                yield label, _worded(getattr(self, name), show), lemma


def _worded(value: Any, show: Callable[[Any], str]) -> str:
    if isinstance(value, FamilyBounds):
        return " to ".join(map(show, dict.fromkeys(value)))
    return {"True": "yes", "False": "no", "None": "not determined"}.get(str(value)) or show(value)
