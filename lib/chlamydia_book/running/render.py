"""Rendering executed notebooks to HTML with Jupyter Book, away from the checkout."""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode

from chlamydia_book.errors import RunFailed
from chlamydia_book.locations import SOURCE
from chlamydia_book.running.execute import call
from chlamydia_book.running.layout import drop_links


def stage_book(notebooks: Mapping[str, NotebookNode], root: Path) -> None:
    """Put the book's sources in `root`, with these notebooks as its chapters."""
    shutil.copytree(SOURCE / "book", root / "book", copy_function=shutil.copyfile)
    for name in ("_config.yml", "_toc.yml"):
        shutil.copyfile(SOURCE / name, root / name)
    (root / "chapters").mkdir()
    for chapter, notebook in notebooks.items():
        nbformat.write(notebook, root / "chapters" / f"{chapter}.ipynb")


def render(root: Path, html: Path) -> None:
    """Render the book in `root` into the folder `html`. Any warning is an error."""
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    command += ["build", ".", "-W", "-n", "--keep-going", "--all", "-q"]
    status, log = call(command, root, os.environ | {"NO_COLOR": "1", "PYTHONUTF8": "1"})
    if status:
        findings = [
            line for line in log.splitlines() if re.search("WARNING|ERROR|CRIT", line)
        ]
        raise RunFailed("Rendering failed:\n" + ("\n".join(findings) or log[-3000:]))
    shutil.copytree(root / "_build" / "html", html, dirs_exist_ok=True)


def render_alone(notebook: NotebookNode, html: Path) -> None:
    """Render one chapter as html/index.html, with the glossary and the source that it links to."""
    configuration = yaml.safe_load((SOURCE / "_config.yml").read_text(encoding="utf-8"))
    # With a reader's own values a cell may warn; the page shows it, and the run is kept.
    configuration["execute"]["stderr_output"] = "show"
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        shutil.copytree(SOURCE / "book", root / "book", copy_function=shutil.copyfile)
        (root / "_config.yml").write_text(yaml.safe_dump(configuration), encoding="utf-8")
        contents = "format: jb-book\nroot: index\nchapters:\n  - file: book/glossary\n"
        (root / "_toc.yml").write_text(contents, encoding="utf-8")
        nbformat.write(drop_links(notebook, keep=lambda _: False), root / "index.ipynb")
        render(root, html)
