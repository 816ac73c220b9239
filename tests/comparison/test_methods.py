import numpy as np
import pytest

from chlamydia_book import estimate
from chlamydia_book.ali2015 import estimation
from chlamydia_book.comparison import changes, counts, methods, swaps
from chlamydia_book.style import SEXES

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def results(observed):
    return {
        "steady-state": methods.steady_state(observed, 1),
        "pathway": methods.pathway(observed, 1),
    }


def effects_of(observed, steady, stepped):
    mixtures = {
        sex: swaps.every_mixture(
            observed, sex, steady[sex].assumptions, stepped[sex].assumptions
        )
        for sex in SEXES
    }
    assert all(np.isfinite(list(each.values())).all() for each in mixtures.values())
    return {sex: swaps.effects(each) for sex, each in mixtures.items()}


def test_the_draws_are_those_that_estimate_summarises(observed, results):
    public = counts.per_active_person(estimate(observed, "both"), counts.ACTIVE)
    for (method, sex), rows in public.groupby(["method", "sex"]):
        ours = np.nanquantile(results[method][sex].prevalence, [0.5, 0.025, 0.975], axis=1)
        theirs = rows[["prevalence", "prevalence_low", "prevalence_high"]]
        np.testing.assert_allclose(ours.T, theirs, rtol=0.02)


def test_the_walk_starts_at_the_steady_state_method(observed, results):
    for sex, result in results["steady-state"].items():
        # The median of the estimates is not quite the estimate at the medians.
        medians = np.nanmedian(result.prevalence, axis=1)
        found = swaps.prevalence(observed, sex, result.assumptions)
        np.testing.assert_allclose(found, medians, rtol=0.06)


def test_what_the_swaps_leave_over_is_the_pathway_methods_smoothing(observed, results):
    fit = estimation.estimate(observed.assign(lower=15, upper=24), seed=1).draws
    diagnoses, tests = np.median(fit.fitted, axis=-1)[..., 0].swapaxes(1, 2).reshape(2, -1)
    smoothed = observed.assign(tests=tests, diagnoses=diagnoses)
    for sex, result in results["pathway"].items():
        found = swaps.prevalence(smoothed, sex, result.assumptions)
        np.testing.assert_allclose(found, np.median(result.prevalence, axis=1), rtol=0.04)


@pytest.mark.parametrize(
    "seed", [1, *(pytest.param(s, marks=pytest.mark.thorough) for s in (2, 3))]
)
def test_symptoms_and_yearly_steps_matter_most(observed, seed):
    steady, stepped = methods.steady_state(observed, seed), methods.pathway(observed, seed)
    effects = effects_of(observed, steady, stepped)
    for measure in swaps.MEASURES:
        leading = set(swaps.ranked(effects, measure)[:2])
        assert leading == {"Share with symptoms", "Yearly steps"}
    women = [
        changes.from_draws({"w": r["women"].prevalence}).loc["w"] for r in (steady, stepped)
    ]
    assert not changes.overlap(*women)
