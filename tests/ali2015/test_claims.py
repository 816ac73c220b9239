"""What is set beside the paper."""

import numpy as np
import pytest

import pages
from chlamydia_book import record, scorecard
from chlamydia_book.ali2015 import claims, figures, paper, reweighting, table1, tables
from chlamydia_book.ali2015.priors import PRINTED
from chlamydia_book.locations import notebook_path
from chlamydia_book.running.execute import read_notebook
from support import reference


def stored_scorecard():
    return record.read_record(read_notebook(notebook_path("ali2015"))).scorecard()


def test_table_1_has_the_printed_width_and_rises(printed):
    cells = printed["table1"].set_index(table1.KEYS)
    assert len(cells) == 78
    assert table1.width(cells) == pytest.approx(0.22, abs=0.005)
    # The last column's printed 170% does not follow from its rounded rates.
    assert table1.rises(cells).tolist() == pytest.approx([160, 86, 156, 80, 54, 145], abs=1)


def test_what_leans_on_the_paper_or_on_a_wide_tolerance_is_not_a_result(printed):
    rows = printed["published"].set_index("name")
    assert set(rows["kind"].filter(like="peaks.")) == {"input"}
    results = rows.query("kind == 'result' and published > 0")
    wide = results.index[results["tolerance"] > results["published"] / 2]
    verdicts = stored_scorecard().set_index("claim")["verdict"]
    assert set(verdicts[rows.loc[wide, "claim"]]) == {"differs"}
    assert results["published"].filter(like=".rise.").tolist() == [
        160,
        86,
        156,
        80,
        54,
        170,
    ]


@pytest.mark.slow
@pytest.mark.authors_files("ali")
def test_some_wrong_prior_moves_every_result_out_of_tolerance(australia, printed):
    fields = ["claim", "source", "published", "reproduced", "tolerance", "kind"]
    stored = [
        scorecard.Claim(**row) for row in stored_scorecard()[fields].to_dict("records")
    ]
    wrong = australia.but(natural_clearance=0.9)
    assert pages.unmoved(stored, []) != []
    assert (
        pages.unmoved(stored, [claims.claims(printed, wrong, wrong.at_mode(), None)]) == []
    )


def test_any_years_population_is_that_of_the_middle_year_at_the_median(example):
    draws = example.prior(1, np.random.default_rng(1))
    cells = table1.cells(draws, any_years_population=True).xs(("men", "15-24"))
    infections = draws.total("infections", "men", paper.YOUNG)[:, 0]
    people = 1_305_000 + 6 * 20_000  # ten years of age, each growing by 2,000 a year
    np.testing.assert_allclose(cells["value"], 100 * infections / people)
    assert (cells["low"] < cells["high"]).all()


@pytest.mark.slow
def test_without_carry_over_the_full_model_gives_what_the_formula_does(example):
    found = tables.carry_over(example.but(natural_clearance=1).at_mode())
    np.testing.assert_allclose(found["Formula"], found["Full model"], rtol=0.1)


@pytest.mark.authors_files("ali")
def test_the_points_of_figure_s2_are_the_reference_ones(australia):
    heights = figures.positivity_contours(australia.counts).axes[0].lines[-1].get_ydata()
    expected = reference("ali2015/figure_s2_points")["prevalence"]
    np.testing.assert_allclose(heights[np.isfinite(heights)], expected, rtol=1e-6)


@pytest.mark.thorough
@pytest.mark.authors_files("ali")
@pytest.mark.parametrize("seed", [2, 3])
def test_other_seeds_give_the_stored_verdicts(australia, printed, seed):
    particles = australia.published_abc(np.random.default_rng(seed), tolerance=0.04).draws
    abc = particles.resampled(reweighting.weights(particles.constants, PRINTED))
    found = claims.claims(printed, australia, australia.nuts(2000, seed).draws, abc)
    stored = stored_scorecard()
    assert (
        scorecard.score("ali2015", found)["verdict"].tolist() == stored["verdict"].tolist()
    )
