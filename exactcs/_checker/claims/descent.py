"""A signal that l1 minimisation misses, with a null vector along which its norm does not grow (L12 (b))."""

from collections import defaultdict

from exactcs._checker.claims.null_vector import require_null
from exactcs._checker.claims.signals import brief_signal
from exactcs._checker.kernel.certificate import VECTOR, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Matrix, Vector
from exactcs._checker.kernel.numbers import Number, Rational, abs2, divide, real_part
from exactcs._checker.kernel.parsing import NATURAL
from exactcs._checker.kernel.root_sums import sign_of_roots
from exactcs._checker.kernel.square_roots import sign_of
from exactcs._checker.kernel.verdicts import require


@proves("sparsity_at_most", "null_space", lemma="L12", value=NATURAL, signal=VECTOR, null_vector=VECTOR)
def failure_by_null_space(facts: Facts, value: int, signal: Vector, null_vector: Vector) -> str:
    require(len(signal) <= value + 1, f"the signal has {len(signal)} entries")
    not_unique_minimiser(facts, signal, null_vector)
    return f"l1 minimisation misses some {value + 1}-sparse signal"


@proves("not_unique_minimiser", lemma="L12", signal=VECTOR, null_vector=VECTOR)
def not_unique_minimiser(facts: Facts, signal: Vector, null_vector: Vector) -> str:
    """The slope D has a term for each entry h_j = u / sqrt(column scale), kept as its sign and its square."""
    matrix = facts.matrix.equations()
    require_null(matrix, null_vector)
    require(all(signal.values()), "the signal lists a zero")
    slope, is_straight = [], True
    for j, u in without_ties(matrix, signal, null_vector).items():
        sign, square = 1, abs2(u)  # off the support, the term is |h_j|
        if j in signal:
            turned = signal[j].conjugate() * u
            along = real_part(turned)
            sign = sign_of(along)
            if along != turned:
                square, is_straight = divide(along * along, abs2(signal[j])), False
        slope.append((sign, divide(square, matrix.column_scale(j))))
    sign = sign_of_roots(slope)
    require(sign < 0 or (sign == 0 and is_straight), "the l1 norm grows along the null vector")
    return f"the signal {brief_signal(signal)} is not the unique l1 minimiser for its measurements"


def without_ties(matrix: Matrix, signal: Vector, null_vector: Vector) -> Vector:
    """The null vector, less each set of real entries with one column scale whose terms of D add up to 0."""
    terms: dict[Rational, Vector] = defaultdict(dict)
    for j, u in null_vector.items():
        leader: Number = signal.get(j, u)  # the term is u times the sign of this
        if u == u.conjugate() and leader == leader.conjugate():
            terms[matrix.column_scale(j)][j] = sign_of(leader) * u
    tied = {j for group in terms.values() if sum(group.values()) == 0 for j in group}
    return {j: u for j, u in null_vector.items() if j not in tied}
