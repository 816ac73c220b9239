"""Jupyter Book's command, in a process that gets ready while the chapters execute.

Its arguments are the notebooks that are on their way. It renders once the file READY is there.
"""

import gc
import json
import sys
import time
from importlib import import_module
from pathlib import Path

READY = "ready"


def _get_ready(notebooks: list[str]) -> None:
    """Do what does not depend on any output: the slow imports, and the pages of source."""
    from chlamydia_book.running import library_names, source_pages

    for name in (
        "sphinx.cmd.build",
        "myst_nb.sphinx_ext",
        "sphinx_book_theme",
        "sphinxcontrib.bibtex",
    ):
        import_module(name)
    import_module(f"{__package__}.extension")
    for path in notebooks:
        cells = json.loads(Path(path).read_bytes())["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        used = {use.definition.module for cell in library_names.uses(code) for use in cell}
        list(source_pages.pages(used))


if __name__ == "__main__":
    gc.disable()  # the process is short, and collecting takes a tenth of it
    from jupyter_book.cli.main import main

    _get_ready(sys.argv[1:])
    while not Path(READY).exists():
        time.sleep(0.02)
    main(["build", ".", "-W", "-n", "--keep-going", "--all", "-q"])
