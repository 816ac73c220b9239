"""A user's table of prevalence surveys: counts, or estimates with 95% intervals."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from chlamydia_book.datasets import counts, tables
from chlamydia_book.datasets.reshaping import labels
from chlamydia_book.datasets.reshaping.vocabulary import SYNONYMS, usual_job
from chlamydia_book.datasets.tables import (
    Column,
    Kind,
    Problem,
    Reading,
    Table,
    Unreadable,
    cells,
    numbers,
)
from chlamydia_book.errors import InputError

SAMPLE = ["tested", "positive"]
ESTIMATE = ["prevalence", "prevalence_low", "prevalence_high"]
LONGEST = 6  # calendar years over which one survey may run
NATIONAL = ""  # the area of a survey that names none


def _prevalence(text: str) -> float:
    """Unlike a SHARE it may be 0. It has no thousands, so either mark is a decimal one."""
    if cells.withheld(text):
        return math.nan
    written = cells.plain(text)
    values = numbers.readings(written.rstrip("% "), {".": ".", ",": ","})
    if len(values) != 1:
        raise Unreadable("is not a number. Write the number alone, such as 0.023 or 2.3%.")
    value = round(values[0] / 100, 14) if written.endswith("%") else values[0]
    if not 0 <= value < 1:
        raise Unreadable(
            "is not a fraction from 0 to below 1. Write 2.3% as 0.023, or with its sign."
        )
    return value


def _middle_year(text: str) -> int:
    """A survey that ran over several years, such as 2010-12, belongs to the middle one."""
    if span := re.fullmatch(r"(\d{4}) ?(?:-|to) ?(\d\d|\d{4})", cells.plain(text)):
        for years in range(2, LONGEST):
            if str(int(span[1]) + years).endswith(span[2]):
                return tables.YEAR.read(span[1]) + years // 2
    return tables.YEAR.read(labels.bare(re.sub(r"\(.*\)", "", text)))


def _estimate(name: str, *headers: str) -> Column:
    synonyms = (*headers, *(f"{header} %" for header in (name, *headers)))
    return Column(name, Kind(_prevalence, blank=math.nan), synonyms, required=False)


def _limit(name: str, *words: str) -> Column:
    forms = ("{}", "{} limit", "{} ci", "ci {}", "{} 95% ci", "95% ci {}", "prevalence {}")
    return _estimate(name, *(form.format(word) for word in words for form in forms))


def _key(name: str, kind: Kind) -> Column:
    """A column that is known by the same headers as in a table of counts."""

    def is_like(title: str) -> bool:
        return (usual_job(title) or ("",))[0] == name

    return Column(name, kind, tuple(SYNONYMS[name].split(", ")), name != "area", is_like)


COLUMNS = (
    _key("area", tables.TEXT),
    _key("year", Kind(_middle_year)),
    _key("sex", Kind(labels.read_sex)),
    _key("age_group", Kind(labels.read_age)),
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
    _estimate("prevalence", "estimate", "prev"),
    _limit("prevalence_low", "low", "lower"),
    _limit("prevalence_high", "high", "upper"),
)


def read_surveys(source: Path | pd.DataFrame, reading: Reading | None = None) -> Table:
    """The checked table, with every column. A row that lacks a number has NaN there."""

    def read(area: Kind) -> Table:
        columns = [replace(COLUMNS[0], kind=area), *COLUMNS[1:]]
        return tables.read_table(
            source, columns, reading, _impossible, "The table of surveys"
        )

    try:  # only with plain text can the reader tell a remark in this column from an area
        table = read(tables.TEXT)
    except InputError:
        table = read(Kind(str, blank=NATIONAL))
    frame = _completed(table.frame)
    aside = frame[["sex", "age_group"]].isin([labels.TOTAL, labels.UNKNOWN]).any(axis=1)
    if aside.all():
        raise InputError(
            f"{table.source} has only totals or unknowns. Give results for men or women, in age "
            "bands such as 16-24."
        )
    if aside.any():
        table.notes.append(f"Totals or unknowns were set aside, in {aside.sum():,} rows.")
        frame = frame[~aside]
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
        if low > middle or middle >= high or low == middle > 0:
            yield Problem(
                row.Index,
                "prevalence",
                f"the prevalence ({middle:g}) is not between its limits ({low:g} and "
                f"{high:g}). Give all three as fractions, with the lower limit first.",
            )
