"""Coordinates in which the posterior is nearly a standard normal, so that NUTS is quick.

Given the nine constants, the counts hold the fields tightly. So the posterior is a thin ridge,
which bends and flares: as false positives rise, infections fall ever faster and are known less
well. We trace its centre and width as functions of the constants, and measure the fields against
them. It also bends sideways where a count sums over bands: one band's share is then loose, and
the sum tight. The change of variables is exact, so a poor trace is slow but cannot bias a fit.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from chlamydia_book.ali2015.model import CONSTANTS, constants_of, numbers_of
from chlamydia_book.ali2015.posterior import Mode, Target, find_mode, slopes, standardised
from chlamydia_book.ali2015.priors import NAMES, SCORES
from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax

_PAIRS = np.triu_indices(CONSTANTS)
_FALSE_POSITIVE = NAMES.index("false_positive")
_SQUARE = np.transpose(_PAIRS).tolist().index([_FALSE_POSITIVE, _FALSE_POSITIVE])
_FLARE_TERMS = np.array([0, 1 + _FALSE_POSITIVE, 1 + CONSTANTS + _SQUARE])
_DEGREE = 7  # in the false-positive probability
_STRIDE = 0.4  # between the points that scout along it, in its SDs at the mode
_MOST_STRIDES = 40
_NEGLIGIBLE = 10  # a fall in log density beyond which no draw is to be expected
_KNOTS = np.arange(-1.0, 3.0)  # of its coordinate, where the map to its score changes slope
_SHARPNESS = 3
_SURVEYORS = 90  # points at which the other constants vary too
_CROSS_SECTIONS = 24
_SINGLE = np.float32  # so that the two large matrices stay in the processor's cache
_LOOSEST_TIGHT = 40  # curvature, of which the prior gives 1


class Ridge(NamedTuple):
    """The map from the sampler's coordinates to scores."""

    target: Target
    centre: Value  # of the constants' scores
    spread: Value
    skew: Value  # the change in the false-positive score's slope at each of _KNOTS
    reach: Value  # the least and greatest false-positive probabilities that were traced
    polynomial: Value  # field score, term
    axes: Value  # of the ridge's cross-section
    flare: (
        Value  # for each axis, its log width as a curve in the false-positive probability
    )
    loose: Value  # for each axis, whether the prior holds it more than the counts do
    level: Value  # count, term: the standardised counts along the ridge
    tilt: Value  # count, axis: their mean slope along each axis

    def scores(self, coordinates: Value) -> tuple[Value, Value]:
        """Scores from coordinates, and the map's log Jacobian, for a draw or a column of each."""
        xp = numbers_of(coordinates)
        ridge = jax.device_get(self) if xp is np else self
        column = (-1,) + (1,) * (coordinates.ndim - 1)
        centre, spread, loose = (
            a.reshape(column) for a in (ridge.centre, ridge.spread, ridge.loose)
        )
        beyond = _SHARPNESS * (coordinates[_FALSE_POSITIVE] - _KNOTS.reshape(column))
        lean = ridge.skew @ xp.logaddexp(0, beyond) / _SHARPNESS
        stretch = spread[_FALSE_POSITIVE] + ridge.skew @ (1 + xp.tanh(beyond / 2)) / 2
        leaning = np.arange(CONSTANTS).reshape(column) == _FALSE_POSITIVE
        constants = centre + spread * coordinates[:CONSTANTS] + leaning * lean
        terms = _terms(self.target, constants.reshape(CONSTANTS, -1), ridge.reach)
        terms = terms.reshape(-1, *coordinates.shape[1:])
        log_widths = ridge.flare @ terms[_FLARE_TERMS]
        widths, across = xp.exp(log_widths), coordinates[CONSTANTS:]
        along = (loose * widths * across).astype(_SINGLE)
        fields = ridge.polynomial @ terms + ridge.axes @ along
        # The tight axes undo what the loose ones do to the counts beyond a straight line. That
        # depends on no tight coordinate, so it adds nothing to the Jacobian.
        reached = standardised(xp.concatenate([constants, fields]), self.target)
        bend = (reached - ridge.level @ terms - ridge.tilt @ along).astype(_SINGLE)
        tight = ~loose * widths * (across - (bend.T @ ridge.tilt).T)
        fields += ridge.axes @ tight.astype(_SINGLE)
        return xp.concatenate([constants, fields]), log_widths.sum(axis=0) + xp.log(stretch)

    @classmethod
    def blank(cls, target: Target) -> "Ridge":
        """A ridge of the right shape, so that a sampler can be compiled during the trace."""
        fields, counts = target.model.size - CONSTANTS, target.model.observed.size
        terms = len(_terms(target, np.zeros((CONSTANTS, 1)), np.zeros(2)))
        return cls(
            target,
            centre=np.zeros(CONSTANTS),
            spread=np.zeros(CONSTANTS),
            skew=np.zeros(len(_KNOTS)),
            reach=np.zeros(2),
            polynomial=np.zeros((fields, terms)),
            axes=np.zeros((fields, fields), _SINGLE),
            flare=np.zeros((fields, len(_FLARE_TERMS))),
            loose=np.zeros(fields, bool),
            level=np.zeros((counts, terms)),
            tilt=np.zeros((counts, fields), _SINGLE),
        )


def trace(target: Target, mode: Mode, generator: np.random.Generator) -> Ridge:
    """Find the best fields for many values of the constants, and fit a polynomial to them."""
    covariance = linalg.inv(mode.curvature)[:CONSTANTS, :CONSTANTS]
    spread = np.sqrt(np.diag(covariance))

    # The ridge bends most where false positives are high, and may hold real mass far out there
    # or end abruptly. So that constant is followed to both ends, and surveyed evenly between.
    stride = _STRIDE * covariance[_FALSE_POSITIVE] / spread[_FALSE_POSITIVE]
    down, up = (_scout(target, mode, way * stride) for way in (-1, 1))
    line = mode.scores[:CONSTANTS] + np.outer(
        np.linspace(1 - len(down), len(up) - 1, _SURVEYORS), stride
    )
    steps = generator.standard_normal(line.shape)
    steps[:, _FALSE_POSITIVE] = 0
    found = list(_walk(target, mode, line + 1.1 * spread * steps))
    points, masses = (np.array(part).T for part in zip(*found, strict=True))
    log_weights = masses + (steps**2).sum(axis=1) / 2

    # Its coordinate is made standard normal, by matching its quantiles one SD apart.
    levels = np.arange(_KNOTS[0] - 1, _KNOTS[-1] + 2)
    quantiles = _quantiles(line[[0, -1], _FALSE_POSITIVE], down[:0:-1] + up, levels)
    centre, gradients = mode.scores[:CONSTANTS].copy(), np.diff(quantiles)
    centre[_FALSE_POSITIVE] = quantiles[0] - levels[0] * gradients[0]
    spread[_FALSE_POSITIVE], skew = gradients[0], np.diff(gradients)
    reach = constants_of(target.model, line[[0, -1]].T)[_FALSE_POSITIVE]

    # Flattened weights make the trace follow the posterior's tails as well as its bulk.
    weights = special.softmax(0.3 * log_weights)
    terms = _terms(target, points[:CONSTANTS], reach)
    normal = (terms * weights) @ terms.T + 1e-6 * np.eye(len(terms))
    projection = np.linalg.solve(normal, terms * weights).T
    polynomial = points[CONSTANTS:] @ projection
    level = standardised(points, target) @ projection

    marks = (np.arange(_CROSS_SECTIONS) + 0.5) / _CROSS_SECTIONS
    typical = np.searchsorted(weights.cumsum(), marks)
    rows = np.array([slopes(points[:, n], target)[:, CONSTANTS:] for n in typical])
    axes, flare, loose = _cross_section(rows, terms[_FLARE_TERMS][:, typical])
    axes, tilt = axes.astype(_SINGLE), (rows.mean(axis=0) @ axes).astype(_SINGLE)
    return jax.device_put(
        Ridge(
            target, centre, spread, skew, reach, polynomial, axes, flare, loose, level, tilt
        )
    )


def _cross_section(rows: Array, terms: Array) -> tuple[Array, Array, Array]:
    """Axes that keep their direction as false positives rise, a curve for each log width, and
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
    normal = terms @ terms.T + 0.01 * np.diag(np.arange(len(terms)) > 0)
    return axes, np.linalg.solve(normal, terms @ np.array(log_widths)).T, loose


def _scout(target: Target, mode: Mode, stride: Array) -> list[float]:
    """The constants' log posterior at the mode and after each stride, until it dies away."""
    line = mode.scores[:CONSTANTS] + np.outer(np.arange(_MOST_STRIDES), stride)
    masses = []
    for _, mass in _walk(target, mode, line):
        masses.append(mass)
        if mass < max(masses) - _NEGLIGIBLE:
            break
    return masses


def _quantiles(ends: Array, log_density: list[float], levels: Array) -> Array:
    """A density's quantiles at these normal scores. It is given evenly from end to end."""
    grid = np.linspace(ends[0], ends[1], 2000)
    known = np.linspace(ends[0], ends[1], len(log_density))
    cumulative = special.softmax(np.interp(grid, known, log_density)).cumsum()
    return np.interp(special.ndtr(levels), cumulative, grid)


def _walk(target: Target, mode: Mode, constants: Array) -> Iterator[tuple[Array, float]]:
    """The best scores for each row of constants, and Laplace's log posterior of that row.

    Each search sets out along the tangent at the point before.
    """
    best = mode
    factor = _across(best)
    for wanted in constants:
        shift = wanted - best.scores[:CONSTANTS]
        pull = best.curvature[CONSTANTS:, :CONSTANTS] @ shift
        start = best.scores + np.concatenate(
            [shift, -linalg.cho_solve((factor, True), pull)]
        )
        best = find_mode(target, start, held=CONSTANTS, tolerance=0.05)
        factor = _across(best)
        yield best.scores, -best.objective - np.log(np.diag(factor)).sum()


def _across(point: Mode) -> Value:
    return np.linalg.cholesky(point.curvature[CONSTANTS:, CONSTANTS:])


def _terms(target: Target, scores: Value, reach: Value) -> Value:
    """A quadratic in the standardised constants, and a higher degree in the one that bends most."""
    xp = numbers_of(scores)
    places = np.searchsorted(SCORES, [-1, 0, 1])
    low, middle, high = xp.asarray(target.model.quantiles)[:, places].T
    scale = (high - low) / 2 + 1e-9
    constants = constants_of(target.model, scores)
    x = (constants - middle[:, None]) / scale[:, None]
    share = (constants[_FALSE_POSITIVE] - reach[0]) / (reach[1] - reach[0] + 1e-12)
    within = xp.clip(2 * share - 1, -1, 1)
    chebyshev = [xp.ones_like(within), within]
    while len(chebyshev) <= _DEGREE:
        chebyshev.append(2 * within * chebyshev[-1] - chebyshev[-2])
    quadratic = [xp.ones_like(x[:1]), x, x[_PAIRS[0]] * x[_PAIRS[1]]]
    return xp.concatenate([*quadratic, xp.stack(chebyshev[3:])])
