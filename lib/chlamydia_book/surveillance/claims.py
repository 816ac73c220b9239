"""Our value for each number that the authors printed or saved."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.intervals import interval
from chlamydia_book.scorecard import REPEAT, RESULT, Claim, from_table
from chlamydia_book.surveillance.inversion import Solution
from chlamydia_book.surveillance.studies import DAYS, Fits, Trends

TOLERANCES = {"median": 0.04, "low": 0.12, "high": 0.12}  # relative
_ENDS = {"median": "", "low": ", lower limit", "high": ", upper limit"}
_TITLES = {
    "asymptomatic": "Infections without symptoms, {sex} (%)",
    "prevalence": "Prevalence in 2012, {sex} {age} (%)",
    "prevalence_change": "Change in prevalence {period}, {sex} {age}, {bound} (points)",
    "duration_change": "Change in duration {period}, {sex} {age}, {bound} (days)",
    "lowest": "Lowest local prevalence, {sex} (%)",
    "highest": "Highest local prevalence, {sex} (%)",
}
_NOTES = {
    "prevalence": "Calibration fixes the two age groups together, so this tests only how "
    "prevalence is divided between them."
}


def side_by_side(
    published: pd.DataFrame,
    fits: Fits,
    in_2012: Mapping[tuple[str, str], Solution],
    trends: Trends,
    areas: pd.DataFrame,
) -> pd.DataFrame:
    """A row for each published median or limit (its `end`), with `ours` and the relative `gap`."""

    def ours(row: Any) -> Array:
        if row.quantity == "asymptomatic":
            return 100 * interval(1 - fits[row.sex].parameters.symptomatic)
        if row.quantity == "prevalence":
            return 100 * interval(in_2012[row.sex, row.age].prevalence)
        if row.quantity in ("lowest", "highest"):
            local = areas[areas["sex"] == row.sex].sort_values("prevalence")
            extreme = local.iloc[0 if row.quantity == "lowest" else -1]
            return 100 * extreme[["prevalence", "low", "high"]].to_numpy(float)
        measure = row.quantity.removesuffix("_change")
        start, end = map(int, row.period.split("-"))
        change = trends.change((row.sex, row.age, row.bound), measure, start, end)
        return (DAYS if measure == "duration" else 100) * interval(change)

    rows = [
        {**row._asdict(), "end": end, "published": getattr(row, end), "ours": value}
        for row in published.itertuples(index=False)
        for end, value in zip(TOLERANCES, ours(row), strict=True)
        if np.isfinite(getattr(row, end))
    ]
    table = pd.DataFrame(rows)
    return table.assign(gap=table["ours"] / table["published"] - 1)


def claims(compared: pd.DataFrame, unchecked: pd.DataFrame) -> list[Claim]:
    """The rows of the scorecard. The limits round a published median share one row."""
    shared = (compared["end"] != "median") & compared["median"].notna()
    single = [
        Claim(
            _TITLES[row["quantity"]].format(**row) + _ENDS[row["end"]],
            row["source"],
            row["published"],
            row["ours"],
            TOLERANCES[row["end"]] * abs(row["published"]),
            _repeats(row) or _NOTES.get(row["quantity"], ""),
            kind=REPEAT if _repeats(row) else RESULT,
        )
        for row in compared[~shared].to_dict("records")
    ]
    limits = Claim(
        f"Largest gap among the {shared.sum()} limits of these medians (%)",
        "Both notebooks",
        0,
        100 * compared.loc[shared, "gap"].abs().max(),
        100 * TOLERANCES["low"],
        explanation="A limit that is near zero moves by a large share of itself from one "
        "set of draws to the next. Raise `draws` to see whether the gap stays.",
        kind=REPEAT,
    )
    return [*single, limits, *from_table(unchecked, {})]


def _repeats(row: Mapping[str, Any]) -> str:
    """Why a row adds nothing to a result that is counted, if it does not."""
    if row["quantity"] == "prevalence" and (row["age"], row["end"]) != ("15-19", "low"):
        return "With the total calibrated, one limit for each sex is counted."
    if row["bound"] == "min":
        return "From 2008 the minimum counts are the maximum counts, or nearly."
    if row["quantity"] == "prevalence_change" and row["age"] != "15-24":
        return "A part of the change from 2008 to 2010 at ages 15-24."
    return ""
