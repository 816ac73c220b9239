"""A user's table of routine counts: people, tests and diagnoses by year, sex and age."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from chlamydia_book.datasets import tables
from chlamydia_book.datasets.tables import Column, Problem, Reading, Table
from chlamydia_book.datasets.tables.table import Rules


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


COLUMNS = (
    Column(
        "area",
        tables.TEXT,
        _names("area name, region, local authority, la, district, county, state, place"),
        required=False,
    ),
    Column("year", tables.YEAR, _names("yr, calendar year, financial year, period")),
    Column("sex", tables.SEX, _names("gender")),
    Column("age_group", tables.AGE_BAND, _names("age, ages, age band, age range, agegrp")),
    Column("population", tables.COUNT, _names("pop, population size, residents")),
    Column(
        "tests",
        tables.COUNT,
        _names("test, tested, total tests, number of tests, n tests, number tested"),
    ),
    Column(
        "diagnoses",
        tables.COUNT,
        _names(
            "diagnosis, diagnosed, positives, positive, positive tests, notifications, cases, "
            "number of diagnoses, n diagnoses, number positive"
        ),
    ),
    Column(
        "sexually_active",
        tables.SHARE,
        _names(
            "active, sexually active %, % sexually active, fraction sexually active, "
            "proportion sexually active, share sexually active, sexually active fraction"
        ),
        required=False,
    ),
)
COUNTS = ["population", "tests", "diagnoses"]


def read_counts(
    source: Path | pd.DataFrame, reading: Reading | None = None, rules: Rules = lambda _: ()
) -> Table:
    """The checked table. `rules` adds a method's own conditions to the usual ones."""
    return tables.read_table(
        source, COLUMNS, reading, lambda rows: [*_impossible(rows), *rules(rows)]
    )


def keys(rows: pd.DataFrame) -> list[str]:
    """The columns that tell the rows apart."""
    return [name for name in ("area", "year", "sex", "age_group") if name in rows]


def _impossible(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from tables.repeats(rows, keys(rows))
    for row in rows[rows["diagnoses"] > rows["tests"]].itertuples():
        yield Problem(
            row.Index,
            "diagnoses",
            f"diagnoses ({row.diagnoses:,.10g}) exceed tests ({row.tests:,.10g}). Are the two "
            "columns swapped?",
        )
    for row in rows[(rows["population"] == 0) & (rows["tests"] > 0)].itertuples():
        text = (
            "there are tests, but the population is 0. Leave it blank if it is not known."
        )
        yield Problem(row.Index, "population", text)
