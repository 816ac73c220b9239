"""The four variants of the model, and the priors of their parameters."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, betaincinv, ndtr

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.smid2018.model import Parameters

STEADY_DECAY = 0.01  # the η₂ that the authors' code holds fixed where the paper prints 0
FIXED: dict[int, dict[str, float]] = {
    1: {"targeting_decay": STEADY_DECAY, "immunity": 0.0},
    2: {"immunity": 0.0},
    3: {"targeting_decay": STEADY_DECAY},
    4: {},
}


@dataclass(frozen=True)
class Prior:
    """Uniform from `low` to `high`, or a beta distribution cut to that range."""

    low: float
    high: float
    shape: tuple[int, int] | None = None

    def quantile(self, share: Array) -> Array:
        """The value below which this share of the prior lies."""
        if self.shape is None:
            return self.low + share * (self.high - self.low)
        low, high = betainc(*self.shape, [self.low, self.high])
        return betaincinv(*self.shape, low + share * (high - low))

    def __str__(self) -> str:
        family = "Beta({}, {})".format(*self.shape) if self.shape else "Uniform"
        return f"{family} on [{self.low:g}, {self.high:g}]".replace("-", "−")


_UNIT = Prior(0, 1)
_PRINTED = Parameters(_UNIT, _UNIT, _UNIT, _UNIT, Prior(1, 10), Prior(-2, 1), _UNIT)

# On the scale of `to_fitted_scale`: those in the authors' code, and those in Table 1.
PRIORS = {
    "code": _PRINTED._replace(
        transmission_probability=Prior(0.4, 0.9, (6, 4)),
        assortativity=Prior(0.5, 1, (8, 2)),
        symptomatic_men=Prior(0, 0.2),
        symptomatic_women=Prior(0, 0.2),
    ),
    "printed": _PRINTED,
}


def free_names(variant: int) -> list[str]:
    """The parameters that a variant fits."""
    return [name for name in Parameters._fields if name not in FIXED[variant]]


def to_fitted_scale(name: str, value: Value) -> Value:
    """η₂ is fitted and averaged as its logarithm to base 10, the rest as they are."""
    return np.log10(value) if name == "targeting_decay" else value


def from_fitted_scale(name: str, value: Value) -> Value:
    """The inverse of `to_fitted_scale`."""
    return 10.0**value if name == "targeting_decay" else value


def from_normal(points: Array, variant: int, priors: str) -> Parameters:
    """Parameters that follow their priors when the rows of `points` are standard normal."""
    return Parameters(
        *(value_from_normal(name, points, variant, priors) for name in Parameters._fields)
    )


def value_from_normal(name: str, points: Array, variant: int, priors: str) -> Array:
    """One parameter of `from_normal`."""
    if name in FIXED[variant]:
        return np.full(len(points), FIXED[variant][name])
    share = ndtr(points[:, free_names(variant).index(name)])
    return from_fitted_scale(name, getattr(PRIORS[priors], name).quantile(share))
