import numpy as np
import pandas as pd
import pytest

from chlamydia_book import estimate
from chlamydia_book.comparison import cross_test, transmission
from chlamydia_book.comparison.cross_test import FIRST, LAST, name
from chlamydia_book.datasets import smid2018
from chlamydia_book.smid2018.example import TRUTH
from chlamydia_book.smid2018.simulation import Experiment

TARGETING = [1, 3]


@pytest.fixture(scope="module")
def experiment():
    return Experiment(smid2018.load("example"))


@pytest.fixture(scope="module")
def simulated(experiment):
    worlds = cross_test.worlds(TRUTH, TARGETING)
    return cross_test.simulate(experiment, worlds, range(2000, 2016))


def test_bias_is_the_estimate_over_the_truth():
    scored = pd.DataFrame(
        {"year": [FIRST, LAST], "truth": [0.04, 0.02], "prevalence": [0.04, 0.03]}
    ).assign(method="m", sex="men", area="a", prevalence_low=0.025, prevalence_high=0.05)
    expected = {
        "level": 1.5,
        "trend": 1.5,
        "change": -0.25,
        "true_change": -0.5,
        "covered": 0.5,
    }
    assert cross_test.bias(scored).iloc[0].to_dict() == pytest.approx(expected)


def test_the_active_share_is_weighted_by_the_width_of_each_age_class(experiment):
    share = (3 * 0.4 + 2 * 0.7 + 5 * 0.9) / 10
    assert transmission.active_shares(experiment.study) == pytest.approx(
        {"men": share, "women": share}
    )


@pytest.mark.slow
def test_the_simulated_tests_are_those_given_and_later_years_are_blank(simulated):
    rows = simulated.set_index(["sex", "area", "year"]).sort_index().loc["women", name(1)]
    assert rows.loc[2006, "tests"] / rows.loc[2006, "population"] == pytest.approx(0.195)
    assert rows["diagnoses"].isna().tolist() == [year > LAST for year in range(2000, 2016)]


@pytest.mark.slow
@pytest.mark.parametrize("ratio", TARGETING)
def test_without_symptoms_the_odds_of_a_positive_test_are_targeting_times_the_truths(
    experiment, ratio
):
    # Rates of testing per active person differ by age, so the ages do not pool exactly.
    silent = TRUTH._replace(symptomatic_men=0, symptomatic_women=0)
    table = cross_test.simulate(
        experiment, cross_test.worlds(silent, [ratio]), range(FIRST, LAST + 1)
    )
    rows = table[table["area"] == name(ratio)]
    odds = rows["diagnoses"] / (rows["tests"] - rows["diagnoses"])
    np.testing.assert_allclose(odds, ratio * rows["truth"] / (1 - rows["truth"]), rtol=0.12)


@pytest.mark.slow
def test_the_curve_has_the_examples_known_prevalence(experiment):
    run = experiment.run(TRUTH._replace(immunity=np.full(3, TRUTH.immunity)))
    found = transmission.curve(experiment.study, run).set_index(["sex", "year"])
    # Women's prevalence in the three young classes in 2011, from an independent solver.
    expected = np.average([0.015, 0.021, 0.025], weights=[1.2, 1.4, 4.5])
    assert found.loc[("women", 2011), "prevalence"] == pytest.approx(expected, abs=5e-4)


@pytest.mark.slow
def test_with_true_priors_the_bias_is_near_the_formulas_and_grows_with_targeting(
    experiment, simulated
):
    priors = cross_test.true_priors(TRUTH, experiment.constants)
    told = estimate(cross_test.only_active(simulated), "both", priors=priors)
    found = cross_test.bias(cross_test.beside_truth(told, simulated))
    predicted = cross_test.predicted_bias(simulated, TRUTH, experiment.constants, TARGETING)
    # The formulas have no ageing, failed treatment or lag; the margin was set after seeing them.
    np.testing.assert_allclose(
        found.loc[predicted.index, "level"], predicted["level"], rtol=0.3
    )
    without, targeted = (
        found.xs(name(t), level="area")[["level", "trend"]] for t in TARGETING
    )
    assert (targeted > without).all(axis=None)
    np.testing.assert_allclose(without.loc["steady-state", "level"], 1, atol=0.15)
