"""Parameter values as a user gives them: typed in a command, or in a YAML file or run.json."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from chlamydia_book.errors import InputError
from chlamydia_book.locations import expanded
from chlamydia_book.running.mappings import read_mapping, read_yaml
from chlamydia_book.settings import settings_class
from chlamydia_book.settings.base import ChapterSettings

RUN_FORMAT = 1  # the version of run.json that this release writes


@dataclass
class Request:
    """Values for a chapter, not yet checked."""

    chapter: str
    values: dict[str, Any] = field(default_factory=dict)
    checksums: dict[str, str] = field(default_factory=dict)  # of the run being repeated

    def with_typed(self, pairs: Iterable[tuple[str, str]]) -> "Request":
        """A copy with these typed values on top. A dotted name reaches into a mapping."""
        values, seen = dict(self.values), set()
        for name, text in pairs:
            if name in seen:
                raise InputError(f"Parameter '{name}' is given twice. Keep one of the two.")
            seen.add(name)
            outer, _, inner = name.partition(".")
            value = (
                self._located(text, Path.cwd()) if name == "data" else _typed(name, text)
            )
            earlier = values.get(outer)
            kept = earlier if isinstance(earlier, dict) else {}
            values[outer] = kept | {inner: value} if inner else value
        return Request(self.chapter, values, {} if "data" in seen else self.checksums)

    def checked(self) -> ChapterSettings:
        """The settings, once values and data files have passed every check."""
        settings = self.in_range()
        settings.check()
        return settings

    def in_range(self) -> ChapterSettings:
        """The settings, once each value is allowed and the data files are to be had."""
        settings = settings_class(self.chapter).in_range(self.values)
        found = settings.checksums()
        if changed := [
            name for name, old in self.checksums.items() if found.get(name) != old
        ]:
            raise InputError(
                f"{changed[0]} has changed since the run that you are repeating. Put the "
                "earlier file back, or add `-p data PATH` to run on the file as it is now."
            )
        return settings

    def _located(self, data: Any, folder: Path) -> Any:
        """`data`, with a path made absolute: the chapter executes in another folder."""
        if not isinstance(data, str) or data in settings_class(self.chapter).data_keywords:
            return data
        return str((folder / expanded(data)).resolve())


def read_request(chapter: str, path: Path | None) -> Request:
    """The values in a YAML file or a run.json. A path in it is relative to the file."""
    settings_class(chapter)
    request = Request(chapter)
    if path is None:
        return request
    content = read_mapping(path)
    if "format_version" in content:
        _check_run_file(content, chapter, path)
        request.checksums = content.get("data_checksums") or {}
        content = content["parameters"]
    request.values = dict(content)
    if "data" in content:
        request.values["data"] = request._located(content["data"], path.parent)
    return request


def _check_run_file(content: dict[str, Any], chapter: str, path: Path) -> None:
    if content["format_version"] != RUN_FORMAT:
        raise InputError(
            f"{path} has format version {content['format_version']}, and this release reads "
            f"version {RUN_FORMAT}. Upgrade chlamydia-book."
        )
    if content.get("chapter") != chapter:
        raise InputError(f"{path} is a run of {content.get('chapter')}. Name that chapter.")
    if not all(
        isinstance(content.get(key), dict) for key in ("parameters", "data_checksums")
    ):
        raise InputError(
            f"{path} lacks its parameters or checksums. Use a run's own run.json."
        )


def _typed(name: str, text: str) -> Any:
    """Lists and mappings are YAML. The rest stays text, for the parameter's type to read."""
    if name.startswith("priors."):  # a mapping whose entries have no type to read them
        with suppress(ValueError):
            return float(text)
    if not text.lstrip().startswith(("{", "[")):
        return None if text.lower() in ("none", "null") else text
    try:
        return read_yaml(text)
    except (yaml.YAMLError, ValueError):
        raise InputError(
            f"Parameter '{name}' is '{text[:80]}', which cannot be read. Write a mapping as "
            "'{name: 0.5}' and a list as '[1, 2]'."
        ) from None
