"""The method's priors, and how to change them. They are judgements, not fits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, logit, ndtr

from chlamydia_book.arithmetic import Array
from chlamydia_book.errors import InputError, suggest

SEXES = ("men", "women")
WIDEST = 2.0  # SD: a factor of 50 either way

Pair = tuple[float, float]


class Quantity(NamedTuple):
    """A prior for each sex: a median and an SD, or a uniform's limits."""

    family: str
    men: Pair
    women: Pair
    least: float
    most: float
    # The relative sizes of the SD's parts: common to all, by sex, and by area.
    parts: tuple[float, float, float]


_TARGETING, _FADE = (0.27, 0.20, 0.15), (0.2, 0.07, 0.0)
_ETA, _B = (2.0, math.hypot(*_TARGETING)), (0.3, math.hypot(*_FADE))
QUANTITIES = {
    # Natsal-3 against England's counts gives 1.5 to 2.0; Smid 2018, 2.1; Lewis 2020, 1.1.
    "targeting": Quantity("Log-normal", _ETA, _ETA, 0.1, 50, _TARGETING),
    # Smid's fall in targeting implies 0.4; English positivity against testing, 0 to 0.7.
    "fade": Quantity("Normal", _B, _B, -1, 1, _FADE),
    # Men and women: Lewis 2020, 0.42 and 0.22; Smid, 0.10 and 0.10; Ali, 0.09 and 0.16.
    "symptomatic": Quantity(
        "Logit-normal", (0.22, 0.7), (0.16, 0.55), 0.001, 0.99, (0, 1, 0)
    ),
    # Per year. Lewis, 0.42 and 0.74; Ali, 0.70; Smid, 0.84.
    "clearance": Quantity("Log-normal", (0.7, 0.25), (0.7, 0.25), 0.01, 10, (1, 1, 0)),
    # From about Smid's 0.74 up to perfect cure.
    "cure": Quantity("Uniform", (0.7, 1.0), (0.7, 1.0), 0.05, 1, (1, 0, 0)),
    # Used only where tests or diagnoses are missing.
    "positivity": Quantity("Logit-normal", (0.11, 0.5), (0.11, 0.5), 0.001, 0.9, (1, 0, 1)),
}
# Each is an SD on the log or logit scale, except `chance`.
SPREADS = {
    "drift": 0.05,  # of targeting in a year: England's residuals are 0.04 to 0.05
    "chance": 0.5,  # logit prevalence has a yearly variance of this / (1 + number infected)
    "survey_error": 0.1,  # assumed
    "recording_bias": 0.3,  # in the symptomatic share of diagnoses, in all years; assumed
    "recording_error": 0.15,  # the same in one year; assumed
    "diagnoses_step": 0.15,  # in a missing year: a little above England's yearly movements
    "tests_step": 0.25,  # likewise
    "positivity_step": 0.15,  # in a year, where no tests are known
}
_KEYS = {f"{name}_{sex}": name for name in QUANTITIES for sex in SEXES}
_DEFAULTS = {f"{n}_{sex}": getattr(q, sex) for n, q in QUANTITIES.items() for sex in SEXES}
NAMES = (*QUANTITIES, *_KEYS, *SPREADS)


@dataclass(frozen=True)
class Priors:
    """A prior for each quantity and sex, such as `clearance_men`, and the spreads."""

    pairs: Mapping[str, Pair] = field(default_factory=_DEFAULTS.copy)
    spreads: Mapping[str, float] = field(default_factory=SPREADS.copy)

    def but(self, changes: Mapping[str, Any]) -> "Priors":
        """These priors with some replaced. Raises InputError for a bad name or value.

        A name with no sex sets both, except where a name with a sex is also given.
        """
        both: dict[str, Pair] = {}
        single, spreads = {}, dict(self.spreads)
        for name, value in changes.items():
            if name in QUANTITIES:
                pair = _checked(name, value, QUANTITIES[name])
                both |= {f"{name}_{sex}": pair for sex in SEXES}
            elif name in _KEYS:
                single[name] = _checked(name, value, QUANTITIES[_KEYS[name]])
            elif name not in SPREADS:
                raise InputError(f"There is no prior '{name}'. {suggest(str(name), NAMES)}")
            elif _between(value, 0, WIDEST):
                spreads[name] = float(value)
            else:
                raise InputError(
                    f"Prior '{name}' is '{value}', but must be one number from 0 to "
                    f"{WIDEST:g}, such as {SPREADS[name]}."
                )
        return Priors({**self.pairs, **both, **single}, spreads)

    def at(self, name: str, sex: str, score: Any) -> Array:
        """The quantity at a standard normal score: 0 gives its median."""
        first, second = self.pairs[f"{name}_{sex}"]
        match QUANTITIES[name].family:
            case "Log-normal":
                return first * np.exp(second * score)
            case "Logit-normal":
                return expit(logit(first) + second * score)
            case "Uniform":
                return first + (second - first) * ndtr(score)
        return first + second * score

    def changed(self) -> list[str]:
        """The names of the priors that are not the book's."""
        usual = _DEFAULTS | SPREADS
        return [n for n, v in {**self.pairs, **self.spreads}.items() if v != usual[n]]

    def described(self) -> dict[str, str]:
        """Each prior in words."""
        words = {
            key: _words(QUANTITIES[_KEYS[key]].family, *pair)
            for key, pair in self.pairs.items()
        }
        return words | {name: f"{value:g}" for name, value in self.spreads.items()}


def _words(family: str, first: float, second: float) -> str:
    if family == "Uniform":
        return f"{first:g}" if first == second else f"Uniform({first:g}, {second:g})"
    return f"{family}(median {first:g}, SD {second:.3g})" if second else f"{first:g}"


def _between(value: Any, low: float, high: float) -> bool:
    return (
        isinstance(value, Real) and type(value) is not bool and low <= float(value) <= high
    )


def _checked(name: str, value: Any, quantity: Quantity) -> Pair:
    least, most, uniform = quantity.least, quantity.most, quantity.family == "Uniform"
    if _between(value, least, most):
        return float(value), float(value) if uniform else 0.0
    if isinstance(value, list | tuple) and len(value) == 2:
        first, second = value
        if _between(first, least, most) and _between(
            second, *((first, most) if uniform else (0, WIDEST))
        ):
            return float(first), float(second)
    form = (
        f"a lower and an upper limit from {least:g} to {most:g}"
        if uniform
        else f"a {quantity.family.lower()}'s median, from {least:g} to {most:g}, and its SD, "
        f"from 0 to {WIDEST:g}"
    )
    raise InputError(
        f"Prior '{name}' is '{value}', but must be {form}, such as "
        f"{[round(number, 2) for number in quantity.women]}; or one number from {least:g} to "
        f"{most:g}, to hold it fixed."
    )
