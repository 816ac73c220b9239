"""What every chapter's parameters have in common, and the checking of their values."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Self

from pydantic import ValidationError

from chlamydia_book.datasets import authors
from chlamydia_book.errors import InputError, suggest
from chlamydia_book.locations import expanded
from chlamydia_book.settings.fields import (
    FRACTION,
    Group,
    about,
    allowed,
    group_of,
    parameter,
    shown,
)

AUTHORS = "authors"
EXAMPLE = "example"


class ChapterSettings(Group):
    """A chapter's parameters. A subclass declares them, and may add `check`.

    By convention a parameter called `data` holds one of `data_keywords` or a path.
    """

    chapter: ClassVar[str]
    question: ClassVar[str]  # the chapter's title
    collections: ClassVar[tuple[str, ...]] = ()  # read when `data` is "authors"
    data_keywords: ClassVar[tuple[str, ...]] = (AUTHORS, EXAMPLE)

    seed: int = parameter(1, "Seed of the random numbers", neutral=True, ge=0, le=2**31 - 1)
    quick: bool = parameter(False, "Fewer draws and no side analyses", neutral=True)

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        """Checked settings. Raises InputError, naming every bad name and value at once."""
        settings = cls.in_range(values)
        settings.check()
        return settings

    @classmethod
    def in_range(cls, values: Mapping[str, Any]) -> Self:
        """Settings whose values are each allowed, though they may yet clash."""
        try:
            settings = cls.model_validate(dict(values))
        except ValidationError as error:
            problems = dict.fromkeys(describe(cls, found) for found in error.errors())
            raise InputError("\n".join(problems)) from None
        path = settings.user_path()
        if path and not path.exists():
            raise InputError(
                f"Parameter 'data': there is no file '{path}'. Give the path of your table, "
                f"or one of: {', '.join(cls.data_keywords)}."
            )
        return settings

    def check(self) -> None:
        """Raise InputError if values clash or the user's table is bad. Must be quick."""

    def remarks(self) -> tuple[list[str], list[str]]:
        """What was done in reading the user's table, and what looks wrong in it."""
        return [], []

    def user_path(self) -> Path | None:
        """The user's own data, if `data` is a path."""
        data = getattr(self, "data", None)
        return None if data is None or data in self.data_keywords else expanded(data)

    def authors_entries(self) -> list[authors.Entry]:
        """The authors' files that this run reads."""
        wanted = self.collections and getattr(self, "data", None) == AUTHORS
        return authors.register(*self.collections) if wanted else []

    def data_files(self) -> dict[str, Path]:
        """Each data file that this run reads, by name. Fetches the authors' if need be."""
        if path := self.user_path():
            files = sorted(path.glob("[!.]*")) if path.is_dir() else [path]
            return {file.name: file for file in files if file.is_file()}
        return {entry.name: authors.locate(entry) for entry in self.authors_entries()}

    def checksums(self) -> dict[str, str]:
        """SHA-256 of each data file that this run reads."""
        return {name: authors.checksum(path) for name, path in self.data_files().items()}

    @property
    def simulated(self) -> bool:
        """Whether the data are the book's invented example."""
        return getattr(self, "data", None) == EXAMPLE

    def changed(self) -> dict[str, Any]:
        """Changes from the defaults after which the paper's numbers no longer apply."""
        return {
            name: getattr(self, name)
            for name, field in type(self).model_fields.items()
            if getattr(self, name) != field.default and not about(field).neutral
        }


def describe(group: type[Group], problem: Mapping[str, Any]) -> str:
    """One of pydantic's findings, as a sentence with the place, the value and the remedy."""
    path: list[str] = []
    field = None
    for step in map(str, problem["loc"]):
        inner = group_of(field) if field else group
        if inner is None:
            break
        path.append(step)
        if step not in inner.model_fields:
            return f"There is no parameter '{'.'.join(path)}'. {suggest(step, inner.model_fields)}"
        field = inner.model_fields[step]
    if field is None:
        return str(problem["msg"]).removeprefix("Value error, ")
    value = problem["input"]
    message = (
        f"Parameter '{'.'.join(path)}' is '{shown(value)}', but must be {allowed(field)}."
    )
    too_large = problem["type"].startswith("less_than")
    if about(field).unit == FRACTION and too_large and 1 < float(value) < 100:
        message += f" It is a fraction: for {shown(value)}%, write {float(value) / 100:g}."
    return message
