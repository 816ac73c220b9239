"""The decision tree: one year in the life of one age band, and its closed forms."""

from collections.abc import Callable
from typing import NamedTuple

from chlamydia_book.arithmetic import Value

Draw = Callable[[Value, Value], Value]  # how many of n people take a branch of chance q

LEAD_IN_YEARS = 7


class Constants(NamedTuple):
    """The probabilities that stay the same from year to year, for one sex."""

    attendance: Value  # v: someone with symptoms seeks care
    testing: Value  # w: and is then tested
    sensitivity: Value  # e
    false_positive: Value  # f
    reporting: Value  # r
    asymptomatic: Value  # a
    natural_clearance: Value  # c_n
    antibiotic_clearance: Value  # c_a


class Year(NamedTuple):
    """Numbers of people. The last two are still infected when the year ends."""

    infections: Value
    notifications: Value
    tests: Value
    symptomatic: Value
    asymptomatic: Value


def expected(people: Value, chance: Value) -> Value:
    """The mean of a binomial draw. Each step is linear, so this gives the model's mean."""
    return people * chance


def one_year(
    population: Value,
    carried: tuple[Value, Value],
    infection: Value,
    screening: Value,
    constants: Constants,
    draw: Draw = expected,
) -> Year:
    """Send a band down the tree. `carried` is last year's symptomatic and asymptomatic."""
    infections = draw(population - carried[0] - carried[1], infection)
    silent = draw(infections, constants.asymptomatic)
    symptomatic, asymptomatic = carried[0] + infections - silent, carried[1] + silent

    seekers = draw(symptomatic, constants.attendance * constants.testing)
    screened = draw(asymptomatic, screening)
    healthy = draw(population - symptomatic - asymptomatic, screening)

    seekers_found = draw(seekers, constants.sensitivity)
    screened_found = draw(screened, constants.sensitivity)
    positives = seekers_found + screened_found + draw(healthy, constants.false_positive)
    notifications = draw(positives, constants.reporting)
    negatives = draw(seekers + screened + healthy - positives, constants.reporting)

    persistence = (1 - constants.natural_clearance) * (1 - constants.antibiotic_clearance)
    return Year(
        infections,
        notifications,
        notifications + negatives,
        draw(symptomatic - seekers_found, persistence),
        draw(asymptomatic - screened_found, persistence),
    )


def people_tested(
    notifications: Value, tests: Value, constants: Constants
) -> tuple[Value, Value]:
    """x and y: the infected and the uninfected among those tested, in the counts' unit."""
    gap = constants.reporting * (constants.sensitivity - constants.false_positive)
    infected = (notifications - constants.false_positive * tests) / gap
    return infected, tests / constants.reporting - infected


def without_carry_over(
    infected: Value, healthy: Value, constants: Constants
) -> tuple[Value, Value]:
    """p and s from `people_tested` per person, if every infection ends within its year.

    They are probabilities only where the two are positive and not too large.
    """
    seeking = (1 - constants.asymptomatic) * constants.attendance * constants.testing
    middle = seeking + infected + constants.asymptomatic * healthy
    infection = 2 * infected / (middle + (middle**2 - 4 * seeking * infected) ** 0.5)
    return infection, healthy / (1 - infection)
