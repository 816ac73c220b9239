"""The Sphinx extension that shapes chapters into pages and fills in generated tables."""

import base64
import hashlib
import shutil
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

from chlamydia_book import record
from chlamydia_book.running.generated import fill_in
from chlamydia_book.running.layout import lay_out

# Of MathJax's 24 MB, pages load only tex-chtml.js and what it asks for.
_UNUSED_MATHJAX = ("mml-*.js", "tex-*-*.js", "tex-svg.js", "node-main.js", "output/svg*")


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the extension."""
    app.connect("source-read", _shape_source)
    app.connect("doctree-read", _describe_images, priority=100)
    app.connect("build-finished", _trim_mathjax, priority=900)
    return {"parallel_read_safe": True}


def _shape_source(app: Sphinx, name: str, source: list[str]) -> None:
    if not str(app.env.doc2path(name)).endswith(".ipynb"):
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


def _trim_mathjax(app: Sphinx, _: Exception | None) -> None:
    folder = Path(app.outdir) / "_static" / "mathjax"
    for path in [path for pattern in _UNUSED_MATHJAX for path in folder.glob(pattern)]:
        shutil.rmtree(path) if path.is_dir() else path.unlink()
