"""Each chapter's parameters, with their defaults, ranges and checks. Never imports JAX."""

import re
from importlib import import_module

from chlamydia_book.errors import InputError, suggest
from chlamydia_book.locations import SOURCE, notebook_path
from chlamydia_book.settings.base import ChapterSettings


def chapter_names() -> list[str]:
    """The chapters, in the order of the table of contents."""
    contents = (SOURCE / "_toc.yml").read_text(encoding="utf-8")
    listed = re.findall(r"(?m)file: chapters/(\w+)$", contents)
    return [name for name in listed if notebook_path(name).exists()]


def settings_class(chapter: str) -> type[ChapterSettings]:
    """The class that describes a chapter's parameters."""
    if chapter not in chapter_names():
        raise InputError(
            f"There is no chapter '{chapter}'. {suggest(chapter, chapter_names())}"
        )
    return import_module(f"{__name__}.{chapter}").Settings
