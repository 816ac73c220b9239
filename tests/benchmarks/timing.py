"""What a benchmark returns, and how it is timed."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Measurement:
    """A figure beside its target. A benchmark first asserts that both answers agree."""

    what: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self):
        return (self.at_least or 0) <= self.value <= (self.at_most or float("inf"))


def best_time(work, repeats=3):
    """The fewest seconds that `work()` took, and its result. The first call may compile."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result
