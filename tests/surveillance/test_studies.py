from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr

from chlamydia_book.datasets import england
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.intervals import interval
from chlamydia_book.scorecard import score, tally
from chlamydia_book.surveillance import (
    claims,
    figures,
    lag,
    local_figures,
    national_figures,
    studies,
)
from chlamydia_book.surveillance.priors import PRIORS_2017, PRIORS_2018, SEXES
from pages import unmoved
from support import reference

needs_files = pytest.mark.authors_files("england")
LIMITS = ["median", "q025", "q975"]


@cache
def analysed(data, draws=10_000, seed=1):
    """The fits, England in 2012, the trends and the areas."""
    fits, later = (
        studies.fit(priors, draws, seed) for priors in (PRIORS_2017, PRIORS_2018)
    )
    trends = studies.trends(england.national(data), later, seed)
    areas, _ = studies.areas(england.local(data)[0], fits, seed)
    return fits, studies.england_2012(fits, seed), trends, areas


def compared(*arguments):
    return claims.side_by_side(
        bundled_table("surveillance/published"), *analysed(*arguments)
    )


def verdicts(table):
    rows = score("", claims.claims(table, bundled_table("surveillance/unchecked")))
    return {verdict: count for verdict, count in tally(rows).items() if count}


def assert_near(found, expected):
    """Within the Monte Carlo error of 10,000 draws: 4% on medians, 12% on limits."""
    gaps = np.abs(np.asarray(found) / np.asarray(expected) - 1)
    assert (gaps <= [0.04, 0.12, 0.12]).all(), gaps.max(axis=0)


@needs_files
@pytest.mark.parametrize(
    "seed",
    [pytest.param(1, marks=pytest.mark.slow)]
    + [pytest.param(seed, marks=pytest.mark.thorough) for seed in range(2, 7)],
)
def test_the_34_published_results_are_reproduced(seed):
    table = compared("authors", 10_000, seed)
    assert len(table.drop_duplicates(["quantity", "sex", "age", "period", "bound"])) == 34
    assert (table["gap"].abs() <= np.where(table["end"] == "median", 0.04, 0.12)).all()
    assert verdicts(table) == {"reproduced": 12, "not checkable": 3}


@needs_files
@pytest.mark.slow
def test_some_wrong_prior_moves_every_result_out_of_tolerance():
    unchecked = bundled_table("surveillance/unchecked")

    def under(means):
        fits, later = (
            studies.fit(p.centred(means), 2000, 1) for p in (PRIORS_2017, PRIORS_2018)
        )
        table = claims.side_by_side(
            bundled_table("surveillance/published"),
            fits,
            studies.england_2012(fits, 1),
            studies.trends(england.national(), later, 1),
            studies.areas(england.local()[0], fits, 1)[0],
        )
        return claims.claims(table, unchecked)

    right = claims.claims(compared("authors", 10_000, 1), unchecked)
    wrong = [
        under({"clearance_men": 1.5, "clearance_women": 2}),
        under({"survey_prevalence_men": 0.035, "survey_prevalence_women": 0.045}),
    ]
    assert unmoved(right, wrong) == []
    assert len(unmoved(right, [right])) == 12


@needs_files
@pytest.mark.slow
def test_the_national_series_matches_the_reference():
    trends, expected = (
        analysed("authors", 10_000, 1)[2],
        reference("surveillance/national_series"),
    )
    found = [
        interval(
            getattr(trends.solutions[r.sex, r.age, r.bound], r.quantity.split("_")[0])[
                r.year - 2000
            ]
        )
        for r in expected.itertuples()
    ]
    assert_near(found, expected[LIMITS])


@needs_files
@pytest.mark.slow
def test_the_local_extremes_match_the_reference():
    areas = analysed("authors", 10_000, 1)[3].set_index(["sex", "code"])
    expected = reference("surveillance/local_extremes").set_index(["sex", "la_code"])
    # Men in the City of London have so few diagnoses that the lower limit is nearly 0.
    city = ("men", "E09000001")
    assert areas.index[areas["invalid"] > 0].tolist() == [city]
    assert areas.loc[city, "low"] == pytest.approx(expected.loc[city, "q025"], abs=5e-4)
    expected = expected.drop(city)
    assert_near(areas.loc[expected.index, ["prevalence", "low", "high"]], expected[LIMITS])


@needs_files
def test_the_lowest_estimate_rests_on_a_total_that_does_not_add_up():
    local, _ = england.local()
    odd = local[local["diagnoses"] != local["diagnoses_by_age"]]
    assert odd[["area", "sex"]].to_numpy().tolist() == [["Richmond upon Thames", "men"]]
    both = pd.concat(
        [odd, odd.assign(diagnoses=odd["diagnoses_by_age"])], ignore_index=True
    )
    found, _ = studies.areas(both, studies.fit(PRIORS_2017, 10_000, 1), 1)
    assert found["prevalence"].tolist() == pytest.approx([0.0082, 0.0139], rel=0.04)


@needs_files
def test_every_authority_is_joined_to_its_districts():
    local, ranks = england.local()
    assert (len(local), len(ranks)) == (2 * 151, 325)
    assert set(ranks["code"]) == set(local["code"])
    assert (ranks["code"] == "E10000016").sum() == 12  # the districts of Kent


@needs_files
@pytest.mark.parametrize(
    ("sex", "largest", "falls"),
    [("men", 0.22, [0.52, 0.31]), ("women", 0.17, [0.76, 0.74])],
)
def test_the_lag_matches_a_separate_integration(sex, largest, falls):
    calibrated = studies.fit(PRIORS_2018, 10_000, 1)[sex]
    path = (
        100 * lag.national_path(england.national(), sex, calibrated).loc[range(2001, 2017)]
    )
    assert (path["steady"] - path["followed"]).abs().max() == pytest.approx(
        largest, abs=0.01
    )
    assert (path.loc[2009] - path.loc[2011]).tolist() == pytest.approx(falls, abs=0.02)


def test_the_examples_true_prevalence_is_recovered():
    *_, trends, areas = analysed("example", 2000)
    truth = england.national("example").query("bound == 'max'")
    for row in truth.itertuples():
        draws = trends.solutions[row.sex, row.age_group, "max"].prevalence[row.year - 2000]
        assert 0.2 < np.mean(draws < row.true_prevalence) < 0.8
    assert areas["true_prevalence"].between(areas["low"], areas["high"]).mean() > 0.95
    assert spearmanr(areas["prevalence"], areas["true_prevalence"]).statistic > 0.9


def test_pooled_ages_lie_between_the_two_groups():
    solutions = analysed("example", 2000)[2].solutions
    for sex in SEXES:
        young, old, both = (
            np.median(solutions[sex, age, "min"].prevalence, axis=1)
            for age in ("15-19", "20-24", "15-24")
        )
        assert ((both - young) * (both - old) < 0).all()


def test_other_data_do_not_pass_the_scorecard():
    assert verdicts(compared("example", 2000))["differs"] >= 6


def test_the_order_of_rows_changes_no_estimate():
    fits, _, trends, areas = analysed("example", 2000)
    found, _ = studies.areas(england.local("example")[0][::-1], fits, 1)
    pd.testing.assert_frame_equal(found.sort_index(), areas)
    later = studies.fit(PRIORS_2018, 2000, 1)
    again = studies.trends(england.national("example")[::-1], later, 1)
    np.testing.assert_equal(again.solutions, trends.solutions)


@pytest.mark.slow
@pytest.mark.parametrize("sex", SEXES)
def test_95_per_cent_intervals_hold_a_known_truth_that_often(sex):
    calibrated = studies.fit(PRIORS_2017, 2000, 1)[sex]
    # Three standard errors of a share of 0.95 in 1,500 trials.
    assert studies.recovery(calibrated, 20_000, 1500, 1) == pytest.approx(0.95, abs=0.017)


def test_rank_correlation_is_spearmans_with_ties():
    rng = np.random.default_rng(1)
    fixed, draws = rng.integers(5, size=30), rng.integers(9, size=(30, 4))
    expected = [spearmanr(fixed, column).statistic for column in draws.T]
    np.testing.assert_allclose(studies.rank_correlation(fixed, draws), expected)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_every_plot_of_the_example_has_data_and_labelled_axes():
    fits, in_2012, trends, areas = analysed("example", 2000)
    national = england.national("example")
    drawings = [
        figures.contours(studies.central(fits["men"])),
        figures.calibration(fits),
        figures.lag({sex: lag.national_path(national, sex, fits[sex]) for sex in SEXES}),
        figures.gaps(compared("example", 2000)),
        national_figures.activity(national),
        national_figures.by_age(in_2012),
        national_figures.prevalence(trends, bundled_table("surveillance/surveys")),
        national_figures.beside_positivity(
            national, trends, bundled_table("surveillance/surveys")
        ),
        national_figures.changes(trends),
        national_figures.durations(trends),
        local_figures.activity(areas),
        local_figures.positivity(areas),
        local_figures.extremes(areas),
        local_figures.deprivation(areas.merge(england.local("example")[1])),
        local_figures.between_sexes(areas),
    ]
    for drawing in drawings:
        assert all(axis.has_data() for axis in drawing.axes)
        assert any(axis.get_xlabel() for axis in drawing.axes)
