"""The change in prevalence between the two surveys, by each source's account."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.comparison.swaps import AFTER, BEFORE

COLUMNS = ["before", "after", "change", "low", "high"]  # the last three are relative


def from_draws(by_sex: Mapping[str, Array]) -> pd.DataFrame:
    """Medians and a 95% interval, from prevalence by year (from the first survey) and draw."""
    rows = {}
    for sex, draws in by_sex.items():
        before, after = draws[0], draws[AFTER - BEFORE]
        change = np.nanquantile(after / before - 1, [0.5, 0.025, 0.975])
        rows[sex] = np.nanmedian(before), np.nanmedian(after), *change
    return pd.DataFrame.from_dict(rows, "index", columns=COLUMNS)


def from_surveys(surveys: pd.DataFrame) -> pd.DataFrame:
    """The same, taking the two surveys' errors to be independent and log-normal."""
    rows = {}
    for sex, pair in surveys.sort_values("year").groupby("sex"):
        before, after = pair["prevalence"]
        reach = np.hypot(*np.log(pair["prevalence_high"] / pair["prevalence_low"]) / 2)
        rows[sex] = before, after, *(after / before * np.exp([0, -reach, reach]) - 1)
    return pd.DataFrame.from_dict(rows, "index", columns=COLUMNS)


def of_medians(estimates: pd.DataFrame, sex: str) -> float:
    """The relative change in one method's median prevalence, from the result of `estimate`."""
    path = estimates[estimates["sex"] == sex].set_index("year")["prevalence"]
    return path[AFTER] / path[BEFORE] - 1


def overlap(first: pd.Series, second: pd.Series) -> bool:
    """Whether two rows' intervals for the change have a value in common."""
    return max(first["low"], second["low"]) <= min(first["high"], second["high"])
