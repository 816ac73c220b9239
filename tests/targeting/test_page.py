import pytest

import pages

pytestmark = pytest.mark.thorough


@pytest.mark.authors_files("ukhsa")
def test_with_another_seed_the_findings_stand():
    page = pages.rerun("targeting", seed=2)
    found = page.results
    assert page.warnings == [] and "prevalence fell in both sexes" in page.text
    assert (
        found["coverage.targeting.prevalence"]
        > 0.85
        > found["coverage.steady-state.prevalence"]
    )
    assert found["score.surveyed.prevalence"] < 0.7 * found["score.targeting.prevalence"]
    assert max(found["coverage.jump"], found["coverage.lost_reports"]) < 0.7


def test_a_prior_that_is_sure_and_wrong_is_warned_of():
    values = {"targeting": 10, "targeting_spread": 0, "fade": -0.5, "drift": 0}
    page = pages.rerun("targeting", data="example", smid_worlds=6, survey_size=20, **values)
    assert "hold true prevalence only" in page.warnings[0]
    assert "the simulated country" in page.summary and "England" not in page.summary
    assert "Here we know the answer: 0% in men" in page.text


def test_with_vague_priors_no_direction_is_claimed():
    values = {"targeting": 0.5, "targeting_spread": 1.5, "fade": 1, "drift": 0.5, "jump": 4}
    page = pages.rerun(
        "targeting", data="example", smid_worlds=6, survey_size=100_000, **values
    )
    assert "cannot be said to have changed in either sex" in page.text
