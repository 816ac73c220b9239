import numpy as np
import pandas as pd
import pytest

from chlamydia_book.datasets.surveys import ESTIMATE, SAMPLE, read_surveys
from chlamydia_book.errors import InputError

COUNTED = "year,sex,age_group,tested,positive\n"
ESTIMATED = "year,sex,age_group,prevalence,prevalence_low,prevalence_high\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "surveys.csv").write_text(text, encoding=encoding)
        return read_surveys(tmp_path / "surveys.csv").frame

    return read


def test_a_survey_with_no_area_is_national(read):
    assert read(COUNTED + "2011,M,16 to 24,1000,23")["area"].tolist() == [""]
    both = read("area," + COUNTED + ",2011,men,16-24,9,1\nKent,2011,men,16-24,9,1")
    assert both["area"].tolist() == ["", "Kent"]
    frame = pd.DataFrame({"area": [np.nan], "year": 2011, "sex": "F", "age_group": "16-24"})
    assert read_surveys(frame.assign(tested=9, positive=1)).frame["area"].tolist() == [""]


@pytest.mark.parametrize(
    "text",
    [
        ESTIMATED + "2011,men,16-24,0.023,0.015,0.034",
        "Natsal\n\nYear,Gender,Ages,Prevalence (%),Lower,Upper\n2011,Male,16–24,2.3%,1.5%,3.4 %",
        "year;sex;age;estimate;lower 95% CI;upper 95% CI\n2011;m;16-24;0,023;0,015;0,034\n* A note",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_estimate_as_people_write_it(read, text, encoding):
    assert read(text, encoding)[ESTIMATE].to_numpy().tolist() == [[0.023, 0.015, 0.034]]


@pytest.mark.parametrize(
    ("cell", "year"),
    [("2010-12", 2011), ("1999 to 2001", 2000), ("2010/11", 2010), ("2010-11", 2010)],
)
def test_a_survey_over_several_years_belongs_to_the_middle_one(read, cell, year):
    assert read(f"{COUNTED}{cell},men,16-24,9,1")["year"].tolist() == [year]


def test_units_totals_and_remarks_are_passed_over(read):
    rows = read(
        f"area,{COUNTED},,,,-,-\nKent,2011,men,16-24,9,1\nTotal,,,,9,1\nFrom our survey"
    )
    assert rows["area"].tolist() == ["Kent"]


def test_an_estimate_and_its_lower_limit_may_be_zero(read):
    rows = read(ESTIMATED + "2011,men,16-24,0,0,0.02\n2011,women,16-24,0.4%,0.0%,1.2%")
    assert rows[ESTIMATE].to_numpy().tolist() == [[0, 0, 0.02], [0.004, 0, 0.012]]


def test_both_forms_may_share_a_table_with_a_withheld_row(read):
    rows = read(
        "year,sex,age_group,tested,positive,prevalence,prevalence_low,prevalence_high\n"
        '2010,men,16-24,"1,000",23,,,\n2011,men,16-24,,,0.02,0.01,0.03\n2012,men,16-24,90,<5,*,*,*'
    )
    assert rows[SAMPLE + ESTIMATE].notna().sum(axis=1).tolist() == [2, 3, 1]
    assert rows["tested"].iloc[0] == 1000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COUNTED + "2011,men,16-24,23,1000", "row 2, column 'positive'.*swapped"),
        (COUNTED + "2011,men,16-24,-5,0", "negative"),
        (COUNTED + "2011,men,16-24,9,1\n2011,M,16-24,9,2", "repeats row 2"),
        (COUNTED + "2011,all,16-24,9,1", "only totals"),
        (ESTIMATED + "2011,men,16-24,2.3,1.5,3.4", "Write 2.3% as 0.023"),
        (ESTIMATED + "2011,men,16-24,0.023,0.034,0.015", "not between its limits"),
        (ESTIMATED + "2011,men,16-24,0.02,0.02,0.02", "not between its limits"),
        (ESTIMATED + "2011,men,16-24,about 0.02,0.01,0.03", "not a number"),
        ("year,sex,age_group,prevalence\n2011,men,16-24,0.02", "found for prevalence"),
        ("year,sex,age_group\n2011,men,16-24", "Give `tested` and `positive`"),
        ("year,sex,tested,positive\n2011,men,9,1", "no column 'age_group'"),
    ],
)
def test_a_bad_table_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_headers_notes_and_totals_of_a_table_of_counts_are_understood(tmp_path):
    (tmp_path / "surveys.csv").write_text(
        "Area of residence,Survey year,Gender identity,Age,tested,positive\n"
        "Kew,2020 (pilot),Women,16-24,1000,30\nKew,2020 (pilot),Persons,16-24,2000,50\n"
    )
    table = read_surveys(tmp_path / "surveys.csv")
    assert table.frame.iloc[:, :6].to_numpy().tolist() == [
        ["Kew", 2020, "women", "16-24", 1000, 30]
    ]
    assert "set aside" in table.notes[0]
