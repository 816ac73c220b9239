"""What the page says, at its defaults and at the far ends of its ranges."""

import pytest

import pages

pytestmark = pytest.mark.thorough


def rerun(**values):
    return pages.rerun("looker2015", **values)


def test_more_partners_without_screening_displaces_care_alone():
    page = rerun(quick=False)
    assert page.warnings == []
    assert "is to test more partners, and not to screen" in page.summary
    shares = (
        page.results["probability_best.treatment_seeking_only"],
        page.names["four"].max(),
    )
    assert shares == pytest.approx((0.11, 0.37), abs=0.02)
    assert "we get 668 against 669 and 40,016 against 40,034" in page.text


def test_a_saving_is_called_a_saving():
    page = rerun(
        test_cost=5, partner_cost=600, tfi_cost=20000, tfi_years=15, partner_positivity=0.03
    )
    assert page.results["cost_per_qaly"] == pytest.approx(-2630, abs=1)
    assert "testing **saves money and gains health**" in page.summary
    assert "is to carry on as now" in page.summary
    assert "screening is the cheaper way" in page.text
    assert "Below zero, money is saved" in page.text and "flatters" not in page.text
    assert page.warnings == []


def test_a_loss_of_health_is_not_called_a_saving():
    page = rerun(
        prevalence=0.9, coverage=1, seeker_positivity=1, partner_rates=[50, 200, 1000]
    )
    assert page.results["cost_per_qaly"] < 0
    assert "testing **costs more and loses health**" in page.summary
    assert "saves money" not in page.summary and "a rise of" in page.text
    assert any("More testing loses health" in warning for warning in page.warnings)


def test_targets_that_leave_no_screening_warn_of_draws_that_cannot_be_fitted():
    page = rerun(coverage=0.044, partners_notified=0)
    assert "screening leaves health unchanged" in page.summary
    assert "cost_per_qaly.screening" not in page.results
    assert "No cut in screening halves it" in page.text
    tornado, draws = page.warnings
    assert "Prevalence target" in tornado and "could not meet the targets" in draws


def test_one_class_on_the_edge_of_extinction():
    page = rerun(
        class_shares=[1],
        partner_rates=[10],
        assortativity=1,
        prevalence=0.001,
        coverage=1,
        partners_notified=5,
        extra_partners=5,
        willingness_to_pay=1e6,
        discount_rate=1,
    )
    assert page.results["reproduction_number"] == pytest.approx(1 / 0.999)
    assert "At 150.0% the infection has died out" in page.text
    assert "Everyone has the same number of partners" in page.text
    assert "make little difference" in page.text and "look easier" not in page.text


def test_eight_classes_that_mix_at_random_and_cost_nothing():
    page = rerun(
        class_shares=[0.01, 0.3, 0.2, 0.2, 0.1, 0.1, 0.05, 0.04],
        partner_rates=[20, 0, 0.5, 1, 2, 3, 5, 10],
        assortativity=0,
        women=100,
        **dict.fromkeys(["test_cost", "partner_cost", "pid_cost", "tfi_cost"], 0),
    )
    assert "The most active 1% of people" in page.text
    assert "testing **costs nothing and gains health**" in page.summary
    assert "No input moves the cost per QALY" in page.text
