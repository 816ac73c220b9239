"""The targeting method on a user's table, with any surveys."""

import itertools
import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.datasets.counts import keys, wholes
from chlamydia_book.datasets.surveys import ESTIMATE, NATIONAL, has
from chlamydia_book.datasets.tables import Problem, Table, age_limits
from chlamydia_book.datasets.tables.cells import plain
from chlamydia_book.errors import InputError, suggest
from chlamydia_book.estimation import targeting_words as words
from chlamydia_book.estimation.steady_state import ACTIVE, SteadyState
from chlamydia_book.estimation.summaries import RowDraws, in_series
from chlamydia_book.surveillance.priors import PRIORS_2017, active_name
from chlamydia_book.targeting.counts import Limits, Series, Year
from chlamydia_book.targeting.draws import Draws
from chlamydia_book.targeting.priors import NAMES, Priors
from chlamydia_book.targeting.surveys import Survey, Surveyed, effective_sample

# The shares who are sexually active are the steady-state method's, under the same names.
_SHARES = [name for name in PRIORS_2017.values if name.startswith("active_")]
_SHARE_NAMES = [*_SHARES, *dict.fromkeys(name.rpartition("_")[0] for name in _SHARES)]
_EVERYWHERE = (NATIONAL, "national", "all", "all areas", "total")  # as a survey's area
_BELOW = re.compile(r"(<=|≤|<|less than|fewer than|under) ?(\d+)")
_RANGE = re.compile(r"(\d+) ?(?:-|to) ?(\d+)")


class Targeting:
    """The method, with its priors, and surveys as `read_surveys` gives them."""

    name = "targeting"
    draws = 4000

    def __init__(self, changes: Mapping[str, Any], surveys: Table | None = None) -> None:
        known = [*NAMES, *_SHARE_NAMES]
        for name in changes:
            if name not in known:
                raise InputError(f"There is no prior '{name}'. {suggest(str(name), known)}")
        self.priors = Priors().but({n: v for n, v in changes.items() if n in NAMES})
        self.shares = PRIORS_2017.but({n: v for n, v in changes.items() if n not in NAMES})
        self.surveys = surveys
        self._last_run: tuple[Table, Surveyed] | None = None
        self._tested: tuple[Table, set[tuple[Any, ...]]] | None = None

    def described(self) -> dict[str, str]:
        """Each prior in words."""
        shares = self.shares.described()
        return self.priors.described() | {name: shares[name] for name in _SHARES}

    def problems(self, rows: pd.DataFrame) -> Iterator[Problem]:
        """Rows whose sexually active share is neither given nor known for their ages."""
        return SteadyState({}).problems(rows)

    def rows(self, table: Table, draws: int, seed: int) -> Iterator[RowDraws]:
        """Draws for every row. Only one series' draws are held at a time."""
        groups, surveyed = self._prepared(table, draws, seed)
        self._last_run = table, surveyed
        found = surveyed.run(Draws(self.priors, draws, seed))
        for labels, numbers, series in groups:
            if isinstance(series, str):
                for year, number in numbers.items():
                    yield RowDraws(number, labels, year, None, [f"No estimate: {series}."])
                continue
            years, values = next(found)
            far = list(words.far_surveys(surveyed, series))
            for year, number in numbers.items():
                if series.years[year].population == 0:
                    yield RowDraws(number, labels, year, None, [words.NOBODY])
                else:
                    warnings = words.cautions(series, year, table.gaps.get(number, {}))
                    own = [text for when, text in far if when == year]
                    draws_of_year = values[:, years.index(year)]
                    yield RowDraws(number, labels, year, draws_of_year, [*warnings, *own])

    def has_trend(self, table: Table, series: tuple[Any, ...]) -> bool:
        """Whether a series has tests in any year, without which its changes mean little."""
        if not self._tested or self._tested[0] is not table:
            self._tested = table, _with_tests(table)
        return tuple(series) in self._tested[1]

    def notes(self, table: Table) -> list[str]:
        """Warnings about the surveys. Those far from the counts are known after `rows`."""
        if self.surveys is None:
            return []
        surveys = _surveys(self.surveys, table.frame)
        return list(words.survey_notes(self.surveys, surveys, self._surveyed(table)))

    def assumptions(self, table: Table) -> list[str]:
        """What the estimates for this table rest on."""
        shares = {
            name: text
            for name, text in self.shares.described().items()
            if self.shares.values[name] != PRIORS_2017.values[name]
        }
        read = (
            [f"In the surveys: {note}" for note in self.surveys.notes]
            if self.surveys
            else []
        )
        return [*words.assumptions(self.priors, shares, self._surveyed(table)), *read]

    def _surveyed(self, table: Table) -> Surveyed:
        if self._last_run and self._last_run[0] is table:
            return self._last_run[1]
        return self._prepared(table, 100, 0)[1]

    def _prepared(
        self, table: Table, draws: int, seed: int
    ) -> tuple[list[tuple[tuple[Any, ...], dict[int, int], Series | str]], Surveyed]:
        """Each series' labels, its row numbers by year, and its counts or why it has none."""

        @cache
        def usual_active(sex: str, band: str) -> Array:
            return self.shares.draw(active_name(band), sex, draws, seed)

        groups: list[tuple[tuple[Any, ...], dict[int, int], Series | str]] = []
        for labels, pairs in itertools.groupby(
            in_series(table.frame), lambda pair: pair[0]
        ):
            rows = [row for _, row in pairs]
            years = {row.year: _year(row, table.gaps.get(row.Index, {})) for row in rows}
            area, sex, band = ("", *labels)[-3:]
            given = any(year.active > 0 for year in years.values())
            series = _lacking(years) or Series(
                area,
                sex,
                age_limits(band),
                years,
                None if given else usual_active(sex, band),
            )
            groups.append((labels, {row.year: row.Index for row in rows}, series))
        usable = [series for *_, series in groups if isinstance(series, Series)]
        if self.surveys is None:
            return groups, Surveyed(usable, [])
        sums = wholes(table.frame)
        nation = max(
            sorted(sums), key=lambda area: _people(table.frame, area), default=None
        )
        surveys = _surveys(self.surveys, table.frame)
        return groups, Surveyed(usable, list(surveys.values()), sums, nation)


def limits(count: float, cell: str) -> Limits | None:
    """What a count can be, given the text that stood in its place if it is NaN."""
    if count == count:
        return count, count
    text = plain(cell)
    if below := _BELOW.match(text):
        return 0, max(int(below[2]) - (below[1] not in ("<=", "≤")), 0)
    if (span := _RANGE.match(text)) and int(span[1]) <= int(span[2]):
        return int(span[1]), int(span[2])
    return None


def _year(row: Any, gaps: Mapping[str, str]) -> Year:
    if row.population == 0:
        return Year(0, np.nan, None, None)
    return Year(
        row.population,
        getattr(row, ACTIVE, np.nan),
        limits(row.tests, gaps.get("tests", "")),
        limits(row.diagnoses, gaps.get("diagnoses", "")),
        getattr(row, "symptomatic_diagnoses", np.nan),
    )


def _lacking(years: Mapping[int, Year]) -> str:
    if not any(year.population > 0 for year in years.values()):
        return "the population is 0 or missing in every year"
    if not any(year.diagnoses for year in years.values()):
        return "diagnoses are missing in every year"
    return ""


def _people(rows: pd.DataFrame, area: str) -> float:
    return rows.loc[rows["area"] == area, "population"].mean()


def _with_tests(table: Table) -> set[tuple[Any, ...]]:
    names = [name for name in keys(table.frame) if name != "year"]
    return {
        tuple(labels)
        for number, tests, *labels in table.frame[["tests", *names]].itertuples()
        if limits(tests, table.gaps.get(number, {}).get("tests", ""))
    }


def _surveys(surveys: Table, counts: pd.DataFrame) -> dict[int, Survey]:
    """The surveys that have a result, by row, with their areas spelt as in the counts."""
    rows, found = surveys.frame, {}
    if "area" in counts:
        exact = set(counts["area"])
        spelling = {plain(area): area for area in sorted(exact)}
    else:  # the counts are of one unnamed place, so surveys of one place are of that place
        exact, named = set(), set(map(plain, rows["area"])) - set(_EVERYWHERE)
        spelling = dict.fromkeys(named, "") if len(named) == 1 else {}
    spelling = dict.fromkeys(_EVERYWHERE, NATIONAL) | spelling
    for row, estimated in zip(rows.itertuples(), has(rows, ESTIMATE), strict=True):
        # An interval allows for the survey's design, as bare counts do not.
        positive, tested = (
            effective_sample(row.prevalence, row.prevalence_low, row.prevalence_high)
            if estimated
            else (row.positive, row.tested)
        )
        if tested > 0 and positive >= 0:
            area = (
                row.area if row.area in exact else spelling.get(plain(row.area), row.area)
            )
            ages = age_limits(row.age_group)
            found[row.Index] = Survey(area, row.year, row.sex, ages, positive, tested)
    return found
