"""Coordinates in which the posterior is nearly a standard normal, so that NUTS is quick.

Given the nine constants, the counts hold the fields tightly. So the posterior is a thin ridge,
which bends and flares: as false positives rise, infections fall ever faster and are known less
well. We trace its centre and width as functions of the constants, and measure the fields against
them. It also bends sideways where a count sums over bands: one band's share is then loose, and
the sum tight. The change of variables is exact, so a poor trace is slow but cannot bias a fit.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from chlamydia_book.ali2015.model import CONSTANTS, constants_of
from chlamydia_book.ali2015.posterior import Mode, Target, find_mode, slopes, standardised
from chlamydia_book.ali2015.priors import NAMES, SCORES
from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax, jnp

_PAIRS = np.triu_indices(CONSTANTS)
_FALSE_POSITIVE = NAMES.index("false_positive")
_FLARE_TERMS = np.array([0, 1 + _FALSE_POSITIVE])
_SCOUTS, _SURVEYORS = (
    30,
    90,
)  # points on the ridge: a few to find its bulk, more to trace it
_MOST_SCOUTING = 8
_LOOSEST_TIGHT = 12  # curvature, of which the prior gives 1


class Ridge(NamedTuple):
    """The map from the sampler's coordinates to scores."""

    target: Target
    centre: Value  # of the constants' scores
    spread: Value
    polynomial: Value  # field score, term
    axes: Value  # of the ridge's cross-section
    flare: Value  # for each axis, its log width as a line in the false-positive probability
    loose: Value  # for each axis, whether the prior holds it more than the counts do
    level: Value  # count, term: the standardised counts along the ridge
    tilt: Value  # count, axis: their mean slope along each axis

    def scores(self, coordinates: Value) -> tuple[Value, Value]:
        """Scores from one draw's coordinates, and the map's log Jacobian."""
        constants = self.centre + self.spread * coordinates[:CONSTANTS]
        terms = _terms(self.target, constants[:, None])[:, 0]
        log_widths = self.flare @ terms[_FLARE_TERMS]
        widths, across = jnp.exp(log_widths), coordinates[CONSTANTS:]
        along = self.loose * widths * across
        fields = self.polynomial @ terms + self.axes @ along
        # The tight axes undo what the loose ones do to the counts beyond a straight line. That
        # depends on no tight coordinate, so it adds nothing to the Jacobian.
        reached = standardised(jnp.concatenate([constants, fields]), self.target)
        bend = reached - self.level @ terms - self.tilt @ along
        fields += self.axes @ (~self.loose * widths * (across - bend @ self.tilt))
        return jnp.concatenate([constants, fields]), log_widths.sum()


def trace(target: Target, mode: Mode, generator: np.random.Generator) -> Ridge:
    """Find the best fields for many values of the constants, and fit a polynomial to them."""
    covariance = linalg.inv(mode.curvature)
    slope = linalg.solve(covariance[:CONSTANTS, :CONSTANTS], covariance[:CONSTANTS]).T
    centre, spread = mode.scores[:CONSTANTS], np.sqrt(np.diag(covariance)[:CONSTANTS])

    def survey(size: int, centre: Array, spread: Array) -> tuple[Array, Array]:
        steps = generator.standard_normal((size, CONSTANTS))
        shifts = centre + 1.1 * spread * steps - mode.scores[:CONSTANTS]
        found = [_on_ridge(target, start) for start in mode.scores + shifts @ slope.T]
        points, masses = map(np.array, zip(*found, strict=True))
        return points.T, masses + (steps**2).sum(axis=1) / 2

    # The bulk may lie several SDs from the mode, where the ridge is wider.
    for _ in range(_MOST_SCOUTING):
        points, log_weights = survey(_SCOUTS, centre, spread)
        before = centre[_FALSE_POSITIVE]
        centre = _moments(points[:CONSTANTS], log_weights, centre, spread)[0]
        if abs(centre[_FALSE_POSITIVE] - before) < 0.2:
            break
    points, log_weights = survey(_SURVEYORS, centre, spread)
    centre, spread = _moments(points[:CONSTANTS], log_weights, centre, spread)

    # Flattened weights make the trace follow the posterior's tails as well as its bulk.
    weights = special.softmax(0.3 * log_weights)
    terms = np.asarray(_terms(target, points[:CONSTANTS]))
    normal = (terms * weights) @ terms.T + 1e-6 * np.eye(len(terms))
    projection = np.linalg.solve(normal, terms * weights).T
    polynomial = points[CONSTANTS:] @ projection
    level = np.array([_standardised(point, target) for point in points.T]).T @ projection

    typical = generator.choice(len(weights), 24, p=special.softmax(0.5 * log_weights))
    rows = np.array([slopes(points[:, n], target)[:, CONSTANTS:] for n in typical])
    axes, flare, loose = _cross_section(rows, terms[_FLARE_TERMS][:, typical])
    tilt = rows.mean(axis=0) @ axes
    return jax.device_put(
        Ridge(target, centre, spread, polynomial, axes, flare, loose, level, tilt)
    )


def _cross_section(rows: Array, terms: Array) -> tuple[Array, Array, Array]:
    """Axes that keep their direction as false positives rise, a line for each log width, and
    which are loose. `rows` holds the counts' slopes at each of several points."""
    curvatures = np.array([np.eye(each.shape[1]) + each.T @ each for each in rows])
    stiffness, basis = linalg.eigh(curvatures.mean(axis=0))
    basis /= np.sqrt(stiffness)
    loose = stiffness < _LOOSEST_TIGHT
    change = np.tensordot(terms[1] - terms[1].mean(), curvatures, 1)
    blocks = basis[:, loose], basis[:, ~loose]
    axes = np.hstack(
        [block @ np.linalg.eigh(block.T @ change @ block)[1] for block in blocks]
    )
    log_widths = [-np.log((axes * (each @ axes)).sum(axis=0)) / 2 for each in curvatures]
    normal = terms @ terms.T + np.diag([0, 0.01])
    return axes, np.linalg.solve(normal, terms @ np.array(log_widths)).T, loose


_standardised = jax.jit(standardised)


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
