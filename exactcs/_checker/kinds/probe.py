"""The kind "probe": rows of signs, from a hash of the seed and the shape."""

import hashlib
from functools import cached_property

from exactcs._checker.kernel.certificate import MATRICES, Rule
from exactcs._checker.kernel.matrix import Matrix, Vector
from exactcs._checker.kernel.parsing import integer_in


class Probe(Matrix):
    def __init__(self, rows: int, columns: int, seed: int) -> None:
        self.rows, self.columns, self.seed = rows, columns, seed
        self.description = f"probe of random signs, with seed {seed}"

    def row_bytes(self, i: int) -> bytes:
        """Bit j, from the lowest of the first byte, is set where entry j is -1."""
        label = b"exactcs probe %d %d %d %d" % (self.rows, self.columns, self.seed, i)
        return hashlib.shake_256(label).digest((self.columns + 7) // 8)

    @cached_property
    def all_rows(self) -> list[bytes]:
        return list(map(self.row_bytes, range(self.rows)))

    def core(self, j: int) -> Vector:
        return {i: -1 if row[j // 8] >> j % 8 & 1 else 1 for i, row in enumerate(self.all_rows)}


PROBE_KEYS = {
    "rows": integer_in(1, 2**16),
    "columns": integer_in(1, 2**24),
    "seed": integer_in(0, 2**128 - 1),
}
MATRICES["probe"] = Rule(Probe, PROBE_KEYS)
