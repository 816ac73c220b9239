"""Infection and testing in one group of people, at steady state.

The formulas take floats, NumPy or JAX arrays, and SymPy symbols.
"""

from collections.abc import Callable
from types import ModuleType
from typing import NamedTuple

import numpy as np

from chlamydia_book import uas
from chlamydia_book.arithmetic import Value


class Rates(NamedTuple):
    """The model's parameters. All but the share are per year."""

    force_of_infection: Value  # f
    screening_rate: Value  # s
    symptomatic_share: Value  # p, of new infections
    clearance_rate: Value  # λ
    treatment_seeking: Value  # τ
    notification_uninfected: Value = 0  # n_U; the main model has no partner notification
    notification_infected: Value = 0  # n_A, of those without symptoms


class Tests(NamedTuple):
    """Tests per person per year, by their reason and result."""

    symptomatic_diagnosed: Value
    other_positive: Value
    other_negative: Value
    notified_positive: Value
    notified_negative: Value


OUTCOMES = ("not_tested", *Tests._fields)
POSITIVE = ("symptomatic_diagnosed", "other_positive", "notified_positive")
NOTIFIED = ("notified_positive", "notified_negative")


def flows(rates: Rates) -> uas.Flows:
    """The rates of moving between the three states."""
    recovery = rates.clearance_rate + rates.screening_rate
    return uas.Flows(
        into_asymptomatic=rates.force_of_infection * (1 - rates.symptomatic_share),
        into_symptomatic=rates.force_of_infection * rates.symptomatic_share,
        out_of_asymptomatic=recovery + rates.notification_infected,
        out_of_symptomatic=recovery + rates.treatment_seeking,
    )


def steady_state(rates: Rates) -> uas.State:
    """The shares uninfected, infected without symptoms and infected with them."""
    return uas.steady_state(flows(rates))


def prevalence(rates: Rates) -> Value:
    """The share of people who are infected, A + S."""
    return steady_state(rates).prevalence


def tests(rates: Rates) -> Tests:
    """The rate of each kind of test. Their sum is the rate of testing, T."""
    state = steady_state(rates)
    return Tests(
        symptomatic_diagnosed=rates.treatment_seeking * state.symptomatic,
        other_positive=rates.screening_rate * state.prevalence,
        other_negative=rates.screening_rate * state.uninfected,
        notified_positive=rates.notification_infected * state.asymptomatic,
        notified_negative=rates.notification_uninfected * state.uninfected,
    )


def positivity(rates: Rates) -> Value:
    """The share of tests that are positive, (sP + τS + n_A A) / T."""
    kinds = tests(rates)
    return sum(getattr(kinds, name) for name in POSITIVE) / sum(kinds)


def outcome_probabilities(
    rates: Rates, exp: Callable[[Value], Value] = np.exp
) -> dict[str, Value]:
    """The chance of each of OUTCOMES, for one person's last year and latest test."""
    kinds = tests(rates)
    total = sum(kinds)
    untested = exp(-total)
    tested = [(1 - untested) * rate / total for rate in kinds]
    return dict(zip(OUTCOMES, [untested, *tested], strict=True))


def log_likelihood(rates: Rates, counts: Value, numpy: ModuleType = np) -> Value:
    """Σ count × ln(probability), over a last axis of `counts` in the order of OUTCOMES.

    It stays finite where e^(−T) underflows, and where an impossible outcome has no count.
    Pass jax.numpy as `numpy` to differentiate it.
    """
    kinds = tests(rates)
    total = sum(kinds)
    per_test = -numpy.expm1(-total) / total
    result = -total * counts[..., 0]
    for column, rate in enumerate(kinds, start=1):
        count = counts[..., column]
        result += count * numpy.log(numpy.where(count > 0, per_test * rate, 1))
    return result
