from types import SimpleNamespace

import numpy as np
import pytest

from chlamydia_book.smid2018 import scenarios, summaries, tables
from chlamydia_book.smid2018.example import TRUTH
from chlamydia_book.smid2018.model import Constants


def test_more_immunity_needs_more_transmission_until_none_will_do(experiment):
    beta = scenarios.matching_transmission(experiment, TRUTH, np.array([0, 0.4, 0.7, 1]))
    assert beta[0] < beta[1] < beta[2] == pytest.approx(0.8, abs=1e-4)
    assert np.isnan(beta[3])


def test_immunity_blunts_screening_and_targeting_sharpens_it(experiment):
    immunity, multiples = np.array([0, 0.4, 0.7]), np.array([0, 0.5, 1])
    grid = scenarios.immunity_against_screening(experiment, TRUTH, immunity, multiples)
    fitted, held, untargeted = grid.values()
    np.testing.assert_allclose(fitted[0], fitted[0, 0], rtol=1e-3)
    assert (np.diff(fitted, axis=0) < 0).all()
    assert (np.diff(fitted[1:], axis=1) > 0).all()
    assert ((held < fitted) & (fitted < untargeted))[1:].all()
    actual = summaries.young(experiment.run(TRUTH).prevalence)[-1, 1]
    assert fitted[-1, -1] == pytest.approx(actual, rel=1e-3)


def stand_in(experiment, priors="code"):
    """A fit whose refits return what they were asked to change."""
    return SimpleNamespace(
        experiment=experiment,
        priors=priors,
        refit=lambda changed, generator, wanted, priors=None: (changed, priors),
    )


def test_the_sensitivity_analysis_leaves_out_a_probability_above_1(experiment):
    base = stand_in(experiment.but(constants=Constants(reinfection_avoided=0.95)))
    refits = scenarios.sensitivity(base, np.random.default_rng(0), 0)
    assert len(refits) == 5
    assert ("reinfection_avoided", 1.1) not in refits
    assert refits["care_rate", 0.9][0].constants.care_rate == pytest.approx(0.9 * 365 / 33)


def test_choices_are_undone_one_at_a_time_and_not_twice(experiment):
    fits = dict.fromkeys((2, 3, 4), stand_in(experiment))
    choices = scenarios.other_choices(fits, None, np.random.default_rng(0), 0)
    undone = [(refits[4][0].align_years, refits[4][1]) for refits in choices.values()]
    assert undone == [(False, "printed"), (True, "code")]

    fits = dict.fromkeys((2, 3, 4), stand_in(experiment.but(align_years=True), "printed"))
    assert scenarios.other_choices(fits, None, np.random.default_rng(0), 0) == {}


@pytest.mark.slow
def test_dics_from_small_samples_scatter_about_the_full_one(fitted):
    dics = scenarios.small_sample_dics(fitted, 100, 4000, np.random.default_rng(0))
    assert dics.mean() == pytest.approx(fitted.dic, abs=0.2)
    assert dics.std() > fitted.dic_error


@pytest.mark.parametrize(
    ("odds", "words"),
    [
        (28.7, "29 to 1"),
        (0.25, "1 to 4"),
        (1234, "1,200 to 1"),
        (1e-9, "under 1 to 10,000"),
    ],
)
def test_odds_are_put_in_words(odds, words):
    assert tables.odds(np.log(odds)) == words


@pytest.mark.parametrize(
    ("own", "quick", "others"),
    [
        ({}, False, ["Dispersion of 1,000", "Log-normal errors", "Persistent errors"]),
        ({}, True, ["Persistent errors"]),
        ({"likelihood": "persistent"}, True, ["Dispersion of 200"]),
        ({"likelihood": "log_normal"}, True, ["Persistent errors"]),
        ({"dispersion": 50}, False, list(scenarios.LIKELIHOODS)),
    ],
)
def test_each_other_likelihood_is_tried_once(experiment, own, quick, others):
    fits = dict.fromkeys((2, 3, 4), stand_in(experiment.but(**own)))
    assert (
        list(scenarios.other_likelihoods(fits, np.random.default_rng(0), 0, quick))
        == others
    )


@pytest.mark.slow
def test_each_brake_that_is_taken_off_lowers_prevalence(fitted):
    runs = scenarios.without_brakes(fitted).values()
    both, *one, neither = (summaries.young(run.prevalence)[-1, 1] for run in runs)
    assert neither < min(one) <= max(one) < both
