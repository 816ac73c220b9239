import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from chlamydia_book.surveillance import lag
from chlamydia_book.surveillance.calibration import symptomatic_share
from chlamydia_book.surveillance.inversion import invert
from chlamydia_book.surveillance.model import Parameters, flows, forward
from chlamydia_book.uas import Flows, State, after, derivatives, yearly_mean
from support import reference
from surveillance.baselines import plain_model

CASES = reference("surveillance/inversion_cases")
NAMES = ["p_symp", "clearance", "trt", "sensitivity", "false_positive", "w"]
CASE_PARAMETERS = Parameters(*CASES[NAMES].to_numpy().T)
CASE_RATES = CASES[["test_rate", "diagnosis_rate"]].to_numpy().T
MEN = Parameters(0.49, 0.47, 14.4, 0.971, 0.00314)

forces, screenings = st.floats(1e-4, 2), st.floats(0.01, 3)
parameter_sets = st.builds(
    Parameters,
    st.floats(0.02, 0.98),
    st.floats(0.05, 3),
    st.floats(4, 50),
    st.floats(0.7, 1),
    st.floats(0, 0.03),
    st.sampled_from([0, 1]),
)


def test_inversion_matches_the_reference_cases():
    found = invert(*CASE_RATES, CASE_PARAMETERS)
    expected = CASES[["foi", "scr", "prevalence", "incidence", "duration_years"]]
    np.testing.assert_allclose([*found[:4], found.duration], expected.T, rtol=1e-8)
    assert found.valid.all()


def test_the_forward_model_matches_the_reference_cases():
    found = forward(*CASES[["foi", "scr"]].to_numpy().T, CASE_PARAMETERS)
    expected = CASES[["test_rate", "diagnosis_rate", "prevalence", "incidence"]]
    np.testing.assert_allclose(found, expected.T, rtol=1e-8)


def test_calibration_returns_the_share_behind_each_reference_case():
    blind = CASE_PARAMETERS._replace(symptomatic=np.nan)
    found = symptomatic_share(*CASE_RATES, CASES["prevalence"].to_numpy(), blind)
    np.testing.assert_allclose(found, CASES["p_symp"], rtol=1e-8)


@given(forces, screenings, parameter_sets)
def test_inversion_undoes_the_forward_model(force, screening, parameters):
    tests, diagnoses, prevalence = plain_model(force, screening, *parameters)
    found = invert(tests, diagnoses, parameters)
    assert found.valid
    assert found[:3] == pytest.approx((force, screening, prevalence), rel=1e-8)


@given(forces, screenings, parameter_sets)
def test_calibration_undoes_the_forward_model(force, screening, parameters):
    found = symptomatic_share(*plain_model(force, screening, *parameters), parameters)
    assert found == pytest.approx(parameters.symptomatic, rel=1e-7)


def test_no_answer_is_wrong_across_all_the_priors_that_a_user_may_set():
    rng = np.random.default_rng(1)
    ranges = [(1e-4, 2), (0.01, 3), (0.01, 1), (0.01, 10), (1, 365), (0.3, 1), (1e-4, 0.2)]
    force, screening, *others = (np.exp(rng.uniform(*np.log(r), 100_000)) for r in ranges)
    parameters = Parameters(*others, rng.integers(2, size=len(force)))
    tests, diagnoses, prevalence = plain_model(force, screening, *parameters)
    found = invert(tests, diagnoses, parameters)
    np.testing.assert_allclose(found.prevalence[found.valid], prevalence[found.valid], 1e-6)
    assert found.valid.all()


@pytest.mark.parametrize(
    ("force", "screening", "parameters", "prevalence"),
    [
        (1.645, 0.2242, (0.8722, 2.905, 1.181, 0.3029, 0.1792), 0.7748),
        (0.4096, 1.254, (0.9326, 7.831, 1.822, 0.3459, 0.1849), 0.2660),
        (1, 3, (0.9, 5, 1, 0.3, 0.2), 0.4341),  # positivity is below ε
    ],
)
def test_a_very_poor_test_still_has_its_solution(force, screening, parameters, prevalence):
    tests, diagnoses, _ = plain_model(force, screening, *parameters)
    found = invert(tests, diagnoses, Parameters(*parameters))
    assert found.valid
    assert found[:3] == pytest.approx((force, screening, prevalence), rel=1e-3)


def extreme_states():
    """Rates and parameters well past a prior's allowed means, where its draws can fall."""
    rng = np.random.default_rng(2)
    ranges = [
        (1e-4, 50),
        (0.01, 30),
        (0.01, 0.99),
        (0.01, 30),
        (0.3, 500),
        (0.1, 1),
        (1e-4, 0.5),
    ]
    force, screening, *others = (np.exp(rng.uniform(*np.log(r), 20_000)) for r in ranges)
    parameters = Parameters(*others, rng.integers(2, size=len(force)))
    return *plain_model(force, screening, *parameters), parameters


def test_counts_from_any_steady_state_are_never_refused():
    tests, diagnoses, _, parameters = extreme_states()
    found = invert(tests, diagnoses, parameters)
    assert found.valid.all()
    again = plain_model(found.force, found.screening, *parameters)
    np.testing.assert_allclose(again, [tests, diagnoses, found.prevalence], 1e-6)


def test_calibration_to_any_steady_state_is_never_refused():
    *seen, parameters = extreme_states()
    share = symptomatic_share(*seen, parameters)
    assert ((share > 0) & (share <= 1)).all()
    # Where two shares would do, the one found need not be the one that made the counts.
    assert np.isclose(share, parameters.symptomatic, rtol=1e-5).mean() > 0.9


def test_a_search_for_one_draw_leaves_the_others_as_they_were():
    poor = Parameters(0.8722, 2.905, 1.181, 0.3029, 0.1792)
    seen = np.array([plain_model(1.645, 0.2242, *poor)[:2], (0.1956, 0.0167), (0.2, 1e-4)])
    found = invert(*seen.T, Parameters(*np.transpose([poor, MEN, MEN])))
    assert found.valid.tolist() == [True, True, False]
    assert found.prevalence[:2] == pytest.approx([0.7748, 0.021282], rel=1e-3)
    assert found.prevalence[2] == pytest.approx(invert(0.2, 1e-4, MEN).prevalence)


@given(st.floats(1e-3, 20), st.floats(0, 1.5), parameter_sets)
def test_a_valid_solution_gives_back_its_counts(tests, positivity, parameters):
    found = invert(tests, tests * positivity, parameters)
    if found.valid:
        again = plain_model(found.force, found.screening, *parameters)
        assert again[:2] == pytest.approx((tests, tests * positivity), rel=1e-7)
        assert parameters.false_positive < positivity < parameters.sensitivity
    else:
        assert np.isnan(found.masked().prevalence)


def test_validity_ends_at_the_false_positive_rate_and_the_sensitivity():
    positivity = np.array([0.00313, 0.00315, 0.9709, 0.9711])
    found = invert(0.2, 0.2 * positivity, MEN)
    assert found.valid.tolist() == [False, True, True, False]
    assert found.prevalence[0] < 0 and found.screening[-1] < 0, "nothing is clipped"


def test_counts_that_need_more_than_everyone_infected_are_not_valid():
    # With w = 0 and everyone infected, positivity is σ(1 − sS/T), which is below σ.
    tests, diagnoses, _ = plain_model(1e9, 3, *MEN)
    assert diagnoses * 1.01 < MEN.sensitivity * tests
    assert invert(tests, diagnoses * np.array([0.99, 1.01]), MEN).valid.tolist() == [1, 0]


@pytest.mark.filterwarnings("error")
def test_missing_and_empty_counts_are_not_valid():
    found = invert(np.array([0, np.nan, 0.2, np.inf]), np.array([0, 0.01, np.nan, 1]), MEN)
    assert not found.valid.any()


def test_no_share_calibrates_a_prevalence_above_positivity_or_far_below_it():
    found = symptomatic_share(0.2, 0.016, np.array([0.09, 0.02, 0.0005]), MEN)
    assert np.isnan(found).tolist() == [True, False, True]


def test_following_the_state_matches_numerical_integration():
    def change(_, state):
        well, silent, ill = state
        silent = 0.1 * 0.51 * well - (0.47 + 0.971 * 0.3) * silent
        ill = 0.1 * 0.49 * well - 0.971 * (0.3 + 14.4) * ill
        return -silent - ill, silent, ill

    start, times = State(0.9, 0.07, 0.03), np.array([0.1, 1, 60])
    expected = solve_ivp(change, (0, 60), start, t_eval=times, rtol=1e-10, atol=1e-13).y
    found = lag.follow(start, flows(0.1, 0.3, MEN), times)
    np.testing.assert_allclose(found, expected, rtol=1e-7)
    assert found.prevalence[-1] == pytest.approx(plain_model(0.1, 0.3, *MEN)[2])


@pytest.mark.parametrize("rates", [Flows(0.05, 0.04, 0.8, 14), Flows(0.5, 0, 1, 1.5)])
def test_a_years_end_and_mean_match_integration_even_at_equal_eigenvalues(rates):
    def change(_, values):
        return [*derivatives(State(*values[:3]), rates), *values[:3]]

    start = State(0.9, 0.07, 0.03)
    expected = solve_ivp(change, (0, 1), [*start, 0, 0, 0], rtol=1e-10, atol=1e-13).y[:, -1]
    end = after(start, rates, 1)
    np.testing.assert_allclose([*end, *yearly_mean(start, end, rates)], expected, rtol=1e-7)
