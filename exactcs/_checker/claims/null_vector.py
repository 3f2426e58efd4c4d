"""An upper bound on the spark, from columns that are shown to be dependent."""

from collections import defaultdict
from math import lcm

from exactcs._checker.kernel.certificate import ANY_VECTOR, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Matrix, Vector
from exactcs._checker.kernel.numbers import Number, sum_of_products
from exactcs._checker.kernel.parsing import POSITIVE
from exactcs._checker.kernel.verdicts import require


def require_null(matrix: Matrix, vector: Vector) -> None:
    """The core sends `vector` to 0, so the matrix sends vector / sqrt(column scale) to 0."""
    require(vector and all(vector.values()), "the null vector is empty or lists a zero")
    by_row: dict[int, list[tuple[Number, Number]]] = defaultdict(list)
    denominator = lcm(*{getattr(x, "denominator", 1) for x in vector.values()})  # any multiple serves
    for j, x in ((j, x * denominator) for j, x in vector.items()):
        for i, entry in matrix.core(j).items():
            by_row[i].append((x, entry))
    for i, pairs in by_row.items():
        require(sum_of_products(pairs) == 0, f"row {i} does not send the null vector to 0")


@proves("spark_at_most", "null_vector", value=POSITIVE, null_vector=ANY_VECTOR)
def spark_by_null_vector(facts: Facts, value: int, null_vector: Vector) -> str:
    require_null(facts.matrix.equations(), null_vector)
    require(len(null_vector) <= value, f"the null vector has {len(null_vector)} non-zero entries")
    return f"the spark is at most {value}"
