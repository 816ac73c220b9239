from itertools import product

import numpy as np
import pandas as pd
import pytest

from chlamydia_book import InputError
from chlamydia_book.comparison import changes, counts, tables
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.estimation.summaries import VALUES
from chlamydia_book.markup import tally_sentence
from chlamydia_book.scorecard import score
from chlamydia_book.settings.comparison import Settings


def national():
    """Each age group has 1,000 people, but 2,000 in the first year."""
    keys = product((2000, 2001), ("men", "women"), ("15-19", "20-24"), ("min", "max"))
    table = pd.DataFrame(keys, columns=["year", "sex", "age_group", "bound"])
    people = np.where(table["year"] == 2000, 2000.0, 1000.0)
    tests = people * np.where(table["bound"] == "min", 0.1, 0.3)
    return table.assign(population=people, tests=tests, diagnoses=tests / 10)


@pytest.mark.parametrize(("bound", "tests"), [("min", 200), ("middle", 400), ("max", 600)])
def test_ages_are_added_and_the_first_year_keeps_its_rates(bound, tests):
    found = counts.pooled(national(), bound)[["population", "tests", "diagnoses"]]
    assert found.to_numpy().tolist() == [[2000, tests, tests / 10]] * 4


def test_only_the_pathway_method_changes_its_denominator():
    keys = product(("steady-state", "pathway"), ("men", "women"))
    table = pd.DataFrame(keys, columns=["method", "sex"]).assign(
        **dict.fromkeys(VALUES, 0.02)
    )
    found = counts.per_active_person(table, {"men": 0.5, "women": 0.8})
    for column in VALUES:
        assert found[column].tolist() == pytest.approx([0.02, 0.02, 0.04, 0.025])


def test_what_two_years_share_cancels_from_their_change():
    draws = np.outer(np.linspace(1, 0.45, 12), np.linspace(0.01, 0.05, 101))
    found = changes.from_draws({"men": draws}).loc["men"]
    assert found.tolist() == pytest.approx([0.03, 0.0135, -0.55, -0.55, -0.55])


def test_the_surveys_change_has_the_interval_that_simulation_gives():
    rng = np.random.default_rng(1)
    before = rng.lognormal(np.log(0.031), np.log(5.2 / 1.8) / 3.92, 200_000)
    after = rng.lognormal(np.log(0.032), np.log(4.6 / 2.2) / 3.92, 200_000)
    found = changes.from_surveys(bundled_table("comparison/surveys")).loc["women"]
    expected = np.quantile(after / before, [0.5, 0.025, 0.975])
    np.testing.assert_allclose(1 + found[["change", "low", "high"]], expected, rtol=0.01)


@pytest.mark.parametrize(("low", "meets"), [(-0.5, True), (0.1, True), (0.3, False)])
def test_intervals_overlap_only_if_they_share_a_value(low, meets):
    first, second = pd.Series({"low": 0, "high": 0.2}), pd.Series({"low": low, "high": 1})
    assert changes.overlap(first, second) == changes.overlap(second, first) == meets


def test_a_change_is_worded_by_its_sign():
    worded = [tables.movement(change) for change in (-0.18, 0.001, 0.41)]
    assert worded == ["a fall of 18%", "no change", "a rise of 41%"]


def test_a_warning_from_a_method_reaches_the_page():
    table = pd.DataFrame({"method": "pathway", "warning": ["", "Take more draws."]})
    assert tables.warnings(table[:1]) == ""
    assert "pathway method warns of 1 " in tables.warnings(table)
    assert tables.warnings(table).endswith("Take more draws.")


def test_a_chapter_with_no_claims_says_so():
    assert "no published results" in tally_sentence(score("comparison", []))


@pytest.mark.parametrize(
    "values", [{"bound": "mid"}, {"most_targeting": 1}, {"data": "counts.csv"}]
)
def test_a_bad_value_is_refused_by_name(values):
    with pytest.raises(InputError, match=f"Parameter '{next(iter(values))}'"):
        Settings.from_values(values)
