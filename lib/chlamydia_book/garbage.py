"""Python's garbage collector, which spends seconds on a million objects that are all in use."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

NEW_OBJECTS = 50_000  # between two collections; Python 3.11 waits for 700


def collect_seldom() -> None:
    """For the rest of a process that is ours alone."""
    gc.set_threshold(NEW_OBJECTS)
    atexit.register(gc.freeze)  # the system takes the memory back faster than Python can


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """For one piece of work, in what may be a user's own program."""
    before = gc.get_threshold()
    gc.set_threshold(NEW_OBJECTS)
    try:
        yield
    finally:
        gc.set_threshold(*before)
