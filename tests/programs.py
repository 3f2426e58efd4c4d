"""Random entries and programs in several languages, each with the floats that it means."""

import cmath
from typing import NamedTuple

import numpy as np


class Language(NamedTuple):
    call: str
    names: str  # of the square root, the exponential, the cosine, π and i
    power: str
    statement: str
    matrix: str
    row: str
    between_rows: list[str]
    between_entries: list[str]
    transposed: str
    adjoint: str


# fmt: off
LANGUAGES = [
    Language("{}({})", "sqrt exp cos pi 1i", "^", "{} = {};", "[{}]", "{}",
             ["; ", ";\n ", " % a row\n"], [" ", ", ", "\t"], "{}.'", "{}'"),
    Language("{}({})", "sqrt exp cos pi im", "^", "const {} = {}", "[{}]", "{}",
             ["; ", "\n"], [" ", "  "], "transpose({})", "adjoint({})"),
    Language("np.{}({})", "sqrt exp cos np.pi 1j", "**", "{} = {}", "np.array([{}])", "[{}]",
             [", ", ",  # a row\n  "], [", ", ",", ",\n"], "{}.T", "{}.H"),
    Language("{}({})", "sqrt exp cos pi I", "^", "{} = {}", "matrix(SR, [{}])", "({},)",
             [", ", ",\n"], [", "], "{}.transpose()", "{}.conjugate_transpose()"),
    Language("{}[{}]", "Sqrt Exp Cos Pi I", "^", "{} = {};", "{{{}}}", "{{{}}}",
             [", ", ", (* a row *)\n"], [", ", ",\n "], "Transpose[{}]", "ConjugateTranspose[{}]"),
    Language("{}({})", "sqrt exp cos Pi I", "^", "{} := {};", "Matrix([{}])", "[ {} ]",
             [", ", ",\n"], [", "], "{}^%T", "{}^%H"),
    Language("{}({})", "sqrt exp cos pi 1i", "^", "{} <- {}", "rbind({})", "c({})",
             [", ", ",\n"], [", ", ",\n"], "t({})", "adjoint({})"),
]
# fmt: on


def entry(rng, language, depth):
    """A formula, bracketed wherever precedence could be in doubt, and its value."""
    sqrt, exp, cos, pi, unit = language.names.split()
    call, k, n = language.call.format, rng.randint(1, 12), rng.choice([2, 3, 4, 6])
    if not depth:
        return rng.choice(
            [
                (str(k), k),
                (f"{k}.25e-1", (k + 0.25) / 10),
                (call(sqrt, n), n**0.5),
                (call(cos, f"{k}*{pi}/{n}"), cmath.cos(k * cmath.pi / n)),
                (call(exp, f"{k}*{unit}*{pi}/{n}"), cmath.exp(1j * k * cmath.pi / n)),
                (f"(2*{unit})", 2j),
            ]
        )
    (a, x), (b, y) = entry(rng, language, depth - 1), entry(rng, language, rng.randrange(depth))
    gap, (c, z) = rng.choice(["", " "]), entry(rng, language, 0)
    return rng.choice(
        [
            (f"({a}{gap}+{gap}{b}{gap}*{gap}{c})", x + y * z),
            (f"({a}{gap}-{gap}{b}{gap}-{gap}{c})", x - y - z),
            (f"({a}/{k}*{b})", x / k * y),
            (f"(-{a}{language.power}2)", -(x**2)),
            (f"({b}*{n}{language.power}-{n})", y / n**n),
        ]
    )


def program(rng):
    """A text that holds one matrix, and that matrix."""
    language = rng.choice(LANGUAGES)
    rows, columns, (factor, scale) = rng.randint(2, 3), rng.randint(2, 4), entry(rng, language, 1)
    pool = [("w", scale), ("-w", -scale), ("0", 0), ("-1", -1), ("3/4", 0.75)]
    pool += [entry(rng, language, rng.randrange(3)) for _ in range(4)]
    cells = [rng.choices(pool, k=columns) for _ in range(rows)]
    between = rng.choice(language.between_entries)
    written = [language.row.format(between.join(text for text, _ in row)) for row in cells]
    text = language.matrix.format(rng.choice(language.between_rows).join(written))
    matrix = np.array([[value for _, value in row] for row in cells], dtype=complex)
    text, matrix = rng.choice(
        [
            (text, matrix),
            (language.transposed.format(text), matrix.T),
            (language.adjoint.format(text), matrix.conj().T),
        ]
    )
    text, matrix = rng.choice(
        [
            (text, matrix),
            (f"-{text}", -matrix),
            (f"w * {text}", scale * matrix),
            (f"{text}/2*3", 1.5 * matrix),
        ]
    )
    return f"{language.statement.format('w', factor)}\n{language.statement.format('A', text)}\n", matrix
