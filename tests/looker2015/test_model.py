import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from chlamydia_book import InputError
from chlamydia_book.looker2015 import calibration, economics, model, scenarios
from support import reference


@pytest.mark.parametrize(
    "row",
    list(reference("looker2015/scenarios").itertuples()),
    ids=lambda r: f"{r.inputs}-{r.scenario}",
)
def test_scenarios_match_the_reference(row):
    inputs = model.Inputs(row.beta, row.cov, row.pne, row.seek)
    ours = economics.outcomes(inputs)
    for name in [
        "prevalence",
        "incidence",
        "pid_cases",
        "tfi_cases",
        "testing_cost",
        "total_cost",
        "qalys_lost",
    ]:
        assert getattr(ours, name) == pytest.approx(getattr(row, name), rel=1e-6)
    assert ours.coverage == pytest.approx(row.overall_coverage, rel=1e-6)
    assert model.reproduction_number(inputs) == pytest.approx(row.r0, rel=1e-6)
    assert economics.cost_per_qaly(inputs) == pytest.approx(
        row.icer_vs_no_testing, rel=1e-6, abs=0.05, nan_ok=True
    )


def test_calibration_returns_the_twelve_reference_states(baseline):
    expected = reference("looker2015/baseline_state").drop(columns="activity_class")
    assert_allclose(np.transpose(model.equilibrium_state(baseline)), expected, rtol=1e-6)


def test_figures_2_and_3_match_the_reference(baseline):
    rows = reference("looker2015/scenarios").query("inputs == 'calibrated'")
    coverages, partners = (
        rows[rows.scenario.str.startswith(s)] for s in ("coverage", "pne")
    )
    levels = scenarios.by_coverage(baseline)
    assert_allclose(levels.additional_coverage, coverages["cov"], rtol=1e-6)
    assert_allclose(levels.cost_per_qaly, coverages.icer_vs_no_testing, rtol=1e-6)
    assert_allclose(
        scenarios.by_partners(baseline).cost_per_qaly,
        partners.icer_vs_baseline,
        rtol=1e-6,
        atol=0.05,
    )


def test_figures_4_to_6_match_the_reference(baseline):
    scaled = {
        "test_cost": ["test_cost"],
        "partner_cost": ["partner_cost"],
        "both_costs": ["test_cost", "partner_cost"],
        "pid_qaly": ["pid_years"],
        "tfi_qaly": ["tfi_years"],
        "both_qalys": ["pid_years", "tfi_years"],
    }
    held, refitted = (column for _, column in scenarios.by_treated_share(baseline).items())
    ours = dict(scenarios.by_multiplier(baseline, scaled).items())
    ours |= {"d_treated_fixed_beta_cov": held, "d_treated_recalibrated": refitted}
    for name, rows in reference("looker2015/sensitivity").groupby("series"):
        at_x = np.interp(rows.x, ours[name].index, ours[name])
        assert_allclose(at_x, rows.icer_vs_no_testing, rtol=1e-6)


def test_transients_match_the_reference(baseline):
    strategies = {
        "coverage_252": calibration.at_coverage(baseline, 0.252),
        "coverage_084": calibration.at_coverage(baseline, 0.084),
        "pne_1.00": baseline.but(partners_notified=1),
        "no_testing": economics.no_testing(baseline),
    }
    for name, rows in reference("looker2015/transients").groupby("scenario"):
        path = scenarios.switch(
            baseline, strategies[name], rows.year.to_numpy(float), 0.035
        )
        assert_allclose(
            path[["prevalence", "incidence"]], rows[["prevalence", "incidence"]], rtol=1e-5
        )


@pytest.mark.parametrize("assortativity", [0, 0.5, 0.999, 1])
def test_equilibrium_is_where_the_twelve_equations_settle(baseline, assortativity):
    inputs = baseline.but(assortativity=assortativity)
    prevalence, _ = model.trajectory(
        model.equilibrium_state(baseline), inputs, np.array([0, 900])
    )
    assert prevalence[-1] == pytest.approx(model.equilibrium_prevalence(inputs), rel=1e-6)


@given(st.floats(0.01, 1), st.floats(0, 1))
def test_infection_persists_only_above_threshold(probability, assortativity):
    inputs = model.Inputs(probability, assortativity=assortativity)
    assert (model.equilibrium_prevalence(inputs) > 0) == (
        model.reproduction_number(inputs) > 1
    )


@given(st.floats(0.005, 0.06), st.floats(0.1, 0.6), st.floats(0, 1))
def test_calibration_meets_both_targets(prevalence, coverage, assortativity):
    fitted = calibration.calibrate(
        model.Inputs(assortativity=assortativity), prevalence, coverage
    )
    result = economics.outcomes(fitted)
    assert (result.prevalence, result.coverage) == pytest.approx((prevalence, coverage))


@pytest.mark.parametrize(
    ("prevalence", "coverage", "reason"),
    [(0.044, 0.03, "already take"), (0.5, 0.9, "above 1")],
)
def test_incompatible_targets_are_refused(prevalence, coverage, reason):
    with pytest.raises(InputError, match=reason):
        calibration.calibrate(model.Inputs(), prevalence, coverage)


OTHER_CLASSES = [
    ((1.0,), (5.0,)),
    ((0.9, 0.1), (1.0, 8.0)),
    ((0.01, 0.3, 0.4, 0.29), (40.0, 0.0, 1.0, 3.0)),
]


@pytest.mark.parametrize(("shares", "rates"), OTHER_CLASSES)
@pytest.mark.parametrize("assortativity", [0, 0.3, 0.9])
def test_other_classes_settle_at_the_calibrated_prevalence(shares, rates, assortativity):
    given = model.Inputs(
        class_shares=shares, partner_rates=rates, assortativity=assortativity
    )
    fitted = calibration.calibrate(given, 0.044, 0.168)
    start = model.equilibrium_state(economics.no_testing(fitted))
    prevalence, incidence = model.trajectory(start, fitted, np.array([0, 900]))
    assert (prevalence[-1], incidence[-1]) == pytest.approx(
        (0.044, 0.044 * fitted.exit_rate)
    )


@pytest.mark.parametrize("excess", [1e-9, 1e-4, 0.3, 500])
def test_one_class_has_the_prevalence_of_the_sis_model(excess):
    inputs = model.Inputs(1, class_shares=(1.0,))
    inputs = inputs.but(partner_rates=((1 + excess) * inputs.exit_rate,))
    assert model.reproduction_number(inputs) == pytest.approx(1 + excess)
    assert model.equilibrium_prevalence(inputs) == pytest.approx(
        excess / (1 + excess), rel=1e-5
    )


def test_splitting_a_class_in_two_changes_nothing(baseline):
    split = baseline.but(
        class_shares=(0.034, 0.702, 0.230, 0.034),
        partner_rates=(9.452, 0.674, 2.538, 9.452),
    )
    assert economics.cost_per_qaly(split) == pytest.approx(
        economics.cost_per_qaly(baseline)
    )


def test_coverage_is_met_where_screening_at_first_lowers_it():
    # Seekers take most of the tests, and screening thins them out.
    fitted = calibration.calibrate(model.Inputs(seeker_positivity=0.02), 0.03, 0.6)
    assert economics.outcomes(economics.seeking_only(fitted)).coverage > 0.6
    levels = scenarios.by_coverage(fitted)
    assert levels.loc[1, "additional_coverage"] == fitted.additional_coverage
    raised = fitted.but(additional_coverage=levels.loc[1.5, "additional_coverage"])
    assert economics.outcomes(raised).coverage == pytest.approx(0.9)


def test_a_loss_of_health_has_no_price():
    # In one class, incidence γP rises with γ once more than half are infected.
    crowded = model.Inputs(class_shares=(1.0,), partner_rates=(50.0,), seeker_positivity=1)
    fitted = calibration.calibrate(crowded, 0.8, 0.5)
    assert economics.cost_per_qaly(fitted) < 0
    assert np.isnan(economics.price_of_health(fitted))
    assert scenarios.by_partners(fitted)["cost_per_qaly"].isna().all()


def test_a_coverage_out_of_reach_has_no_result(baseline):
    assert np.isnan(economics.cost_per_qaly(calibration.at_coverage(baseline, 0.05)))
