"""Independent pieces of work, side by side. Compiled code and NumPy let other threads run.

Give each piece its own random generator, and no result can depend on the number of cores.
"""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import numpy as np

Item = TypeVar("Item")
Key = TypeVar("Key")
Result = TypeVar("Result")

MOST_AT_ONCE = 4  # a large fit takes half a gigabyte

# A thread that returns from compiled code waits this long for one that is running Python. The
# default, 5 ms, is longer than most of our calls.
sys.setswitchinterval(min(sys.getswitchinterval(), 0.0002))


def in_background(
    work: Callable[..., Result], *args: Any, **options: Any
) -> Future[Result]:
    """Start `work(*args, **options)`. The future's `result()` waits for it, or raises its error."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work(*args, **options))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run).start()
    return future


def in_turn(work: Callable[..., Result], *args: Any, **options: Any) -> Future[Result]:
    """As `in_background`, but wait for a free core. The work must not wait for a later turn."""
    return _queue().submit(work, *args, **options)


def side_by_side(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """As `map`, with a few items in hand at once. Memory does not grow with their number."""
    started: deque[Future[Result]] = deque()
    for item in items:
        started.append(in_background(work, item))
        if len(started) >= min(_cores() + 1, MOST_AT_ONCE):
            yield started.popleft().result()
    while started:
        yield started.popleft().result()


def together(
    jobs: Mapping[Key, Callable[..., Result]], generator: np.random.Generator
) -> dict[Key, Result]:
    """Do jobs side by side. Each is called with a `generator` of its own, spawned from this."""
    started = {
        key: in_turn(job, generator=own)
        for (key, job), own in zip(jobs.items(), generator.spawn(len(jobs)), strict=True)
    }
    return {key: future.result() for key, future in started.items()}


@cache
def _queue() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(min(_cores(), MOST_AT_ONCE))


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
