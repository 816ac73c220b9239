"""The years and age groups in which the paper reports, and the studies that it checks against."""

import math

import numpy as np
import pandas as pd

from chlamydia_book.ali2015.counts import Band, Counts

YEARS = tuple(range(2001, 2014))
SURVEY_YEAR = 2011

# Infections as printed: the median, lower and upper limit (rows) in the first and last year.
TOTALS = np.array([[160_000, 356_000], [157_000, 344_000], [164_000, 367_000]])

# The CIRIS cohort of women aged 16 to 25, as the paper quotes it: infections per person-year.
COHORT_YEARS = (2007, 2008)
COHORT_INCIDENCE = (0.044, 0.033, 0.059)

YOUNG = Band(15, 24)
ADULTS = Band(15, math.inf)
FIGURE_GROUPS = (YOUNG, Band(25, math.inf))
SURVEY_GROUPS = (YOUNG, Band(25, 29))
TABLE_GROUPS = (YOUNG, Band(25, 34), Band(35, math.inf))


def groups(counts: Counts, wanted: tuple[Band, ...]) -> tuple[Band, ...]:
    """The wanted groups, or if the counts lack them, as many of their own with most diagnoses."""
    if all(map(counts.spans, wanted)):
        return wanted
    widest = [
        g for g in counts.groups if sum(other.holds(g) for other in counts.groups) == 1
    ]
    widest.sort(key=lambda group: -np.nansum(counts.total("diagnoses", group)))
    return tuple(sorted(widest[: len(wanted)]))


def survey_prevalence(survey: pd.DataFrame) -> pd.DataFrame:
    """ACCEPt's prevalence per head, with two standard errors either side, by sex and group."""
    infected = survey["prevalence"] * survey["sexually_active"] * survey["tested"]
    sums = (
        survey.assign(infected=infected)
        .groupby(["sex", "group"])[["infected", "tested"]]
        .sum()
    )
    share = sums["infected"] / sums["tested"]
    margin = 2 * np.sqrt(share * (1 - share) / sums["tested"])
    return pd.DataFrame({"value": share, "low": share - margin, "high": share + margin})
