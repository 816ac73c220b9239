import pytest

from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.dorey2012 import readings
from chlamydia_book.dorey2012.fitting import fit
from dorey2012.baselines import people

pytestmark = pytest.mark.slow

VERSIONS = {version: people(version) for version in readings.RATES}


@pytest.mark.parametrize("duration", [12, 6])
def test_readings_match_the_independent_prototype(duration, best, survey, testing):
    fitted = fit(best.but(duration_months=duration), survey)
    ours = readings.run(fitted, survey, testing, VERSIONS)
    stored = bundled_table("dorey2012/readings")
    stored = stored.replace("This chapter's defaults", "This page's reading")
    both = ours.merge(stored, on=["reading", "kind", "duration_months"])
    assert set(ours["reading"]) - set(both["reading"]) == {
        "Treatment seeking 0.5",
        "Half of partnerships moved to one's own age band",
    }
    for column, tolerance in [("prevalence_2000_pct", 0.02), ("reduction_pct", 0.1)]:
        assert list(both[f"{column}_x"]) == pytest.approx(
            list(both[f"{column}_y"]), abs=tolerance
        )


def test_readings_start_from_the_inputs_given_and_never_repeat_them(best, survey, testing):
    changes = {
        "scheme": "c",
        "tracing_months": 12,
        "population": VERSIONS["range_midpoint"],
    }
    ours = readings.run(fit(best.but(**changes), survey), survey, testing, VERSIONS)
    labels = set(ours["reading"])
    assert {
        "Scheme (a)",
        "Equation 5 with monthly rates",
        "Partner rates: range means",
    } < labels
    assert not labels & {
        "Scheme (c)",
        "Equation 5 with yearly rates",
        "Partner rates: range midpoints",
    }
    assert ours["reduction_pct"].is_unique
