"""The likelihoods of the diagnoses."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp

from chlamydia_book.smid2018 import observations
from chlamydia_book.smid2018.observations import CORRELATIONS, PER


def persistent_errors(spread, correlation, generator):
    lags = np.abs(np.subtract.outer(range(12), range(12)))
    drawn = generator.multivariate_normal(np.zeros(12), correlation**lags, (2, 4))
    return spread * np.moveaxis(drawn, -1, 0)


@pytest.fixture
def study(experiment):
    rates = np.full((12, 2, 4), 400 / PER)
    return replace(experiment.study, diagnoses_low=rates, diagnoses_high=rates)


def peak(log_likelihood, study):
    """The multiple of the observations that scores best, when their errors are balanced."""
    errors = 0.1 * np.array([1, -1])[:, None]
    multiples = np.linspace(0.5, 3, 251)
    expected = multiples[:, None, None, None] * study.diagnoses * np.exp(errors)
    return multiples[log_likelihood(expected).argmax()]


@pytest.mark.parametrize("dispersion", [200, 1000])
def test_the_authors_likelihood_peaks_above_the_observations(study, dispersion):
    found = peak(
        lambda e: observations.diagnoses_log_likelihood(study, e, dispersion), study
    )
    assert 400 * (found - 1) == pytest.approx(dispersion / 2, rel=0.35)


@pytest.mark.parametrize("allowed", CORRELATIONS.values(), ids=CORRELATIONS)
def test_the_others_peak_at_the_observations(study, allowed):
    found = peak(lambda e: observations.log_normal_log_likelihood(study, e, allowed), study)
    assert found == pytest.approx(1)


@pytest.mark.parametrize("allowed", [[0.0], [0.3, 0.9]])
def test_the_spread_is_integrated_out_as_quadrature_does_it(study, allowed):
    errors = persistent_errors(0.2, 0.5, np.random.default_rng(0))
    lags = np.abs(np.subtract.outer(range(12), range(12)))
    logs, step = np.linspace(-3, 0, 60, retstep=True)
    heights = [
        stats.multivariate_normal(cov=np.exp(2 * log) * rho**lags)
        .logpdf(errors.reshape(12, -1).T)
        .sum()
        for log in logs
        for rho in allowed
    ]
    direct = logsumexp(heights) + np.log(step / len(allowed)) - 96 * np.log(401)
    expected = (401 * np.exp(-errors) - 1) / PER
    found = observations.log_normal_log_likelihood(study, expected, np.array(allowed))
    assert found == pytest.approx(direct, abs=1e-6)


def test_a_known_spread_and_correlation_are_recovered(study):
    generator, found = np.random.default_rng(0), []
    for _ in range(40):
        expected = (401 * np.exp(persistent_errors(0.3, 0.7, generator)) - 1) / PER
        found.append(
            observations.fitted_errors(study, expected, CORRELATIONS["persistent"])
        )
    np.testing.assert_allclose(np.mean(found, axis=0), [0.3, 0.7], rtol=0.08)
