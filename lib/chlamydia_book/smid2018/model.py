"""Infection, immunity and testing within one group, in plain arithmetic. Rates are per year."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Value


class Parameters(NamedTuple):
    """What the paper fits. The defaults are model 4's means, as printed in Table 2."""

    transmission_probability: Value = 0.84  # β, per partnership
    assortativity: Value = 0.84  # ε
    symptomatic_men: Value = 0.1  # q_M
    symptomatic_women: Value = 0.1  # q_F
    targeting_start: Value = 6.04  # η₁
    targeting_decay: Value = 0.98  # η₂
    immunity: Value = 0.72  # κ


SYMBOLS = Parameters(r"\beta", r"\epsilon", "q_M", "q_F", r"\eta_1", r"\eta_2", r"\kappa")
# The least and the most that each can be.
POSSIBLE = Parameters((0, 1), (0, 1), (0, 1), (0, 1), (1, np.inf), (0, np.inf), (0, 1))


class Constants(NamedTuple):
    """What the paper holds fixed (Table 1)."""

    clearance_rate: Value = 365 / 433  # γ
    care_rate: Value = 365 / 33  # χ^S, at which people with symptoms are tested
    treatment_success: Value = 0.921  # ω
    reinfection_avoided: Value = 0.806  # r
    switching_rate: Value = 1.0  # m, at which people draw their activity class afresh

    @property
    def cure(self) -> Value:
        """e = ωr, the chance that a treatment leaves a person uninfected."""
        return self.treatment_success * self.reinfection_avoided

    def scaled(self, name: str, factor: float) -> "Constants":
        """A copy with one constant multiplied by `factor`."""
        return self._replace(**{name: factor * getattr(self, name)})


TABLE_1 = Constants()
# The constants that the paper's sensitivity analysis scales, with their symbols.
SCALED = {"clearance_rate": r"\gamma", "reinfection_avoided": "r", "care_rate": r"\chi^S"}


class State(NamedTuple):
    """The six infection states."""

    susceptible: Value  # S
    first_silent: Value  # I^A
    first_symptomatic: Value  # I^S
    immune: Value  # R, partly immune
    repeat_silent: Value  # Y^A
    repeat_symptomatic: Value  # Y^S


def derivatives(
    state: State,
    force: Value,
    screening: Value,
    symptomatic: Value,
    immunity: Value,
    constants: Constants,
) -> State:
    """Change by infection and recovery, given λ, χ^A, q and κ. Ageing comes on top."""
    first = force * state.susceptible
    repeat = (1 - immunity) * force * state.immune
    screened = constants.cure * screening
    cared_for = constants.cure * constants.care_rate
    ended = constants.clearance_rate + screened
    return State(
        screened * state.first_silent + cared_for * state.first_symptomatic - first,
        (1 - symptomatic) * first - ended * state.first_silent,
        symptomatic * first - cared_for * state.first_symptomatic,
        constants.clearance_rate * state.first_silent
        + ended * state.repeat_silent
        + cared_for * state.repeat_symptomatic
        - repeat,
        (1 - symptomatic) * repeat - ended * state.repeat_silent,
        symptomatic * repeat - cared_for * state.repeat_symptomatic,
    )


def targeting(
    start: Value, decay: Value, volume: Value, exp: Callable[[Value], Value] = np.exp
) -> Value:
    """η, the screening rate of the infected over that of the uninfected (equation 1).

    `volume` is Ξ: screening tests per person per year, times the width of the age class.
    """
    return 1 + (start - 1) * exp(-decay * volume)


def screening_rate(ratio: Value, volume: Value, uninfected: Value, silent: Value) -> Value:
    """χ^A, the rate at which a symptomless infection is screened (equation 2)."""
    return ratio * volume / (uninfected + ratio * silent)
