"""The share of infections with symptoms, set so that England's counts return the survey."""

from typing import NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.errors import InputError
from chlamydia_book.surveillance.counts import ENGLAND_2012, rates
from chlamydia_book.surveillance.model import Parameters
from chlamydia_book.surveillance.priors import AGES, SEXES, Priors, active_name, stream


class Calibrated(NamedTuple):
    """One sex's draws, which serve every year, age and place."""

    parameters: Parameters  # `symptomatic` is NaN in a draw that no share can calibrate
    active: dict[str, Array]  # the share who are sexually active, by age group


def quadratic(
    tests: Value, diagnoses: Value, prevalence: Value, parameters: Parameters
) -> tuple[Value, Value, Value]:
    """The coefficients, highest power first, of the quadratic whose root is S. p is unused."""
    _, _, seeking, sensitivity, false_positive, counted = parameters
    uncounted = (1 - counted) * sensitivity
    return (
        uncounted * seeking,
        seeking * (1 - prevalence) * (sensitivity - false_positive) - uncounted * tests,
        tests * (sensitivity * prevalence + false_positive * (1 - prevalence)) - diagnoses,
    )


def symptomatic_share(
    tests: Value, diagnoses: Value, prevalence: Value, parameters: Parameters
) -> Array:
    """The p at which these rates mean this prevalence, or NaN if there is none."""
    second, first, constant = quadratic(tests, diagnoses, prevalence, parameters)

    def at_root(radical: Array) -> Array:
        # This form of the root loses no digits, and holds when the square's term is 0.
        share = -2 * constant / (first + radical)
        screening = tests - parameters.care_seeking * share
        cured = parameters.sensitivity * (screening + parameters.care_seeking) * share
        leaving = parameters.clearance + parameters.sensitivity * screening
        found = cured / (cured + leaving * (prevalence - share))
        return np.where(
            (share > 0) & (share <= prevalence) & (screening > 0), found, np.nan
        )

    with np.errstate(all="ignore"):
        radical = np.sqrt(first**2 - 4 * second * constant)
        # The other root is positive only if care is sought about as slowly as people are tested.
        usual, other = at_root(radical), at_root(-radical)
    return np.where(np.isnan(usual), other, usual)


def calibrate(
    sex: str, priors: Priors, draws: int, seed: int, counted: int = 0
) -> Calibrated:
    """Draw the parameters, and solve each draw for its own p unless p has a prior."""

    def draw(name: str) -> Array:
        return priors.draw(name, sex, draws, seed)

    active = {age: draw(active_name(age)) for age in AGES}
    parameters = Parameters._make([*map(draw, Parameters._fields[:-1]), counted])
    if priors.values[f"symptomatic_{sex}"] is None:
        rng = stream(seed, f"calibration {sex}")
        tests, diagnoses = rates(ENGLAND_2012[sex, "15-24"], active["15-24"], rng)
        share = symptomatic_share(tests, diagnoses, draw("survey_prevalence"), parameters)
        parameters = parameters._replace(symptomatic=share)
    return Calibrated(parameters, active)


def check(priors: Priors) -> None:
    """Raise InputError if over a quarter of the draws cannot be calibrated."""
    for sex in SEXES:
        failed = np.isnan(
            calibrate(sex, priors, 1000, seed=0).parameters.symptomatic
        ).mean()
        if failed > 0.25:
            counts = ENGLAND_2012[sex, "15-24"]
            raise InputError(
                f"The priors for {sex} do not fit England's counts for 2012, on which the "
                f"method is calibrated: in {failed:.0%} of draws, no share of infections with "
                "symptoms turns the survey's prevalence into the positivity of "
                f"{counts.diagnoses / counts.tests:.1%}. Move `survey_prevalence`, "
                "`false_positive` or `sensitivity` back towards its default."
            )
