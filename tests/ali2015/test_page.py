"""What the chapter says, and warns of, far from its defaults."""

import numpy as np
import pytest

import pages

pytestmark = pytest.mark.thorough


@pytest.mark.authors_files("ali")
def test_a_loose_fit_gives_the_counts_as_they_were_counted():
    page = pages.rerun(
        "ali2015", last_year=2005, model_error=0.5, priors={"natural_clearance": [90, 10]}
    )
    first, *_, last = np.nansum(page.names["observed"][0], axis=(1, 2))
    assert f"Counted notifications ended at {last / first:.1f} times" in page.summary
    assert page.results["posterior.infections_per_notification"] == pytest.approx(
        page.results["posterior.infections.2005"] / last
    )
    assert "356,000" not in page.summary
    assert "Neither study is set beside this run" in page.text
    assert any(warning.startswith("The fit is poor") for warning in page.warnings)


def test_one_year_with_no_diagnoses_and_fixed_constants_has_no_trend(tmp_path):
    table = tmp_path / "counts.csv"
    table.write_text(
        "year,sex,age_group,population,tests,diagnoses\n2012,women,20-24,900,25,0\n"
    )
    held = {"false_positive": 0, "natural_clearance": 0}
    page = pages.rerun("ali2015", data=str(table), model_error=0.01, priors=held)
    assert "notification that the model expects" in page.summary
    assert "times their" not in page.summary
    assert "The median need not be near the mode" not in page.text
    assert page.warnings == []
