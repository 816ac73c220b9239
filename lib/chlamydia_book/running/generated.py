"""Parts of the prose pages that are computed. A page asks with <!-- generated: NAME -->."""

import ast
import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from chlamydia_book import markup, scorecard
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.record import read_record
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.settings import chapter_names, settings_class


def fill_in(text: str, root: Path) -> str:
    """A page's text with its generated parts, from the book whose sources are in `root`."""

    def part(request: re.Match[str]) -> str:
        name, *arguments = request[1].split()
        return _PARTS[name](root, *arguments)

    return re.sub(r"<!-- generated: ([\w ]+) -->", part, text)


def gather_scorecard(root: Path) -> pd.DataFrame:
    """The scorecard rows of every chapter in `root`."""
    paths = [root / "chapters" / f"{chapter}.ipynb" for chapter in chapter_names()]
    parts = [
        read_record(read_notebook(path)).scorecard() for path in paths if path.exists()
    ]
    return pd.concat(parts, ignore_index=True)


def _tallies(root: Path) -> str:
    rows = [
        {"Chapter": f"[{chapter}](../chapters/{chapter}.ipynb)"}
        | {markup.badge(verdict): count for verdict, count in scorecard.tally(part).items()}
        for chapter, part in gather_scorecard(root).groupby("chapter", sort=False)
    ]
    unchanged = pd.DataFrame(rows).drop(columns=markup.badge(scorecard.NOT_APPLICABLE))
    return markup.markdown_table(unchanged)


def _question(_: Path, chapter: str) -> str:
    return f"[{settings_class(chapter).question}](../chapters/{chapter}.ipynb)"


def _scorecards(root: Path) -> str:
    return "\n\n".join(
        f"## {chapter}\n\n{_question(root, chapter)}\n\n{markup.scorecard_table(part)}"
        for chapter, part in gather_scorecard(root).groupby("chapter", sort=False)
    )


def _register(_: Path) -> str:
    files = bundled_table("register")
    files["repository"] = files["url"].str.extract(r"\.com/([^/]+/[^/]+/\w{7})")[0]
    parts = []
    for origin, rows in files.groupby("repository", sort=False):
        repository, commit = origin.rsplit("/", 1)
        listed = "\n".join(
            f"- {', '.join(f'[`{row.name}`]({row.url})' for row in same.itertuples())}: "
            f"{markup.literal(publisher)}."
            for publisher, same in rows.groupby("publisher", sort=False)
        )
        terms = markup.literal("; ".join(rows["licence"].unique()))
        parts.append(f"### {repository}\n\nCommit {commit}. Licence: {terms}.\n\n{listed}")
    return "\n\n".join(parts)


def _modules(_: Path) -> str:
    parts = []
    for chapter in chapter_names():
        rows = [
            {"Module": f"`{path.stem}`", "Job": markup.literal(_first_line(path))}
            for path in sorted((Path(markup.__file__).parent / chapter).glob("[!_]*.py"))
        ]
        listed = markup.markdown_table(pd.DataFrame(rows))
        parts.append(f":::{{dropdown}} chlamydia_book.{chapter}\n{listed}\n:::")
    return "\n\n".join(parts)


def _first_line(module: Path) -> str:
    description = ast.get_docstring(ast.parse(module.read_text(encoding="utf-8")))
    return (description or "").partition("\n")[0]


_PARTS: dict[str, Callable[..., str]] = {
    "question": _question,
    "modules": _modules,
    "tallies": _tallies,
    "scorecards": _scorecards,
    "register": _register,
}
