"""The model month by month, from the equilibrium of 2000, as testing rises.

Every cohort of a band has the same rates, so a month is one 3 × 3 matrix for each group, and
it acts on the band's total as it does on each cohort. Only the twelve cohorts that leave a
band during a year are therefore stepped monthly. The others take the year in one leap.
"""

from typing import NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array
from chlamydia_book.dorey2012.equilibrium import HIGHEST_RISK, PER_SEX, cohorts, times
from chlamydia_book.dorey2012.model import Inputs, lasting_share, pair_rates, step_matrices
from chlamydia_book.dorey2012.population import (
    ACTIVITY_SHARES,
    BAND_STARTS,
    BANDS,
    GROUPS,
    YOUNG,
)

TESTED = np.eye(len(BANDS))[YOUNG].sum(axis=0)[:, None, None]
MOST_FOUND = 0.5  # of the infected in a month, when cases are found at the current ratio
BATCH = 50  # runs stepped together; many more would not fit in the processor's cache

# The columns that a group's matrix multiplies each month: its twelve oldest cohorts, each
# replaced by an entrant as it leaves; the product of the year's matrices; the band's total.
CROSSING, PRODUCT, TOTAL = slice(0, 12), slice(12, 15), 15


class Runs(NamedTuple):
    """What may differ between the runs of a batch, which is the last axis."""

    start: Array  # by state, cohort, sex and activity
    transmission: Array  # ζ
    lasting: Array  # equation 3
    traced: Array  # χ, times the months of partners that tracing reaches
    rise: Array  # κ (d − d₀) / 12, by year and sex


def simulate(inputs: Inputs, diagnoses: Array, *, feedback: bool = True) -> Array:
    """Prevalence at ages 16-24, at month 0 and after each month (the last axis).

    `diagnoses` are per person per year, and end in the axes (year, sex); only their rise
    above the first year acts. Their other axes and those of the inputs broadcast, and run
    as one batch. Without `feedback`, the force of infection stays as it was in 2000.
    """
    sizes = inputs.population.sizes[:, YOUNG].sum(axis=(1, 2))
    return by_sex(inputs, diagnoses, feedback=feedback) @ sizes / sizes.sum()


def by_sex(inputs: Inputs, diagnoses: Array, *, feedback: bool = True) -> Array:
    """As `simulate`, with one more axis for men and women."""
    scale = np.asarray(inputs.testing_scale)[..., None, None]
    parts = Runs(
        np.stack([state.swapaxes(-3, -2) for state in cohorts(inputs)], axis=-4),
        pair_rates(inputs.transmission_rate, inputs.activity_scaling, inputs.scheme),
        np.asarray(lasting_share(inputs.notified_share, inputs.reinfected_share), float),
        np.asarray(inputs.notified_share * inputs.tracing_months, float),
        scale * (diagnoses - diagnoses[..., :1, :]) / 12,
    )
    cuts = [part.ndim - own for part, own in zip(parts, (4, 2, 0, 0, 2), strict=True)]
    shape = np.broadcast_shapes(*(p.shape[:c] for p, c in zip(parts, cuts, strict=True)))
    spread = [
        np.broadcast_to(part, (1, *shape, *part.shape[cut:]))
        for part, cut in zip(parts, cuts, strict=True)
    ]
    numbers = np.arange(np.prod(shape, dtype=int))
    paths = []
    for batch in np.split(numbers, numbers[BATCH::BATCH]):
        places = np.unravel_index(batch, (1, *shape))
        runs = Runs(*(np.moveaxis(part[places], 0, -1).copy() for part in spread))
        paths.append(np.moveaxis(_run(inputs, runs, feedback), -1, 0))
    return np.concatenate(paths).reshape(*shape, -1, GROUPS[0])


def _run(inputs: Inputs, runs: Runs, feedback: bool) -> Array:
    """Prevalence at ages 16-24, by month, sex and run."""
    bands = np.split(runs.start, BAND_STARTS[1:], axis=1)
    columns = np.empty((3, TOTAL + 1, *GROUPS, len(runs.lasting)))
    columns[:, TOTAL] = np.stack([band.sum(axis=1) for band in bands], axis=2)
    rules = _Rules(inputs, runs, columns[2, TOTAL], feedback)
    entering = np.zeros_like(columns[:, TOTAL])
    entering[0, :, 0] = ACTIVITY_SHARES[:, None]
    path = [rules.in_2000]
    for rise in runs.rise:
        columns[:, PRODUCT] = np.eye(3)[..., None, None, None, None]
        for index, band in enumerate(bands):
            columns[:, CROSSING, :, index] = band[:, -12:]
        for oldest in reversed(range(12)):
            columns = times(rules.month(columns[2, TOTAL], rise), columns)
            leaving = columns[:, oldest]
            entering[:, :, 1:] = leaving[:, :, :-1]
            columns[:, TOTAL] += entering - leaving
            columns[:, oldest] = entering
            path.append(rules.young(columns[2, TOTAL]))
        for index, band in enumerate(bands):
            band[:, 12:] = times(columns[:, PRODUCT, :, index].copy(), band[:, :-12])
            band[:, :12] = columns[:, CROSSING, :, index]
            # Summed afresh, so that rounding does not outlive a vanishing infection.
            columns[:, TOTAL, :, index] = band.sum(axis=1)
    return np.array(path)


class _Rules:
    """Equations 2 to 5 for a batch, whose numbers infected by group and run begin at `start`."""

    def __init__(self, inputs: Inputs, runs: Runs, start: Array, feedback: bool):
        people = inputs.population
        self.inputs, self.runs, self.sizes = inputs, runs, people.sizes[..., None]
        partnerships = people.partnerships(inputs.assortativity)
        self.partnerships = partnerships.reshape(-1, PER_SEX, PER_SEX)
        self.by_activity = np.einsum("kgrhs->ksgrh", partnerships).reshape(
            2, 3, PER_SEX, -1
        )
        self.matrices = step_matrices(*inputs.course).reshape(4, 9).T
        self.most_treated = 1 - 1 / inputs.duration_months - people.mortality[..., None]
        self.rates = np.ones((4, *start.shape))  # what multiplies each of the matrices
        self.rates[3] = people.mortality[..., None]
        self.young_sizes = self.sizes[:, YOUNG].sum(axis=(1, 2))
        self.in_2000 = self.young(start)
        self.frozen = None if feedback else self.force(start / self.sizes)

    def young(self, infected: Array) -> Array:
        """Prevalence at ages 16-24, by sex and run."""
        return infected[:, YOUNG].sum(axis=(1, 2)) / self.young_sizes

    def force(self, prevalence: Array) -> Array:
        """Equation 2, summed over the partner's band before ζ, which differs by run, enters."""
        met = self.by_activity @ prevalence[::-1].swapaxes(1, 2)
        met = met.reshape(2, 3, *prevalence.shape[1:])
        return np.einsum("ksgrn,rsn->kgrn", met, self.runs.transmission)

    def treated(self, infected: Array, rise: Array) -> Array:
        """τ / I, from equations 3 to 5."""
        current = self.inputs.current_ratio
        divisor = self.young(infected) if current else self.in_2000
        share = rise / np.where(divisor > 0, divisor, np.inf)  # none infected, none found
        found = (np.minimum(share, MOST_FOUND) if current else share)[
            :, None, None
        ] * TESTED
        cases = (found * infected / self.sizes).reshape(2, PER_SEX, -1)
        traced = self.runs.traced * (self.partnerships @ cases[::-1]).reshape(
            infected.shape
        )
        if self.inputs.tracing_as_printed:
            traced *= found
        return self.runs.lasting * found + traced

    def month(self, infected: Array, rise: Array) -> Array:
        """This month's matrix for each group. No state loses more people than it holds."""
        force = self.force(infected / self.sizes) if self.frozen is None else self.frozen
        np.minimum(force, HIGHEST_RISK, out=self.rates[1])
        np.minimum(self.treated(infected, rise), self.most_treated, out=self.rates[2])
        return (self.matrices @ self.rates.reshape(4, -1)).reshape(3, 3, *infected.shape)
