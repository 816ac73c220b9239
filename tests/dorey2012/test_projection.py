from functools import cache

import numpy as np
import pytest

from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.dorey2012.equilibrium import cohorts, force_of_infection, prevalences
from chlamydia_book.dorey2012.model import transmission
from chlamydia_book.dorey2012.projection import project
from chlamydia_book.dorey2012.surveillance import yearly
from dorey2012.baselines import CASES, inputs_of, month_by_month

pytestmark = pytest.mark.slow
BASE, YEARS = inputs_of(CASES.loc["base12"]), 10


@cache
def stepped(extra):
    """Prevalence and women's infections by year, counted month by month."""
    table, people = yearly(bundled_table("dorey2012/testing")), BASE.population
    seen, positivity = (
        table[n][["men", "women"]].to_numpy() for n in ("diagnoses", "positivity")
    )
    future = np.maximum(seen[-1] + extra * positivity[-1], seen[0])
    rise = np.vstack([seen, [future] * YEARS]) - seen[0]
    found = (rise / 12 / people.pooled(prevalences(BASE), (-2, -1))).repeat(12, axis=0)
    path = np.array(list(month_by_month(BASE, cohorts(BASE), found)))[131:]
    new = force_of_infection(transmission(BASE), path[:-1]) * (1 - path[:-1])
    in_women = people.pooled(new, (-2, -1))[:, 1]
    return people.among_young(path[::12]), in_women.reshape(YEARS, 12).sum(axis=1)


@pytest.mark.parametrize("extra", [0.07, -0.5, 1])
def test_prevalence_and_infections_averted_are_those_counted_month_by_month(testing, extra):
    usual, changed = (project(BASE, testing, x, YEARS) for x in (0, extra))
    np.testing.assert_allclose(changed[0], stepped(extra)[0], rtol=1e-8)
    counted = np.cumsum(stepped(0)[1] - stepped(extra)[1])
    # Infections come from a balance that holds the ages of the infected as they were in 2000.
    np.testing.assert_allclose(np.cumsum(usual[1] - changed[1]), counted, rtol=0.03)


def test_a_cut_stops_at_the_diagnoses_of_2000(testing):
    deep, deeper = (project(BASE, testing, x, YEARS) for x in (-0.4, -0.5))
    np.testing.assert_array_equal(deep[0], deeper[0])
    assert deep[3] == pytest.approx(0, abs=1e-15)
    assert (deep[2] > 0).all()


def test_a_batch_gives_what_each_case_gives_alone(testing):
    rates = BASE.transmission_rate * np.array([1, 1.02])
    together = project(BASE.but(transmission_rate=rates), testing, 0.1, 2)
    alone = project(BASE.but(transmission_rate=rates[1]), testing, 0.1, 2)
    for both, one in zip(together, alone, strict=True):
        np.testing.assert_allclose(both[1], one, rtol=1e-7)
