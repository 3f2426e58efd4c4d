"""Compiling inner loops with Numba, whose cache on disk only saves time and so is never a reason to fail."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
_compiling = threading.Lock()


@cache
def compiled(function: Callable[P, T], *helpers: Callable[..., Any], inlined: bool = False) -> Callable[P, T]:
    """The function as machine code that releases the GIL. Numba is loaded at its first call.

    `helpers` are the functions that it calls. They must be in its file, by whose date the cache is kept.
    If they are `inlined`, it is slower to compile, but passes arrays to them at no cost.
    """
    by_signature: dict[tuple[Any, ...], Callable[P, T]] = {}

    def prepare(arguments: tuple[Any, ...]) -> Callable[P, T]:
        import numba

        signature = _signature(arguments)
        with _compiling:
            if signature not in by_signature:
                for helper in () if by_signature else helpers:
                    numba.extending.register_jitable(inline="always" if inlined else "never")(helper)
                by_signature[signature] = _compile(function, signature)
        return by_signature[signature]

    def run(*arguments: P.args, **keywords: P.kwargs) -> T:
        kernel = by_signature.get(_signature(arguments)) if by_signature else None
        return (kernel or _beyond_signals(prepare, arguments))(*arguments, **keywords)

    return run


def _signature(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    import numba

    return tuple(map(numba.typeof, arguments))


def _beyond_signals(work: Callable[[Any], T], argument: Any) -> T:
    """In another thread, while this one waits for it or for Ctrl-C. LLVM's callbacks would swallow that."""
    thread = ThreadPoolExecutor(1)
    try:
        return thread.submit(work, argument).result()
    finally:
        thread.shutdown(wait=False)


def _compile(function: Callable[..., Any], signature: tuple[Any, ...]) -> Any:
    """From the cache, or else into an emptied cache, or else without one.

    A damaged pickle can raise anything. A fault of the function itself is raised again by the last way.
    """
    import numba

    njit: Any = numba.njit
    for is_damaged in (False, True):
        with suppress(Exception):
            kernel = njit(cache=True, nogil=True)(function)
            if is_damaged:
                kernel.recompile()  # which empties the cache
            kernel.compile(signature)
            return kernel
    return njit([signature], nogil=True)(function)
