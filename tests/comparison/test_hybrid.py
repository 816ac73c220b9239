from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

from chlamydia_book.comparison import swaps, yields
from chlamydia_book.comparison.hybrid import Assumptions, infected_per_head
from chlamydia_book.surveillance.model import Parameters, forward

STEADY = Assumptions(0.49, 0.47, 0, 0.971, 0.00314, 1, False, False, 14.4)
YEARLY = Assumptions(0.1, 0.7, -np.log(0.9), 0.94, 0.007, 1, True, True, 0.86)


def test_with_no_swap_it_returns_the_worked_case_of_the_steady_state_method():
    assert infected_per_head([0.1956], [0.0167], STEADY) == pytest.approx(
        [0.021282], rel=1e-4
    )


def test_tests_spent_on_half_the_people_find_half_as_many_infected_per_head():
    found = infected_per_head([0.1956 / 2], [0.0167 / 2], STEADY._replace(testable=0.5))
    assert found == pytest.approx([0.021282 / 2], rel=1e-4)


def test_carry_over_recovers_a_path_that_was_integrated_step_by_step():
    def slope(_, y, force, screening):
        silent, ill, healthy = y[0], y[1], 1 - y[0] - y[1]
        return [
            0.51 * force * healthy - (0.47 + 0.1 + 0.971 * screening) * silent,
            0.49 * force * healthy - 0.971 * (screening + 14.4) * ill,
            screening + 14.4 * ill,
            0.971 * (screening * silent + 14.4 * ill) + 0.00314 * screening * healthy,
            silent + ill,
        ]

    def run(state, years, *rates):
        start = [*state[:2], 0, 0, 0]
        return solve_ivp(slope, (0, years), start, args=rates, rtol=1e-9, atol=1e-12).y[
            :, -1
        ]

    state, years = run([0, 0], 40, 0.03, 0.05), []
    for rates in [(0.03, 0.05), (0.03, 0.4), (0.05, 0.4), (0.02, 0.2)]:
        state = run(state, 1, *rates)
        years.append(state[2:])
    tests, diagnoses, truth = np.transpose(years)
    given = STEADY._replace(ageing=0.1, carry_over=True)
    np.testing.assert_allclose(infected_per_head(tests, diagnoses, given), truth, rtol=1e-5)
    at_once = infected_per_head(tests, diagnoses, given._replace(carry_over=False))
    assert at_once[1] < 0.97 * truth[1]


@pytest.mark.parametrize("given", [STEADY, YEARLY])
def test_carry_over_changes_nothing_while_the_counts_stand_still(given):
    rates = [0.3] * 4, [0.02] * 4
    found = [infected_per_head(*rates, given._replace(carry_over=c)) for c in (True, False)]
    np.testing.assert_allclose(*found, rtol=1e-6, equal_nan=False)


def test_fewer_diagnoses_than_false_positives_have_no_estimate():
    found = infected_per_head([0.2, 0.2], [0.0167, 0.0001], STEADY)
    assert np.isnan(found).tolist() == [False, True]


@pytest.mark.parametrize("tests", [0.05, 0.4])
def test_the_yields_are_those_of_the_full_models_when_infection_is_rare(tests):
    full = forward(1e-7, tests, Parameters(0.3, 0.8, 1e6, 1, 0))
    expected = full.diagnosis_rate / full.prevalence
    assert yields.continuous(tests, 0.3, 0.8) == pytest.approx(expected, rel=1e-4)
    tree = Assumptions(0.3, 0.8, 0, 1, 0, 1, True, False, 1)
    (infected,) = infected_per_head([tests], [1e-5], tree)
    assert yields.yearly(tests, 0.3, np.exp(-0.8)) == pytest.approx(
        1e-5 / infected, rel=1e-3
    )


def test_the_swaps_cover_every_assumption_once():
    fields = [field for swap in swaps.SWAPS.values() for field in swap]
    assert sorted(fields) == sorted(Assumptions._fields)
    assert swaps.swapped(STEADY, YEARLY, swaps.SWAPS) == YEARLY


def test_effects_tell_a_swap_made_alone_from_one_made_in_company():
    def outcome(made):
        level = 2 ** ("Clearance" in made) * 4 ** ({"Clearance", "Carry-over"} <= made)
        return np.array([level, 0.1 ** ("Ageing out" in made)])

    subsets = (frozenset(c) for n in range(8) for c in combinations(swaps.SWAPS, n))
    outcomes = {made: outcome(made) for made in subsets}
    found = swaps.effects(outcomes)
    assert found.xs(("level", "Clearance")).tolist() == pytest.approx([2, 2, 8, 4])
    assert found.xs(("level", "Carry-over")).tolist() == pytest.approx([1, 1, 4, 2])
    assert swaps.ranked({"men": found}, "level")[:2] == ["Clearance", "Carry-over"]
    assert swaps.ranked({"men": found}, "trend")[0] == "Ageing out"
    assert swaps.walk(outcomes)["level"].tolist() == [1, 1, 2, 2, 2, 2, 2, 8]


@pytest.mark.slow
def test_with_every_swap_it_undoes_the_pathway_model():
    from chlamydia_book.ali2015 import model
    from chlamydia_book.ali2015.counts import Counts
    from chlamydia_book.ali2015.priors import Priors

    table = pd.DataFrame({"year": range(2000, 2005)}).assign(
        sex="men", lower=15, upper=24, population=1.0, tests=1.0, diagnoses=1.0
    )
    built = model.build(Counts.from_table(table), Priors())
    constants = np.array([0.86, 1, 0.94, 0.007, 1, 0.9, 0.9, 1 - np.exp(-0.7), 0])[:, None]
    fields = np.array([[0.04, 0.04, 0.06, 0.05, 0.03], [0.1, 0.1, 0.2, 0.4, 0.3]])
    outcome = model.simulate(built, constants, fields.reshape(2, 5, 1, 1, 1))
    _, diagnoses, tests, truth = (np.ravel(values) for values in outcome)
    # The model's seven years of lead-in stop just short of the steady state.
    np.testing.assert_allclose(
        infected_per_head(tests, diagnoses, YEARLY), truth, rtol=2e-3
    )
