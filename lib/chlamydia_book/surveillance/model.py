"""The forward model: from infection and screening to tests, diagnoses and prevalence."""

from typing import NamedTuple

from chlamydia_book.arithmetic import Value
from chlamydia_book.uas import Flows, State, steady_state


class Parameters(NamedTuple):
    """What the counts cannot tell. Rates are per year."""

    symptomatic: Value  # p: the share of new infections with symptoms
    clearance: Value  # λ: natural clearance of an infection without symptoms
    care_seeking: Value  # τ: testing prompted by symptoms
    sensitivity: Value  # σ
    false_positive: Value  # ε
    # w: 1 if a person with symptoms who is found by screening counts as a diagnosis, as in
    # the authors' written equation; 0 if not, as in the function behind their estimates.
    counted: Value = 0


class Outcome(NamedTuple):
    """A steady state, per sexually active person. Rates are per year."""

    test_rate: Value  # T
    diagnosis_rate: Value  # D
    prevalence: Value
    incidence: Value


def flows(force: Value, screening: Value, parameters: Parameters) -> Flows:
    """The rates between states, at a force of infection f and a screening rate s."""
    symptomatic, clearance, care_seeking, sensitivity, *_ = parameters
    return Flows(
        force * (1 - symptomatic),
        force * symptomatic,
        clearance + sensitivity * screening,
        sensitivity * (screening + care_seeking),
    )


def observed(state: State, screening: Value, parameters: Parameters) -> tuple[Value, Value]:
    """Tests T and diagnoses D, per person per year."""
    prompted = parameters.care_seeking * state.symptomatic
    screened = screening * (state.asymptomatic + parameters.counted * state.symptomatic)
    false = parameters.false_positive * screening * state.uninfected
    return screening + prompted, parameters.sensitivity * (screened + prompted) + false


def forward(force: Value, screening: Value, parameters: Parameters) -> Outcome:
    """What is seen, and what is not, once infections begin as fast as they end."""
    state = steady_state(flows(force, screening, parameters))
    tests, diagnoses = observed(state, screening, parameters)
    return Outcome(tests, diagnoses, state.prevalence, force * state.uninfected)
