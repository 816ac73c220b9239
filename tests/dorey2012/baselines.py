"""What the tests and the benchmark compare the library with."""

from functools import cache

import numpy as np

from chlamydia_book.datasets.dorey2012 import population
from chlamydia_book.dorey2012.model import Inputs, transmission
from chlamydia_book.dorey2012.population import ACTIVITY_SHARES, BAND_OF_COHORT, band_totals
from support import reference

REFERENCE_NAMES = {
    "beta": "transmission_rate",
    "alpha": "activity_scaling",
    "duration_months": "duration_months",
    "phi": "treatment_seeking",
    "rho": "efficacy",
    "epsilon": "assortativity",
    "scheme": "scheme",
    "chi": "notified_share",
    "omega": "reinfected_share",
    "kappa": "testing_scale",
}
CASES = reference("dorey2012/cases").set_index("case")

people = cache(population)


def inputs_of(row):
    """The inputs that a row of a reference table, or its columns, describe."""
    given = {name: row[key] for key, name in REFERENCE_NAMES.items() if key in row}
    return Inputs(people(row.get("rates", "range_mean")), **given)


def month_by_month(inputs, state, found_by_month):
    """Yields prevalence by group after each month: equations 1 to 5 in plain NumPy."""
    sizes, mu = inputs.population.sizes, inputs.population.mortality[:, BAND_OF_COHORT]
    weights = transmission(inputs)
    partnerships = inputs.population.partnerships(inputs.assortativity)
    duration, phi, rho = inputs.course
    chi, omega = inputs.notified_share, inputs.reinfected_share
    s, t, i = (np.array(people) for people in state)
    z = band_totals(i) / sizes
    for found in found_by_month:
        new = np.einsum("kgrhs,khs->kgr", weights, z[::-1])[:, BAND_OF_COHORT] * s
        tau = 0
        if found is not None:
            x = np.zeros_like(z)
            x[:, 1:3] = found[:, None, None]
            theta = chi * np.einsum("kgrhs,khs->kgr", partnerships, (x * z)[::-1])
            tau = (chi * x + (1 - omega) * (1 - chi) * x + theta)[:, BAND_OF_COHORT] * i
        cleared, cured, failed = i / duration, rho * t, (1 - rho) * t
        after = (
            s - new + cleared + cured - mu * (s + cured),
            phi * new + tau,
            i + (1 - phi) * new + failed - cleared - tau - mu * (i + failed),
        )
        s[:, 1:], t[:, 1:], i[:, 1:] = (people[:, :-1] for people in after)
        s[:, 0], t[:, 0], i[:, 0] = ACTIVITY_SHARES, 0, 0
        z = band_totals(i) / sizes
        yield z
