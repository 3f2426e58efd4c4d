"""Real equiangular tight frames from regular two-graphs, which are signature matrices of signs."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from exactcs._constructions.etf.recipe import from_signature, whole_root
from exactcs._matrices.gram.table import MAX_GRAM_COLUMNS, from_integers
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.fields import finite_field
from exactcs._numbers.integers import prime_power
from exactcs._support.arrays import Array
from exactcs._support.recipe import Recipe

_GOLAY_GENERATOR = (1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 1, 1)  # a factor of x^23 - 1 over GF(2)


def two_graph_etf(rows: int, columns: int, real: bool) -> Recipe[Matrix] | None:
    def recipe(detail: str, signs: Callable[[], Array]) -> Recipe[Matrix]:
        return Recipe(lambda: _with_fewer_rows(signs(), rows), f"two-graph ETF, {detail}")

    if columns > MAX_GRAM_COLUMNS:
        return None
    if (rows, columns) in ((22, 176), (23, 276)):
        return recipe("from the Golay code", partial(_golay, columns))
    q = (columns - 1) // rows
    if (rows, columns) == (q * q - q + 1, q**3 + 1) and q % 2 and prime_power(q):
        return recipe(f"Taylor's, on the unital of order {q}", partial(_unitary, q))
    n = whole_root(columns) or 0
    if 2 * rows == columns - n and n % 2 == 0 and prime_power(n - 1) and prime_power(n + 1):
        return recipe(f"from a symmetric Hadamard matrix over GF({n - 1}) × GF({n + 1})", partial(_twins, n))
    return None


def _with_fewer_rows(signs: Array, rows: int) -> Matrix:
    """S and -S give a frame and its complement. The one with fewer rows has c > 0 in S² = c·S + (N - 1)·I."""
    np.fill_diagonal(signs, 0)
    c = signs[0] @ signs[:, 1] * signs[0, 1]
    return from_signature(from_integers(signs * np.sign(c)), rows)


def _golay(columns: int) -> Array:
    """The 253 words of weight 7 meet in 1 or 3 of the 23 points. Those that miss one point number 176."""
    generator = np.array([np.roll(_GOLAY_GENERATOR + (0,) * 11, shift) for shift in range(12)])
    words = np.array(list(product((0, 1), repeat=12))) @ generator % 2
    heptads = words[words.sum(axis=1) == 7]
    if columns == 176:
        heptads = heptads[heptads[:, 0] == 0]
        return np.asarray(heptads @ heptads.T - 2)
    incidence = 2 * heptads - 1
    return np.block([[heptads @ heptads.T - 2, incidence], [incidence.T, np.ones((23, 23), dtype=np.int64)]])


def _unitary(q: int) -> Array:
    """The quadratic character of the Hermitian form, on the q³ + 1 isotropic points over GF(q²)."""
    field = finite_field(q * q)
    y, z = np.divmod(np.arange(q**4), q * q)
    is_isotropic = field.add(field.add(z, field.power(z, q)), field.power(y, q + 1)) == 0
    y, z = y[is_isotropic], z[is_isotropic]
    form = field.add(field.add(z[:, None], field.power(z, q)), field.multiply(y[:, None], field.power(y, q)))
    return np.pad(field.quadratic_character(form), (1, 0), constant_values=1)


def _twins(n: int) -> Array:
    """The bordered matrix of the twin prime power set. It is made symmetric by adding in one field.

    Adding in the larger field leaves n entries of the diagonal positive. They lie in an n × n block of ones,
    which can be negated, as every other row sums to 0 over its columns.
    """
    characters, zeros = [], []
    for q in (n - 1, n + 1):
        field, elements = finite_field(q), np.arange(q)
        combined = (field.add if q % 4 == 3 else field.subtract)(elements[:, None], elements)
        characters.append(field.quadratic_character(combined))
        zeros.append((combined == 0).astype(np.int64))
    small, large = zeros
    core: Array = np.kron(*characters) + np.kron(np.ones_like(small), large) - np.kron(small, 1 - large)
    signs: Array = np.pad(core, (1, 0), constant_values=1)
    if n % 4 == 2:
        signs[np.outer(signs.diagonal() > 0, signs.diagonal() > 0)] = -1
    return signs
