import numpy as np
import pytest
from scipy.stats import binom, binomtest

from chlamydia_book.dorey2012 import fitting, scenarios
from chlamydia_book.dorey2012.equilibrium import (
    at_reproduction_number,
    prevalences,
    reproduction_number,
)
from chlamydia_book.dorey2012.population import GROUPS, SURVEYED
from dorey2012.baselines import inputs_of
from support import reference

FITS = reference("dorey2012/fits")


def test_deviance_is_twice_the_binomial_log_likelihood_ratio():
    positive = np.arange(30).reshape(2, 5, 3)
    survey = fitting.Survey(positive, np.full(positive.shape, 50))
    expected = 2 * (
        binom.logpmf(positive, 50, positive / 50) - binom.logpmf(positive, 50, 0.1)
    )
    np.testing.assert_allclose(
        fitting.deviance_terms(survey, np.full(GROUPS, 0.1)), expected, atol=1e-10
    )


@pytest.mark.parametrize("positive", [0, 3])
def test_intervals_are_exact_binomial_at_whole_counts(positive):
    found = fitting.Survey(np.array(positive), np.array(20)).interval()
    np.testing.assert_allclose(found, binomtest(positive, 20).proportion_ci(), atol=1e-9)


@pytest.mark.parametrize(
    "index", [pytest.param(i, marks=[pytest.mark.slow] * (i % 10 != 2)) for i in FITS.index]
)
def test_fits_match_the_reference(index, survey):
    row = FITS.loc[index]
    (found,) = scenarios.refit(inputs_of(row), survey, [{}]).itertuples()
    assert found.deviance == pytest.approx(row["deviance"], abs=0.01)
    assert found.transmission_rate == pytest.approx(row["beta"], rel=0.01)
    assert found.activity_scaling == pytest.approx(row["alpha"], rel=0.01)
    np.testing.assert_allclose(
        100 * np.array([found.prevalence, found.low, found.medium, found.high]),
        row["prev_2000_pct":"prev_high_pct"].astype(float),
        atol=0.02,
    )


def test_a_known_truth_is_recovered_from_a_large_simulated_survey(best):
    truth = at_reproduction_number(best, 0.45, 1.25)
    tested = np.full((2, 5, 3), 10**6)
    positive = np.random.default_rng(1).binomial(tested, prevalences(truth)[:, SURVEYED])
    found = fitting.fit(best, fitting.Survey(positive, tested))
    assert found.transmission_rate == pytest.approx(truth.transmission_rate, rel=0.01)
    assert found.activity_scaling == pytest.approx(0.45, rel=0.01)


@pytest.mark.slow
def test_draws_follow_the_likelihood_as_a_grid_integrates_it(best, survey):
    grid = np.meshgrid(np.linspace(0.05, 0.65, 25), np.linspace(1.02, 1.26, 31))
    likelihood = np.exp(-fitting.deviance(at_reproduction_number(best, *grid), survey) / 2)
    count = 300
    draws = fitting.rejection_sample(best, survey, count, np.random.default_rng(3)).draws
    drawn = draws.activity_scaling, reproduction_number(draws)
    for values, axis in zip(drawn, grid, strict=True):
        mean = np.average(axis, weights=likelihood)
        spread = np.sqrt(np.average((axis - mean) ** 2, weights=likelihood))
        assert len(values) == count
        assert values.mean() == pytest.approx(mean, abs=4 * spread / np.sqrt(count))
        assert values.std() == pytest.approx(spread, rel=0.2)


@pytest.mark.slow
def test_draws_stay_within_bounds_when_the_best_fit_is_on_one(survey):
    inputs = inputs_of({"rates": "range_midpoint", "scheme": "b", "epsilon": 0})
    edge = fitting.fit(inputs.but(duration_months=4), survey)
    draws = fitting.rejection_sample(edge, survey, 20, np.random.default_rng(1)).draws
    assert edge.activity_scaling == pytest.approx(1, abs=1e-4)
    assert draws.activity_scaling.max() <= 1
