"""A method that can take each of its assumptions from either of the book's two."""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from chlamydia_book import uas
from chlamydia_book.ali2015 import pathway
from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.surveillance import model


class Assumptions(NamedTuple):
    """For one sex. Rates are per year."""

    symptomatic: float  # the share of new infections with symptoms
    clearance: float  # natural, or by antibiotics taken for something else
    ageing: float  # out of the age group
    sensitivity: float
    false_positive: float
    testable: float  # the share of the population among whom the tests are spread
    yearly: bool  # infect, test and clear once a year, rather than all the time
    carry_over: (
        bool  # start each year where the last one ended, rather than at steady state
    )
    care_seeking: float  # a rate in continuous time, and a chance a year if `yearly`


class Year(NamedTuple):
    """Per testable person."""

    carried: Array  # the symptomatic and the asymptomatic who start the next year
    tests: float
    diagnoses: float
    prevalence: float  # over the year


def one_year(start: Array, infection: float, screening: float, given: Assumptions) -> Year:
    """A year of the pathway model's tree, or of the steady-state method's three states."""
    return (_tree if given.yearly else _continuous)(start, infection, screening, given)


def infected_per_head(tests: Array, diagnoses: Array, given: Assumptions) -> Array:
    """Prevalence in consecutive years, from rates per head. NaN from a year with no solution.

    Each year's infection and screening are solved so as to return its rates exactly.
    """
    found = np.full(len(tests), np.nan)
    start = None
    for index, seen in enumerate(np.transpose([tests, diagnoses]) / given.testable):
        year = _matching_year(start, seen, given)
        if year is None:
            break
        found[index] = year.prevalence * given.testable
        start = year.carried if given.carry_over else None
    return found


def _matching_year(start: Array | None, seen: Array, given: Assumptions) -> Year | None:
    """With no `start`, the year must also end as it began."""

    def gaps(unknowns: Array) -> Array:
        begun = unknowns[2:] if start is None else start
        year = one_year(begun, unknowns[0], unknowns[1], given)
        drift: Value = year.carried - begun if start is None else []
        return np.array([year.tests - seen[0], year.diagnoses - seen[1], *drift])

    guess = [0.03, seen[0], 0.001, 0.02]
    root = optimize.root(gaps, guess if start is None else guess[:2])
    if np.abs(root.fun).max() > 1e-8 or root.x[:2].min() < 0:
        return None
    return one_year(root.x[2:] if start is None else start, root.x[0], root.x[1], given)


def _tree(start: Array, infection: float, screening: float, given: Assumptions) -> Year:
    constants = pathway.Constants(
        attendance=given.care_seeking,
        testing=1,
        sensitivity=given.sensitivity,
        false_positive=given.false_positive,
        reporting=1,
        asymptomatic=1 - given.symptomatic,
        natural_clearance=1 - np.exp(-given.clearance),
        antibiotic_clearance=0,
    )
    year = pathway.one_year(1, (start[0], start[1]), infection, screening, constants)
    end = np.array([year.symptomatic, year.asymptomatic])
    staying = end * np.exp(-given.ageing)
    return Year(staying, year.tests, year.notifications, (start.sum() + end.sum()) / 2)


def _continuous(start: Array, force: float, screening: float, given: Assumptions) -> Year:
    parameters = model.Parameters(
        given.symptomatic,
        given.clearance + given.ageing,  # symptoms end too soon for ageing to matter
        given.care_seeking,
        given.sensitivity,
        given.false_positive,
    )
    flows = model.flows(force, screening, parameters)
    begun = uas.State(1 - start[0] - start[1], start[1], start[0])
    end = uas.after(begun, flows, 1)
    average = uas.yearly_mean(begun, end, flows)
    carried = np.array([end.symptomatic, end.asymptomatic])
    return Year(
        carried, *model.observed(average, screening, parameters), average.prevalence
    )
