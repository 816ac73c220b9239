import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from chlamydia_book.lewis2020 import counts, model
from chlamydia_book.lewis2020.model import OUTCOMES, Rates
from support import reference

RATE = st.floats(0.01, 20)
MAIN = st.builds(
    Rates, RATE, RATE, st.floats(0.01, 0.99), RATE, RATE, st.just(0), st.just(0)
)
NOTIFYING = st.builds(Rates, RATE, RATE, st.floats(0.01, 0.99), RATE, RATE, RATE, RATE)


def test_the_reference_cases_agree_to_nine_digits():
    table = reference("lewis2020/synthetic_counts", index_col=["sex", "group"])
    for case in reference("lewis2020/model_cases").to_dict("records"):
        rates = Rates(*(case[name] for name in Rates._fields))
        seen = table if case["model"] == "pn" else counts.without_notification(table)
        row = seen.loc[case["sex"], case["group"]].to_numpy()
        ours = [
            *model.steady_state(rates),
            sum(model.tests(rates)),
            model.positivity(rates),
            model.log_likelihood(rates, row),
        ]
        names = ["U", "A", "S", "test_rate", "positivity", "loglik_synthetic"]
        assert ours == pytest.approx([case[name] for name in names], rel=1e-9)


def test_the_steady_state_is_where_the_printed_equations_end_up():
    f, s, p, clearance, treatment, _, notified = rates = Rates(
        0.2, 0.7, 0.3, 0.5, 9, 0.01, 0.4
    )

    def change(_, state):
        u, a, ill = state
        into_a = f * (1 - p) * u - (clearance + s + notified) * a
        into_ill = f * p * u - (clearance + s + treatment) * ill
        return [-into_a - into_ill, into_a, into_ill]

    end = solve_ivp(change, (0, 30), [1, 0, 0], "LSODA", rtol=1e-10, atol=1e-12).y[:, -1]
    assert model.steady_state(rates) == pytest.approx(end, rel=1e-7)


@given(NOTIFYING)
def test_the_outcomes_are_a_probability_distribution(rates):
    chances = list(model.outcome_probabilities(rates).values())
    assert min(chances) > 0
    assert sum(chances) == pytest.approx(1)


@given(NOTIFYING)
def test_the_likelihood_is_the_weighted_sum_of_log_probabilities(rates):
    weights = np.array([30.5, 1.2, 4, 20, 0.5, 2])
    chances = list(model.outcome_probabilities(rates).values())
    assert model.log_likelihood(rates, weights) == pytest.approx(weights @ np.log(chances))


def test_the_likelihood_is_finite_at_rates_drawn_from_the_vague_priors():
    rates = Rates(1000, 1000, 0.4, 0.5, 14)
    assert np.isfinite(model.log_likelihood(rates, np.array([300, 2, 4, 100, 0, 0])))


@given(MAIN)
def test_positivity_overstates_prevalence(rates):
    assert model.positivity(rates) > model.prevalence(rates)


@given(MAIN)
def test_without_symptoms_positivity_is_prevalence(rates):
    silent = rates._replace(symptomatic_share=0)
    assert model.positivity(silent) == pytest.approx(model.prevalence(silent))


def test_notifying_mostly_the_uninfected_makes_positivity_understate():
    rates = Rates(
        0.1, 0.5, 0.05, 0.7, 14, notification_uninfected=2, notification_infected=0.1
    )
    assert model.positivity(rates) < model.prevalence(rates)


@given(NOTIFYING)
def test_screening_lowers_prevalence(rates):
    more = rates._replace(screening_rate=2 * rates.screening_rate)
    assert model.prevalence(more) < model.prevalence(rates)


def test_the_reconstruction_returns_the_reference_tables(survey):
    expected = reference("lewis2020/weighted_counts", index_col=["table", "sex", "group"])
    # The reference has two decimals, and was made before the shares were rounded to four.
    for name, ours in [
        ("descriptive", survey.counts),
        ("calibrated", survey.notification_counts),
    ]:
        np.testing.assert_allclose(ours, expected.loc[name, list(OUTCOMES)], atol=0.02)


def test_the_reconstruction_returns_woodhalls_share_of_women_tested(survey):
    women = counts.pooled(survey.counts.loc["women"])
    assert counts.tested(women).item() / women.to_numpy().sum() == pytest.approx(
        0.542, abs=5e-4
    )


def test_merging_notified_tests_keeps_everyone_and_every_positive(survey):
    before = survey.notification_counts
    after = counts.without_notification(before)
    np.testing.assert_allclose(after.sum(axis=1), before.sum(axis=1))
    np.testing.assert_allclose(counts.positive(after), counts.positive(before))
