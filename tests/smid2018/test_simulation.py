import numpy as np
import pytest

from chlamydia_book.datasets.smid2018 import load
from chlamydia_book.smid2018 import scenarios
from chlamydia_book.smid2018.example import TRUTH
from chlamydia_book.smid2018.model import Constants, Parameters
from chlamydia_book.smid2018.simulation import BATCH, Experiment
from smid2018 import baselines
from smid2018.baselines import CASES
from support import reference

real = pytest.mark.authors_files("smid")
SOURCES = {"example": ["example"], "preprint": [], "files": ["authors", "file"]}


# The fast solver is for likelihoods. Its paths are off by 2.2e-4 in the counterfactual.
@pytest.mark.parametrize(("fast", "accuracy"), [(False, 2e-4), (True, 5e-4)])
@pytest.mark.parametrize(
    "inputs",
    ["example", pytest.param("preprint", marks=real), pytest.param("files", marks=real)],
)
def test_the_authors_equations_give_the_same_paths_and_likelihoods(inputs, fast, accuracy):
    experiment = Experiment(load(*SOURCES[inputs]))
    run = experiment.run(Parameters(**CASES), fast=fast)

    paths = reference("smid2018/trajectories").query("inputs == @inputs")
    ours = {
        "prevalence": run.prevalence,
        "diagnoses_per_100000": 1e5 * experiment.expected_diagnoses(run),
    }
    for quantity, values in ours.items():
        expected = paths[paths["quantity"] == quantity].loc[:, "2000":].to_numpy()
        found = np.moveaxis(values, 1, -1).reshape(expected.shape)
        np.testing.assert_allclose(found, expected, rtol=accuracy)

    scores = reference("smid2018/log_likelihoods").query("inputs == @inputs")
    np.testing.assert_allclose(
        experiment.score(run), scores[["surveys", "diagnoses"]].T, rtol=0, atol=1e-3
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("constants", "parameters"),
    [
        (Constants(care_rate=26, treatment_success=1, switching_rate=0.5), TRUTH),
        (
            Constants(clearance_rate=0.25, switching_rate=0),
            Parameters(1, 1, 0, 0.5, 3, 2, 1),
        ),
        (Constants(), TRUTH._replace(targeting_start=100, targeting_decay=5)),
    ],
    ids=["fast care", "fast spread", "sharp targeting"],
)
def test_the_step_follows_the_fastest_rate(experiment, constants, parameters):
    changed = experiment.but(constants=constants)
    prevalence, cumulative = baselines.solve(changed, parameters, 1e-7)
    run = changed.run(parameters)
    assert prevalence.min() > 1e-5, "a relative error means little near extinction"
    np.testing.assert_allclose(run.prevalence, prevalence[1:-1], rtol=1e-3)
    np.testing.assert_allclose(run.diagnoses, np.diff(cumulative, axis=0)[1:], rtol=1e-3)


@pytest.mark.slow
def test_aligned_years_and_another_dispersion_score_as_scipy_does(experiment):
    changed = experiment.but(align_years=True, dispersion=50)
    expected = baselines.log_likelihood(changed, TRUTH, 1e-7)
    assert changed.log_likelihood(TRUTH) == pytest.approx(expected, abs=1e-3)


def test_parameters_broadcast_across_batches(experiment):
    immunity = np.linspace(0, 1, 2 * BATCH + 2).reshape(2, -1)
    together = experiment.run(TRUTH._replace(immunity=immunity), fast=True).prevalence
    alone = experiment.run(TRUTH._replace(immunity=immunity[1, 7]), fast=True).prevalence
    assert together.shape == (2, BATCH + 1, 12, 2, 5)
    np.testing.assert_allclose(together[1, 7], alone, rtol=1e-4)
    assert (np.diff(together[..., 0, :, :], axis=1) < 0).all()


def test_without_screening_prevalence_stays_where_it_settled(experiment):
    prevalence = scenarios.with_testing(experiment, 0).run(TRUTH).prevalence
    np.testing.assert_allclose(prevalence[-1], prevalence[0], rtol=1e-4)


def test_the_model_takes_the_tests_that_it_is_given(experiment):
    given = experiment.study.tests[..., [0, 0, 1, 2, 3]]
    np.testing.assert_allclose(experiment.run(TRUTH).tests[3:], given[3:])


def test_incidence_equals_prevalence_over_duration_in_an_untested_population(experiment):
    untested = scenarios.with_testing(experiment, 0)
    run = untested.run(TRUTH._replace(symptomatic_men=0, symptomatic_women=0))
    infected = run.prevalence[0] * experiment.study.behaviour.active.sum(axis=1)
    ended = 365 / 433 * infected.sum(axis=1) + infected[:, -1] / 10
    np.testing.assert_allclose(run.incidence[0] @ baselines.WIDTHS, ended, rtol=1e-5)


def test_an_infection_that_dies_out_fast_gives_no_negative_numbers(experiment):
    shares = np.linspace(0.8, 1, BATCH)
    run = experiment.run(Parameters(1, 0.8, shares, shares, 1.75, 0.01, 0.9), fast=True)
    assert np.min(run) >= 0
    assert run.prevalence.max() < 1e-9


def test_impossible_values_raise_and_do_not_pass_as_results(experiment):
    with pytest.raises(FloatingPointError, match="negative or undefined"):
        experiment.run(TRUTH._replace(symptomatic_men=-0.5))
