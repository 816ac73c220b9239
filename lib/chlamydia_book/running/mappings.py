"""A user's YAML or JSON, within limits that no list of parameters comes near."""

import json
import re
from pathlib import Path
from typing import Any

import yaml

from chlamydia_book.datasets.tables.decoding import decode
from chlamydia_book.errors import InputError

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 10_000  # counting each use of an alias
_TOO_MUCH = f"it nests more than {MAX_DEPTH} deep, or holds more than {MAX_VALUES:,} values"


def read_mapping(path: Path) -> dict[str, Any]:
    """A YAML or JSON file that maps names to values."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Check the path."
        ) from None
    if len(raw) > MAX_BYTES:
        raise InputError(
            f"{path} is larger than {MAX_BYTES // 10**6} MB, which is the limit for parameters or "
            "priors. Is it the right file?"
        )
    text, _ = decode(raw, str(path), None)
    try:
        is_json = path.suffix.lower() == ".json"  # YAML's parser would refuse its tabs
        content = _within_limits(json.loads(text)) if is_json else read_yaml(text)
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else str(path)
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        problem = _TOO_MUCH if isinstance(error, RecursionError) else problem
        raise InputError(
            f"{place}: {problem}. Write one `name: value` on each line."
        ) from None
    if content is not None and not isinstance(content, dict):
        raise InputError(f"{path} must have one `name: value` on each line.")
    return {str(name): value for name, value in (content or {}).items()}


def read_yaml(text: str) -> Any:
    """What a text holds. Raises YAMLError or ValueError."""
    return yaml.load(text, _StrictLoader)


def _within_limits(content: Any) -> Any:
    """The same values, or YAML nodes, once they are known to be few when written out."""
    waiting, count = [(content, 0)], 0
    while waiting:
        value, depth = waiting.pop()
        value = value.value if isinstance(value, yaml.Node) else value
        inner = list(value.values()) if isinstance(value, dict) else value
        if isinstance(inner, list | tuple):
            count += len(inner)
            waiting += [(each, depth + isinstance(inner, list)) for each in inner]
        if count > MAX_VALUES or depth > MAX_DEPTH:
            raise ValueError(_TOO_MUCH)
    return content


class _StrictLoader(yaml.SafeLoader):
    """Refuses too much, and a repeated name, of which YAML would silently keep the last."""

    depth = count = 0

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        self.depth, self.count = self.depth + 1, self.count + 1
        if self.depth > MAX_DEPTH or self.count > MAX_VALUES:
            raise ValueError(_TOO_MUCH)
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node if self.depth else _within_limits(node)

    def construct_mapping(
        self, node: yaml.MappingNode, deep: bool = False
    ) -> dict[Any, Any]:
        seen = set()
        for name, _ in node.value:
            if str(name.value) in seen:
                problem = f"'{name.value}' is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=name.start_mark)
            seen.add(str(name.value))
        return super().construct_mapping(node, deep)


# PyYAML takes 1e-3 for text, because it has no decimal point.
_StrictLoader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^[-+]?\d+\.?\d*[eE][-+]?\d+$"), "-+0123456789"
)
