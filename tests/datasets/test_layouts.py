"""Tables as agencies lay them out. The samples in reference/layouts are invented."""

import io
import random
import tracemalloc
import zipfile

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from chlamydia_book import InputError
from chlamydia_book.datasets.counts import as_understood, keys, read_counts, wholes
from chlamydia_book.datasets.tables import Reading
from layouts import lay_out, tidy_table
from support import REFERENCE

SAMPLES = REFERENCE / "layouts"
NOTICES = {
    "years_across": "reshaped into 24 rows",
    "groups_across": "reshaped into 12 rows",
    "indicator_rows": "reshaped into 6 rows",
    "population_apart": "added up to ages '15-24'",
    "total_rows": "Totals for both sexes",
    "other_diseases": "Only chlamydia was kept",
    "part_year": "added up over the parts of each year",
    "annotated": "",
    "area_header": "",
    "area_spelling": "'EASTVALE' as 'Eastvale'",
    "ods": "",
    "no_tests": "no count of tests",
    "wrong_mapping": "no count of tests",
}


def assert_same(frame, expected):
    ordered = [t.sort_values(keys(t)).reset_index(drop=True) for t in (frame, expected)]
    assert_frame_equal(*ordered, check_dtype=False)


@pytest.fixture
def read(tmp_path):
    def read(text, population=None, **options):
        for name, content in {"counts.csv": text, "people.csv": population or ""}.items():
            (tmp_path / name).write_text(content, encoding="utf-8", newline="")
        apart = tmp_path / "people.csv" if population else None
        return read_counts(tmp_path / "counts.csv", Reading(population=apart, **options))

    return read


@pytest.mark.parametrize("name", NOTICES)
def test_each_sample_reads_as_its_clean_table_and_that_reads_back(name, read):
    people = SAMPLES / f"{name}.population.csv"
    path = SAMPLES / f"{name}.{'ods' if name == 'ods' else 'csv'}"
    table = read_counts(path, Reading(population=people if people.exists() else None))
    assert_same(table.frame, pd.read_csv(SAMPLES / f"{name}.clean.csv"))
    assert NOTICES[name] in " ".join(table.notes) and table.doubts == []
    again = read(as_understood(table).to_csv(index=False))
    assert_same(again.frame, table.frame)
    assert list(again.gaps.values()) == list(table.gaps.values())


@pytest.mark.slow
def test_a_table_laid_out_at_random_comes_back_or_is_refused(read):
    refused = []
    for seed in range(150):
        generator = random.Random(seed)
        tidy = tidy_table(generator)
        try:
            frame = read(*lay_out(tidy, generator)).frame
        except InputError:
            refused.append(seed)
            continue
        assert_same(frame.assign(area=frame["area"].str.title()), tidy)
    assert len(refused) <= 3, "a reader that refused everything would pass"


TIDY = "year,sex,age,population,tests,cases"
ONE = [[2020, "women", "15-19", 9000, 2000, 180]]
TWO = [*ONE, [2020, "men", "15-19", 8000, 1000, 90]]
MONTHS = "\n".join(
    f"2020-{m:02},F,15-19,9000,{20 + 160 * (m > 1)},15" for m in range(1, 13)
)
READABLE = {
    "merged cells": (f"{TIDY}\n2020,F,15-19,9000,2000,180\n,M,15-19,8000,1000,90", {}, TWO),
    "months as dates": (f"{TIDY}\n{MONTHS}", {}, ONE),
    "a year beside its halves": (
        f"{TIDY}\n2020 H1,F,15-19,9000,900,80\n2020 H2,F,15-19,9000,1100,100\n"
        "2020,F,15-19,9000,2000,180",
        {},
        ONE,
    ),
    "labels in the title": (
        "Chlamydia in women aged 15 to 19 years, 2020\nPublished June 2021\n\n"
        "Population,Tests,Cases\n9000,2000,180",
        {},
        ONE,
    ),
    "a year from the user": (
        "sex,age,pop,tests,cases\nF,15-19,9000,2000,180", {"year": 2020}, ONE,
    ),
    "headings within a table": (
        "year,age,pop,tests,cases\nWomen\n2020,15-19,9000,2000,180\nMen\n2020,15-19,8000,1000,90",
        {},
        TWO,
    ),
    "two lines of header": (
        "Year,Age,Population,,Tests,,Cases,\n,,Women,Men,Women,Men,Women,Men\n"
        "2020,15-19,9000,8000,2000,1000,180,90",
        {},
        TWO,
    ),
    "a rate with its base": (
        'year,sex,age,pop,Tested (%),"Diagnoses per 100,000"\n2020,F,15-19,9000,22.22,2000',
        {},
        ONE,
    ),
    "a named rate": (
        "year,sex,age,pop,tests,Rate per 1000\n2020,F,15-19,9000,2000,20",
        {"names": {"diagnoses": "Rate per 1000"}},
        ONE,
    ),
    "positivity": ("year,sex,age,pop,tests,Positivity (%)\n2020,F,15-19,9000,2000,9%", {}, ONE),
    "a denominator that is tests": (
        "Indicator,Sex,Age,Time period,Value,Count,Denominator\n"
        "Chlamydia test positivity,F,15-19,2020,9,180,2000\n"
        "Chlamydia proportion screened,F,15-19,2020,22.2,2000,9000\n"
        "Chlamydia detection rate,F,15-19,2020,2000,180,9000\n"
        "Gonorrhoea diagnostic rate,F,15-19,2020,1,9,9100\n"
        "Shigella cases,F,15-19,2020,1,9,9100",
        {},
        ONE,
    ),
    "a column of units": (
        "Year,Sex,Age,Variable,Unit,Value\n2020,F,15-19,Cases,Number,180\n"
        '2020,F,15-19,Cases,"Rate per 100,000",2000\n2020,F,15-19,Tests,Number,2000\n'
        "2020,F,15-19,Population,Number,9000",
        {},
        ONE,
    ),
    "diseases across": (
        "year,sex,age,pop,Chlamydia tests,Gonorrhoea cases,Chlamydia cases\n"
        "2020,F,15-19,9000,2000,7,180",
        {},
        ONE,
    ),
    "a split that is chosen": (
        f"{TIDY},Service\n2020,F,15-19,9000,500,50,GP\n2020,F,15-19,9000,2000,180,All",
        {"where": {"service": ["all"]}},
        ONE,
    ),
    "the user's word, in a header with more": (
        "year,age,pop F,Prøver F,cases F\n2020,15-19,9000,2000,180",
        {"names": {"tests": "Prøver"}},
        ONE,
    ),
    "single years of age, across": (
        "year,sex,age,tests,cases\n2020,F,15-19,2000,180",
        {"population": "Females, mid-2020\nName,All ages,14,15,16,17,18,19,20+\n"
         "Ashby,99999,1,1800,1800,1800,1800,1800,5"},
        ONE,
    ),
    "a population in thousands": (
        "year,sex,age,Population (thousands),tests,cases\n2020,F,15-19,9,2000,180", {}, ONE,
    ),
    "a count under a disease": (
        "year,sex,age,pop,tests,Gonorrhoea,Chlamydia\n2020p,F,15-19,9000,2000,7,180", {}, ONE,
    ),
    "an exponent": (f"{TIDY}\n2020,F,15-19,9.000E+03,2000,180", {}, ONE),
    "notes beside numbers": (f"{TIDY}\n2020,F [note 1],15-19,9000 [p],2000*,180", {}, ONE),
}  # fmt: skip


@pytest.mark.parametrize("case", READABLE)
def test_other_wordings_are_read(read, case):
    text, options, expected = READABLE[case]
    assert read(text, **options).frame.to_numpy().tolist() == expected


ROW = "2020,F,15-19,9000,2000,180"
REFUSED = {
    "holds diagnoses, so it cannot also be tests": (
        (SAMPLES / "wrong_mapping.csv").read_text(), {"names": {"tests": "Cases"}},
    ),
    "holds tests, so it cannot also be population": (
        f"{TIDY}\n{ROW}", {"names": {"population": "tests"}},
    ),
    "Value' is a rate": (
        "Indicator,year,sex,age,pop,Value\nDetection rate,2020,F,15-19,9000,2000",
        {"names": {"diagnoses": "Value"}},
    ),
    "cannot serve twice": (f"{TIDY}\n{ROW}", {"names": {"tests": "pop", "population": "Pop"}}),
    "is a rate, not a count": (
        f"year,sex,age,pop,tests,Rate\n{ROW}", {"names": {"diagnoses": "Rate"}},
    ),
    "rate, not a count of diagnoses": (
        "Indicator,year,sex,age,pop,Value\nChlamydia detection rate,2020,F,15-19,9000,2000", {},
    ),
    '--where "Service=All"': (f"{TIDY},Service\n{ROW},GP\n{ROW},All", {}),
    "That column holds 'GP'": (f"{TIDY},Service\n{ROW},GP", {"where": {"Service": ["Lab"]}}),
    "no column 'Clinic' for --where": (f"{TIDY}\n{ROW}", {"where": {"Clinic": ["A"]}}),
    "give it with --year": ("Published 2021\nsex,age,pop,tests,cases\nF,15-19,9000,2000,180", {}),
    "has its own years": (f"{TIDY}\n{ROW}", {"year": 2019}),
    "with --population": ("year,sex,age,tests,cases\n2020,F,15-19,2000,180", {}),
    "none of chlamydia": (f"{TIDY},Disease\n{ROW},Gonorrhea", {}),
    "only totals": (f"{TIDY}\n2020,Persons,15-19,9000,2000,180", {}),
    "spelt 'Ashby'": (f"area,{TIDY}\nAshby,{ROW}\nASHBY,{ROW}", {}),
    "has no code in some rows": (
        f"area,{TIDY}\nKew (E01),{ROW}\nKew (E02),{ROW}\nKew,{ROW.replace('2020', '2021')}", {},
    ),
    "cannot be added up to the same ages": (
        f"{TIDY}\n{ROW}", {"population": "year,sex,age,pop\n2020,F,16-24,9000"},
    ),
    "no population for any": (f"{TIDY}\n{ROW}", {"population": "year,sex,age,pop\n2019,F,15-19,9"}),
    "overlaps another": (f"{TIDY}\n2020 Q1{ROW[4:]}\nJan 2020{ROW[4:]}", {}),
}  # fmt: skip


@pytest.mark.parametrize("message", REFUSED)
def test_two_readings_are_refused_with_the_option_that_settles_it(read, message):
    text, options = REFUSED[message]
    with pytest.raises(InputError) as error:
        read(text, **options)
    assert message in str(error.value)


def test_a_refusal_gives_each_cause_once_and_never_advises_adding_up(read):
    with pytest.raises(InputError) as error:
        read(TIDY + f"\n{ROW}" * 3000 + "".join(f"\n2020,F,x{n},9,5,1" for n in range(40)))
    repeats, ages = str(error.value).splitlines()
    assert "2,999 rows: 3, 4, 5, 6, 7 and more" in repeats and "add" not in repeats
    assert "40 rows" in ages


@pytest.mark.parametrize(
    "year",
    [
        "2021 Q1",
        "2021 (Jan-Jun)",
        "2021 YTD",
        "2021 (to 30 September)",
        "January to June 2021",
    ],
)
def test_part_of_a_year_has_no_counts(read, year):
    table = read(f"{TIDY}\n{ROW}\n{year},F,15-19,9000,1000,90")
    assert list(table.frame["diagnoses"].isna()) == [False, True]
    assert "2021 cover only part of the year" in table.doubts[0]


def test_a_sum_with_a_withheld_part_is_withheld(read):
    people = "year,sex,age,pop\n2020,F,15-24,9000"
    table = read(f"{TIDY}\n2020,F,15-19,,900,<5\n2020,F,20-24,,1100,170", people)
    assert table.frame["tests"].tolist() == [2000]
    assert list(table.gaps.values()) == [{"diagnoses": "partly withheld"}]


def test_the_share_of_diagnoses_of_unknown_sex_or_age_is_stated(read):
    table = read(
        f"{TIDY}\n{ROW}\n2020,Unknown,15-19,,,15\n2020,F,Not stated,,,5\n2020,All,15-19,,,195"
    )
    assert "They hold 10.0% of the diagnoses." in " ".join(table.notes)


@pytest.mark.parametrize(
    ("header", "first", "second", "areas"),
    [
        ("area", "St. Helens", "ST HELENS", ["St. Helens"] * 2),
        ("area", "E06000001 Kew", "Kew", ["Kew"] * 2),
        ("area", "Kew (E01)", "Kew (E02)", ["Kew (E01)", "Kew (E02)"]),
        ("area", "Area 1", "Area 11", ["Area 1", "Area 11"]),
        ("Area code,Area name", "E1,Kew", "E2,Kew", ["Kew (E1)", "Kew (E2)"]),
        ("Area code,Area name", "E1,Kew", "E1,Kew Green", ["Kew"] * 2),
        ("Region,District", "North,Kew", "North,Ashby", ["Kew", "Ashby"]),
    ],
)
def test_spellings_are_one_area_and_codes_are_two(read, header, first, second, areas):
    table = read(f"{header},{TIDY}\n{first},{ROW}\n{second},{ROW.replace('2020', '2021')}")
    assert list(table.frame["area"]) == areas


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("19000,2000,180", "population jumps"),
        ("9000,20000,1800", "tests a person"),
        ("9000,20,2", "of young people are tested"),
        ("9000,2000,1800", "Positivity is over"),
        ("9000,2000,2", "Positivity is under"),
    ],
)
def test_implausible_counts_are_warned_of(read, row, warning):
    table = read(f"{TIDY}\n{ROW}\n2021,F,15-19,{row}")
    assert list(table.warnings) == [3] and warning in table.warnings[3][0]


@pytest.mark.parametrize(
    ("people", "expected"),
    [([60, 30, 20, 10], {"0"}), ([70, 30, 20, 10], set()), ([20, 20, 20], set())],
)
def test_an_area_that_is_the_sum_of_the_others_is_known(people, expected):
    rows = pd.DataFrame({"area": map(str, range(len(people))), "population": people})
    assert (
        wholes(rows.assign(year=2020, sex="men", age_group="15-19", diagnoses=people))
        == expected
    )


@pytest.mark.parametrize(
    "repeat", ["table-row table:number-rows", "table-cell table:number-columns"]
)
def test_a_small_ods_file_that_repeats_a_cell_without_end_is_refused(tmp_path, repeat):
    packed = io.BytesIO()
    with zipfile.ZipFile(SAMPLES / "ods.ods") as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            tag = f"<table:{repeat.split()[0]}".encode()
            new.writestr(
                name,
                old.read(name).replace(tag, f'<table:{repeat}-repeated="900000"'.encode()),
            )
    (tmp_path / "bomb.ods").write_bytes(packed.getvalue())
    with pytest.raises(InputError, match="limit"):
        read_counts(tmp_path / "bomb.ods")


def test_a_line_that_is_too_long_is_refused_before_it_is_split(read):
    with pytest.raises(InputError, match="row 1: the row is longer than"):
        read("," * 2_000_000)


@pytest.mark.parametrize("last", [b",", b"\xe9", b"\x80", "\N{MICROBE}".encode()])
def test_a_huge_line_is_refused_without_a_copy_in_any_encoding(tmp_path, last):
    (path := tmp_path / "line.csv").write_bytes(b"year\r\n" + b"," * 90_000_000 + last)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="row 2: the row is longer than"):
            read_counts(path)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 1.5 * path.stat().st_size
    path.unlink()


def test_an_xls_workbook_is_read_like_any_other():
    assert_same(
        read_counts(SAMPLES / "xls.xls").frame, pd.read_csv(SAMPLES / "ods.clean.csv")
    )
