"""The inner products that the export of a Gram matrix is compared with (L42)."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from exactcs._checker.kernel.exports import UNIT_BITS, unit_error, unit_gram, unit_products
from exactcs._checker.kernel.fixed_point import Gaussian, fixed, fixed_column
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.gram import Gram
from exactcs._checker.kinds.naimark import Naimark


@accelerates(unit_gram, Gram)
def unit_gram_by_values(gram: Gram, columns: Sequence[int]) -> tuple[Iterator[list[Gaussian]], int]:
    table, values = gram.table, gram.values

    @cache
    def entry(k: int, a: int, b: int) -> Gaussian:
        return fixed(values[k], 1, values[a] * values[b] or 1, UNIT_BITS)

    return (
        [entry(table[i][j], table[i][i], table[j][j]) for j in columns[k:]] for k, i in enumerate(columns)
    ), 1


@accelerates(unit_gram, Naimark, "L42")
def unit_gram_of_complement(frame: Naimark, columns: Sequence[int]) -> Any:
    inner, last, (above, below) = frame.inner, frame.inner.columns - 1, frame.ratio.as_integer_ratio()
    signs = [frame.signs[j] * (frame.sources[j] <= last) for j in columns]  # 0 for a vector that is added
    sources = [min(frame.sources[j], last) for j in columns]
    if inner.has_entries:
        norm = inner.squared_norm(0)
        upper = unit_products([fixed_column(inner, j, UNIT_BITS, norm) for j in sources])
        error = unit_error(inner.rows)
    else:
        upper, error = unit_gram(inner, sources)

    def complementary(i: int, row: list[Gaussian]) -> list[Gaussian]:
        factors = (-above * signs[i] * sign for sign in signs[i + 1 :])
        others = [(a * f // below, b * f // below) for (a, b), f in zip(row[1:], factors, strict=True)]
        return [(1 << UNIT_BITS, 0), *others]

    return (complementary(i, row) for i, row in enumerate(upper)), error * above // below + 3
