"""The parts of the search, against plain NumPy."""

import numpy as np
import pytest

from exactcs._constructions.lines import descent
from exactcs._constructions.lines.descent import Bars, Descent
from exactcs._constructions.lines.orbits import random_group, random_orbits
from exactcs._constructions.lines.space import Space


def overlaps(matrix):
    return abs(matrix.conj().T @ matrix - np.eye(matrix.shape[1]))


@pytest.mark.parametrize("space", [Space(3, False), Space(6, False), Space(4, True), Space(5, True)])
def test_a_descent_on_orbits_knows_the_coherence_of_all_their_lines(space):
    rng = np.random.default_rng(0)
    groups = [group for _ in range(40) if (group := random_group(space, 20, rng)) is not None]
    assert len(groups) > 10
    for group in groups:
        orbits = random_orbits(space, group, 20, rng)
        packing = Descent(space, 20).symmetric(orbits, bar=2)
        assert len(packing.vectors) >= 20
        coherence = overlaps(space.matrix_of(packing.vectors)).max()
        # A short orbit may drift off its eigenspace, and then the descent sees more lines than are kept.
        least = packing.coherence if orbits.is_new.all() else 0
        assert least - 1e-9 < coherence < packing.coherence + 1e-9


def test_a_stage_that_is_cut_short_is_resumed(monkeypatch):
    monkeypatch.setattr(descent, "_MOST_WORK_OF_A_CALL", 50_000)
    space = Space(3, True)
    packing, was_cut = Descent(space, 6).begin(space.random(6, np.random.default_rng(1)), 0), False
    while Bars(1, 1).admit(packing):
        packing = Descent(space, 6).advance(packing, Bars(0, 0))
        was_cut |= packing.steps > 0
    assert was_cut
    assert packing.coherence == pytest.approx(5**-0.5, abs=1e-8)
