"""For maintainers: execute chapters and save their outputs in place, ready to commit."""

import sys

import nbformat

from chlamydia_book.locations import notebook_path
from chlamydia_book.running.execute import execute, side_by_side
from chlamydia_book.settings import chapter_names


def store(chapters: list[str]) -> None:
    """Refresh the stored outputs of these chapters."""
    for chapter, finished in side_by_side(execute, chapters):
        nbformat.write(finished.result(), notebook_path(chapter))
        print(f"Stored {chapter}.")


if __name__ == "__main__":
    store(sys.argv[1:] or chapter_names())
