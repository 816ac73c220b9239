"""Rerunning one chapter, and the files that a run leaves."""

import base64
import json
import platform
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from chlamydia_book import record
from chlamydia_book.locations import notebook_path
from chlamydia_book.running.execute import execute, progress_bar
from chlamydia_book.running.folders import whole_folder
from chlamydia_book.running.render import renderer, stage_alone
from chlamydia_book.running.values import RUN_FORMAT
from chlamydia_book.settings.base import ChapterSettings

PACKAGES = ("chlamydia-book", "numpy", "scipy", "pandas", "sympy", "jax", "numpyro")


def run(
    settings: ChapterSettings, out: Path, report: Callable[[str], None] = lambda _: None
) -> Path:
    """Execute a chapter into the folder `out`, and return the page to open."""
    with (
        whole_folder(out, f"run {settings.chapter}") as draft,
        progress_bar() as bar,
        renderer([notebook_path(settings.chapter)]) as (root, render),
    ):
        task = bar.add_task(f"Executing {settings.chapter}", total=None)
        notebook = execute(settings.chapter, overrides(settings))
        write_results(notebook, draft)
        bar.update(task, description="Rendering")
        stage_alone(notebook, root)
        render(draft)
    for warning in record.read_record(notebook).warnings:
        report(f"Warning: {warning}")
    return out / "index.html"


def overrides(settings: ChapterSettings) -> dict[str, Any]:
    """The values that papermill must inject."""
    return settings.model_dump(mode="json", exclude_defaults=True)


def write_results(
    notebook: NotebookNode, folder: Path, versions: dict[str, str] | None = None
) -> None:
    """Write the notebook, its figures, scorecard.csv, results.json and run.json."""
    kept = record.read_record(notebook)
    nbformat.write(notebook, folder / f"{kept.chapter}.ipynb")
    (folder / "figures").mkdir()
    for name, output in record.marked_outputs(notebook, "figure"):
        image = base64.b64decode(output["data"]["image/png"])
        (folder / "figures" / f"{name}.png").write_bytes(image)
    kept.scorecard().to_csv(folder / "scorecard.csv", index=False)
    write_json(folder / "results.json", kept.results)
    description = {
        "format_version": RUN_FORMAT,
        "chapter": kept.chapter,
        "parameters": kept.parameters,
        "seed": kept.parameters["seed"],
        "data_checksums": kept.checksums,
        "package_versions": versions or package_versions(),
        "warnings": kept.warnings,
    }
    write_json(folder / "run.json", description)


def package_versions() -> dict[str, str]:
    """The versions on which a run's numbers depend."""
    return {"python": platform.python_version()} | {
        name: version(name) for name in PACKAGES
    }


def write_json(path: Path, content: Any) -> None:
    """Write JSON for people to read."""
    text = json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False)
    # A file's name may hold bytes that are not text; JSON reads these escapes back.
    path.write_text(text + "\n", encoding="utf-8", errors="backslashreplace")
