"""The priors of both papers, and how to change them."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array
from chlamydia_book.errors import InputError, suggest

SEXES = ("men", "women")
AGES = ("15-19", "20-24", "15-24")

Pair = tuple[float, float]
Prior = Pair | float | None  # a distribution, a fixed value, or calibrated


class Quantity(NamedTuple):
    """A beta's two shapes or a gamma's shape and rate for each sex, and the means allowed."""

    family: str
    men: Pair | None
    women: Pair | None
    least: float
    most: float


QUANTITIES = {
    # From the authors' repositories, which cite Horner 2005 and Low 2007.
    "sensitivity": Quantity("Beta", (33, 1), (130, 13), 0.3, 1),
    "false_positive": Quantity("Beta", (3, 951), (5, 2324), 0, 0.2),
    # Per year. Gammas that we fitted to the authors' posterior samples.
    "clearance": Quantity("Gamma", (2.073, 4.412), (99.52, 136.74), 0.01, 10),
    "care_seeking": Quantity("Gamma", (17.0, 1.18), (17.0, 1.18), 1, 365),
    # Betas with the 95% limits of Natsal-3, whose youngest respondents were 16.
    "survey_prevalence": Quantity("Beta", (22.90, 948.53), (33.63, 1028.35), 0.001, 0.5),
    "active_15_19": Quantity("Beta", (505.99, 208.09), (532.23, 237.53), 0.01, 1),
    "active_20_24": Quantity("Beta", (466.56, 45.78), (569.18, 53.78), 0.01, 1),
    "active_15_24": Quantity("Beta", (1091.95, 234.27), (1281.27, 282.57), 0.01, 1),
    # Solved for in each draw, unless it is given a prior.
    "symptomatic": Quantity("Beta", None, None, 0.01, 1),
}
_KEYS = {f"{name}_{sex}": name for name in QUANTITIES for sex in SEXES}


@dataclass(frozen=True)
class Priors:
    """A prior for each quantity and sex, under names such as `sensitivity_men`."""

    values: Mapping[str, Prior]

    def but(self, changes: Mapping[str, Any]) -> "Priors":
        """These priors with some replaced. Raises InputError for a bad name or value.

        A name with no sex sets both, except where a name with a sex is also given.
        """
        both: dict[str, Prior] = {}
        single: dict[str, Prior] = {}
        for name, value in changes.items():
            if name in QUANTITIES:
                prior = _checked(name, value, QUANTITIES[name])
                both |= {f"{name}_{sex}": prior for sex in SEXES}
            elif name in _KEYS:
                single[name] = _checked(name, value, QUANTITIES[_KEYS[name]])
            else:
                hint = suggest(str(name), [*QUANTITIES, *_KEYS])
                raise InputError(f"There is no prior '{name}'. {hint}")
        return Priors({**self.values, **both, **single})

    def centred(self, means: Mapping[str, float]) -> "Priors":
        """These priors moved to new means. A beta keeps its shapes' sum, a gamma its shape."""
        moved = {}
        for key, mean in means.items():
            prior = self.values[key]
            assert isinstance(prior, tuple), "only a distribution can be moved"
            if QUANTITIES[_KEYS[key]].family == "Beta":
                moved[key] = sum(prior) * mean, sum(prior) * (1 - mean)
            else:
                moved[key] = prior[0], prior[0] / mean
        return self.but(moved)

    def draw(self, name: str, sex: str, draws: int, seed: int) -> Array:
        """Draws from a stream of their own, so that a change to one prior moves no other."""
        key = f"{name}_{sex}"
        prior, rng = self.values[key], stream(seed, key)
        if not isinstance(prior, tuple):
            return np.full(draws, prior, dtype=float)
        if QUANTITIES[name].family == "Beta":
            return rng.beta(*prior, draws)
        return rng.standard_gamma(prior[0], draws) / prior[1]

    def described(self) -> dict[str, str]:
        """Each prior in words."""
        return {key: _words(QUANTITIES[_KEYS[key]], p) for key, p in self.values.items()}


def active_name(band: str) -> str:
    """The name of the prior for the share of an age band who are sexually active."""
    return f"active_{band.replace('-', '_')}"


def stream(seed: int, label: str) -> np.random.Generator:
    """Random numbers that depend only on the seed and the label."""
    return np.random.default_rng([seed, *label.encode()])


def _words(quantity: Quantity, prior: Prior) -> str:
    if not isinstance(prior, tuple):
        return "calibrated" if prior is None else f"{prior:g}"
    form = (
        "Beta({:g}, {:g})" if quantity.family == "Beta" else "Gamma(shape {:g}, rate {:g})"
    )
    return form.format(*prior)


def _is_within(value: Any, low: float, high: float) -> bool:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and low <= value <= high


def _checked(name: str, value: Any, quantity: Quantity) -> Prior:
    least, most, is_beta = quantity.least, quantity.most, quantity.family == "Beta"
    if _is_within(value, least, most):
        return float(value)
    pair = value if isinstance(value, list | tuple) else ()
    if len(pair) == 2 and _is_within(pair[0], 0.5, 1e7):
        first, second = pair
        if _is_within(second, 0.5 if is_beta else 1e-6, 1e7):
            mean = first / (first + second if is_beta else second)
            if least <= mean <= most:
                return float(first), float(second)
            raise InputError(
                f"Prior '{name}' is '{value}', which has a mean of {mean:.3g}. The mean must "
                f"be from {least} to {most}. Are the two numbers swapped?"
            )
    form = "two shapes of a beta" if is_beta else "shape and rate of a gamma"
    raise InputError(
        f"Prior '{name}' is '{value}', but must be the {form} distribution, such as "
        f"{list(quantity.women or (26, 73))}, with shapes from 0.5 to 10,000,000; or one "
        f"number from {least} to {most}, to hold it fixed."
    )


PRIORS_2017 = Priors(
    {f"{name}_{sex}": getattr(q, sex) for name, q in QUANTITIES.items() for sex in SEXES}
)
# The paper on trends takes other shares to be sexually active in the two narrow age groups.
PRIORS_2018 = PRIORS_2017.but(
    {
        "active_15_19_men": (265.5745, 141.82596),
        "active_15_19_women": (313.4784, 146.67142),
        "active_20_24_men": (552.6503, 38.68801),
        "active_20_24_women": (694.6619, 37.21263),
    }
)
