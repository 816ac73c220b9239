import numpy as np
import pytest

from chlamydia_book.policy import wording


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([-0.079, -0.2134], "8% to 21% lower"),
        ([0.36, 19.0], "36% to 1,900% higher"),
        ([-0.012, 0.03], "from 1.2% lower to 3% higher"),
        ([-0.5, -1.0], "50% to over 99% lower"),
        ([-2e-6], "0.0002% lower"),
        ([0.0, -0.0], "unchanged"),
    ],
)
def test_a_movement_has_its_direction(changes, words):
    assert wording.movement(changes) == words


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ([185_350, 972_000], "cost £190,000 to £970,000 per QALY"),
        ([-5, -1], "save money and gain health"),
        (
            [-5, 1200, np.inf],
            "save money and gain health in one of the models, cost £1,200 per QALY in one "
            "and gain no health in one",
        ),
    ],
)
def test_a_saving_or_a_loss_is_never_given_as_a_price(costs, words):
    assert wording.prices(costs) == words


@pytest.mark.parametrize(
    ("model", "inputs", "start"),
    [
        (0, 0.005, "neither"),
        (0.3, 0.28, "the choice of model and"),
        (0.48, 0.3, "the choice of model matters"),
        (0, 0.05, "the inputs"),
    ],
)
def test_the_weightier_doubt_is_named(model, inputs, start):
    assert wording.weightier(model, inputs).startswith(start)


def test_a_gain_too_small_to_price_is_not_cheap():
    assert wording.price(np.nan) == wording.price(np.inf) == "no gain"
