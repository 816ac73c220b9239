"""Runs of Smid's model at ages 15-24, in the layout of the tables of `estimate`."""

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.estimation.summaries import VALUES
from chlamydia_book.intervals import interval
from chlamydia_book.smid2018.observations import YEARS, Study
from chlamydia_book.smid2018.population import SEXES, WIDTHS
from chlamydia_book.smid2018.simulation import Run
from chlamydia_book.smid2018.summaries import YOUNG, pooled_prevalence, pooled_rate


def active_shares(study: Study) -> dict[str, float]:
    """The share of each sex aged 15-24 who are sexually active in the model."""
    shares = pooled_rate(study.behaviour.active.sum(axis=1) / WIDTHS, YOUNG)
    return dict(zip(SEXES, shares, strict=True))


def prevalence(study: Study, run: Run) -> dict[str, Array]:
    """For each sex, per sexually active person as the year begins, by year and any draws."""
    return dict(zip(SEXES, pooled_prevalence(study, run.prevalence).T, strict=True))


def curve(study: Study, draws: Run) -> pd.DataFrame:
    """Medians and 95% intervals per sexually active person, by year and sex."""
    active, infected, parts = active_shares(study), prevalence(study, draws), []
    for sex, infections in zip(SEXES, pooled_rate(draws.incidence).T, strict=True):
        measures = infected[sex], infections / active[sex]
        columns = np.vstack([interval(m) for m in measures])
        parts.append(pd.DataFrame(columns.T, columns=VALUES).assign(year=YEARS, sex=sex))
    return pd.concat(parts, ignore_index=True).assign(method="transmission")
