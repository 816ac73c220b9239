"""Turns a notebook that reads well in JupyterLab into the source of a page.

Chapters hold plain Markdown and no directives. These cell tags give the page its shape:
`summary` (moved up under the title), `exercise` (boxed), `solution` and `fold` (folded),
and `check` (for the handout only).
"""

import copy
import html
import itertools
import re
from collections.abc import Callable, Iterator

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from chlamydia_book import markup, record

_LOCAL_LINK = re.compile(
    r"\[([^\[\]]+)\]\((?!https?:|#)([^)#\s]+\.(?:md|ipynb))(#[^)\s]*)?\)"
)


def tagged(cell: NotebookNode, tag: str) -> bool:
    """Whether a cell has a tag."""
    return tag in cell.metadata.get("tags", [])


def lay_out(notebook: NotebookNode) -> NotebookNode:
    """A copy with warnings and summary at the top, exercises boxed and the rest folded."""
    page = copy.deepcopy(notebook)
    title, *rest = page.cells
    summary = [cell for cell in rest if tagged(cell, "summary")]
    body = [c for c in rest if not tagged(c, "summary") and not tagged(c, "check")]
    page.cells = [title, *_alerts(page), *_wrap(summary, '<div class="summary">', "</div>")]
    for kind, cells in itertools.groupby(body, _folding):
        if kind == "solution":
            opening = '<details class="solution"><summary>Solution</summary>'
            page.cells += _wrap(list(cells), opening, "</details>")
        elif kind == "fold":
            page.cells += _folds(list(cells))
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


def _alerts(notebook: NotebookNode) -> Iterator[NotebookNode]:
    for fields, _ in record.marked_outputs(notebook, "record"):
        for warning in fields.get("warnings", []):
            yield new_markdown_cell(f":::{{warning}}\n{markup.literal(warning)}\n:::")
        for notice in fields["notices"]:
            yield new_markdown_cell(f":::{{attention}}\n{notice}\n:::")


def _folding(cell: NotebookNode) -> str | None:
    return next((tag for tag in ("solution", "fold") if tagged(cell, tag)), None)


def _folds(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    """Each cell that begins with a heading opens a fold, and gives it its title."""
    for index, cell in enumerate(cells):
        titled = cell.cell_type == "markdown" and cell.source.startswith("#")
        if titled or index == 0:
            title = "Details"
            if titled:
                heading, _, cell.source = cell.source.partition("\n")
                title = html.escape(heading.lstrip("# "))
            closing = "</details>\n\n" if index else ""
            yield new_markdown_cell(
                f'{closing}<details class="fold"><summary>{title}</summary>'
            )
        yield cell
    yield new_markdown_cell("</details>")


def _wrap(cells: list[NotebookNode], opening: str, closing: str) -> list[NotebookNode]:
    return [new_markdown_cell(opening), *cells, new_markdown_cell(closing)] if cells else []


def _box_exercise(cell: NotebookNode) -> NotebookNode:
    if tagged(cell, "exercise"):
        heading, _, text = cell.source.partition("\n")
        title = heading.lstrip("# ")
        cell.source = f":::::{{admonition}} {title}\n:class: exercise\n{text}\n:::::"
    return cell
