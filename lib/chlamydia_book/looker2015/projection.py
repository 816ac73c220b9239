"""The model run on from its equilibrium, with more or less additional testing."""

import numpy as np
from scipy.integrate import solve_ivp

from chlamydia_book.arithmetic import Array
from chlamydia_book.looker2015.model import Inputs, contact_matrix, prevalence_by_class


def with_extra_tests(inputs: Inputs, extra_tests: float) -> Inputs:
    """The inputs with `extra_tests` added to v. A cut stops at no additional tests."""
    coverage = np.maximum(inputs.additional_coverage + extra_tests, 0)
    return inputs.but(additional_coverage=coverage)


def project(
    inputs: Inputs, extra_tests: float, years: int
) -> tuple[Array, Array, Array, Array]:
    """Prevalence, infections per woman, additional tests per person, and the cure rate.

    Prevalence is at the start and after each year. Infections and tests are in each year.
    The cure rate is that of an infected person, by treatment. Any axes of the inputs come
    first, and all are solved together as the SIS model to which the four states reduce.
    """
    changed = with_extra_tests(inputs, extra_tests)
    shares, start = inputs.classes.shares, prevalence_by_class(inputs)
    chance = np.asarray(inputs.transmission_probability)[..., None, None]
    contacts = chance * contact_matrix(inputs.assortativity, inputs.classes)
    ending = np.asarray(changed.exit_rate)[..., None]

    def infections(prevalence: Array) -> Array:
        return (contacts @ prevalence[..., None])[..., 0] * (1 - prevalence)

    # Solving for the departure from equilibrium keeps a small change clear of rounding.
    steady, scale = infections(start), abs(extra_tests) or 1
    added = ending - np.asarray(inputs.exit_rate)[..., None]

    def slope(_: float, flat: Array) -> Array:
        departure = flat.reshape(2, *start.shape)[0]
        more = infections(start + departure) - steady
        return np.ravel([more - ending * departure - added * start, more])

    times, zeros = np.arange(years + 1), np.zeros(2 * start.size)
    path = solve_ivp(slope, (0, years), zeros, t_eval=times, rtol=1e-8, atol=1e-9 * scale)
    departure, more = shares @ path.y.reshape(2, *start.shape, -1)
    return (
        ((start @ shares)[..., None] + departure).clip(min=0),
        (steady @ shares)[..., None] + np.diff(more),
        np.multiply.outer(changed.additional_coverage, np.ones(years)),
        changed.recovery_rate - changed.clearance_rate,
    )
