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
        "symptomatic_diagnoses",
        tables.COUNT,
        _names(
            "symptomatic, symptomatic cases, symptomatic positives, diagnoses with symptoms"
        ),
        required=False,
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


def wholes(rows: pd.DataFrame) -> set[str]:
    """The areas that are the sum of others, such as a country listed beside its regions.

    They are known by their populations: each is, within 1%, the sum of the areas at the next
    level down, in most of its rows.
    """
    if "area" not in rows or rows["area"].nunique() < 3:
        return set()
    people = rows.pivot_table("population", ["year", "sex", "age_group"], "area", "sum")
    people = people.where(people > 0).dropna(axis=1, how="all")
    people = people[people.mean().sort_values(ascending=False, kind="stable").index]
    if people.shape[1] < 3:
        return set()
    top, rest = people.iloc[:, 0], people.iloc[:, 1:]
    levels = rest.sum(axis=1) / top  # how many times the rest cover the largest
    times = levels.median().round()
    if not times >= 1 or not ((levels / times - 1).abs() < 0.01 / times).mean() > 0.5:
        return set()
    # With large areas near to whole multiples by chance, one whole has to be far the largest.
    if times > 1 and (
        times > 3 or rest.iloc[:, 0].mean() > top.mean() / 2 or rest.shape[1] < 8
    ):
        return set()
    return {str(top.name)}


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
