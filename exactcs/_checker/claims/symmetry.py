"""Symmetries of a matrix, and the spark by enumeration of one set of columns for each orbit or so (L27)."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from exactcs._checker.claims.enumeration import require_no_dependent_set
from exactcs._checker.kernel.certificate import Fields, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.numbers import root
from exactcs._checker.kernel.parsing import MAX_ROOT_ORDER, NATURAL, POSITIVE, integer_in, list_of, record
from exactcs._checker.kernel.residues import dependent_set, modulo_pivot
from exactcs._checker.kernel.verdicts import require

SYMMETRY = record(
    order=integer_in(1, 2 * MAX_ROOT_ORDER),
    rows=list_of(NATURAL),
    columns=list_of(NATURAL),
    row_turns=list_of(NATURAL),
    column_turns=list_of(NATURAL),
)
SYMMETRIES = list_of(SYMMETRY, may_be_empty=True)


@proves("spark_at_least", "orbit_enumeration", lemma="L27", value=POSITIVE, symmetries=SYMMETRIES)
def spark_by_orbits(facts: Facts, value: int, symmetries: list[Fields]) -> str:
    matrix = facts.matrix.equations()
    require(3 <= value <= facts.rank + 1, f"this needs a value from 3 to one above the rank, {facts.rank}")
    maps, more = verified_maps(matrix, symmetries), value - 3  # a set has a case's two columns, and more
    facts.need_enumeration()

    def search(vectors: list[list[int]], p: int) -> tuple[int, ...] | None:
        for first, second, rest in orbit_cases(maps, matrix.columns):
            if len(rest) >= more:
                quotients = modulo_first_two([vectors[j] for j in (first, second, *rest)], p)
                found = () if quotients is None else dependent_set(quotients, more, p)
                if found is not None:
                    return first, second, *(rest[k] for k in found)
        return None

    require_no_dependent_set(facts, matrix, search)
    return f"the spark is at least {value}"


def modulo_first_two(vectors: Sequence[Sequence[int]], p: int) -> Sequence[Sequence[int]] | None:
    """The other vectors in the quotient by the first two, or None if those are dependent."""
    for _ in range(2):
        if not any(vectors[0]):
            return None
        vectors = modulo_pivot(vectors[0], vectors[1:], p)
    return vectors


def verified_maps(matrix: Matrix, symmetries: list[Fields]) -> list[list[int]]:
    """What each symmetry does to the columns, once it is seen to be one."""
    turned = lru_cache(2**16)(lambda entry, order, e: entry * root(order, e))
    for k, symmetry in enumerate(symmetries):
        sides = (("row", matrix.rows, matrix.row_scale), ("column", matrix.columns, matrix.column_scale))
        for side, size, scale_of in sides:
            images, turns = symmetry[f"{side}s"], symmetry[f"{side}_turns"]
            is_permutation = len(images) == len(turns) == size and sorted(images) == list(range(size))
            require(is_permutation, f"symmetry {k} does not permute the {side}s, with a turn for each")
            keeps_scales = all(scale_of(i) == scale_of(image) for i, image in enumerate(images))
            require(keeps_scales, f"symmetry {k} changes the scale of a {side}")
        order, rows, row_turns = symmetry["order"], symmetry["rows"], symmetry["row_turns"]
        for j, (image, turn) in enumerate(zip(symmetry["columns"], symmetry["column_turns"], strict=True)):
            core = matrix.kept_core(j)
            moved = {rows[i]: turned(x, order, (row_turns[i] + turn) % order) for i, x in core.items()}
            require(moved == matrix.kept_core(image), f"symmetry {k} does not give column {image}")
    return [symmetry["columns"] for symmetry in symmetries]


def orbit_cases(maps: list[list[int]], columns: int) -> Iterator[tuple[int, int, list[int]]]:
    """Any set of two or more columns has an image with a case's two columns, and the rest in its list."""
    for first, later in orbit_representatives(maps, list(range(columns))):
        for second, rest in orbit_representatives(fixing(maps, first), later):
            yield first, second, rest


def orbit_pairs(maps: list[list[int]], columns: int) -> Iterator[tuple[int, int]]:
    """`orbit_cases`, without the lists."""
    for first, later in orbit_representatives(maps, list(range(columns))):
        yield from ((first, second) for second, _ in orbits(fixing(maps, first), later))


def fixing(maps: list[list[int]], j: int) -> list[list[int]]:
    return [each for each in maps if each[j] == j]


def orbit_representatives(maps: list[list[int]], allowed: list[int]) -> Iterator[tuple[int, list[int]]]:
    """For each orbit in turn: a member, and the other columns of this orbit and of the later ones."""
    for chosen, members in orbits(maps, allowed):
        yield chosen, [j for j in allowed if j != chosen]
        allowed = [j for j in allowed if j not in members]


def orbits(maps: list[list[int]], allowed: list[int]) -> Iterator[tuple[int, set[int]]]:
    """Each orbit that meets these columns, with one of its members."""
    seen: set[int] = set()
    for start in (j for j in allowed if j not in seen):
        orbit, members = [start], {start}
        for j in orbit:
            fresh = {each[j] for each in maps} - members
            orbit += fresh
            members |= fresh
        seen |= members
        yield max(sorted(orbit), key=lambda j: len(fixing(maps, j))), members  # any member would do
