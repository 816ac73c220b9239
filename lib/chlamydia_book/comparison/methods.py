"""The draws behind `estimate`, which a change over many years and the swaps both need."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from chlamydia_book.ali2015.estimation import estimate
from chlamydia_book.arithmetic import Array
from chlamydia_book.comparison.counts import ACTIVE, AGES
from chlamydia_book.comparison.hybrid import Assumptions
from chlamydia_book.datasets.tables import age_limits
from chlamydia_book.estimation.steady_state import SteadyState
from chlamydia_book.estimation.summaries import own_seed
from chlamydia_book.surveillance import counts as surveillance
from chlamydia_book.surveillance.calibration import calibrate
from chlamydia_book.surveillance.model import Parameters
from chlamydia_book.surveillance.priors import PRIORS_2017, SEXES, stream


class Result(NamedTuple):
    """One method's view of one sex."""

    prevalence: Array  # per sexually active person, by year and draw
    assumptions: Assumptions  # at the medians of the draws


def steady_state(counts: pd.DataFrame, seed: int) -> dict[str, Result]:
    """By sex, from a table that `counts.pooled` made."""
    results = {}
    for sex in SEXES:
        parameters, active = calibrate(sex, PRIORS_2017, SteadyState.draws, seed)
        rng = stream(seed, f"comparison {sex}")
        rows = counts.loc[counts["sex"] == sex, list(surveillance.Counts._fields)]
        years = [
            surveillance.estimate(surveillance.Counts(*row), active[AGES], parameters, rng)
            for row in rows.to_numpy()
        ]
        typical = Parameters(*(float(np.nanmedian(draws)) for draws in parameters))
        results[sex] = Result(
            np.array([year.masked().prevalence for year in years]),
            Assumptions(
                symptomatic=typical.symptomatic,
                clearance=typical.clearance,
                ageing=0,
                sensitivity=typical.sensitivity,
                false_positive=typical.false_positive,
                testable=ACTIVE[sex],
                yearly=False,
                carry_over=False,
                care_seeking=typical.care_seeking,
            ),
        )
    return results


def pathway(counts: pd.DataFrame, seed: int) -> dict[str, Result]:
    """By sex, from a table that `counts.pooled` made."""
    lower, upper = age_limits(AGES)
    # This is the seed that `estimate` gives a table with no areas, so the draws are the same.
    draws = estimate(counts.assign(lower=lower, upper=upper), seed=own_seed(seed, "")).draws
    typical = draws.constants.median()
    persistence = (1 - typical["natural_clearance"]) * (1 - typical["antibiotic_clearance"])
    return {
        sex: Result(
            draws.prevalence(sex) / ACTIVE[sex],
            Assumptions(
                symptomatic=1 - typical[f"asymptomatic_{sex}"],
                clearance=-np.log(persistence),
                ageing=-np.log(1 - 1 / (upper + 1 - lower)),
                sensitivity=typical["sensitivity"],
                false_positive=typical["false_positive"],
                testable=1,
                yearly=True,
                carry_over=True,
                care_seeking=typical["attendance"] * typical["testing"],
            ),
        )
        for sex in SEXES
    }
