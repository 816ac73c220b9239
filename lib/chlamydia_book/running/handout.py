"""Notebooks for a class: one set without the solutions, and one with them."""

import itertools
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from chlamydia_book.locations import PRIMER, notebook_path
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.running.folders import whole_folder
from chlamydia_book.running.layout import drop_links, tagged
from chlamydia_book.settings import chapter_names, settings_class

HOW_TO_RUN = (
    "> **To begin,** choose *Run → Run All Cells*. Until then you see the outputs of the book's "
    "full run. This copy has `quick = True`, so yours will use fewer draws and leave out the "
    "side analyses. Click on a folded cell to see its code."
)
NEEDS_DATA = (
    " The first run downloads the authors' data files. With no network, set "
    '`data = "example"` among the parameters to use simulated data.'
)


def write_handout(out: Path) -> None:
    """Write out/students and out/teacher."""
    with whole_folder(out, "handout") as draft:
        for reader in ("students", "teacher"):
            (draft / reader).mkdir()
            nbformat.write(_beside_the_others(PRIMER), draft / reader / PRIMER.name)
            for chapter in chapter_names():
                notebook = class_copy(chapter, solutions=reader == "teacher")
                nbformat.write(notebook, draft / reader / f"{chapter}.ipynb")


def class_copy(chapter: str, solutions: bool) -> NotebookNode:
    """A chapter with `quick` on, and its solutions either labelled or replaced by a blank."""
    notebook = _beside_the_others(notebook_path(chapter))
    title, *rest = notebook.cells
    advice = HOW_TO_RUN + (NEEDS_DATA if settings_class(chapter).collections else "")
    notebook.cells = [title, new_markdown_cell(advice)]
    for is_solution, cells in itertools.groupby(
        rest, lambda cell: tagged(cell, "solution")
    ):
        if not is_solution:
            notebook.cells += cells
        elif solutions:
            notebook.cells += [new_markdown_cell("**Solution**"), *cells]
        else:
            notebook.cells.append(nbformat.v4.new_code_cell("# Your answer"))
    for cell in notebook.cells:
        if tagged(cell, "parameters"):
            cell.source = re.sub(r"(?m)^quick = False", "quick = True", cell.source)
            cell.metadata.pop("jupyter", None)  # unfolded: a class will change them
    return notebook


def _beside_the_others(path: Path) -> NotebookNode:
    """A notebook whose links work in a folder that holds all the notebooks and no pages."""
    notebook = drop_links(read_notebook(path), keep=lambda link: link.endswith(".ipynb"))
    text = re.sub(r"\]\(\.\./(?:book|chapters)/", "](", nbformat.writes(notebook))
    return nbformat.reads(text, as_version=4)
