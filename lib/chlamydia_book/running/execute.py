"""Executing chapters with papermill, each in a process of its own."""

import json
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat import NotebookNode
from rich import progress
from rich.console import Console

from chlamydia_book.datasets import authors
from chlamydia_book.errors import InputError, RunFailed
from chlamydia_book.locations import cache_folder, notebook_path
from chlamydia_book.running import kernel
from chlamydia_book.running.processes import last_words, scratch_folder, started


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
    with scratch_folder() as scratch:
        for relative, content in {**(files or {}), "in.ipynb": path.read_bytes()}.items():
            (scratch / relative).parent.mkdir(parents=True, exist_ok=True)
            (scratch / relative).write_bytes(content)
        (scratch / "values.yaml").write_text(yaml.safe_dump(dict(parameters or {})))
        command = ["papermill", "in.ipynb", "out.ipynb"]
        command += ["-f", "values.yaml", "--no-progress-bar", "--log-level", "ERROR"]
        command += ["--no-request-save-on-cell-execute", "--autosave-cell-every", "0"]
        variables = _kernel_environment(scratch) | dict(environment or {})
        with started(command, scratch, variables) as finish:
            status, log = finish()
            try:
                notebook = read_notebook(scratch / "out.ipynb")
            except (OSError, ValueError):  # not written, or only in part
                notebook = None
    if status or notebook is None:
        raise _failure(path.stem, notebook, last_words(status, log))
    return _tidy(notebook)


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
    folder = scratch / "jupyter" / "kernels" / "python3"
    folder.mkdir(parents=True)
    launch = [sys.executable, "-m", kernel.__name__, "-f", "{connection_file}"]
    description = {"argv": launch, "display_name": "Python 3", "language": "python"}
    (folder / "kernel.json").write_text(json.dumps(description))
    variables = os.environ | {
        "JUPYTER_PATH": str(scratch / "jupyter"),
        "TMPDIR": str(scratch),
        "IPYTHONDIR": str(scratch / "ipython"),
        "CHLAMYDIA_BOOK_CACHE": str(cache_folder().resolve()),
        # Chapters run side by side, and their matrices are too small to gain from threads.
        "OPENBLAS_NUM_THREADS": "1",
    }
    if os.environ.get(authors.VARIABLE):  # it may be relative to the user's folder
        variables[authors.VARIABLE] = str(authors.data_folder())
    return variables


def _failure(chapter: str, notebook: NotebookNode | None, reason: str) -> Exception:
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
    return RunFailed(f"{chapter} stopped before its end: {reason}")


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
