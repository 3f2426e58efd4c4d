"""A shuffled matrix has the facts of the matrix within it (L19)."""

from array import array
from collections.abc import Sequence

from exactcs._checker.kernel.matrix import Matrix, Ratio
from exactcs._checker.kernel.numbers import Number
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.shuffled import Shuffled


@accelerates(Matrix.norm_range, Shuffled, "L19")
def norms_of_shuffled(matrix: Shuffled) -> tuple[Number, Number]:
    return matrix.inner.norm_range()


@accelerates(Matrix.overlap_range, Shuffled, "L19")
def overlaps_of_shuffled(matrix: Shuffled) -> tuple[Ratio, Ratio]:
    return matrix.inner.overlap_range()


@accelerates(Matrix.frame_bound, Shuffled, "L19")
def frame_bound_of_shuffled(matrix: Shuffled) -> Number:
    return matrix.inner.frame_bound()


@accelerates(Matrix.rank, Shuffled, "L19")
def rank_of_shuffled(matrix: Shuffled) -> int:
    return matrix.inner.rank()


@accelerates(Shuffled.by_word)
def sorted_in_little_memory(matrix: Shuffled) -> Sequence[int]:
    by_top_byte = [array("I") for _ in range(256)]
    for k, top_byte in enumerate(matrix.stream[7::8]):
        by_top_byte[top_byte].append(k)
    sources = array("I")
    while by_top_byte:
        sources.extend(sorted(by_top_byte.pop(0), key=matrix.word))
    return sources
