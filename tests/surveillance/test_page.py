"""What the page says when it is rerun far from the authors' values."""

import pytest

from pages import rerun

pytestmark = pytest.mark.thorough
needs_files = pytest.mark.authors_files("england")


@needs_files
def test_a_change_from_the_early_years_is_given_on_both_sets_of_counts():
    page = rerun("surveillance", from_year=2000, to_year=2015)
    least, most = (page.results[f"prevalence_change.women.{end}"] for end in ("min", "max"))
    assert most < 0 < least
    before, after = page.summary.split("the minimum counts give")
    assert "On the maximum counts" in before and f"−{-100 * most:.2f} (" in before
    assert f"{100 * least:.2f} (" in after
    assert page.warnings == []


@needs_files
def test_priors_that_the_counts_contradict_are_warned_of():
    page = rerun(
        "surveillance",
        false_positive_men=0.03,
        false_positive_women=0.03,
        survey_prevalence_men=0.045,
        survey_prevalence_women=0.005,
    )
    said = " ".join(page.warnings)
    assert "priors for men fit England's counts poorly" in said
    assert "local estimates, no steady state" in said
    assert "ran from -" not in page.summary


def test_the_example_runs_at_the_far_ends_of_the_rates():
    page = rerun(
        "surveillance",
        data="example",
        clearance_men=5,
        clearance_women=0.05,
        care_seeking=2,
        sensitivity_men=0.5,
        count_screened_symptoms=True,
        draws=1000,
    )
    assert "The minimum counts give much the same" in page.summary
    assert "rests on a total that does not add up" not in page.text
