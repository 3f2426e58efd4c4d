"""How far an estimate is from every non-negative signal that fits the measurements (L52)."""

from fractions import Fraction
from typing import Any

from exactcs._checker.claims.duals import Dyadic, dual_products, dyadic_vectors
from exactcs._checker.claims.measured import MEASURED_KEYS, Measured
from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.fixed_point import dot
from exactcs._checker.kernel.numbers import abs2
from exactcs._checker.kernel.verdicts import require


@proves("recovery_error", "nonnegativity", "L52", dual=dyadic_vectors, **MEASURED_KEYS)
def nonnegative_error(facts: Facts, dual: Dyadic, **keys: Any) -> str:
    """`mass` is the M of the lemma."""
    data = Measured(facts, **keys)
    is_allowed = all(x == x.conjugate() and x >= 0 for x in data.example.values())
    require(is_allowed, "the example has an entry that is negative or not real")
    require(len(dual.vectors) == 1, "there must be one dual vector")
    products, [error], bits = dual_products(data.matrix, dual)
    for j, [(real, _)] in enumerate(products):
        least = 0 if j in data.centre else 1
        require(real - error >= least << bits, f"the dual vector is not shown to reach {least} on column {j}")
    [w] = dual.vectors
    at_most = dot(w, data.y)[0] * data.unit + (data.sigma + data.grain) * data.root_above(dot(w, w)[0])
    mass = at_most * Fraction(1, 2**dual.shift)
    radius = data.radius(data.sigma + data.greatest_norm * mass)
    non_zero = {j for j, v in data.centre.items() if abs2(v) > radius**2}
    return data.conclusion("is real and not negative", data.root_above(radius**2 + mass**2), non_zero)
