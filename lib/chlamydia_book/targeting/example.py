"""An invented country in which testing drops in 2020 and prevalence does not."""

import numpy as np
import pandas as pd

from chlamydia_book.targeting.model import Parameters, faded

YEARS = np.arange(2015, 2025)
POPULATION, ACTIVE = 3_000_000, 0.82  # of each sex
# Negative tests against those of 2015, and prevalence likewise.
TESTING = np.array([1, 0.98, 0.96, 0.95, 0.95, 0.65, 0.7, 0.75, 0.78, 0.8])
INFECTION = np.array([1, 1.01, 1.02, 1.03, 1.04, 1.04, 1.04, 1.03, 1.02, 1.01])
# Negative tests per active person in 2015, prevalence in 2015, and the rest.
TRUTH = {
    "men": (0.15, 0.025, Parameters(2.0, 0.25, 0.7, 0.85)),
    "women": (0.35, 0.033, Parameters(1.8, 0.15, 0.7, 0.85)),
}
FADE = 0.3


def counts() -> pd.DataFrame:
    """Expected counts at each year's steady state, with `true_prevalence`."""
    parts = []
    for sex, (tested, infected, (targeting, symptomatic, clearance, cure)) in TRUTH.items():
        negatives, prevalence = tested * TESTING, infected * INFECTION
        screening = faded(targeting, FADE, negatives) * negatives / (1 - prevalence)
        incidence = (clearance + cure * screening) * prevalence / (1 - symptomatic)
        diagnoses = screening * prevalence + symptomatic * incidence / cure
        rows = {
            "year": YEARS,
            "sex": sex,
            "age_group": "15-24",
            "population": POPULATION,
            "tests": (POPULATION * ACTIVE * (negatives + diagnoses)).round(),
            "diagnoses": (POPULATION * ACTIVE * diagnoses).round(),
            "true_prevalence": prevalence,
        }
        parts.append(pd.DataFrame(rows))
    return pd.concat(parts, ignore_index=True)
