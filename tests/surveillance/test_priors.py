import numpy as np
import pytest
from scipy import stats

from chlamydia_book import InputError
from chlamydia_book.intervals import interval
from chlamydia_book.settings.surveillance import Settings
from chlamydia_book.surveillance import studies
from chlamydia_book.surveillance.calibration import calibrate, check
from chlamydia_book.surveillance.priors import PRIORS_2017, PRIORS_2018, SEXES


@pytest.mark.parametrize(("sex", "limits"), [("men", (1.5, 3.4)), ("women", (2.2, 4.3))])
def test_calibrated_draws_return_the_limits_of_natsal_3(sex, limits):
    found = studies.england_2012(studies.fit(PRIORS_2017, 10_000, 1), 1)[sex, "15-24"]
    assert 100 * interval(found.prevalence)[1:] == pytest.approx(limits, abs=0.05)


def test_gamma_priors_take_a_rate_and_not_a_scale():
    draws = PRIORS_2017.but({"clearance": [4, 8]}).draw("clearance", "men", 5000, 1)
    assert stats.kstest(draws, stats.gamma(4, scale=1 / 8).cdf).pvalue > 1e-3


def test_the_two_papers_share_their_parameters_but_not_their_active_shares():
    first, second = (calibrate("men", p, 500, 1) for p in (PRIORS_2017, PRIORS_2018))
    np.testing.assert_array_equal(first.parameters[:-1], second.parameters[:-1])
    means = [each.active["15-19"].mean() for each in (first, second)]
    assert means == pytest.approx([0.709, 0.652], abs=0.005)


def test_a_name_with_a_sex_wins_over_one_without_whatever_their_order():
    described = PRIORS_2017.but({"sensitivity_men": 0.9, "sensitivity": [9, 1]}).described()
    assert described["sensitivity_men"] == "0.9"
    assert described["sensitivity_women"] == "Beta(9, 1)"


def test_a_prior_for_the_share_with_symptoms_replaces_calibration():
    priors = PRIORS_2017.but(
        {"symptomatic_women": [26, 73], "survey_prevalence_women": 0.4}
    )
    check(priors)
    shares = calibrate("women", priors, 5000, 1).parameters.symptomatic
    assert shares.mean() == pytest.approx(26 / 99, abs=0.003)
    assert priors.described()["symptomatic_men"] == "calibrated"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sensitivty": 0.9}, "Did you mean 'sensitivity'"),
        ({3: 0.9}, "There is no prior '3'"),
        ({"sensitivity": 95}, "one number from 0.3 to 1"),
        ({"sensitivity": True}, "two shapes of a beta"),
        ({"sensitivity": [1, 33]}, "swapped"),
        ({"clearance_men": [2, 4, 6]}, "shape and rate of a gamma"),
        ({"clearance_men": [2, 0]}, "shape and rate of a gamma"),
        ({"care_seeking": float("nan")}, "'care_seeking' is 'nan'"),
        ({"symptomatic": "half"}, r"such as \[26, 73\]"),
        ({"survey_prevalence_women": 0.2}, "priors for women do not fit England's counts"),
    ],
)
def test_a_bad_prior_is_refused_with_its_remedy(changes, message):
    with pytest.raises(InputError, match=message):
        check(PRIORS_2017.but(changes))


def test_draws_that_cannot_be_calibrated_are_dropped_whole():
    priors = PRIORS_2017.centred({"survey_prevalence_women": 0.06})
    parameters, active = studies.fit(priors, 2000, 1)["women"]
    assert 1500 < len(active["15-19"]) < 2000
    assert np.isfinite(parameters[:-1]).all()


def test_the_chapters_defaults_are_the_published_priors_and_their_means():
    settings = Settings()
    assert settings.priors(PRIORS_2018) == PRIORS_2018
    for name in ("survey_prevalence", "clearance", "sensitivity", "false_positive"):
        for sex in SEXES:
            mean = PRIORS_2017.draw(name, sex, 100_000, 1).mean()
            assert getattr(settings, f"{name}_{sex}") == pytest.approx(mean, rel=0.01)


def test_a_changed_setting_moves_the_mean_of_its_prior():
    priors = Settings(care_seeking=7, sensitivity_men=0.8).priors(PRIORS_2017)
    means = [priors.draw("care_seeking", sex, 20_000, 1).mean() for sex in SEXES]
    means += [priors.draw("sensitivity", sex, 20_000, 1).mean() for sex in SEXES]
    assert means == pytest.approx([7, 7, 0.8, 130 / 143], rel=0.01)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"from_year": 2010}, "must be before 'to_year'"),
        ({"survey_prevalence_men": 2.3}, "write 0.023"),
        ({"survey_prevalence_women": 0.06, "false_positive_women": 0.03}, "do not fit"),
    ],
)
def test_settings_that_cannot_run_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        Settings.from_values(values)
