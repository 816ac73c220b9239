import numpy as np
import pytest

from chlamydia_book.looker2015.model import Inputs
from chlamydia_book.looker2015.projection import with_extra_tests
from chlamydia_book.looker2015.scenarios import switch
from chlamydia_book.policy import models, value

PRICES = Inputs(women=1000, men=1000)


def test_the_accounts_by_hand():
    cost = 2000 * 0.1 * 45 - 5 * (0.16 * 163 + 0.02 * 2115)
    gain = 5 * (0.16 * 0.025 + 0.02 * 0.24)
    assert value.increments(PRICES, 0.1, 0.005) == pytest.approx((cost, gain))
    assert value.cost_per_qaly(PRICES, 0.1, 0.005) == pytest.approx(cost / gain)
    assert value.cost_per_qaly(PRICES, -0.1, -0.005) == pytest.approx(cost / gain)


def test_only_a_saving_is_negative_and_no_tests_have_no_price():
    assert value.cost_per_qaly(PRICES.but(test_cost=0), 0.1, 0.005) < 0
    assert value.cost_per_qaly(PRICES.but(test_cost=0), -0.1, -0.005) < 0
    harmful = value.cost_per_qaly(PRICES, np.array([0.1, -0.1]), np.array([-0.005, 0.005]))
    assert list(harmful) == [np.inf, np.inf]
    assert np.isnan(value.cost_per_qaly(PRICES, 0.0, 0.0))


@pytest.mark.parametrize("years", [3, 20])
def test_with_other_tests_free_the_accounts_are_those_of_lookers_chapter(years):
    model = models.looker(2, np.random.default_rng(0))
    ours = value.cost_per_qaly(Inputs(), *value.totals(model.central(0.1), years, 0.035))
    free = model.fitted.but(partner_cost=0, seeker_positivity=np.inf)
    path = switch(free, with_extra_tests(free, 0.1), np.linspace(0, years, 401), 0.035)
    # Discounting each year from its middle, and not continuously, makes the only difference.
    assert ours == pytest.approx(path["cost_per_qaly"].iloc[-1], rel=0.005)


def test_reversals_tell_doubt_between_models_from_doubt_within_them():
    split = {"a": np.array([1.0, 1.0]), "b": np.array([3.0, np.inf])}
    shared = {"a": np.array([-1.0, 3.0]), "b": np.array([-1.0, 3.0])}
    assert value.reversals(split, split, [2]).loc[2].to_dict() == {"model": 1, "inputs": 0}
    assert value.reversals(shared, shared, [2, 5]).to_dict("list") == {
        "model": [0, 0],
        "inputs": [0.5, 0],
    }


def test_limits_and_the_grid_of_prices_survive_draws_that_gain_nothing():
    costs = np.append(np.linspace(-100, 1000, 90), [np.inf] * 10)
    assert value.limits(costs)[1] == np.inf
    assert value.price_grid({"a": costs}, 30_000)[[0, -1]] == pytest.approx([1e4, 9e4])
