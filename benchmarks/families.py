"""Claims about every value of a parameter, beside SymPy's solvers: python -m benchmarks.families

SymPy is asked for the values at which a claim fails. Its cache is cleared before each run of either side.
"""

import signal
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import sympy
from sympy.core.cache import clear_cache

import exactcs as ec
from benchmarks._harness import compare, timed

PATIENCE = 20  # seconds
q, v, k = sympy.symbols("q v k", integer=True)
x = sympy.Symbol("x", real=True)


def claims() -> dict[str, tuple[Any, int | None]]:
    """Each claim in q, with the start of its range."""
    narrow, oval = q + 1 <= sympy.sqrt(2) * (q - 2), ec.DesignFamily.plane_less_oval(q).formulas()
    n, columns = ec.DesignFamily.projective_plane(q).formulas().shape
    welch = sympy.sqrt((columns - n) / (n * (columns - 1)))
    return {
        "q² − 5q + 7 > 0": (q**2 - 5 * q + 7 > 0, None),
        "(q − 3)² ≥ 0": (sympy.Ge((q - 3) ** 2, 0, evaluate=False), None),
        "q² ≤ 1000q from 2": (q**2 <= 1000 * q, 2),
        "q + 1 ≤ √2(q − 2) from 9": (narrow, 9),
        "q + 1 ≤ √2(q − 2) from 10": (narrow, 10),
        "the Welch bound of PG(2,q)": (sympy.Eq(welch, 1 / sympy.sqrt((q + 1) ** 2 + 1), evaluate=False), 2),
        "twice the Welch bound, less an oval": (oval.coherence <= 2 * oval.welch_bound, 3),
    }


def negation(claim: Any) -> Any:
    return claim.negated.func(*(side.xreplace({q: x}) for side in claim.args), evaluate=False)


def by_solveset(claim: Any, start: int | None) -> Any:
    reals = sympy.Reals if start is None else sympy.Interval(start, sympy.oo)
    return sympy.solveset(negation(claim), x, reals) & sympy.Integers


def by_reduce_inequalities(claim: Any, start: int | None) -> Any:
    system = [negation(claim), *([] if start is None else [x >= start])]
    return sympy.reduce_inequalities(system, x).as_set() & sympy.Integers


def give_up(*_: object) -> None:
    raise TimeoutError


def measured(work: Callable[[], Any]) -> tuple[float, str]:
    """Processor seconds, and the answer."""

    def afresh() -> str:
        clear_cache()
        signal.alarm(PATIENCE)
        try:
            return str(work())[:70]
        except NotImplementedError:
            return "not implemented"
        finally:
            signal.alarm(0)

    signal.signal(signal.SIGALRM, give_up)
    start = time.process_time()
    try:
        return timed(afresh, repeats=3, clock=time.process_time)
    except TimeoutError:
        return time.process_time() - start, "no answer in that time"


def main() -> None:
    for name, (claim, start) in claims().items():
        ours, answer = measured(lambda c=claim, s=start: ec.prove(c, None if s is None else q >= s).reason)
        for peer in (by_solveset, by_reduce_inequalities):
            theirs, failures = measured(partial(peer, claim, start))
            compare(name, ours, peer.__name__[3:], theirs, f"{answer}; fails on {failures}")

    make = partial(ec.DesignFamily.steiner_system, v, k)
    seconds, _ = measured(lambda: make().formulas(simplex=True).coherence)
    print(f"the formulas of Construction 19 on S(2,k,v), from nothing: {seconds:.3g} s")
    f = make().formulas(simplex=True)
    n, columns = f.shape
    difference = f.coherence - sympy.sqrt((columns - n) / (n * (columns - 1)))
    ours, answer = measured(lambda: ec.prove(sympy.Eq(difference, 0, evaluate=False), f.where).reason)
    a, b = sympy.symbols("a b", positive=True)  # SymPy's solvers take one variable, so it simplifies
    theirs, rest = measured(lambda: sympy.simplify(difference.subs(v, k + a).subs(k, 1 + b)))
    compare("S(2,k,v) meets the Welch bound", ours, "simplify", theirs, f"{answer}; the difference is {rest}")


if __name__ == "__main__":
    main()
