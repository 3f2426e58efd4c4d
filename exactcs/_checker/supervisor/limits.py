"""What a check may use, and how the operating system is made to hold it to that."""

import signal
import sys
import time

# Each pair is an allowance, and a further one for each byte of the file. A small file can describe a large
# matrix, or a long enumeration.
CHECK_SECONDS = 2000, 500e-6
PARSE_SECONDS = 10, 30e-6  # for a job that only parses
MEMORY_BYTES = 2**29, 256
LEAST_MEMORY_BYTES = 2**26  # which Python itself needs
STACK_BYTES = 2**20  # of the child's second thread
RESERVED_BYTES = STACK_BYTES + 2**26  # of address space, which that thread holds and hardly uses
HAS_PROCESSOR_TIMER = hasattr(signal, "setitimer")


def allowed(limit: tuple[float, float], file_bytes: int, budget: float) -> float:
    return budget * (limit[0] + limit[1] * file_bytes)


def limit_memory(size: int) -> bool:
    """Returns whether the platform holds this process to it."""
    if sys.platform in ("win32", "darwin"):  # macOS takes the limit, and does not enforce it
        return False
    try:
        import resource

        space = max(size, LEAST_MEMORY_BYTES) + RESERVED_BYTES
        inherited = [limit for limit in resource.getrlimit(resource.RLIMIT_AS) if limit >= 0]
        resource.setrlimit(resource.RLIMIT_AS, (min(space, 2**62, *inherited),) * 2)
    except (ImportError, OSError, ValueError):
        return False
    return True


def limit_time(seconds: float) -> None:
    """End this process by SIGPROF once it has had so much of the processor, even within one multiplication.

    So a busy machine gives the same verdicts.
    """
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGPROF])
    if (left := seconds - time.process_time()) <= 0:
        signal.raise_signal(signal.SIGPROF)
    signal.setitimer(signal.ITIMER_PROF, min(left, 10**8))
