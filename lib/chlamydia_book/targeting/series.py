"""Draws of prevalence and incidence in one series, before any survey is heard."""

import numpy as np
from scipy.special import expit

from chlamydia_book.arithmetic import Array
from chlamydia_book.targeting.counts import Series, Year, rates
from chlamydia_book.targeting.draws import Draws
from chlamydia_book.targeting.model import NEARLY_ALL, Parameters, course, faded
from chlamydia_book.targeting.updating import Observation, Update


def unbounded(series: Series, years: range, draws: Draws) -> Array:
    """Logit prevalence and log incidence, with axes measure, year and draw."""
    sex, area, spreads = series.sex, series.area, draws.priors.spreads
    diagnoses, negatives = rates(series, years, draws)
    usual = Parameters(*(draws.quantity(name, sex, area) for name in Parameters._fields))
    drift = draws.walk("drift", years, series.middle, sex, area)
    targeting = faded(usual.targeting, draws.quantity("fade", sex, area), negatives, drift)
    found = course(diagnoses, negatives, usual._replace(targeting=targeting))

    rng = draws.stream("chance", area, sex, series.ages)
    variance = spreads["chance"] / (1 + series.active(years) * found.prevalence)
    chance = np.sqrt(variance) * rng.standard_normal(variance.shape)
    values = np.stack([log_odds(found.prevalence) + chance, np.log(found.incidence)])

    bias = spreads["recording_bias"] * draws.shared("recording_bias", sex)
    observations = [
        Observation(
            log_odds(found.symptomatic_share[years.index(when)])
            + bias
            + spreads["recording_error"] * rng.standard_normal(draws.size),
            year.symptomatic,
            total,
        )
        for when, year in sorted(series.years.items())
        if (total := diagnoses_by_symptoms(year))
    ]
    return Update(observations, draws.size)(values)


def diagnoses_by_symptoms(year: Year) -> float:
    """The year's diagnoses, if both they and the symptomatic among them are known; or 0."""
    if year.diagnoses and year.symptomatic <= year.diagnoses[0] == year.diagnoses[1]:
        return year.diagnoses[0]
    return 0


def natural(values: Array) -> Array:
    """Prevalence and incidence from their logit and log."""
    return np.stack([expit(values[0]), np.exp(values[1])])


def log_odds(share: Array) -> Array:
    """The logit, kept finite."""
    share = np.clip(share, 1 - NEARLY_ALL, NEARLY_ALL)
    return np.log(share / (1 - share))
