"""A user's table of prevalence surveys: counts, or estimates with 95% intervals."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from chlamydia_book.datasets import counts, tables
from chlamydia_book.datasets.tables import Column, Problem, Reading, Table
from chlamydia_book.errors import InputError

SAMPLE = ["tested", "positive"]
ESTIMATE = ["prevalence", "prevalence_low", "prevalence_high"]
NATIONAL = ""  # the area of a survey that names none


def _limit(name: str, *words: str) -> Column:
    forms = ("{}", "{} limit", "{} ci", "ci {}", "{} 95% ci", "95% ci {}", "prevalence {}")
    synonyms = tuple(form.format(word) for word in words for form in forms)
    return Column(name, tables.SHARE, synonyms, required=False)


_KEYS = {column.name: column for column in counts.COLUMNS}
COLUMNS = (
    replace(_KEYS["area"], kind=replace(_KEYS["area"].kind, blank=NATIONAL)),
    *(_KEYS[name] for name in ("year", "sex", "age_group")),
    Column(
        "tested",
        tables.COUNT,
        (
            "tests",
            "n",
            "n tested",
            "number tested",
            "sample",
            "sample size",
            "participants",
        ),
        required=False,
    ),
    Column(
        "positive",
        tables.COUNT,
        ("positives", "n positive", "number positive", "infected", "cases"),
        required=False,
    ),
    Column("prevalence", tables.SHARE, ("estimate", "prev"), required=False),
    _limit("prevalence_low", "low", "lower"),
    _limit("prevalence_high", "high", "upper"),
)


def read_surveys(source: Path | pd.DataFrame, reading: Reading | None = None) -> Table:
    """The checked table, with every column. A row that lacks a number has NaN there."""
    table = tables.read_table(source, COLUMNS, reading, _impossible, "The table of surveys")
    frame = _completed(table.frame)
    if not (has(frame, SAMPLE) | has(frame, ESTIMATE)).any():
        found = [name for name in SAMPLE + ESTIMATE if frame[name].notna().any()]
        raise InputError(
            f"{table.source} has no row with a survey's result. Give `tested` and `positive`, "
            "or else `prevalence`, `prevalence_low` and `prevalence_high`. Numbers were found "
            f"for {', '.join(found) or 'none of these'}."
        )
    return replace(table, frame=frame)


def has(rows: pd.DataFrame, form: list[str]) -> pd.Series:
    """Whether each row has all the numbers of SAMPLE, or of ESTIMATE."""
    return rows[form].notna().all(axis=1)


def _completed(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.reindex(columns=[column.name for column in COLUMNS]).assign(
        area=rows.get("area", NATIONAL)
    )


def _impossible(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from tables.repeats(rows, counts.keys(rows))
    for row in _completed(rows).itertuples():
        low, middle, high = row.prevalence_low, row.prevalence, row.prevalence_high
        if row.positive > row.tested:
            yield Problem(
                row.Index,
                "positive",
                f"more are positive ({row.positive:,.10g}) than were tested "
                f"({row.tested:,.10g}). Are the two columns swapped?",
            )
        if high == 1:
            text = "an upper limit of 100% cannot be used. For 1%, write 0.01."
            yield Problem(row.Index, "prevalence_high", text)
        elif low > middle or middle >= high or low == middle > 0:
            yield Problem(
                row.Index,
                "prevalence",
                f"the prevalence ({middle:g}) is not between its limits ({low:g} and "
                f"{high:g}). Give all three as fractions, with the lower limit first.",
            )
