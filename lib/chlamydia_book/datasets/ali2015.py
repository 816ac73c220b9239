"""The counts of ali2015, from any source, as one long table."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from chlamydia_book.ali2015.counts import Band
from chlamydia_book.datasets import authors
from chlamydia_book.style import SEXES

NOTIFIED_BANDS = [
    Band(*ages)
    for ages in [(0, 14), (15, 19), (20, 24), (25, 29), (30, 34), (35, math.inf)]
]
TESTED_BANDS = [Band(*ages) for ages in [(0, 14), (15, 24), (25, 34), (35, math.inf)]]


def authors_table(release: str) -> pd.DataFrame:
    """Australia's counts, from the authors' files of "2001-2016" or "2001-2021"."""
    folder = authors.folder("ali") / release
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
    return pd.DataFrame(rows, columns=columns)


def _by_sex(path: Path, width: int) -> dict[tuple[int, str], np.ndarray]:
    """The men's columns come first, then as many for women. Counts end in an unused total."""
    table = pd.read_csv(path, index_col=0)
    return {
        (int(year), sex): values[place * width : (place + 1) * width]
        for year, values in zip(table.index, table.to_numpy(float), strict=True)
        for place, sex in enumerate(SEXES)
    }
