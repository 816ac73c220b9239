"""The counts of ali2015, from any source, as one long table."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from chlamydia_book.ali2015.counts import Band, problems
from chlamydia_book.datasets import authors
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.datasets.counts import read_counts
from chlamydia_book.datasets.tables import Problem, Reading, age_limits
from chlamydia_book.style import SEXES

NOTIFIED_BANDS = [
    Band(*ages)
    for ages in [(0, 14), (15, 19), (20, 24), (25, 29), (30, 34), (35, math.inf)]
]
TESTED_BANDS = [Band(*ages) for ages in [(0, 14), (15, 24), (25, 34), (35, math.inf)]]
RELEASES = (2016, 2021)  # the last year of each of the authors' sets of files


def authors_table(last_year: int) -> pd.DataFrame:
    """Australia's counts from 2001, from the earliest of the authors' files to reach a year."""
    release = next(year for year in RELEASES if year >= last_year)
    folder = authors.folder("ali") / f"2001-{release}"
    notified, tested, people = (
        _by_sex(folder / f"{name}.csv", width)
        for name, width in [("notifications", 7), ("tests", 5), ("population", 101)]
    )
    rows = []
    for (year, sex), by_age in people.items():
        diagnoses = dict(zip(NOTIFIED_BANDS, notified[year, sex], strict=False))
        tests = dict(zip(TESTED_BANDS, tested[year, sex], strict=False))
        for band in sorted(diagnoses | tests):
            ages = by_age[int(band.lower) : int(min(band.upper, 100)) + 1]
            counts = tests.get(band, math.nan), diagnoses.get(band, math.nan)
            rows.append((year, sex, *band, ages.sum(), ages[-1], *counts))
    columns = [
        "year",
        "sex",
        "lower",
        "upper",
        "population",
        "oldest",
        "tests",
        "diagnoses",
    ]
    table = pd.DataFrame(rows, columns=columns)
    return table[table["year"] <= last_year]


def example_table(last_year: int) -> pd.DataFrame:
    """The simulated counts, with a column of the true `infections` behind them."""
    table = _with_limits(bundled_table("ali2015/example"))
    return table[table["year"] <= last_year]


def user_table(path: Path, names: Mapping[str, str] | None = None) -> pd.DataFrame:
    """A user's counts for one area. Raises InputError if the model cannot be fitted to them."""
    return _with_limits(read_counts(path, Reading(names or {}), _unfit).frame)


def _unfit(rows: pd.DataFrame) -> Iterator[Problem]:
    if "area" in rows and len(firsts := rows["area"].drop_duplicates()) > 1:
        text = (
            f"'{firsts.iloc[1]}' is a second area, and this chapter fits one. Keep one area's "
            "rows, or use `chlamydia-book estimate --method pathway`."
        )
        yield Problem(firsts.index[1], "area", text)
    else:
        yield from (Problem(*found) for found in problems(_with_limits(rows)))


def _with_limits(rows: pd.DataFrame) -> pd.DataFrame:
    limits = map(age_limits, rows["age_group"])
    return rows.join(pd.DataFrame(limits, rows.index, ["lower", "upper"]))


def _by_sex(path: Path, width: int) -> dict[tuple[int, str], np.ndarray]:
    """The men's columns come first, then as many for women. Counts end in an unused total."""
    table = pd.read_csv(path, index_col=0)
    return {
        (int(year), sex): values[place * width : (place + 1) * width]
        for year, values in zip(table.index, table.to_numpy(float), strict=True)
        for place, sex in enumerate(SEXES)
    }
