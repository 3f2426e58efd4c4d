"""What a check may use, and how the operating system is made to hold it to that."""

from __future__ import annotations

import faulthandler
import signal
import sys
import time
from dataclasses import dataclass

MEMORY_BYTES, MEMORY_PER_BYTE = 2**29, 256  # the second is for each byte of the file
LEAST_MEMORY_BYTES = 2**26  # which Python itself needs
BASE_SECONDS, BASE_PER_BYTE = 2.5, 8e-6  # for parsing, and for arithmetic that the sizes do not show
MOST_SECONDS, MOST_PER_BYTE = 600, 150e-6  # that a check may be expected to take
SLACK = 3  # a check may take so many times what is expected
GLIMPSE_SECONDS = 1  # for a check that cannot fit, in case a claim is plainly false
NOTICE_SECONDS = 10
LOADED_AT = time.process_time()
REFERENCE_SECONDS = 0.0006  # that `slowness` takes on the machine of the estimates


@dataclass(frozen=True)
class Limits:
    """Times are the processor's, so that a busy machine gives the same verdicts."""

    memory: int
    base: float
    most: float
    glimpse: float

    @staticmethod
    def of(budget: float, file_bytes: int, slower: float) -> Limits:
        memory = int(budget * (MEMORY_BYTES + MEMORY_PER_BYTE * file_bytes))
        reading = BASE_PER_BYTE * file_bytes
        times = (
            BASE_SECONDS + reading,
            MOST_SECONDS + MOST_PER_BYTE * file_bytes,
            GLIMPSE_SECONDS + reading / 5,
        )
        return Limits(max(memory, LEAST_MEMORY_BYTES), *(budget * slower * seconds for seconds in times))


def slowness() -> float:
    """How many times slower this machine is than that of the estimates, or 1."""

    def trial() -> float:
        start = time.perf_counter()
        sum(k * k % 1009 for k in range(10_000))
        return time.perf_counter() - start

    return max(1, min(trial() for _ in range(5)) / REFERENCE_SECONDS)


def limit_memory(size: int) -> bool:
    """Returns whether the platform holds this process to it."""
    if sys.platform in ("win32", "darwin"):  # macOS takes the limit, and does not enforce it
        return False
    try:
        import resource

        inherited = [limit for limit in resource.getrlimit(resource.RLIMIT_AS) if limit >= 0]
        resource.setrlimit(resource.RLIMIT_AS, (min(size, 2**62, *inherited),) * 2)
    except (ImportError, OSError, ValueError):
        return False
    return True


def limit_time(seconds: float) -> None:
    """End this process once it has run so long since it loaded, even within one long multiplication."""
    left = LOADED_AT + seconds - time.process_time()
    if left <= 0:
        raise TimeoutError
    left = min(left + 0.001, 10**8)
    if hasattr(signal, "setitimer"):
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGPROF])
        signal.setitimer(signal.ITIMER_PROF, left)
    else:
        faulthandler.dump_traceback_later(min(left, 10**6), exit=True)
