"""Reading a table of counts, tidy and in long form, as it grows."""

import itertools
import tempfile
from pathlib import Path

import pandas as pd
from timing import Measurement, best_time

from chlamydia_book.datasets.counts import read_counts


def table(rows, long):
    groups = itertools.product(range(10**6), range(2000, 2025), "FM", ["15-19", "20-24"])
    keys = list(itertools.islice(groups, rows // 3 if long else rows))
    tidy = pd.DataFrame(keys, columns=["area", "year", "sex", "age"])
    tidy["area"] = "Area " + tidy["area"].astype(str)
    tidy = tidy.assign(population=20_000 + tidy.index % 997, tests=5000 + tidy.index % 991)
    tidy["diagnoses"] = 400 + tidy.index % 97
    return tidy.melt(list(tidy)[:4], var_name="measure") if long else tidy


def seconds(rows, long):
    with tempfile.TemporaryDirectory() as folder:
        table(rows, long).to_csv(path := Path(folder, "counts.csv"), index=False)
        taken, found = best_time(lambda: read_counts(path))
    assert len(found.frame) == (rows // 3 if long else rows)
    return taken


def measure():
    for name, long in [("tidy", False), ("long", True)]:
        small, large = seconds(10_000, long), seconds(100_000, long)
        what = f"100,000 {name} rows against 10,000"
        yield Measurement(what, large / small, "times", at_most=12, detail=f"{large:.1f} s")
