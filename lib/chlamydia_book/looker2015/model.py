"""Transmission among activity classes, and its equilibrium. Time is in years."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.looker2015.activity import TABLE_1, Classes, class_prevalences
from chlamydia_book.looker2015.activity import class_prevalence as class_prevalence
from chlamydia_book.mixing import mixing_probability

CLASS_SHARES, PARTNER_RATES = TABLE_1
OFFERED_SHARES = TABLE_1.offered


@dataclass(frozen=True)
class Inputs:
    """The model's inputs, by default as Table 1 prints them.

    Any but the activity classes may be an array, with a value for each case to be solved.
    """

    transmission_probability: Value = 0.346  # β, per partnership
    additional_coverage: Value = 0.119  # v, tests per person per year
    partners_notified: Value = 0.4  # n, per treated index case
    treatment_seeking: Value = 0.2  # s, per infected person per year
    treated_share: Value = 0.91  # D
    seeker_positivity: Value = 0.2  # π_s
    partner_positivity: Value = 0.3  # π_p
    clearance_rate: Value = 1.0  # δ, per year
    ageing_rate: Value = 0.1  # α, per year; also the rate of entry
    assortativity: Value = 0.2  # ε
    women: Value = 335_518  # aged 15-24, mid-2010
    men: Value = 349_417
    pid_risk: Value = 0.16  # per infection in a woman
    tfi_risk: Value = 0.02
    test_cost: Value = 45.0  # £
    partner_cost: Value = 114.0
    pid_cost: Value = 163.0
    tfi_cost: Value = 2115.0
    pid_utility: Value = 0.9
    tfi_utility: Value = 0.76
    pid_years: Value = 0.25
    tfi_years: Value = 1.0
    class_shares: tuple[float, ...] = tuple(CLASS_SHARES.tolist())  # r
    partner_rates: tuple[float, ...] = tuple(PARTNER_RATES.tolist())  # c, per year

    def but(self, **changes: Value) -> "Inputs":
        """A copy with some inputs changed."""
        return replace(self, **changes)

    def scaled(self, factor: Value, *names: str) -> "Inputs":
        """A copy with the named inputs multiplied by `factor`."""
        return self.but(**{name: getattr(self, name) * factor for name in names})

    @property
    def classes(self) -> Classes:
        """The activity classes, as arrays."""
        return Classes(np.array(self.class_shares), np.array(self.partner_rates))

    @property
    def index_rate(self) -> Value:
        """Rate at which an infected person is found and treated, D (s + v)."""
        return self.treated_share * (self.treatment_seeking + self.additional_coverage)

    @property
    def recovery_rate(self) -> Value:
        """ω: natural clearance, treatment, and the cured partners of those treated."""
        cured_partners = self.partners_notified * self.partner_positivity
        return self.clearance_rate + self.index_rate * (1 + cured_partners)

    @property
    def exit_rate(self) -> Value:
        """γ: the rate at which an infection ends, by recovery or by ageing out."""
        return self.recovery_rate + self.ageing_rate


class State(NamedTuple):
    """Shares of the whole population: S, CT, R and CT' of each class."""

    never_infected: Value
    first_infection: Value
    recovered: Value
    repeat_infection: Value


def derivatives(
    state: State, force: Value, recovery: Value, ageing: Value, share: Value
) -> State:
    """Change per year in the states of a class that holds `share` of the population."""
    never, first, recovered, repeat = state
    return State(
        ageing * share - (force + ageing) * never,
        force * never - (recovery + ageing) * first,
        recovery * (first + repeat) - (force + ageing) * recovered,
        force * recovered - (recovery + ageing) * repeat,
    )


def mixing_matrix(assortativity: Value, classes: Classes = TABLE_1) -> Array:
    """ρ, with one's own class in the rows and the partner's in the columns."""
    own = np.asarray(assortativity)[..., None, None]
    return mixing_probability(own, np.eye(len(classes.shares)), classes.offered)


def contact_matrix(assortativity: Value, classes: Classes = TABLE_1) -> Array:
    """c_i ρ_ij: the partners a year that someone in class i takes from class j."""
    return classes.rates[:, None] * mixing_matrix(assortativity, classes)


def force_of_infection(inputs: Inputs, prevalences: Array) -> Array:
    """λ in each class, from the prevalence in each class."""
    contacts = contact_matrix(inputs.assortativity, inputs.classes)
    return inputs.transmission_probability * contacts @ prevalences


def effective_partner_rate(assortativity: Value, classes: Classes = TABLE_1) -> Array:
    """Λ, the largest eigenvalue of the matrix c_i ρ_ij."""
    return np.linalg.eigvals(contact_matrix(assortativity, classes)).real.max(axis=-1)


def reproduction_number(inputs: Inputs) -> Array:
    """R0 = Λ β / γ."""
    potential = inputs.transmission_probability / inputs.exit_rate
    return potential * effective_partner_rate(inputs.assortativity, inputs.classes)


def prevalence_by_class(inputs: Inputs) -> Array:
    """Prevalence in each class (last axis) at equilibrium."""
    potential = inputs.transmission_probability / inputs.exit_rate
    return class_prevalences(potential, inputs.assortativity, inputs.classes)


def equilibrium_prevalence(inputs: Inputs) -> Array:
    """Prevalence in the whole population at equilibrium."""
    return prevalence_by_class(inputs) @ inputs.classes.shares


def equilibrium_state(inputs: Inputs) -> State:
    """Every class's four states at equilibrium, for inputs that are single numbers."""
    shares, prevalences = inputs.classes.shares, prevalence_by_class(inputs)
    force = force_of_infection(inputs, prevalences)
    never = inputs.ageing_rate * shares / (inputs.ageing_rate + force)
    first = force * never / inputs.exit_rate
    infected = shares * prevalences
    return State(never, first, shares - infected - never, infected - first)


def trajectory(start: State, inputs: Inputs, years: Array) -> tuple[Array, Array]:
    """Prevalence and incidence at each of `years`, from every class's four equations."""
    shares = inputs.classes.shares
    # The force on each class (rows) from a unit of infected people in each (columns).
    forces = force_of_infection(inputs, np.diag(1 / shares))
    rates = (inputs.recovery_rate, inputs.ageing_rate, shares)

    def change(_: float, flat: Array) -> Array:
        state = State(*flat.reshape(4, -1))
        force = forces @ (state.first_infection + state.repeat_infection)
        return np.concatenate(derivatives(state, force, *rates))

    solution = solve_ivp(
        change, (0, years[-1]), np.ravel(start), "LSODA", years, rtol=1e-10, atol=1e-13
    )
    never, first, recovered, repeat = solution.y.reshape(4, len(shares), -1)
    infected = np.maximum(first + repeat, 0)  # the solver may overshoot an extinction
    return infected.sum(axis=0), (forces @ infected * (never + recovered)).sum(axis=0)
