"""From diagnoses and negative tests to prevalence and incidence.

Rates are per sexually active person per year. Years run down the first axis of an array.
"""

from typing import NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array, Value

USUAL_NEGATIVES = 0.3  # the rate of negative tests at which the prior on targeting applies
NEARLY_ALL = 1 - 1e-12  # with no negative tests, rounding could make everyone infected


class Parameters(NamedTuple):
    """What counts cannot tell us. Each is a number, or an array of draws."""

    targeting: Value  # how many times as often the infected are screened as the uninfected
    symptomatic: Value  # share of infections that bring people to care at once
    clearance: Value  # rate at which the others end untreated
    cure: Value  # chance that a diagnosis ends an infection


class Course(NamedTuple):
    """What the counts imply in each year."""

    steady: Array  # the prevalence at which the year's rates would settle
    approach: Array  # the rate at which prevalence nears it
    prevalence: Array  # the year's average
    incidence: Array
    symptomatic_share: Array  # of diagnoses


def faded(targeting: Value, fade: Value, negatives: Value, drift: Value = 0.0) -> Value:
    """Targeting at this rate of negative tests: it weakens as testing spreads."""
    return targeting * np.exp(drift - fade * np.log(negatives / USUAL_NEGATIVES))


def steady_state(diagnoses: Value, negatives: Value, parameters: Parameters) -> Value:
    """The root between 0 and 1 of cS² − BS + D, in a form that subtracts nothing."""
    targeting, symptomatic, clearance, cure = parameters
    a = targeting * negatives / (1 - symptomatic)
    c = symptomatic / (1 - symptomatic) * clearance / cure
    discriminant = (c - diagnoses) ** 2 + a * (a + 2 * (c + diagnoses))
    return 2 * diagnoses / (a + c + diagnoses + discriminant**0.5)


def course(diagnoses: Array, negatives: Array, parameters: Parameters) -> Course:
    """Step through consecutive years. The first starts at its own steady state."""
    targeting, symptomatic, clearance, cure = parameters
    steady = np.minimum(steady_state(diagnoses, negatives, parameters), NEARLY_ALL)
    screening = targeting * negatives / (1 - steady)
    approach = clearance + cure * screening / symptomatic
    closed = -np.expm1(-approach)  # the share of the gap that closes in a year
    prevalence, start = np.empty_like(steady), steady[0]
    for year, level in enumerate(steady):
        prevalence[year] = level + (start - level) * closed[year] / approach[year]
        start = start + (level - start) * closed[year]
    incidence = clearance * prevalence + cure * diagnoses
    return Course(
        steady, approach, prevalence, incidence, 1 - screening * steady / diagnoses
    )
