"""Which families a request draws on, and the best matrix among them."""

from dataclasses import replace

from exactcs._constructions.sensing.characters import (
    difference_sets,
    from_characters,
    from_large_kerdock_set,
    real_from_characters,
)
from exactcs._constructions.sensing.complements import from_atlas, from_bases, from_complements
from exactcs._constructions.sensing.exchange import by_exchanges, from_hadamards
from exactcs._constructions.sensing.on_designs import from_designs, real_from_designs
from exactcs._constructions.sensing.plan import Alphabet, Best, Family, Shape
from exactcs._constructions.sensing.repulsion import by_repulsion

MAX_HARMONIC_WORK = 2**28  # rows × columns: a harmonic certificate takes time in proportion
_CHEAP_HARMONIC_WORK = 2**23
_GOOD_ENOUGH = 1.5  # times the Welch bound: a design this good is not put beside a costly harmonic frame

#: Tried in this order, after the designs and the harmonic frames. Of two that tie, the first is taken.
FAMILIES: tuple[Family, ...] = (real_from_designs, from_bases, from_atlas, from_complements)
#: The families that can keep to an alphabet. Each costs about rows × columns, and the searches far more.
CODES: tuple[Family, ...] = (real_from_characters, from_characters)
SEARCHES: tuple[Family, ...] = (by_exchanges, from_hadamards)
#: Each alphabet holds those before it.
ALPHABETS: tuple[Alphabet, ...] = ("signs", "qpsk", "unimodular")


def best_of_shape(shape: Shape, to_beat: float, searches: tuple[Family, ...] = SEARCHES) -> Best:
    if shape.alphabet is not None:
        return _best_in_alphabet(shape, shape.alphabet, to_beat, searches)
    design = Best(None, to_beat).against([from_designs], shape)
    best = design.against([by_repulsion], shape)
    if _affords_characters(shape, design):
        best = best.against([from_characters], shape)
    best = best.against(FAMILIES, shape)
    last = (real_from_characters, *searches) if _affords_characters(shape, best) else ()
    return best.against(last, shape)


def _best_in_alphabet(shape: Shape, widest: Alphabet, to_beat: float, searches: tuple[Family, ...]) -> Best:
    best = Best(None, to_beat)
    if shape.rows * shape.columns > MAX_HARMONIC_WORK:
        return best.against([from_large_kerdock_set], replace(shape, real=True, alphabet="signs"))
    for alphabet in ALPHABETS[: ALPHABETS.index(widest) + 1]:
        best = best.against((*CODES, *searches), replace(shape, real=alphabet == "signs", alphabet=alphabet))
    return best


def _affords_characters(shape: Shape, best: Best) -> bool:
    is_poor = best.matrix is None or best.coherence > _GOOD_ENOUGH * shape.welch_bound
    limit = MAX_HARMONIC_WORK if is_poor or any(difference_sets(shape)) else _CHEAP_HARMONIC_WORK
    return shape.rows * shape.columns <= limit
