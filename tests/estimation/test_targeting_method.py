import numpy as np
import pandas as pd
import pytest

from chlamydia_book.datasets.counts import read_counts
from chlamydia_book.datasets.surveys import read_surveys
from chlamydia_book.errors import InputError
from chlamydia_book.estimation.summaries import in_series
from chlamydia_book.estimation.targeting import Targeting, limits
from chlamydia_book.targeting import surveys as surveying

DRAWS = 1000
STEADY = {
    "year": range(2010, 2015),
    "sex": "women",
    "age_group": "15-24",
    "population": 100_000,
    "tests": 26_400,
    "diagnoses": 2400,
    "sexually_active": 0.8,
}
SURVEY = {
    "year": 2012,
    "sex": "women",
    "age_group": "15-24",
    "tested": 4000,
    "positive": 200,
}


def counts(**changes):
    return pd.DataFrame(STEADY | changes).dropna(axis=1, how="all")


def areas(**sizes):
    return pd.concat(
        counts(area=area, population=size, tests=size // 4, diagnoses=size // 40)
        for area, size in sizes.items()
    )


class Run:
    def __init__(self, frame, *surveys, priors=None):
        given = (
            read_surveys(pd.DataFrame([SURVEY | s for s in surveys])) if surveys else None
        )
        self.method = Targeting(priors or {}, given)
        self.table = read_counts(frame, rules=self.method.problems)
        self.rows = list(self.method.rows(self.table, DRAWS, seed=1))
        self.warnings = [" ".join(row.warnings) for row in self.rows]
        self.notes = " ".join(self.method.notes(self.table))
        self.assumptions = " ".join(self.method.assumptions(self.table))

    def prevalence(self, area=None):
        return np.array([r.draws[0] for r in self.rows if area in (None, r.series[0])])


def spread(draws):
    return np.log(draws).std(axis=-1)


def test_the_worked_case_comes_through_the_table_when_every_prior_is_fixed():
    fixed = {"targeting": 2, "symptomatic": 0.16, "clearance": 0.7, "cure": 0.85}
    frame = counts(
        year=[2000, 2001],
        population=1e11,
        tests=[2.64e10, 3.864e10],
        diagnoses=[2.4e9, 2.64e9],
    )
    run = Run(frame, priors=fixed | {"fade": 0, "drift": 0})
    medians = np.median([row.draws for row in run.rows], axis=-1)
    expected = np.array([[0.033486, 0.048940], [0.027535, 0.047324]])
    assert medians == pytest.approx(expected, abs=1e-6)


def test_a_healthy_table_has_no_warnings():
    run = Run(counts(), {})
    assert (set(run.warnings), run.notes) == ({""}, "")


def test_rows_come_in_series_and_their_order_changes_nothing():
    frame = pd.concat([areas(B=8000, A=5000), areas(A=6000).assign(sex="men")])
    frame["symptomatic_diagnoses"] = frame["diagnoses"] // 3
    surveys = [{"area": ""}, {"area": "A", "year": 2010}, {"area": "B", "year": 2016}]
    first = Run(frame, *surveys)
    second = Run(frame.sample(frac=1, random_state=1), *surveys[::-1])
    assert np.array_equal(first.prevalence(), second.prevalence())
    expected = [(series, row.Index) for series, row in in_series(second.table.frame)]
    assert [(row.series, row.row) for row in second.rows] == expected


def test_without_surveys_other_areas_change_nothing_but_share_most_of_the_doubt():
    both = Run(pd.concat([areas(A=90_000), areas(B=80_000).assign(year=range(2008, 2013))]))
    assert np.array_equal(both.prevalence("A"), Run(areas(A=90_000)).prevalence())
    assert 0.7 < np.corrcoef(both.prevalence("A")[0], both.prevalence("B")[2])[0, 1] < 0.95


def test_a_survey_moves_and_narrows_the_level_but_hardly_the_trend():
    before, after = Run(counts()).prevalence(), Run(counts(), {}).prevalence()
    assert np.median(before[2]) < 0.036 and 0.045 < np.median(after[2]) < 0.05
    assert spread(after[2]) < 0.4 * spread(before[2])
    assert spread(after[4] / after[0]) == pytest.approx(
        spread(before[4] / before[0]), rel=0.05
    )


def test_a_survey_gives_the_same_as_an_estimate_with_its_interval():
    estimate = {"prevalence": 0.05, "prevalence_low": 0.04366, "prevalence_high": 0.05720}
    found = Run(counts(), estimate | {"tested": None, "positive": None}).prevalence()
    assert found == pytest.approx(Run(counts(), {}).prevalence(), rel=0.002)


def test_a_national_survey_fixes_the_mean_of_the_areas_better_than_any_one():
    run = Run(
        areas(A=50_000, B=50_000, C=50_000, D=50_000), {"tested": 4e5, "positive": 2e4}
    )
    each = np.array([run.prevalence(area)[2] for area in "ABCD"])
    assert spread(each.mean(axis=0)) == pytest.approx(
        0.095, rel=0.1
    )  # the survey's own error
    assert spread(each).min() > 0.13


def test_a_whole_beside_its_parts_changes_neither_and_may_be_named_by_the_survey():
    parts, whole = areas(A=32_000, B=40_000, C=28_000), areas(Land=100_000)
    together = Run(pd.concat([parts, whole]), {})
    assert np.array_equal(together.prevalence("A"), Run(parts, {}).prevalence("A"))
    assert np.array_equal(together.prevalence("Land"), Run(whole, {}).prevalence())
    named = Run(pd.concat([parts, whole]), {"area": "LAND"})
    assert np.array_equal(named.prevalence(), together.prevalence())


def test_a_survey_may_be_called_national_and_an_unread_column_is_named():
    frame = areas(A=9000, B=8000)
    run = Run(frame, {"area": "National", "whereabouts": "A"})
    assert np.array_equal(run.prevalence(), Run(frame, {}).prevalence())
    assert "not used: whereabouts" in run.assumptions


def test_a_local_survey_tells_other_areas_less_and_nothing_when_there_are_many(monkeypatch):
    frame = areas(A=90_000, B=80_000)
    alone, run = Run(frame).prevalence("B"), Run(frame, {"area": "A"})
    assert (
        spread(run.prevalence("A")[2]) < spread(run.prevalence("B")[2]) < spread(alone[2])
    )
    monkeypatch.setattr(surveying, "MOST_SHARED", 0)
    run = Run(frame, {"area": "A"})
    assert np.array_equal(run.prevalence("B"), alone) and "own area only" in run.notes


def test_a_survey_before_the_counts_is_used_but_counts_for_less():
    within, before = Run(counts(), {"year": 2010}), Run(counts(), {"year": 2007})
    widths = [spread(run.prevalence()[0]) for run in (within, before, Run(counts()))]
    assert widths == sorted(widths) and "3 years outside the counts" in before.notes


def test_a_survey_across_two_bands_informs_both():
    frame = pd.concat([counts(age_group="15-19"), counts(age_group="20-24")])
    run = Run(frame, {"age_group": "16-24"})
    assert run.notes == "" and (spread(run.prevalence()) < 0.2).all()


@pytest.mark.parametrize(
    ("survey", "note"),
    [
        ({"area": "Midvail"}, "Did you mean 'Midvale'"),
        ({"sex": "men"}, "no counts are of that sex"),
        ({"age_group": "25-34"}, "at most of those ages"),
        ({"year": 1995}, "within 10 years"),
        ({"tested": 0, "positive": 0}, "nobody was tested"),
    ],
)
def test_a_survey_that_matches_nothing_is_named_and_changes_nothing(survey, note):
    run = Run(areas(Midvale=9000), survey)
    assert note in run.notes and "No survey was used" in run.assumptions
    assert np.array_equal(run.prevalence(), Run(areas(Midvale=9000)).prevalence())


@pytest.mark.parametrize("positive", [8, 1000])
def test_a_survey_far_from_the_counts_is_warned_of(positive):
    run = Run(counts(), {"positive": positive})
    assert f"far from the counts: it found {positive / 4000:.1%}" in run.notes
    assert ["far from" in text for text in run.warnings] == [
        False,
        False,
        True,
        False,
        False,
    ]


def test_more_symptomatic_diagnoses_mean_fewer_hidden_infections():
    few, many = (Run(counts(symptomatic_diagnoses=n)) for n in (300, 1200))
    assert np.median(many.prevalence()) < 0.9 * np.median(few.prevalence())
    assert "Symptomatic diagnoses were used" in few.assumptions
    assert "Symptomatic" not in Run(counts()).assumptions


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("<5", (0, 4)),
        ("≤ 5", (0, 5)),
        ("Fewer than 10", (0, 9)),
        ("1–4", (1, 4)),
        ("1 to 4", (1, 4)),
        ("*", None),
        ("-99", None),
        ("Data suppressed", None),
        ("", None),
    ],
)
def test_what_a_withheld_cell_says(cell, expected):
    assert limits(np.nan, cell) == expected


@pytest.mark.parametrize(
    ("column", "cell", "warning"),
    [
        ("diagnoses", 0, "very few diagnoses"),
        ("diagnoses", "<5", "is '<5', and is taken to be from 0 to 4"),
        ("diagnoses", "*", "diagnoses is missing"),
        ("diagnoses", 100, "false positives"),
        ("tests", None, "tests is missing"),
        ("tests", 2400, "Tests fell from 2011 to 2012"),
        ("tests", 32_000, "Tests rose from 2011 to 2012, by over 20%"),
        ("population", None, "population is missing"),
    ],
)
def test_an_awkward_row_gets_an_estimate_and_a_warning(column, cell, warning):
    frame = counts().astype(object)
    frame.loc[2, column] = cell
    run = Run(frame)
    assert warning in run.warnings[2] and run.warnings[:2] == ["", ""]
    assert ((run.prevalence() > 0) & (run.prevalence() <= 1)).all()
    assert np.isfinite([row.draws for row in run.rows]).all()


def test_a_move_in_tests_of_a_fifth_or_less_is_not_warned_of():
    assert set(Run(counts(tests=[10_000, 12_000, 9600, 9600, 9600])).warnings) == {""}


def test_no_tests_and_no_diagnoses_at_all_still_give_an_estimate():
    assert np.isfinite(Run(counts(tests=0, diagnoses=0)).prevalence()).all()
    assert np.isfinite(Run(counts(tests="<5", diagnoses="<5")).prevalence()).all()


def test_an_absent_year_is_the_same_as_a_blank_one():
    blank = counts().astype(object)
    blank.loc[2, ["tests", "diagnoses"]] = None
    absent = Run(counts().drop(2)).prevalence()
    assert np.array_equal(np.delete(Run(blank).prevalence(), 2, axis=0), absent)


def test_a_series_with_no_tests_has_a_level_and_no_trend():
    run = Run(pd.concat([counts(), counts(sex="men").assign(tests=np.nan)]))
    assert not run.method.has_trend(run.table, ("men", "15-24"))
    assert run.method.has_trend(run.table, ("women", "15-24"))
    assert (
        "no trend" in run.warnings[0] and "positivity is taken to be 11%" in run.assumptions
    )
    assert spread(run.prevalence()[0]) > spread(run.prevalence()[5])


def test_nothing_is_estimated_from_nothing():
    unknown = Run(counts(diagnoses="*"), {})
    assert {row.draws for row in unknown.rows} == {None}
    assert "diagnoses are missing in every year" in unknown.warnings[0]
    empty = Run(counts(population=[0, 90, 90, 90, 90], tests=[0, 9, 9, 9, 9], diagnoses=0))
    assert [row.draws is None for row in empty.rows] == [True, False, False, False, False]


def test_other_ages_need_a_share_and_get_a_warning():
    assert "ages 15-24 only" in Run(counts(age_group="25+")).warnings[0]
    with pytest.raises(InputError, match="sexually active at ages 25-34"):
        Run(counts(age_group="25-34", sexually_active=None))


def test_the_assumptions_are_those_really_used():
    usual = counts(sexually_active=None)
    assert (
        "Natsal-3" in Run(usual).assumptions and "Natsal" not in Run(counts()).assumptions
    )
    run = Run(usual, priors={"active_15_24": 0.8, "targeting": 3})
    assert (
        "Natsal" not in run.assumptions and "screened 3 times as often" in run.assumptions
    )
    assert run.method.described()["targeting_men"] == "3"
    given = Run(counts(), priors={"targeting": 3}).prevalence()
    assert run.prevalence() == pytest.approx(given)


def test_a_prior_of_another_method_is_refused():
    with pytest.raises(InputError, match="no prior 'sensitivity'"):
        Targeting({"sensitivity": 0.9})
