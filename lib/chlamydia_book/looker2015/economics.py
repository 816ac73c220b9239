"""Tests, complications, costs and QALYs, all per year."""

from dataclasses import dataclass

import numpy as np

from chlamydia_book.arithmetic import Value
from chlamydia_book.looker2015.model import Inputs, equilibrium_prevalence

# £ per QALY: the range that the paper's abstract takes as the limit of good value.
THRESHOLDS = (20_000, 30_000)
NO_CHANGE = 1e-9  # QALYs a year: a smaller difference may be the solver's rounding


@dataclass(frozen=True)
class Outcomes:
    """What a strategy brings in a year. Cases and costs are national totals."""

    prevalence: Value
    incidence: Value  # per person
    coverage: Value  # all tests, per person
    pid_cases: Value
    tfi_cases: Value
    testing_cost: Value  # £
    total_cost: Value  # £
    qalys_lost: Value


def tests_per_person(inputs: Inputs, prevalence: Value) -> tuple[Value, Value, Value]:
    """Additional tests, tests of people who seek treatment, and tests of partners."""
    return (
        inputs.additional_coverage,
        inputs.treatment_seeking * prevalence / inputs.seeker_positivity,
        inputs.partners_notified * inputs.index_rate * prevalence,
    )


def account(inputs: Inputs, prevalence: Value, incidence: Value) -> Outcomes:
    """The outcomes of a year with this prevalence and incidence."""
    additional, seeking, partners = tests_per_person(inputs, prevalence)
    pid = inputs.women * incidence * inputs.pid_risk
    tfi = inputs.women * incidence * inputs.tfi_risk
    testing_cost = (inputs.women + inputs.men) * (
        inputs.test_cost * (additional + seeking) + inputs.partner_cost * partners
    )
    return Outcomes(
        prevalence=prevalence,
        incidence=incidence,
        coverage=additional + seeking + partners,
        pid_cases=pid,
        tfi_cases=tfi,
        testing_cost=testing_cost,
        total_cost=testing_cost + inputs.pid_cost * pid + inputs.tfi_cost * tfi,
        qalys_lost=pid * (1 - inputs.pid_utility) * inputs.pid_years
        + tfi * (1 - inputs.tfi_utility) * inputs.tfi_years,
    )


def outcomes(inputs: Inputs) -> Outcomes:
    """The outcomes at equilibrium, where infections begin as fast as they end."""
    prevalence = equilibrium_prevalence(inputs)
    return account(inputs, prevalence, inputs.exit_rate * prevalence)


def no_testing(inputs: Inputs) -> Inputs:
    """The paper's comparator: nobody is tested, not even those who seek treatment."""
    return inputs.but(additional_coverage=0.0, treatment_seeking=0.0)


def seeking_only(inputs: Inputs) -> Inputs:
    """No additional testing, but care for those who seek it and for their partners."""
    return inputs.but(additional_coverage=0.0)


def increments(strategy: Outcomes, comparator: Outcomes) -> tuple[Value, Value]:
    """Extra cost and QALYs gained."""
    return (
        strategy.total_cost - comparator.total_cost,
        comparator.qalys_lost - strategy.qalys_lost,
    )


def per_qaly(cost: Value, gain: Value) -> Value:
    """Extra cost over QALYs gained. NaN if health is unchanged."""
    return cost / np.where(np.abs(gain) > NO_CHANGE, gain, np.nan)


def against(strategy: Inputs, comparator: Inputs | None = None) -> tuple[Value, Value]:
    """Extra cost and QALYs gained at equilibrium, by default against no testing."""
    return increments(outcomes(strategy), outcomes(comparator or no_testing(strategy)))


def cost_per_qaly(strategy: Inputs, comparator: Inputs | None = None) -> Value:
    """The ICER at equilibrium, by default against no testing. NaN if health is unchanged."""
    return per_qaly(*against(strategy, comparator))


def price_of_health(strategy: Inputs, comparator: Inputs | None = None) -> Value:
    """The ICER, but NaN unless health is gained, so that below zero always means a saving."""
    cost, gain = against(strategy, comparator)
    return per_qaly(cost, np.maximum(gain, 0))
