"""The priors, the filling of gaps, and the update by an observation."""

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.special import expit, logit

from chlamydia_book.errors import InputError
from chlamydia_book.targeting.counts import Series, Year, rates
from chlamydia_book.targeting.draws import Draws
from chlamydia_book.targeting.priors import Priors
from chlamydia_book.targeting.surveys import Survey, effective_sample, weights
from chlamydia_book.targeting.updating import Observation, Update, posterior_moments

DRAWS = Draws(Priors(), 40_000, seed=1)


def close(value):
    return pytest.approx(value, rel=0.03, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "scale", "median", "variance", "shared_by_sexes", "shared_by_areas"),
    [
        ("targeting", np.log, 2, 0.1354, 0.0954, 0.1129),
        ("fade", np.array, 0.3, 0.0449, 0.04, 0.0449),
        ("symptomatic", logit, 0.22, 0.49, 0, 0.49),
        ("clearance", np.log, 0.7, 0.0625, 0.03125, 0.0625),
        ("cure", np.array, 0.85, 0.0075, 0.0075, 0.0075),
    ],
)
def test_each_prior_has_its_centre_its_spread_and_its_sharing(
    name, scale, median, variance, shared_by_sexes, shared_by_areas
):
    places = [("men", "A"), ("women", "A"), ("men", "B")]
    draws = np.array([DRAWS.quantity(name, *place) for place in places])
    assert np.median(draws[0]) == close(median)
    expected = [variance, shared_by_sexes, shared_by_areas]
    assert np.cov(scale(draws))[0] == pytest.approx(expected, abs=0.03 * variance)


def test_drift_is_zero_at_its_anchor_and_half_of_it_is_common():
    men, women = (
        DRAWS.walk("drift", range(2000, 2012), 2004, s, "A") for s in ("men", "women")
    )
    assert men.var(axis=1)[[0, 4, 11]] == close(0.05**2 * np.array([4, 0, 7]))
    assert np.corrcoef(men[0], women[0])[0, 1] == close(0.5)


def test_a_prior_for_one_sex_outranks_one_for_both_and_a_number_is_fixed():
    priors = Priors().but({"clearance_men": 0.5, "clearance": [1, 0.1], "cure": 0.9})
    assert priors.at("clearance", "men", 3) == 0.5
    assert priors.at("clearance", "women", 1) == pytest.approx(np.exp(0.1))
    assert priors.at("cure", "men", -2) == 0.9
    assert set(priors.changed()) == {
        "clearance_men",
        "clearance_women",
        "cure_men",
        "cure_women",
    }


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"targetting": 2}, "Did you mean 'targeting'"),
        ({"symptomatic": [26, 73]}, "median, from 0.001 to 0.99"),
        ({"targeting": [2, -1]}, "its SD"),
        ({"targeting": True}, "one number"),
        ({"targeting": float("nan")}, "one number"),
        ({"cure": [1, 0.7]}, "a lower and an upper limit"),
        ({"drift": [0.05, 1]}, "one number from 0 to 2"),
        ({"fade": "0.3"}, "such as"),
    ],
)
def test_a_bad_prior_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Priors().but(changes)


def counts(*years):
    """Draws of the expected diagnoses and negative tests, from (tests, diagnoses) by year."""
    given = {n: Year(1000, 1, *year) for n, year in enumerate(years) if year}
    series = Series("", "men", (15, 24), given)
    return 1000 * np.array(rates(series, series.span, DRAWS))


def test_a_count_has_jeffreys_prior_and_zero_needs_no_rule():
    assert counts(((30, 30), (0, 0))).mean(axis=-1).ravel() == close([0.5, 30.5])


def test_a_withheld_count_is_drawn_from_its_range():
    chances = np.array([1, 1 / 2, 3 / 8, 5 / 16, 35 / 128])  # Γ(j + ½) / j!, over √π
    mean = chances @ (np.arange(5) + 0.5) / chances.sum()
    assert counts(((12, 12), (0, 4))).mean(axis=-1).ravel() == close([mean, 10.5])


def test_a_missing_year_is_a_walk_tied_to_its_neighbours():
    first, last = ((2e6, 2e6), (1e6, 1e6)), ((8e6, 8e6), (4e6, 4e6))
    logs = np.log(counts(first, None, last, (None, None)))
    assert np.exp(logs[:, 1].mean(axis=-1)) == close([2e6, 2e6])
    assert logs[:, 1].std(axis=-1) == close(np.array([0.15, 0.25]) / np.sqrt(2))
    assert logs[:, 3].std(axis=-1) == close([0.15, 0.25])


def test_without_diagnoses_most_tests_are_negative_and_without_tests_positivity_is_assumed():
    assert counts(((900, 900), (90, 90)), ((1000, 1000), None))[1, 1].mean() == close(890)
    diagnoses, negatives = counts((None, (500, 500)))[:, 0]
    odds = np.log(diagnoses / negatives)
    assert [expit(odds.mean()), odds.std()] == close([0.11, 0.5])


@pytest.mark.parametrize(
    ("positive", "tested"), [(30, 1000), (0, 400), (5, 5), (2.5, 80.5)]
)
def test_the_posterior_of_a_logit_agrees_with_quadrature(positive, tested):
    def moment(power):
        def height(y):
            likelihood = expit(y) ** positive * expit(-y) ** (tested - positive)
            return y**power * stats.norm.pdf(y, -3, 0.6) * likelihood

        return integrate.quad(height, -9, 3, epsabs=0, points=[-5, -3.5, -1])[0]

    mean = moment(1) / moment(0)
    spread = np.sqrt(moment(2) / moment(0) - mean**2)
    assert posterior_moments(-3, 0.6, positive, tested) == pytest.approx(
        (mean, spread), 1e-5
    )


def test_a_census_fixes_the_logit():
    mean, spread = posterior_moments(-3, 0.6, 2e6, 1e7)
    assert (mean, spread) == pytest.approx((logit(0.2), 1 / np.sqrt(1.6e6)), rel=1e-3)


def test_several_updates_agree_with_importance_weights():
    common, *own = np.random.default_rng(1).normal(0, 0.3, (4, 100_000))
    first, second, other = -3.5 + common + np.array(own)
    update = Update(
        [Observation(first, 40, 1000), Observation(second, 20, 800)], len(first)
    )
    weight = stats.binom.pmf(40, 1000, expit(first)) * stats.binom.pmf(
        20, 800, expit(second)
    )
    for values in (first, second, other):
        mean = np.average(values, weights=weight)
        spread = np.sqrt(np.average((values - mean) ** 2, weights=weight))
        moved = update(values)
        assert (moved.mean(), moved.std()) == pytest.approx((mean, spread), abs=0.005)


def test_an_interval_becomes_the_sample_that_would_give_it():
    reach = 1.96 / np.sqrt(1000 * 0.03 * 0.97)
    low, high = expit(logit(0.03) + np.array([-reach, reach]))
    assert effective_sample(0.03, low, high) == pytest.approx((30, 1000))
    assert effective_sample(0.03, 0, high) == pytest.approx((30, 1000))
    assert effective_sample(0, 0, stats.beta.ppf(0.975, 1, 200)) == pytest.approx((0, 200))


def test_a_survey_weighs_each_band_by_its_active_people_of_the_right_ages():
    def band(ages, population, active):
        return Series("", "men", ages, {2010: Year(population, active, None, (1, 1))})

    young, old, both = (
        band((15, 19), 500, 0.5),
        band((20, 24), 600, 1),
        band((15, 24), 1100, 0.8),
    )
    found = weights(Survey("", 2010, "men", (16, 24), 1, 10), [both, young, old])
    assert found == pytest.approx({young: 0.25, old: 0.75})
    assert weights(Survey("", 2010, "men", (16, 44), 1, 10), [young, old]) == {}
