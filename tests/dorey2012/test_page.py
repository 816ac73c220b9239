"""What the page says and warns of, at the far ends of its parameters."""

import pytest

import pages

pytestmark = pytest.mark.thorough

ONLY_AS_PUBLISHED = [
    "we do not get its results",
    "We start near the paper",
    "almost wholly by protecting the case",
    "matters most",
    "fall into place",
    "thin curve",
]


def rerun(**values):
    page = pages.rerun("dorey2012", **values)
    said = [phrase for phrase in ONLY_AS_PUBLISHED if phrase in page.text]
    assert said == ([] if values else ONLY_AS_PUBLISHED)
    return page


def test_the_default_page_has_no_warning_and_states_its_limits():
    page = rerun()
    assert page.warnings == []
    assert "so this fit is acceptable" in page.text
    assert "its parameter is not our" in page.text
    assert "finds 38% as many extra diagnoses" in page.text
    assert "its fall at 53% to 67%" in page.text
    assert "give 44% to 99%" in page.summary


def test_a_poor_fit_is_a_warning_and_the_spread_follows_the_parameters():
    page = rerun(scheme="b", assortativity=0.9, duration_months=30, testing_scale=0.1)
    main, alternative = page.warnings
    assert "30 months" in main and "deviance is 94.8 on 28 degrees of freedom" in main
    assert "less infection than the least active" in main
    assert "6 months" in alternative
    assert "so this fit is poor" in page.text
    lowest, highest = (
        page.results[f"readings.reduction_2010.{x}"] for x in ("lowest", "highest")
    )
    assert lowest < page.results["reduction_2010"] < highest < 0.44


def test_testing_that_finds_nobody_is_said_to_do_nothing():
    page = rerun(testing_scale=0, notified_share=0, reinfected_share=1, duration_months=6)
    assert "lowers that by 0%" in page.summary and "appendices give 0%." in page.summary
    assert "the retracted fall is out of reach" in page.text
    assert "the more of it a test cuts off" not in page.text


def test_the_strongest_testing_and_the_longest_infections():
    page = rerun(
        duration_months=36,
        efficacy=1,
        notified_share=1,
        reinfected_share=0,
        tracing_months=12,
        testing_scale=2,
        future_coverage=0.7,
    )
    assert page.warnings == []
    assert 0.95 < page.results["reduction_2010"] <= 1
    assert "Equation 5 with monthly rates" in page.text


def test_a_fit_on_a_bound_is_a_warning():
    page = rerun(
        duration_months=4,
        alternative_duration_months=36,
        partner_rates="range_midpoint",
        scheme="b",
        assortativity=0,
        treatment_seeking=0.7,
        efficacy=0.5,
        draws=20,
    )
    assert "activity scaling is at the end of its range" in page.warnings[0]
    assert "With the range means as partner rates" in page.text
