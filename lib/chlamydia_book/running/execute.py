"""Executing chapters with papermill, each in a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any, TypeVar

import nbformat
import yaml
from nbformat import NotebookNode
from rich import progress
from rich.console import Console

from chlamydia_book.datasets import authors
from chlamydia_book.errors import InputError, RunFailed
from chlamydia_book.locations import cache_folder, notebook_path

Job = TypeVar("Job")
Result = TypeVar("Result")

_running: set[subprocess.Popen[bytes]] = set()
_running_lock = threading.Lock()


def read_notebook(path: Path) -> NotebookNode:
    """A notebook from disk."""
    return nbformat.read(path, as_version=4)


def execute(
    source: str | Path,
    parameters: Mapping[str, Any] | None = None,
    environment: Mapping[str, str] | None = None,
    files: Mapping[str, bytes] | None = None,
) -> NotebookNode:
    """Execute a chapter, given by name, or the notebook at a path, in a scratch folder.

    `files` are written in that folder first, by relative path.
    """
    path = notebook_path(source) if isinstance(source, str) else source
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for relative, content in {**(files or {}), "in.ipynb": path.read_bytes()}.items():
            (scratch / relative).parent.mkdir(parents=True, exist_ok=True)
            (scratch / relative).write_bytes(content)
        (scratch / "values.yaml").write_text(yaml.safe_dump(dict(parameters or {})))
        command = [sys.executable, "-m", "papermill", "in.ipynb", "out.ipynb"]
        command += ["-f", "values.yaml", "--no-progress-bar", "--log-level", "ERROR"]
        command += ["--no-request-save-on-cell-execute", "--autosave-cell-every", "0"]
        variables = _kernel_environment(scratch) | dict(environment or {})
        status, log = call(command, scratch, variables)
        output = scratch / "out.ipynb"
        notebook = read_notebook(output) if output.exists() else None
    if status or notebook is None:
        raise _failure(path.stem, notebook, log)
    return _tidy(notebook)


def call(
    command: Sequence[str], folder: Path, variables: Mapping[str, str]
) -> tuple[int, str]:
    """Run a command to its end, and return its exit status and all that it printed."""
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=variables,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
        with _running_lock:
            _running.add(process)
        try:
            process.wait()
        finally:
            process.kill()  # a kernel notices that its parent has gone, and follows
            with _running_lock:
                _running.discard(process)
        log.seek(0)
        return process.returncode, log.read().decode(errors="replace")


def side_by_side(
    work: Callable[[Job], Result], jobs: Sequence[Job], workers: int | None = None
) -> Iterator[tuple[Job, Future[Result]]]:
    """Do jobs at once, one for each core, and yield each as it ends.

    If the caller stops early, waiting jobs are dropped and running ones killed.
    """
    pool = ThreadPoolExecutor(workers or default_workers())
    futures = {pool.submit(work, job): job for job in jobs}
    try:
        for future in as_completed(futures):
            yield futures[future], future
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        while any(future.running() for future in futures):
            with _running_lock:
                for process in _running:
                    process.kill()
            threading.Event().wait(0.05)


def default_workers() -> int:
    """One for each core, but at most four: a chapter may take 2 GB."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    )
    return min(cores or 1, 4)


def progress_bar() -> progress.Progress:
    """A progress display on the terminal, which leaves nothing in a log."""
    console = Console(stderr=True)
    return progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )


def _kernel_environment(scratch: Path) -> dict[str, str]:
    """Variables under which the kernel called python3 is this very Python."""
    kernel = scratch / "jupyter" / "kernels" / "python3"
    kernel.mkdir(parents=True)
    launch = [sys.executable, "-m", "ipykernel", "-f", "{connection_file}"]
    description = {"argv": launch, "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(description))
    variables = os.environ | {
        "JUPYTER_PATH": str(scratch / "jupyter"),
        "IPYTHONDIR": str(scratch / "ipython"),
        "CHLAMYDIA_BOOK_CACHE": str(cache_folder().resolve()),
        # Chapters run side by side, and their matrices are too small to gain from threads.
        "OPENBLAS_NUM_THREADS": "1",
    }
    if os.environ.get(authors.VARIABLE):  # it may be relative to the user's folder
        variables[authors.VARIABLE] = str(authors.data_folder())
    return variables


def _failure(chapter: str, notebook: NotebookNode | None, log: str) -> Exception:
    for cell in notebook.cells if notebook else []:
        for output in cell.get("outputs", []):
            if output.output_type != "error":
                continue
            if output.ename in ("InputError", "DataUnavailable"):
                return InputError(output.evalue)
            return RunFailed(
                f"{chapter} stopped with {output.ename}: {output.evalue}\n"
                f"in this cell:\n\n{cell.source}"
            )
    return RunFailed(f"{chapter} stopped before its end:\n{log[-2000:]}")


def _tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop times and paths, which differ between runs, and fold the code behind prose."""
    notebook.metadata = nbformat.from_dict(
        {
            "kernelspec": {
                "display_name": "Python 3",
                "language": "python",
                "name": "python3",
            },
            "language_info": {"name": "python", "pygments_lexer": "ipython3"},
        }
    )
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        cell.metadata = nbformat.from_dict({"tags": tags} if tags else {})
        if {"remove-input", "hide-input", "check"} & set(tags):
            cell.metadata.jupyter = {"source_hidden": True}
    return notebook
