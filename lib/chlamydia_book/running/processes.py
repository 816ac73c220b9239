"""Child processes that never outlive us, one at a time or side by side."""

import itertools
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from chlamydia_book.running import tethered

Job = TypeVar("Job")
Result = TypeVar("Result")

GRACE_SECONDS = 10  # for a child to stop what it has started

_running: set[subprocess.Popen[bytes]] = set()
_running_lock = threading.Lock()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder, which a child that runs in it removes if we are killed."""
    options = {"prefix": tethered.SCRATCH_PREFIX, "ignore_cleanup_errors": True}
    with tempfile.TemporaryDirectory(**options) as name:  # type: ignore[call-overload]
        yield Path(name)


@contextmanager
def started(
    command: Sequence[str], folder: Path, variables: Mapping[str, str]
) -> Iterator[Callable[[], tuple[int, str]]]:
    """Start `python -m COMMAND`. What is yielded waits for its exit status and its output."""
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            [sys.executable, "-m", tethered.__name__, *command],
            cwd=folder,
            env=variables,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            start_new_session=True,  # so that only we hear Ctrl-C, and can end it in order
        )

        def finish() -> tuple[int, str]:
            process.wait()
            log.seek(0)
            return process.returncode, log.read().decode(errors="replace")

        with _running_lock:
            _running.add(process)
        try:
            yield finish
        finally:
            with _running_lock:
                _running.discard(process)
                _let_go(process)
            with suppress(subprocess.TimeoutExpired):
                process.wait(GRACE_SECONDS)
            process.kill()


def last_words(status: int, log: str) -> str:
    """Why a child failed, without its traceback."""
    if "No space left on device" in log or "Disk quota exceeded" in log:
        return (
            f"there is no space left in {tempfile.gettempdir()}. Free some, or set TMPDIR to a "
            "folder on another disk."
        )
    if status < 0 or "DeadKernelError" in log or "Kernel died" in log:
        return (
            "its process was killed, perhaps for lack of memory. A chapter may need 2 GB."
        )
    return next(
        (line for line in reversed(log.splitlines()) if line.strip()), "it gave no reason."
    )


def side_by_side(
    work: Callable[[Job], Result], jobs: Iterable[Job], workers: int | None = None
) -> Iterator[tuple[Job, Future[Result]]]:
    """Do jobs at once, one for each core, and yield each as it ends. No result is kept.

    If the caller stops early, waiting jobs are dropped and running ones killed.
    """
    workers, waiting = workers or default_workers(), iter(jobs)
    pool = ThreadPoolExecutor(workers)
    futures: dict[Future[Result], Job] = {}
    try:
        while True:
            for job in itertools.islice(waiting, 2 * workers - len(futures)):
                futures[pool.submit(work, job)] = job
            if not futures:
                return
            future = wait(futures, return_when=FIRST_COMPLETED).done.pop()
            yield futures.pop(future), future
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        while any(future.running() for future in futures):
            with _running_lock:
                for process in _running:
                    _let_go(process)
            threading.Event().wait(0.05)


def default_workers() -> int:
    """One for each core, but at most four: a chapter may take 2 GB."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    )
    return min(cores or 1, 4)


def _let_go(process: subprocess.Popen[bytes]) -> None:
    if process.stdin:
        process.stdin.close()
