"""Signs that a fit should not be trusted."""

import numpy as np
from scipy.special import chdtri

from chlamydia_book.dorey2012.equilibrium import (
    HIGHEST_RISK,
    force_of_infection,
    prevalences,
)
from chlamydia_book.dorey2012.fitting import HIGHEST, LOWEST, Survey
from chlamydia_book.dorey2012.model import Inputs, transmission
from chlamydia_book.dorey2012.scenarios import summary

LEVEL = 0.05  # how often a right model is called a poor fit


def degrees_of_freedom(survey: Survey) -> int:
    """The survey's points, less the parameters fitted."""
    return survey.tested.size - len(LOWEST)


def deviance_limit(survey: Survey) -> float:
    """The deviance above which a fit is poor, from the χ² distribution."""
    return float(chdtri(degrees_of_freedom(survey), LEVEL))


def faults(fitted: Inputs, survey: Survey) -> list[str]:
    """What is wrong with a fit, in plain sentences; nothing when all is well."""
    found, limit = summary(fitted, survey), deviance_limit(survey)
    problems = []
    if found["deviance"] > limit:
        problems.append(
            f"the model fits the survey poorly: its deviance is {found['deviance']:.1f} on "
            f"{degrees_of_freedom(survey)} degrees of freedom, and a good fit stays below "
            f"{limit:.1f}"
        )
    if found["high"] < found["low"]:
        problems.append(
            f"the most active young people have less infection than the least active "
            f"({found['high']:.2%} against {found['low']:.2%}), which the paper rejects"
        )
    names = {
        "activity_scaling": "activity scaling",
        "reproduction_number": "reproduction number",
    }
    for (key, name), *ends in zip(names.items(), LOWEST, HIGHEST, strict=True):
        if np.isclose(found[key], ends, rtol=0, atol=1e-4).any():
            problems.append(
                f"the fitted {name} is at the end of its range, {found[key]:.4g}"
            )
    if force_of_infection(transmission(fitted), prevalences(fitted)).max() >= HIGHEST_RISK:
        problems.append(f"a monthly risk of infection had to be capped at {HIGHEST_RISK}")
    if not problems:
        return []
    first, *others = problems
    sentences = [f"With infections of {fitted.duration_months:g} months, {first}."]
    return [" ".join(sentences + [f"Also, {other}." for other in others])]
