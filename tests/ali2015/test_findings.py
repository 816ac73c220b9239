"""Sentences follow the numbers behind them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from chlamydia_book.ali2015 import findings
from chlamydia_book.ali2015.counts import Counts
from chlamydia_book.ali2015.draws import Draws
from chlamydia_book.ali2015.model import Outcome

COLUMNS = ["year", "sex", "lower", "upper", "population", "tests", "diagnoses"]


def fit(diagnoses, last_infections=(900, 1000, 1100), fitted=(400, 400)):
    """Two years, with 500 infections in the first."""
    rows = [(2001 + t, "men", 20, 24, 1e5, 5000, n) for t, n in enumerate(diagnoses)]
    counts = Counts.from_table(pd.DataFrame(rows, columns=COLUMNS))
    infections = np.reshape([(500, 500, 500), last_infections], (2, 1, 1, 3))
    both = np.reshape([fitted, (5000, 5000)], (2, 2, 1, 1, 1)).repeat(3, axis=-1)
    return Draws(counts, pd.DataFrame(), Outcome(infections, *both, infections), both)


@pytest.mark.parametrize(
    ("last", "said"),
    [
        ((900, 1000, 1100), "rose: they ended at **2.0 "),
        ((10, 20, 30), "fell: they ended at **0.04 "),
        ((400, 550, 600), "did not clearly rise or fall"),
    ],
)
def test_the_trend_has_the_direction_that_its_interval_allows(last, said):
    assert said in findings.trend(fit([400, 400], last))


def test_notifications_are_the_counted_ones_or_are_called_the_models():
    assert "Counted notifications ended at 2.5 times" in findings.trend(fit([100, 250]))
    ratios, which = findings.per_notification(fit([100, 250]))
    assert (ratios[1], which) == (4, "notification")
    ratios, which = findings.per_notification(fit([100, np.nan]))
    assert (ratios[1], which) == (2.5, "notification that the model expects")
    assert "notifications" not in findings.trend(fit([100, np.nan]))


def test_a_total_that_is_missed_by_more_than_chance_gets_a_warning():
    assert findings.poor_fit(fit([400, 430])) == []
    assert findings.poor_fit(fit([2, np.nan], fitted=(5, 5))) == []
    (warning,) = findings.poor_fit(fit([400, 700]))
    assert "for 2002 the model gives 400 notifications, where 700 were counted" in warning
    draws = fit([400, 400])
    (warning,) = findings.poor_fit(replace(draws, fitted=draws.fitted * 1.12))
    assert "5,600 tests" in warning


def test_a_sampler_that_stops_short_gets_a_warning():
    rounds = pd.DataFrame({"tolerance": [0.2, 0.05]})
    assert findings.stopped_short("It", rounds, 0.05) == []
    assert "5.00%, short of 4.0%" in findings.stopped_short("It", rounds, 0.04)[0]


def test_opposite_signs_of_reweighting_and_refitting_are_counted():
    table = pd.DataFrame(
        {"Prior": ["A, $v$", "B, $w$"], "Reweighted": [0.01, -0.02], "Refitted": -0.03}
    )
    assert "in sign for 1 of the 2** ($v$)" in findings.shifts(table)
    assert "agree in sign for all 2" in findings.shifts(table.assign(Reweighted=-0.01))
