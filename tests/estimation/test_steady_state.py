import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from chlamydia_book import InputError, estimate
from chlamydia_book.estimation.summaries import VALUES, RowDraws, summarise
from chlamydia_book.surveillance.example import TRUTH
from invented import GROUPS, invented_counts

COUNTS = invented_counts(years={2018: 1.0, 2019: 0.6})
KEYS = ["area", "year", "sex", "age_group"]


def quickly(counts, **options):
    return estimate(counts, draws=400, **options)


def one_row(**changes):
    row = {"year": 2012, "sex": "women", "age_group": "15-19"}
    row |= {"population": 1_600_686, "tests": 520_358, "diagnoses": 42_874}
    return pd.DataFrame([row | changes])


def test_england_in_2012_gives_the_authors_interval():
    found = estimate(one_row()).iloc[0]
    limits = found["prevalence_low"], found["prevalence_high"]
    assert limits == pytest.approx((0.0259, 0.0502), rel=0.04)
    assert list(found.index) == [*KEYS[1:], "method", *VALUES, "warning"]


def test_with_the_true_parameters_it_returns_the_true_prevalence():
    counts = invented_counts({"Large": (10**9, 1.0)})
    counts["sexually_active"] = [GROUPS[r.sex, r.age_group][0] for r in counts.itertuples()]
    fixed = {
        f"{name}_{sex}": value
        for sex, truth in TRUTH.items()
        for name, value in truth._asdict().items()
        if name != "counted"
    }
    found = quickly(counts, priors={"steady-state": fixed})
    np.testing.assert_allclose(found["prevalence"], counts["true_prevalence"], rtol=1e-3)


@settings(max_examples=8)
@given(st.permutations(range(len(COUNTS))), st.integers(1, len(COUNTS)))
def test_neither_the_order_of_rows_nor_other_rows_change_an_estimate(order, kept):
    chosen = order[:kept]
    expected = quickly(COUNTS).iloc[chosen].reset_index(drop=True)
    assert_frame_equal(quickly(COUNTS.iloc[chosen]), expected, check_exact=True)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"diagnoses": "<5"}, "diagnoses is '<5'"),
        ({"tests": None}, "tests is blank"),
        ({"population": -99}, "population is '-99'"),
        ({"sexually_active": "*"}, "sexually_active is '*'"),
        ({"diagnoses": 0}, "diagnoses is 0"),
        ({"diagnoses": 20}, "false positives alone"),
        ({"diagnoses": 520_000}, "if everyone were infected"),
    ],
)
def test_a_row_with_no_estimate_keeps_its_place_and_says_why(changes, warning):
    rows = pd.concat([one_row(year=2011), one_row(**changes), one_row(year=2013)])
    found = quickly(rows)
    assert list(found["year"]) == [2011, 2012, 2013]
    assert list(found[VALUES].isna().sum(axis=1)) == [0, len(VALUES), 0]
    assert warning in found["warning"][1]


def test_draws_with_no_solution_are_reported():
    found = quickly(one_row(diagnoses=1800)).iloc[0]
    assert "of draws have no solution" in found["warning"]
    assert 0 < found["prevalence_low"] < found["prevalence_high"]


def test_other_ages_need_the_share_who_are_sexually_active():
    with pytest.raises(InputError, match="Add a column `sexually_active`"):
        quickly(one_row(age_group="25-34"))
    assert quickly(one_row(age_group="25-34", sexually_active=0.95))["prevalence"][0] > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "pathwy"}, "Did you mean 'pathway'"),
        ({"draws": 5}, "from 100"),
        ({"seed": 1.5}, "whole number"),
        ({"priors": {"sensitivity": 0.9}}, "under `steady-state:`"),
        ({"priors": {"steady-state": {"sensitivty": 0.9}}}, "Did you mean"),
        ({"priors": {"pathway": {"testing": 0.9}}}, "Change one"),
        ({"priors": [1]}, "must be a mapping"),
        ({"columns": "tests"}, "must be a mapping"),
        ({"columns": {"tests": "Specimens"}}, "no column 'Specimens'"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        estimate(one_row(), **options)


def test_the_callers_table_is_left_as_it_was():
    counts = one_row(sex="F", age_group="15 to 19")
    quickly(counts)
    assert_frame_equal(counts, one_row(sex="F", age_group="15 to 19"))


def test_changes_are_taken_draw_by_draw_and_skip_a_missing_year():
    level = np.random.default_rng(1).random((2, 999))
    level[:, :9] = np.nan
    levels, changes = summarise(
        [
            RowDraws(0, ("a",), 2010, level, []),
            RowDraws(1, ("a",), 2011, None, ["No estimate."]),
            RowDraws(2, ("a",), 2012, level + 0.25, []),
            RowDraws(3, ("b",), 2013, level, []),
        ]
    )
    quantiles = np.nanquantile(level, [0.5, 0.025, 0.975], axis=1).T.ravel()
    np.testing.assert_allclose(levels.loc[0, VALUES].astype(float), quantiles)
    assert list(changes.index) == [2]
    np.testing.assert_allclose(changes.loc[2], [0.25] * len(VALUES) + [2010])
