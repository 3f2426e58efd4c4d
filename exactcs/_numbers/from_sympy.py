"""SymPy's numbers, read by their structure alone."""

from fractions import Fraction
from functools import lru_cache, reduce
from itertools import combinations
from operator import add, mul
from typing import Any

from flint import acb, arb, fmpz_poly

from exactcs._numbers.algebraic import Exact, degree_of, require_degree, terms_of
from exactcs._numbers.balls import ball, fraction, precision
from exactcs._numbers.cyclotomic import exact, imaginary_part, real_part, root_of_unity
from exactcs._numbers.radicals import complex_root, nth_root, real_root, root_balls, sqrt
from exactcs._support.errors import ExactCSError, brief

_MAX_EXPONENT, _MAX_BITS = 4096, 2**15


@lru_cache(maxsize=4096, typed=True)
def read_sympy(value: Any) -> Exact:
    import sympy

    if value.is_Rational or (value.is_Float and abs(value._mpf_[2]) <= _MAX_BITS):
        number = sympy.Rational(value)
        return exact(Fraction(number.p, number.q))
    if value is sympy.I:
        return root_of_unity(4)
    if value is sympy.GoldenRatio:
        return (1 + sqrt(5)) / 2
    if value.is_Add or value.is_Mul:
        parts = list(map(read_sympy, value.args))
        require_degree(degree_of(parts if value.is_Add else [x for x in parts if len(terms_of(x)) > 1]))
        return reduce(add if value.is_Add else mul, parts)
    if isinstance(value, sympy.CRootOf):
        return _indexed_root(value)
    if isinstance(value, sympy.AlgebraicNumber):
        return read_sympy(value.as_expr())
    if isinstance(value, sympy.conjugate | sympy.re | sympy.im):
        z = read_sympy(value.args[0])
        if isinstance(value, sympy.conjugate):
            return z.conjugate()
        z = z * root_of_unity(4, 3) if isinstance(value, sympy.im) else z
        return (z + z.conjugate()) / 2
    if isinstance(value, sympy.exp | sympy.cos | sympy.sin):
        angle = value.args[0] / sympy.I if isinstance(value, sympy.exp) else value.args[0]
        if (turns := angle / (2 * sympy.pi)).is_Rational:
            unit = root_of_unity(turns.q, turns.p)
            if isinstance(value, sympy.exp):
                return unit
            return real_part(unit) if isinstance(value, sympy.cos) else imaginary_part(unit)
    elif value.is_Pow and value.exp.is_Rational and abs(value.exp.p) <= _MAX_EXPONENT:
        base, exponent = nth_root(read_sympy(value.base), value.exp.q), int(value.exp.p)
        rationals = [c for x in terms_of(base).values() for c in x.terms.values()]
        bits = max((abs(i).bit_length() for c in rationals for i in c.as_integer_ratio()), default=0)
        if (base or exponent > 0) and bits * abs(exponent) <= _MAX_BITS:
            return base**exponent
    raise ExactCSError(
        f"cannot read {brief(value)} exactly: use rationals, roots of unity, radicals and CRootOf, "
        "none of more than 10,000 digits"
    )


def _indexed_root(value: Any) -> Exact:
    """SymPy's polynomial is irreducible. It counts the real roots first, and says where any other is."""
    import sympy

    f = fmpz_poly([int(c) for c in reversed(value.poly.all_coeffs())])
    require_degree(f.degree())

    def reals() -> list[arb]:
        return [z.real for z in root_balls(f) if z.imag.is_zero()]

    with precision(128):
        if value.index < len(reals()):
            return real_root(f, lambda: reals()[value.index])
        require_degree(f.degree() * (f.degree() - 1))
        gaps = (abs(z - w).lower() for z, w in combinations(root_balls(f), 2))
        step = min(map(fraction, gaps)) / 8
    near = value.eval_rational(dx=sympy.Rational(step), dy=sympy.Rational(step)).as_real_imag()

    def enclose() -> acb:
        centre = acb(*(ball(Fraction(part.p, part.q)) for part in near))
        found = [z for z in root_balls(f) if not abs(z - centre) > ball(2 * step)]
        return reduce(acb.union, found)

    return complex_root(f, enclose)
