"""Learning from a count of positives by moving the draws, so that none is thrown away."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, log_expit

from chlamydia_book.arithmetic import Array

_GRID = np.linspace(-12, 12, 241)  # in SDs about the mode


class Observation(NamedTuple):
    """So many positive of so many tested, and each draw's prediction of the share's logit."""

    predicted: Array
    positive: float
    tested: float


def log_likelihood(log_odds: Array, positive: float, tested: float) -> Array:
    """Binomial, less its constant, so that the counts need not be whole."""
    return positive * log_expit(log_odds) + (tested - positive) * log_expit(-log_odds)


def posterior_moments(
    mean: float, spread: float, positive: float, tested: float
) -> tuple[float, float]:
    """The mean and SD of a logit that has a normal prior and a binomial likelihood."""
    variance = spread**2
    mode = brentq(
        lambda y: mean - y + variance * (positive - tested * expit(y)),
        mean + variance * (positive - tested) - 1,
        mean + variance * positive + 1,
        maxiter=500,
    )
    # The grid follows the posterior, which a large survey makes far narrower than the prior.
    grid = mode + _GRID / np.sqrt(1 / variance + tested * expit(mode) * expit(-mode))
    height = log_likelihood(grid, positive, tested) - (grid - mean) ** 2 / (2 * variance)
    weights = np.exp(height - height.max())
    weights /= weights.sum()
    centre = weights @ grid
    return centre, np.sqrt(weights @ (grid - centre) ** 2)


class Update:
    """What some observations, taken in turn, do to the draws of any quantity.

    Each moves its own prediction to the posterior's mean and SD, and all else by its
    regression slope on that prediction. All the moves together are one linear map.
    """

    def __init__(self, observations: Sequence[Observation], size: int) -> None:
        self._slopes, self._steps = np.zeros((2, len(observations), size))
        self.surprises = np.zeros(
            len(observations)
        )  # each move, in SDs of what was expected
        self.expected = np.zeros(
            len(observations)
        )  # each share, as predicted before its turn
        for turn, (predicted, positive, tested) in enumerate(observations):
            slopes, steps = self._slopes[:turn], self._steps[:turn]
            predicted = predicted + (slopes @ predicted) @ steps
            mean, spread = predicted.mean(), predicted.std()
            self.expected[turn] = expit(mean)
            if spread < 1e-9:  # the priors leave nothing to learn
                continue
            centre, narrowed = posterior_moments(mean, spread, positive, tested)
            slope = (predicted - mean) / (size * spread**2)
            self._slopes[turn] = slope + (steps @ slope) @ slopes
            self._steps[turn] = centre + (predicted - mean) * narrowed / spread - predicted
            learnt = max(spread**2 - narrowed**2, 1e-6 * spread**2)
            self.surprises[turn] = (centre - mean) / np.sqrt(learnt)

    def __call__(self, values: Array) -> Array:
        """The values after every observation. Draws run along the last axis."""
        if not len(self._steps):
            return values
        return values + (values @ self._slopes.T) @ self._steps
