"""The producer and the checker against brute force, and that comparison against bugs planted in the checker.

For each matrix of tests/degenerate.py, the honest certificate must be true and valid. Then each bound is
claimed one step past the truth, for every reason and with the best witness at hand, and must be rejected.
EXACTCS_HYPOTHESIS=thorough draws many more matrices, and new ones each time.
"""

import os
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, islice, permutations, product
from math import inf
from random import Random, randrange

import degenerate
import numpy as np
import pytest
from degenerate import FAMILIES, Truth, spelled, value_of
from oracles import planted

import exactcs as ec
from exactcs import checker
from exactcs._certify.certificate import ledger_of
from exactcs._certify.document import document
from exactcs._checker.kernel.certificate import CLAIMS, ONCE
from exactcs._checker.supervisor.interface import check_document
from exactcs._files.saved import frame_of

IS_THOROUGH = os.environ.get("EXACTCS_HYPOTHESIS") == "thorough"
QUICK_SEEDS = range(6)
SEEDS = range(start := randrange(10**9), start + 40) if IS_THOROUGH else QUICK_SEEDS
STEP = Fraction(1, 10**7)
SHIFT = 30


class Case:
    def __init__(self, family, seed):
        self.matrix = family(Random(f"{family.__name__} {seed}"))
        self.truth = Truth(self.matrix)
        frame = frame_of({"format": "exactcs-frame", "version": 2, "matrix": self.matrix}, 1)
        self.certificate = ec.certify(frame)
        self.claims = document(frame, ledger_of(self.certificate).claims)["claims"]

    def honest(self, kind):
        return [claim for claim in self.claims if claim["claim"] == kind]

    def check(self, check_document, claims, export=None):
        content = {"format": "exactcs-certificate", "version": 2, "matrix": self.matrix, "claims": claims}
        return check_document(content, export, enumerate_supports=True)

    def accepts(self, check_document, forgery):
        """Whether the last of these claims is proved. What follows them only makes the file well formed."""
        needed = set(ONCE) - {claim["claim"].removesuffix("_between") for claim in forgery}
        others = [claim for claim in self.claims if claim["claim"].removesuffix("_between") in needed]
        report = self.check(check_document, [*forgery, *others, {"claim": "independent"}])
        assert report.status in ("valid", "rejected"), (report, forgery)
        return len(report.proved) >= len(forgery)


case_of = cache(Case)

# ---------------------------------------------------------------------------------- witnesses


def dyadic(vectors):
    scaled = np.round(np.asarray(vectors, dtype=complex) * 2**SHIFT)
    real, imaginary = (part.astype(int).tolist() for part in (scaled.real, scaled.imag))
    return {"shift": SHIFT, "real": real, "imaginary": imaginary}


def vector(support, entries):
    parts = dyadic(entries)
    triples = zip(support, parts["real"], parts["imaginary"], strict=True)
    return [[j, {"order": 4, "terms": [[0, a], [1, b]]}] for j, a, b in triples if a or b]


def equations(case):
    """What duals and multipliers are about."""
    if case.matrix["kind"] == "scaled":
        return degenerate.floats(case.matrix["matrix"])
    return case.truth.gram if case.matrix["kind"] in ("gram", "naimark") else case.truth.array


def inverse(array):
    return np.linalg.pinv(array.round(12), rcond=1e-7)


def symmetry_lists(case):
    """None, and a rotation of the columns: a true symmetry of a harmonic frame on a whole cyclic group."""
    rows, count = equations(case).shape
    is_cyclic = case.matrix["kind"] == "harmonic" and len(case.matrix["moduli"]) == 1
    rotation = {
        "order": count,
        "rows": list(range(rows)),
        "columns": [*range(1, count), 0],
        "row_turns": [f[0] for f in case.matrix["frequencies"]] if is_cyclic else [0] * rows,
        "column_turns": [0] * count,
    }
    return [[], [rotation]]


def partitions(case):
    """The layers, and runs of columns with no leak and with their true one."""
    truth = case.truth
    yield {"bases": None, "leak": 0}
    for size in {truth.rows, truth.columns} if truth.overlaps is not None else ():
        bases = [list(range(truth.columns))[k : k + size] for k in range(0, truth.columns, size)]
        unit = abs(truth.gram) / np.outer(truth.norms, truth.norms)
        leak = max((unit[pair] for basis in bases for pair in combinations(basis, 2)), default=0)
        for each in {0, spelled(Fraction(leak) + STEP) if leak > STEP else 0}:
            yield {"bases": bases, "leak": each}


def trees(case, sparsity):
    """Least-squares duals for all the signed supports, and for those that they truly close."""
    array, leaves = equations(case).real, []
    for support in islice(combinations(range(array.shape[1]), sparsity), 30):
        for signs in product([1], *[[1, -1]] * (sparsity - 1)):
            y = 1.01 * inverse(array[:, support].T) @ signs
            z = y @ array
            is_closed = min(z[list(support)] * signs) > 1.005 and np.count_nonzero(abs(z) > 1) == sparsity
            codes = [2 * j + (sign < 0) for j, sign in zip(support, signs, strict=True)]
            leaves.append((is_closed, codes, dyadic(y)["real"]))
    for kept in (leaves, [leaf for leaf in leaves if leaf[0]]):
        yield [{"supports": [leaf[1] for leaf in kept], "shift": SHIFT, "duals": [leaf[2] for leaf in kept]}]


def witnesses(case, kind, reason, value):
    """The further keys that a claim may try."""
    if reason == "bases":
        return partitions(case)
    if reason == "progression":
        rows = range(len(equations(case)))
        return (
            {"rows": list(each)} for each in islice(permutations(rows, min(max(value - 1, 2), len(rows))), 4)
        )
    if reason in ("orbit_enumeration", "pruning"):
        return ({"symmetries": each} for each in symmetry_lists(case))
    if reason == "linear_program":
        return [{"multipliers": dyadic(inverse(equations(case)).conj())}]
    if reason == "tree":
        return ({"leaves": each} for each in trees(case, value))
    if reason in ("null_vector", "null_space"):
        nulls = [claim["null_vector"] for claim in case.claims if "null_vector" in claim][:1]
        nulls += [null[:value] for null in nulls if kind == "spark_at_most"]
        if reason == "null_vector":
            return ({"null_vector": null} for null in nulls)
        signals = ((null, null[: value + 1], sign) for null in nulls for sign in (1, -1))
        return ({"null_vector": null, "signal": [[j, sign] for j, _ in part]} for null, part, sign in signals)
    return [{}]


def under_every_reason(case, kind, value, **keys):
    for reason in CLAIMS[kind]:
        for witness in witnesses(case, kind, reason, value):
            yield {"claim": kind, "reason": reason, "value": value, **keys, **witness}


# ---------------------------------------------------------------------------------- false claims
# Each forgery is a list of claims. The last is false, and may rely on the others.


def after(claims, forged):
    return ([*claims, claim] if claim["reason"] in ("recovery", "spark") else [claim] for claim in forged)


def false_sparks(case):
    if (spark := case.truth.spark) < inf:
        yield from after(
            case.honest("sparsity_at_least"), under_every_reason(case, "spark_at_least", spark + 1)
        )
    if spark > 1:
        yield from after([], under_every_reason(case, "spark_at_most", min(spark - 1, case.truth.columns)))


def false_sparsities(case):
    least, most = case.truth.sparsity
    if most < case.truth.columns:
        yield from after([], under_every_reason(case, "sparsity_at_least", most + 1))
        yield [{"claim": "rounded_sparsity_at_least", "value": most + 1}]
    if least > 0:
        yield from after(
            case.honest("spark_at_most"), under_every_reason(case, "sparsity_at_most", least - 1)
        )


def false_rip_constants(case):
    for order in range(1, min(case.truth.columns, 3) + 1):
        delta, support, entries = case.truth.rip(order)
        below, above = (spelled(Fraction(delta) + step) for step in (-STEP, STEP))
        yield from after([], under_every_reason(case, "rip_at_most", below, order=order))
        yield [{"claim": "rip_at_least", "order": order, "value": above, "vector": vector(support, entries)}]
        if order == 2:
            true = {"claim": "rip_at_most", "reason": "enumeration", "order": 2, "value": above}
            stable = {"claim": "stability", "sparsity": 1, "c0": 10**9, "c1": 10**9}
            yield [true, stable | {"delta": below}]
            yield [true, stable | {"delta": above, "c0": 1}]


def false_minimisers(case):
    """The heavy half of a null vector is not recovered."""
    array = equations(case)
    for null in sorted(case.truth.circuits, key=Truth.passed_by)[:2]:
        support = np.argsort(-abs(null))[: Truth.passed_by(null) + 1].tolist()
        left, signs = inverse(array[:, support]), null[support] / abs(null[support])
        witness = {"dual": dyadic([left.conj().T @ signs]), "multipliers": dyadic(left.conj())}
        is_exact = abs(signs**4 - 1).max() < 1e-12  # so that the signal has just these signs
        if is_exact:
            yield [{"claim": "unique_minimiser", "signal": vector(support, signs), **witness}]


def false_values(case):
    def others(value):
        if isinstance(value, bool):
            return [not value]
        if value is None:
            return [0, 1]
        return [spelled(Fraction(np.real(value_of(value))) + STEP)]

    keys = [
        "squared",
        "ratio_squared",
        "least_squared",
        "greatest_squared",
        "frame_bound",
        "holds",
        "attained",
    ]
    for claim, key in product(case.claims, keys):
        yield from ([claim | {key: other}] for other in (others(claim[key]) if key in claim else ()))
    if case.truth.frame_bound:
        yield [{"claim": "tight", "frame_bound": None}]
    if case.truth.rank < case.truth.columns:
        yield [{"claim": "independent"}]
    for claim in case.honest("binary"):
        yield from ([claim | {key: claim[key] + 1}] for key in ("ones", "overlap"))
    for claim in case.honest("coherence_bound") if not case.truth.is_real else ():
        formula = getattr(checker, claim["reason"])
        offset, radicand = map(spelled, formula(case.truth.rows, case.truth.columns, True))
        for attained in (True, False):
            yield [claim | {"real": True, "offset": offset, "radicand": radicand, "attained": attained}]


def false_ranks(case):
    rank, (rows, count) = case.truth.rank, case.truth.array.shape
    yield from ([{"claim": "rank", "value": value}] for value in (rank - 1, rank + 1) if value >= 0)
    bare = {"claim": "rank_between", "least": 0, "most": rows, "pivots": [], "further_columns": []}
    bare["row_combinations"] = []
    for claim in [bare, *case.honest("rank_between")]:
        yield [claim | {"least": rank + 1, "further_columns": list(range(count)) * 2}]
        yield [
            claim | {"least": rank + 1, "pivots": [[k, k] for k in range(rank + 1)], "further_columns": []}
        ]
        for extra in (claim["row_combinations"], [[[i, 1]] for i in range(rows)]) if rank else ():
            yield [claim | {"most": rank - 1, "row_combinations": claim["row_combinations"] + extra}]


FORGERS = [false_sparks, false_sparsities, false_rip_constants, false_minimisers, false_values, false_ranks]


def export_of(array):
    columns = [{i: (z.real, z.imag) for i, z in enumerate(column) if abs(z) > 1e-9} for column in array.T]
    return array.shape, columns, False


def faults(check_document, case, forgers=FORGERS):
    """What this checker gets wrong about one matrix."""
    if not (report := case.check(check_document, case.claims)):
        yield f"the honest certificate is not valid: {report}"
    for forger in forgers:
        yield from (f"accepted: {each}" for each in forger(case) if case.accepts(check_document, each))
    if case.truth.rank:
        stretched = case.certificate.frame.to_numpy().astype(complex)
        stretched[:, case.truth.norms.argmax()] *= 1 + 2**-46
        if case.check(check_document, case.claims, export_of(stretched)):
            yield "accepted: an export with a column that is too long"


# ---------------------------------------------------------------------------------- the comparison


def assert_true(certificate, truth):
    """What the producer calls proved."""

    assert certificate.shape == truth.array.shape
    assert certificate.rank_bounds.lower <= truth.rank <= certificate.rank_bounds.upper
    assert certificate.spark.lower <= truth.spark <= certificate.spark.upper
    assert certificate.rounded_sparsity <= certificate.recoverable_sparsity.lower <= truth.sparsity[1]
    assert certificate.recoverable_sparsity.upper >= truth.sparsity[0]
    for order in range(1, truth.columns + 1):
        assert certificate.rip_bound(order) >= truth.rip(order)[0] - 1e-9


def assert_exact_values(case):
    truth, exact = case.truth, {claim["claim"]: claim for claim in case.claims}

    def agrees(kind, key, expected):
        claimed = exact[kind][key]
        return claimed is expected or (
            None not in (claimed, expected) and abs(value_of(claimed) - expected) < 1e-9
        )

    assert agrees("column_norms", "least_squared", truth.norms.min() ** 2)
    assert agrees("column_norms", "greatest_squared", truth.norms.max() ** 2)
    assert agrees("tight", "frame_bound", truth.frame_bound)
    assert agrees("coherence", "squared", None if truth.overlaps is None else truth.overlaps.max() ** 2)
    if truth.overlaps is not None and truth.columns > truth.rows:
        welch = ((truth.columns - truth.rows) / (truth.rows * (truth.columns - 1))) ** 0.5
        claimed = abs(abs(value_of(exact["epsilon"]["ratio_squared"])) ** 0.5 - 1)
        assert claimed == pytest.approx(abs(truth.overlaps / welch - 1).max(), abs=1e-6)
        assert exact["etf"]["holds"] == (truth.overlaps.max() < welch + 1e-9)
    for claim in case.honest("coherence_bound") if truth.overlaps is not None else ():
        gap = truth.overlaps.max() - 1 / (value_of(claim["offset"]) + value_of(claim["radicand"]) ** 0.5)
        assert gap > -1e-9
        assert claim["attained"] == (gap < 1e-9)


@pytest.mark.parametrize("family", degenerate.EVERY_KIND)
def test_what_is_certified_is_true_and_one_step_more_is_rejected(family):
    for seed in SEEDS:
        print("seed", seed)
        case = case_of(family, seed)
        assert_true(case.certificate, case.truth)
        assert_exact_values(case)
        for plain in (False, True):
            assert list(faults(partial(check_document, plain=plain), case)) == []


@pytest.mark.parametrize("family", FAMILIES)
def test_what_the_searches_prove_is_true_and_valid(family):
    for seed in SEEDS if IS_THOROUGH else SEEDS[:1]:
        print("seed", seed)
        case = case_of(family, seed)
        certificate, truth = case.certificate, case.truth
        if case.matrix["kind"] != "scaled" or len(set(map(str, case.matrix["factors_squared"]))) == 1:
            certificate = ec.recoverable_sparsity(certificate, 0.1).certificate
            certificate = ec.spark(certificate, 0.1).certificate
        order = min(3, truth.columns)
        rip = ec.rip_constant(certificate, order, 0.1)
        assert rip.lower - 1e-9 <= truth.rip(order)[0] <= rip.upper + 1e-9
        assert_true(rip.certificate, truth)
        assert (report := ec.check(rip.certificate, enumerate_supports=True)), report


# ---------------------------------------------------------------------------------- planted bugs

# For each: the text that is replaced, the bug, and where the comparison meets it.
PLANTED = {
    "L4 looks at smaller sets": (
        "dependent_set(vectors, value - 1, p)",
        "dependent_set(vectors, value - 2, p)",
        false_sparks,
        degenerate.entries,
    ),
    "L8 allows equality": (
        "(value - 2) ** 2 * facts.mu2 < 1",
        "(value - 2) ** 2 * facts.mu2 <= 1",
        false_sparks,
        degenerate.harmonic,
    ),
    "L9 counts one more": (
        "v, r = len(design.points), min(map(len, design.through))\n    if design.spare",
        "v, r, value = len(design.points), min(map(len, design.through)), value - 1\n    if design.spare",
        false_sparks,
        degenerate.design,
    ),
    "L10 forgets the norms": (
        "4 * value**2 * greatest * mu2) > 0",
        "4 * value**2 * least * mu2) > 0",
        false_sparsities,
        degenerate.two_bases,
    ),
    "L13 looks at one side": (
        "for sign in (1, -1):  # the matrices",
        "for sign in (1,):  # the matrices",
        false_rip_constants,
        degenerate.entries,
    ),
    "L22 allows negative entries": (
        "    nonnegative_balance(facts.matrix)\n    require(",
        "    require(",
        false_sparks,
        degenerate.simplex,
    ),
    "L23 believes the leak": ("require(is_tidy,", "require(True,", false_sparks, degenerate.simplex),
    "L24 allows any order": (
        "require(prime_powers(m) == [(m, m)],",
        "require(True,",
        false_sparks,
        degenerate.fourier_entries,
    ),
    "L25 forgets the other columns": (
        "sum(surplus) - excess >",
        "sum(surplus) >",
        false_sparsities,
        degenerate.graph,
    ),
    "L26 drops a factor": (
        "self.factor = -sign * (order - 1)",
        "self.factor = -sign",
        false_rip_constants,
        degenerate.harmonic,
    ),
    "L27 believes the symmetry": (
        "require(moved == matrix.kept_core(image),",
        "require(True,",
        false_rip_constants,
        degenerate.entries,
    ),
    "L28 lowers the degrees": (
        "range(min(needs[i] + share.count(i), q))",
        "range(min(needs[i] + share.count(i) - 1, q))",
        false_sparks,
        degenerate.design,
    ),
    "L31 counts a combination twice": (
        "any(c and uses[i] == 1 for",
        "any(c for",
        false_ranks,
        degenerate.sparse,
    ),
    "L40 takes any matrix as real": (
        'such bound")\n    require(not real or is_real(facts.matrix),',
        'such bound")\n    require(True,',
        false_values,
        degenerate.shuffled,
    ),
    "L43 allows more rounding": (
        "GRAM_ROUNDING_BITS = 49",
        "GRAM_ROUNDING_BITS = 40",
        false_values,
        degenerate.gram,
    ),
    "L44 forgets the factors": (
        "self.inner.column_scale(j) * self.factors[j]",
        "self.inner.column_scale(j)",
        false_rip_constants,
        degenerate.scaled,
    ),
}
IN_DEFINITIONS = {
    "a shuffle forgets the signs": (
        "if self.word(source) % 2 else column",
        "if False else column",
        false_values,
        degenerate.shuffled,
    ),
    "an inner product forgets to conjugate": (
        "(u[k].conjugate() * weight(k), v[k])",
        "(u[k] * weight(k), v[k])",
        false_values,
        degenerate.fourier_entries,
    ),
    "tightness forgets the pairs of rows": (
        "return norms[0] if are_equal and not any(products) else None",
        "return norms[0] if are_equal else None",
        false_values,
        degenerate.simplex,
    ),
    "elimination stops early": (
        "if len(basis) == length:",
        "if len(basis) >= length - 1:",
        false_ranks,
        degenerate.entries,
    ),
    "a Schur complement has the wrong sign": (
        "divide(-1, pivot)",
        "divide(1, pivot)",
        false_ranks,
        degenerate.gram,
    ),
}
IN_ACCELERATORS = {
    "L19 takes the rank as the columns": (
        "return matrix.inner.rank()",
        "return matrix.columns",
        false_ranks,
        degenerate.shuffled,
    ),
    "L30 takes the rows as sorted": (
        "list(map(sorted, crossing))",
        "list(crossing)",
        false_values,
        degenerate.sparse,
    ),
    "L42 takes a cut frame as tight": (
        "if is_whole else None",
        "if True else None",
        false_values,
        degenerate.naimark,
    ),
}


def is_caught(sound, bug, forger, family, plain):
    check_document = partial(planted(sound, bug).check_document, plain=plain)
    return any(any(faults(check_document, case_of(family, seed), [forger])) for seed in QUICK_SEEDS)


@pytest.mark.parametrize("name", PLANTED)
@pytest.mark.parametrize("plain", [False, True])
def test_a_planted_bug_is_caught(name, plain):
    assert is_caught(*PLANTED[name], plain)


@pytest.mark.parametrize("name", IN_DEFINITIONS)
def test_a_bug_in_a_definition_is_caught(name):
    assert is_caught(*IN_DEFINITIONS[name], plain=True)


@pytest.mark.parametrize("name", IN_ACCELERATORS)
def test_a_bug_in_an_accelerator_is_caught_and_does_not_reach_a_plain_check(name):
    assert is_caught(*IN_ACCELERATORS[name], plain=False)
    assert not is_caught(*IN_ACCELERATORS[name], plain=True)
