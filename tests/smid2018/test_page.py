"""What the page says and warns of, at its defaults and at the far ends of its ranges."""

import re

import pytest

import pages
from chlamydia_book import record
from chlamydia_book.locations import notebook_path
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.running.layout import tagged

NOTEBOOK = read_notebook(notebook_path("smid2018"))
real = pytest.mark.authors_files("smid")


def test_the_stored_page_has_no_warning_and_lets_the_likelihood_decide_the_ranking():
    assert record.read_record(NOTEBOOK).warnings == []
    summary = next(cell for cell in NOTEBOOK.cells if tagged(cell, "summary"))
    text = summary.outputs[0].data["text/markdown"]
    assert "Both ideas have support" in text and "depends on the choice" in text


@real
@pytest.mark.thorough
def test_a_share_near_1_stays_a_share_and_a_biased_fit_is_reported():
    page = pages.rerun("smid2018", dispersion=8000, silent_days=1200)
    shares = re.search(r"another by \*\*(\d+)% \((\d+)% to (\d+)%\)", page.summary)
    mean, low, high = map(int, shares.groups())
    assert 90 < low < mean < high <= 100
    assert page.results["immunity.high"] == 1
    assert any("of the diagnoses that were reported" in text for text in page.warnings)


@real
@pytest.mark.thorough
def test_a_likelihood_that_peaks_at_the_observations_does_not_overshoot_them():
    page = pages.rerun("smid2018", likelihood="persistent")
    assert page.warnings == []
    assert page.names["overshoot"][-1] < 1.35  # 1.64 under the authors' likelihood
    gains = page.names["gains"]
    assert gains.loc["As above", "targeting"] > gains.loc["As above", "immunity"] > 10
    assert "depends on the choice" in page.summary


@real
@pytest.mark.thorough
def test_an_infection_that_cannot_persist_is_a_poor_fit():
    page = pages.rerun(
        "smid2018", silent_days=200, scale=2, symptomatic_days=14, only_model=1
    )
    assert "all but dies out" in page.text
    assert len(page.warnings) == 2
    assert all(text.startswith("Model 1 fits poorly") for text in page.warnings)
    assert "support" not in page.summary


@pytest.mark.thorough
def test_the_model_cells_agree_with_the_library_at_the_far_ends():
    cells = [cell for cell in NOTEBOOK.cells if cell.cell_type == "code"]
    places = [index for index, cell in enumerate(cells) if tagged(cell, "model")]
    names = {}
    list(pages.run_cells(cells[: places[0]], {"data": "example"}, names))
    slow = {"silent_days": 1500, "scale": 0.5, "symptomatic_days": 365, "dispersion": 20}
    for values in [
        slow | {"treatment_success": 0.5, "reinfection_avoided": 0.3, "switching_rate": 0},
        slow | {"treatment_success": 1, "reinfection_avoided": 1, "switching_rate": 5},
        {
            "symptomatic_days": 14,
            "scaled_input": "care_rate",
            "scale": 2,
            "align_years": True,
        },
        {"silent_days": 200, "switching_rate": 0, "dispersion": 10_000},
        {"silent_days": 250},
    ]:
        settings = names["Settings"].from_values(values | {"data": "example"})
        names |= {"settings": settings, "constants": settings.constants()}
        list(pages.run_cells(cells[places[0] : places[-1] + 2], {}, names))
        assert names["score"] < 0
