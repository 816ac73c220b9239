import numpy as np
import pytest

from chlamydia_book.policy import trials


@pytest.mark.parametrize(
    ("fall", "people"), [(0.08, 48_900), (0.13, 18_100), (0.21, 6_600)]
)
def test_sizes_against_no_effect_match_the_prototype(fall, people):
    assert trials.size(0.046, -fall) == pytest.approx(people, abs=50)


@pytest.mark.parametrize(("truth", "rival"), [(-0.21, 0), (-0.5, -0.3), (0.2, 0.5)])
def test_simulated_trials_of_clustered_towns_reject_the_rival_four_times_in_five(
    truth, rival
):
    generator, size, correlation = np.random.default_rng(0), 80, 0.005
    people = trials.size(0.046, truth, rival) * trials.design_effect(size, correlation)
    towns, total = round(people / size), 1 / correlation - 1
    control, treated = (
        generator.binomial(size, generator.beta(p * total, (1 - p) * total, (2000, towns)))
        for p in (0.046, 0.046 * (1 + truth))
    )
    gaps = treated - (1 + rival) * control
    scores = gaps.mean(axis=1) / gaps.std(axis=1, ddof=1) * np.sqrt(towns)
    assert np.mean(np.abs(scores) > 1.96) == pytest.approx(0.8, abs=0.035)


def test_power_runs_from_the_level_of_the_test_to_what_was_planned():
    assert trials.power(0.046, 0.0, 2000) == pytest.approx(0.05)
    planned = trials.size(0.046, -0.13)
    assert trials.power(0.046, -0.13, planned) == pytest.approx(0.8, abs=1e-5)


def test_no_size_parts_equal_answers_or_fits_a_prevalence_above_one():
    assert trials.size(0.046, -0.1, -0.1) == np.inf
    assert np.isnan([trials.size(0.3, 3.0), trials.size(0.3, 0.1, 3.0)]).all()


def test_each_result_becomes_a_relative_change():
    np.testing.assert_allclose(
        trials.findings()[["estimate", "low", "high"]],
        [[-0.04, -0.17, 0.1], [-0.05, np.nan, np.nan], [-3 / 46, -0.25, 0.15]],
    )
