"""The data that drive the model and that it is fitted to, and their likelihood."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, softmax, xlog1py, xlogy

from chlamydia_book.arithmetic import Array
from chlamydia_book.smid2018.population import WIDTHS, Behaviour

YEARS = np.arange(2000, 2012)
SURVEYS = {"Natsal-2": 2000, "Natsal-3": 2011}
SURVEY_INDEX = [year - YEARS[0] for year in SURVEYS.values()]
BANDS = ("15-19", "20-24", "25-34", "35-44")  # of the surveillance data
BAND_OF_AGE = np.array([0, 0, 1, 2, 3])
PER = 100_000  # the likelihood treats diagnoses per this many people as a count
DISPERSION = 200.0  # variance over mean of that count, in the authors' code

# The likelihoods of the diagnoses are the authors' negative binomial and two log-normal ones.
# Each of those has the correlations that it allows between one year's error and the next's.
CODE = "code"
CORRELATIONS = {"log_normal": np.zeros(1), "persistent": np.arange(0.002, 1, 0.004)}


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
    def counts(self) -> Array:
        """Diagnoses per 100,000, as the whole numbers that the likelihood takes."""
        return (PER * self.diagnoses).round()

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
    count, size = study.counts, PER * expected / (dispersion - 1)
    ways = gammaln(count + size) - gammaln(size) - gammaln(count + 1)
    terms = ways - size * np.log(dispersion) + count * np.log1p(-1 / dispersion)
    return terms.sum(axis=(-3, -2, -1))


def log_errors(study: Study, expected: Array) -> Array:
    """The log of observed over expected counts, each raised by 1 so that 0 has a logarithm."""
    return np.log1p(study.counts) - np.log1p(PER * expected)


def log_normal_log_likelihood(study: Study, expected: Array, correlations: Array) -> Array:
    """Normal `log_errors`, so it peaks at the observations. Their sd is fitted.

    So is their correlation from year to year, whose prior is even over `correlations`. Both
    are integrated out, the sd under a prior that is flat in its logarithm. All models share
    that prior, so its height cancels in a Bayes factor.
    """
    heights = _integrated_over_spread(log_errors(study, expected), correlations)[0]
    top = heights.max(axis=-1)  # SciPy's logsumexp would take longer than all the rest
    average = top + np.log(np.exp(heights - top[..., None]).mean(axis=-1))
    return average - np.log1p(study.counts).sum()  # a density of the counts, not their logs


def fitted_errors(
    study: Study, expected: Array, correlations: Array
) -> tuple[float, float]:
    """The sd and the correlation that `log_normal_log_likelihood` fits to one run's errors."""
    heights, squares = _integrated_over_spread(log_errors(study, expected), correlations)
    weights = softmax(heights)
    spreads = np.sqrt(squares / study.counts.size / (1 - correlations**2))
    return float(weights @ spreads), float(weights @ correlations)


def _integrated_over_spread(errors: Array, rho: Array) -> tuple[Array, Array]:
    """For each correlation: the log density of first-order autoregressive errors, and the
    sum of squares of what each year adds to the year before."""

    def total(values: Array) -> Array:
        return values.sum(axis=(-3, -2, -1))[..., None]

    years, sexes, bands = errors.shape[-3:]
    neighbours = total(errors[..., 1:, :, :] * errors[..., :-1, :, :])
    inner = total(errors[..., 1:-1, :, :] ** 2)
    squares = total(errors**2) - 2 * rho * neighbours + rho**2 * inner
    half = years * sexes * bands / 2
    heights = gammaln(half) - np.log(2) + sexes * bands / 2 * np.log1p(-(rho**2))
    return heights - half * np.log(np.pi * squares), squares
