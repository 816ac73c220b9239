import json
import os

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from browser import chromium, faults, visit
from chlamydia_book import estimate
from chlamydia_book.estimation import figures
from invented import example_counts, invented_counts
from support import ROOT, contents, invoke, refusal, start

EXAMPLE = ROOT / "book" / "_static" / "example-counts.csv"
AWKWARD = ["=1+1", "<b>x</b>", "$a$", r"$\frac$", "Côte d’Or"]


def test_the_example_file_is_what_its_assumptions_give():
    assert_frame_equal(pd.read_csv(EXAMPLE, skiprows=1), example_counts())


@pytest.mark.slow
def test_the_command_and_the_function_agree_and_a_mistake_loses_nothing(tmp_path):
    priors, out = tmp_path / "priors.yaml", tmp_path / "out"
    priors.write_text("steady-state:\n  false_positive: 1e-3\n")
    result = invoke("estimate", EXAMPLE, "--priors", priors, "--out", out)
    assert "Estimated 59 of 60 rows" in result.output
    changes = {"steady-state": {"false_positive": 0.001}}
    written = pd.read_csv(out / "estimates.csv").fillna({"warning": ""})
    assert_frame_equal(written, estimate(example_counts(), priors=changes))
    assert json.loads((out / "settings.json").read_text())["priors"] == changes

    before, bad = contents(out), tmp_path / "bad.csv"
    bad.write_text(EXAMPLE.read_text().replace("tests,diagnoses", "diagnoses,tests"))
    assert "bad.csv, row 3, column 'diagnoses'" in refusal("estimate", bad, "--out", out)
    assert contents(out) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--column tests", "tests=Specimens"),
        ("--priors absent.yaml", "absent.yaml"),
        ("--draws 1", "from 100"),
        ("--sheet Counts", "not a workbook"),
    ],
)
def test_a_bad_option_exits_2_and_writes_nothing(tmp_path, arguments, message):
    out = tmp_path / "out"
    assert message in refusal("estimate", EXAMPLE, *arguments.split(), "--out", out)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_any_area_stays_text_in_the_table_the_page_and_the_plot(tmp_path):
    counts = invented_counts(dict.fromkeys(AWKWARD, (20_000, 1.0)), {2018: 1, 2019: 1})
    counts.to_csv(tmp_path / "counts.csv", index=False)
    out = tmp_path / "out"
    assert invoke("estimate", tmp_path / "counts.csv", "--out", out).exit_code == 0
    for name in ("estimates.csv", "changes.csv"):
        assert set(pd.read_csv(out / name)["area"]) == {"'=1+1", *AWKWARD[1:]}
    with chromium() as browser, visit(browser, out / "index.html", 390) as page:
        assert set(page.locator("td.area").all_inner_texts()) == set(AWKWARD)
        assert "young adults in England or Australia" in page.inner_text("main")
        assert [fault for fault in faults(page) if "untypeset" not in fault] == []
    rows = estimate(counts.query("year == 2018 and age_group == '15-19'"), draws=100)
    labels = figures.areas(rows).axes[0].get_yticklabels()
    assert {label.get_text() for label in labels} == set(AWKWARD)
    assert not any(label.get_parse_math() for label in labels)


@pytest.mark.slow
@pytest.mark.parametrize("diagnoses", ["90", "*"])
def test_one_row_with_no_area_makes_a_report(tmp_path, diagnoses):
    path = tmp_path / "counts.csv"
    header = "year,sex,age,population,tests,positives"
    path.write_text(f"{header}\n2020,F,15-24,5000,1200,{diagnoses}\n")
    assert invoke("estimate", path, "--out", tmp_path / "out").exit_code == 0
    page = (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    assert ("<img" in page) == (diagnoses == "90")
    assert ("No estimate" in page) == (diagnoses == "*")


@pytest.mark.slow
def test_accents_survive_a_terminal_that_has_none(tmp_path):
    counts = invented_counts({"Müritz": (20_000, 1.0)}, {2018: 1})
    counts.to_csv(tmp_path / "é.csv", index=False, encoding="cp1252")
    plain = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    process = start("estimate", "é.csv", "--out", "ö", cwd=tmp_path, env=plain)
    output, _ = process.communicate()
    assert process.returncode == 0, output
    assert set(pd.read_csv(tmp_path / "ö" / "estimates.csv")["area"]) == {"Müritz"}
