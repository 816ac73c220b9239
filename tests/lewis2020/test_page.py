"""What the page says, and warns of, when it is rerun."""

import html
import re

import numpy as np
import pandas as pd
import pytest
from nbformat.v4 import new_output

import pages
from chlamydia_book.lewis2020 import counts, model
from chlamydia_book.lewis2020.fit import fit
from chlamydia_book.lewis2020.priors import PUBLISHED
from chlamydia_book.locations import notebook_path
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.running.render import render_alone

pytestmark = pytest.mark.thorough

HEADER = "sex,group,not_tested,symptomatic_diagnosed,other_positive,other_negative"
NAMES = ["[c](d.md)", "$x$", "*a* <b>_c_", "www.e.org", "a|b & {c} #1"]


def rerun(**values):
    return pages.rerun("lewis2020", **values)


def write_counts(folder, *rows):
    path = folder / "counts.csv"
    path.write_text("\n".join([HEADER, *rows]), encoding="utf-8")
    return str(path)


@pytest.fixture(scope="module")
def default():
    return rerun()


def test_the_default_page_gives_its_findings_and_no_warning(default):
    assert default.warnings == []
    assert default.summary.count("positivity overstates prevalence") == 2
    assert "**6 assumptions**" in default.text
    assert "the first truth puts 0 outside the priors' 95% ranges, and the second 3" in (
        default.text
    )


@pytest.mark.parametrize("sex", PUBLISHED)
def test_the_pooling_bias_is_what_a_huge_survey_fitted_as_one_group_shows(default, sex):
    truth = default.names["fits"]["main"][sex].medians()
    sizes = 300 * default.names["observed"].loc[sex].sum(axis=1)
    table = pd.DataFrame(model.outcome_probabilities(truth), sizes.index).mul(sizes, axis=0)
    found = fit(counts.pooled(table), PUBLISHED[sex], draws=default.names["kept_draws"])
    true = np.average(model.prevalence(truth), weights=sizes)
    bias = found.summary.loc["prevalence", "median"].item() / true - 1
    assert bias > 0.03
    assert default.results[f"pooling_bias.{sex}"] == pytest.approx(bias, abs=0.01)


def test_a_sex_with_no_symptoms_is_not_said_to_overstate():
    page = rerun(
        weight_scale=0.1,
        men_with_symptoms=0,
        men_without_symptoms=5000,
        women_with_symptoms=5000,
        women_without_symptoms=0,
    )
    assert "In men, positivity is close to prevalence" in page.summary
    assert "In women, positivity overstates prevalence" in page.summary
    assert "depends little on screening" in page.text
    assert "about as much credit as" in page.text
    assert sum("too few positives" in warning for warning in page.warnings) == 2


def test_priors_that_rule_out_symptoms_change_the_answer_and_fit_poorly():
    page = rerun(
        men_with_symptoms=0,
        men_without_symptoms=10_000,
        women_with_symptoms=0,
        women_without_symptoms=10_000,
        clearance_men=0.05,
        clearance_women=0.05,
        clearance_spread_men=0.01,
        clearance_spread_women=0.01,
        treatment_seeking=0.5,
    )
    assert "it does within a group, but groups are tested" in page.summary
    assert "positivity is 1.0 times prevalence" in page.summary
    assert sum("The fit is poor" in warning for warning in page.warnings) == 2


def test_the_upper_ends_of_the_ranges_are_a_poor_fit():
    page = rerun(
        weight_scale=100,
        men_with_symptoms=10_000,
        women_with_symptoms=10_000,
        clearance_men=5,
        clearance_women=5,
        clearance_spread_men=1.5,
        clearance_spread_women=1.5,
        treatment_seeking=100,
    )
    assert sum("The fit is poor" in warning for warning in page.warnings) == 2
    assert "Wrong priors give wrong answers" not in page.text


def test_one_group_with_no_positives_has_a_warning_and_no_bias(tmp_path):
    page = rerun(data=write_counts(tmp_path, "women,all,200,0,0,150"))
    assert any("too few positives" in warning for warning in page.warnings)
    assert "Only one group" in page.text and "Ignoring the groups biases" not in page.text
    assert "reconstructed" not in page.summary


def test_pooling_can_reverse_the_answer(tmp_path):
    rows = ["men,careful,100,1,9,1900", "men,careless,1900,3,30,70"]
    page = rerun(data=write_counts(tmp_path, *rows))
    assert "In men, positivity understates prevalence" in page.summary
    assert page.results["pooling_bias.men"] < -0.5


def test_a_groups_name_is_rendered_as_typed(tmp_path):
    rows = [f"women,{name},200,3,9,150" for name in NAMES[:3]]
    rows += [f"men,{name},200,6,6,150" for name in NAMES[3:]]
    values = {"quick": True, "data": write_counts(tmp_path, *rows)}
    notebook = read_notebook(notebook_path("lewis2020"))
    for cell, outputs in pages.run_cells(notebook.cells, values, {}):
        cell.outputs = [
            new_output("display_data", each.data, metadata=each.metadata)
            for each in outputs
        ]
    render_alone(notebook, tmp_path / "html")
    page = (tmp_path / "html" / "index.html").read_text(encoding="utf-8")
    runs = [
        html.unescape(run) for run in re.split(r"<[^>]*>", page)
    ]  # of text with no markup
    for name in NAMES:
        # In the tables of counts, of estimates and of the first solution.
        assert sum(run in (f"Men, {name}", f"Women, {name}") for run in runs) == 3, name
    for name in (NAMES[0], NAMES[2], NAMES[3], NAMES[4]):
        assert any(f"group {name}" in run for run in runs), name
