"""What follows from the rank alone."""

from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.parsing import POSITIVE
from exactcs._checker.kernel.verdicts import require


@proves("independent")
def claim_independent(facts: Facts) -> str:
    require(facts.rank == facts.matrix.columns, f"the rank is only {facts.rank}")
    return "the columns are independent: no set of them is dependent, and every signal is recovered"


@proves("spark_at_most", "rank", value=POSITIVE)
def spark_by_rank(facts: Facts, value: int) -> str:
    """Any columns that outnumber the rank are dependent."""
    require(facts.rank_at_most < min(value, facts.matrix.columns), f"the rank is {facts.rank_at_most}")
    return f"the spark is at most {value}"
