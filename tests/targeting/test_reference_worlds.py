"""Coverage and interval score on worlds made by other code, one world at a time."""

import numpy as np
import pytest

from chlamydia_book.datasets.counts import read_counts
from chlamydia_book.datasets.surveys import read_surveys
from chlamydia_book.estimation.targeting import Targeting
from support import reference

pytestmark = pytest.mark.slow
KEYS = ["area", "sex", "year"]


def estimates(counts, surveys=None):
    """Draws with axes measure, series, year and draw."""
    found = []
    for area, world in counts.groupby("area"):
        own = None if surveys is None else read_surveys(surveys[surveys["area"] == area])
        rows = Targeting({}, own).rows(read_counts(world), Targeting.draws, seed=1)
        found += [row.draws for row in rows]
    return np.stack(found, axis=1).reshape(2, -1, 12, Targeting.draws)


def scored(draws, truth):
    low, high = np.log(np.quantile(draws, [0.025, 0.975], axis=-1))
    miss = np.maximum(low - np.log(truth), 0) + np.maximum(np.log(truth) - high, 0)
    return np.mean(miss == 0), np.mean(high - low + 40 * miss)


@pytest.fixture(scope="module")
def truth():
    rows = reference("targeting/worlds_truth").sort_values(KEYS)
    return rows[["prevalence", "incidence"]].to_numpy().T.reshape(2, -1, 12)


@pytest.fixture(scope="module")
def from_counts():
    return estimates(reference("targeting/worlds_counts"))


def test_prevalence(from_counts, truth):
    coverage, score = scored(from_counts[0], truth[0])
    assert coverage >= 0.89 and score <= 2.2


def test_incidence(from_counts, truth):
    coverage, score = scored(from_counts[1], truth[1])
    assert coverage >= 0.92 and score <= 1.4


def test_change_over_eleven_years(from_counts, truth):
    coverage, score = scored(
        *(each[0, :, -1] / each[0, :, 0] for each in (from_counts, truth))
    )
    assert coverage >= 0.90 and score <= 1.25


def test_prevalence_given_the_surveys_of_2010(truth):
    surveys = reference("targeting/worlds_surveys").query("year == 2010")
    coverage, score = scored(
        estimates(reference("targeting/worlds_counts"), surveys)[0], truth[0]
    )
    assert coverage >= 0.92 and score <= 1.15


def test_symptomatic_diagnoses_improve_the_scores(from_counts, truth):
    counts = reference("targeting/worlds_counts").merge(
        reference("targeting/worlds_symptomatic")
    )
    for helped, alone, true in zip(estimates(counts), from_counts, truth, strict=True):
        coverage, score = scored(helped, true)
        assert coverage >= 0.89 and score < scored(alone, true)[1]
