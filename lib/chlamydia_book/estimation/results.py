"""Runs one method over a table, and gathers every table of results in one pass."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Value
from chlamydia_book.datasets.counts import has_tests, keys, whole_years
from chlamydia_book.datasets.tables import Problem, Table
from chlamydia_book.estimation.pooling import Pooling, bands_to_add
from chlamydia_book.estimation.summaries import RowDraws, in_series, summarise
from chlamydia_book.surveillance.priors import active_name

TARGETING = "targeting"
NO_TESTS = (
    "No estimate: there is no count of tests, and only --method targeting can do without."
)
PART_YEAR = "No estimate: the counts cover only part of the year."


class Method(Protocol):
    """A way to estimate, with its priors."""

    name: str
    draws: int  # unless the user asks for another number

    def described(self) -> dict[str, str]: ...

    def problems(self, rows: pd.DataFrame) -> Iterator[Problem]: ...

    def rows(self, table: Table, draws: int, seed: int) -> Iterator[RowDraws]:
        """Draws for every row, in the order of `in_series`. Draw i of each is one world."""


@dataclass(frozen=True)
class Summary:
    """A method's results. The first two tables are indexed by the input's row numbers."""

    levels: pd.DataFrame  # VALUES and `warning`
    changes: pd.DataFrame  # VALUES and `from_year`: the row's year less the one before
    trends: pd.DataFrame
    pooled: pd.DataFrame
    pooled_trends: pd.DataFrame
    diagnostics: pd.DataFrame  # by area
    warnings: dict[int, list[str]]  # by row
    notes: list[str]  # warnings about the whole run
    assumptions: list[str]  # if the method words its own


def run_method(
    method: Any,
    table: Table,
    draws: int,
    seed: int,
    from_year: int | None,
    see: Callable[[RowDraws], None],
) -> Summary:
    """The results of a `Method`. Each row's draws are shown to `see`, and then dropped."""
    usable = whole_years(table)
    diagnostics: dict[str, dict[str, float]] = {}
    warnings: dict[int, list[str]] = {}
    targeted = method.name == TARGETING

    def has_trend(series: tuple[Any, ...]) -> bool:
        return not targeted or method.has_trend(usable, series)

    def rows() -> Iterator[RowDraws]:
        able = len(usable.frame) and (targeted or has_tests(usable))
        left = table.frame.drop(usable.frame.index) if able else table.frame
        refused = (
            RowDraws(
                r.Index, series, r.year, None, [NO_TESTS if r.Index in full else PART_YEAR]
            )
            for series, r in in_series(left)
        )
        found = method.rows(usable, draws, seed) if able else ()
        for row in heapq.merge(found, refused, key=lambda row: (row.series, row.year)):
            if row.diagnostics:
                diagnostics[("", *row.series)[-3]] = row.diagnostics
            see(row)
            if texts := [*row.warnings, *table.warnings.get(row.row, ())]:
                warnings[row.row] = texts
            yield row._replace(warnings=texts)

    full = set(usable.frame.index)
    people = _people(table.frame, getattr(method, "shares", None), draws, seed)
    pooling = Pooling(people, has_trend, bands_to_add(table.frame), from_year)
    levels, changes = summarise(pooling.watch(rows()))
    trendless = [
        row.Index for series, row in in_series(usable.frame) if not has_trend(series)
    ]
    return Summary(
        levels,
        changes.drop(trendless, errors="ignore"),
        *pooling.tables(),
        pd.DataFrame.from_dict(diagnostics, orient="index"),
        warnings,
        method.notes(usable) if targeted and full else [],
        method.assumptions(usable) if targeted and full else [],
    )


def _people(
    rows: pd.DataFrame, shares: Any, draws: int, seed: int
) -> Callable[[int], Value]:
    """For a row, how many people its estimate is of: with `shares`, the sexually active."""
    series = [name for name in keys(rows) if name != "year"]
    known = rows.sort_values("year").reindex(columns=["population", "sexually_active"])
    by = [rows[name] for name in series]
    known = known.groupby(by).ffill().groupby(by).bfill()
    sizes = known.join(rows[["sex", "age_group"]]).to_dict("index")

    @cache
    def usual(sex: str, band: str) -> Value:
        return shares.draw(active_name(band), sex, draws, seed)

    def people(number: int) -> Value:
        row = sizes[number]
        if shares is None:
            return row["population"]
        given = row["sexually_active"]
        share = usual(row["sex"], row["age_group"]) if np.isnan(given) else given
        return row["population"] * share

    return people
