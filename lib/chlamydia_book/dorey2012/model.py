"""The paper's equations. Time is in months."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.dorey2012.population import Population

# Table A4: the power of α in a partnership, by the two activities (low, medium, high).
_LOWER = np.minimum.outer(np.arange(3), np.arange(3))
SCHEMES = {
    "a": _LOWER,
    "b": np.maximum.outer(np.arange(3), np.arange(3)),
    "c": np.minimum(_LOWER, 1),
}


@dataclass(frozen=True, eq=False)
class Inputs:
    """The model's inputs. Those typed Value may be arrays, which run as one batch."""

    population: Population
    transmission_rate: Value = 1.0  # β, per low-activity partnership; to be fitted
    activity_scaling: Value = 1.0  # α; to be fitted
    duration_months: float = 12.0  # D
    treatment_seeking: float = 0.0  # φ
    efficacy: float = 0.95  # ρ
    assortativity: float = 0.5  # ε
    scheme: str = "a"
    notified_share: Value = 0.2  # χ
    reinfected_share: Value = 0.4  # ω
    testing_scale: Value = 1.0  # κ
    tracing_months: Value = 1.0  # of new partners, whom equation 5 reaches
    tracing_as_printed: bool = False  # equation 4 with the cases found in place of I
    current_ratio: bool = False  # diagnoses are divided by this month's prevalence

    def but(self, **changes: Any) -> "Inputs":
        """A copy with some inputs changed."""
        return replace(self, **changes)

    @property
    def course(self) -> tuple[float, float, float]:
        """D, φ and ρ, in the order that `step` takes them."""
        return self.duration_months, self.treatment_seeking, self.efficacy


class State(NamedTuple):
    """Numbers of people: S, T and I."""

    susceptible: Value
    treated: Value
    infected: Value


def step(
    state: State,
    force: Value,
    found: Value,
    mortality: Value,
    duration: Value,
    seeking: Value,
    efficacy: Value,
) -> State:
    """Equation 1: a cohort one month on, given λ, τ (`found`), μ, D, φ and ρ."""
    susceptible, treated, infected = state
    new, cleared = force * susceptible, infected / duration
    cured, failed = efficacy * treated, (1 - efficacy) * treated
    return State(
        (1 - mortality) * (susceptible + cured) - new + cleared,
        seeking * new + found,
        (1 - mortality) * (infected + failed) + (1 - seeking) * new - cleared - found,
    )


@lru_cache(maxsize=8)
def step_matrices(duration: float, seeking: float, efficacy: float) -> Array:
    """`step` as 3 × 3 matrices: a constant, and the parts that λ, τ / I and μ multiply."""
    unit = State(*np.eye(3))
    matrices = np.array(
        [
            step(unit, force, treated * unit.infected, deaths, duration, seeking, efficacy)
            for force, treated, deaths in np.eye(4, 3, -1)
        ]
    )
    matrices[1:] -= matrices[0]
    matrices.flags.writeable = False  # the cache hands out this very array
    return matrices


def pair_rates(transmission_rate: Value, activity_scaling: Value, scheme: str) -> Array:
    """Table A4: ζ, with the two partners' activities in the last two axes."""
    rate = np.asarray(transmission_rate)[..., None, None]
    return rate * np.asarray(activity_scaling)[..., None, None] ** SCHEMES[scheme]


def transmission(inputs: Inputs) -> Array:
    """K ζ, the weights of equation 2: by own group, partner's band and partner's activity."""
    rates = pair_rates(inputs.transmission_rate, inputs.activity_scaling, inputs.scheme)
    partnerships = inputs.population.partnerships(inputs.assortativity)
    return partnerships * rates[..., None, None, :, None, :]


def lasting_share(notified: Value, reinfected: Value) -> Value:
    """Equation 3: the share of cases found by testing who are not reinfected at once."""
    return 1 - reinfected * (1 - notified)


def partners_per_case(notified: Value, infected: Value, partners: Value) -> Value:
    """Equation 7, from the number infected and the yearly new partners in each group."""
    return notified * (infected * partners).sum() / infected.sum()
