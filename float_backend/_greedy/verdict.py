"""What `converged` means for a solver that has no dual certificate."""

from float_backend._problem import Problem, Signal
from float_backend._result import Reason, Recovery


def verdict(
    problem: Problem,
    x: Signal,
    sigma: float,
    independent: bool = True,
    suspect: int | None = None,
    most: int = 0,
) -> Recovery:
    """Accept x if it fits y, on independent columns, and is sparse enough for that to mean something.

    Any n independent columns fit any y, and a greedy choice of nearly n fits it to rounding error. No wide
    matrix tells apart all signals of more than n/2 entries, so that is where a fit stops being evidence.
    Signals that share their support may have more, and give the `most`.
    """
    n, N = problem.A.shape
    residual = problem.residual(x)
    reason: Reason = "interrupted"
    with problem.interruptible():
        if problem.fits(residual, sigma):
            sparse = n >= N or len(x.support) <= (most or max(1, n // 2))
            reason = "converged" if sparse and independent else "not unique"
        elif problem.obstacle != "interrupted" and problem.out_of_reach(residual, suspect=suspect):
            reason = "y is outside the range of A"
        else:
            reason = problem.obstacle or "residual too large"
    return problem.answer(x, residual, reason)
