import pandas as pd

from chlamydia_book.datasets import england
from chlamydia_book.surveillance import doubts, studies
from chlamydia_book.surveillance.priors import PRIORS_2018


def test_only_coverage_beyond_chance_is_warned_of():
    (warning,) = doubts.of_recovery({"men": 0.9, "women": 0.8}, trials=100)
    assert "for women" in warning and "80%" in warning


def test_only_areas_whose_interval_is_touched_are_counted():
    (warning,) = doubts.of_areas(pd.DataFrame({"invalid": [0, 0.01, 0.03, 1]}))
    assert warning.startswith("In 2 of the 4 ")


def test_the_year_that_no_steady_state_gives_is_named():
    counts, fits = england.national("example"), studies.fit(PRIORS_2018, 200, 1)
    assert not [*doubts.of_calibration(fits, 200)]
    assert not [*doubts.of_trends(studies.trends(counts, fits, 1))]
    odd = counts.eval("sex == 'women' and age_group == '20-24' and year == 2013")
    counts.loc[odd, "diagnoses"] = 1
    (warning,) = doubts.of_trends(studies.trends(counts, fits, 1))
    assert "100% of draws (women aged 20-24 in 2013)" in warning
