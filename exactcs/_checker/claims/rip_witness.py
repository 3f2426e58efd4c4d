"""The RIP constant from below, by a vector that the matrix stretches or shrinks."""

from fractions import Fraction

from exactcs._checker.kernel.certificate import COLUMN_COUNT, VECTOR, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.fixed_point import fixed
from exactcs._checker.kernel.matrix import Matrix, Vector
from exactcs._checker.kernel.numbers import Rational, abs2
from exactcs._checker.kernel.parsing import rational
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.square_roots import PRECISION, show
from exactcs._checker.kernel.verdicts import require


@proves("rip_at_least", order=COLUMN_COUNT, value=rational, vector=VECTOR)
def rip_at_least(facts: Facts, order: int, value: Rational, vector: Vector) -> str:
    require(0 < len(vector) <= order and all(vector.values()), f"the witness needs 1 to {order} non-zeros")
    low, high = enclose_stretch(facts.matrix, vector)
    require(value <= 0 or low >= 1 + value or high <= 1 - value, "the witness is stretched less than that")
    return f"the RIP constant of order {order} is at least {show(value)}"


@replaceable
def enclose_stretch(matrix: Matrix, x: Vector) -> tuple[Fraction, Fraction]:
    """Close bounds on |Ax|^2 / |x|^2. The top is the sum of conj(x_i) x_j <a_i, a_j>."""
    bits, length = 2 * PRECISION, sum(map(abs2, x.values()))
    bottom = length * length
    products = ((x[i].conjugate() * x[j], *matrix.product(i, j)) for i in x for j in x)
    terms = [fixed(weight * c, r, bottom, bits)[0] for weight, c, r in products]
    return Fraction(sum(terms) - len(terms), 2**bits), Fraction(sum(terms) + len(terms), 2**bits)
