"""What the worlds of both simulators share: their years, their testing and their table.

A table of worlds has a row for each `area` (a world), `year` and `sex`, at ages 15-24. Beside
the columns that `estimate` reads are the true `prevalence` (the year's average) and
`incidence`, per sexually active person.
"""

import numpy as np

from chlamydia_book.arithmetic import Array

YEARS = np.arange(2000, 2012)
SEXES = ("men", "women")
AGES = "15-24"
PREVALENCES = (0.005, 0.12)  # a world that leaves this range is dropped, before any scoring
MOST_POSITIVITY = 0.35  # and so is one that passes this

_TIME = np.linspace(0, 1, len(YEARS))
# Where testing stands each year, from its lowest (0) to its highest (1).
SHAPES = {
    "rises": _TIME,
    "falls": 1 - _TIME,
    "peaks": np.sin(np.pi * _TIME),
    "dips": 1 - 0.6 * np.exp(-(((_TIME - 0.6) / 0.12) ** 2)),
    "stays flat": np.full(len(YEARS), 0.7),
}


def testing(number: int, rng: np.random.Generator) -> Array:
    """Tests per person, by year and sex. Worlds take the shapes in turn."""
    highest = rng.uniform(0.2, 0.5)  # in women
    lowest = highest * rng.uniform(0.2, 0.6)
    shape = list(SHAPES.values())[number % len(SHAPES)]
    women = (lowest + (highest - lowest) * shape) * rng.lognormal(0, 0.03, len(YEARS))
    return np.outer(women, [rng.uniform(0.35, 0.8), 1])


def plausible(prevalence: Array, positivity: Array) -> bool:
    """Whether a world is enough like a real population to be kept."""
    least, most = PREVALENCES
    inside = (least <= prevalence) & (prevalence <= most) & (positivity <= MOST_POSITIVITY)
    return bool(np.all(inside))
