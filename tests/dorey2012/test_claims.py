from dataclasses import replace

import numpy as np
import pytest

import pages
from chlamydia_book import scorecard
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.datasets.dorey2012 import partner_rates, population
from chlamydia_book.dorey2012 import claims, fitting, scenarios
from chlamydia_book.dorey2012.simulation import simulate
from support import reference

PUBLISHED = bundled_table("dorey2012/published")
RETRACTED = PUBLISHED.set_index("name")["published"]
DURATIONS = {"main": 12, "alternative": 6}
OTHER_SEEDS = [pytest.param(seed, marks=pytest.mark.thorough) for seed in (2, 3, 4, 5)]


@pytest.fixture(
    scope="module", params=[pytest.param(1, marks=pytest.mark.slow), *OTHER_SEEDS]
)
def ours(request, best, survey, testing, diagnoses):
    generator = np.random.default_rng(request.param)
    fits = scenarios.refit(best, survey, [{"scheme": name} for name in "abc"])
    values = claims.of_data(survey, testing)
    values |= claims.of_fit(best, fits, partner_rates("range_midpoint"))
    for label, duration in DURATIONS.items():
        fitted = fitting.fit(best.but(duration_months=duration), survey)
        draws = fitting.rejection_sample(fitted, survey, 100, generator).draws
        paths = simulate(draws, diagnoses[:, None])
        values |= claims.of_paths(paths, label)
        if label == "main":
            values |= claims.of_partners(
                scenarios.vary_partners(draws, diagnoses[0], paths[0])
            )
    return values


def test_the_reductions_and_projections_differ_and_little_is_reproduced(ours):
    rows = scorecard.score("dorey2012", scorecard.from_table(PUBLISHED, ours))
    names = PUBLISHED["name"].groupby(rows["verdict"]).agg(set)
    assert names["reproduced"] == {
        *("survey_men", "empty_cells", "imputed_tests"),
        *("better_schemes", "inside_limits", "directions"),
    }
    for label in DURATIONS:
        falls = {f"{label}_{name}" for name in ("reduction", "sustained", "increased")}
        assert falls <= names["differs"]
    assert len(names["not checkable"]) == 5
    counted = {verdict: n for verdict, n in scorecard.tally(rows).items() if n}
    assert counted == {"differs": 12, "not checkable": 3}


@pytest.mark.slow
def test_a_wrong_input_moves_every_result_by_more_than_its_tolerance(
    best, survey, diagnoses
):
    results = PUBLISHED[(PUBLISHED["kind"] == "result") & PUBLISHED["missing"].isna()]

    def scored(**wrong):
        values = {}
        for label, duration in DURATIONS.items():
            fitted = fitting.fit(best.but(duration_months=duration, **wrong), survey)
            paths = simulate(fitted, diagnoses)
            values |= claims.of_paths(paths[:, None], label)
            if label == "main":
                fits = scenarios.refit(fitted, survey, [{}])
                values |= claims.of_fit(fitted, fits, partner_rates("range_midpoint"))
                varied = scenarios.vary_partners(fitted, diagnoses[0], paths[0])
                values |= claims.of_partners(varied)
        return scorecard.from_table(results, values)

    # No result is reproduced, so each is judged as if the paper had printed our own value.
    right = [replace(claim, published=claim.reproduced) for claim in scored()]
    wrong = [
        [replace(a, reproduced=b.reproduced) for a, b in zip(right, moved, strict=True)]
        for moved in (
            scored(testing_scale=0.3),
            scored(population=population("ranked_active")),
        )
    ]
    assert len(pages.unmoved(right, [])) == 12
    assert pages.unmoved(right, wrong) == []


def test_fresh_draws_agree_with_the_stored_ones(ours):
    # The tolerances are about four bootstrap standard deviations of a median of 100.
    stored = reference("dorey2012/samples").groupby("duration_months").median()
    for label, duration in DURATIONS.items():
        row = stored.loc[duration]
        assert ours[f"{label}_median_2000"] == pytest.approx(row["prev_2000_pct"], abs=0.3)
        assert ours[f"{label}_reduction"] == pytest.approx(row["reduction_pct"], abs=3.5)


def test_what_the_chapter_calls_near_stays_near(ours):
    # Set after seeing the results: these guard the chapter's wording and validate nothing.
    for name in ("prevalence_2000", "alternative_median_2000"):
        assert ours[name] == pytest.approx(RETRACTED[name], abs=1)
    assert ours["partners_slope"] == pytest.approx(RETRACTED["partners_slope"], rel=0.25)


@pytest.mark.slow
def test_the_scaled_variant_behaves_as_the_chapter_says(best, survey, diagnoses):
    # Likewise set after seeing the results.
    scaled = best.but(testing_scale=scenarios.scale_for(best, diagnoses[0], 0.28))
    paths = simulate(scaled, diagnoses)
    shorter = simulate(fitting.fit(scaled.but(duration_months=6), survey), diagnoses)
    effects = claims.of_partners(scenarios.vary_partners(scaled, diagnoses[0], paths[0]))
    assert scenarios.reduction(shorter[0]) == pytest.approx(0.19, abs=0.015)
    assert (scenarios.yearly_fall(shorter) < scenarios.yearly_fall(paths)).all()
    for name in claims.EFFECTS:
        assert effects[name] == pytest.approx(RETRACTED[name], abs=0.05)


def test_the_points_drawn_as_retracted_are_the_printed_ones():
    points = claims.published_points(RETRACTED)
    assert points["main"][132] == pytest.approx([0.045 * 0.72])
    assert points["alternative"][0] == pytest.approx([0.052, 0.046, 0.058])
    assert points["alternative"][132] == pytest.approx([0.042, 0.038, 0.048])
