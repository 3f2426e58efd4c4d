"""Bounds for a union of bases that are orthogonal, or nearly so (L23). Names are those of the lemma."""

from itertools import chain

from exactcs._checker.claims.coherence import recovers
from exactcs._checker.claims.equations import listed_equations, of_equations
from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Ratio
from exactcs._checker.kernel.numbers import Rational, divide
from exactcs._checker.kernel.parsing import NATURAL, POSITIVE, list_of, optional, rational
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.square_roots import above_root
from exactcs._checker.kernel.verdicts import require
from exactcs._checker.kinds.entries import Entries
from exactcs._checker.kinds.harmonic import Harmonic

BASES = optional(list_of(list_of(NATURAL)))


@proves("spark_at_least", "bases", lemma="L23", value=POSITIVE, bases=BASES, leak=rational)
def spark_by_bases(facts: Facts, value: int, bases: list[list[int]] | None, leak: Rational) -> str:
    sets, size = number_of_bases(facts, bases, leak), value - 1
    theta, mu = 1 - size * leak, above_root(of_equations(facts).mu2)
    require(theta > 0 and size * mu * (sets - theta) < theta * sets, "the coherence and the bases give less")
    return f"the spark is at least {value}"


@proves("sparsity_at_least", "bases", lemma="L23", value=NATURAL, bases=BASES, leak=rational)
def sparsity_by_bases(facts: Facts, value: int, bases: list[list[int]] | None, leak: Rational) -> str:
    statement, sets = recovers(facts, value), number_of_bases(facts, bases, leak)
    least, greatest = of_equations(facts).norms
    theta = divide(1, 1 + above_root(greatest, least)) - value * leak
    t_mu = value * above_root(of_equations(facts).mu2)
    if sets == 2:
        enough = (t_mu + 1 - theta) ** 2 < 4 * theta
    else:
        enough = t_mu * (sets - 1 - theta) < theta * (sets - 1)
    require(theta > 0 and enough, "the coherence, the column norms and the bases give less")
    return statement


def number_of_bases(facts: Facts, bases: list[list[int]] | None, leak: Rational) -> int:
    """The bases must part the columns, with no overlap above `leak` within one. None is for the layers."""
    require(0 <= leak < 1 and of_equations(facts).mu2 is not None, "the leak is out of range")
    frame = facts.matrix.unshuffled()
    if bases is None and isinstance(frame, Harmonic) and frame.rows in frame.places:
        depth = frame.places.index(frame.rows)
        beginnings = {tuple(f[:depth]) for f in frame.frequencies}
        require(len(beginnings) == frame.rows, "the layers are not orthogonal")
        return max(2, -(-frame.columns // frame.rows))
    failure = "this needs the layers of a harmonic frame, or bases among given entries"
    require(bases, failure)
    matrix, listed = listed_equations(frame, failure), bases or []
    require(sorted(chain(*listed)) == list(range(matrix.columns)), "the bases do not list each column once")
    for k, basis in enumerate(listed):
        part = Entries(
            [[row[j] for j in basis] for row in matrix.entries], matrix.row_scales, [1] * len(basis)
        )
        is_tidy = len(basis) == 1 or not has_overlap_above(part, leak**2)
        require(is_tidy, f"two columns of basis {k} overlap by more than the leak")
    return max(2, len(listed))


@replaceable
def has_overlap_above(matrix: Entries, square: Rational) -> bool:
    return Ratio(square) < matrix.overlap_range()[1]
