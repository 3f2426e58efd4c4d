"""Each parser takes a JSON value of docs/format.md, and may raise `Malformed`."""

import json
import re
from collections.abc import Callable, Collection
from fractions import Fraction
from functools import lru_cache
from math import inf, lcm
from typing import Any, TypeAlias

from exactcs._checker.kernel.numbers import Number, Rational, canonical
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.square_roots import show
from exactcs._checker.kernel.verdicts import Malformed, Unknown, well_formed

MAX_ROOT_ORDER = 2**17
FRACTION = re.compile(r"(-?[0-9]{1,4000})/([1-9][0-9]{0,3999})")
Parser: TypeAlias = "Callable[[Any], Any]"
ALGEBRAIC_PARSER: list[Parser] = []  # it holds one, in a checker that has algebraic numbers


def parse_json(data: bytes) -> Any:
    """JSON with no repeated key and no float."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        well_formed(len(result := dict(pairs)) == len(pairs), "an object repeats a key")
        return result

    def no_float(text: str) -> None:
        raise Malformed(f'{quoted(text)} is a float; numbers are integers or "p/q"')

    try:
        return json.loads(data, object_pairs_hook=unique, parse_float=no_float, parse_constant=no_float)
    except RecursionError:
        raise Malformed("it is nested too deeply") from None
    except ValueError as error:
        raise Malformed(f"it is not a certificate: not JSON that can be read: {error}") from None


def quoted(value: Any) -> str:
    """A value from the file, as short and harmless ASCII."""
    return ascii(value)[:40] if isinstance(value, str | bool | None) else f"a JSON {type(value).__name__}"


def of_type(expected: type, name: str, value: Any) -> Any:
    if type(value) is not expected:
        raise Malformed(f"expected {name}, found {quoted(value)}")
    return value


def boolean(value: Any) -> Any:
    return of_type(bool, "true or false", value)


def integer_in(least: float, most: float) -> Parser:
    def parse(value: Any) -> Any:
        if not least <= of_type(int, "an integer", value) <= most:
            raise Malformed(f"expected an integer from {least} to {most}, found {show(value)}")
        return value

    return parse


def rational(value: Any) -> Rational:
    if match := isinstance(value, str) and FRACTION.fullmatch(value):
        return Fraction(int(match[1]), int(match[2]))
    return of_type(int, 'an integer or "p/q"', value)


def positive_rational(value: Any) -> Rational:
    well_formed((scale := rational(value)) > 0, "a scale must be positive")
    return scale


def optional(parse: Parser) -> Parser:
    return lambda value: None if value is None else parse(value)


def list_of(parse: Parser, may_be_empty: bool = False) -> Parser:
    def parse_list(value: Any) -> list[Any]:
        well_formed(of_type(list, "a list", value) or may_be_empty, "a list is empty")
        return parse_each(parse, value)

    return parse_list


@replaceable
def parse_each(parse: Parser, values: list[Any]) -> list[Any]:
    return [parse(value) for value in values]


def indexed(parse: Parser) -> Parser:
    """A list of [index, value] pairs with distinct indices, as a dict."""

    def parse_pairs(value: Any) -> dict[int, Any]:
        pairs = of_type(list, "a list", value)
        well_formed(all(type(pair) is list and len(pair) == 2 for pair in pairs), "expected [index, value]")
        result = {NATURAL(index): parse(item) for index, item in pairs}
        well_formed(len(result) == len(pairs), "an index is repeated")
        return result

    return parse_pairs


def record(make: Callable[..., Any] = dict, /, **parsers: Parser) -> Parser:
    """An object with exactly these keys. Their parsed values are the arguments of `make`."""

    def parse(value: Any) -> Any:
        if stray := of_type(dict, "an object", value).keys() ^ parsers.keys():
            key = min(stray)
            raise Malformed(f"the key {quoted(key)} is {'missing' if key in parsers else 'not known'}")
        fields = {}
        for key, parser in parsers.items():
            try:
                fields[key] = parser(value[key])
            except Malformed as error:
                raise type(error)(f"{key}: {error}") from None
        return make(**fields)

    return parse


def untagged(tag: str, names: Collection[Any], value: Any) -> tuple[str, dict[str, Any]]:
    """The name that an object has under the key `tag`, and the rest of the object."""
    well_formed(isinstance(value, dict) and tag in value, f'expected an object with the key "{tag}"')
    if not (isinstance(value[tag], str) and value[tag] in names):
        raise Unknown(f"{tag}: {quoted(value[tag])} is not one that is known")
    return value[tag], {key: item for key, item in value.items() if key != tag}


@lru_cache(2**16)
def cyclotomic(order: int, terms: tuple[tuple[int, Rational], ...]) -> Number:
    """The sum of c * zeta_order^e over the pairs (e, c)."""
    well_formed(all(e < order for e, _ in terms), "an exponent is not below its order")
    denominator = lcm(*(c.denominator for _, c in terms))
    return canonical(order, [(e, int(c * denominator)) for e, c in terms], denominator)


def number(value: Any) -> Number:
    if not isinstance(value, dict):
        return rational(value)
    order, terms = SUM_OF_ROOTS(value).values()
    return cyclotomic(order, tuple(terms.items()))


def any_number(value: Any) -> Number:
    return (ALGEBRAIC_PARSER[0] if ALGEBRAIC_PARSER else number)(value)


INTEGER, NATURAL, POSITIVE = integer_in(-inf, inf), integer_in(0, 2**31), integer_in(1, 2**31)
SUM_OF_ROOTS = record(order=integer_in(1, MAX_ROOT_ORDER), terms=indexed(rational))
