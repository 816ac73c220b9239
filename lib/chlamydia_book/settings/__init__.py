"""Each chapter's parameters, with their defaults, ranges and checks. Never imports JAX."""

from importlib import import_module

from chlamydia_book.errors import InputError, suggest
from chlamydia_book.locations import SOURCE
from chlamydia_book.settings.base import ChapterSettings


def chapter_names() -> list[str]:
    """The chapters, in the order of the table of contents."""
    contents = (SOURCE / "_toc.yml").read_text(encoding="utf-8")
    names = [path.stem for path in (SOURCE / "chapters").glob("*.ipynb")]
    return sorted(names, key=lambda name: contents.find(f"chapters/{name}\n"))


def settings_class(chapter: str) -> type[ChapterSettings]:
    """The class that describes a chapter's parameters."""
    if chapter not in chapter_names():
        raise InputError(
            f"There is no chapter '{chapter}'. {suggest(chapter, chapter_names())}"
        )
    return import_module(f"{__name__}.{chapter}").Settings
