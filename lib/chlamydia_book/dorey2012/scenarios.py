"""The paper's scenarios, and the summaries that it quotes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from chlamydia_book.arithmetic import Array
from chlamydia_book.dorey2012.equilibrium import prevalences, reproduction_number
from chlamydia_book.dorey2012.fitting import Survey, deviance, fit
from chlamydia_book.dorey2012.model import Inputs
from chlamydia_book.dorey2012.population import ACTIVITIES
from chlamydia_book.dorey2012.simulation import simulate
from chlamydia_book.dorey2012.surveillance import PROJECTED_YEARS

END_OF_2009, END_OF_2010 = 120, 132  # months from the start to the ends of 2009/10, 2010/11
LARGEST_SCALE = 3.0
FIXED = ("duration_months", "scheme", "assortativity", "treatment_seeking", "efficacy")

# Figure A2: each level is tried with the other input at its base value.
LEVELS = {"notified_share": (0.2, 0.4, 0.6), "reinfected_share": (0.2, 0.4, 0.6)}


def reduction(paths: Array) -> Array:
    """The fall in prevalence from 2000 to 2010/11, as a share of that in 2000."""
    return 1 - paths[..., END_OF_2010] / paths[..., 0]


def yearly_fall(paths: Array) -> Array:
    """The fall per projected year, as a share of the prevalence in 2010/11."""
    return (1 - paths[..., -1] / paths[..., END_OF_2010]) / PROJECTED_YEARS


@dataclass(frozen=True)
class Variations:
    """Paths of prevalence with χ or ω reset for the whole run."""

    base: Array
    paths: dict[str, dict[float, Array]]  # by the input's name, then its level

    def effect(self, name: str, level: float) -> float:
        """The change in median prevalence in 2009/10."""
        changed, base = self.paths[name][level], self.base
        return float(
            np.median(changed[..., END_OF_2009]) - np.median(base[..., END_OF_2009])
        )


def vary_partners(inputs: Inputs, diagnoses: Array, base: Array) -> Variations:
    """The runs of Figure A2. `base` holds the paths of `inputs` as they are."""

    def at(name: str, level: float) -> Array:
        if level == getattr(inputs, name):
            return base
        return simulate(inputs.but(**{name: level}), diagnoses)

    paths = {name: {x: at(name, x) for x in levels} for name, levels in LEVELS.items()}
    return Variations(base, paths)


def scale_for(inputs: Inputs, diagnoses: Array, target: float) -> float:
    """The κ, up to LARGEST_SCALE, whose reduction by 2010/11 is nearest to `target`."""

    def excess(scale: float) -> float:
        return (
            float(reduction(simulate(inputs.but(testing_scale=scale), diagnoses))) - target
        )

    if excess(LARGEST_SCALE) < 0:
        return LARGEST_SCALE
    return brentq(excess, 0, LARGEST_SCALE, xtol=1e-7)


def summary(inputs: Inputs, survey: Survey) -> dict[str, float]:
    """A fit's parameters and deviance, and its prevalence at 16-24, whole and by activity."""
    found, people = prevalences(inputs), inputs.population
    values = {
        "transmission_rate": inputs.transmission_rate,
        "activity_scaling": inputs.activity_scaling,
        "reproduction_number": reproduction_number(inputs),
        "deviance": deviance(inputs, survey),
        "prevalence": people.among_young(found),
        **dict(zip(ACTIVITIES, people.pooled(found, over=(-3, -2)), strict=True)),
    }
    return {name: float(value) for name, value in values.items()}


def refit(
    inputs: Inputs, survey: Survey, changes: Iterable[Mapping[str, Any]]
) -> pd.DataFrame:
    """For each set of changes, the fixed inputs and the summary of a new fit."""
    fits = [fit(inputs.but(**change), survey) for change in changes]
    return pd.DataFrame(
        [
            {name: getattr(one, name) for name in FIXED} | summary(one, survey)
            for one in fits
        ]
    )
