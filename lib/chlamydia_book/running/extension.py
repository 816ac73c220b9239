"""The Sphinx extension that shapes chapters into pages and fills in generated tables."""

import base64
import hashlib
import re
import shutil
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

from chlamydia_book import record
from chlamydia_book.running.generated import fill_in
from chlamydia_book.running.layout import lay_out
from chlamydia_book.running.source_pages import link_names, write_pages
from chlamydia_book.running.terms import glossary_terms, link_terms

# Of MathJax's 24 MB, pages load only tex-chtml.js and what it asks for.
_UNUSED_MATHJAX = ("mml-*.js", "tex-*-*.js", "tex-svg.js", "node-main.js", "output/svg*")
_FIGURE = re.compile(r'<img [^<>]*?src="([^"]*_images/[^"]+)"[^<>]*>')
_ENLARGEABLE = r'<a class="enlarge" href="\1">\g<0><span>Enlarge</span></a>'

_linked_modules: set[str] = set()


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the extension."""
    app.connect("source-read", _shape_source)
    app.connect("doctree-read", _describe_images, priority=100)
    app.connect("doctree-read", _link_terms)
    app.connect("html-page-context", _link_source)
    app.connect("html-page-context", _mend_roles)
    app.connect("build-finished", _write_source)
    app.connect("build-finished", _trim_mathjax, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": False}


def _shape_source(app: Sphinx, name: str, source: list[str]) -> None:
    if not _is_notebook(app, name):
        source[0] = fill_in(source[0], Path(app.srcdir))
        return
    notebook = nbformat.reads(source[0], as_version=4)
    source[0] = nbformat.writes(lay_out(notebook))
    # myst-nb names an image by its hash, and ignores alt text that comes with an output.
    app.env.temp_data["alt_texts"] = {
        hashlib.sha256(base64.b64decode(output.data["image/png"])).hexdigest(): alt
        for _, output in record.marked_outputs(notebook, "figure")
        if (alt := output.metadata["image/png"]["alt"])
    }


def _describe_images(app: Sphinx, tree: nodes.document) -> None:
    for image in tree.findall(nodes.image):
        if alt := app.env.temp_data.get("alt_texts", {}).get(Path(image["uri"]).stem):
            image["alt"] = alt


def _link_terms(app: Sphinx, tree: nodes.document) -> None:
    if _is_notebook(app, app.env.docname):
        glossary = (Path(app.srcdir) / "book" / "glossary.md").read_text(encoding="utf-8")
        link_terms(tree, glossary_terms(glossary), app.env.docname)


def _link_source(
    app: Sphinx, name: str, _: str, context: dict[str, Any], tree: Any
) -> None:
    if tree is None or not _is_notebook(app, name):
        return
    notebook = nbformat.read(app.env.doc2path(name), as_version=4)
    cells = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    body, modules = link_names(context["body"], cells, "../" * name.count("/"))
    context["body"] = _FIGURE.sub(_ENLARGEABLE, body)
    _linked_modules.update(modules)


def _mend_roles(app: Sphinx, name: str, _: str, context: dict[str, Any], tree: Any) -> None:
    """docutils gives a bibliography's entries a role that a list may not hold."""
    if "body" in context:
        context["body"] = context["body"].replace(
            'role="doc-biblioentry"', 'role="listitem"'
        )


def _write_source(app: Sphinx, _: Exception | None) -> None:
    write_pages(_linked_modules, Path(app.outdir))


def _is_notebook(app: Sphinx, name: str) -> bool:
    return str(app.env.doc2path(name)).endswith(".ipynb")


def _trim_mathjax(app: Sphinx, _: Exception | None) -> None:
    folder = Path(app.outdir) / "_static" / "mathjax"
    for path in [path for pattern in _UNUSED_MATHJAX for path in folder.glob(pattern)]:
        shutil.rmtree(path) if path.is_dir() else path.unlink()
