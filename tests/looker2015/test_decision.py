import numpy as np
import pytest

from chlamydia_book.looker2015 import decision, economics, wording


@pytest.fixture
def options(baseline):
    keener = baseline.but(partners_notified=1)
    return {
        "none": economics.no_testing(baseline),
        "care": economics.seeking_only(baseline),
        "partners": economics.seeking_only(keener),
        "screening": baseline,
        "both": keener,
    }


def best(options, willingness):
    return decision.ladder(options, willingness)["net_benefit"].idxmax()


def test_the_best_strategy_changes_at_the_price_of_each_step(options):
    steps = decision.ladder(options, 30_000)["step_price"].dropna()
    below = [best(options, price - 1) for price in steps]
    above = [best(options, price + 1) for price in steps]
    assert (below, above) == (["none", "partners"], ["partners", "both"])
    assert list(steps.index) == above


def test_a_dearer_strategy_with_no_more_health_is_dominated(options):
    options["wasteful"] = options["both"].scaled(2, "test_cost")
    status = decision.ladder(options, 30_000)["status"]
    assert (status["wasteful"], status["screening"]) == (decision.DOMINATED, decision.MIXED)


def test_screening_becomes_the_best_at_the_years_that_are_found(options):
    years = decision.years_for_screening(options, 30_000)
    before, after = (
        best({name: inputs.but(tfi_years=each) for name, inputs in options.items()}, 30_000)
        for each in (years - 0.1, years)
    )
    assert (before, after) == ("partners", "both")
    assert np.isnan(decision.years_for_screening(options, 1))


@pytest.mark.parametrize(
    ("cost", "gain", "words"),
    [
        (5000, 2, "costs £2,500 per QALY"),
        (0.1, 2, "costs under £1 per QALY"),
        (0, 2, "costs nothing and gains health"),
        (-5000, 2, "saves money and gains health"),
        (5000, -2, "costs more and loses health"),
        (-5000, -2, "loses health, and saves £2,500 for each QALY lost"),
        (5000, 0, "leaves health unchanged"),
    ],
)
def test_each_quarter_of_the_plane_has_its_own_words(cost, gain, words):
    assert wording.outcome(cost, gain) == words
