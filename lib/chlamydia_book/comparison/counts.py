"""England's counts as one age group, and the denominator that all estimates are put on."""

import pandas as pd

from chlamydia_book.datasets.counts import COUNTS
from chlamydia_book.estimation.summaries import VALUES
from chlamydia_book.surveillance.priors import QUANTITIES, SEXES

AGES = "15-24"
_SHAPES = {sex: getattr(QUANTITIES["active_15_24"], sex) for sex in SEXES}
# The share who are sexually active: the mean of the steady-state method's prior.
ACTIVE = {sex: yes / (yes + no) for sex, (yes, no) in _SHAPES.items()}


def pooled(national: pd.DataFrame, bound: str) -> pd.DataFrame:
    """A table for `estimate` from `england.national`, at the "min", "max" or "middle".

    The first year keeps its rates but takes the second's population. In the authors' files it
    is nearly a fifth larger, and the pathway model would pack its infections into fewer people.
    """
    chosen = national if bound == "middle" else national[national["bound"] == bound]
    by_age = chosen.groupby(["sex", "year", "age_group"])[COUNTS].mean()
    table = by_age.groupby(["sex", "year"]).sum()
    first = table.index.unique("year").min()
    for sex in SEXES:
        population = table.loc[sex, "population"]
        table.loc[sex, first] *= population[first + 1] / population[first]
    return table.round().astype(int).reset_index().assign(age_group=AGES)


def per_active_person(estimates: pd.DataFrame, active: dict[str, float]) -> pd.DataFrame:
    """The result of `estimate`, with the pathway method's rates no longer per head."""
    share = estimates["sex"].map(active).where(estimates["method"] == "pathway", 1)
    return estimates.assign(**estimates[VALUES].div(share, axis=0))
