"""Published frames with algebraic entries, in SymPy."""

from itertools import permutations, product

from sympy import I, LeviCivita, Matrix, Rational, exp, eye, pi, sqrt

PHI = (1 + sqrt(5)) / 2


def bjorck():
    """Björck's circulant Hadamard matrix of order 6."""
    d = (1 - sqrt(3)) / 2 + I * sqrt(sqrt(3) / 2)
    row = [1, I * d, -d, -I, -d.conjugate(), I * d.conjugate()]
    return Matrix(6, 6, lambda i, j: row[(j - i) % 6])


def two_bases():
    return eye(6).row_join(bjorck() / sqrt(6))


def five_lines():
    """The packing in C^3 of Jasper, King and Mixon."""
    a, c, w = (sqrt(13) + sqrt(2 + sqrt(13)) - 1) / (3 * sqrt(3)), 1 / sqrt(3), exp(2 * pi * I / 3)
    b = sqrt((1 - a**2) / 2)
    return Matrix([[a, b, b, c, c], [b, a, b, c * w, c * w**2], [b, b, a, c * w**2, c * w]])


def six_hundred_cell():
    half = Rational(1, 2)
    lines = eye(4).tolist() + [[half, *signs] for signs in product((half, -half), repeat=3)]
    for order, s, t in product(permutations(range(4)), (1, -1), (1, -1)):
        if LeviCivita(*order) == 1:
            lines.append([(PHI / 2, s * half, t * (PHI - 1) / 2, 0)[k] for k in order])
    return Matrix(lines).T


def sic_in_four():
    """The Weyl–Heisenberg orbit of a fiducial vector."""
    turn, tall = exp(I * pi / 4), I * PHI ** Rational(3, 2)
    v = [1 + 1 / turn, turn + tall, 1 - 1 / turn, turn - tall]
    return Matrix([[I ** (m * j) * v[(j + k) % 4] for j in range(4)] for k in range(4) for m in range(4)]).T
