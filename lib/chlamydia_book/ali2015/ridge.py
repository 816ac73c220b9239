"""Coordinates in which the posterior is nearly a standard normal, so that NUTS is quick.

Given the nine constants, the counts hold the fields tightly. So the posterior is a thin ridge,
and it bends: as false positives rise, infections must fall ever faster. We trace the ridge with
a polynomial in the constants and measure the fields from it. That is a shear and a constant
scaling, so the density needs no correction: a poor trace slows the sampler but cannot bias it.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from chlamydia_book.ali2015.model import CONSTANTS, constants_of
from chlamydia_book.ali2015.posterior import Mode, Target, expand, find_mode
from chlamydia_book.ali2015.priors import NAMES, SCORES
from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax, jnp

_PAIRS = np.triu_indices(CONSTANTS)
_FALSE_POSITIVE = NAMES.index("false_positive")
_ROUNDS = (
    30,
    90,
)  # points on the ridge: a few to find the bulk of it, then more to trace it


class Ridge(NamedTuple):
    """The map from the sampler's coordinates to scores."""

    target: Target
    centre: Value  # of the constants' scores
    spread: Value
    polynomial: Value  # field score, term
    width: Value  # a square root of the fields' covariance about the ridge

    def scores(self, coordinates: Value) -> Value:
        """Scores from coordinates. Both have a column for each draw."""
        constants = self.centre[:, None] + self.spread[:, None] * coordinates[:CONSTANTS]
        fields = self.polynomial @ _terms(self.target, constants)
        return jnp.concatenate([constants, fields + self.width @ coordinates[CONSTANTS:]])


def trace(target: Target, mode: Mode, generator: np.random.Generator) -> Ridge:
    """Find the best fields for many values of the constants, and fit a polynomial to them."""
    covariance = linalg.inv(mode.curvature)
    slope = linalg.solve(covariance[:CONSTANTS, :CONSTANTS], covariance[:CONSTANTS]).T
    centre, spread = mode.scores[:CONSTANTS], np.sqrt(np.diag(covariance)[:CONSTANTS])
    for size in _ROUNDS:
        steps = generator.standard_normal((size, CONSTANTS))
        starts = (
            mode.scores
            + (centre + 1.1 * spread * steps - mode.scores[:CONSTANTS]) @ slope.T
        )
        found, masses = zip(*(_on_ridge(target, start) for start in starts), strict=True)
        points = np.stack(found, axis=1)
        log_weights = np.array(masses) + (steps**2).sum(axis=1) / 2
        centre, spread = _moments(points[:CONSTANTS], log_weights, centre, spread)

    # Flattened weights make the trace follow the posterior's tails as well as its bulk.
    weights = special.softmax(0.3 * log_weights)
    terms = np.asarray(_terms(target, points[:CONSTANTS]))
    normal = (terms * weights) @ terms.T + 1e-6 * np.eye(len(terms))
    polynomial = np.linalg.solve(normal, (terms * weights) @ points[CONSTANTS:].T).T

    typical = generator.choice(points.T, 20, p=special.softmax(0.5 * log_weights))
    curvature = sum(expand(point, target)[2] for point in typical) / len(typical)
    factor = linalg.cholesky(np.asarray(curvature)[CONSTANTS:, CONSTANTS:])
    width = linalg.solve_triangular(factor, np.eye(len(factor)))
    return jax.device_put(Ridge(target, centre, spread, polynomial, width))


def _on_ridge(target: Target, start: Array) -> tuple[Array, float]:
    """The best scores with these constants, and Laplace's log posterior of the constants."""
    best = find_mode(target, start, held=CONSTANTS, tolerance=0.05)
    factor = linalg.cholesky(best.curvature[CONSTANTS:, CONSTANTS:], check_finite=False)
    return best.scores, -best.objective - np.log(np.diag(factor)).sum()


def _moments(
    points: Array, log_weights: Array, centre: Array, spread: Array
) -> tuple[Array, Array]:
    """Weighted means and SDs, drawn towards the last ones if few points have any weight."""
    weights = special.softmax(log_weights)
    trust = 1 / (1 + 5 * weights @ weights)
    mean = points @ weights
    variance = (points - mean[:, None]) ** 2 @ weights
    return (
        trust * mean + (1 - trust) * centre,
        np.sqrt(trust * variance + (1 - trust) * spread**2),
    )


@jax.jit
def _terms(target: Target, scores: Value) -> Value:
    """A quadratic in the standardised constants, and a cubic in the one that bends most."""
    low, middle, high = target.model.quantiles[:, np.searchsorted(SCORES, [-1, 0, 1])].T
    scale = (high - low) / 2 + 1e-9
    x = (constants_of(target.model, scores) - middle[:, None]) / scale[:, None]
    cube = x[_FALSE_POSITIVE, None] ** 3
    return jnp.concatenate([jnp.ones_like(cube), x, x[_PAIRS[0]] * x[_PAIRS[1]], cube])
