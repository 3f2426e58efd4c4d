"""One trial: draw a signal, add noise, measure, solve and compare."""

import math
import time
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from float_backend._arguments import Array, integer, nonnegative_number, one_of
from float_backend._operators.base import Operator
from float_backend._result import Recovery
from float_backend._watch import raising_interrupts

SignalKind: TypeAlias = Literal["positive", "signed", "complex"]
SupportKind: TypeAlias = Literal["random", "contiguous"]
Key: TypeAlias = tuple[int, int]  # a sparsity, and the number of a trial

EXACT = 1e-8
"""The tolerance where none is given. It suits only a solver that recovers a signal to within rounding."""


def needs_tolerance(cause: str) -> ValueError:
    return ValueError(
        f"{cause}, so answers are not exact: give tolerance= (--tolerance), the error below which a trial "
        "succeeds. Signals have norm 1"
    )


@dataclass(frozen=True)
class Noise:
    """Random noise of a given ℓ2 norm. Before scaling, the sizes of its entries are uniform on (0, 1].

    Attributes:
        norm: the ℓ2 norm. Signals have norm 1.
        kind: "uniform" fills every entry, and "burst" one run of consecutive entries at a random place.
        signed: whether entries get random signs, or random phases if the noisy vector is complex.
        on: "signal" gives y = A(x + e), as in BCHO §5.3.2, and "measurements" gives y = Ax + e.
        length: of a burst. By default it is a twentieth of the vector, rounded up.

    >>> Noise(1e-9, "burst", signed=True)
    Noise(norm=1e-09, kind='burst', signed=True, on='signal', length=None)
    """

    norm: float
    kind: Literal["uniform", "burst"] = "uniform"
    _: KW_ONLY
    signed: bool = False
    on: Literal["signal", "measurements"] = "signal"
    length: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "norm", nonnegative_number("the noise's norm", self.norm))
        one_of("the noise's kind", self.kind, ("uniform", "burst"))
        one_of("on", self.on, ("signal", "measurements"))
        if not isinstance(self.signed, bool):
            raise TypeError(f"signed must be True or False, got {self.signed!r}")
        if self.length is not None:
            object.__setattr__(self, "length", integer("the length of a burst", self.length, 1))
            if self.kind != "burst":
                raise ValueError(f"length is only for burst noise, got {self.length} with uniform noise")

    def _added_to(self, v: Array, rng: np.random.Generator) -> Array:
        length = len(v) if self.kind == "uniform" else self.length or math.ceil(len(v) / 20)
        kind: SignalKind = "positive" if not self.signed else "complex" if v.dtype.kind == "c" else "signed"
        start, noisy = rng.integers(len(v) - length + 1), v.copy()
        noisy[start : start + length] += self.norm * _unit_vector(length, kind, rng)
        return noisy


def _unit_vector(length: int, kind: SignalKind, rng: np.random.Generator) -> Array:
    v: Array = 1 - rng.random(length)  # never 0, so the sparsity is exact
    v /= math.sqrt(np.square(v).sum())
    if kind == "signed":
        v = np.where(rng.random(length) < 0.5, -v, v)
    elif kind == "complex":
        v = v * np.exp(2j * np.pi * rng.random(length))
    return v


class Outcome(NamedTuple):
    sparsity: int
    trial: int
    error: float | None  # None if the solver's answer was not finite
    seconds: float

    def succeeds(self, tolerance: float) -> bool:
        return self.error is not None and self.error < tolerance


@dataclass(frozen=True)
class Experiment:
    """All that a worker needs to run any trial."""

    operator: Operator
    matrix: Any  # as the solver is given it
    solver: Callable[..., Any]
    options: dict[str, Any]
    tell_sparsity: bool
    signal: SignalKind
    noise: Noise | None
    seed: int
    support: SupportKind
    is_exact: bool  # no tolerance was given

    def __post_init__(self) -> None:
        one_of("signal", self.signal, get_args(SignalKind))
        one_of("support", self.support, get_args(SupportKind))
        if self.noise and self.noise.length:
            size = self.operator.shape[1 if self.noise.on == "signal" else 0]
            integer("the length of a burst", self.noise.length, 1, size)

    def draw(self, sparsity: int, trial: int) -> tuple[Array, Array]:
        """x and y. The signal is drawn first, so it is the same under every noise and solver."""
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(sparsity, trial)))
        x = np.zeros(self.operator.shape[1], complex if self.signal == "complex" else float)
        if self.support == "contiguous":
            support = rng.integers(len(x) - sparsity + 1) + np.arange(sparsity)
        else:
            support = rng.choice(len(x), sparsity, replace=False)
        x[support] = _unit_vector(sparsity, self.signal, rng)
        if self.noise is None:
            return x, self.operator @ x
        if self.noise.on == "signal":
            return x, self.operator @ self.noise._added_to(x, rng)
        return x, self.noise._added_to(self.operator @ x, rng)

    def run(self, sparsity: int, trial: int) -> Outcome:
        x, y = self.draw(sparsity, trial)
        told = {"sparsity": sparsity} if self.tell_sparsity else {}
        start = time.perf_counter()
        try:
            with raising_interrupts():
                answer = self.solver(self.matrix, y, **self.options, **told)
        except Exception as error:
            error.add_note(f"in trial {trial} at sparsity {sparsity}")
            raise
        seconds = time.perf_counter() - start
        is_converged = isinstance(answer, Recovery) and answer.converged
        if self.is_exact and is_converged and answer.residual > EXACT * np.linalg.norm(y):
            raise needs_tolerance(f"the solver settles for a residual of {answer.residual:.2g}")
        found = getattr(answer, "x", answer)
        vector = np.asarray(found) if isinstance(found, list | np.ndarray) else np.asarray(None)
        if vector.dtype.kind not in "biufc" or vector.shape not in (x.shape, (len(x), 1)):
            got = f"{vector.dtype} of shape {vector.shape}" if vector.ndim else type(found).__name__
            raise ValueError(f"solver must return {len(x)} numbers, or an object with them as .x, got {got}")
        with np.errstate(over="ignore", invalid="ignore"):
            distance = float(np.linalg.norm(vector.ravel() - x))
        return Outcome(sparsity, trial, distance if math.isfinite(distance) else None, round(seconds, 6))
