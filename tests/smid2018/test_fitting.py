from dataclasses import replace

import numpy as np
import pytest

from chlamydia_book.datasets.smid2018 import load
from chlamydia_book.smid2018 import checks, priors
from chlamydia_book.smid2018.fitting import fit
from chlamydia_book.smid2018.observations import SURVEY_INDEX
from support import reference

POSTERIORS = reference("smid2018/posterior_independent", index_col=["setting", "parameter"])
DICS = reference("smid2018/dic_independent", index_col=["setting", "model"])["dic"]


def assert_matches_the_separate_implementation(found, setting):
    expected = POSTERIORS.loc[setting]
    assert found.enough
    assert ((found.summary["mean"] - expected["mean"]).abs() < 0.3 * expected["sd"]).all()
    assert found.dic == pytest.approx(DICS[setting, 4], abs=3)


@pytest.mark.slow
def test_the_example_has_the_posterior_that_another_sampler_found(fitted):
    assert_matches_the_separate_implementation(fitted, "example")


@pytest.mark.slow
def test_resampled_draws_have_the_weighted_mean(fitted):
    drawn = fitted.resample(2000, np.random.default_rng(0))
    assert drawn.immunity.mean() == pytest.approx(fitted.mean.immunity, abs=0.01)
    assert np.log(drawn.targeting_decay).mean() == pytest.approx(
        np.log(fitted.mean.targeting_decay), abs=0.04
    )


@pytest.mark.slow
def test_a_fit_says_when_it_has_too_few_draws(fitted):
    short = replace(fitted, wanted=len(fitted.weights))
    assert checks.too_few_draws([fitted], "the fits") == []
    assert (
        "gave up on 1 of the fits" in checks.too_few_draws([fitted, short], "the fits")[0]
    )


@pytest.mark.slow
def test_diagnoses_that_scatter_more_than_was_assumed_are_a_poor_fit(experiment, fitted):
    run = experiment.run(fitted.resample(64, np.random.default_rng(0)), fast=True)
    assert checks.poor_fit(fitted, run) == []
    (fault,) = checks.poor_fit(
        replace(fitted, experiment=experiment.but(dispersion=50)), run
    )
    assert "not the 50 assumed" in fault


@pytest.mark.slow
def test_a_credible_interval_holds_95_per_cent_of_the_weight(fitted):
    _, low, high = fitted.credible("assortativity")
    drawn = fitted.draws.assortativity
    tails = [fitted.weights[beyond].sum() for beyond in (drawn < low, drawn > high)]
    np.testing.assert_allclose(tails, 0.025, atol=0.01)


@pytest.mark.thorough
@pytest.mark.authors_files("smid")
@pytest.mark.parametrize(
    ("setting", "debut", "aligned", "prior"),
    [
        ("files", "file", False, "code"),
        ("preprint_aligned_years", "recovered", True, "code"),
        ("preprint_table1_priors", "recovered", False, "printed"),
    ],
)
def test_each_unprinted_choice_moves_the_fit_as_another_sampler_found(
    england, setting, debut, aligned, prior
):
    changed = england.but(study=load(debut=debut), align_years=aligned)
    found = fit(changed, 4, np.random.default_rng(0), 1000, prior)
    assert_matches_the_separate_implementation(found, setting)


@pytest.mark.thorough
def test_the_reported_errors_are_the_spread_between_seeds(experiment):
    fits = [fit(experiment, 3, np.random.default_rng(seed), 300) for seed in range(16)]
    means = np.array([[*found.summary["mean"], found.dic] for found in fits])
    errors = np.array([[*found.summary["error"], found.dic_error] for found in fits])
    ratios = means.std(axis=0, ddof=1) / errors.mean(axis=0)
    assert ((ratios > 0.5) & (ratios < 2)).all(), ratios


@pytest.mark.thorough
def test_intervals_cover_truths_drawn_from_the_prior(experiment):
    generator, misses = np.random.default_rng(0), []
    while len(misses) < 12:
        truth = priors.from_normal(generator.standard_normal((1, 7)), 4, "code")
        run = experiment.run(truth)
        if run.prevalence.min() < 0.001:  # extinct, and so nothing to fit
            continue
        size = 1e5 * experiment.expected_diagnoses(run)[0] / 199
        rates = generator.negative_binomial(size, 1 / 200) / 1e5
        positive = generator.binomial(400, run.prevalence[0, SURVEY_INDEX]).astype(float)
        study = replace(
            experiment.study, diagnoses_low=rates, diagnoses_high=rates, positive=positive
        )
        summary = fit(experiment.but(study=study), 4, generator, 200).summary
        known = [priors.to_fitted_scale(n, getattr(truth, n)[0]) for n in summary.index]
        misses.append((summary["mean"] - known) / summary["sd"])
    assert np.mean(np.abs(misses) < 1.96) > 0.85
    assert 0.7 < np.sqrt(np.mean(np.square(misses))) < 1.3
