"""Numbers and witnesses as the JSON values of docs/format.md.

Decoding is for JSON that the checker's parser has accepted, so it tests nothing again.
"""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import cache
from operator import attrgetter
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from exactcs._claims.witnesses import FrozenVector, NullVector
from exactcs._numbers.algebraic import Algebraic, Exact, Root, as_exact, at, roots_of
from exactcs._numbers.cyclotomic import Cyclotomic, exact, rational
from exactcs._numbers.integer_arrays import compact
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

Json = Any
MAX_DIGITS, MAX_ROOTS = 4000, 32
_TOO_LONG = 10**MAX_DIGITS


def encode(value: Any) -> Json:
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
        case list() | tuple():
            return [item if type(item) is int else encode(item) for item in value]
        case np.ndarray():
            return value.tolist()
        case _ if hasattr(value, "__dataclass_fields__"):
            return {name: encode(getattr(value, name)) for name in _saved_fields(value.__class__)}
    return value


@cache
def _saved_fields(kind: Any) -> dict[str, Any]:
    """The names and types of a dataclass's fields, in the order of its arguments, without its remarks."""
    types = get_type_hints(kind)
    return {f.name: types[f.name] for f in sorted(fields(kind), key=attrgetter("kw_only")) if f.compare}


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


_DECODERS: dict[object, Callable[[Json], object]] = {
    bool: bool,
    int: int,
    str: str,
    Fraction: Fraction,
    Cyclotomic: decode_number,
    Algebraic: decode_exact,
    FrozenVector: lambda pairs: FrozenVector({j: decode_number(x) for j, x in pairs}),
    NullVector: lambda pairs: NullVector({j: decode_exact(x) for j, x in pairs}),
    Array: lambda rows: compact(np.array(rows, dtype=object)),
}


def decode(annotation: object, value: Json) -> Any:
    """The value of a field with this type annotation."""
    if value is None:
        return None
    if isinstance(annotation, UnionType):  # the widest type is the last, but for None
        return decode([option for option in get_args(annotation) if option is not type(None)][-1], value)
    if annotation == tuple[int, ...]:  # there may be millions
        return tuple(value)
    if get_origin(annotation) is tuple:
        return tuple(decode(get_args(annotation)[0], item) for item in value)
    if isinstance(annotation, type) and is_dataclass(annotation):
        types = _saved_fields(annotation)
        return annotation(**{name: decode(kind, value[name]) for name, kind in types.items()})
    return _DECODERS[annotation](value)
