"""An executor of local processes, which are started as new interpreters.

Unlike those of `multiprocessing`, they never run the caller's script again, so it needs no `__main__` guard.
Unlike loky's too, they import nothing from the current folder, are replaced one by one if they crash, end
when their parent does, even if it is killed, and may be more than 61 on Windows.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

IN_WORKER = "EXACTCS_WORKER"
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_ATTEMPTS = 3
# The path comes first, as it starts with the current folder. What a task prints must not get among replies.
_START = (
    "import sys; sys.path[:] = sys.argv[1:]; import os;"
    f"replies = os.dup(1); os.dup2(2, 1); from {__name__} import serve; serve(replies)"
)


def processors() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


class LocalPool(ThreadPoolExecutor):
    """Each thread hands its tasks to a process of its own, and starts another if that one dies."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._guard, self._closed = threading.Lock(), False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._call, (fn, args, kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Abandons the tasks that have not finished."""
        with self._guard:
            self._closed = True
            for process in self._processes.values():
                process.kill()
        super().shutdown(cancel_futures=True)
        for process in self._processes.values():
            _reap(process)

    def _process(self) -> subprocess.Popen[bytes]:
        with self._guard:
            if self._closed:
                raise BrokenExecutor("the pool is shut down")
            if (me := threading.get_ident()) not in self._processes:
                self._processes[me] = _start()
            return self._processes[me]

    def _call(self, task: object) -> Any:
        parcel = pickle.dumps(task)
        for _ in range(_ATTEMPTS):
            process = self._process()
            assert process.stdin
            assert process.stdout
            try:
                process.stdin.write(parcel)
                process.stdin.flush()
                value, error = pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                with self._guard:
                    del self._processes[threading.get_ident()]
                _reap(process)
                continue
            if error is not None:
                raise error
            return value
        raise BrokenExecutor(
            f"a worker died {_ATTEMPTS} times on the same task, last with status {process.returncode}"
        )


def _start() -> subprocess.Popen[bytes]:
    """A worker with one BLAS thread. It is deaf from its first instant to Ctrl-C, which is the parent's."""
    if sys.platform != "win32":  # It inherits the mask of this thread, which is the pool's own.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys((*_THREADS, IN_WORKER), "1"),
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    except OSError as error:
        raise BrokenExecutor(f"a worker cannot be started: {error}") from None


def _reap(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()


def serve(descriptor: int) -> None:
    """A worker's life. The tasks' pipe closes when the parent ends, which a second thread sees at once."""
    tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    replies = os.fdopen(descriptor, "wb")
    while True:
        function, args, kwargs = tasks.get()
        reply: tuple[Any, BaseException | None]
        try:
            reply = function(*args, **kwargs), None
        except BaseException as error:
            reply = None, _portable(error)
        try:
            sys.stdout.flush()
            replies.write(pickle.dumps(reply))
            replies.flush()
        except OSError:
            os._exit(0)


def _portable(error: BaseException) -> BaseException:
    """The error with its traceback as a note, or a stand-in if it would not survive pickling."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError("".join(traceback.format_exception_only(error)).strip())
    error.add_note(f"The worker's traceback:\n{frames}")
    return error
