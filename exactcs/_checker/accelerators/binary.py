"""The constants of a matrix of zeros and ones."""

from functools import lru_cache
from itertools import combinations

from exactcs._checker.accelerators.lanes import bit_mask
from exactcs._checker.accelerators.screening import at_most_twice
from exactcs._checker.accelerators.sparse import later_products, shared_rows
from exactcs._checker.claims.binary import binary_constants, binary_supports
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.entries import Entries
from exactcs._checker.kinds.sparse import Sparse


@accelerates(binary_constants, Entries)
@lru_cache(1)
def constants_by_masks(matrix: Entries) -> tuple[int, int]:
    masks = at_most_twice(map(bit_mask, binary_supports(matrix)))
    return min(map(int.bit_count, masks)), max((a & b).bit_count() for a, b in combinations(masks, 2))


@accelerates(binary_constants, Sparse, "L30")
@lru_cache(1)
def constants_by_rows(matrix: Sparse) -> tuple[int, int]:
    least_sum = min(map(len, binary_supports(matrix)))
    if pairs := shared_rows(matrix):
        return least_sum, max(pairs)[0]
    products = later_products(matrix.by_column, matrix.by_row, [1] * matrix.rows)
    return least_sum, max(max(sums.values(), default=(0, 0))[0] for sums in products)
