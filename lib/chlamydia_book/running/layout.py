"""Turns a notebook that reads well in JupyterLab into the source of a page.

Chapters hold plain Markdown and no directives. These cell tags give the page its shape:
`summary` (moved up under the title), `exercise` (boxed) and `solution` (folded).
"""

import copy
import itertools
import re
from collections.abc import Callable

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from chlamydia_book import record

_LOCAL_LINK = re.compile(
    r"\[([^\[\]]+)\]\((?!https?:|#)([^)#\s]+\.(?:md|ipynb))(#[^)\s]*)?\)"
)


def tagged(cell: NotebookNode, tag: str) -> bool:
    """Whether a cell has a tag."""
    return tag in cell.metadata.get("tags", [])


def lay_out(notebook: NotebookNode) -> NotebookNode:
    """A copy with notices and summary at the top, exercises boxed and solutions folded."""
    page = copy.deepcopy(notebook)
    title, *rest = page.cells
    notices = [
        new_markdown_cell(f":::{{attention}}\n{notice}\n:::")
        for fields, _ in record.marked_outputs(page, "record")
        for notice in fields["notices"]
    ]
    summary = [cell for cell in rest if tagged(cell, "summary")]
    page.cells = [title, *notices, *_wrap(summary, '<div class="summary">', "</div>")]
    body = [cell for cell in rest if not tagged(cell, "summary")]
    for folded, cells in itertools.groupby(body, lambda cell: tagged(cell, "solution")):
        if folded:
            opening = '<details class="solution"><summary>Solution</summary>'
            page.cells += _wrap(list(cells), opening, "</details>")
        else:
            page.cells += map(_box_exercise, cells)
    return page


def drop_links(notebook: NotebookNode, keep: Callable[[str], bool]) -> NotebookNode:
    """A copy in which links to the book's other pages are plain text, unless kept."""

    def unlink(text: str) -> str:
        return _LOCAL_LINK.sub(lambda link: link[0] if keep(link[2]) else link[1], text)

    alone = copy.deepcopy(notebook)
    for cell in alone.cells:
        if cell.cell_type == "markdown":
            cell.source = unlink(cell.source)
        for output in cell.get("outputs", []):
            if "text/markdown" in output.get("data", {}):
                output.data["text/markdown"] = unlink(output.data["text/markdown"])
    return alone


def _wrap(cells: list[NotebookNode], opening: str, closing: str) -> list[NotebookNode]:
    return [new_markdown_cell(opening), *cells, new_markdown_cell(closing)] if cells else []


def _box_exercise(cell: NotebookNode) -> NotebookNode:
    if tagged(cell, "exercise"):
        heading, _, text = cell.source.partition("\n")
        title = heading.lstrip("# ")
        cell.source = f":::::{{admonition}} {title}\n:class: exercise\n{text}\n:::::"
    return cell
