"""Our reconstruction run on from 2010/11, with more or less screening at ages 16 to 24.

That year's diagnoses continue, and the extra tests are positive as often as that year's were.
"""

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.dorey2012.equilibrium import force_of_infection, prevalences
from chlamydia_book.dorey2012.model import Inputs, lasting_share, transmission
from chlamydia_book.dorey2012.population import SEXES, YOUNG
from chlamydia_book.dorey2012.simulation import by_sex
from chlamydia_book.dorey2012.surveillance import yearly

WOMEN = SEXES.index("women")


def project(
    inputs: Inputs, testing: pd.DataFrame, extra_tests: float, years: int
) -> tuple[Array, Array, Array, Array]:
    """At ages 16 to 24: prevalence, infections per woman, tests per person, and the cure rate.

    Prevalence is at the start and after each year. Infections and tests are in each year.
    The cure rate is that of an infected person, by testing above the level of 2000/1. The
    model's equilibrium absorbs that level, so a cut stops at the diagnoses of that year.
    """
    table = yearly(testing)
    coverage, positivity, observed = (
        table[name][list(SEXES)].to_numpy()
        for name in ("coverage", "positivity", "diagnoses")
    )
    added = np.maximum(extra_tests, (observed[0] - observed[-1]) / positivity[-1])
    future = observed[-1] + added * positivity[-1]
    path = by_sex(inputs, np.vstack([observed, np.tile(future, (years, 1))]))
    ahead = path[..., 12 * len(observed) :, :]

    lasting = lasting_share(inputs.notified_share, inputs.reinfected_share)
    cured = np.multiply.outer(
        inputs.testing_scale * inputs.efficacy * lasting, future - observed[0]
    )
    cures = cured / path[..., 0, :]
    sizes = inputs.population.sizes[:, YOUNG].sum(axis=(1, 2))
    infected = ahead[..., 0, :] * sizes
    return (
        ahead[..., ::12, :] @ sizes / sizes.sum(),
        _infections(inputs, ahead[..., WOMEN], cures[..., WOMEN]),
        np.full((*cures.shape[:-1], years), (coverage[-1] + added).mean()),
        (cures * infected).sum(axis=-1) / infected.sum(axis=-1),
    )


def _infections(inputs: Inputs, monthly: Array, cures: Array) -> Array:
    """Infections per woman in each year: the rise in prevalence, plus the infections that end.

    They end by testing, and otherwise as fast as in the equilibrium of 2000. That leaves out
    the few found by tracing, and any change in the ages of the infected.
    """
    people, steady = inputs.population, prevalences(inputs)
    new = 12 * force_of_infection(transmission(inputs), steady) * (1 - steady)
    incidence, prevalence = (people.pooled(z, (-2, -1))[..., WOMEN] for z in (new, steady))
    kept = 1 - inputs.efficacy * inputs.treatment_seeking  # not cured at once
    ending = kept * incidence / prevalence + cures
    infected = monthly[..., :-1].reshape(*monthly.shape[:-1], -1, 12).mean(axis=-1)
    return (np.diff(monthly[..., ::12]) + ending[..., None] * infected) / kept
