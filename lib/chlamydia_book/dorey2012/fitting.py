"""Fitting β and α to the survey, and drawing other values that fit.

Both work in (α, R). In (α, β) the good fits lie in a thin curved valley beside the
threshold, where an optimiser stalls.
"""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import betaincinv, rel_entr

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.dorey2012.equilibrium import (
    at_reproduction_number,
    prevalences,
    reproduction_number,
)
from chlamydia_book.dorey2012.model import Inputs
from chlamydia_book.dorey2012.population import SURVEYED

STARTS = np.array(list(product([0.05, 0.13, 0.2, 0.3, 0.6], [1.08, 1.2])))  # (α, R)
LOWEST, HIGHEST = np.array([0.001, 1.001]), np.array([1.0, 5.0])
THRESHOLD = np.array([0, 1])  # distances in (α, R) are judged from here
FLOOR = 1e-12  # keeps the deviance finite where the model has no infection
PLAUSIBLE = 10  # deviance above the best; a proposal there is accepted once in 150 times
PROPOSALS = 200  # in one batch


class Survey(NamedTuple):
    """Weighted counts by sex, surveyed age band and activity."""

    positive: Array
    tested: Array

    def interval(self) -> tuple[Array, Array]:
        """Exact binomial 95% limits, extended to fractional counts."""
        negative = self.tested - self.positive
        low = np.where(self.positive > 0, betaincinv(self.positive, negative + 1, 0.025), 0)
        return low, betaincinv(self.positive + 1, negative, 0.975)


class Sample(NamedTuple):
    """Accepted draws, as one batch of inputs, and the proposals that it took."""

    draws: Inputs
    proposals: int


def deviance_terms(survey: Survey, prevalence: Array) -> Array:
    """Each survey point's part of equation 6, from prevalence by group."""
    expected = survey.tested * prevalence[..., SURVEYED, :].clip(min=FLOOR)
    negatives = rel_entr(survey.tested - survey.positive, survey.tested - expected)
    return 2 * (rel_entr(survey.positive, expected) + negatives)


def deviance(inputs: Inputs, survey: Survey) -> Array:
    """Equation 6, at the equilibrium of these inputs."""
    return deviance_terms(survey, prevalences(inputs)).sum(axis=(-3, -2, -1))


def fit(inputs: Inputs, survey: Survey) -> Inputs:
    """The inputs with the β and α of least deviance."""

    def residuals(found: Array) -> Array:
        sign = np.sign(survey.tested * found[..., SURVEYED, :] - survey.positive)
        size = np.sqrt(deviance_terms(survey, found).clip(min=0))
        return (sign * size).reshape(len(found), -1)

    starts = prevalences(at_reproduction_number(inputs, *STARTS.T))
    first = (residuals(starts) ** 2).sum(axis=-1).argmin()
    last_point, last_found = STARTS[first], starts[first]

    @lru_cache(maxsize=1)
    def around(*point: float) -> tuple[Array, Array]:
        """Residuals and their slopes, since three points cost little more than one."""
        nonlocal last_point, last_found
        points = np.array(point) + 1e-7 * np.eye(3, 2, -1)
        close = np.allclose(points[0] - THRESHOLD, last_point - THRESHOLD, rtol=0.2, atol=0)
        trial = at_reproduction_number(inputs, *points.T)
        found = prevalences(trial, last_found if close else None)
        last_point, last_found = points[0], found[0]
        here, *nudged = residuals(found)
        return here, (np.array(nudged) - here).T / 1e-7

    best = least_squares(
        lambda point: around(*point)[0],
        STARTS[first],
        lambda point: around(*point)[1],
        (LOWEST, HIGHEST),
        x_scale="jac",
        ftol=1e-10,
    )
    if not best.success:
        raise ArithmeticError(f"The fit did not converge: {best.message}")
    return at_reproduction_number(inputs, *best.x)


def rejection_sample(
    best: Inputs, survey: Survey, count: int, generator: np.random.Generator
) -> Sample:
    """Draws in proportion to the likelihood, from a prior that is flat in α and R.

    Proposals are uniform over a patch of cells that covers the plausible values, and each
    is accepted with probability exp(−(Dev − Dev_min) / 2).
    """
    centre = np.array([best.activity_scaling, reproduction_number(best)])
    cell = np.maximum((centre - THRESHOLD) / 10, 0.005)
    least = deviance(best, survey)

    def excess(places: Value) -> Array:
        points = centre + cell * places
        allowed = ((points >= LOWEST) & (points <= HIGHEST)).all(axis=-1)
        result = np.full(len(points), np.inf)
        proposed = at_reproduction_number(best, *points[allowed].T)
        result[allowed] = deviance(proposed, survey) - least
        return result

    # The patch grows from the best fit until it is ringed by implausible cells.
    patch: set[tuple[int, int]] = set()
    edge = [(0, 0)]
    while edge:
        patch.update(edge)
        plausible = np.array(edge)[excess(np.array(edge)) < PLAUSIBLE].tolist()
        around = product(plausible, [-1, 0, 1], [-1, 0, 1])
        edge = sorted({(i + right, j + up) for (i, j), right, up in around} - patch)

    places, accepted = np.empty((0, 2)), np.empty(0, bool)
    while accepted.sum() < count:
        new = generator.choice(sorted(patch), PROPOSALS)
        new = new + generator.uniform(-0.5, 0.5, new.shape)
        chosen = generator.random(PROPOSALS) < np.exp(-excess(new) / 2)
        places, accepted = np.vstack([places, new]), np.append(accepted, chosen)
    kept = np.flatnonzero(accepted)[:count]
    draws = at_reproduction_number(best, *(centre + cell * places[kept]).T)
    return Sample(draws, int(kept[-1]) + 1)
