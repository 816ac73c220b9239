"""What the page says when it is rerun at the far ends of its parameters."""

import pytest

from pages import rerun

pytestmark = pytest.mark.thorough


@pytest.mark.authors_files("england", "smid")
def test_the_lower_bound_is_named_and_weak_targeting_leaves_the_pathway_method_too_low():
    page = rerun("comparison", bound="min", most_targeting=1.5)
    assert "From the lower bound of the counts" in page.summary
    assert "steady-state method finds **a rise of" in page.summary
    assert "always fitted to the midway counts" in page.text
    assert page.results["level_bias.most_targeted.pathway.women"] < 1
    assert "and the second too low" in page.text and "too high (" in page.text


def test_the_example_says_nothing_of_surveys_that_it_does_not_show():
    page = rerun("comparison", data="example", bound="max", most_targeting=8)
    assert "From the upper bound of the counts" in page.summary
    assert "Do not let the surveys pick" not in page.text
    assert "the first is too high" in page.text
