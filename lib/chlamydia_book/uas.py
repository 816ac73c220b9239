"""The model with three states: uninfected (U), asymptomatic (A) and symptomatic (S)."""

from typing import NamedTuple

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
