"""Equiangular tight frames by their signature matrices, from conference matrices and regular two-graphs.

A signature matrix S is Hermitian, with a zero diagonal, unimodular entries elsewhere, and
S² = c·S + (N - 1)·I. Then I + μ·S is the Gram matrix of an ETF, and c = 0 just when N = 2n.
A regular two-graph is a signature matrix of signs.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np

from exactcs._constructions.etf.recipe import squared_welch_bound, whole_root
from exactcs._designs.hadamard.conference import core_of, skew_conference, symmetric_conference
from exactcs._matrices.gram.matrix import verified_gram
from exactcs._matrices.gram.table import MAX_GRAM_COLUMNS, Table, blocks, from_integers, tabulate
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.cyclotomic import root_of_unity
from exactcs._numbers.fields import finite_field
from exactcs._numbers.integers import prime_power
from exactcs._numbers.radicals import sqrt
from exactcs._support.arrays import Array
from exactcs._support.recipe import Recipe

_I = root_of_unity(4)
_GOLAY_GENERATOR = (1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 1, 1)  # a factor of x^23 - 1 over GF(2)


def _from_signature(signature: Table, rows: int) -> Matrix:
    """The frame with Gram matrix I + μ·S, where μ is the Welch bound."""
    coherence = sqrt(squared_welch_bound(rows, len(signature)))
    return verified_gram(signature.map(lambda x: x * coherence).plus_identity(1), "")


def conference_etf(rows: int, columns: int, real: bool) -> Recipe[Matrix] | None:
    if columns > MAX_GRAM_COLUMNS or columns > 2 * rows + 1:
        return None
    signature = _symmetric(columns) if real else _signature(columns)
    if signature is not None:
        return Recipe(lambda: _from_signature(signature.build(), rows), signature.name)
    if not real and columns == 2 * rows and (conference := symmetric_conference(rows + 1)):
        detail = f"from a conference graph on {rows} vertices"
        return Recipe(partial(_doubled_graph, conference), f"doubled conference graph ETF, {detail}")
    return None


def _signature(columns: int) -> Recipe[Table] | None:
    """For columns // 2 rows."""
    if columns % 2:
        return _skew_core(columns)
    return _symmetric(columns) or _skew(columns) or _doubled(columns)


def _symmetric(order: int) -> Recipe[Table] | None:
    if (conference := symmetric_conference(order)) is None:
        return None
    detail = f"from a matrix of order {order}: {conference.name}"
    return Recipe(lambda: from_integers(conference.build()), f"symmetric conference ETF, {detail}")


def _skew(order: int) -> Recipe[Table] | None:
    if (conference := skew_conference(order)) is None:
        return None
    detail = f"from a matrix of order {order}: {conference.name}"
    return Recipe(lambda: tabulate([-_I, 0, _I], conference.build() + 1), f"skew Hadamard ETF, {detail}")


def _skew_core(n: int) -> Recipe[Table] | None:
    """The entries are (-1 ± i√n)/√(n + 1), as in Paley's frame, and c = 2/√(n + 1)."""
    if (conference := skew_conference(n + 1)) is None:
        return None

    def build() -> Table:
        entry = (sqrt(-n) - 1) * sqrt(Fraction(1, n + 1))
        return tabulate([entry.conjugate(), 0, entry], core_of(conference.build()) + 1)

    return Recipe(build, f"skew Hadamard core ETF, from a matrix of order {n + 1}: {conference.name}")


def _doubled(order: int) -> Recipe[Table] | None:
    """[[S, S + βI], [S + conj(β)·I, -S]] has c = 0, if |β| = 1 and Re β = -c (Fallon and Iverson)."""
    n = order // 2
    half = _signature(n) if n > 2 else None
    if half is None:
        return None

    def build() -> Table:
        squared_c = Fraction(4 * (n % 2), n + 1)
        beta, s = sqrt(squared_c - 1) - sqrt(squared_c), half.build()
        return blocks([[s, s.plus_identity(beta)], [s.plus_identity(beta.conjugate()), s.map(lambda x: -x)]])

    return Recipe(build, f"doubled ETF, from the {half.name.partition(',')[0]} of shape {n // 2}×{n}")


def _doubled_graph(conference: Recipe[Array]) -> Matrix:
    """S = [[C, X], [X*, -C]], for the core C of order v and X = I + x(J - I) + iyC.

    S² = (2v - 1)·I if x = (√(2v - 1) - 1)/(v - 1) and x² + y² = 1 (after Iverson, Jasper and Mixon).
    """
    core = core_of(conference.build()) + 1
    v = len(core)
    root = sqrt(2 * v - 1)
    x, coherence = (root - 1) / (v - 1), root / (2 * v - 1)
    entry = (_I * sqrt(1 - x * x) + x) * coherence
    across = tabulate([entry.conjugate(), coherence, entry], core)
    first, second = (tabulate([-sign * coherence, 1, sign * coherence], core) for sign in (1, -1))
    return verified_gram(blocks([[first, across], [across.map(lambda z: z.conjugate()), second]]), "")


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
    return _from_signature(from_integers(signs * np.sign(c)), rows)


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
