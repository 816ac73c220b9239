"""Fitting the two unknown inputs to the two targets."""

import numpy as np
from scipy.optimize.elementwise import find_root

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.errors import InputError
from chlamydia_book.looker2015.activity import class_prevalences
from chlamydia_book.looker2015.economics import outcomes, seeking_only, tests_per_person
from chlamydia_book.looker2015.model import Inputs

ROUNDING = 1e-12  # tests per person per year


def additional_coverage(inputs: Inputs, prevalence: Value, coverage: Value) -> Value:
    """The v at which all tests add up to `coverage`. Negative if there is none."""
    unprompted = sum(tests_per_person(inputs.but(additional_coverage=0), prevalence))
    partners_per_test = inputs.partners_notified * inputs.treated_share * prevalence
    return (coverage - unprompted) / (1 + partners_per_test)


def fit(inputs: Inputs, prevalence: Value, coverage: Value) -> Inputs:
    """Inputs whose β and v meet both targets. β is NaN where no probability and rate do."""
    classes = inputs.classes

    def excess(potential: Array, assortativity: Array, target: Array) -> Array:
        return (
            class_prevalences(potential, assortativity, classes) @ classes.shares - target
        )

    additional = additional_coverage(inputs, prevalence, coverage)
    tested = inputs.but(additional_coverage=additional * (abs(additional) > ROUNDING) + 0.0)
    # κ = β / γ, and γ exceeds the rate of ageing out, so a β of at most 1 is in this bracket.
    bracket = (0.0, 1 / inputs.ageing_rate)
    found = find_root(excess, bracket, args=(inputs.assortativity, prevalence))
    probability = found.x * tested.exit_rate
    possible = (tested.additional_coverage >= 0) & (probability <= 1)
    return tested.but(transmission_probability=np.where(possible, probability, np.nan)[()])


def calibrate(inputs: Inputs, prevalence: float, coverage: float) -> Inputs:
    """`fit` for one pair of targets, refusing targets that cannot both be met."""
    fitted = fit(inputs, prevalence, coverage)
    targets = f"The targets prevalence = {prevalence:g} and coverage = {coverage:g}"
    if fitted.additional_coverage < 0:
        floor = sum(tests_per_person(seeking_only(inputs), prevalence))
        raise InputError(
            f"{targets} are incompatible: at that prevalence, people who seek treatment and "
            f"their partners already take {floor:.4f} tests per person a year. Raise coverage "
            "above that, or lower prevalence."
        )
    if np.isnan(fitted.transmission_probability):
        raise InputError(
            f"{targets} are incompatible: they need a transmission probability above 1. "
            "Lower prevalence, coverage or clearance_rate, or raise partner_rates."
        )
    return fitted


def at_coverage(inputs: Inputs, coverage: Value) -> Inputs:
    """Inputs with β kept, and v raised for more coverage or cut for less; NaN if none will do.

    Screening thins out those who seek treatment, so overall coverage need not rise with v,
    and two rates may give the same. The search therefore starts from the present rate.
    """

    def excess(additional: Array, target: Array) -> Array:
        return outcomes(inputs.but(additional_coverage=additional)).coverage - target

    wanted, present = np.asarray(coverage, float), inputs.additional_coverage
    cuts = np.linspace(present, 0, 65)
    gaps = excess(cuts, wanted[..., None])
    low = cuts[(gaps <= 0).argmax(axis=-1)]  # the least cut that leaves too few tests
    high = np.where(gaps[..., 0] < 0, wanted + ROUNDING, present)
    found = find_root(excess, (low, high), args=(wanted,))
    moved = np.where(found.success, found.x, np.nan)
    additional = np.where(abs(gaps[..., 0]) < ROUNDING, present, moved)
    return inputs.but(additional_coverage=additional[()])
