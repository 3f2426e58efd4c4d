"""The papers' theorems about design frames: whether each applies, and the figure that it promises."""

from fractions import Fraction
from math import isqrt

import numpy as np

from exactcs._claims.theorem import Hypotheses, TheoremClaim
from exactcs._matrices.design.layout import Layout


def design_theorems(layout: Layout, common: Hypotheses) -> list[TheoremClaim]:
    design, n, v = layout.design, layout.shape[0], len(layout.orders)
    small, large = min(design.block_sizes), max(design.block_sizes)
    spare = set((layout.orders - layout.replication).tolist())
    plain = [
        (not layout.real_form, "this is the real form"),
        (len(set(layout.block_scales)) == 1, "the rows are rescaled"),
        (bool(np.all(layout.widths == layout.orders)), "columns are dropped"),
        (small >= 2, "a block has one point"),
        *common,
    ]
    seven = [
        (spare == {0}, "it is about Construction 7"),
        *plain,
        (large**2 <= 2 * (small - 1) ** 2, f"block sizes: {large} > {small - 1}√2"),
    ]
    nineteen = [(spare == {1}, "it is about Construction 19"), *plain]
    pbd = (design.is_pbd, "the design is not a PBD")
    inverse_tau = Fraction(int(layout.replication.min()) * (small - 1), max(v - 1, 1))
    judged = TheoremClaim.judged
    return [
        judged("BO Proposition 9", [*seven, pbd], 1),
        judged("BO Theorem 10", [*seven, pbd], isqrt(n // 16)),
        judged("BO Proposition 18", seven, isqrt(n * inverse_tau**2 // 16)),
        judged("BO Proposition 20", [*nineteen, pbd], Fraction(large - small, max(small - 1, 1))),
        judged("BCHO Theorem 10", [*seven, pbd], isqrt(n // 16), isqrt(2 * n)),
    ]
