"""What is worked out across rows, draw by draw: ratios between years, and sums over groups."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.datasets.reshaping.bands import band_name, common_bands
from chlamydia_book.datasets.tables import age_limits
from chlamydia_book.estimation.summaries import VALUES, RowDraws, intervals

RATIOS = ["from_year", "year", "ratio", "ratio_low", "ratio_high"]


@dataclass
class Pooling:
    """Watches one method's rows go by. Only one area's sums are held at a time."""

    people: Callable[[int], Value]  # how many people a row's estimate is of
    has_trend: Callable[[tuple[Any, ...]], bool]
    bands: Mapping[tuple[str, str], list[str]]  # to add up, by area and sex
    from_year: int | None
    trends: list[tuple[Any, ...]] = field(default_factory=list)  # area, sex, age, RATIOS
    pooled: list[tuple[Any, ...]] = field(default_factory=list)
    pooled_trends: list[tuple[Any, ...]] = field(default_factory=list)  # area, RATIOS

    def watch(self, rows: Iterable[RowDraws]) -> Iterator[RowDraws]:
        """The same rows, in the order of `in_series`."""
        for area, of_area in itertools.groupby(rows, lambda row: ("", *row.series)[-3]):
            sums: dict[int, _Sum] = defaultdict(_Sum)
            groups, trending = set(), True
            for series, of_series in itertools.groupby(of_area, lambda row: row.series):
                sex, age = series[-2:]
                counted, by_year = age in self.bands[area, sex], {}
                for row in of_series:
                    total = sums[row.year]
                    if row.draws is not None:
                        by_year[row.year] = row.draws[0]
                        if counted:
                            total.add(row.draws, self.people(row.row))
                    yield row
                if self.has_trend(series):
                    self.trends += [(area, sex, age, *r) for r in self._ratios(by_year)]
                if counted:
                    groups.add((sex, age))
                    trending &= self.has_trend(series)
            self._close(area, sums, groups, trending)

    def tables(self) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        """Trends, pooled estimates, and the trends of those."""
        pooled = ["area", "year", "sex", "age_group", *VALUES, "warning"]
        return (
            pd.DataFrame(self.trends, columns=["area", "sex", "age_group", *RATIOS]),
            pd.DataFrame(self.pooled, columns=pooled),
            pd.DataFrame(self.pooled_trends, columns=["area", *RATIOS]),
        )

    def _ratios(self, by_year: Mapping[int, Array]) -> Iterator[tuple[Any, ...]]:
        first = min(by_year, default=0) if self.from_year is None else self.from_year
        if first in by_year:
            for year, draws in by_year.items():
                with np.errstate(all="ignore"):
                    yield first, year, *intervals((draws / by_year[first])[None])[:3]

    def _close(
        self,
        area: str,
        sums: Mapping[int, "_Sum"],
        groups: set[tuple[str, str]],
        trending: bool,
    ) -> None:
        sexes = {sex for sex, _ in groups}
        label = "both" if len(sexes) > 1 else sexes.pop(), _span({age for _, age in groups})
        whole = {}
        for year, total in sorted(sums.items()):
            found, warning = [np.nan] * len(VALUES), ""
            if total.groups == len(groups):
                draws = total.infected / total.people
                whole[year], found = draws[0], intervals(draws)
            else:
                lacking = len(groups) - total.groups
                warning = (
                    f"No estimate: there is none for {lacking} of {len(groups)} groups."
                )
            self.pooled.append((area, year, *label, *found, warning))
        if trending:
            self.pooled_trends += [(area, *ratio) for ratio in self._ratios(whole)]


@dataclass
class _Sum:
    infected: Value = 0.0  # and newly infected: a line for each measure
    people: Value = 0.0
    groups: int = 0

    def add(self, draws: Array, people: Value) -> None:
        self.infected = self.infected + draws * people
        self.people = self.people + people
        self.groups += 1


def bands_to_add(rows: pd.DataFrame) -> dict[tuple[str, str], list[str]]:
    """For each area and sex, bands that count nobody twice: the finest that cover the most."""
    held = defaultdict(set)
    areas = rows["area"] if "area" in rows else [""] * len(rows)
    for area, sex, age in zip(areas, rows["sex"], rows["age_group"], strict=True):
        held[area, sex].add(age)
    return {group: _without_overlap(frozenset(ages)) for group, ages in held.items()}


def _without_overlap(bands: frozenset[str]) -> list[str]:
    undivided = [b for b in bands if b not in common_bands((frozenset([b]), bands - {b}))]
    kept: list[str] = []
    for band in sorted(undivided, key=lambda b: (age_limits(b)[0], -age_limits(b)[1])):
        if not kept or age_limits(band)[0] > age_limits(kept[-1])[1]:
            kept.append(band)
    return kept


def _span(bands: Iterable[str]) -> str:
    """Such as "15-24", or "15-19, 25-29" where the bands do not meet."""
    runs: list[tuple[int, float]] = []
    for first, last in sorted(map(age_limits, bands)):
        if runs and first <= runs[-1][1] + 1:
            runs[-1] = runs[-1][0], max(last, runs[-1][1])
        else:
            runs.append((first, last))
    return ", ".join(band_name(*run) for run in runs)
