"""One series of counts, and draws of the rates behind it, gaps and all."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaln, logit

from chlamydia_book.arithmetic import Array
from chlamydia_book.targeting.draws import Draws

Limits = tuple[float, float]  # the least and the most that a count can be


class Year(NamedTuple):
    """One year's numbers. A count is None, and any other number NaN, if nothing is known."""

    population: float
    active: float  # the share who are sexually active
    tests: Limits | None
    diagnoses: Limits | None
    symptomatic: float = np.nan  # diagnoses in people who came with symptoms


@dataclass(frozen=True, eq=False)
class Series:
    """The years of one area, sex and age group. Some year has a population and diagnoses."""

    area: str
    sex: str
    ages: tuple[int, float]  # the first and last year of age
    years: Mapping[int, Year]
    usual_active: Array | None = None  # draws of the share, for when no year gives it

    @property
    def span(self) -> range:
        """Every year from the first to the last, absent ones too."""
        return range(min(self.years), max(self.years) + 1)

    @property
    def middle(self) -> int:
        """The year in which targeting has not drifted."""
        return self.span[len(self.span) // 2]

    def active(self, years: range) -> Array:
        """The number sexually active, a line a year. Gaps are interpolated."""
        people = self._filled("population", years)
        if all(np.isnan(year.active) for year in self.years.values()):
            assert self.usual_active is not None, "the share sexually active is needed"
            return people * self.usual_active
        return people * self._filled("active", years)

    def _filled(self, name: str, years: range) -> Array:
        values = ((when, getattr(year, name)) for when, year in sorted(self.years.items()))
        when, known = zip(*((w, value) for w, value in values if value > 0), strict=True)
        return np.interp(years, when, known)[:, None]


def rates(series: Series, years: range, draws: Draws) -> tuple[Array, Array]:
    """Draws of diagnoses and of negative tests per active person, a line for each year."""
    rng = draws.stream("counts", series.area, series.sex, series.ages)
    positivity = float(draws.priors.at("positivity", series.sex, 0.0))
    diagnoses, negatives = np.full((2, len(years), draws.size), np.nan)
    for when, year in sorted(series.years.items()):
        if year.diagnoses:
            least, most = year.diagnoses
            most = max(least, min(most, year.tests[1])) if year.tests else most
            diagnoses[years.index(when)] = _expected(least, most, draws.size, rng)
        if year.tests:
            tests = np.array(year.tests)
            positives = (least + most) / 2 if year.diagnoses else positivity * tests
            least, most = np.maximum(tests - positives, 0)
            negatives[years.index(when)] = _expected(least, most, draws.size, rng)
    active = series.active(years)

    def walk(name: str) -> Array:
        return draws.walk(name, years, series.middle, series.sex, series.area)

    diagnoses, negatives = diagnoses / active, negatives / active
    if np.isnan(diagnoses[:, 0]).any():
        diagnoses = _bridged(diagnoses, walk("diagnoses_step"))
    if np.isnan(negatives[:, 0]).all():
        level = logit(draws.quantity("positivity", series.sex, series.area))
        positive = expit(level + walk("positivity_step"))
        negatives = diagnoses * (1 - positive) / positive
    elif np.isnan(negatives[:, 0]).any():
        negatives = _bridged(negatives, walk("tests_step"))
    return diagnoses, negatives


def _expected(least: float, most: float, size: int, rng: np.random.Generator) -> Array:
    """Draws of a Poisson count's mean under Jeffreys's prior, given limits to the count."""
    if least == most:
        return rng.standard_gamma(least + 0.5, size)
    counts = np.linspace(least, most, min(round(most - least) + 1, 1000))
    weights = np.exp(gammaln(counts + 0.5) - gammaln(counts + 1))
    return rng.standard_gamma(rng.choice(counts, size, p=weights / weights.sum()) + 0.5)


def _bridged(rate: Array, walk: Array) -> Array:
    """The rate, with its missing years filled by the walk tied to the known ones."""
    known = np.flatnonzero(~np.isnan(rate[:, 0]))
    ties = np.stack([np.interp(range(len(rate)), known, one) for one in np.eye(len(known))])
    return np.exp(walk + ties.T @ (np.log(rate[known]) - walk[known]))
