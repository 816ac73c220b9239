"""Transmission among three activity classes, and its equilibrium. Time is in years."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize.elementwise import find_root

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.mixing import mixing_probability

# Table 1: the share of people in each activity class (r), and their partners a year (c).
CLASS_SHARES = np.array([0.702, 0.230, 0.068])
PARTNER_RATES = np.array([0.674, 2.538, 9.452])
OFFERED_SHARES = CLASS_SHARES * PARTNER_RATES / (CLASS_SHARES @ PARTNER_RATES)  # w


@dataclass(frozen=True)
class Inputs:
    """The model's inputs, by default as Table 1 prints them. Any may be an array."""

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

    def but(self, **changes: Value) -> "Inputs":
        """A copy with some inputs changed."""
        return replace(self, **changes)

    def scaled(self, factor: Value, *names: str) -> "Inputs":
        """A copy with the named inputs multiplied by `factor`."""
        return self.but(**{name: getattr(self, name) * factor for name in names})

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


def mixing_matrix(assortativity: Value) -> Array:
    """ρ, with one's own class in the rows and the partner's in the columns."""
    own = np.asarray(assortativity)[..., None, None]
    return mixing_probability(own, np.eye(len(CLASS_SHARES)), OFFERED_SHARES)


def force_of_infection(inputs: Inputs, prevalences: Array) -> Array:
    """λ in each class, from the prevalence in each class."""
    among_partners = mixing_matrix(inputs.assortativity) @ prevalences
    return inputs.transmission_probability * PARTNER_RATES * among_partners


def effective_partner_rate(assortativity: Value) -> Array:
    """Λ, the largest eigenvalue of the matrix c_i ρ_ij."""
    contacts = PARTNER_RATES[:, None] * mixing_matrix(assortativity)
    return np.linalg.eigvals(contacts).real.max(axis=-1)


def reproduction_number(inputs: Inputs) -> Array:
    """R0 = Λ β / γ."""
    potential = inputs.transmission_probability / inputs.exit_rate
    return potential * effective_partner_rate(inputs.assortativity)


def class_prevalence(reach: Value, assortativity: Value, pool: Value) -> Value:
    """Equilibrium prevalence in a class with a = κ c (`reach`), given M (`pool`).

    M is the prevalence in the common pool of partners. This is the non-negative root of
    a ε y² + b y − a g = 0, in the form that holds for ε = 0 too.
    """
    outside = (1 - assortativity) * pool
    linear = 1 + reach * (outside - assortativity)
    root = (linear**2 + 4 * reach**2 * assortativity * outside) ** 0.5
    return 2 * reach * outside / (linear + root)


def class_prevalences(potential: Value, assortativity: Value) -> Array:
    """Equilibrium prevalence in each class (last axis), where `potential` is κ = β / γ."""

    def by_class(pool: Array, potential: Array, assortativity: Array) -> Array:
        reach, own = potential[..., None] * PARTNER_RATES, assortativity[..., None]
        with np.errstate(divide="ignore", invalid="ignore"):
            plain = class_prevalence(reach, own, pool[..., None])
            # Where b < 0 that form loses its digits; the root's other form does not.
            outside = (1 - own) * pool[..., None]
            linear = 1 + reach * (outside - own)
            root = np.sqrt(linear**2 + 4 * reach**2 * own * outside)
            return np.where(
                linear > 0, plain, np.nan_to_num((root - linear) / (2 * reach * own))
            )

    def excess(pool: Array, potential: Array, assortativity: Array) -> Array:
        # Dividing by M removes the disease-free root.
        return by_class(pool, potential, assortativity) @ OFFERED_SHARES / pool - 1

    arguments = np.broadcast_arrays(
        np.asarray(potential, float), np.asarray(assortativity, float)
    )
    found = find_root(excess, (1e-14, 1.0), args=tuple(arguments))
    endemic = by_class(np.asarray(found.x), *arguments)
    # With no root in the bracket, R0 is at most 1.
    without_root = np.where(np.isnan(arguments[0]), np.nan, 0.0)
    return np.where(np.asarray(found.success)[..., None], endemic, without_root[..., None])


def equilibrium_prevalence(inputs: Inputs) -> Array:
    """Prevalence in the whole population at equilibrium."""
    potential = inputs.transmission_probability / inputs.exit_rate
    return class_prevalences(potential, inputs.assortativity) @ CLASS_SHARES


def equilibrium_state(inputs: Inputs) -> State:
    """All twelve states at equilibrium, for inputs that are single numbers."""
    potential = inputs.transmission_probability / inputs.exit_rate
    prevalences = class_prevalences(potential, inputs.assortativity)
    force = force_of_infection(inputs, prevalences)
    never = inputs.ageing_rate * CLASS_SHARES / (inputs.ageing_rate + force)
    first = force * never / inputs.exit_rate
    infected = CLASS_SHARES * prevalences
    return State(never, first, CLASS_SHARES - infected - never, infected - first)


def trajectory(start: State, inputs: Inputs, years: Array) -> tuple[Array, Array]:
    """Prevalence and incidence at each of `years`, from the twelve equations."""

    def force_in(state: State) -> Array:
        infected = state.first_infection + state.repeat_infection
        return force_of_infection(inputs, infected / CLASS_SHARES)

    def change(_: float, flat: Array) -> Array:
        state = State(*flat.reshape(4, -1))
        rates = (force_in(state), inputs.recovery_rate, inputs.ageing_rate, CLASS_SHARES)
        return np.ravel(derivatives(state, *rates))

    solution = solve_ivp(
        change, (0, years[-1]), np.ravel(start), "LSODA", years, rtol=1e-10, atol=1e-13
    )
    states = [State(*flat.reshape(4, -1)) for flat in solution.y.T]
    prevalence = [(s.first_infection + s.repeat_infection).sum() for s in states]
    incidence = [force_in(s) @ (s.never_infected + s.recovered) for s in states]
    return np.array(prevalence), np.array(incidence)
