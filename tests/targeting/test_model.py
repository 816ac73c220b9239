import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from chlamydia_book.targeting.model import Parameters, course, faded, steady_state

WORKED = Parameters(targeting=2, symptomatic=0.16, clearance=0.7, cure=0.85)
DIAGNOSES, NEGATIVES = np.array([0.03, 0.033]), np.array([0.3, 0.45])


def test_the_worked_case():
    found = course(DIAGNOSES, NEGATIVES, WORKED)
    assert found.prevalence == pytest.approx([0.033486, 0.027535], abs=1e-6)
    assert found.incidence == pytest.approx([0.048940, 0.047324], abs=1e-6)
    assert found.steady[1] == pytest.approx(0.026249, abs=1e-6)
    assert found.approach[1] == pytest.approx(5.6101, rel=1e-5)


@given(
    st.floats(1e-6, 3),
    st.floats(1e-4, 3),
    st.builds(
        Parameters,
        st.floats(0.1, 50),
        st.floats(0.01, 0.99),
        st.floats(0.01, 10),
        st.floats(0.05, 1),
    ),
)
def test_the_steady_state_is_a_share_that_returns_the_diagnoses(
    diagnoses, negatives, given
):
    steady = steady_state(diagnoses, negatives, given)
    assert 0 < steady < 1
    screening = given.targeting * negatives / (1 - steady)
    infections = (
        (given.clearance + given.cure * screening) * steady / (1 - given.symptomatic)
    )
    found = screening * steady + given.symptomatic * infections / given.cure
    assert found == pytest.approx(diagnoses, rel=1e-6)


def test_carry_over_agrees_with_integrating_the_equations():
    diagnoses, negatives = np.array([0.03, 0.01, 0.02]), np.array([0.3, 0.02, 0.05])
    eta, q, gamma, e = WORKED
    found = course(diagnoses, negatives, WORKED)
    start = found.steady[0]
    for year, rate in enumerate(diagnoses):
        h = eta * negatives[year] / (1 - found.steady[year])

        def flows(_, state, rate=rate, h=h):
            infections = e * (rate - h * state[0]) / q
            return (1 - q) * infections - (gamma + e * h) * state[0], state[0]

        start, average = solve_ivp(flows, (0, 1), [start, 0], rtol=1e-10, atol=1e-13).y[
            :, -1
        ]
        assert found.prevalence[year] == pytest.approx(average, rel=1e-7)


def test_with_no_screening_every_diagnosis_is_symptomatic():
    found = course(np.array([0.01]), np.array([1e-12]), WORKED)
    assert found.symptomatic_share == pytest.approx(1)


def test_targeting_fades_as_testing_grows():
    assert faded(2, 0.5, np.array([0.3, 1.2])) == pytest.approx([2, 1])
