"""An explicit likelihood for the counts, and the mode of the posterior that it gives."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg

from chlamydia_book.ali2015.model import (
    CONSTANTS,
    Model,
    counted,
    evaluate,
    numbers_of,
    run,
)
from chlamydia_book.ali2015.priors import MODEL_ERROR
from chlamydia_book.arithmetic import Array, Value

SMALL_COUNT = 30  # below this, the logarithm of a count is far from normal
_NUDGE = 1e-7  # of a score, for a derivative by differences
_NOBODY = 1e-12  # keeps the logarithm of an empty band finite


class Target(NamedTuple):
    """A model, and the error that its fit to each count is allowed."""

    model: Model
    model_error: Value = MODEL_ERROR


@dataclass(frozen=True)
class Mode:
    """The most probable scores, and the Gauss-Newton curvature I + JᵀJ there."""

    scores: Array
    objective: float
    curvature: Array

    def laplace(self, draws: int, generator: np.random.Generator) -> Array:
        """Draws, one to a column, from the Gaussian with this centre and curvature."""
        noise = generator.standard_normal((len(self.scores), draws))
        spread = linalg.solve_triangular(linalg.cholesky(self.curvature), noise)
        return self.scores[:, None] + spread


def misfit(log_means: Value, observed: Value, model_error: Value) -> Value:
    """Minus the log likelihood of each count, which is 0 at a perfect fit or with no count.

    A count's logarithm is normal with variance σ² + 1/count. A small count, which may be 0,
    has the negative binomial distribution that this approximates.
    """
    xp = numbers_of(log_means)
    count = xp.nan_to_num(observed)
    positive = xp.where(count > 0, count, 1)
    gap = log_means - xp.log(positive)
    large = gap**2 / (model_error**2 + 1 / positive) / 2
    size = count + 1 / xp.maximum(model_error, 1e-4) ** 2
    small = size * xp.log1p((xp.exp(log_means) - count) / size) - count * gap
    return xp.where(xp.isnan(observed), 0, xp.where(count < SMALL_COUNT, small, large))


def objective(scores: Value, target: Target) -> Value:
    """Minus the log posterior density of one vector of scores, up to a constant."""
    observed = target.model.observed.ravel()
    fit = misfit(_log_means(scores, target.model), observed, target.model_error)
    return fit.sum() + scores @ scores / 2


def find_mode(
    target: Target, start: Array | None = None, *, held: int = 0, tolerance: float = 1e-8
) -> Mode:
    """Gauss-Newton descent from the prior's centre, keeping the first `held` scores as they
    start. It stops when a full step promises to gain less than `tolerance`."""
    scores = np.zeros(target.model.size) if start is None else start
    value, gradient, curvature = expand(scores, target)
    for _ in range(200):
        step = np.zeros_like(scores)
        factor = linalg.cho_factor(curvature[held:, held:], check_finite=False)
        step[held:] = linalg.cho_solve(factor, -gradient[held:], check_finite=False)
        if -gradient @ step <= 2 * tolerance:
            return Mode(scores + step, value + float(gradient @ step) / 2, curvature)
        while -gradient @ step > 2 * tolerance:
            trial = expand(scores + step, target)
            if trial[0] < value + gradient @ step / 10:
                break
            step /= 2
        else:
            break
        scores = scores + step
        value, gradient, curvature = trial
    return Mode(scores, value, curvature)


def expand(scores: Array, target: Target) -> tuple[float, Array, Array]:
    """The objective, its gradient and its Gauss-Newton curvature."""
    value, gradient, rows = _linearise(scores, target)
    rows = rows[rows.any(axis=1)]
    return float(value), gradient, np.eye(len(scores)) + rows.T @ rows


def standardised(scores: Value, target: Target) -> Value:
    """The log of each count's mean, in units of its error; 0 where there is no count.

    There is a row for each count, and a column for each column of scores.
    """
    xp = numbers_of(scores)
    observed = xp.maximum(xp.asarray(target.model.observed).ravel(), 1)
    weight = xp.nan_to_num((xp.asarray(target.model_error) ** 2 + 1 / observed) ** -0.5)
    return (weight * _log_means(scores, target.model).T).T


def slopes(scores: Array, target: Target) -> Array:
    """The derivatives of `standardised`, but for a small count's weight: a row for each count."""
    return _linearise(scores, target)[2]


def _log_means(scores: Value, model: Model) -> Value:
    xp, columns = numbers_of(scores), scores.reshape(model.size, -1)
    means = evaluate(model, columns)[1] if xp is np else counted(model, run(model, columns))
    return xp.log(means.reshape(-1, *scores.shape[1:]) + _NOBODY)


def _linearise(scores: Array, target: Target) -> tuple[float, Array, Array]:
    observed, error = np.ravel(np.asarray(target.model.observed)), float(target.model_error)
    log_means, rows = _differences(scores, target.model)
    fit, lower, higher = (misfit(log_means + h, observed, error) for h in (0, -1e-4, 1e-4))
    pull = (higher - lower) / 2e-4
    typical = np.where(observed < SMALL_COUNT, (observed + np.exp(log_means)) / 2, observed)
    weight = np.nan_to_num((error**2 + 1 / typical) ** -0.5)
    return fit.sum() + scores @ scores / 2, pull @ rows + scores, weight[:, None] * rows


def _differences(scores: Array, model: Model) -> tuple[Array, Array]:
    """The log of each count's mean, and its derivatives, from runs with one score nudged.

    A field of one sex does not touch the other, so one run serves for both.
    """
    sexes = model.population.shape[1]
    cell, sex = np.divmod(np.arange(model.size - CONSTANTS), sexes)
    runs = 1 + np.concatenate([np.arange(CONSTANTS), CONSTANTS + cell])
    nudged = np.repeat(scores[:, None], runs[-1] + 1, axis=1)
    nudged[np.arange(model.size), runs] += _NUDGE
    log_means = _log_means(nudged, model)
    rows = ((log_means - log_means[:, :1]) / _NUDGE).take(runs, axis=1)
    sex_counted = np.indices(model.observed.shape)[2].reshape(-1, 1)
    rows[:, CONSTANTS:] *= sex_counted == sex
    return log_means[:, 0], rows
