"""Running the points of a sweep, on this computer or on a Dask cluster."""

from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any

import nbformat

from chlamydia_book.datasets import authors
from chlamydia_book.errors import InputError, RunFailed
from chlamydia_book.running.execute import execute, side_by_side
from chlamydia_book.running.grid import Point, fingerprint
from chlamydia_book.running.run import overrides, package_versions

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 60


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
    points: Sequence[Point], address: str
) -> Generator[tuple[Point, Outcome], None, None]:
    """Yield each point as it ends. The workers need the book, but share no folder with us."""
    with _connect(address) as client:
        from distributed import KilledWorker, as_completed

        futures = {client.submit(attempt, *_pack(p), pure=False): p for p in points}
        for future in as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = Outcome(error="Every worker that took this point died.")
            except (CancelledError, OSError) as error:
                raise RunFailed(
                    f"The cluster at {address} failed ({error}). Repeat the command to resume."
                ) from None
            yield futures.pop(future), outcome
            future.release()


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
