"""The recoverable sparsity of a real matrix, by trying every minimal null vector (L17)."""

from collections import defaultdict
from collections.abc import Iterator

from exactcs._checker.claims.coherence import recovers
from exactcs._checker.claims.reality import is_real
from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Matrix, Vector, non_zeros
from exactcs._checker.kernel.numbers import Number, Rational, divide
from exactcs._checker.kernel.parsing import NATURAL
from exactcs._checker.kernel.root_sums import sign_of_roots
from exactcs._checker.kernel.square_roots import sign_of
from exactcs._checker.kernel.verdicts import require


@proves("sparsity_at_least", "enumeration", lemma="L17", value=NATURAL)
def sparsity_by_enumeration(facts: Facts, value: int) -> str:
    statement, matrix = recovers(facts, value), facts.matrix.equations()
    facts.need_enumeration()
    require(is_real(matrix), "the matrix is not real")
    span = range(matrix.columns)
    columns = [[core.get(i, 0) for i in range(matrix.rows)] for core in map(matrix.core, span)]
    with_identity = [column + [int(j == k) for k in span] for j, column in enumerate(columns)]
    for null in circuits(with_identity, matrix.rows, facts.rank):
        excess = head_less_tail(matrix, non_zeros(enumerate(null)), value)
        require(sign_of_roots(excess) < 0, "a null vector has half its l1 norm on so many entries")
    return statement


def circuits(vectors: list[list[Number]], rows: int, rank: int) -> Iterator[list[Number]]:
    """Null vectors that include every minimal one. Below its `rows`, each vector says what it is a sum of.

    A set needs `rank` more pivots and one further vector, so none starts among the last `rank` vectors.
    """
    for i, pivot in enumerate(vectors[: len(vectors) - rank]):
        if not any(pivot[:rows]):
            yield pivot[rows:]
            continue
        k = next(k for k, x in enumerate(pivot) if x)
        factor = divide(-1, pivot[k])
        unit = [y and y * factor for y in pivot]  # which is -1 at k
        quotients = [
            [x + v[k] * y if y else x for x, y in zip(v, unit, strict=True)] if v[k] else v
            for v in vectors[i + 1 :]
        ]
        yield from circuits(quotients, rows, rank - 1)


def head_less_tail(matrix: Matrix, null_vector: Vector, head: int) -> list[tuple[int, Number]]:
    """For a real null vector of the core: the l1 norm of h on its `head` largest entries, less the rest."""
    entries = [(sign_of(u) * u, matrix.column_scale(j)) for j, u in null_vector.items()]
    entries.sort(key=lambda entry: divide(entry[0] * entry[0], entry[1]), reverse=True)
    sums: dict[Rational, Number] = defaultdict(int)  # entries with one scale are summed exactly
    for k, (size, scale) in enumerate(entries):
        sums[scale] += size if k < head else -size
    return [(sign_of(x), divide(x * x, scale)) for scale, x in sums.items()]
