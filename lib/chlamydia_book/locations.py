"""Where the book's sources and the user's cache are."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_BUNDLED = _PACKAGE / "_source"

# A wheel carries book/, chapters/ and data/ inside the package; a checkout has them on top.
SOURCE = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parents[1]
PRIMER = SOURCE / "book" / "primer.ipynb"
HAND_INS = SOURCE / "book" / "hand-ins.ipynb"


def cache_folder() -> Path:
    """The folder for downloads and compiled code. CHLAMYDIA_BOOK_CACHE overrides it."""
    import pooch

    return Path(os.environ.get("CHLAMYDIA_BOOK_CACHE") or pooch.os_cache("chlamydia-book"))


def notebook_path(chapter: str) -> Path:
    """A chapter's notebook, with its stored outputs."""
    return SOURCE / "chapters" / f"{chapter}.ipynb"


def expanded(path: str) -> Path:
    """A path with ~ as the home folder. Unlike Path's, it leaves an unknown ~name as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111
