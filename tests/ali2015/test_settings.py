"""Parameters, and a user's table of counts."""

import numpy as np
import pytest

from chlamydia_book import InputError
from chlamydia_book.ali2015 import paper
from chlamydia_book.ali2015.counts import Band
from chlamydia_book.page import Chapter
from chlamydia_book.settings.ali2015 import Settings
from support import ROOT

HEADER = "year,sex,age_group,population,tests,diagnoses\n"
GROUPED = """\
2020,women,15-19,52000,,610
2020,women,20-24,55000,,840
2020,women,15-24,107000,19500,
"""


@pytest.fixture
def read(tmp_path):
    def counts(rows, header=HEADER, **values):
        path = tmp_path / "counts.csv"
        path.write_text(header + rows, encoding="utf-8")
        return Settings.from_values({"data": str(path), **values}).counts()

    return counts


def test_tests_may_come_in_wider_groups_than_diagnoses(read):
    counts = read(GROUPED)
    assert counts.bands == (Band(15, 19), Band(20, 24))
    assert counts.total("diagnoses", Band(15, 24)).item() == 1450
    assert counts.total("tests", Band(15, 24)).item() == 19500
    assert np.isnan(counts.total("tests", Band(15, 19)).item())
    assert paper.groups(counts, paper.TABLE_GROUPS) == (Band(15, 24),)


def test_a_missing_year_and_a_suppressed_count_are_unknown_and_never_zero(read):
    counts = read("2018,men,20-24,1000,100,<5\n2020,men,20-24,3000,300,20\n")
    assert counts.years == (2018, 2019, 2020)
    assert counts.population.ravel().tolist() == [1000, 2000, 3000]
    np.testing.assert_array_equal(
        counts.observed.ravel(), [np.nan, np.nan, 20, 100, np.nan, 300]
    )


def test_other_headers_and_the_order_of_rows_change_nothing(read):
    rows = "".join(reversed(GROUPED.splitlines(keepends=True)))
    other = read(rows, HEADER.replace("tests", "swabs"), columns={"tests": "swabs"})
    np.testing.assert_array_equal(other.observed, read(GROUPED).observed)


def test_the_example_file_can_be_given_as_a_table_of_ones_own():
    own = Settings.from_values({"data": str(ROOT / "data" / "ali2015" / "example.csv")})
    np.testing.assert_array_equal(
        own.counts().observed, Settings(data="example").counts().observed
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2020,men,15-19,900,90,9\n2020,men,25-29,900,90,9\n", "row 3.*leave a gap"),
        ("2020,men,15-20,900,90,9\n2020,men,20-24,900,90,9\n", "row 3.*overlap"),
        (GROUPED.replace("19500,", "19500,1450"), "row 4.*counted twice"),
        ("2020,men,15-19,900,9,90\n", "exceed tests"),
        ("2020,men,15-19,900,,9\n", "no count of tests for men"),
        ("2020,men,15-19,,90,9\n", "no population in any year"),
        (
            "".join(
                f"{y},men,{a}-{a},90,9,1\n" for y in (1990, 2020) for a in range(20, 40)
            ),
            "at most 600",
        ),
    ],
    ids=["gap", "overlap", "twice", "swapped", "no tests", "no people", "too large"],
)
def test_a_table_that_cannot_be_fitted_is_refused(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(rows)


def test_several_areas_are_sent_to_the_estimate_command(read):
    rows = "North,2020,men,15-19,900,90,9\nSouth,2020,men,15-19,900,90,9\n"
    with pytest.raises(InputError, match=r"row 3.*'South' is a second area.*estimate"):
        read(rows, "area," + HEADER)


def test_last_year_does_not_silently_cut_a_table_of_ones_own(read):
    with pytest.raises(InputError, match="fitted whole"):
        read(GROUPED, last_year=2020)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"last_year": 2022}, "at most 2,?021"),
        ({"data": "example", "last_year": 2014}, "the example ends in 2013"),
        ({"model_error": 5}, "for 5%, write 0.05"),
        ({"columns": {"tests": "swabs"}}, "your own file"),
        ({"priors": {"sensitivty": 0.9}}, "sensitivity"),
        ({"priors": {"sensitivity": 94}}, "one probability"),
        ({"priors": {"sensitivity": "high"}}, "one probability"),
    ],
)
def test_bad_parameters_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        Settings.from_values(values)


def test_priors_reach_the_model():
    changes = {"testing": [8, 2], "reporting": 1, "field_range": 5}
    priors = Settings.from_values({"priors": changes}).chosen_priors()
    assert (priors.constants["testing"], priors.constants["reporting"]) == ((8, 2), 1)
    assert (priors.field_range, priors.constants["sensitivity"]) == (5, (110, 7))


@pytest.mark.authors_files("ali")
@pytest.mark.parametrize("year", [2001, 2016, 2017])
def test_the_authors_counts_run_to_the_last_year_and_start_as_printed(year):
    counts = Settings(last_year=year).counts()
    assert counts.years == tuple(range(2001, year + 1))
    assert np.nansum(counts.observed[1, 0]) == 184_024


def test_the_page_says_how_a_users_table_was_read_and_warns_of_a_part_year(tmp_path):
    years = ["2018", "2019", "2020", "2021 (Jan-Jun)"]
    rows = [["Population", 9000], ["Tests", 2000], ["Cases", 180]]
    lines = [f"{name},F,15-24" + f",{count}" * 4 for name, count in rows]
    (tmp_path / "mine.csv").write_text(
        "\n".join([f"Measure,Sex,Age,{','.join(years)}", *lines])
    )
    chapter = Chapter(Settings, {"data": str(tmp_path / "mine.csv")})
    assert any("reshaped into 4 rows" in notice for notice in chapter.notices())
    assert "2021 cover only part of the year" in chapter.warnings[0]
