"""Notebooks for a class: one set without the solutions, and one with them."""

import itertools
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from chlamydia_book.locations import HAND_INS, PRIMER, notebook_path
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.running.folders import whole_folder
from chlamydia_book.running.layout import drop_links, tagged
from chlamydia_book.settings import chapter_names, settings_class

HOW_TO_RUN = (
    "> **To begin,** choose *Run → Run All Cells*. Until then you see the outputs of the book's "
    "full run. This copy has `quick = True`, so yours will use fewer draws and leave out the "
    "side analyses. Click on a folded cell to see its code."
)
# JupyterLab shows the first line of a folded cell.
CHECK_HEADING = "# Run this cell to check your answer. Its code may give the answer away.\n"
NEEDS_DATA = (
    " The first run downloads the authors' data files. With no network, set "
    '`data = "example"` among the parameters to use simulated data.'
)


def write_handout(out: Path) -> None:
    """Write out/students and out/teacher."""
    with whole_folder(out, "handout") as draft:
        for reader in ("students", "teacher"):
            (draft / reader).mkdir()
            for name in [PRIMER.stem, *chapter_names()]:
                notebook = class_copy(name, solutions=reader == "teacher")
                nbformat.write(notebook, draft / reader / f"{name}.ipynb")
        nbformat.write(_beside_the_others(HAND_INS), draft / "teacher" / HAND_INS.name)


def class_copy(chapter: str, solutions: bool) -> NotebookNode:
    """A chapter or the primer with `quick` on, and either its solutions or starter code."""
    is_primer = chapter == PRIMER.stem
    notebook = _beside_the_others(PRIMER if is_primer else notebook_path(chapter))
    title, *rest = notebook.cells
    notebook.cells = [title]
    if not is_primer:
        needs_data = settings_class(chapter).collections
        notebook.cells.append(new_markdown_cell(HOW_TO_RUN + NEEDS_DATA * bool(needs_data)))
    for is_solution, cells in itertools.groupby(rest, lambda c: tagged(c, "solution")):
        if not is_solution:
            notebook.cells += cells
        elif solutions:
            notebook.cells += [new_markdown_cell("**Solution**"), *cells]
        else:
            notebook.cells.append(_take_starter(notebook.cells[-1]))
    for cell in notebook.cells:
        if tagged(cell, "parameters"):
            cell.source = re.sub(r"(?m)^quick = False", "quick = True", cell.source)
            cell.metadata.pop("jupyter", None)  # unfolded: a class will change them
        if tagged(cell, "check") and not solutions:
            cell.update(outputs=[], execution_count=None)
            cell.source = CHECK_HEADING + cell.source
    return notebook


def _take_starter(exercise: NotebookNode) -> NotebookNode:
    """Move the block of code that ends an exercise into a cell of its own."""
    text, found, code = exercise.source.rpartition("```python\n")
    if found:
        exercise.source = text.rstrip()
    starter = code.rstrip().removesuffix("```").rstrip() if found else ""
    return new_code_cell(starter, metadata={"tags": ["starter"]})


def _beside_the_others(path: Path) -> NotebookNode:
    """A notebook whose links work in a folder that holds all the notebooks and no pages."""
    notebook = drop_links(read_notebook(path), keep=lambda link: link.endswith(".ipynb"))
    text = re.sub(r"\]\(\.\./(?:book|chapters)/", "](", nbformat.writes(notebook))
    return nbformat.reads(text, as_version=4)
