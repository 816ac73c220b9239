"""An explicit likelihood for the counts, and the mode of the posterior that it gives."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg

from chlamydia_book.ali2015.model import Model, counted, run
from chlamydia_book.ali2015.priors import MODEL_ERROR
from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax, jnp

SMALL_COUNT = 30  # below this, the logarithm of a count is far from normal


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
    count = jnp.nan_to_num(observed)
    positive = jnp.where(count > 0, count, 1)
    gap = log_means - jnp.log(positive)
    large = gap**2 / (model_error**2 + 1 / positive) / 2
    size = count + 1 / jnp.maximum(model_error, 1e-4) ** 2
    small = size * jnp.log1p((jnp.exp(log_means) - count) / size) - count * gap
    return jnp.where(jnp.isnan(observed), 0, jnp.where(count < SMALL_COUNT, small, large))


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
    value, gradient, rows = map(np.asarray, _linearise(scores, target))
    rows = rows[rows.any(axis=1)]
    return float(value), gradient, np.eye(len(scores)) + rows.T @ rows


def standardised(scores: Value, target: Target) -> Value:
    """The log of each count's mean, in units of its error; 0 where there is no count."""
    observed = jnp.maximum(target.model.observed.ravel(), 1)
    weight = jnp.nan_to_num((target.model_error**2 + 1 / observed) ** -0.5)
    return weight * _log_means(scores, target.model)


def slopes(scores: Array, target: Target) -> Array:
    """The derivatives of `standardised`, but for a small count's weight: a row for each count."""
    return np.asarray(_linearise(scores, target)[2])


def _log_means(scores: Value, model: Model) -> Value:
    return jnp.log(counted(model, run(model, scores[:, None])).ravel() + 1e-12)


@jax.jit
def _linearise(scores: Value, target: Target) -> tuple[Value, Value, Value]:
    observed, error = target.model.observed.ravel(), target.model_error
    rows, log_means = jax.jacfwd(
        lambda at: (_log_means(at, target.model),) * 2, has_aux=True
    )(scores)
    fit, pull = jax.value_and_grad(lambda at: misfit(at, observed, error).sum())(log_means)
    typical = jnp.where(
        observed < SMALL_COUNT, (observed + jnp.exp(log_means)) / 2, observed
    )
    weight = jnp.nan_to_num((error**2 + 1 / typical) ** -0.5)
    return fit + scores @ scores / 2, pull @ rows + scores, weight[:, None] * rows
