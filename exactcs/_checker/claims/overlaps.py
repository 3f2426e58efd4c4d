"""Each overlap that occurs, with its number of pairs of columns."""

from bisect import bisect_left
from collections import Counter
from itertools import combinations, pairwise

from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.matrix import Ratio
from exactcs._checker.kernel.numbers import Number
from exactcs._checker.kernel.parsing import POSITIVE, any_number, list_of
from exactcs._checker.kernel.square_roots import show
from exactcs._checker.kernel.verdicts import require, well_formed


@proves("overlaps", squares=list_of(any_number), pairs=list_of(POSITIVE))
def claim_overlaps(facts: Facts, squares: list[Number], pairs: list[int]) -> str:
    well_formed(len(squares) == len(pairs), "each overlap needs its number of pairs")
    require(all(x == x.conjugate() for x in squares), "a square is not real")
    require(all(a < b for a, b in pairwise(squares)), "the squares do not rise")
    require(facts.norms[0] != 0, "a column is zero")
    matrix, found = facts.matrix, [0] * len(squares)
    norms = [matrix.squared_norm(j) for j in range(matrix.columns)]
    meetings = combinations(range(matrix.columns), 2)
    forms = Counter((matrix.squared_product(i, j), norms[i], norms[j]) for i, j in meetings)
    for (top, a, b), copies in forms.items():
        overlap = Ratio(top, a * b)
        k = bisect_left(squares, overlap, key=Ratio)
        require(k < len(squares) and overlap.equals(squares[k]), "an overlap is not listed")
        found[k] += copies
    require(found == pairs, "an overlap has another number of pairs")
    shown = [f"{copies} at {show(x, True)}" for x, copies in zip(squares[:8], pairs, strict=False)]
    return f"the pairs of columns meet at {len(squares)} overlaps: {', '.join(shown)}" + ", ..." * (
        len(pairs) > 8
    )
