"""Claims that are read off the Gram matrix. Each value is the true one, and not a bound."""

from dataclasses import field
from fractions import Fraction

from exactcs._claims import spelling
from exactcs._claims.claim import Claim, Detail, Ledger, Line, Section
from exactcs._claims.encoding import Json
from exactcs._numbers.algebraic import Exact
from exactcs._numbers.cyclotomic import exact


class GramClaim(Claim):
    section = Section.GRAM


class Rank(GramClaim):
    tag = "rank"

    value: int

    def line(self, ledger: Ledger) -> Line:
        return _matrix_line(ledger, str(self.value))

    def entries(self, ledger: Ledger) -> dict[str, Json]:
        return {"rank": self.value}


class RankBetween(GramClaim):
    """It stands in place of `Rank` for a sparse matrix, with the evidence of docs/format.md."""

    tag = "rank_between"

    least: int
    most: int
    pivots: tuple[tuple[int, int], ...]
    further_columns: tuple[int, ...]
    row_combinations: tuple[tuple[tuple[int, int], ...], ...]

    def line(self, ledger: Ledger) -> Line:
        rank = str(self.most) if self.least == self.most else f"{self.least} to {self.most}"
        return _matrix_line(ledger, rank)

    def entries(self, ledger: Ledger) -> dict[str, Json]:
        exact = self.most if self.least == self.most else None
        return {"rank": exact, "rank_bounds": {"lower": self.least, "upper": self.most}}


def _matrix_line(ledger: Ledger, rank: str) -> Line:
    n, columns = ledger.shape
    return Line("matrix", f"{n}×{columns}, {'real' if ledger.is_real else 'complex'}, rank {rank}")


def rank_range(ledger: Ledger) -> tuple[int, int]:
    for claim in ledger.all(RankBetween):
        return claim.least, claim.most
    return ledger.one(Rank).value, ledger.one(Rank).value


class ColumnNorms(GramClaim):
    tag = "column_norms"

    least_squared: Exact
    greatest_squared: Exact

    @property
    def are_equal(self) -> bool:
        return self.least_squared == self.greatest_squared

    def line(self, ledger: Ledger) -> Line:
        low, high = spelling.root(self.least_squared), spelling.root(self.greatest_squared)
        if self.are_equal:
            return Line("column norms", f"all {low}")
        if (digits := low.removeprefix("≈ ")) != high.removeprefix("≈ "):
            return Line("column norms", f"unequal: {low} to {high}")
        gap = spelling.gap_between_roots(self.least_squared, self.greatest_squared)
        return Line("column norms", f"unequal: all within {gap} of each other, and ≈ {digits}")


class Coherence(GramClaim):
    """`squared` is None if a column is zero or alone. `closest` attains it, where such a pair is known."""

    tag = "coherence"

    squared: Exact | None
    zero_column: int | None = field(default=None, compare=False)
    closest: tuple[int, int] | None = field(default=None, compare=False)

    def line(self, ledger: Ledger) -> Line:
        cause = "" if self.zero_column is None else f": column {self.zero_column} is zero"
        return Line("coherence", spelling.root(self.squared) + cause)

    def entries(self, ledger: Ledger) -> dict[str, Json]:
        return {"coherence": spelling.for_programs(spelling.root(self.squared))}


class WelchBound(GramClaim):
    tag = "welch_bound"

    squared: Fraction

    def line(self, ledger: Ledger) -> Line:
        return Line("Welch bound", spelling.root(self.squared)).idle_if(is_binary(ledger) or not self.squared)

    def entries(self, ledger: Ledger) -> dict[str, Json]:
        return {"welch_bound": spelling.for_programs(spelling.root(self.squared))}


class Epsilon(GramClaim):
    """The least ε is |√ratio_squared - 1|."""

    tag = "epsilon"

    ratio_squared: Exact | None

    @property
    def spelled(self) -> str:
        return spelling.root(self.ratio_squared, less_one=True)

    def line(self, ledger: Ledger) -> Line:
        return Line("least ε", self.spelled, Detail.PAPERS)

    def entries(self, ledger: Ledger) -> dict[str, Json]:
        return {"epsilon": spelling.for_programs(self.spelled)}


class Tight(GramClaim):
    tag = "tight"

    frame_bound: Exact | None

    def line(self, ledger: Ledger) -> Line:
        if self.frame_bound is None:
            return Line("tight", "no").idle_if(is_binary(ledger))
        return Line("tight", f"yes, with frame bound {spelling.number(self.frame_bound)}")

    def entries(self, ledger: Ledger) -> dict[str, Json]:
        if self.frame_bound is None:
            return {"is_tight": False, "frame_bound": None}
        return {"is_tight": True, "frame_bound": spelling.for_programs(spelling.number(self.frame_bound))}


class Etf(GramClaim):
    tag = "etf"

    holds: bool

    def line(self, ledger: Ledger) -> Line:
        if self.holds:
            proviso = "" if ledger.one(ColumnNorms).are_equal else ", once the columns are normalised"
            return Line("ETF", f"yes{proviso}")
        coherence, welch = ledger.one(Coherence).squared, ledger.one(WelchBound).squared
        if coherence is None or not welch:
            return Line("ETF", "no", Detail.FULL)
        excess = spelling.gap_between_roots(exact(welch), coherence)
        return Line("ETF", f"no: the coherence is {excess} above the Welch bound").idle_if(is_binary(ledger))

    def entries(self, ledger: Ledger) -> dict[str, Json]:
        return {"is_etf": self.holds}


class Binary(Claim):
    """Iwen's (K, α) of a 0/1 matrix: the least column sum and the greatest inner product."""

    tag, section = "binary", Section.GRAM

    ones: int
    overlap: int

    def disjunctness(self, columns: int) -> int:
        """So many other columns cover fewer than K ones of any column."""
        if self.ones == 0:
            return 0
        return min(columns - 1, (self.ones - 1) // self.overlap) if self.overlap else columns - 1

    def line(self, ledger: Ledger) -> Line:
        disjunctness = self.disjunctness(ledger.shape[1])
        consequence = f"; so {disjunctness}-disjunct" if disjunctness else ""
        ones = f"ones in a column: at least K = {self.ones}; shared by two: at most α = {self.overlap}"
        return Line("binary", ones + consequence)

    @classmethod
    def summary(cls, ledger: Ledger) -> dict[str, Json]:
        for claim in ledger.all(cls):
            disjunctness = claim.disjunctness(ledger.shape[1])
            return {"binary_coherence": (claim.ones, claim.overlap), "disjunctness": disjunctness}
        return {"binary_coherence": None}


def is_binary(ledger: Ledger) -> bool:
    """Nobody chooses a matrix of zeros and ones to be tight or equiangular."""
    return bool(ledger.all(Binary))
