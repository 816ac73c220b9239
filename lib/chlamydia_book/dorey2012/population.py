"""Who there is, and who forms partnerships with whom. Time is in months.

An array by group ends in the axes (sex, age band, activity). An array by cohort has the
768 monthly cohorts in place of the nine bands.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.mixing import mixing_probability

SEXES = ("men", "women")
BANDS = ("14-15", "16-19", "20-24", "25-29", "30-34", "35-44", "45-54", "55-64", "65-77")
ACTIVITIES = ("low", "medium", "high")
GROUPS = (len(SEXES), len(BANDS), len(ACTIVITIES))

ACTIVITY_SHARES = np.array([0.80, 0.15, 0.05])  # Table A1
BAND_EDGES = np.array([14, 16, 20, 25, 30, 35, 45, 55, 65, 78])  # years of age
BAND_MONTHS = 12 * np.diff(BAND_EDGES)
BAND_STARTS = np.cumsum(BAND_MONTHS) - BAND_MONTHS  # each band's first cohort
BAND_OF_COHORT = np.repeat(np.arange(len(BANDS)), BAND_MONTHS)

YOUNG = slice(1, 3)  # the bands that are tested, ages 16-24
SURVEYED = slice(1, 6)  # the bands in Natsal-2, ages 16-44


@dataclass(frozen=True, eq=False)
class Population:
    """The demography and behaviour that the model takes as given."""

    partner_rates: Array  # c: new partners a month, by group
    age_mixing: Array  # A: by sex, own band and partner's band
    mortality: Array  # μ: deaths a month, by sex and band, with a last axis of length 1

    @cached_property
    def cohort_sizes(self) -> Array:
        """N by cohort, when one man and one woman turn 14 each month."""
        survival = 1 - self.mortality[:, BAND_OF_COHORT]
        return ACTIVITY_SHARES * np.cumprod(survival, axis=1) / survival

    @cached_property
    def sizes(self) -> Array:
        """N by group."""
        return band_totals(self.cohort_sizes)

    def partnerships(self, assortativity: float) -> Array:
        """K, the paper's C M: new partners a month, by own group, partner's band and activity.

        Men and women seek different numbers of partnerships with each other, and settle on
        the geometric mean.
        """
        return _partnerships(self, float(assortativity)).copy()

    def among_young(self, prevalences: Array) -> Array:
        """Prevalence at ages 16-24, from prevalence by group."""
        weights = self.sizes[:, YOUNG] / self.sizes[:, YOUNG].sum()
        return (prevalences[..., YOUNG, :] * weights).sum(axis=(-3, -2, -1))

    def pooled(self, prevalences: Array, over: tuple[int, int]) -> Array:
        """Prevalence at ages 16-24, pooled `over` two of the last three axes."""
        sizes = self.sizes[:, YOUNG]
        return (prevalences[..., YOUNG, :] * sizes).sum(axis=over) / sizes.sum(axis=over)


@lru_cache(maxsize=8)  # a fit asks for the same ones many times
def _partnerships(people: Population, assortativity: float) -> Array:
    offered = people.sizes * people.partner_rates
    shares = offered / offered.sum(axis=-1, keepdims=True)
    same_activity = np.eye(len(ACTIVITIES))[:, None, :]
    by_activity = mixing_probability(assortativity, same_activity, shares[::-1, None])
    sought = np.einsum("kgr,kgh,krhs->kgrhs", offered, people.age_mixing, by_activity)
    agreed = np.sqrt(sought * sought[::-1].transpose(0, 3, 4, 1, 2))
    return agreed / people.sizes[..., None, None]


def band_totals(by_cohort: Array) -> Array:
    """Sums over the cohorts of each age band."""
    return np.add.reduceat(by_cohort, BAND_STARTS, axis=-2)


def over_partners(weights: Value, values: Value) -> Value:
    """For each group, the weighted sum of `values` over the groups of the other sex."""
    return (weights * values[..., ::-1, None, None, :, :]).sum(axis=(-2, -1))
