"""Exact entries as LaTeX and as GAP, in forms that our readers take back."""

from collections.abc import Callable
from fractions import Fraction

from exactcs._matrices.gram.exact import exact_entries
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.algebraic import Exact, primes_in, roots_of, terms_of
from exactcs._numbers.cyclotomic import Cyclotomic, polar_form
from exactcs._numbers.forms import expression
from exactcs._numbers.integers import rational_sqrt
from exactcs._support.errors import ExactCSError


def as_latex(matrix: Matrix) -> str:
    """An array, as amsmath's matrices stop at ten columns."""
    import sympy

    def typeset(x: Exact) -> str:
        form = expression(x)
        names = {
            root: rf"\operatorname{{CRootOf}}\left({sympy.latex(root.expr)}, {root.index}\right)"
            for root in form.atoms(sympy.CRootOf)
        }
        symbols = {root: sympy.Symbol(name) for root, name in names.items()}
        return str(sympy.latex(form.xreplace(symbols), symbol_names={x: x.name for x in symbols.values()}))

    rows = _rows(matrix, typeset)
    body = " \\\\\n".join(" & ".join(row) for row in rows)
    return f"\\left(\\begin{{array}}{{{'c' * matrix.shape[1]}}}\n{body}\n\\end{{array}}\\right)\n"


def as_gap(matrix: Matrix) -> str:
    body = ",\n  ".join(f"[ {', '.join(row)} ]" for row in _rows(matrix, _gap_number))
    return f"A := [\n  {body} ];\n"


def _rows(matrix: Matrix, spell: Callable[[Exact], str]) -> list[list[str]]:
    if matrix.gram_error:
        raise ExactCSError(
            "this frame has no exact entries to write: write its gram_matrix(), or a .json file"
        )
    table = exact_entries(matrix)
    words = list(map(spell, table.values))
    return [[words[k] for k in row] for row in table.index.tolist()]


def _gap_number(x: Exact) -> str:
    if not all(root.prime for root in roots_of([x])):
        raise ExactCSError(
            "GAP's numbers are sums of roots of unity, and an entry here has another root: write .tex"
        )
    terms = []
    for monomial, number in terms_of(x).items():
        root = [f"Sqrt({primes_in(monomial)})"] if monomial else []
        for c, order, e in _powers(number):
            factors = [*root, *[f"E({order})" + f"^{e}" * (e > 1)] * (e > 0)]
            terms.append("+-"[c < 0] + "*".join([str(abs(c))] * (abs(c) != 1 or not factors) + factors))
    return "".join(terms).removeprefix("+") or "0"


def _powers(number: Cyclotomic) -> list[tuple[Fraction, int, int]]:
    """The c, m and e of each term c·E(m)^e. A multiple of a root of unity is one term."""
    if len(number.terms) > 1 and (polar := polar_form(number)) and (c := rational_sqrt(polar[0])):
        return [(c, polar[1].denominator, polar[1].numerator % polar[1].denominator)]
    return [(c, number.order, e) for e, c in number.terms.items()]
