"""Matrices that are real by their form."""

from typing import Any

from exactcs._checker.claims.reality import is_real
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.design import Design
from exactcs._checker.kinds.gram import Gram
from exactcs._checker.kinds.harmonic import Harmonic, HarmonicRealForm
from exactcs._checker.kinds.naimark import Naimark


@accelerates(is_real)
def real_by_form(matrix: Matrix) -> Any:
    match matrix.unshuffled():
        case Design() as design:
            is_plainly_real = design.real_form or all(h.root_order <= 2 for h in design.matrices)
        case Harmonic() as frame:
            is_plainly_real = frame.hartley or frame.order == 2
        case Gram() as gram:
            is_plainly_real = all(x == x.conjugate() for x in gram.values)
        case Naimark() as complement:
            is_plainly_real = is_real(complement.inner)
        case other:
            is_plainly_real = isinstance(other, HarmonicRealForm)
    return is_plainly_real or NotImplemented
