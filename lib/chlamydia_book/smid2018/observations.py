"""The data that drive the model and that it is fitted to, and their likelihood."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from chlamydia_book.arithmetic import Array
from chlamydia_book.smid2018.population import WIDTHS, Behaviour

YEARS = np.arange(2000, 2012)
SURVEYS = {"Natsal-2": 2000, "Natsal-3": 2011}
SURVEY_INDEX = [year - YEARS[0] for year in SURVEYS.values()]
BANDS = ("15-19", "20-24", "25-34", "35-44")  # of the surveillance data
BAND_OF_AGE = np.array([0, 0, 1, 2, 3])
PER = 100_000  # the likelihood treats diagnoses per this many people as a count
DISPERSION = 200.0  # variance over mean of that count, in the authors' code


@dataclass(frozen=True)
class Study:
    """One population's data. Rates are per person, sexually active or not, per year."""

    behaviour: Behaviour
    tests: Array  # year, sex, band
    diagnoses_low: Array  # year, sex, band
    diagnoses_high: Array
    positive: Array  # survey, sex, age; weighted, so not whole numbers
    tested: Array

    @property
    def diagnoses(self) -> Array:
        """The midpoint of the lowest and the highest estimate."""
        return (self.diagnoses_low + self.diagnoses_high) / 2

    @property
    def test_volumes(self) -> Array:
        """τ, tests a year in the model's units of population, by year, sex and age."""
        return self.tests[..., BAND_OF_AGE] * WIDTHS


def by_band(rates: Array) -> Array:
    """Rates per person, with the last axis merged from five age classes to four bands."""
    weights = np.eye(len(BANDS))[BAND_OF_AGE] * WIDTHS[:, None]
    return rates @ (weights / weights.sum(axis=0))


def survey_log_likelihood(study: Study, prevalence: Array) -> Array:
    """Binomial. `prevalence` has axes survey, sex and age, after any for draws."""
    positive, negative = study.positive.round(), study.tested - study.positive.round()
    ways = gammaln(study.tested + 1) - gammaln(positive + 1) - gammaln(negative + 1)
    terms = ways + xlogy(positive, prevalence) + xlog1py(negative, -prevalence)
    return terms.sum(axis=(-3, -2, -1))


def diagnoses_log_likelihood(study: Study, expected: Array, dispersion: float) -> Array:
    """Negative binomial. `expected` has axes year, sex and band, after any for draws."""
    count = (PER * study.diagnoses).round()
    size = PER * expected / (dispersion - 1)
    ways = gammaln(count + size) - gammaln(size) - gammaln(count + 1)
    terms = ways - size * np.log(dispersion) + count * np.log1p(-1 / dispersion)
    return terms.sum(axis=(-3, -2, -1))
