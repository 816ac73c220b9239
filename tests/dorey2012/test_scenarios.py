import numpy as np
import pytest

from chlamydia_book.dorey2012 import claims, scenarios
from chlamydia_book.dorey2012.equilibrium import cohorts, prevalences
from chlamydia_book.dorey2012.simulation import BATCH, by_sex, simulate
from dorey2012.baselines import CASES, inputs_of, month_by_month
from support import reference

pytestmark = pytest.mark.slow

EFFECTS = {
    "more_notified": "effect_chi_0.6_points",
    "more_reinfected": "effect_omega_0.6_points",
    "fewer_reinfected": "effect_omega_0.2_points",
}


def falls(paths):
    return {
        "prev_2000_pct": 100 * paths[0, ..., 0],
        "reduction_pct": 100 * scenarios.reduction(paths[0]),
        "proj_sustained_pct_per_year": 100 * scenarios.yearly_fall(paths[0]),
        "proj_increased_pct_per_year": 100 * scenarios.yearly_fall(paths[1]),
    }


@pytest.mark.parametrize("case", CASES.index)
def test_cases_match_the_reference(case, diagnoses):
    row = CASES.loc[case]
    inputs = inputs_of(row)
    paths = simulate(inputs, diagnoses)
    yearly = reference("dorey2012/case_trajectories").set_index("case").loc[case]
    expected = yearly[["prev_sustained_pct", "prev_increased_pct"]].T
    np.testing.assert_allclose(100 * paths[:, yearly["month"]], expected, rtol=1e-6)
    for name, value in falls(paths).items():
        assert value == pytest.approx(row[name], rel=1e-6)
    effects = claims.of_partners(scenarios.vary_partners(inputs, diagnoses[0], paths[0]))
    for name, column in EFFECTS.items():
        assert effects[name] == pytest.approx(row[column], abs=1e-6)


@pytest.mark.parametrize("duration", [12, 6])
def test_stored_draws_match_when_run_as_one_batch(duration, diagnoses):
    rows = reference("dorey2012/samples").query("duration_months == @duration")
    inputs = inputs_of({name: rows[name].to_numpy() for name in ("beta", "alpha")})
    paths = simulate(inputs.but(duration_months=duration), diagnoses[:, None])
    for name, values in falls(paths).items():
        np.testing.assert_allclose(values, rows[name], rtol=1e-4)


def test_every_month_is_that_of_stepping_every_cohort(best, diagnoses):
    inputs = best.but(treatment_seeking=0.3, transmission_rate=1.8, notified_share=0.7)
    people = inputs.population
    in_2000 = people.pooled(prevalences(inputs), over=(-2, -1))
    found = ((diagnoses[1] - diagnoses[1, 0]) / (12 * in_2000)).repeat(12, axis=0)
    stepped = np.array(list(month_by_month(inputs, cohorts(inputs), found)))
    np.testing.assert_allclose(
        by_sex(inputs, diagnoses[1])[1:], people.pooled(stepped, over=(-2, -1)), rtol=1e-10
    )


def test_no_more_are_treated_than_are_infected(best, diagnoses):
    frantic = best.but(testing_scale=200, notified_share=1, tracing_months=12)
    assert (simulate(frantic, diagnoses) > 0).all()


def test_the_base_reading_ends_by_finding_under_two_fifths_of_the_extra_diagnoses(
    best, diagnoses
):
    shares = scenarios.share_found(best, diagnoses[0, :11])
    assert len(shares) == 12 and 0.37 < shares[-1] < 0.4
    # Where testing cures nobody, prevalence stays put and every extra diagnosis is found.
    futile = best.but(notified_share=0, reinfected_share=1)
    np.testing.assert_allclose(scenarios.share_found(futile, diagnoses[0, :11]), 1)


@pytest.mark.parametrize(
    "idle", [{"testing_scale": 0}, {"notified_share": 0, "reinfected_share": 1}]
)
def test_testing_that_cures_nobody_leaves_the_equilibrium_alone(best, diagnoses, idle):
    inputs = best.but(treatment_seeking=0.3, transmission_rate=1.8, **idle)
    level = best.population.among_young(prevalences(inputs))
    assert level > 0.01
    np.testing.assert_allclose(simulate(inputs, diagnoses), level, rtol=1e-9)


def test_below_the_threshold_nobody_is_ever_infected(best, diagnoses):
    assert not simulate(best.but(transmission_rate=0.1), diagnoses).any()


def test_a_grid_larger_than_a_batch_keeps_its_order(best, diagnoses):
    scales, shares = np.linspace(0, 2, BATCH // 2 + 1), np.array([0.1, 0.9])
    grid = best.but(testing_scale=scales[:, None], notified_share=shares)
    paths = simulate(grid, diagnoses[0])
    last = simulate(best.but(testing_scale=2, notified_share=0.9), diagnoses[0])
    np.testing.assert_allclose(paths[-1, -1], last, rtol=1e-12)
    assert (np.diff(scenarios.reduction(paths), axis=0) > 0).all()
    assert (np.diff(scenarios.reduction(paths[1:]), axis=1) > 0).all()


def test_without_feedback_only_the_direct_effect_is_left(best, diagnoses):
    direct = scenarios.reduction(simulate(best, diagnoses[0], feedback=False))
    assert direct == pytest.approx(0.17303, abs=1e-4)  # from the independent prototype


def test_the_scaled_variant_meets_its_target_and_the_reference(best, diagnoses):
    scale = scenarios.scale_for(best, diagnoses[0], 0.28)
    fall = scenarios.reduction(simulate(best.but(testing_scale=scale), diagnoses[0]))
    assert fall == pytest.approx(0.28, abs=1e-6)
    assert scale == pytest.approx(CASES.loc["scaled12", "kappa"], abs=1e-4)


def test_a_target_out_of_reach_gives_the_largest_scale(best, diagnoses):
    futile = best.but(notified_share=0, reinfected_share=1)
    assert scenarios.scale_for(futile, diagnoses[0], 0.28) == scenarios.LARGEST_SCALE
