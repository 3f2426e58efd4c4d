"""Recoverable sparsity by branch and bound over the signed supports of a null vector's largest entries (L25).

A signed support is a sorted tuple of codes: 2j for column j with sign +, and 2j + 1 for -.
"""

from collections.abc import Sequence

from exactcs._checker.claims.coherence import recovers
from exactcs._checker.claims.reality import is_real
from exactcs._checker.kernel.certificate import Fields, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.fixed_point import fixed_column, products_with
from exactcs._checker.kernel.parsing import INTEGER, NATURAL, integer_in, list_of, record
from exactcs._checker.kernel.verdicts import require

LEAVES = record(
    supports=list_of(list_of(NATURAL), may_be_empty=True),
    shift=integer_in(0, 4096),
    duals=list_of(list_of(INTEGER), may_be_empty=True),
)


@proves("sparsity_at_least", "tree", lemma="L25", value=NATURAL, leaves=list_of(LEAVES, may_be_empty=True))
def sparsity_by_tree(facts: Facts, value: int, leaves: list[Fields]) -> str:
    statement, matrix = recovers(facts, value), facts.matrix.equations()
    require(is_real(matrix), "the matrix is not real")
    closed: set[tuple[int, ...]] = set()
    for table in leaves:
        supports, duals = table["supports"], table["duals"]
        require(len(supports) == len(duals), "each support needs one dual vector")
        require(all(len(y) == matrix.rows for y in duals), "a dual vector has the wrong length")
        errors = [sum(map(abs, y)) for y in duals]  # in each entry of A* y, as each of A is within 1
        bits = max(errors, default=0).bit_length() + 48
        images = products_with([fixed_column(matrix, j, bits) for j in range(matrix.columns)])
        for support, y, error in zip(supports, duals, errors, strict=True):
            z, _ = images((y, [0] * matrix.rows))
            require_closed(support, value, z, error, 1 << bits + table["shift"])
            closed.add(tuple(support))
    if value > 0:
        require_covered((), closed, value, matrix.columns)
    return statement


def require_closed(support: list[int], sparsity: int, z: Sequence[int], error: int, one: int) -> None:
    """The inequalities of L25, with each entry of z moved by its error to the worse side."""
    columns, name = {code // 2 for code in support}, f"the support {support[:12]}"
    require(len(columns) == len(support) <= sparsity, f"{name} repeats a column, or is too long")
    require(max(columns) < len(z), f"{name} reaches past the columns")
    surplus = [(-z[code // 2] if code % 2 else z[code // 2]) - error - one for code in support]
    limit = one - error
    excess = sum(abs(x) - limit for j, x in enumerate(z) if abs(x) > limit and j not in columns)
    enough = min(surplus) > 0 and sum(surplus) - excess > 2 * (sparsity - len(support)) * one
    require(enough, f"the dual vector of {name} is too weak")


def require_covered(
    support: tuple[int, ...], closed: set[tuple[int, ...]], sparsity: int, columns: int
) -> None:
    """Each extension is closed, or has only extensions that are. The support then counts as closed too."""
    require(
        len(support) < sparsity, f"no dual vector closes the support {list(support[:12])}, or a part of it"
    )
    used = {code // 2 for code in support}
    for code in range(2 * columns):
        if code // 2 not in used:
            codes = sorted((*support, code))
            child = tuple(c ^ codes[0] % 2 for c in codes)  # h and -h are alike, so the first sign is +
            if child not in closed:
                require_covered(child, closed, sparsity, columns)
    closed.add(support)
