"""The sentences that lead a table. Each answers one question in plain words, and says only what is proved."""

from exactcs._claims import spelling
from exactcs._claims.claim import Ledger
from exactcs._claims.gram import Binary, Coherence, ColumnNorms, Etf, WelchBound
from exactcs._claims.noise import ErrorBound
from exactcs._claims.optimality import best_bound
from exactcs._claims.rip import rip_ends
from exactcs._claims.spark import SparkAtLeast, SparkAtMost
from exactcs._claims.sparsity import sparsity_range

#: By the verdict on one signal. A ledger may hold claims about other signals too.
SIGNAL = {
    "proved": "Without noise, ℓ1 minimisation recovers this signal.",
    "refuted": "This signal is not recovered: another has the same measurements, and no greater ℓ1 norm.",
    "unknown": "Whether ℓ1 minimisation recovers this signal is undecided.",
}


def usual(ledger: Ledger) -> list[str]:
    """For someone who has asked nothing in particular."""
    first = [pools(ledger)] if _most_positives(ledger) else []
    if ledger.one(Etf).holds and ledger.shape[0] < ledger.shape[1]:
        first += packing(ledger)
    return [*first, recovery(ledger)]


def recovery(ledger: Ledger, with_limit: bool = False) -> str:
    lower, upper = sparsity_range(ledger)
    if lower == ledger.shape[1]:
        return "The columns are independent, so without noise every signal is recovered."
    if upper == 0:
        return "ℓ1 minimisation does not even recover every signal with 1 non-zero entry."
    if lower == 0:
        return "No recovery is guaranteed so far. A search (certify --sparsity) may prove some."
    limit = f", but not all with up to {upper + 1}" if with_limit else ""
    return f"Without noise, ℓ1 minimisation recovers all signals with {_entries(lower)}{limit}."


def pools(ledger: Ledger) -> str:
    """By lemma L32, each negative sample is then in a negative pool."""
    if not (most := _most_positives(ledger)):
        return "As pools, the rows are not proved to identify even 1 positive sample."
    positives = "any 1 positive sample" if most == 1 else f"any set of up to {most} positive samples"
    return f"As pools, the rows identify {positives}, if no result is wrong."


def packing(ledger: Ledger) -> list[str]:
    """The coherence, and how much lower it could be."""
    n, columns = ledger.shape
    frame = f"This frame of {_count(columns, 'vector')} in {_count(n, 'dimension')}"
    if ledger.one(Etf).holds:
        proviso = "" if ledger.one(ColumnNorms).are_equal else " once normalised"
        return [f"{frame} is equiangular and tight{proviso}, so none has lower coherence."]
    if (squared := ledger.one(Coherence).squared) is None:
        return [f"{frame} has no coherence: a vector is zero or alone."]
    return [f"{frame} has coherence {spelling.root(squared)}.", *_least_coherence(ledger)]


def _least_coherence(ledger: Ledger) -> list[str]:
    if not (best := best_bound(ledger)):
        welch = ledger.one(WelchBound).squared
        return [f"No frame of this shape has less than {spelling.root(welch)}."] if welch else []
    frames = f"{'real ' * best.real}frame of this shape"
    return [f"No {frames} has less." if best.attained else f"No {frames} has less than {best.spelled}."]


def spark(ledger: Ledger) -> str:
    lower, upper = ledger.best(SparkAtLeast), ledger.best(SparkAtMost)
    if not (lower and upper):
        return "There is no spark: the columns are independent."
    span = lower.value if lower.value == upper.value else f"at least {lower.value} and at most {upper.value}"
    return f"The spark, the least number of dependent columns, is {span}."


def rip(ledger: Ledger, order: int) -> str:
    lower, upper = rip_ends(ledger, order)
    ends = [f"at least {spelling.bound(lower.value, upwards=False)}"] if lower else []
    ends += [f"at most {spelling.bound(upper.value, upwards=True)}"] if upper else []
    sentence = f"The RIP constant of order {order} is {' and '.join(ends) or 'not bounded here'}."
    if upper and upper.value < 1:
        return sentence
    norms = ledger.one(ColumnNorms)
    are_unit = norms.are_equal and norms.least_squared == 1
    advice = "" if are_unit or not norms.least_squared else ": try --normalize-columns"
    return f"{sentence} Only a bound below 1 is of use{advice}."


def error(ledger: Ledger, sparsity: int) -> str:
    claims = [each for each in ledger.all(ErrorBound) if each.sparsity == sparsity and each.is_proportional]
    if not claims:
        return f"No bound on the error with noise is proved for signals with {_entries(sparsity)}."
    factor = spelling.brief_bound(min(claim.value / claim.sigma for claim in claims))
    signals = f"all signals with {_entries(sparsity)}"
    return f"With noise of norm at most σ, BPDN finds {signals} to within {factor}·σ."


def _most_positives(ledger: Ledger) -> int:
    return max((claim.disjunctness(ledger.shape[1]) for claim in ledger.all(Binary)), default=0)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _entries(most: int) -> str:
    return "1 non-zero entry" if most == 1 else f"up to {most} non-zero entries"
