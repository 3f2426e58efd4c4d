"""Rows of random signs, whose readings bound the error of an estimate."""

import logging
import secrets

from exactcs._certify.estimate import seed_of
from exactcs._matrices.frame import Frame
from exactcs._matrices.probe import ProbeMatrix
from exactcs._support.arguments import integer

_MAX_ROWS, _MAX_COLUMNS, _SEED_BITS = 2**16, 2**24, 128


class Probe(Frame):
    """A frame of random signs, made by `probe`."""

    @property
    def seed(self) -> int:
        """With the shape, it gives this probe again."""
        return seed_of(self)


def probe(rows: int, cols: int, seed: int | None = None) -> Probe:
    """Rows of independent signs ±1, to read beside a sensing matrix, for `certify_estimate`.

    The seed is fresh unless you give one, and is then logged, as the readings are of no use without it.
    `write_matrix` saves it too. The operator measures and gives its rows, but refuses to serve a solver.

    >>> probe(64, 4096, seed=1)
    <64×4096 real frame: probe of random signs, with seed 1>
    """
    shape = integer("rows", rows, 1, _MAX_ROWS), integer("cols", cols, 1, _MAX_COLUMNS)
    if seed is None:
        seed = secrets.randbits(_SEED_BITS)
        logging.getLogger("exactcs").warning("this probe is probe(%d, %d, seed=%d)", *shape, seed)
    seed = integer("seed", seed, 0, 2**_SEED_BITS - 1)
    return Probe(ProbeMatrix(*shape, seed, f"probe of random signs, with seed {seed}"))
