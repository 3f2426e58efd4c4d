"""Algebraic entries against Sage's QQbar: python -m benchmarks.algebraic

Each side starts from the entries in its own numbers, in a new process, and is warmed up on another matrix.
Sage forms the Gram matrix, and from it the exact coherence. We certify, which proves more.
"""

from typing import Any

import sympy

import exactcs as ec
from benchmarks._harness import compare, in_process, in_sage
from tests import algebraic_frames

CASES = ["two_bases", "five_lines", "six_hundred_cell", "sic_in_four", "bjorck_on_a_plane"]
PATIENCE = 120  # seconds on the clock, for Sage
OURS = """
import time, sympy, exactcs as ec
from tests import algebraic_frames as frames
ec.certify([[1, sympy.cbrt(5), 0], [sympy.I, 1, 1]]).coherence
is_design = {name!r} == "bjorck_on_a_plane"
given, plane = getattr(frames, "bjorck" if is_design else {name!r})(), ec.projective_plane(5)
start = time.process_time()
coherence = ec.certify(ec.design_frame(plane, ec.as_hadamard(given)) if is_design else given).coherence
result = {{"seconds": time.process_time() - start, "coherence": float(coherence)}}
"""
SAGE = """
import time
from sage.all__sagemath_modules import *
from sage.all__sagemath_flint import *
from sage.rings.qqbar import AA, QQbar
from cysignals.alarm import AlarmInterrupt, alarm

def coherence(a):
    gram = a.conjugate_transpose() * a
    times.append(time.process_time())
    norms = [AA(gram[i, i].real()) for i in range(a.ncols())]
    square = max(gram[i, j].norm() / (norms[i] * norms[j]) for i in range(a.ncols()) for j in range(i))
    square.exactify()
    return float(square) ** 0.5

times, I = [], QQbar.zeta(4)
coherence(matrix(QQbar, [[1, QQbar(5) ** QQ("1/3"), 0], [I, 1, 1]]))
values = [{values}]
a = matrix(QQbar, [[values[k] for k in row] for row in {table}])
start, found = time.process_time(), None
try:
    alarm({patience})
    found = coherence(a)
except AlarmInterrupt:
    pass
result = {{"seconds": time.process_time() - start, "gram": times[-1] - start, "coherence": found}}
"""


def in_qqbar(x: Any) -> str:
    """A SymPy number as code for Sage."""
    if x.is_Rational:
        return f'QQbar(QQ("{x}"))'
    if x.is_Add or x.is_Mul:
        return "(" + (" + " if x.is_Add else " * ").join(map(in_qqbar, x.args)) + ")"
    if x.is_Pow:
        return f'{in_qqbar(x.base)} ** QQ("{x.exp}")'
    if x == sympy.I:
        return "I"
    turn = x.args[0] / (2 * sympy.pi * sympy.I)
    return f"QQbar.zeta({turn.q}) ** {turn.p}"


def entries_of(name: str) -> Any:
    if name != "bjorck_on_a_plane":
        return getattr(algebraic_frames, name)()
    return ec.design_frame(ec.projective_plane(5), ec.as_hadamard(algebraic_frames.bjorck())).to_sympy()


def main() -> None:
    for name in CASES:
        ours, matrix = in_process(OURS.format(name=name)), entries_of(name)
        position = {x: k for k, x in enumerate(dict.fromkeys(matrix))}
        table = [[position[x] for x in row] for row in matrix.tolist()]
        sage = in_sage(SAGE.format(values=", ".join(map(in_qqbar, position)), table=table, patience=PATIENCE))
        if sage is None:
            print(f"{name}: {ours['seconds']:.3g} s")
            continue
        assert sage["coherence"] is None or abs(sage["coherence"] - ours["coherence"]) < 1e-12
        note = (
            "Sage was stopped"
            if sage["coherence"] is None
            else f"Both have coherence {ours['coherence']:.9f}"
        )
        note += f"; its unevaluated Gram product took {sage['gram']:.3g} s"
        compare(name, ours["seconds"], "Sage's QQbar", sage["seconds"], note)


if __name__ == "__main__":
    main()
