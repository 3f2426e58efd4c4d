"""The `exactcs` command's process: python -m exactcs."""

import atexit
import gc
import os
import signal


def main() -> None:
    """Before the command begins there is nothing to save, so Ctrl-C and SIGTERM end it as undecided."""
    numbers = [each for each in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(each) != signal.SIG_IGN]
    status = 3

    def leave(*_: object) -> None:
        os._exit(status)

    for number in numbers:
        signal.signal(number, leave)
        atexit.register(signal.signal, number, signal.SIG_IGN)  # Python would end with the default action.
    gc.disable()  # What the imports make lives to the end, so collecting it only costs time.
    from exactcs._cli.app import run
    from float_backend._plumbing.stopping import handling

    gc.freeze()
    gc.enable()
    try:
        with handling(*numbers, overriding=leave) as signals:
            status = run()
    except KeyboardInterrupt:
        leave()
    if signals.has_come:  # Its threads are not waited for, as one may be compiling.
        leave()
    raise SystemExit(status)


if __name__ == "__main__":
    main()
