"""The paper's scenarios, and the summaries that it quotes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.dorey2012.equilibrium import prevalences, reproduction_number
from chlamydia_book.dorey2012.fitting import Survey, deviance_terms, fit
from chlamydia_book.dorey2012.model import Inputs
from chlamydia_book.dorey2012.population import ACTIVITIES, YOUNG
from chlamydia_book.dorey2012.simulation import by_sex, simulate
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

    changes = [
        (name, level)
        for name, levels in LEVELS.items()
        for level in levels
        if level != getattr(inputs, name)
    ]
    # One batch, with the changes in its first axis, so that each equilibrium is found once.
    shape = (-1, *[1] * (base.ndim - 1))
    batch = {
        name: np.reshape(
            [x if n == name else getattr(inputs, name) for n, x in changes], shape
        )
        for name in LEVELS
    }
    done = dict(zip(changes, simulate(inputs.but(**batch), diagnoses), strict=True))
    paths = {
        name: {x: done.get((name, x), base) for x in levels}
        for name, levels in LEVELS.items()
    }
    return Variations(base, paths)


def scale_for(inputs: Inputs, diagnoses: Array, target: float) -> float:
    """The κ, up to LARGEST_SCALE, whose reduction by 2010/11 is nearest to `target`."""

    def falls(scales: Array) -> Array:
        return reduction(
            simulate(inputs.but(testing_scale=scales), diagnoses[: END_OF_2010 // 12])
        )

    # The fall rises smoothly with κ, and a batch of runs costs little more than one run.
    scales = np.linspace(0, LARGEST_SCALE, 13)
    reached = np.flatnonzero(falls(scales) >= target)
    if not len(reached):
        return LARGEST_SCALE
    scales = np.linspace(scales[max(reached[0], 1) - 1], scales[max(reached[0], 1)], 9)
    curve = np.polynomial.Polynomial.fit(falls(scales), scales, len(scales) - 1)
    return max(float(curve(target)), 0.0)


def share_found(inputs: Inputs, diagnoses: Array) -> Array:
    """The model's extra diagnoses over those observed, in each month of the last year.

    The base reading divides by the prevalence of 2000, so it finds fewer as prevalence falls.
    """
    paths = by_sex(inputs, diagnoses)
    sizes = inputs.population.sizes[:, YOUNG].sum(axis=(1, 2))
    observed = (diagnoses[-1] - diagnoses[0]) * sizes
    return inputs.testing_scale * (paths[-13:-1] / paths[0]) @ observed / observed.sum()


def summary(inputs: Inputs, survey: Survey) -> dict[str, float]:
    """A fit's parameters and deviance, and its prevalence at 16-24, whole and by activity."""
    found, people = prevalences(inputs), inputs.population
    values = {
        "transmission_rate": inputs.transmission_rate,
        "activity_scaling": inputs.activity_scaling,
        "reproduction_number": reproduction_number(inputs),
        "deviance": deviance_terms(survey, found).sum(),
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
