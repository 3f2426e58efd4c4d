"""The figures of Constructions 7 and 19, from a family's counts. docs/families.md derives them.

SymPy proposes a shorter form of a figure, and it is used only once it is proved equal on the family's range.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

import sympy
from sympy import Basic, Expr, latex

from exactcs._certify.symbolic.counts import Counts, at_most, equal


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


def formulas_of(counts: Counts, simplex: bool) -> FamilyFormulas:
    neat, root = partial(_neat, counts), partial(_root, counts)
    points = [*counts.points.items()]
    least, greatest = (neat(counts.extreme(kind, points)) for kind in (sympy.Min, sympy.Max))
    n, columns = neat(counts.n), neat(counts.flags + int(simplex) * counts.v)
    welch2 = neat((columns - n) / (n * (columns - 1)))
    if simplex:
        most2, fewest2 = 1 / least**2, 1 / greatest**2  # the squares of the extreme overlaps
        dependent, frame_bounds = least + 1, _frame_bounds(counts, least, greatest)
    else:
        pairs = [(r, r, c - 1) for r, c in points]  # of two points, with a count that is positive if any are
        pairs += [(r, s, c * d) for (r, c), (s, d) in combinations(points, 2)]
        most2 = 1 / counts.extreme(sympy.Min, [(r * s, count) for r, s, count in pairs])
        fewest2 = counts.extreme(sympy.Min, [(sympy.Integer(0), n - 1), (sympy.Integer(1), 1)])
        dependent = counts.extreme(sympy.Min, [(r + s, count) for r, s, count in pairs])
        frame_bounds = FamilyBounds(counts.smallest, counts.largest)
    coherence, above, below = root(most2), root(most2 / welch2) - 1, 1 - root(fewest2 / welch2)
    epsilon = counts.extreme(sympy.Max, [(above, 1), (below, 1)])
    spark = FamilyBounds(neat(least + 1), neat(dependent))
    return FamilyFormulas(
        shape=(n, columns),
        coherence=coherence,
        welch_bound=root(welch2),
        epsilon=epsilon,
        is_etf=_condition(counts, equal(most2, welch2)),
        is_tight=frame_bounds and _condition(counts, equal(*frame_bounds)),
        frame_bounds=frame_bounds,
        spark=spark,
        recoverable_sparsity=_sparsity(counts, least, coherence, spark.upper),
        theorems=_theorems(counts, simplex, n, least, epsilon),
        where=counts.where,
    )


def _sparsity(counts: Counts, least: Any, coherence: Any, spark: Any) -> FamilyBounds:
    """The greatest t with 2t < 1 + 1/μ, and the greatest with 2t < spark. `least` is whole."""
    lower = _neat(counts, sympy.ceiling((1 / coherence - 1) / 2, evaluate=False))
    if counts.shows(equal(coherence, 1 / least)):
        lower = _floor(counts, least / 2)
    if counts.shows(equal(spark, 2 * least)):
        return FamilyBounds(lower, _neat(counts, least - 1))
    return FamilyBounds(lower, _floor(counts, _neat(counts, spark - 1) / 2))


def _frame_bounds(counts: Counts, least: Any, greatest: Any) -> FamilyBounds | None:
    """In Construction 19, each point x of a block adds 1 + 1/r_x to the squared norm of its row."""
    if counts.shows(equal(least, greatest)):
        norms = [(k * (1 + 1 / least), count) for k, count in counts.blocks.items()]
    elif counts.kinds:
        norms = [(sum(m * (1 + 1 / r) for r, m in kind.items()), count) for kind, count in counts.kinds]
    else:
        return None
    norms = [(_neat(counts, norm), count) for norm, count in norms]
    return FamilyBounds(*(counts.extreme(kind, norms) for kind in (sympy.Min, sympy.Max)))


def _theorems(counts: Counts, simplex: bool, n: Any, least: Any, epsilon: Any) -> dict[str, FamilyTheorem]:
    small, large, root_n, floor = counts.smallest, counts.largest, _root(counts, n), partial(_floor, counts)
    narrow = sympy.false if simplex else _condition(counts, at_most(large, sympy.sqrt(2) * (small - 1)))
    inverse_tau, quarter = _neat(counts, least * (small - 1) / (counts.v - 1)), floor(root_n / 4)
    spread = _neat(counts, (large - small) / (small - 1))
    return {
        "BO Proposition 4": FamilyTheorem(sympy.true, (floor(root_n / (2 * (1 + epsilon))),)),
        "BO Proposition 9": FamilyTheorem(narrow, (sympy.Integer(1),)),
        "BO Theorem 10": FamilyTheorem(narrow, (quarter,)),
        "BO Proposition 18": FamilyTheorem(narrow, (floor(root_n * inverse_tau / 4),)),
        "BO Proposition 20": FamilyTheorem(sympy.true if simplex else sympy.false, (spread,)),
        "BCHO Theorem 10": FamilyTheorem(narrow, (quarter, floor(_root(counts, 2 * n)))),
    }


def _first_equal(counts: Counts, value: Any, *proposals: Any) -> Any:
    return next((x for x in proposals if x == value or counts.shows(equal(x, value))), value)


def _neat(counts: Counts, value: Any) -> Any:
    if not value.is_rational_function() or not value.free_symbols:
        return _first_equal(counts, value, value.doit())
    shortest = min(sympy.factor(value), sympy.cancel(value), value, key=sympy.count_ops)
    return _first_equal(counts, value, shortest)


def _floor(counts: Counts, value: Any) -> Any:
    return _first_equal(counts, sympy.floor(value, evaluate=False), sympy.floor(value))


def _root(counts: Counts, square: Any) -> Any:
    """Square factors go outside the root."""
    outside = sympy.Integer(1)
    if square.free_symbols and square.is_rational_function():
        for side, part in zip((1, -1), sympy.fraction(sympy.cancel(square)), strict=True):
            outside *= prod(base ** (side * (times // 2)) for base, times in sympy.factor_list(part)[1])
    top, bottom = sympy.fraction(_neat(counts, square / outside**2))
    root, apart = outside * sympy.sqrt(top / bottom), outside * sympy.sqrt(top) / sympy.sqrt(bottom)
    proposals = [apart, -apart] if top == 1 else [root, -root]
    return _first_equal(counts, sympy.Pow(square, sympy.S.Half, evaluate=False), *proposals)


def _condition(counts: Counts, relation: Any) -> Any:
    """True or false if it is so on the whole range. Or else a bound on a parameter, if one says the same."""
    if counts.shows(relation):
        return sympy.true
    if counts.shows(negation := sympy.Not(relation, evaluate=False)):
        return sympy.false
    for symbol, first in (counts.decide_alone(negation).counterexample or {}).items():
        bound = sympy.Ge(symbol, first, evaluate=False)
        if counts.shows(sympy.Equivalent(relation, bound, evaluate=False)):
            return bound
    return relation
