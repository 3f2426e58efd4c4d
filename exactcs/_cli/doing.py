"""What a command is busy with, in words."""

import sys
import threading
import traceback

_WORDS = {
    "exactcs._files": "reading or writing a file",
    "exactcs._designs": "building the design",
    "exactcs._constructions": "building the matrix",
    "exactcs._certify": "proving",
    "exactcs._checking": "checking",
    "float_backend": "solving",
}


def doing() -> str:
    """From the outermost of these parts that the main thread is in."""
    frames = traceback.walk_stack(sys._current_frames()[threading.main_thread().ident or 0])
    modules = reversed([str(frame.f_globals.get("__name__")) for frame, _ in frames])
    return next((_WORDS[part] for name in modules for part in _WORDS if name.startswith(part)), "working")
