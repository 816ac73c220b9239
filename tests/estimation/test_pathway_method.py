import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from chlamydia_book import InputError, estimate, threads
from chlamydia_book.datasets.counts import read_counts
from chlamydia_book.datasets.tables import Reading
from chlamydia_book.estimation.pathway import Pathway
from invented import invented_counts
from support import ROOT

pytestmark = pytest.mark.slow

# Every fit here has the same years, sexes and bands, so that it compiles once.
COUNTS = invented_counts({"High": (40_000, 1.5), "Low": (40_000, 0.7)}, {2018: 1, 2019: 1})
LOW = COUNTS[COUNTS["area"] == "Low"].reset_index(drop=True)


def fit(counts, method="pathway", **options):
    return estimate(counts, method, draws=600, **options)


@pytest.fixture(scope="module")
def both():
    return fit(COUNTS, "both")


@pytest.fixture(scope="module")
def low(both):
    return both.query("method == 'pathway' and area == 'Low'").reset_index(drop=True)


def test_there_is_a_row_for_each_row_and_method_and_more_infection_shows(both, low):
    assert list(both["method"]) == ["steady-state", "pathway"] * len(COUNTS)
    assert both["prevalence"].between(both["prevalence_low"], both["prevalence_high"]).all()
    high = both.query("method == 'pathway' and area == 'High'")
    assert (high["incidence"].to_numpy() > 1.5 * low["incidence"]).all()


def test_neither_the_order_of_rows_nor_other_areas_change_an_estimate(low):
    assert_frame_equal(fit(LOW[::-1])[::-1].reset_index(drop=True), low)


def test_the_number_of_cores_changes_no_estimate(both, monkeypatch):
    monkeypatch.setattr(threads, "MOST_AT_ONCE", 1)
    assert_frame_equal(fit(COUNTS, "both"), both, check_exact=True)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_sampler_passes_its_diagnostics_on_the_shipped_example(seed):
    path = ROOT / "book" / "_static" / "example-counts.csv"
    rows = Pathway({}).rows(read_counts(path, Reading({})), Pathway.draws, seed)
    found = pd.DataFrame({row.series[0]: row.diagnostics for row in rows}).T
    assert len(found) == 3
    assert (found["effective_size"] > 300).all()
    assert (found["r_hat"] < 1.02).all()
    assert (found["divergences"] <= 10).all()


def test_a_suppressed_count_has_no_estimate_and_its_neighbours_do():
    counts = LOW.astype({"diagnoses": object})
    counts.loc[2, "diagnoses"] = "<5"
    found = fit(counts)
    assert list(found.index[found["prevalence"].isna()]) == [2]
    assert "'<5'" in found["warning"][2]


def test_if_diagnoses_go_unreported_there_is_more_infection(low):
    found = fit(LOW, priors={"pathway": {"reporting": 0.5}})
    assert (found["incidence"] > low["incidence"]).all()


@pytest.mark.parametrize(
    ("band", "message"), [("18-24", "overlap"), ("25-29", "leave a gap")]
)
def test_bands_must_meet(band, message):
    with pytest.raises(InputError, match=rf"row \d+, column 'age_group'.*{message}"):
        fit(LOW.replace({"age_group": {"20-24": band}}))


def test_a_total_beside_its_parts_is_refused():
    total = LOW.head(1).assign(age_group="15-24")
    with pytest.raises(InputError, match="counted twice"):
        fit(pd.concat([LOW, total]))


def test_an_area_with_no_counts_keeps_its_rows():
    found = fit(LOW.assign(diagnoses="*"))
    assert len(found) == len(LOW)
    assert found["warning"].str.startswith("No estimate").all()


def test_tests_may_be_known_only_for_a_wider_band():
    wide = LOW.groupby(["area", "year", "sex"], as_index=False)[
        ["population", "tests"]
    ].sum()
    found = fit(pd.concat([LOW.assign(tests=None), wide.assign(age_group="15-24")]))
    assert found["incidence"].notna().all()
    by_age = found.pivot(index=["year", "sex"], columns="age_group")
    bands = ["15-19", "20-24"]
    lowest = by_age["incidence_low"][bands].min(axis=1)
    highest = by_age["incidence_high"][bands].max(axis=1)
    assert by_age["incidence"]["15-24"].between(lowest, highest).all()
