"""Choosing the method for a statement, and wording its answer."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, islice, product
from typing import Any, Literal

import sympy
from sympy import Basic, Expr, Symbol

from exactcs._certify.symbolic.cases import Cases
from exactcs._certify.symbolic.phases import Phases, is_complex
from exactcs._certify.symbolic.point import AtPoint
from exactcs._certify.symbolic.reals import RealLine
from exactcs._certify.symbolic.statement import FLOORS, Failure, Statement, admits, read
from exactcs._certify.symbolic.sweep import Sweep
from exactcs._certify.symbolic.terms import Undefined
from exactcs._certify.symbolic.work import FULL_EFFORT, Undecided, Work
from exactcs._support.errors import ExactCSError, brief

Point = dict[Any, Fraction]
_OPEN_CASES = 20


@dataclass(frozen=True)
class Decision:
    """`answer` is "proved", "refuted" or "unknown", and `reason` says more in a sentence.

    A refuted claim is false or undefined at `counterexample`, which maps each symbol to an exact value.
    "unknown" is neither true nor false, so `bool()` raises.
    """

    answer: Literal["proved", "refuted", "unknown"]
    reason: str
    counterexample: dict[Symbol, Expr] | None = None

    def __bool__(self) -> bool:
        if self.answer == "unknown":
            raise ExactCSError(f"the claim is undecided ({self.reason}): test `.answer` instead")
        return self.answer == "proved"


class EmptyRangeError(ExactCSError):
    def __init__(self) -> None:
        super().__init__("no values meet `where` and the symbols' assumptions, so the claim is about nothing")


def prove(claim: Basic | Sequence[Basic], where: Basic | Sequence[Basic] | None = None) -> Decision:
    """Decide whether a SymPy relation holds for all values that meet `where` and the symbols' assumptions.

    Either may be a list, or be joined with &, | and ~. The sides are made of rational functions, square
    roots, Abs, Min, Max, floor, ceiling, Mod and Piecewise. An equation may also be one of matrices, and
    hold phases exp(I·a). A symbol with no assumptions is real. A claim that is undefined at a point of the
    range is refuted there. For one whole variable the counterexample is the least, if there is a least.

    Only exact arithmetic decides. So a claim that SymPy has already made True is refused: write it as
    `sympy.Le(left, right, evaluate=False)`. A range that is seen to be empty is refused too, and so is a form
    that SymPy may have written by mistake. docs/families.md says what is always decided, and why.

    >>> q = sympy.Symbol("q", integer=True)
    >>> prove(q**2 - 5 * q + 7 > 0).answer
    'proved'
    >>> prove(q**2 <= 1000 * q, where=q >= 2).counterexample
    {q: 1001}
    """
    return decide(claim, where, FULL_EFFORT, is_typed=True)


def decide(claim: object, where: object, effort: int, is_typed: bool = False) -> Decision:
    try:
        statement = read(claim, where)
        if is_typed:
            refuse_miswritten(statement.claims + statement.conditions)
        if any(map(is_complex, statement.claims)):
            failure = _with_phases(statement, effort)
        else:
            failure = {0: _constant, 1: _in_one}.get(len(statement.symbols), _in_several)(statement, effort)
    except Undecided as error:
        return Decision("unknown", str(error))
    except RecursionError:
        return Decision("unknown", "it is nested too deeply")
    if failure:
        place = ", ".join(f"{symbol} = {_short(value)}" for symbol, value in failure.point.items())
        return Decision("refuted", f"it {failure.how}{place and ' at '}{place}", failure.point)
    kinds = ", ".join(f"{'whole' if s in statement.whole else 'real'} {s}" for s in statement.symbols)
    if not is_typed:
        return Decision("proved", "it holds")
    # SymPy drops a part that Python has made True or False, as it does of q == 3. So show what is left.
    claims, conditions = (
        " and ".join(map(_short, part)) for part in (statement.claims, statement.conditions)
    )
    return Decision(
        "proved", f"{claims} holds{kinds and ' for all '}{kinds}{conditions and ' with '}{conditions}"
    )


def refuse_miswritten(relations: Iterable[Any]) -> None:
    """Refuse the forms that SymPy's mistakes with whole numbers come out as. It makes them as a user types.

    It turns (2·(a % 3)) % 3 into 2·(a % 3), and (2·(a % 3)) % 5 into (2·(a % 3)²) % 5. It also takes any
    even number over 6 for a whole one, and so drops the floor of q(2q + 2)/6.
    """
    for node in (node for part in relations for node in sympy.ordered(part.atoms(sympy.Mul, sympy.Pow))):
        if _scales_a_remainder(node) or _only_seems_whole(node):
            raise ExactCSError(
                f"SymPy miswrites some remainders and floors of whole numbers, and {brief(node)} may have "
                "come from one. Declare each whole q with no assumptions, as sympy.Symbol('q'), and put "
                "sympy.Eq(q % 1, 0) in `where`"
            )


def _scales_a_remainder(node: Any) -> bool:
    remainders = [part for part in node.args if type(part) is sympy.Mod and part.is_integer]
    return any(node.args != (-1, part) or not part.args[1].is_positive for part in remainders)


def _only_seems_whole(node: Any) -> bool:
    if not (any(part.is_Rational and part.q > 2 for part in node.args) and node.is_integer):
        return False
    is_whole = sympy.Eq(sympy.Mod(node, 1, evaluate=False), 0, evaluate=False)
    return decide(is_whole, None, FULL_EFFORT // 20).answer != "proved"


def _short(value: Any) -> str:
    is_long = any(abs(x.p) + x.q > 10**100 for x in value.atoms(sympy.Rational))
    return "a long number" if is_long else str(value)


def _constant(statement: Statement, effort: int) -> Failure | None:
    if not all(map(AtPoint(RealLine(Work(effort)), {}).meets, statement.conditions)):
        raise EmptyRangeError
    return _search(statement, [{}], Work(effort))


def _in_one(statement: Statement, most: int) -> Failure | None:
    """A floor may make cells without end. Then those that were not reached are left to a proof by cases."""
    for effort in (min(most, FULL_EFFORT // 20), most) if statement.has_floors else (most,):
        sweep = Sweep(statement, Work(effort))
        try:
            sweep.run()
        except Undecided as error:
            reason = str(error)
        else:
            if not sweep.is_inhabited:
                raise EmptyRangeError
            return sweep.failure
        if not sweep.failure and all(is_shown(rest, most // 20) for rest in sweep.unreached()):
            return None
    with suppress(Undecided):
        if failure := sweep.failure or _in_several(statement, most // 8):
            return failure
    raise Undecided(reason)


def is_shown(statement: Statement, effort: int) -> bool:
    """Whether a proof by cases succeeds. No counterexample is looked for."""
    for loosely in (True, False) if statement.has_floors else (False,):
        with suppress(Undecided):
            if not any(Cases(statement, Work(effort)).unsettled(loosely)):
                return True
    return False


def _refuse_empty_range(statement: Statement, effort: int) -> None:
    """The range is empty if even a false claim is shown on it."""
    with suppress(Undecided):
        if not any(Cases(replace(statement, claims=(sympy.false,)), Work(effort // 64)).unsettled()):
            raise EmptyRangeError


def _in_several(statement: Statement, effort: int) -> Failure | None:
    """An identity needs no condition. Otherwise each claim has its cases, and open ones suggest points."""
    work, reason = Work(effort), ""
    for claim in statement.claims:
        part = replace(statement, claims=(claim,))
        if type(claim) is sympy.Eq and is_shown(replace(part, conditions=()), FULL_EFFORT // 500):
            continue
        if claim.has(*FLOORS) and is_shown(part, effort // 16):
            continue
        try:
            for case in islice(Cases(part, work).unsettled(), _OPEN_CASES):
                small = () if reason else _small_points(statement, 100)
                reason = "neither a proof nor a counterexample was found"
                if failure := _search(statement, chain(small, case.points()), work):
                    return failure
        except Undecided as error:
            reason = reason or str(error)
            break
    if not reason:
        _refuse_empty_range(statement, effort)
        return None
    with suppress(Undecided):
        if failure := _search(statement, _small_points(statement, 2000), Work(effort // 4)):
            return failure
    raise Undecided(reason)


def _with_phases(statement: Statement, effort: int) -> Failure | None:
    phases = Phases(work := Work(effort))
    try:
        waves = [wave for wave in map(phases.difference, statement.claims) if not phases.vanishes(wave)]
    except Undefined as error:
        raise Undecided(f"it {error}") from None
    if not waves:
        _refuse_empty_range(statement, effort)
        return None
    others = [Fraction(k + 2, k + 5) for k in range(len(statement.symbols))]
    points = chain(_small_points(statement, 200), [dict(zip(statement.symbols, others, strict=True))])
    if failure := _search(statement, points, work, lambda at: any(phases.is_not_zero(w, at) for w in waves)):
        return failure
    raise Undecided("it is no identity in the phases, but no counterexample was found")


def _small_points(statement: Statement, most: int) -> Iterator[Point]:
    """Whole points, the nearest to 0 first. A symbol that cannot be negative is given no negative value."""

    def value(symbol: Any, rank: int) -> Fraction:
        if symbol.assumptions0.get("nonnegative"):
            return Fraction(rank + bool(symbol.assumptions0.get("positive")))
        return Fraction((rank + 1) // 2 * (1 if rank % 2 else -1))

    symbols = statement.symbols
    shells = (r for top in range(most) for r in product(range(top + 1), repeat=len(symbols)) if top in r)
    return ({s: value(s, rank) for s, rank in zip(symbols, r, strict=True)} for r in islice(shells, most))


def _search(
    statement: Statement, points: Iterable[Point], work: Work, is_false: Callable[[Point], bool] | None = None
) -> Failure | None:
    """The first of the points that is in the range, and at which the claim fails."""
    line = RealLine(work)
    for point in points:
        run = AtPoint(line, {symbol: (x, 0, 0) for symbol, x in point.items()})
        if all(map(run.meets, statement.conditions)) and all(admits(*item) for item in point.items()):
            fault = statement.fault(run) if is_false is None else is_false(point) and "is false"
            if fault:
                return Failure({symbol: sympy.Rational(x) for symbol, x in point.items()}, fault)
    return None
