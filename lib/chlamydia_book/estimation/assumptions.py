"""What the steady-state and pathway methods assume, for the priors and table in hand."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import pandas as pd

from chlamydia_book.surveillance.priors import SEXES, active_name

_UNTARGETED = "Everyone else is screened at one rate, infected or not."


def steady_state(
    priors: Mapping[str, str], defaults: Mapping[str, str], rows: pd.DataFrame
) -> Iterator[str]:
    """Sentences for the report. The priors are as `described` words them."""

    def changed(name: str) -> bool:
        return priors[name] != defaults[name]

    yield (
        "Each row stands alone, and is in balance: infections begin as fast as they end. After a "
        "real change, prevalence takes a year or more to catch up, so the estimated change comes "
        "too early."
    )
    yield (
        f"People with symptoms seek a test. {_UNTARGETED} Where tests are aimed at those at high "
        "risk, or that aim changes, both level and trend can be wrong."
    )
    sources = defaultdict(list)
    for sex in (sex for sex in SEXES if sex in set(rows["sex"])):
        target = (
            "the prevalence that you gave"
            if changed(f"survey_prevalence_{sex}")
            else "the prevalence that the Natsal-3 survey found at ages 16 to 24"
        )
        calibrated = (
            f"set so that England's counts for 2012 return {target}. So your testing is taken to "
            "be like England's then"
        )
        sources[
            calibrated if priors[f"symptomatic_{sex}"] == "calibrated" else "yours"
        ].append(sex)
    for source, sexes in sources.items():
        yield f"For {' and '.join(sexes)}, the share of infections with symptoms is {source}."
    given = rows.reindex(columns=["sexually_active"]).iloc[:, 0].notna()
    if given.any():
        yield "The share who are sexually active is taken from your table, as exact."
    blank = rows.loc[~given, ["age_group", "sex"]].drop_duplicates().to_numpy()
    used = [f"{active_name(age)}_{sex}" for age, sex in blank]
    origins = {
        "from your priors" if changed(name) else "Britain's, from Natsal-3"
        for name in used
        if name in priors
    }
    if origins:
        start = (
            "Where it is blank, it is"
            if given.any()
            else "The share who are sexually active is"
        )
        yield f"{start} {', or else '.join(sorted(origins, reverse=True))}."


def pathway(priors: Mapping[str, str], defaults: Mapping[str, str]) -> Iterator[str]:
    """Sentences for the report."""
    yield (
        "Each year a person may be infected once and tested once. Infections that are not cured "
        "carry over, and people age into the next band. Prevalence is the mean of its values at "
        "the start and end of the year."
    )
    yield (
        f"People with symptoms may seek a test. {_UNTARGETED} In the book's simulations of "
        "targeted testing, its estimates were too low, or too high where targeting was strong."
    )
    yield (
        "Infection and screening change smoothly with year and age, so neighbouring rows inform "
        "each other, and a sudden change is smoothed away. The first year's rates are taken to "
        "have held for some years before."
    )
    if priors["reporting"] == defaults["reporting"]:
        yield "Nearly all tests and diagnoses are reported, as the priors for Australia have it."
    else:
        yield f"The chance that a test is reported is yours: {priors['reporting']}."
