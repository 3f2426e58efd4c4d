"""False and malformed certificates, each made from a valid one by a small change."""

import copy
import json
import re
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import as_json, plus

import exactcs as ec
from exactcs._checker.kernel.certificate import CLAIMS
from exactcs._checker.kernel.verdicts import STATUSES
from exactcs._checker.supervisor.interface import check_document

LONG = 120
NEARLY_SQUARE = np.random.default_rng(3).integers(-3, 4, (9, 11))
SKEWED = [[10, 0, 1], [0, 10, 1]]
SOURCES = {
    "design": lambda: ec.certify(ec.design_frame(ec.projective_plane(7).delete_points(ec.oval(7)))),
    "etf": lambda: ec.certify(ec.simplex_frame(ec.projective_plane(2), ec.real_hadamard)),
    "butson": lambda: ec.certify(ec.simplex_frame(ec.pbd_with_one_five(11)).normalize_rows().realify()),
    "plane": lambda: ec.rip_constant(ec.design_frame(ec.projective_plane(7)), 4, LONG).certificate,
    "harmonic": lambda: ec.certify(ec.singer_frame(3)),
    "binary": lambda: ec.certify(ec.polynomial_matrix(3, 12)),
    "skewed": lambda: ec.certify(SKEWED),
    "independent": lambda: ec.certify([[1, 0], [1, 1], [0, 2]]),
    "spark": lambda: ec.spark(NEARLY_SQUARE[:5], LONG).certificate,
    "points": lambda: ec.spark(ec.design_frame(ec.projective_plane(5)), LONG).certificate,
    "rip": lambda: ec.rip_constant((NEARLY_SQUARE + 1j * NEARLY_SQUARE[::-1]) / 8, 3, LONG).certificate,
    "program": lambda: ec.recoverable_sparsity(NEARLY_SQUARE, LONG).certificate,
    "unique": lambda: ec.unique_minimiser(SKEWED, [1, 0, 0], LONG).certificate,
    "not unique": lambda: ec.unique_minimiser(SKEWED, [0, 0, 1], LONG).certificate,
}


@cache
def original(name):
    return as_json(SOURCES[name]())


def fresh(name):
    return copy.deepcopy(original(name))


def claim(document, kind, **fields):
    """The last claim of this kind that has these fields."""
    return [c for c in document["claims"] if c["claim"] == kind and fields.items() <= c.items()][-1]


def verdict(document):
    return check_document(document, enumerate_supports=True)


@pytest.mark.parametrize("name", SOURCES)
def test_the_originals_are_valid(name):
    assert verdict(original(name)).status == "valid"


@pytest.mark.parametrize("name", ["design", "etf", "butson", "harmonic", "binary", "skewed", "rip"])
@pytest.mark.parametrize("step", [Fraction(1, 10**40), -Fraction(1, 10**40)])
def test_every_exact_value_is_rejected_when_slightly_off(name, step):
    for kind, key in [
        ("coherence", "squared"),
        ("welch_bound", "squared"),
        ("epsilon", "ratio_squared"),
        ("column_norms", "least_squared"),
        ("column_norms", "greatest_squared"),
        ("tight", "frame_bound"),
    ]:
        value = claim(original(name), kind)[key]
        for false in [plus(value or 0, step)] + [None] * (
            value is not None and kind in ("coherence", "epsilon", "tight")
        ):
            claim(document := fresh(name), kind)[key] = false
            report = verdict(document)
            assert (report.status, kind in report.failure) == ("rejected", True)


@pytest.mark.parametrize(
    ("name", "kind", "fields", "key", "step"),
    [
        ("design", "rank", {}, "value", -1),
        ("binary", "rank", {}, "value", 1),
        ("binary", "binary", {}, "ones", 1),
        ("binary", "binary", {}, "overlap", -1),
        ("design", "spark_at_least", {"reason": "coherence"}, "value", 1),
        ("design", "spark_at_least", {"reason": "counting"}, "value", 1),
        ("spark", "spark_at_least", {"reason": "enumeration"}, "value", 1),
        ("points", "spark_at_least", {"reason": "point_enumeration"}, "value", 1),
        ("program", "spark_at_least", {"reason": "recovery"}, "value", 1),
        ("design", "spark_at_most", {}, "value", -1),
        ("design", "sparsity_at_least", {}, "value", 1),
        ("etf", "sparsity_at_least", {}, "value", 1),  # where the inequality must be strict
        ("skewed", "sparsity_at_least", {}, "value", 1),  # where the norms must count
        ("program", "sparsity_at_least", {"reason": "linear_program"}, "value", 1),
        ("design", "sparsity_at_most", {}, "value", -1),
        ("program", "sparsity_at_most", {"reason": "null_space"}, "value", -1),
        ("design", "rounded_sparsity_at_least", {}, "value", 1),
        ("skewed", "rounded_sparsity_at_least", {}, "value", 1),
        ("design", "rip_at_most", {}, "value", -Fraction(1, 10**30)),
        ("design", "rip_at_most", {}, "order", 1),
        ("rip", "rip_at_most", {"reason": "enumeration"}, "value", -Fraction(1, 10**10)),
        ("rip", "rip_at_most", {"reason": "enumeration"}, "order", 1),
        ("rip", "rip_at_least", {}, "value", Fraction(1, 10**10)),
        ("rip", "rip_at_least", {}, "order", -1),
        ("plane", "stability", {}, "c0", -Fraction(1, 10**9)),
        ("plane", "stability", {}, "c1", -Fraction(1, 10**9)),
        ("plane", "stability", {}, "delta", -Fraction(1, 10**9)),
        ("plane", "stability", {}, "sparsity", 1),
    ],
)
def test_a_bound_one_step_too_good_is_rejected(name, kind, fields, key, step):
    forged = claim(document := fresh(name), kind, **fields)
    forged[key] = forged[key] + step if isinstance(step, int) else plus(forged[key], step)
    report = verdict(document)
    assert (report.status, kind in report.failure) == ("rejected", True)


@pytest.mark.parametrize(
    ("name", "added"),
    [
        ("design", {"claim": "independent"}),
        ("etf", {"claim": "spark_at_least", "value": 5, "reason": "counting"}),
        ("design", {"claim": "binary", "ones": 8, "overlap": 1}),
        ("skewed", {"claim": "binary", "ones": 1, "overlap": 1}),
        ("design", {"claim": "theorem", "name": "BCHO Theorem 10", "promise": [1, 10]}),
        ("plane", {"claim": "theorem", "name": "BO Theorem 10", "promise": [2]}),
        ("plane", {"claim": "theorem", "name": "BO Proposition 9", "promise": None}),
        ("plane", {"claim": "theorem", "name": "BO Proposition 18", "promise": [2]}),
        ("plane", {"claim": "theorem", "name": "BO Proposition 20", "promise": [0]}),
        ("etf", {"claim": "theorem", "name": "BO Proposition 4", "promise": [2]}),
        ("plane", {"claim": "sparsity_at_least", "value": 3, "reason": "rip"}),
        ("etf", {"claim": "sparsity_at_least", "value": 2, "reason": "enumeration"}),
        ("skewed", {"claim": "sparsity_at_least", "value": 1, "reason": "enumeration"}),
        ("harmonic", {"claim": "sparsity_at_least", "value": 1, "reason": "enumeration"}),  # not real
        ("harmonic", {"claim": "spark_at_least", "value": 3, "reason": "counting"}),
        ("butson", {"claim": "spark_at_least", "value": 3, "reason": "point_enumeration"}),
        ("design", {"claim": "spark_at_most", "value": 57, "reason": "rank"}),
        ("independent", {"claim": "spark_at_most", "value": 3, "reason": "rank"}),
        ("design", {"claim": "spark_at_most", "value": 1, "reason": "null_vector", "null_vector": []}),
        ("design", {"claim": "spark_at_most", "value": 1, "reason": "null_vector", "null_vector": [[0, 0]]}),
        (
            "skewed",
            {"claim": "not_unique_minimiser", "signal": [[0, 1]], "null_vector": [[0, -1], [1, -1], [2, 10]]},
        ),
        (
            "skewed",
            {"claim": "not_unique_minimiser", "signal": [[2, 1]], "null_vector": [[0, -1], [1, -1], [2, 10]]},
        ),
        (
            "skewed",
            {"claim": "not_unique_minimiser", "signal": [[2, 0]], "null_vector": [[0, 1], [1, 1], [2, -10]]},
        ),
        ("skewed", {"claim": "not_unique_minimiser", "signal": [], "null_vector": []}),
        ("skewed", {"claim": "rip_at_least", "order": 1, "value": 1, "vector": []}),
        ("skewed", {"claim": "rip_at_least", "order": 1, "value": 1, "vector": [[0, 0]]}),
    ],
)
def test_an_unsupported_claim_is_rejected(name, added):
    (document := fresh(name))["claims"].append(added)
    report = verdict(document)
    assert (report.status, added["claim"] in report.failure) == ("rejected", True)


def test_a_complex_tie_must_be_straight():
    """x = (1, 1) is not the only minimiser for A = (1 1), but the direction i(1, -1) does not show it."""
    document, i = as_json(ec.certify([[1, 1]])), {"order": 4, "terms": [[1, 1]]}
    null = [[0, i], [1, {"order": 4, "terms": [[3, 1]]}]]
    document["claims"].append(
        {"claim": "not_unique_minimiser", "signal": [[0, 1], [1, 1]], "null_vector": null}
    )
    assert verdict(document).status == "rejected"


@given(st.lists(st.integers(-300, 300), min_size=4, max_size=4), st.integers(0, 8))
def test_no_witness_proves_what_is_false(numbers, shift):
    y, inverse = ({"shift": shift, "real": [part], "imaginary": None} for part in (numbers[:2], numbers[2:]))
    many = {"shift": shift, "real": [numbers[:2], numbers[1:3], numbers[2:]], "imaginary": None}
    for false in (
        {"claim": "unique_minimiser", "signal": [[2, 1]], "dual": y, "multipliers": inverse},
        {"claim": "sparsity_at_least", "value": 1, "reason": "linear_program", "multipliers": many},
    ):
        (document := fresh("skewed"))["claims"].append(false)
        assert verdict(document).status == "rejected"


def setting(path, value):
    def change(document):
        *inner, last = path
        for key in inner:
            document = claim(document, key) if key in CLAIMS else document[key]
        document[last] = value(document[last]) if callable(value) else value

    return change


M = "matrix"


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("etf", setting(["etf", "holds"], False), "is an ETF"),
        ("design", setting(["etf", "holds"], True), "not an ETF"),
        ("design", setting([M, "blocks", 0, 0], 47), "pair|twice"),
        ("design", setting([M, "blocks", 0], lambda block: [block[1], *block[1:]]), "twice"),
        ("design", lambda d: d[M]["blocks"].__setitem__(1, d[M]["blocks"][0]), "pair"),
        ("design", setting([M, "blocks", 0], lambda block: block[1:]), "rows"),
        ("design", setting([M, "hadamards", 0, "exponents", 3, 5], 0), "not orthogonal"),
        ("etf", setting([M, "hadamards", 0, "exponents", 1, 1], 0), "not orthogonal"),
        ("design", setting([M, "points", 4, "rows", 0], 1), "distinct"),
        ("design", setting([M, "points", 4, "scale_squared"], "1/7"), "column_norms"),
        ("design", setting([M, "points", 48, "columns"], 7), "welch_bound"),
        ("etf", lambda d: [point.update(columns=2) for point in d[M]["points"][1:]], "fewer columns"),
        ("design", setting([M, "row_scales_squared", 0], 2), "column_norms"),
        ("design", setting([M, "real_form"], True), "rank"),
        ("harmonic", setting([M, "frequencies", 3, 0], 12), "coherence"),
        ("harmonic", lambda d: d[M]["frequencies"].__setitem__(1, d[M]["frequencies"][0]), "repeated"),
        ("harmonic", setting([M, "hartley"], True), "negation"),
        ("binary", setting([M, "rows", 0, 0], 2), "rank|column_norms"),
        ("design", setting(["spark_at_most", "null_vector", 0, 1], 5), "does not send"),
        ("design", setting(["spark_at_most", "null_vector"], lambda vector: vector[1:]), "does not send"),
        ("program", setting(["sparsity_at_most", "signal"], lambda signal: signal[1:]), "grows"),
        (
            "unique",
            setting(["unique_minimiser", "dual", "real"], lambda y: [[a * 20 for a in y[0]]]),
            "signs",
        ),
        ("unique", setting(["unique_minimiser", "multipliers", "real"], [[0, 0]]), "independent"),
        ("unique", setting(["unique_minimiser", "multipliers", "real"], []), "multiplier"),
        ("unique", setting(["unique_minimiser", "dual", "real"], [[1]]), "length"),
        ("not unique", setting(["not_unique_minimiser", "signal", 0, 1], -1), "grows"),
    ],
)
def test_changed_data_is_rejected(name, change, message):
    change(document := fresh(name))
    report = verdict(document)
    assert report.status == "rejected"
    assert re.search(message, report.failure), report.failure


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (setting(["version"], 5), "version 5.*upgrade"),
        (setting(["version"], True), "version"),
        (setting(["format"], "other"), "format"),
        (setting([M, "blocks", 0], []), "empty"),
        (setting([M, "blocks", 0, 0], -1), "from 0"),
        (setting([M, "blocks", 0, 0], 49), "not listed"),
        (setting([M, "blocks", 0, 0], False), "integer"),
        (setting([M, "blocks", 0, 0], 1.0), "integer"),
        (setting([M, "hadamards", 0, "exponents", 0, 0], 8), "exponent"),
        (setting([M, "hadamards", 0, "root_order"], 10**15), "root_order"),
        (setting([M, "points", 0, "columns"], 2**31), "outside"),
        (setting([M, "points", 0, "scale_squared"], "-1/8"), "positive"),
        (setting([M, "row_scales_squared", 0], 0), "positive"),
        (setting([M, "real_form"], 0), "true or false"),
        (setting([M, "trusted"], True), "not known"),
        (
            setting(
                [M],
                {
                    "kind": "harmonic",
                    "moduli": [10**5] * 9,
                    "frequencies": [[0] * 9],
                    "columns": 9,
                    "scale_squared": 1,
                    "hartley": False,
                },
            ),
            "too large",
        ),
        (setting(["coherence", "squared"], "1/0"), "p/q"),
        (setting(["coherence", "squared"], "١/٦٤"), "p/q"),
        (setting(["coherence", "squared"], "__import__('os')"), "p/q"),
        (setting(["coherence", "squared"], {"order": 10**12, "terms": [[1, 1]]}), "order"),
        (setting(["spark_at_most", "null_vector"], lambda vector: [*vector, vector[0]]), "repeated"),
        (setting(["spark_at_most", "null_vector", 0, 0], -1), "from 0"),
        (setting(["spark_at_most", "null_vector", 0, 0], 392), "past the columns"),
        (setting(["spark_at_most", "reason"], "trust me"), "not one that is known"),
        (setting(["claims"], lambda claims: [*claims, {"claim": "optimal"}]), "not one that is known"),
        (setting(["claims"], lambda claims: [*claims, {"claim": "require_null"}]), "not one that is known"),
        (setting(["claims"], lambda claims: [*claims, claims[2]]), "exactly once"),
        (
            setting(["claims"], lambda claims: [c for c in claims if c["claim"] != "coherence"]),
            "exactly once",
        ),
        (setting(["claims"], lambda claims: [c for c in claims if c["claim"] != "spark_at_most"]), "missing"),
        (setting(["claims"], []), "empty"),
    ],
)
def test_a_malformed_certificate_is_told_from_a_false_one(change, message):
    change(document := fresh("design"))
    report = verdict(document)
    assert report.status == "malformed"
    assert re.search(message, report.failure), report.failure


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda text: text.replace('"version": 4', '"version": 4, "version": 4'), "repeats a key"),
        (lambda text: text.replace('"version": 4', '"version": 4.0'), "float"),
        (lambda text: text.replace('"version": 4', '"version": NaN'), "float"),
        (lambda text: text.replace('"version": 4', '"version": ' + "9" * 10**5), "digits"),
        (lambda text: text[:-20], "not JSON"),
        (lambda text: "[" * 10**6, "nested"),
        (lambda text: "", "not JSON"),
    ],
)
def test_malformed_json(tmp_path, edit, message):
    (path := tmp_path / "cert.json").write_text(edit(json.dumps(original("skewed"))))
    report = ec.check(path)
    assert (report.status, message in report.failure, bool(report)) == ("malformed", True, False)


def test_an_enumeration_that_is_not_repeated_proves_nothing_further():
    document = fresh("skewed")
    document["claims"] += [
        {"claim": "rip_at_most", "order": 2, "value": 0, "reason": "enumeration"},
        {"claim": "stability", "sparsity": 1, "delta": 0, "c0": 3, "c1": 5},
        {"claim": "sparsity_at_least", "value": 1, "reason": "rip"},
        {"claim": "spark_at_least", "value": 3, "reason": "recovery"},
    ]
    report = check_document(document)
    assert (report.status, len(report.unchecked), bool(report)) == ("incomplete", 4, False)
    assert report.proved == verdict(original("skewed")).proved
    assert verdict(document).status == "rejected"


def places(value, path=()):
    yield path
    for key, item in (
        enumerate(value) if isinstance(value, list) else value.items() if isinstance(value, dict) else ()
    ):
        yield from places(item, (*path, key))


@settings(max_examples=300)
@given(st.sampled_from(["etf", "harmonic", "skewed", "unique", "not unique", "program"]), st.data())
def test_junk_anywhere_gets_a_verdict_and_never_a_traceback(name, data):
    document = fresh(name)
    *inner, last = data.draw(st.sampled_from(list(places(document))[1:]))
    target = document
    for key in inner:
        target = target[key]
    target[last] = data.draw(
        st.sampled_from([None, True, -1, 0, 1, 3, 10**30, "x", "2/3", [], [[]], [[0, 0]], {}])
    )
    report = check_document(document)
    assert report.status in STATUSES
    assert str(report).isascii()
