"""Markdown for tables, numbers and verdicts, shared by the chapters and the book's pages."""

import math
import re
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import pandas as pd

from chlamydia_book import scorecard

Format = str | Callable[[Any], str]


def literal(text: object) -> str:
    """Text from a user, escaped so that it is not read as Markdown, HTML or TeX."""
    escaped = re.sub(
        r"([\\`*_{}<>|$&#~!@:]|\.(?=[^\W\d]))", r"\\\1", " ".join(str(text).split())
    )
    # An escaped bracket would open an equation.
    return escaped.replace("[", "&#91;").replace("]", "&#93;")


def folded(title: str, body: str) -> str:
    """Markdown that stays closed until the reader clicks on its title."""
    return f'<details class="fold"><summary>{title}</summary>\n\n{body}\n\n</details>'


def number(value: float, digits: int = 4) -> str:
    """A number to so many significant digits; thousands are written in full."""
    if not math.isfinite(value):
        return "–"
    large = abs(value) >= 10 ** (digits - 1)
    return (f"{value:,.0f}" if large else f"{value:.{digits}g}").replace(
        "-", "−", int(value < 0)
    )


def pounds(value: float, nearest: int = 1) -> str:
    """A sum of money, rounded."""
    if not math.isfinite(value):
        return "an undefined amount"
    rounded = round(float(value) / nearest) * nearest
    return f"{'−' if rounded < 0 else ''}£{abs(rounded):,}"


def markdown_table(frame: pd.DataFrame, formats: Mapping[str, Format] | None = None) -> str:
    """A table without its index. `formats` maps a column to a pattern such as "{:.1%}"."""

    def cell(value: Any, pattern: Format | None) -> str:
        if isinstance(value, str):
            return re.sub(r"(?<!\\)\|", r"\|", value)
        if pd.isna(value):
            return "–"
        if pattern is None:
            return number(float(value)) if isinstance(value, float) else str(value)
        text = pattern(value) if callable(pattern) else pattern.format(value)
        return text.replace("-", "−", 1) if isinstance(value, Real) and value < 0 else text

    columns = [[cell(v, (formats or {}).get(name)) for v in frame[name]] for name in frame]
    rules = [
        "--:" if pd.api.types.is_numeric_dtype(frame[name]) else ":--" for name in frame
    ]
    rows = [list(map(str, frame.columns)), rules, *zip(*columns, strict=True)]
    return "\n".join("| " + " | ".join(row) + " |" for row in rows)


def badge(verdict: str) -> str:
    """A verdict, marked up so that the page can colour it."""
    return f'<span class="verdict {verdict.replace(" ", "-")}">{verdict}</span>'


def scorecard_table(rows: pd.DataFrame) -> str:
    """Scorecard rows as a table, followed by their notes. Rows may share a note."""
    notes = list(dict.fromkeys(note for note in rows["note"] if note))
    marks = [f"<sup>{notes.index(note) + 1}</sup>" if note else "" for note in rows["note"]]
    sources = rows["source"] + " · " + rows["kind"]
    table = pd.DataFrame(
        {
            "Claim, source and kind": rows["claim"] + "<br><small>" + sources + "</small>",
            "Published": rows["published"],
            "Ours": rows["reproduced"],
            "Gap": (rows["reproduced"] - rows["published"]).round(10) + 0.0,
            "Tolerance": rows["tolerance"],
            "Verdict": [
                badge(v) + mark for v, mark in zip(rows["verdict"], marks, strict=True)
            ],
        }
    )
    short: Format = lambda value: number(value, 2)  # noqa: E731
    listed = "\n".join(f"{index}. {note}" for index, note in enumerate(notes, start=1))
    body = markdown_table(table, {"Gap": short, "Tolerance": short})
    return f'<div class="scorecard">\n\n{body}\n\n{listed}\n\n</div>'


def tally_sentence(rows: pd.DataFrame) -> str:
    """How many of a chapter's results have each verdict, and what was left out of the count."""
    if rows.empty:
        return "This chapter checks no published results, so it gives no verdicts."
    tally = scorecard.tally(rows)
    counts = [f"{n}&nbsp;{badge(verdict)}" for verdict, n in tally.items() if n]
    others = len(rows) - sum(tally.values())
    sentence = f"Verdicts on {sum(tally.values())} published results: {', '.join(counts)}."
    if others:
        sentence += f" Not counted: {others} more that repeat a result or check an input."
    return sentence
