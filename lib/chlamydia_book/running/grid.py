"""The points of a sweep: every combination of the varied values."""

import hashlib
import itertools
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from pathlib import Path
from typing import Any

from chlamydia_book.errors import InputError
from chlamydia_book.locations import SOURCE, notebook_path
from chlamydia_book.running.values import Request
from chlamydia_book.settings.base import ChapterSettings
from chlamydia_book.settings.fields import shown

MAX_POINTS = 10_000


@dataclass(frozen=True)
class Point:
    """One run of a sweep."""

    settings: ChapterSettings
    varied: dict[str, Any]

    @cached_property
    def key(self) -> str:
        """A name that changes with the parameters, the data and the book's code."""
        settings = self.settings
        parts = [settings.model_dump(mode="json"), settings.checksums()]
        text = json.dumps([*parts, fingerprint(settings.chapter)], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    def __str__(self) -> str:
        return ", ".join(f"{name} = {shown(value)}" for name, value in self.varied.items())


def read_grid(
    request: Request, pairs: Sequence[tuple[str, str]], varied: Sequence[str]
) -> list[Point]:
    """The points for typed `pairs` and for texts such as "coverage=0.1,0.2"."""
    axes = [_axis(text) for text in varied]
    if (size := math.prod(map(len, axes))) > MAX_POINTS:
        raise InputError(
            f"The grid has {size:,} points, and the limit is {MAX_POINTS:,}. Vary fewer values."
        )
    points = {}
    for choice in itertools.product(*axes):
        settings = request.with_typed([*pairs, *choice]).in_range()
        values = settings.model_dump(mode="json")
        point = Point(
            settings,
            {name: _label(values, name, text) for name, text in choice},
        )
        if point.key in points:
            raise InputError(f"--vary gives the point {point} twice. Remove the repeat.")
        points[point.key] = point
    return list(points.values())


@cache
def fingerprint(chapter: str) -> str:
    """A digest of the code and bundled data that a chapter's results come from."""
    package = Path(__file__).parents[1]
    code = sorted(package.rglob("*.py"), key=Path.as_posix)
    data = sorted((SOURCE / "data").rglob("*.csv"), key=Path.as_posix)
    contents = (path.read_bytes() for path in [notebook_path(chapter), *code, *data])
    return hashlib.sha256(b"".join(contents).replace(b"\r", b"")).hexdigest()


def _axis(text: str) -> list[tuple[str, str]]:
    name, _, listed = text.partition("=")
    values = [value.strip() for value in _split(listed)]
    if not name.strip() or not all(values):
        raise InputError(
            f"--vary '{text}' cannot be read. Write a name and its values, such as seed=1,2,3."
        )
    return [(name.strip(), value) for value in values]


def _split(listed: str) -> list[str]:
    """The values between commas, where a list or a mapping counts as one."""
    values, depth = [""], 0
    for character in listed:
        depth += (character in "[{") - (character in "]}")
        if character == "," and depth == 0:
            values.append("")
        else:
            values[-1] += character
    return values


def _label(values: dict[str, Any], name: str, typed: str) -> Any:
    """A varied value for the table: as it was checked or, if it has parts, as it was typed."""
    value = reduce(dict.__getitem__, name.split("."), values)
    return typed if isinstance(value, dict | list) else value
