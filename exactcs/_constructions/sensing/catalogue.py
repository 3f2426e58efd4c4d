"""Which families a request draws on, and the best matrix among them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from exactcs._constructions.sensing.bases import unbiased_plans
from exactcs._constructions.sensing.characters import difference_sets, harmonic_plans
from exactcs._constructions.sensing.complements import complement_plans, etf_plans
from exactcs._constructions.sensing.exchange import exchange_plans
from exactcs._constructions.sensing.on_designs import design_plans
from exactcs._constructions.sensing.plan import Alphabet, Family, Shape
from exactcs._constructions.sensing.real_forms import (
    large_kerdock_plans,
    real_design_plans,
    real_harmonic_plans,
)
from exactcs._constructions.sensing.repulsion import repulsion_plans
from exactcs._constructions.sensing.signs import hadamard_plans
from exactcs._matrices.matrix import Matrix

MAX_HARMONIC_WORK = 2**28  # rows × columns: a harmonic certificate takes time in proportion
_CHEAP_HARMONIC_WORK = 2**23
_GOOD_ENOUGH = 1.5  # times the Welch bound: a design this good is not put beside a costly harmonic frame

#: Tried in this order, after the designs and the harmonic frames. Of two that tie, the first is taken.
FAMILIES: tuple[Family, ...] = (
    real_design_plans,
    unbiased_plans,
    etf_plans,
    complement_plans,
)
#: The families that can keep to an alphabet. Each costs about rows × columns, and the searches far more.
CODES: tuple[Family, ...] = (real_harmonic_plans, harmonic_plans)
SEARCHES: tuple[Family, ...] = (exchange_plans, hadamard_plans)
#: Each alphabet holds those before it.
ALPHABETS: tuple[Alphabet, ...] = ("signs", "qpsk", "unimodular")


@dataclass(frozen=True)
class Best:
    """The best matrix so far, if any has beaten the coherence that was asked for."""

    matrix: Matrix | None
    coherence: float

    def against(self, families: Iterable[Family], shape: Shape) -> "Best":
        """Of each family's plans, the last is the best."""
        best = self
        for family in families:
            for plan in list(family(shape, best.coherence))[-1:]:
                if (matrix := plan.build()) is not None:
                    best = Best(matrix, plan.coherence)
        return best


def best_of_shape(shape: Shape, to_beat: float, searches: tuple[Family, ...] = SEARCHES) -> Best:
    if shape.alphabet is not None:
        return _best_in_alphabet(shape, shape.alphabet, to_beat, searches)
    built = (Best(plan.build(), plan.coherence) for plan in design_plans(shape, to_beat))
    design = next((best for best in built if best.matrix), Best(None, to_beat))
    best = design.against([repulsion_plans], shape)
    if _affords_characters(shape, design):
        best = best.against([harmonic_plans], shape)
    best = best.against(FAMILIES, shape)
    return best.against((real_harmonic_plans, *searches), shape) if _affords_characters(shape, best) else best


def _best_in_alphabet(shape: Shape, widest: Alphabet, to_beat: float, searches: tuple[Family, ...]) -> Best:
    best = Best(None, to_beat)
    if shape.rows * shape.columns > MAX_HARMONIC_WORK:
        return best.against([large_kerdock_plans], replace(shape, real=True, alphabet="signs"))
    for alphabet in ALPHABETS[: ALPHABETS.index(widest) + 1]:
        best = best.against((*CODES, *searches), replace(shape, real=alphabet == "signs", alphabet=alphabet))
    return best


def _affords_characters(shape: Shape, best: Best) -> bool:
    is_poor = best.matrix is None or best.coherence > _GOOD_ENOUGH * shape.welch_bound
    limit = MAX_HARMONIC_WORK if is_poor or any(difference_sets(shape)) else _CHEAP_HARMONIC_WORK
    return shape.rows * shape.columns <= limit
