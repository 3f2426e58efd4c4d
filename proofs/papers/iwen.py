"""Iwen's lecture on (K, α)-coherent matrices: K ones in each column, and at most α shared by two."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import sympy

import exactcs as ec
from proofs import Finding, for_all, instance, prove, require, statement, verify

Rows = list[list[int]]
EXAMPLE = [
    [1, 1, 0, 0, 0, 0, 1, 0],
    [1, 0, 1, 1, 0, 0, 0, 0],
    [0, 0, 0, 1, 1, 0, 1, 1],
    [0, 1, 0, 0, 0, 1, 0, 1],
    [0, 0, 1, 0, 1, 1, 0, 0],
]


def submatrix(matrix: Rows | ec.Frame, ones: int, column: int, *, delete: bool = False) -> Rows:
    """A(K, n), or A′(K, n)."""
    rows = ec.coherent_submatrix(matrix, ones, column, delete_column=delete).to_sympy().tolist()
    return [[int(entry) for entry in row] for row in rows]


def times(rows: Rows, x: Sequence[int]) -> list[int]:
    return [sum(p * q for p, q in zip(row, x, strict=True)) for row in rows]


@cache
def polynomial_rows(q: int, columns: int, column: int, alpha: int) -> Rows:
    """A′(q, column) of the (q, α)-coherent matrix of polynomials."""
    matrix = ec.polynomial_matrix(q, columns)
    require(ec.certify(matrix).binary_coherence == (q, alpha), "the matrix is (q, α)-coherent")
    return submatrix(matrix, q, column, delete=True)


def sparse_vectors(length: int, values: Sequence[int], most: int) -> Iterator[list[int]]:
    for size in range(1, most + 1):
        for support, entries in product(combinations(range(length), size), product(values, repeat=size)):
            x = dict(zip(support, entries, strict=True))
            yield [x.get(j, 0) for j in range(length)]


def on_polynomial_matrices(holds: Callable[[Rows, int, list[int]], bool]) -> Finding:
    """`holds` takes A′(K, n), α and x."""
    cases = [
        (polynomial_rows(q, columns, column, alpha), alpha, x)
        for q, columns, column, alpha in ((3, 9, 4, 1), (4, 16, 0, 1), (3, 14, 13, 2))
        for x in sparse_vectors(columns - 1, (1, -2), 3)
    ]
    return verify(
        "A column of each of the polynomial matrices 9×9, 16×16 and 9×14, with every x of 1 to 3 entries "
        "from {1, −2} and every admissible whole k",
        cases,
        lambda case: holds(*case),
    )


def few_are_large(rows: Rows, alpha: int, x: list[int]) -> bool:
    image, norm = times(rows, x), sum(map(abs, x))
    return all(sum(k * abs(y) >= norm for y in image) <= k * alpha for k in range(1, len(rows) // alpha + 1))


@statement("Iwen Example 1", expect="verified")
def example_1() -> Finding:
    """The 5×8 matrix is (2, 1)-coherent, and A(2, 3) consists of its rows 1 and 2."""
    return instance(
        "The matrix as printed.",
        holds=ec.certify(EXAMPLE).binary_coherence == (2, 1) and submatrix(EXAMPLE, 2, 3) == EXAMPLE[1:3],
    )


@statement("Iwen Example 1", "the inner products", expect="refuted")
def example_1_products() -> Finding:
    """Any two of its columns have inner product 1."""
    products = {
        f"columns {i} and {j}, which are orthogonal": sum(row[i] * row[j] for row in EXAMPLE)
        for i, j in combinations(range(8), 2)
    }
    return verify("Every pair of columns", products, lambda value: value == 1).corrected(
        "It is at most 1, which is all that coherence asks.",
        verify("Every pair of columns", products.values(), lambda value: value <= 1),
    )


@statement("Iwen Example 2", expect="verified")
def example_2() -> Finding:
    """Deleting column 3 from A(2, 3) gives the 2×7 matrix A′(2, 3) shown."""
    printed = [[1, 0, 1, 0, 0, 0, 0], [0, 0, 0, 1, 0, 1, 1]]
    return instance("The matrix as printed.", holds=submatrix(EXAMPLE, 2, 3, delete=True) == printed)


@statement("Iwen Lemma 1", expect="refuted")
def lemma_1() -> Finding:
    """For every x and 1 ≤ k ≤ K/α, at most kα entries of A′(K, n)x have magnitude ‖x‖₁/k or more."""
    return instance(
        "For x = 0 all K entries do. In Example 1 with k = 1, that is 2 entries, and kα = 1.",
        holds=few_are_large(submatrix(EXAMPLE, 2, 3, delete=True), 1, [0] * 7),
    ).corrected("It holds for x ≠ 0, as the proof assumes.", on_polynomial_matrices(few_are_large))


@statement("Iwen Lemma 2", expect="verified")
def lemma_2() -> Finding:
    """Setting at most k entries of x to zero changes at most kα entries of A′(K, n)x. By linearity, we take x
    to be those entries."""
    return on_polynomial_matrices(
        lambda rows, alpha, x: sum(map(bool, times(rows, x))) <= alpha * sum(map(bool, x))
    )


@statement("Iwen Theorem 1", expect="verified")
def theorem_1() -> Finding:
    """If K > c·sα with s = k/ε and c ≥ 2, more than (c − 2)K/c entries of A(K, n)x lie within ‖x − x_s‖₁/s of
    x_n. (The ball is closed, since its radius is 0 for sparse x. We take x_s to keep the s largest entries,
    as the proof does; the statement's index set is printed with k/α. In the closing note, A′ stands
    for A.)"""
    q, columns = 9, 20
    rows = polynomial_rows(q, columns, 0, 1)

    def holds(case: tuple[int, list[int]]) -> bool:
        own, others = case
        errors = [abs(y) for y in times(rows, others)]  # A(K, n)x − x_n = A′(K, n)·others
        ranked = sorted(map(abs, [own, *others]), reverse=True)
        return all(
            sum(s * error <= sum(ranked[s:]) for error in errors) > Fraction(c - 2, c) * q
            for s, c in product(range(1, 5), (2, 3, 4, 8))
            if q > c * s
        )

    return verify(
        "Column 0 of the 81×20 polynomial matrix, with x₀ in {0, 5}, every 1 to 3 other entries from {1, "
        "−3}, and every admissible s ≤ 4 and c in {2, 3, 4, 8}",
        product((0, 5), sparse_vectors(columns - 1, (1, -3), 3)),
        holds,
    )


@statement("Iwen Theorem 1", "the count", expect="proved")
def theorem_1_count() -> Finding:
    """Lemmas 1 and 2 each exclude at most sα entries, which leaves more than (c − 2)K/c."""
    K, c, bad = sympy.symbols("K c bad")
    return prove(
        "K − 2sα > (c − 2)K/c whenever K > c·sα.",
        for_all((c - 2) * K / c < K - 2 * bad, [c >= 2, c * bad < K]),
    )
