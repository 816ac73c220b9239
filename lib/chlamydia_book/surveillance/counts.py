"""Counts of people, tests and diagnoses, and the rates that they leave plausible."""

from typing import NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.surveillance.inversion import Solution, invert
from chlamydia_book.surveillance.model import Parameters


class Counts(NamedTuple):
    """One group in one year. The population includes those who are not sexually active."""

    population: float
    tests: float
    diagnoses: float


# The National Chlamydia Screening Programme's counts, as the authors' notebook gives them.
ENGLAND_2012 = {
    ("men", "15-19"): Counts(1_685_620, 232_668, 15_213),
    ("men", "20-24"): Counts(1_833_395, 334_240, 33_174),
    ("men", "15-24"): Counts(3_519_015, 566_908, 48_387),
    ("women", "15-19"): Counts(1_600_686, 520_358, 42_874),
    ("women", "20-24"): Counts(1_788_156, 685_538, 45_227),
    ("women", "15-24"): Counts(3_388_842, 1_205_896, 88_101),
}


def active_people(population: float, active: Array, rng: np.random.Generator) -> Array:
    """The number who are sexually active, for each draw of their share."""
    return rng.binomial(round(population), active).astype(float)


def rate(events: float, people: Array, rng: np.random.Generator) -> Array:
    """Draws of a Poisson rate per person, given a count. NaN where there are no people."""
    return rng.standard_gamma(events, len(people)) / np.where(people > 0, people, np.nan)


def rates(counts: Counts, active: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Draws of the test rate T and the diagnosis rate D, which share their denominator."""
    people = active_people(counts.population, active, rng)
    return rate(counts.tests, people, rng), rate(counts.diagnoses, people, rng)


def estimate(
    counts: Counts, active: Value, parameters: Parameters, rng: np.random.Generator
) -> Solution:
    """A solution for each draw of the parameters. `active` is a share, or draws of one."""
    shares = np.broadcast_to(active, np.shape(parameters.symptomatic))
    return invert(*rates(counts, shares, rng), parameters)
