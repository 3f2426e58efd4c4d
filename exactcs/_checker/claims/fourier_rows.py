"""The spark of some rows and columns of a Fourier matrix (L24)."""

from collections.abc import Sequence
from itertools import chain, pairwise
from math import gcd, lcm

from exactcs._checker.claims.equations import listed_equations
from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.numbers import prime_powers, root
from exactcs._checker.kernel.parsing import NATURAL, POSITIVE, list_of
from exactcs._checker.kernel.verdicts import require
from exactcs._checker.kinds.harmonic import Harmonic


@proves("spark_at_least", "prime_order", lemma="L24", value=POSITIVE)
def spark_by_prime_order(facts: Facts, value: int) -> str:
    m, f, _ = fourier_rows(facts.matrix.unshuffled())
    require(prime_powers(m) == [(m, m)], f"the order {m} is not prime")
    require(value <= len(f) + 1, "there are too few rows")
    return f"the spark is at least {value}"


@proves("spark_at_least", "progression", lemma="L24", value=POSITIVE, rows=list_of(NATURAL))
def spark_by_progression(facts: Facts, value: int, rows: list[int]) -> str:
    m, f, g = fourier_rows(facts.matrix.unshuffled())
    require(max(rows) < len(f) and value <= len(set(rows)) + 1, "there are too few rows")
    steps = {(f[b] - f[a]) % m for a, b in pairwise(rows)}
    require(len(steps) == 1, "the frequencies of these rows are not in progression")
    (step,) = steps
    require(len({step * element % m for element in g}) == len(g), "the step does not tell the columns apart")
    return f"the spark is at least {value}"


def fourier_rows(frame: Matrix) -> tuple[int, list[int], Sequence[int]]:
    """m, distinct f and distinct g, for which the matrix has the spark of zeta_m^(f_i * g_j)."""
    if isinstance(frame, Harmonic) and len(frame.moduli) == 1:
        return frame.order, [f[0] for f in frame.frequencies], range(frame.columns)
    matrix = listed_equations(frame, "this needs a harmonic frame on a cyclic group, or its entries")
    corner, turn = matrix.entries[0][0], lcm(2, matrix.order)
    require(corner != 0, "an entry is zero")
    logarithms = {corner * root(turn, e): e for e in range(turn)}
    require(
        logarithms.keys() >= set(chain(*matrix.entries)), "two entries differ by more than a root of unity"
    )
    turns = [[logarithms[x] for x in row] for row in matrix.entries]
    # Turn each row and each column, so that the first row and the first column are all 1.
    table = [[(e - row[0] - top) % turn for e, top in zip(row, turns[0], strict=True)] for row in turns]
    stride = gcd(turn, *chain(*table))
    m, table = turn // stride, [[e // stride for e in row] for row in table]
    # Guess f and g from an entry that is a unit modulo m, and then test the guess.
    units = ((i, j) for i, row in enumerate(table) for j, e in enumerate(row) if gcd(e, m) == 1)
    i, j = next(units, (0, 0))
    inverse = pow(table[i][j] or 1, -1, m)
    f, g = [row[j] for row in table], [e * inverse % m for e in table[i]]
    is_fourier = table == [[a * b % m for b in g] for a in f]
    require(is_fourier and len(set(f)) == len(f) and len(set(g)) == len(g), "these are not Fourier rows")
    return m, f, g
