"""The ranges of the book's dependencies. As a script, it prints the oldest version of each."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]


def ranges():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))[
        "project"
    ]
    return [Requirement(text) for text in project["dependencies"]]


def oldest(requirement):
    (bound,) = (part.version for part in requirement.specifier if part.operator == ">=")
    return bound


if __name__ == "__main__":
    print("\n".join(f"{each.name}=={oldest(each)}" for each in ranges()))
