"""Building the whole book."""

from collections.abc import Callable
from pathlib import Path

from nbformat import NotebookNode

from chlamydia_book import record
from chlamydia_book.datasets.authors import DataUnavailable
from chlamydia_book.locations import notebook_path
from chlamydia_book.running.execute import (
    execute,
    progress_bar,
    read_notebook,
)
from chlamydia_book.running.folders import whole_folder
from chlamydia_book.running.generated import gather_scorecard
from chlamydia_book.running.processes import side_by_side
from chlamydia_book.running.render import renderer, stage_book
from chlamydia_book.settings import chapter_names, settings_class

KEPT_NOTICE = (
    "**Stored outputs.** The authors' data files could not be had when this copy of the book "
    "was built, so this page shows the outputs stored with the chapter, which were computed "
    "from those files."
)


def build(out: Path, stored: bool, report: Callable[[str], None]) -> Path:
    """Write out/html and out/scorecard.csv, and return the page to open."""
    paths = {chapter: notebook_path(chapter) for chapter in chapter_names()}
    with whole_folder(out, "build") as draft, renderer(paths.values()) as (root, render):
        notebooks = {chapter: read_notebook(path) for chapter, path in paths.items()}
        if not stored:
            _execute_all(notebooks, report)
        stage_book(notebooks, root)
        gather_scorecard(root).to_csv(draft / "scorecard.csv", index=False)
        with progress_bar() as bar:
            bar.add_task("Rendering", total=None)
            render(draft / "html")
    return out / "html" / "index.html"


def _execute_all(notebooks: dict[str, NotebookNode], report: Callable[[str], None]) -> None:
    """Replace each stored notebook by a fresh one, if its data can be had."""
    runnable = []
    for chapter, notebook in notebooks.items():
        try:
            settings_class(chapter)().checksums()
            runnable.append(chapter)
        except DataUnavailable as error:
            report(f"{chapter}: keeping its stored outputs. {error.reason}")
            for fields, _ in record.marked_outputs(notebook, "record"):
                fields["notices"].append(KEPT_NOTICE)
    with progress_bar() as bar:
        task = bar.add_task("Executing chapters", total=len(runnable))
        for done, (chapter, finished) in enumerate(
            side_by_side(execute, runnable), start=1
        ):
            notebooks[chapter] = finished.result()
            bar.advance(task)
            report(f"{chapter}: executed ({done} of {len(runnable)}).")
            for warning in record.read_record(notebooks[chapter]).warnings:
                report(f"{chapter}: warning: {warning}")
