"""The error of BPDN, for every signal and all noise of a given size (L50, L14)."""

from exactcs._checker.claims.noise import decimal_above, magnitude
from exactcs._checker.kernel.certificate import COLUMN_COUNT, Fields, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.numbers import Rational, divide
from exactcs._checker.kernel.square_roots import above_root, show
from exactcs._checker.kernel.verdicts import require

BOUND_KEYS = {"value": magnitude, "sparsity": COLUMN_COUNT, "sigma": magnitude, "tail": magnitude}
COHERENCE_KEYS = {"least_norm": magnitude, "greatest_norm": magnitude, "coherence": magnitude}


def bpdn_statement(value: Rational, sparsity: int, sigma: Rational, tail: Rational) -> str:
    signals = f"every {sparsity}-sparse signal" + f" plus a tail of l1 norm at most {show(tail)}" * (tail > 0)
    return f"with noise of norm at most {show(sigma)}, BPDN finds {signals} to within {decimal_above(value)}"


@proves("error_bound", "coherence", "L50", **BOUND_KEYS, **COHERENCE_KEYS)
def error_bound_by_coherence(
    facts: Facts,
    value: Rational,
    sparsity: int,
    sigma: Rational,
    tail: Rational,
    least_norm: Rational,
    greatest_norm: Rational,
    coherence: Rational,
) -> str:
    """The lemma takes any bounds on the norms and the coherence, so the claim gives rational ones."""
    k, mu, (least, greatest) = sparsity, coherence, facts.norms
    require(least_norm**2 <= least and greatest <= greatest_norm**2, "a column's norm is outside that range")
    require(facts.matrix.columns == 1 or facts.mu2 <= mu**2, "the coherence is greater")
    room = (1 + mu) * least_norm - 2 * k * mu * greatest_norm
    require(room > 0, "the coherence and the column norms do not reach that sparsity")
    l1_error = divide(4 * sigma * above_root(k * (1 + (k - 1) * mu)) + 2 * tail * (1 + mu) * least_norm, room)
    enough = (1 + mu) * (least_norm * value) ** 2 >= 4 * sigma**2 + mu * (greatest_norm * l1_error) ** 2
    require(enough, "the coherence and the column norms give a greater error")
    return bpdn_statement(value, sparsity, sigma, tail)


@proves("error_bound", "rip", "L14", **BOUND_KEYS)
def error_bound_by_rip(facts: Facts, value: Rational, sparsity: int, sigma: Rational, tail: Rational) -> str:
    """Beyond more entries than `sparsity`, the tail is no heavier."""

    def suffices(earlier: Fields) -> bool:
        error = earlier["c0"] * tail * above_root(1, earlier["sparsity"]) + earlier["c1"] * sigma
        return bool(earlier["sparsity"] >= sparsity and error <= value)

    facts.rely_on("stability", suffices)
    return bpdn_statement(value, sparsity, sigma, tail)
