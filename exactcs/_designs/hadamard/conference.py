"""Conference matrices, and Paley's Hadamard matrices, which are made from them.

C has a zero diagonal, ±1 elsewhere, and C·Cᵀ = (order - 1)·I. If it is skew, C + I is a skew Hadamard matrix.
"""

from functools import partial
from math import isqrt

import numpy as np

from exactcs._designs.hadamard.matrix import MAX_HADAMARD_ORDER, Hadamard
from exactcs._designs.hadamard.sequences import goethals_seidel, signs_of
from exactcs._numbers.fields import finite_field
from exactcs._numbers.integers import prime_power
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.recipe import Recipe

# Four sequences whose periodic autocorrelations cancel, the first of them skew. They were found by computer
# search, among the sequences that are symmetric or that a group of multipliers fixes.
# fmt: off
_SKEW_PERIODIC = {
    9: (0xE2, 0x1B0, 0x2A, 0x12),
    23: (0x469DE, 0x527E4A, 0x71248E, 0x5E7E7A),
    25: (0x84D37A, 0xC1B60C, 0x150B42A, 0x1F8CC7E),
    29: (0x23878EE, 0x1DD0C2EE, 0x9B40B64, 0x294CA50),
    37: (0x11FB34C81C, 0xB6B0C546, 0x7532C20B8, 0x117AC2562),
    39: (0x7446969DD0, 0x419E9E8F7C, 0x659CCFA2EE, 0x4008D78B4A),
    43: (0x217CD54C17A, 0x6F8D108E1F2, 0x3588267644A, 0xDF1DDFAE5A),
    49: (0x23165D165CEE, 0x1F55E9D286DC4, 0xE9802F39A3C, 0x17DBDADFB1914),
    65: (0x15E06484577B67E14, 0x15C6736049D5E9078, 0x18B9A495F43A00D14, 0x14DDA131C910E3050),
    67: (0x27B177EB52811721A, 0x18639B027259E88AE, 0xA23F7A0D98544D38, 0x2CCA54920A18F8BC),
    73: (0x14698BB9D65188B9A74, 0x117F584B40AE463AF86, 0x166FCBE1FDC5CF35224, 0x1BFA25C2A1A42660302),
    93: (0x49BD8E582A0BEAF963909B6, 0x5CB56F7C031B28B175B39FE,
         0xCEF05FB242A731084170E32, 0x168FA1E900AA3B3424950E32),
    113: (0x1C8D2292BE8474E3477A0ADAED3B0, 0x1C8333F3BC09B46B1662429AED1F8,
          0x102DF0B282EDD59D49BC1840406D4, 0x375C69C57020D116123BDC1D0A26),
    121: (0x326F66173AFED7E052028C5E6426CE, 0xBA3C83047FD038994BC2915CB736DE,
          0x1ED22F5D47107AB643949CD51832500, 0x157CF176B4AFA74847B67698EE7C2EE),
    127: (0x121D06B21469DB1D472469D7B29F47B6, 0x7B8B95DB8663B2CED17D294ADF18F4E8,
          0x162D09B751839A6F6317D14B97D97DFE, 0x7B9E97F8967EFEC0D67C6EE8EEA8A000),
    129: (0x1391F3F0028403BAAA88FF7AFFC0C1D8C, 0xDEB073B7920BAC9DC53F25C2AF93747A,
          0xDAB0E3DF169BE48DD6770952A7B1B67A, 0x1646B1461CDF65A5621C864A5196A41C4),
    131: (0x57EF6C6B37507CE45D8C1F51329C90814, 0x4A73E6729F0474BE5CB85F526E9872DD4,
          0xA3ADFA499C0129A7CAD77AEEF83F39A8, 0x5DD597D9F9968F7E4131E8E75F05635EC),
    133: (0x13406613C59950CBF80B3D59970DE67F4C, 0x9CD56D53F7406393920A5EB8B7C78AD2,
          0x8600C82E499DD59C46BD9F8D400FC7A28, 0xCA3D52969902B261696421CB875928AE0),
    145: (0xE541378E835BBAF382F8C28894FA384DF562, 0x1C01B69BB2BD283ADD27505B0822C2C8CD7B0,
          0x156E69244766FAC7029C3B48DF9E7FA32BE5C, 0x8C9D46A309017E449EBCDB5E0742354C61C0),
}
# fmt: on


def skew_conference(order: int) -> Recipe[Array] | None:
    if order % 4 or order > MAX_HADAMARD_ORDER:
        return None
    return _paley(order) or _doubling(order) or _szekeres(order) or _tabulated(order)


def symmetric_conference(order: int) -> Recipe[Array] | None:
    if order % 4 != 2 or order > MAX_HADAMARD_ORDER:
        return None
    return _paley(order) or _turyn(order)


def core_of(conference: Array) -> Array:
    """What is left without the first row and column, once that row is made positive. Its rows sum to 0."""
    signs = conference[0, 1:]
    return np.asarray(conference[1:, 1:] * np.outer(signs, signs))


def _paley(order: int) -> Recipe[Array] | None:
    q = order - 1
    return Recipe(partial(conference_matrix, q), f"Paley's over GF({q})") if prime_power(q) else None


def _doubling(order: int) -> Recipe[Array] | None:
    def build() -> Array:
        assert half is not None
        c, identity = half.build(), np.eye(order // 2, dtype=np.int64)
        return np.block([[c, c + identity], [c - identity, -c]])

    half = skew_conference(order // 2)
    return half and Recipe(build, f"twice that of order {order // 2}")


def _szekeres(order: int) -> Recipe[Array] | None:
    """Two unions of quartic or octic cyclotomic classes of GF(q), whose differences are complementary."""
    q = order // 2 - 1
    p, degree = prime_power(q) or (0, 0)
    if p % 8 != 5 or degree % 4 == 0:
        return None

    def build() -> Array:
        field, elements, width = finite_field(q), np.arange(q), 2 - degree % 2
        classes = field.logs[field.subtract(elements[:, None], elements)] % (4 * width) // width
        a, b = np.where(classes < 2, 1, -1), np.where(classes % 3 == 0, 1, -1)
        np.fill_diagonal(a, 0)
        np.fill_diagonal(b, 1)
        border = np.kron([[1, 1], [1, -1]], np.ones(q, dtype=np.int64))
        return np.block([[np.array([[0, 1], [-1, 0]]), border], [-border.T, np.block([[a, b], [-b.T, a.T]])]])

    return Recipe(build, f"Szekeres's over GF({q})")


def _tabulated(order: int) -> Recipe[Array] | None:
    def build() -> Array:
        hadamard = goethals_seidel(signs_of(_SKEW_PERIODIC[order // 4], order // 4))
        return np.asarray(1 - 2 * hadamard.exponents - np.eye(order, dtype=np.int64))

    return Recipe(build, "the Goethals–Seidel array") if order // 4 in _SKEW_PERIODIC else None


def _turyn(order: int) -> Recipe[Array] | None:
    """A skew core K of order m gives the symmetric core K⊗K + I⊗J - J⊗I of order m²."""

    def build() -> Array:
        assert skew is not None
        core = core_of(skew.build())
        identity, ones = np.eye(m, dtype=np.int64), np.ones_like(core)
        matrix = np.pad(np.kron(core, core) + np.kron(identity, ones) - np.kron(ones, identity), (1, 0))
        matrix[0, 1:] = matrix[1:, 0] = 1
        return matrix

    m = isqrt(order - 1)
    skew = skew_conference(m + 1) if m * m == order - 1 else None
    return skew and Recipe(build, f"Turyn's, from a skew one of order {m + 1}")


def paley(q: int) -> Hadamard:
    """Paley I, of order q + 1, if the prime power q is 3 mod 4; Paley II, of order 2(q + 1), if 1 mod 4.

    >>> paley(27).order, paley(25).order
    (28, 52)
    """
    q = integer("q", q, 3)
    if q % 2 == 0:
        raise ExactCSError(f"Paley's constructions need an odd prime power, not {q}")
    integer("the order of the Paley matrix", q + 1 if q % 4 == 3 else 2 * q + 2, 1, MAX_HADAMARD_ORDER)
    conference, identity = conference_matrix(q), np.eye(q + 1, dtype=np.int64)
    if q % 4 == 3:
        return Hadamard(conference + identity)
    return Hadamard(np.kron(conference, [[1, 1], [1, -1]]) + np.kron(identity, [[1, -1], [-1, -1]]))


def conference_matrix(q: int) -> Array:
    """C of order q + 1 with zero diagonal and C·Cᵀ = qI: skew if q is 3 mod 4, and symmetric if not."""
    field, elements = finite_field(q), np.arange(q)
    matrix = np.zeros((q + 1, q + 1), dtype=np.int64)
    matrix[0, 1:], matrix[1:, 0] = 1, -1 if q % 4 == 3 else 1
    matrix[1:, 1:] = field.quadratic_character(field.subtract(elements[:, None], elements))
    return matrix
