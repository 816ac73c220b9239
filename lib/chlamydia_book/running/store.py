"""For maintainers: execute chapters and save their outputs in place, ready to commit."""

import sys

import nbformat

from chlamydia_book.locations import HAND_INS, PRIMER, notebook_path
from chlamydia_book.running.execute import execute
from chlamydia_book.running.processes import side_by_side
from chlamydia_book.settings import chapter_names


def store(chapters: list[str]) -> None:
    """Refresh the stored outputs of these chapters, and of the primer or hand-ins if named."""
    others = {path.stem: path for path in (PRIMER, HAND_INS)}
    paths = [others.get(name, notebook_path(name)) for name in chapters]
    for path, finished in side_by_side(execute, paths):
        nbformat.write(finished.result(), path)
        print(f"Stored {path.stem}.")


if __name__ == "__main__":
    store(sys.argv[1:] or [*chapter_names(), PRIMER.stem, HAND_INS.stem])
