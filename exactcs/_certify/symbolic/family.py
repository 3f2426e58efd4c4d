"""A family of designs, known only by its counts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from sympy import Basic, Expr

from exactcs._certify.symbolic.counts import Counts, at_most, expression
from exactcs._certify.symbolic.formulas import FamilyFormulas, formulas_of


class DesignFamily:
    """All PBDs with `points[r]` points in r blocks each, and `blocks[k]` blocks of size k ≥ 2.

    Keys and counts are whole numbers, or SymPy expressions in whole parameters that meet `where`. Counts that
    contradict each other anywhere in that range are refused. Nothing says that such a design exists.

    >>> import sympy
    >>> q = sympy.Symbol("q", integer=True)
    >>> grid = DesignFamily(points={q + 1: q**2}, blocks={q: q**2 + q}, where=q >= 2)
    >>> grid.formulas().coherence, grid.formulas(simplex=True).is_etf
    (1/(q + 1), True)
    """

    def __init__(
        self,
        *,
        points: Mapping[Expr | int, Expr | int],
        blocks: Mapping[Expr | int, Expr | int],
        where: Basic | Sequence[Basic] | None = None,
    ) -> None:
        self._counts = Counts(points, blocks, where)

    @property
    def points(self) -> dict[Expr, Expr]:
        """How many points have each replication number."""
        return dict(self._counts.points)

    @property
    def blocks(self) -> dict[Expr, Expr]:
        """How many blocks have each size."""
        return dict(self._counts.blocks)

    @property
    def where(self) -> Basic:
        """The range that was given, less the values at which a count is not whole. Give it to `prove`."""
        return self._counts.where

    def formulas(self, simplex: bool = False) -> FamilyFormulas:
        """The figures of `design_frame` (Construction 7), or of `simplex_frame` (Construction 19)."""
        return formulas_of(self._counts, bool(simplex))

    def __repr__(self) -> str:
        return f"DesignFamily(points={self.points}, blocks={self.blocks}, where={self.where})"

    @classmethod
    def projective_plane(cls, q: Expr | int) -> DesignFamily:
        """The projective planes of order q ≥ 2."""
        q = expression("q", q)
        return cls(points={q + 1: q**2 + q + 1}, blocks={q + 1: q**2 + q + 1}, where=at_most(2, q))

    @classmethod
    def affine_plane(cls, q: Expr | int) -> DesignFamily:
        """The affine planes of order q ≥ 2."""
        q = expression("q", q)
        return cls(points={q + 1: q**2}, blocks={q: q**2 + q}, where=at_most(2, q))

    @classmethod
    def plane_less_oval(cls, q: Expr | int) -> DesignFamily:
        """A plane of order q ≥ 3 less q + 1 points, no three on a line, as in BCHO Example 11.

        Each pair of those points gives a secant, each point one tangent, and the other lines miss them.
        """
        q = expression("q", q)
        blocks = {q - 1: q * (q + 1) / 2, q: q + 1, q + 1: q * (q - 1) / 2}
        return cls(points={q + 1: q**2}, blocks=blocks, where=at_most(3, q))

    @classmethod
    def hermitian_unital(cls, q: Expr | int) -> DesignFamily:
        """The unitals of order q ≥ 2, which are the Steiner systems S(2, q + 1, q³ + 1)."""
        q = expression("q", q)
        return cls(points={q**2: q**3 + 1}, blocks={q + 1: q**2 * (q**2 - q + 1)}, where=at_most(2, q))

    @classmethod
    def steiner_system(cls, v: Expr | int, k: Expr | int) -> DesignFamily:
        """The Steiner systems S(2,k,v) with v > k ≥ 2. Given as numbers, v may also be k."""
        v, k = expression("v", v), expression("k", k)
        where = [at_most(2, k), at_most(k if v.is_Integer and k.is_Integer else k + 1, v)]
        return cls(points={(v - 1) / (k - 1): v}, blocks={k: v * (v - 1) / (k * (k - 1))}, where=where)

    @classmethod
    def pbd_with_one_five(cls, v: Expr | int) -> DesignFamily:
        """The PBDs on v ≥ 11 points with one block of 5, and the rest of 3. As a number, v may also be 5."""
        v = expression("v", v)
        inner, outer, triples = (v - 3) / 2, (v - 1) / 2, (v * (v - 1) - 20) / 6
        where = at_most(5 if v.is_Integer else 11, v)
        family = cls(points={inner: 5, outer: v - 5}, blocks={3: triples, 5: 1}, where=where)
        meeting = 5 * (inner - 1)  # the triples through a point of the five
        family._counts.kinds = [
            ({inner: 5}, 1),
            ({inner: 1, outer: 2}, meeting),
            ({outer: 3}, triples - meeting),
        ]
        return family
