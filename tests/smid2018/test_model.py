"""The parts of the model that need no solver."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from chlamydia_book.smid2018 import example, model, population, priors, summaries
from smid2018 import baselines
from support import reference

fractions = st.floats(0, 1)


@given(st.lists(fractions, min_size=10, max_size=10))
def test_infection_and_recovery_conserve_people(values):
    change = model.derivatives(model.State(*values[:6]), *values[6:], model.TABLE_1)
    assert sum(change) == pytest.approx(0, abs=1e-12)


def test_only_natural_clearance_gives_immunity():
    first_infections = model.State(0, 0.5, 0.5, 0, 0, 0)
    change = model.derivatives(first_infections, 0, 3.0, 0.1, 0.7, model.TABLE_1)
    assert change.immune == pytest.approx(0.5 * 365 / 433)


@given(st.floats(1, 100), fractions, st.floats(0.01, 0.99))
def test_screening_uses_up_exactly_the_tests_that_were_done(ratio, volume, silent):
    rate = model.screening_rate(ratio, volume, 1 - silent, silent)
    assert rate * silent + rate / ratio * (1 - silent) == pytest.approx(volume)


@given(fractions)
def test_men_and_women_form_the_same_partnerships(assortativity):
    formed = population.partnerships(example.behaviour(), assortativity)
    np.testing.assert_allclose(formed[0], formed[1].transpose(2, 3, 0, 1))
    np.testing.assert_allclose(
        formed, baselines.partnerships(example.behaviour(), assortativity), atol=1e-12
    )


def test_the_example_mixes_ages_as_a_separate_implementation_does():
    expected = reference("smid2018/example_partner_ages")[list(population.AGES)]
    ours = example.behaviour().partner_ages.reshape(10, 5)
    np.testing.assert_allclose(ours, expected, atol=1e-9)


def test_standard_normal_points_become_draws_from_the_priors():
    points = np.random.default_rng(0).standard_normal((20_000, 7))
    drawn = priors.from_normal(points, 4, "code")
    cut_mean = stats.beta(6, 4).expect(lb=0.4, ub=0.9, conditional=True)
    assert drawn.transmission_probability.mean() == pytest.approx(cut_mean, abs=0.003)
    assert 0.4 <= drawn.transmission_probability.min() < 0.41
    assert np.log10(drawn.targeting_decay).mean() == pytest.approx(-0.5, abs=0.02)


@pytest.mark.parametrize(
    ("variant", "immune", "falling"),
    [(1, False, False), (2, False, True), (3, True, False), (4, True, True)],
)
def test_each_variant_frees_what_the_paper_says(variant, immune, falling):
    points = np.random.default_rng(0).standard_normal((5, 5 + immune + falling))
    drawn = priors.from_normal(points, variant, "code")
    assert drawn.immunity.any() == immune
    assert (np.ptp(drawn.targeting_decay) > 0) == falling


def test_survey_intervals_are_wilsons_and_an_empty_group_has_none():
    ours = summaries.wilson(np.array([7.0, 0.0]), np.array([200.0, 0.0]))
    expected = stats.binomtest(7, 200).proportion_ci(method="wilson")
    np.testing.assert_allclose(ours[:, 0], [0.035, *expected], rtol=1e-4)
    assert np.isnan(ours[:, 1]).all()


def test_the_fall_is_a_plain_mean_over_the_three_young_classes():
    prevalence = np.ones((12, 2, 5))
    prevalence[-1] = [[0.9, 0.8, 0.4, 5, 5], [0.5, 0.5, 0.5, 0, 0]]
    np.testing.assert_allclose(summaries.fall(prevalence), [0.3, 0.5])
