"""From survey respondents to weighted counts, and to positivity with design-based intervals.

A table of respondents has `sex`, `group`, `weight`, `tested`, `positive`, `reason`, `stratum`
and `cluster`. Those outside the analysis stay in it, with no group: they are part of the design.
"""

import numpy as np
import pandas as pd
from scipy import special

from chlamydia_book.lewis2020.counts import EVERYONE
from chlamydia_book.lewis2020.model import OUTCOMES

# The answers that Natsal-3 offered to "why were you tested?".
SYMPTOMS = "I had symptoms"
NOTIFIED = "I was notified because a partner was diagnosed with Chlamydia"
SCREENS = (
    "I wanted a general sexual health check-up",
    "I had no symptoms but I was worried about the risk of Chlamydia",
    "I was offered a routine test",
)
REASONS = (
    SYMPTOMS,
    NOTIFIED,
    "My partner had symptoms",
    "Check up after previous positive test",
    "Other",
    *SCREENS,
)

ALL_TESTS = "All tests"
WITHOUT_SYMPTOMATIC = "Without symptomatic diagnoses"
WITHOUT_EITHER = "Without symptomatic diagnoses or notified tests"
SCREENS_ONLY = "Screens only"

POSITIVITY_COLUMNS = ["sex", "group", "tests", "estimate", "low", "high"]


def outcomes(people: pd.DataFrame) -> pd.Series:
    """Which of OUTCOMES each respondent had."""
    notified, positive = people["reason"] == NOTIFIED, people["positive"]
    cases = {
        "not_tested": ~people["tested"],
        "symptomatic_diagnosed": (people["reason"] == SYMPTOMS) & positive,
        "notified_positive": notified & positive,
        "notified_negative": notified,
        "other_positive": positive,
    }
    first_true = np.select(list(cases.values()), list(cases), "other_negative")
    return pd.Series(first_true, people.index)


def weighted_counts(people: pd.DataFrame) -> pd.DataFrame:
    """The sum of weights with each outcome, indexed by sex and group."""
    sums = people.groupby(["sex", "group", outcomes(people)])["weight"].sum()
    return sums.unstack(fill_value=0.0).reindex(columns=OUTCOMES, fill_value=0.0)


def comparisons(people: pd.DataFrame) -> pd.DataFrame:
    """Whether each respondent's test counts towards each estimate of positivity."""
    tested = people["tested"]
    unprompted = tested & (outcomes(people) != "symptomatic_diagnosed")
    return pd.DataFrame(
        {
            ALL_TESTS: tested,
            WITHOUT_SYMPTOMATIC: unprompted,
            WITHOUT_EITHER: unprompted & (people["reason"] != NOTIFIED),
            SCREENS_ONLY: tested & people["reason"].isin(SCREENS),
        }
    )


def classification() -> pd.DataFrame:
    """eTable 1: for each reason, whether `comparisons` counts a test with it."""
    tests = pd.DataFrame({"reason": REASONS, "tested": True}, index=REASONS)
    if_positive, if_negative = (
        comparisons(tests.assign(positive=result)) for result in (True, False)
    )
    words = np.select([if_positive, if_negative], ["yes", "if negative"], "no")
    return pd.DataFrame(words, tests.index, if_positive.columns)


def positivity(people: pd.DataFrame) -> pd.DataFrame:
    """Each estimate of positivity, for each sex and group and for each sex as a whole."""
    counted = comparisons(people)
    rows = []
    for sex, members in people.dropna(subset="group").groupby("sex"):
        for group, part in [(EVERYONE, members), *members.groupby("group")]:
            inside = people.index.isin(part.index)
            rows += [
                (sex, group, name, *survey_share(people, inside & counted[name]))
                for name in counted
            ]
    return pd.DataFrame(rows, columns=POSITIVITY_COLUMNS)


def survey_share(people: pd.DataFrame, domain: pd.Series) -> tuple[float, float, float]:
    """The weighted share positive within `domain`, and its 95% interval on the logit scale.

    The variance is by Taylor linearisation, between clusters within strata. A stratum with one
    cluster is compared with the overall mean. What cannot be estimated is NaN.
    """
    weights = people["weight"] * domain
    if not weights.sum():
        return np.nan, np.nan, np.nan
    share = (weights * people["positive"]).sum() / weights.sum()
    influence = weights * (people["positive"] - share) / weights.sum()
    totals = influence.groupby([people["stratum"], people["cluster"]]).sum()
    strata = totals.groupby(level=0)
    size = strata.transform("size")
    centred = totals - strata.transform("mean").where(size > 1, 0)
    variance = (centred**2 * size / (size - 1).clip(lower=1)).sum()
    freedom = len(totals) - strata.ngroups
    if not (0 < share < 1 and freedom):
        return share, np.nan, np.nan
    reach = special.stdtrit(freedom, 0.975) * np.sqrt(variance) / (share * (1 - share))
    low, high = special.expit(special.logit(share) + np.array([-reach, reach]))
    return share, low, high
