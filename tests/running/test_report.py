"""The files that `estimate` writes beside its estimates, and what its report says."""

import html
import re

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from browser import chromium, inaccessible, visit
from chlamydia_book import estimate
from chlamydia_book.datasets import authors
from chlamydia_book.datasets.tables import Reading
from chlamydia_book.estimation import figures, findings
from chlamydia_book.estimation.analysis import plan
from chlamydia_book.estimation.pooling import bands_to_add
from invented import invented_counts
from support import REFERENCE, invoke, refusal

LAYOUTS = REFERENCE / "layouts"
KEYS = ["area", "sex", "age_group"]
pytestmark = pytest.mark.slow


@pytest.fixture
def run(tmp_path):
    """Estimates from a file or a DataFrame, and gives the folder, the terminal and the page."""

    def run(counts, *options, name="out"):
        if isinstance(counts, pd.DataFrame):
            counts.to_csv(counts := tmp_path / "counts.csv", index=False)
        result = invoke(
            "estimate", counts, "--draws", 200, *options, "--out", tmp_path / name
        )
        assert result.exit_code == 0, result.output
        page = (
            (tmp_path / name / "index.html").read_text(encoding="utf-8").split("<main>")[1]
        )
        text = html.unescape(" ".join(re.sub("<[^>]*>", " ", page).split()))
        return tmp_path / name, result.output, text

    return run


def counts(change, areas=None):
    """Invented counts for 2018 to 2020, whose diagnoses change by a factor each year."""
    table = invented_counts(
        areas or {"Kew": (200_000, 1.0)}, dict.fromkeys([2018, 2019, 2020], 1)
    )
    return table.assign(
        diagnoses=(table["diagnoses"] * change ** (table["year"] - 2018)).round()
    )


@pytest.mark.parametrize("method", ["steady-state", "targeting"])
def test_trends_and_pooled_estimates_are_those_of_the_draws(run, method):
    table = counts(0.8).assign(
        sexually_active=lambda t: np.where(t.age_group == "15-19", 0.5, 0.9)
    )
    out, *_ = run(table, "--method", method, "--keep-draws", "--from-year", 2019)
    draws = pd.read_csv(out / "draws.csv.gz").merge(table)
    wide = draws.pivot(index=[*KEYS, "draw"], columns="year", values="prevalence")
    ratios = (wide[2020] / wide[2019]).groupby(KEYS).quantile([0.5, 0.025, 0.975]).unstack()
    trends = pd.read_csv(out / "trends.csv")
    assert list(trends) == [
        *KEYS,
        "method",
        "from_year",
        "year",
        "ratio",
        "ratio_low",
        "ratio_high",
    ]
    written = trends.query("year == 2020").sort_values(KEYS).iloc[:, -3:]
    np.testing.assert_allclose(written, ratios[[0.5, 0.025, 0.975]], rtol=1e-5)

    people = draws["population"] * draws["sexually_active"]
    sums = draws.assign(people=people, new=people * draws["incidence"]).groupby(
        ["year", "draw"]
    )
    pooled = (sums["new"].sum() / sums["people"].sum()).groupby("year").quantile(0.975)
    np.testing.assert_allclose(
        pd.read_csv(out / "pooled.csv")["incidence_high"], pooled, rtol=1e-5
    )


def test_overlapping_bands_are_not_counted_twice():
    for held, added in [("15-19 20-24 15-24", "15-19 20-24"), ("15-19 15-24", "15-24")]:
        rows = pd.DataFrame({"sex": "men", "age_group": held.split()})
        assert bands_to_add(rows) == {("", "men"): added.split()}


@pytest.mark.parametrize(
    ("change", "words"),
    [(0.6, findings.FALLEN), (1.4, findings.RISEN), (1, findings.UNCLEAR)],
)
def test_the_report_opens_with_the_answer_then_warnings_then_assumptions(
    run, change, words
):
    out, _, text = run(counts(change), "--method", "targeting")
    latest = pd.read_csv(out / "pooled.csv").iloc[-1]
    answer = text.index(f"In 2020, prevalence in Kew was {latest['prevalence']:.1%}")
    assert answer < text.index(f"Since 2018 it {words}") < text.index("Warnings")
    assert text.index("Warnings") < text.index("What was assumed")


def test_the_assumptions_are_those_that_were_used(run, tmp_path):
    assert "Natsal-3" in run(counts(1))[2]
    (tmp_path / "priors.yaml").write_text("steady-state: {survey_prevalence: [30, 970]}")
    text = run(counts(1).assign(sexually_active=0.8), "--priors", tmp_path / "priors.yaml")[
        2
    ]
    assert "Natsal" not in text and "the prevalence that you gave" in text
    assert "We recommend --method targeting" in text and "too high" not in text


def test_every_area_is_drawn_and_a_whole_is_not_ranked_among_its_parts(run, monkeypatch):
    parts = counts(1, {f"Area {n}": (20_000 + 900 * n, 1.0) for n in range(8)})
    whole = (
        parts.groupby(["year", "sex", "age_group"], as_index=False)
        .sum()
        .assign(area="Land")
    )
    ranked, draw = set(), figures.areas
    monkeypatch.setattr(
        figures, "areas", lambda rows: ranked.update(rows["area"]) or draw(rows)
    )
    out, _, text = run(pd.concat([parts, whole]))
    assert ranked == set(parts["area"]) and "prevalence in Land was" in text
    with chromium() as browser, visit(browser, out / "index.html", 390) as page:
        assert page.locator(".sketches svg:visible").count() == 9
        assert inaccessible(page) == []


def test_methods_that_point_opposite_ways_are_said_to():
    def answer(method, *ratios):
        trend = dict(zip(["ratio", "ratio_low", "ratio_high"], ratios, strict=True))
        return {
            "": findings.Answer("", method, {}, trend | {"from_year": 2018, "year": 2020})
        }

    rise, fall = answer("pathway", 1.3, 1.1, 1.5), answer("targeting", 0.9, 0.7, 1.2)
    assert list(findings.disagreements({"a": rise, "b": rise})) == []
    assert list(findings.disagreements({"a": rise, "b": fall})) == [
        "The methods disagree in direction: pathway finds a rise, while targeting leans to a fall."
    ]


def test_a_failed_sampler_is_the_first_thing_in_the_report(run, monkeypatch):
    from chlamydia_book.ali2015 import estimation

    monkeypatch.setattr(estimation, "FEWEST_EFFECTIVE", 10**6)
    _, terminal, text = run(counts(1), "--method", "pathway")
    assert text.index("failed its own checks") < text.index("The answer")
    assert "Warning: pathway: Kew: The sampler has not settled" in terminal


def test_without_tests_only_targeting_estimates_and_it_gives_no_trend(run):
    out, terminal, text = run(LAYOUTS / "no_tests.csv", "--method", "all")
    estimated = pd.read_csv(out / "estimates.csv").dropna(subset="prevalence")
    assert list(estimated["method"]) == ["targeting"] * 8
    assert pd.read_csv(out / "trends.csv").empty and pd.read_csv(out / "changes.csv").empty
    assert "No row can be estimated by the pathway method" in terminal
    assert "only --method targeting" in terminal and "No trend can be given" in text


@pytest.mark.parametrize("method", ["steady-state", "targeting"])
def test_counts_csv_gives_the_same_estimates_with_gaps_and_part_years(run, method):
    table = counts(1, {"=Kéw": (3000, 1.0)}).astype({"diagnoses": object, "year": str})
    table.loc[0, "diagnoses"] = "<5"
    table["year"] = table["year"].replace("2020", "2020 (January to June)")
    out, terminal, _ = run(table, "--method", method)
    again, *_ = run(out / "counts.csv", "--method", method, name="again")
    estimates = pd.read_csv(out / "estimates.csv")
    assert_frame_equal(pd.read_csv(again / "estimates.csv"), estimates)
    partial = estimates.query("year == 2020")
    assert partial["prevalence"].isna().all() and len(partial) == 4
    assert (
        partial["warning"].str.contains("part of the year").all()
        and "part of the" in terminal
    )


def test_the_function_reads_the_layouts_that_the_command_does():
    def read(name):
        return pd.read_csv(LAYOUTS / f"population_apart{name}.csv")

    found = estimate(
        read(""), population=read(".population"), where={"year": 2023}, draws=100
    )
    expected = estimate(read(".clean").query("year == 2023"), draws=100)
    assert_frame_equal(found, expected)
    assert "added up" in " ".join(found.attrs["notes"])


def test_a_survey_narrows_the_estimate_and_only_targeting_takes_one(tmp_path):
    survey = {
        "year": 2019,
        "sex": "women",
        "age_group": "15-24",
        "tested": 3000,
        "positive": 90,
    }
    surveys, widths = pd.DataFrame([survey]), []
    for given in (None, surveys):
        found = estimate(counts(1), "targeting", surveys=given, draws=500).query(
            "sex == 'women'"
        )
        widths.append((found["prevalence_high"] / found["prevalence_low"]).mean())
    assert widths[1] < 0.7 * widths[0]
    options = [LAYOUTS / "annotated.csv", "--out", tmp_path / "out"]
    assert "Only the targeting" in refusal("estimate", *options, "--surveys", "surveys.csv")
    assert "no such year" in refusal("estimate", *options, "--from-year", 1999)


@pytest.mark.authors_files("ukhsa")
def test_englands_workbook_is_read_as_published(run, tmp_path):
    (workbook,) = authors.folder("ukhsa").glob("*.ods")
    message = refusal("estimate", workbook, "--out", tmp_path / "out")
    assert "Table_2_Genderidentity_age" in message and "Population_data" in message
    options = [
        "--sheet",
        "Table_2_Genderidentity_age",
        "--population-sheet",
        "Population_data",
    ]
    out, terminal, _ = run(workbook, *options)
    assert "Estimated 200 of 200 rows" in terminal
    # The same sums, taken from the cells by their places in the sheet.
    cells = pd.read_excel(workbook, options[1], header=None, engine="calamine")
    women = pd.read_csv(out / "counts.csv").query("area == 'England' and sex == 'women'")
    assert list(women["tests"]) == list(cells.iloc[16:18, 4:14].sum())
    assert list(women["diagnoses"]) == list(cells.iloc[22:24, 4:14].sum())


@pytest.mark.authors_files("england")
def test_the_authors_wide_file_needs_only_its_year():
    path = authors.folder("england") / "2012_age_sex_LA.csv"
    rows = plan(path, "steady-state", {}, None, 1, Reading(year=2012)).table.frame
    wide, young = pd.read_csv(path), rows.query("sex == 'men' and age_group == '15-19'")
    assert len(rows) == 4 * len(wide) and list(young["area"]) == list(
        wide["la"].str.strip()
    )
    assert list(young["diagnoses"]) == list(wide["positives.male.15-19"])
