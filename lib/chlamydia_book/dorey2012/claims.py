"""Our value for each number that the paper prints, in the paper's units.

The names are those of data/dorey2012/published.csv.
"""

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.dorey2012 import surveillance
from chlamydia_book.dorey2012.equilibrium import cohorts, prevalences
from chlamydia_book.dorey2012.fitting import Survey
from chlamydia_book.dorey2012.model import Inputs, partners_per_case
from chlamydia_book.dorey2012.population import BAND_EDGES, SEXES, YOUNG
from chlamydia_book.dorey2012.scenarios import (
    END_OF_2010,
    Variations,
    reduction,
    yearly_fall,
)

# Natsal-2's 95% limits for men and for women aged 18-24, as Appendix A quotes them.
SURVEY_LIMITS = np.array([[0.012, 0.058], [0.017, 0.050]])
MONTHS = {2000: 0, 2010: END_OF_2010}  # at which the paper quotes prevalence
LAST_CLINIC_YEAR = 2008  # of the line that returns the imputed tests

# Name: the input that is reset, its level, and the direction in which the paper has it act.
EFFECTS = {
    "more_notified": ("notified_share", 0.6, -1),
    "more_reinfected": ("reinfected_share", 0.6, 1),
    "fewer_reinfected": ("reinfected_share", 0.2, -1),
}


def at_18_to_24(inputs: Inputs) -> Array:
    """Equilibrium prevalence in men and in women, at the ages of the survey's figures."""
    ages = slice(*(12 * (np.array([18, 25]) - BAND_EDGES[0])))
    infected = cohorts(inputs).infected[:, ages].sum(axis=(1, 2))
    return infected / inputs.population.cohort_sizes[:, ages].sum(axis=(1, 2))


def partners_per_traced_case(inputs: Inputs, midpoints: Array) -> float:
    """The slope of equation 7, with Table A1's midpoints as the yearly new partners."""
    infected = prevalences(inputs) * inputs.population.sizes
    return float(partners_per_case(1, infected[:, YOUNG], midpoints[:, YOUNG]))


def of_data(survey: Survey, testing: pd.DataFrame) -> dict[str, float]:
    """Claims that need no model."""
    young = survey.positive[:, :2].sum(axis=(1, 2)) / survey.tested[:, :2].sum(axis=(1, 2))
    imputed = surveillance.imputed_clinic_tests(testing, LAST_CLINIC_YEAR)
    limits = surveillance.implied_population(testing)
    return {
        **{f"survey_{sex}": 100 * share for sex, share in zip(SEXES, young, strict=True)},
        "survey_points": survey.tested.size,
        "empty_cells": np.sum(survey.positive[:, 0, -1] == 0),
        "imputed_tests": np.sum(np.abs(imputed["tests"] - imputed["line"]) <= 1),
        "consistent_years": np.sum(limits["at_least"] <= limits["at_most"]),
    }


def of_fit(best: Inputs, fits: pd.DataFrame, midpoints: Array) -> dict[str, float]:
    """Claims about the equilibrium. `fits` has a row for each scheme and assortativity."""
    young, (low, high) = at_18_to_24(best), SURVEY_LIMITS.T
    by_scheme = fits.groupby("scheme")["deviance"].min()
    return {
        "prevalence_2000": 100 * float(best.population.among_young(prevalences(best))),
        "inside_limits": np.sum((low <= young) & (young <= high)),
        "better_schemes": np.sum(by_scheme < by_scheme["a"]),
        "partners_slope": partners_per_traced_case(best, midpoints),
    }


def of_paths(paths: Array, label: str) -> dict[str, float]:
    """Claims about prevalence over time, from paths by projection, draw and month."""
    sustained, increased = paths
    values = {
        "reduction": np.median(reduction(sustained)),
        "sustained": np.median(yearly_fall(sustained)),
        "increased": np.median(yearly_fall(increased)),
    }
    for year, month in MONTHS.items():
        quartiles = np.quantile(sustained[..., month], [0.25, 0.5, 0.75])
        names = [f"{name}_{year}" for name in ("lower", "median", "upper")]
        values |= dict(zip(names, quartiles, strict=True))
    return {f"{label}_{name}": 100 * float(value) for name, value in values.items()}


def of_partners(variations: Variations) -> dict[str, float]:
    """Claims about partner notification and reinfection."""
    effects = {key: 100 * variations.effect(*case[:2]) for key, case in EFFECTS.items()}
    agreeing = sum(effects[key] * direction > 0 for key, (*_, direction) in EFFECTS.items())
    return effects | {"directions": agreeing}


def published_points(published: pd.Series) -> dict[str, dict[int, list[float]]]:
    """For each duration and month, the published prevalence and then any quartiles."""
    shares = published / 100
    start = shares["prevalence_2000"]
    return {
        "main": {0: [start], END_OF_2010: [start * (1 - shares["main_reduction"])]},
        "alternative": {
            month: [
                shares[f"alternative_{name}_{year}"]
                for name in ("median", "lower", "upper")
            ]
            for year, month in MONTHS.items()
        },
    }
