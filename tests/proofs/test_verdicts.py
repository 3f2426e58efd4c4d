"""Each way of computing a verdict can give the other answer too."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactcs as ec
from proofs import (
    BrokenCheck,
    at_most,
    coverage,
    equal,
    for_all,
    instance,
    less,
    prove,
    statement,
    undecided,
    verify,
)

k, a, b = sympy.symbols("k a b")
POSITIVE = sympy.Symbol("p", positive=True)


def test_a_false_symbolic_statement_is_refuted():
    @statement("Conjecture", expect="proved")
    def entry():
        """Block sizes k − 1, k and k + 1 meet the hypothesis of Theorem 10 from k = 9."""
        return prove("The inequality.", at_most((k + 1) ** 2, 2 * (k - 2) ** 2, {k: 9 + a}))

    finding = entry.check()
    assert (finding.verdict, finding.detail) == ("refuted", "At k = 9 it would need 100 ≤ 98.")


def test_a_false_statement_about_instances_is_refuted():
    @statement("Conjecture", expect="verified")
    def entry():
        """Every design frame is tight."""
        designs = {"the Fano plane": ec.projective_plane(2), "PBD(11)": ec.pbd_with_one_five(11)}
        return verify("Two designs", designs, lambda d: ec.certify(ec.design_frame(d)).is_tight)

    finding = entry.check()
    assert (finding.verdict, finding.detail) == ("refuted", "It fails for PBD(11).")


@pytest.mark.parametrize(
    ("step", "verdict"),
    [
        (equal((a + b) ** 2, a**2 + 2 * a * b + b**2), "proved"),
        (equal((a + b) ** 2, a**2 + b**2), "refuted"),
        (at_most(a, 2 * a), "proved"),
        (less(a, 2 * a), "refuted"),
        (less(1, 2), "proved"),
        (less(2, 2), "refuted"),
        (at_most(0, 1 / (a - 2)), "refuted"),
        (at_most(0, 1 / (-1 - a)), "refuted"),
        (at_most(0, 1 / a), "refuted"),
        (at_most(2 * a * b, a**2 + b**2), "proved"),
        (at_most(a, 1000), "refuted"),
        (at_most(a, a**2), "refuted"),
        (less(0, a**2 - 5 * a + 7), "proved"),
        (at_most(k + 1, sympy.sqrt(2) * (k - 2), {k: 10 + a}), "proved"),
        (equal((a**2 - 1) / (a - 1), a + 1), "proved"),
        (at_most(1, a / b, {b: a}), "refuted"),
        (less(0, POSITIVE, {POSITIVE: a - 5}), "proved"),
        (for_all(a**2 >= a), "refuted"),
        (for_all(a**2 >= a, a >= 1), "proved"),
        (less(sympy.log(1 + a), 1 + a), "not decidable here"),
        (at_most(1, k, {k: 1 + b, b: a - 1}), "refuted"),
    ],
)
def test_steps(step, verdict):
    assert prove("A step.", equal(a, a), step).verdict == verdict


@pytest.mark.parametrize("assumption", ["negative", "nonpositive"])
def test_a_symbol_keeps_its_own_sign(assumption):
    x = sympy.Symbol("x", **{assumption: True})
    finding = prove("A step.", at_most(0, x))
    assert (finding.verdict, finding.detail) == ("refuted", "At x = -1 it would need 0 ≤ -1.")


def test_a_substitution_does_not_hide_what_sympy_miswrites():
    q = sympy.Symbol("q", integer=True)
    with pytest.raises(BrokenCheck, match="miswrites"):
        prove("A step.", at_most(q % 3, 2 * (q % 3), {q: a + 1}))


def test_a_counterexample_meets_the_assumptions():
    assert prove("A step.", less(0, sympy.Symbol("x", positive=True))).verdict == "proved"


coefficients = st.lists(st.integers(-2, 5), min_size=3, max_size=3)


@given(coefficients, coefficients.filter(any), st.fractions(0, 50))
def test_what_is_proved_holds_at_any_point(top, bottom, x):
    step = less(0, sympy.Poly(top, a).as_expr() / sympy.Poly(bottom, a).as_expr())
    p, q = (c[0] * x * x + c[1] * x + c[2] for c in (top, bottom))
    assert prove("A step.", step).verdict != "proved" or q == 0 or p / q > 0


@pytest.mark.parametrize("side", [0.5, a * 0.5, sympy.zoo, "a", True])
def test_only_exact_expressions_are_steps(side):
    with pytest.raises(BrokenCheck, match="exact SymPy expressions"):
        at_most(0, side)


@pytest.mark.parametrize(
    "check",
    [
        lambda: prove("Nothing."),
        lambda: prove("A pole.", equal(1 / k, 1 / k, {k: 0})),
        lambda: prove("Not real.", at_most(0, sympy.Symbol("w", imaginary=True) ** 2)),
        lambda: verify("Nothing", [], bool),
        lambda: verify("No answer", [1], lambda _: None),
        lambda: verify("A generator", [1], lambda n: (x > n for x in range(2))),
        lambda: undecided("Asymptotic.", "against it.", consistent=False),
        lambda: instance("No.", holds=False).corrected("Nor this.", instance("No.", holds=False)),
    ],
)
def test_empty_or_contrary_checks_give_no_verdict(check):
    with pytest.raises(BrokenCheck):
        check()


def test_an_instance_overrules_the_proof_of_a_step():
    proof = prove("A step.", equal(a, a))
    assert proof.also(instance("Yes.", holds=True)).verdict == "proved"
    assert proof.also(instance("No.", holds=False)).verdict == "refuted"


def test_a_gap_names_what_is_left_out():
    assert coverage("Of 1 to 4", range(1, 5), lambda n: n > 2).detail.endswith("leaves out 1, 2.")
    assert coverage("Of 3 and 4", (3, 4), lambda n: n > 2).verdict == "verified"


def test_an_entry_needs_a_claim_and_a_known_verdict():
    with pytest.raises(ValueError, match="docstring"):
        statement("Conjecture", expect="proved")(lambda: None)
    with pytest.raises(ValueError, match="expect must be one of"):
        statement("Conjecture", expect="true")
