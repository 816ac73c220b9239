import pandas as pd
import pytest
from scipy import stats

from chlamydia_book.datasets.lewis2020 import load
from chlamydia_book.errors import InputError
from chlamydia_book.lewis2020.respondents import (
    ALL_TESTS,
    WITHOUT_EITHER,
    WITHOUT_SYMPTOMATIC,
)

HEADER = "sex,group,not_tested,symptomatic_diagnosed,other_positive,other_negative"
TOWN, CITY = "women,town,270,2,4,220", "women,city,110.5,3,7,150"


@pytest.fixture
def read(tmp_path):
    def read(*lines, names=None, encoding="utf-8"):
        path = tmp_path / "counts.csv"
        path.write_text("\n".join(lines), encoding=encoding)
        return load(path, names)

    return read


def test_a_table_keeps_its_groups_in_order_and_has_no_measured_prevalence(read):
    survey = read(HEADER, TOWN, CITY)
    assert survey.sexes == ["women"]
    assert list(survey.counts.loc["women"].index) == ["town", "city"]
    assert list(survey.counts.loc["women", "city"]) == [110.5, 3, 7, 150, 0, 0]
    assert not survey.has_notified_tests("women")
    assert survey.measured("women").empty


def test_the_reconstruction_survives_being_saved_and_read(read, survey):
    again = read(survey.notification_counts.to_csv())
    pd.testing.assert_frame_equal(again.counts, survey.notification_counts)
    assert again.has_notified_tests("men")


def test_a_spreadsheets_spelling_gives_the_same_counts(read):
    header = (
        "Gender;Risk group;Untested;Symptomatic diagnosed;Other positive;Other negative"
    )
    rows = ["F;town;270;2;4;220", "Female;city;110,5;3;7;150"]
    saved = read(
        "Our survey", header, *rows, names={"not_tested": "Untested"}, encoding="utf-16"
    )
    pd.testing.assert_frame_equal(saved.counts, read(HEADER, TOWN, CITY).counts)


def test_positivity_has_wilsons_interval(read):
    survey = read(f"{HEADER},notified_positive,notified_negative", f"{TOWN},1,9")
    rows = survey.positivity.set_index(["group", "tests"]).loc["town"]
    cases = {ALL_TESTS: (7, 236), WITHOUT_SYMPTOMATIC: (5, 234), WITHOUT_EITHER: (4, 224)}
    for name, (positives, tests) in cases.items():
        limits = stats.binomtest(positives, tests).proportion_ci(method="wilson")
        found = list(rows.loc[name, ["estimate", "low", "high"]])
        assert found == pytest.approx([positives / tests, *limits])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([HEADER, "women,a,270,,4,220"], "row 2, column 'symptomatic_diagnosed'.*blank"),
        ([HEADER, "women,a,270,<5,4,220"], "row 2.*suppressed"),
        ([HEADER, "women,a,270,-2,4,220"], "row 2.*negative"),
        ([HEADER, TOWN, TOWN], "row 3.*repeats row 2"),
        ([HEADER, TOWN, "women,All,270,2,4,220"], "row 3.*twice"),
        ([HEADER, "women,shared,270,2,4,220"], "row 2.*Rename"),
        ([HEADER, *(f"men,{n},9,1,1,9" for n in range(7))], "row 8.*at most 6"),
        ([HEADER, "women,a,0,2,4,220"], "group 'a': not_tested is 0"),
        ([HEADER, "women,a,0.6,0.01,0.02,0.37"], "people, not shares"),
        ([HEADER, "women,a,2000000,2,4,220"], "Scale the weights"),
        ([f"{HEADER},notified_positive", f"{TOWN},1"], "Add 'notified_negative'"),
        (["sex,group,tests", "women,a,3"], "no column 'not_tested'"),
        ([""], "is empty"),
    ],
)
def test_a_bad_table_is_refused_with_its_place_and_a_remedy(read, lines, message):
    with pytest.raises(InputError, match=message):
        read(*lines)
