import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from chlamydia_book import InputError
from chlamydia_book.datasets.counts import read_counts
from chlamydia_book.datasets.tables import Reading, files, numbers

HEADER = "area,year,sex,age_group,population,tests,diagnoses,sexually_active\n"
CLEAN = HEADER + (
    "Côte d’Or,2010,men,15-19,1685620,232668,1521,0.71\n"
    "Müritz,2011,women,35+,18333,3342,331,0.9\n"
)
EXPECTED = pd.read_csv(io.StringIO(CLEAN))


@pytest.fixture
def read(tmp_path):
    def read(content, **reading):
        path = tmp_path / "counts.csv"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_counts(path, Reading(**reading))

    return read


def workbook(*sheets):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Table {number + 1}")
        for row in rows:
            sheet.append(row)
    return book


ROWS = [list(EXPECTED), *EXPECTED.to_numpy().tolist()]
EUROPEAN = (
    HEADER.replace(",", ";") + "Côte d’Or;2010;men;15-19;1.685.620;232.668;1.521;0,71\n"
    "Müritz;2011;women;35+;18.333;3.342;331;0,9\n"
)
SAVED_FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"]},
    "mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "semicolons": EUROPEAN,
    "declared delimiter": "sep=;\n" + EUROPEAN.replace(".", "\u00a0"),
    "thousands": CLEAN.replace("1685620", '"1,685,620"').replace("3342", '"3,342"'),
    "titles and footnotes": (
        "Table 3; tests, by year\n\n"
        + CLEAN.replace("\nM", "\n,,,,\nM")
        + "Total,,,,1703953,236010,1852\n\nSource: a survey, 2013\n* provisional\n"
    ),
    "synonyms": (
        " Region ,YEAR,Gender,Age band,Pop,Tests (n),Notifications,Sexually active (%)\n"
        "Côte d’Or,2010/11,M,15 to 19,1685620,232668,1521,71%\n"
        "Müritz,2011-2012,Female,35 and over,18333,3342,331,90%\n"
    ),
    "dashes and decomposed accents": CLEAN.replace("15-19", "15–19").replace(
        "ü", "u\u0308"
    ),
    "workbook": workbook([["Notes"]], [["Title"], [], *ROWS, [], ["Source: a survey"]]),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_every_saved_form_reads_as_the_clean_one(read, form):
    frame = read(SAVED_FORMS[form]).frame.reset_index(drop=True)
    assert_frame_equal(frame, EXPECTED, check_dtype=False)


@pytest.mark.parametrize(
    ("area", "encoding"),
    [
        ("Łódź", "cp1250"),
        ("Šiauliai", "cp1252"),
        ("Москва", "cp1251"),
        ("東京都千代田区", "cp932"),
    ],
)
def test_other_code_pages_are_read_and_named(read, area, encoding):
    table = read(f"{HEADER}{area},2010,m,15-19,9,5,1,1".encode(encoding))
    assert list(table.frame["area"]) == [area]
    assert encoding in table.notes[0]


def test_a_named_encoding_settles_the_code_page(read):
    content = f"{HEADER}İzmir,2010,m,15-19,9,5,1,1".encode("cp1254")
    assert list(read(content, encoding="cp1254").frame["area"]) == ["İzmir"]


@pytest.mark.parametrize("mark", ["", "<5", "*", "-99", "n/a", "..", "[c]", "–"])
def test_a_withheld_count_is_never_a_number(read, mark):
    table = read(CLEAN.replace(",331,", f",{mark},"))
    assert list(table.frame["diagnoses"].isna()) == [False, True]
    assert table.gaps == {3: {"diagnoses": mark}}


def test_all_bad_rows_are_refused_at_once_with_their_places(read):
    rows = [
        "A,2010,m,Oct-14,9,5,1,1",
        "A,2010,m,15-19,9,5,6,1",
        "A,2010,f,15-19,9,-5,1,1",
        "A,2010,male,15 to 19,9,5,1,1",
        "A,2010,mail,20-24,9,5,1,1",
        "A,2010/12,m,20-24,9,5,1,1",
        "A,2010,m,25-29,9,000,5,1,1",
        "A,2010,m,30-34,9,5²,1,1",
        "A,2010,m,35-39,9,5,1,75",
    ]
    with pytest.raises(InputError) as error:
        read(HEADER + "\n".join(rows))
    expected = [
        "row 2, column 'age_group': 'Oct-14' is a date",
        "row 3, column 'diagnoses': diagnoses (6) exceed tests (5)",
        "row 4, column 'tests': '-5' is negative",
        "row 5, column 'age_group': this row repeats row 3",
        "row 6, column 'sex': 'mail'",
        "row 7, column 'year': '2010/12'",
        "row 8: the row has more cells",
        "row 9, column 'tests': '5²' is not a number",
        "row 10, column 'sexually_active': '75' is not a fraction",
    ]
    for line, start in zip(str(error.value).splitlines(), expected, strict=True):
        assert line.startswith(f"counts.csv, {start}")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "A,2010,m,15-19,9000,1.234,1,1", "could be 1.234 or 1234"),
        (CLEAN.replace("tests", "tests (thousands)"), "no column 'tests'"),
        (CLEAN.replace("diagnoses,sexually_active", "cases,positives"), "could each be"),
        (CLEAN.replace("Côte", '"Côte'), "Close its quotation mark"),
        (CLEAN.encode() + "Müritz".encode("cp1252"), "row 4: the text is not valid"),
        (HEADER, "no rows of data"),
        ("", "is empty"),
        (b"PK\x03\x04 cut off", "damaged"),
        (b"\xd0\xcf\x11\xe0 an old workbook", "save it as xlsx"),
        (workbook(ROWS, ROWS), "several sheets"),
        (
            workbook([ROWS[0], ["A", 2010, "m", datetime.date(2026, 10, 14), 9, 5, 1]]),
            "a date",
        ),
        (workbook([ROWS[0], ["A", 2010, "m", "15-19", 9, "=2+3", 1]]), "not a number"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 32 else "",
)
def test_what_is_ambiguous_or_damaged_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_sheet_and_other_headers_can_be_named(read):
    rows = [[title.replace("tests", "Dépistages") for title in ROWS[0]], *ROWS[1:]]
    table = read(workbook(ROWS[:2], rows), sheet="Table 2", names={"tests": "dépistages"})
    assert list(table.frame["tests"]) == [232668, 3342]


@pytest.mark.parametrize("area", ["=1+1", "NA", "007", "<b>x</b>", "$a$", "Total"])
def test_any_area_stays_text(read, area):
    for content in (
        f"{HEADER}{area},2010,m,15-19,9,5,1,1",
        workbook([ROWS[0], [area, 2010, "m", "15-19", 9, 5, 1, 1]]),
    ):
        assert list(read(content).frame["area"]) == [area]


def test_limits_of_rows_and_of_size_packed_or_not(read, monkeypatch):
    monkeypatch.setattr(files, "MAX_ROWS", 1)
    for content in (CLEAN, workbook(ROWS)):
        with pytest.raises(InputError, match="rows, which is the limit"):
            read(content)
    monkeypatch.setattr(files, "MAX_BYTES", 10_000)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 20_000)
    for content, message in (
        (CLEAN * 100, "csv is larger"),
        (packed.getvalue(), "unpacked"),
    ):
        with pytest.raises(InputError, match=message):
            read(content)


@given(st.integers(0, 10**9), st.sampled_from([",", ".", " ", "'"]))
def test_thousands_separators_do_not_change_a_count(count, separator):
    text = f"{count:,}".replace(",", separator)
    marks = numbers.decimal_mark([text], ";" if separator == "." else ",")
    assert numbers.readings(text, marks) == [count]


def test_a_dataframe_is_checked_like_a_file():
    assert_frame_equal(read_counts(EXPECTED).frame, EXPECTED, check_dtype=False)
    with pytest.raises(InputError, match="The table, row 1, column 'tests'"):
        read_counts(EXPECTED.assign(tests=[232668, -1]))
