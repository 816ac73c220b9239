"""What a benchmark returns, and how it is timed."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from subprocess import DEVNULL

from chlamydia_book.datasets import authors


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


def cold(*arguments, variables=os.environ):
    """The cost of a command that writes --out, with nothing yet compiled by JAX."""
    with tempfile.TemporaryDirectory() as folder:
        places = {
            authors.VARIABLE: str(authors.data_folder()),
            "CHLAMYDIA_BOOK_CACHE": folder,
        }
        return command_cost(*arguments, "--out", "out", cwd=folder, env=variables | places)


def command_cost(*arguments, **options):
    """The seconds and the peak megabytes of one `chlamydia-book` command, on Linux."""
    command = [sys.executable, "-m", "chlamydia_book", *map(str, arguments)]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=DEVNULL, stderr=DEVNULL, **options)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_maxrss / 1024
