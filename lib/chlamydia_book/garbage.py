"""Python's garbage collector, set for a process that is ours alone."""

import atexit
import gc


def collect_seldom() -> None:
    """Spare a second or two. Large libraries make a million objects, none of them garbage."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)  # the system takes the memory back faster than Python can
