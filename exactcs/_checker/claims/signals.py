"""How a signal is named in a report."""

from itertools import islice

from exactcs._checker.kernel.matrix import Vector
from exactcs._checker.kernel.square_roots import show


def brief_signal(signal: Vector) -> str:
    entries = [f"{j}: {show(x) if x == x.conjugate() else 'complex'}" for j, x in islice(signal.items(), 6)]
    return "{" + ", ".join(entries + [f"and {len(signal) - 6} more"] * (len(signal) > 6)) + "}"
