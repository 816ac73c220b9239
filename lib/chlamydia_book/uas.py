"""The model with three states: uninfected (U), asymptomatic (A) and symptomatic (S)."""

from typing import NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Value


class Flows(NamedTuple):
    """The four rates between states, per year: α_UA, α_US, α_AU and α_SU."""

    into_asymptomatic: Value
    into_symptomatic: Value
    out_of_asymptomatic: Value
    out_of_symptomatic: Value


class State(NamedTuple):
    """Shares of the population in U, A and S."""

    uninfected: Value
    asymptomatic: Value
    symptomatic: Value

    @property
    def prevalence(self) -> Value:
        """The share infected, A + S."""
        return self.asymptomatic + self.symptomatic


def derivatives(state: State, flows: Flows) -> State:
    """Change per year in each state."""
    asymptomatic = (
        flows.into_asymptomatic * state.uninfected
        - flows.out_of_asymptomatic * state.asymptomatic
    )
    symptomatic = (
        flows.into_symptomatic * state.uninfected
        - flows.out_of_symptomatic * state.symptomatic
    )
    return State(-asymptomatic - symptomatic, asymptomatic, symptomatic)


def steady_state(flows: Flows) -> State:
    """The shares at which inflow and outflow balance."""
    asymptomatic_odds = flows.into_asymptomatic / flows.out_of_asymptomatic
    symptomatic_odds = flows.into_symptomatic / flows.out_of_symptomatic
    uninfected = 1 / (1 + asymptomatic_odds + symptomatic_odds)
    return State(uninfected, asymptomatic_odds * uninfected, symptomatic_odds * uninfected)


def after(start: State, flows: Flows, years: Value) -> State:
    """The state some years on, at constant rates. The equations are linear, so this is exact."""
    into_a, into_s, out_of_a, out_of_s = flows
    steady = steady_state(flows)
    gap = State(*(now - then for now, then in zip(start, steady, strict=True)))
    # Any gap dies away at two rates, the eigenvalues, which are `apart` from one another.
    apart = np.sqrt((into_a + out_of_a - into_s - out_of_s) ** 2 + 4 * into_a * into_s)
    slow = (into_a + out_of_a + into_s + out_of_s - apart) / 2
    apart = np.maximum(apart, 1e-100)  # equal rates are the limit
    left, mixed = np.exp(-slow * years), -np.expm1(-apart * years) / apart
    parts = zip(steady, gap, derivatives(start, flows), strict=True)
    return State(
        *(end + left * (g + mixed * (slope + slow * g)) for end, g, slope in parts)
    )


def yearly_mean(start: State, end: State, flows: Flows) -> State:
    """The average state over a year that began and ended so: its flows make up the change."""
    into_a, into_s, out_of_a, out_of_s = flows
    lag_a = (end.asymptomatic - start.asymptomatic) / out_of_a
    lag_s = (end.symptomatic - start.symptomatic) / out_of_s
    uninfected = (1 + lag_a + lag_s) / (1 + into_a / out_of_a + into_s / out_of_s)
    return State(
        uninfected,
        into_a * uninfected / out_of_a - lag_a,
        into_s * uninfected / out_of_s - lag_s,
    )
