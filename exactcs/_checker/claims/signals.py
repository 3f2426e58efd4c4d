"""How a vector is named in a report."""

import hashlib
from itertools import islice

from exactcs._checker.kernel.matrix import Vector, non_zeros
from exactcs._checker.kernel.numbers import common_order, numerator_terms
from exactcs._checker.kernel.square_roots import show


def brief_signal(signal: Vector) -> str:
    """Its first non-zero entries. Unless they say all, a hash of the exact values tells it from any other."""
    vector = non_zeros(sorted(signal.items()))
    entries = [f"{j}: {show(x) if x == x.conjugate() else 'complex'}" for j, x in islice(vector.items(), 4)]
    text = "{" + ", ".join(entries + [f"and {len(vector) - 4} more"] * (len(vector) > 4)) + "}"
    if not any(word in text for word in ("about", "complex", "more")):
        return text
    digest = hashlib.sha256()
    for j, x in vector.items():
        order = common_order([x])
        terms = " ".join(f"{e}:{c:x}" for e, c in sorted(numerator_terms(x, order)))
        digest.update(f"{j} {order} {x.denominator:x} {terms}\n".encode())
    return f"{text} (sha256 {digest.hexdigest()[:32]})"
