"""Coordinates in which the posterior is nearly a standard normal, so that NUTS is quick.

Given the nine constants, the counts hold the fields tightly. So the posterior is a thin ridge,
which bends and flares: as false positives rise, infections fall ever faster and are known less
well. We trace its centre and width as functions of the constants, and measure the fields against
them. The change of variables is exact, so a poor trace slows the sampler but cannot bias it.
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
_FLARE_TERMS = np.array([0, 1 + _FALSE_POSITIVE])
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
    axes: Value  # of the ridge's cross-section
    flare: Value  # for each axis, its log width as a line in the false-positive probability

    def scores(self, coordinates: Value) -> tuple[Value, Value]:
        """Scores from coordinates, a column for each draw, and the map's log Jacobian."""
        constants = self.centre[:, None] + self.spread[:, None] * coordinates[:CONSTANTS]
        terms = _terms(self.target, constants)
        log_widths = self.flare @ terms[_FLARE_TERMS]
        across = self.axes @ (jnp.exp(log_widths) * coordinates[CONSTANTS:])
        fields = self.polynomial @ terms + across
        return jnp.concatenate([constants, fields]), log_widths.sum(axis=0)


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

    typical = generator.choice(len(weights), 24, p=special.softmax(0.5 * log_weights))
    curvatures = [expand(points[:, n], target)[2][CONSTANTS:, CONSTANTS:] for n in typical]
    axes, flare = _cross_section(np.array(curvatures), terms[_FLARE_TERMS][:, typical])
    return jax.device_put(Ridge(target, centre, spread, polynomial, axes, flare))


def _cross_section(curvatures: Array, terms: Array) -> tuple[Array, Array]:
    """Axes that keep their direction as false positives rise, and a line for each log width."""
    rise = terms[1] - terms[1].mean()
    _, axes = linalg.eigh(np.tensordot(rise, curvatures, 1), curvatures.mean(axis=0))
    log_widths = [-np.log((axes * (each @ axes)).sum(axis=0)) / 2 for each in curvatures]
    normal = terms @ terms.T + np.diag([0, 0.01])
    return axes, np.linalg.solve(normal, terms @ np.array(log_widths)).T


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
