"""Running the points of a sweep, on this computer or on a Dask cluster."""

import itertools
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import partial
from typing import Any

import nbformat

from chlamydia_book.datasets import authors
from chlamydia_book.errors import InputError, RunFailed, describe
from chlamydia_book.running.execute import execute
from chlamydia_book.running.grid import Point, fingerprint
from chlamydia_book.running.processes import side_by_side
from chlamydia_book.running.run import overrides, package_versions

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 60
POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Outcome:
    """An executed notebook as JSON and the versions that made it, or else an error."""

    notebook: str = ""
    versions: dict[str, str] | None = None
    error: str = ""


def run_here(
    points: Sequence[Point], workers: int | None
) -> Generator[tuple[Point, Outcome], None, None]:
    """Yield each point as it ends."""
    for point, future in side_by_side(lambda p: attempt(*_pack(p)), points, workers):
        yield point, future.result()


def run_on_cluster(
    points: Sequence[Point], address: str, report: Callable[[str], None]
) -> Generator[tuple[Point, Outcome], None, None]:
    """Yield each point as it ends. The workers need the book, but share no folder with us."""
    with _connect(address) as client:
        waiting, futures = iter(points), dict[Any, Point]()
        try:
            while True:
                # A few for each thread, so that neither we nor the cluster hold the whole grid.
                room = 4 * _threads(client, address, report) - len(futures)
                for point in itertools.islice(waiting, max(room, 0)):
                    futures[client.submit(attempt, *_pack(point), pure=False)] = point
                if not futures:
                    return
                for future in [future for future in futures if future.done()]:
                    if (outcome := _outcome(client, future)) is None:
                        break
                    yield futures.pop(future), outcome
                    future.release()
                time.sleep(POLL_SECONDS)
        except (CancelledError, OSError) as error:
            raise RunFailed(
                f"The cluster at {address} failed ({error}). Repeat the command to resume."
            ) from None


def _threads(client: Any, address: str, report: Callable[[str], None]) -> int:
    """How many points the cluster can run at once. If none, wait a while for a worker."""
    if client.status != "running":
        raise ConnectionError("the scheduler has gone")
    if threads := sum(client.nthreads().values()):
        return threads
    report(f"The cluster has no workers left. Waiting {FIRST_WORKER_SECONDS} s for one.")
    try:
        client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
    except TimeoutError:
        raise RunFailed(
            f"The cluster at {address} has no workers. Start some, and repeat the command to "
            "resume."
        ) from None
    return 1


def _outcome(client: Any, future: Any) -> Outcome | None:
    """None if it does not arrive: its worker may have died, and it is then run again."""
    from distributed import KilledWorker

    if future.status != "error":
        try:
            return client.sync(
                partial(client.gather, future, asynchronous=True),
                callback_timeout=CONNECT_SECONDS,
            )
        except TimeoutError:
            return None
    if isinstance(error := future.exception(), KilledWorker):
        return Outcome(error="Every worker that took this point died.")
    return Outcome(error=f"The worker failed: {error!r}")


def attempt(
    chapter: str, code: str, parameters: dict[str, Any], files: dict[str, bytes]
) -> Outcome:
    """Execute one point from what was sent, wherever this happens to be."""
    if code != fingerprint(chapter):
        return Outcome(
            error="The worker has another version of the book. Install the same one."
        )
    try:
        notebook = execute(chapter, parameters, {authors.VARIABLE: "data"}, files)
    except (InputError, RunFailed) as error:
        return Outcome(error=str(error))
    except OSError as error:
        return Outcome(error=describe(error))
    return Outcome(nbformat.writes(notebook), package_versions())


def _pack(point: Point) -> tuple[str, str, dict[str, Any], dict[str, bytes]]:
    """The arguments of `attempt`. Data files travel with them, and land in data/."""
    settings, parameters = point.settings, overrides(point.settings)
    if path := settings.user_path():
        parameters["data"] = "data" if path.is_dir() else f"data/{path.name}"
    files = {f"data/{name}": p.read_bytes() for name, p in settings.data_files().items()}
    return settings.chapter, fingerprint(settings.chapter), parameters, files


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install the book with its extra: in a clone, "
            "`pip install '.[cluster]'`."
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"--scheduler {address} does not answer. Give the address that `dask scheduler` "
            "prints, such as tcp://127.0.0.1:8786."
        ) from None
    try:
        client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
    except TimeoutError:
        client.close()
        raise InputError(
            f"--scheduler {address} has no workers. Start some with `dask worker {address}`."
        ) from None
    return client
