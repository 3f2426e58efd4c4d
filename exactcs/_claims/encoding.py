"""Numbers and witnesses as the JSON values of docs/format.md.

Decoding is for JSON that the checker's parser has accepted, so it tests nothing again.
"""

from collections.abc import Callable
from fractions import Fraction
from types import UnionType
from typing import Any, get_args, get_origin

from exactcs._claims.witnesses import DyadicVectors, FrozenVector, NullVector, Symmetry
from exactcs._numbers.algebraic import Algebraic, Exact, Root, as_exact, at, roots_of
from exactcs._numbers.cyclotomic import Cyclotomic, exact, rational
from exactcs._support.errors import ExactCSError

Json = Any
MAX_DIGITS, MAX_ROOTS = 4000, 32
_TOO_LONG = 10**MAX_DIGITS


def encode(value: object) -> Json:
    match value:
        case Cyclotomic(is_rational=True):
            return encode(rational(value))
        case Cyclotomic():
            return {"order": value.order, "terms": [[e, encode(c)] for e, c in sorted(value.terms.items())]}
        case Algebraic():
            roots = sorted(roots_of([value]))
            if len(roots) > MAX_ROOTS:
                raise ExactCSError(f"a number has over {MAX_ROOTS} roots, which a certificate cannot hold")
            written = [
                {
                    "polynomial": [_in_roots(c, roots) for c in t.lower],
                    "low": encode(t.low),
                    "high": encode(t.high),
                }
                for t in roots
            ]
            return {"roots": written, "value": _in_roots(value, roots)}
        case Fraction():
            if max(abs(value.numerator), value.denominator) >= _TOO_LONG:
                raise ExactCSError(f"a number has over {MAX_DIGITS} digits, which a certificate cannot hold")
            return value.numerator if value.denominator == 1 else str(value)
        case FrozenVector():
            return [[column, encode(value[column])] for column in sorted(value)]
        case DyadicVectors():
            return {"shift": value.shift, "real": encode(value.real), "imaginary": encode(value.imaginary)}
        case Symmetry():
            return {key: encode(item) for key, item in vars(value).items()}
        case list() | tuple():
            return [encode(item) for item in value]
    return value


def _in_roots(x: Exact, roots: list[Root]) -> Json:
    if isinstance(x, Cyclotomic):
        return encode(x)
    return [roots.index(x.root), *(_in_roots(c, roots) for c in x.coefficients)]


def decode_exact(value: Json) -> Exact:
    if not (isinstance(value, dict) and "roots" in value):
        return decode_number(value)
    roots: list[Exact] = []

    def read(part: Json) -> Exact:
        if not isinstance(part, list):
            return decode_number(part)
        return as_exact(at(list(map(read, part[1:])), roots[part[0]]))

    for saved in value["roots"]:
        root = Root(list(map(read, saved["polynomial"])), Fraction(saved["low"]), Fraction(saved["high"]))
        roots.append(Algebraic(root, (exact(0), exact(1))))
    return read(value["value"])


def decode_number(value: Json) -> Cyclotomic:
    if isinstance(value, dict):
        return Cyclotomic(value["order"], {e: Fraction(c) for e, c in value["terms"]})
    return exact(Fraction(value))


def decode_scales(values: Json) -> tuple[Fraction, ...]:
    shared = {value: Fraction(value) for value in set(values)}
    return tuple(shared[value] for value in values)


def _decode_dyadic(value: Json) -> DyadicVectors:
    imaginary = value["imaginary"] and tuple(map(tuple, value["imaginary"]))
    return DyadicVectors(value["shift"], tuple(map(tuple, value["real"])), imaginary)


def _decode_symmetry(value: Json) -> Symmetry:
    lists = (value[key] for key in ("rows", "columns", "row_turns", "column_turns"))
    return Symmetry(value["order"], *map(tuple, lists))


_DECODERS: dict[object, Callable[[Json], object]] = {
    bool: bool,
    int: int,
    str: str,
    Fraction: Fraction,
    Cyclotomic: decode_number,
    Algebraic: decode_exact,
    FrozenVector: lambda pairs: FrozenVector({j: decode_number(x) for j, x in pairs}),
    NullVector: lambda pairs: NullVector({j: decode_exact(x) for j, x in pairs}),
    DyadicVectors: _decode_dyadic,
    Symmetry: _decode_symmetry,
}


def decode(annotation: object, value: Json) -> object:
    """The value of a field with this type annotation."""
    if value is None:
        return None
    if isinstance(annotation, UnionType):  # the widest type is the last, but for None
        return decode([option for option in get_args(annotation) if option is not type(None)][-1], value)
    if get_origin(annotation) is tuple:
        return tuple(decode(get_args(annotation)[0], item) for item in value)
    return _DECODERS[annotation](value)
