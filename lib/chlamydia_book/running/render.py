"""Rendering executed notebooks to HTML with Jupyter Book, away from the checkout."""

import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode

from chlamydia_book.errors import RunFailed
from chlamydia_book.locations import SOURCE
from chlamydia_book.running.layout import drop_links
from chlamydia_book.running.processes import last_words, scratch_folder, started
from chlamydia_book.running.renderer import READY


def stage_book(notebooks: Mapping[str, NotebookNode], root: Path) -> None:
    """Put the book's sources in `root`, with these notebooks as its chapters."""
    shutil.copytree(SOURCE / "book", root / "book", copy_function=shutil.copyfile)
    for name in ("_config.yml", "_toc.yml"):
        shutil.copyfile(SOURCE / name, root / name)
    (root / "chapters").mkdir()
    for chapter, notebook in notebooks.items():
        nbformat.write(notebook, root / "chapters" / f"{chapter}.ipynb")


@contextmanager
def renderer(coming: Iterable[Path] = ()) -> Iterator[tuple[Path, Callable[[Path], None]]]:
    """An empty folder for a book's sources, and a function that renders them to a folder.

    Its process starts at once, and gets ready for the `coming` notebooks. A warning is an error.
    """
    command = ["chlamydia_book.running.renderer", *map(str, coming)]
    variables = os.environ | {"NO_COLOR": "1", "PYTHONUTF8": "1"}
    with scratch_folder() as root, started(command, root, variables) as finish:

        def render(html: Path) -> None:
            (root / READY).touch()
            status, log = finish()
            if status:
                found = [n for n in log.splitlines() if re.search("WARNING|ERROR|CRIT", n)]
                reason = "\n".join(found) or last_words(status, log)
                raise RunFailed(f"Rendering failed: {reason}")
            shutil.copytree(root / "_build" / "html", html, dirs_exist_ok=True)

        yield root, render


def stage_alone(notebook: NotebookNode, root: Path) -> None:
    """Put in `root` the sources of a book of one chapter, with the glossary that it links to."""
    configuration = yaml.safe_load((SOURCE / "_config.yml").read_text(encoding="utf-8"))
    # With a reader's own values a cell may warn; the page shows it, and the run is kept.
    configuration["execute"]["stderr_output"] = "show"
    shutil.copytree(SOURCE / "book", root / "book", copy_function=shutil.copyfile)
    (root / "_config.yml").write_text(yaml.safe_dump(configuration), encoding="utf-8")
    contents = "format: jb-book\nroot: index\nchapters:\n  - file: book/glossary\n"
    (root / "_toc.yml").write_text(contents, encoding="utf-8")
    nbformat.write(drop_links(notebook, keep=lambda _: False), root / "index.ipynb")


def render_alone(notebook: NotebookNode, html: Path) -> None:
    """Render one chapter as html/index.html."""
    with renderer() as (root, render):
        stage_alone(notebook, root)
        render(html)
