"""The priors of the paper's Table S1, and how to change them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np
from scipy import integrate, optimize, special

from chlamydia_book.arithmetic import Array
from chlamydia_book.errors import InputError, suggest

Beta = tuple[float, float]

PRINTED: dict[str, Beta] = {
    "attendance": (4000, 420),
    "testing": (83, 4),
    "sensitivity": (110, 7),
    "false_positive": (2, 250),
    "reporting": (1500, 8),
    "asymptomatic_men": (400, 40),
    "asymptomatic_women": (400, 75),
    "natural_clearance": (22, 26),
    "antibiotic_clearance": (1050, 10000),
}
NAMES = tuple(PRINTED)

# The authors' code samples under these wider priors, and then reweights to the printed ones.
RELAXED: dict[str, Beta] = PRINTED | {
    "attendance": (207, 22),
    "reporting": (150, 1),
    "antibiotic_clearance": (29, 290),
}

# Where the posteriors of Figure S3 peak, read off the plot.
PEAKS = dict(
    zip(NAMES, [0.904, 0.95, 0.945, 0.0025, 0.995, 0.922, 0.848, 0.45, 0.095], strict=True)
)

MODEL_ERROR = 0.05  # σ: how far, relatively, a large count may lie from the model's mean

SCORES = np.linspace(-6, 6, 1201)  # normal scores at which the beta quantiles are tabulated

# The authors' code puts its six bands at these distances apart, which are not ages. Other
# bands are placed by their middle age; the last pair carries the line on to the very old.
_MIDDLE_AGES = (0, 7.5, 17.5, 22.5, 27.5, 32.5, 50, 150)
_POSITIONS = (-6.5, 1, 30, 40, 45, 55, 70, 170)
_OPEN_BAND_YEARS = 30

_FIELD_LIMITS = {
    "infection_mean": (-12, 3),
    "screening_mean": (-12, 3),
    "field_variance": (0.01, 25),
    "field_range": (0.1, 100),
}


@dataclass(frozen=True)
class Priors:
    """A beta distribution or a fixed value for each constant, and the fields' Gaussians."""

    constants: Mapping[str, Beta | float] = field(default_factory=lambda: dict(PRINTED))
    infection_mean: float = -3.5  # on the logit scale
    screening_mean: float = -2.75
    field_variance: float = 2.0
    field_range: float = 12.0  # years

    def but(self, changes: Mapping[str, Any]) -> "Priors":
        """These priors with some replaced. Raises InputError for a bad name or value."""
        constants, fields = dict(self.constants), {}
        for name, value in changes.items():
            if name in PRINTED:
                constants[name] = _checked_constant(name, value)
            elif name in _FIELD_LIMITS:
                fields[name] = _checked_field(name, value)
            else:
                known = [*NAMES, *_FIELD_LIMITS]
                raise InputError(f"There is no prior '{name}'. {suggest(str(name), known)}")
        return replace(self, constants=constants, **fields)

    def quantiles(self) -> Array:
        """Each constant's value at each of SCORES."""
        return np.stack([_quantiles(self.constants[name]) for name in NAMES])

    def spreads(self) -> dict[str, float]:
        """Each constant's standard deviation, which is NaN if it is held fixed."""
        return {
            name: math.sqrt(math.prod(prior) / (sum(prior) + 1)) / sum(prior)
            if isinstance(prior, tuple)
            else math.nan
            for name, prior in self.constants.items()
        }

    def covariance(self, years: Array, positions: Array) -> Array:
        """The covariance of one logit field, over years and, within each year, bands."""
        time, place = (a.ravel() for a in np.meshgrid(years, positions, indexing="ij"))
        distance = np.hypot(time[:, None] - time, place[:, None] - place)
        return matern(distance, self.field_variance, self.field_range)


def matern(distance: Array, variance: float, scale: float) -> Array:
    """Matérn covariance of smoothness 3/2 as the authors' code has it, with no root of 3."""
    return variance * (1 + distance / scale) * np.exp(-distance / scale)


def position(lower: float, upper: float) -> float:
    """Where a band of these first and last ages lies on the fields' age axis."""
    width = upper + 1 - lower if math.isfinite(upper) else _OPEN_BAND_YEARS
    return float(np.interp(lower + width / 2, _MIDDLE_AGES, _POSITIONS))


def beta_from_triangle(low: float, mode: float, high: float) -> Beta:
    """The beta distribution that minimises KL(triangle ‖ beta)."""

    def mean_of(function: Any) -> float:
        def weighted(x: float) -> float:
            return function(x) * np.interp(x, [low, mode, high], [0, 2 / (high - low), 0])

        return integrate.quad(weighted, low, high, points=[mode], epsabs=1e-14)[0]

    targets = np.array([mean_of(np.log), mean_of(lambda x: np.log1p(-x))])

    def gap(logs: Array) -> Array:
        shapes = np.exp(logs)
        return special.digamma(shapes) - special.digamma(shapes.sum()) - targets

    mean = (low + mode + high) / 3
    size = mean * (1 - mean) / mean_of(lambda x: (x - mean) ** 2) - 1
    alpha, beta = np.exp(optimize.root(gap, np.log([mean * size, (1 - mean) * size])).x)
    return float(alpha), float(beta)


@lru_cache(maxsize=128)
def _quantiles(prior: Beta | float) -> Array:
    if isinstance(prior, tuple):
        return special.betaincinv(*prior, special.ndtr(SCORES))
    return np.full_like(SCORES, prior)


def _is_within(value: Any, low: float, high: float) -> bool:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and low <= value <= high


def _checked_constant(name: str, value: Any) -> Beta | float:
    # With nobody tested, found or reported, the counts would say nothing of infection.
    least = 0.01 if name in ("sensitivity", "reporting") else 0
    if _is_within(value, least, 1):
        return float(value)
    shapes = value if isinstance(value, list | tuple) else ()
    if len(shapes) == 2 and all(_is_within(shape, 0.5, 1e7) for shape in shapes):
        return float(shapes[0]), float(shapes[1])
    raise InputError(
        f"Prior '{name}' is '{value}', but must be the two shapes of a beta distribution, "
        f"each from 0.5 to 10,000,000, such as {list(PRINTED[name])}; or one probability "
        f"from {least} to 1, to hold it fixed."
    )


def _checked_field(name: str, value: Any) -> float:
    low, high = _FIELD_LIMITS[name]
    if not _is_within(value, low, high):
        raise InputError(
            f"Prior '{name}' is '{value}', but must be a number from {low} to {high}."
        )
    return float(value)
