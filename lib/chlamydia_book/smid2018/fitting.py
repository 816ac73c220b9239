"""Fitting a variant of the model, and summarising its posterior."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax

from chlamydia_book.arithmetic import Array
from chlamydia_book.smid2018 import importance
from chlamydia_book.smid2018.emulator import Emulator
from chlamydia_book.smid2018.model import POSSIBLE, Parameters
from chlamydia_book.smid2018.priors import (
    FIXED,
    free_names,
    from_fitted_scale,
    from_normal,
    to_fitted_scale,
    value_from_normal,
)
from chlamydia_book.smid2018.simulation import Experiment
from chlamydia_book.smid2018.summaries import Z

TAIL_START, TAIL_BOOST = 0.2, 10  # below this η₂, draw about so many times as densely
PLAUSIBLE = 40  # runs within this much of the best log-likelihood teach the forecast
FEWEST_RUNS = 150  # that a forecast is learnt from; it has up to 120 terms


@dataclass(frozen=True)
class Fit:
    """The posterior of one variant, as weighted draws."""

    experiment: Experiment
    variant: int
    priors: str
    sample: importance.Sample
    wanted: int  # the effective sample size that was asked for

    @cached_property
    def draws(self) -> Parameters:
        """Every draw. They represent the posterior only together with `weights`."""
        return from_normal(self.sample.points, self.variant, self.priors)

    @cached_property
    def weights(self) -> Array:
        """The weight of each draw; they sum to 1."""
        return softmax(self.sample.log_weights)

    @property
    def effective_size(self) -> float:
        """How many independent draws from the posterior ours are worth."""
        return importance.effective_size(self.sample.log_weights)

    @property
    def enough(self) -> bool:
        """Whether the sampler reached the effective size that was asked for."""
        return self.effective_size >= self.wanted

    def average(self, values: Array) -> tuple[float, float]:
        """The posterior mean of one value for each draw, and its Monte Carlo error."""
        kept = self.weights > 0  # an impossible draw may have an infinite value
        weights, values = self.weights[kept], values[kept]
        mean = weights @ values
        return float(mean), float(np.linalg.norm(weights * (values - mean)))

    @cached_property
    def summary(self) -> pd.DataFrame:
        """Each free parameter's mean, its error and the sd, with η₂ as its logarithm."""
        rows = {}
        for name in free_names(self.variant):
            values = to_fitted_scale(name, getattr(self.draws, name))
            mean, error = self.average(values)
            rows[name] = mean, error, np.sqrt(self.average((values - mean) ** 2)[0])
        return pd.DataFrame.from_dict(rows, "index", columns=["mean", "error", "sd"])

    def interval(self, name: str) -> tuple[float, float, float]:
        """The mean, and the mean less and plus 1.96 sd, formed as Table 2 forms them.

        Unlike there, a limit stops at the end of the parameter's possible range.
        """
        if name in FIXED[self.variant]:
            return (FIXED[self.variant][name],) * 3
        mean, sd = self.summary.loc[name, ["mean", "sd"]]
        centre, low, high = (from_fitted_scale(name, mean + z * sd) for z in (0, -Z, Z))
        least, most = getattr(POSSIBLE, name)
        return centre, max(low, least), min(high, most)

    def credible(self, name: str) -> tuple[float, float, float]:
        """The mean of `interval`, and the ends of the central 95% of the posterior."""
        low, high = np.quantile(
            getattr(self.draws, name),
            [0.025, 0.975],
            weights=self.weights,
            method="inverted_cdf",
        )
        return self.interval(name)[0], low, high

    @property
    def mean(self) -> Parameters:
        """The posterior mean; for η₂, the geometric mean."""
        return Parameters(*(self.interval(name)[0] for name in Parameters._fields))

    @cached_property
    def deviance_at_mean(self) -> float:
        """−2 log L at the posterior mean."""
        return -2 * float(self.experiment.log_likelihood(self.mean, fast=True))

    @property
    def complexity(self) -> tuple[float, float]:
        """p_D, half the posterior variance of the deviance, and its Monte Carlo error."""
        values = self.sample.log_likelihoods
        return self.average(2 * (values - self.average(values)[0]) ** 2)

    @property
    def dic(self) -> float:
        """The deviance information criterion. Lower is better."""
        return self.deviance_at_mean + 2 * self.complexity[0]

    @property
    def dic_error(self) -> float:
        """The Monte Carlo error of the DIC: that of 2 p_D, which is nearly all of it."""
        return 2 * self.complexity[1]

    @property
    def log_evidence(self) -> float:
        """Log of the likelihood averaged over the prior. It is the log of the mean weight."""
        return float(logsumexp(self.sample.log_weights) - np.log(len(self.weights)))

    def resample(self, count: int, generator: np.random.Generator) -> Parameters:
        """Equally weighted draws, by systematic resampling."""
        marks = (np.arange(count) + generator.random()) / count
        chosen = np.searchsorted(np.cumsum(self.weights), marks)
        return Parameters(*(values[chosen] for values in self.draws))

    def refit(
        self,
        experiment: Experiment,
        generator: np.random.Generator,
        wanted: int,
        priors: str | None = None,
    ) -> "Fit":
        """The same variant after a change, starting from what this fit's sampler learnt."""
        start = self.sample.proposal
        return fit(
            experiment, self.variant, generator, wanted, priors or self.priors, start
        )


def fit(
    experiment: Experiment,
    variant: int,
    generator: np.random.Generator,
    wanted: int = 1000,
    priors: str = "code",
    start: importance.Mixture | None = None,
) -> Fit:
    """Fit model 1, 2, 3 or 4, to an effective sample size of `wanted` if that can be had."""
    runs = _Runs(experiment, variant, priors)
    sample = importance.sample(
        runs.log_likelihood,
        len(free_names(variant)),
        generator,
        wanted,
        start,
        runs.emphasis,
        runs.forecaster,
    )
    return Fit(experiment, variant, priors, sample, wanted)


class _Runs:
    """Runs the model for a sampler, and remembers its predictions in order to forecast more."""

    def __init__(self, experiment: Experiment, variant: int, priors: str):
        self.experiment, self.variant, self.priors = experiment, variant, priors
        self.made: list[tuple[Array, Array, Array]] = []  # points, predictions and scores

    def log_likelihood(self, points: Array) -> Array:
        parameters = from_normal(points, self.variant, self.priors)
        parts = self.experiment.predictions(self.experiment.run(parameters, fast=True))
        predictions = np.hstack([part.reshape(len(points), -1) for part in parts])
        self.made.append((points, predictions, self._score(predictions)))
        return self.made[-1][-1]

    def forecaster(self) -> importance.OfPoints | None:
        points, predictions, scores = map(np.concatenate, zip(*self.made, strict=True))
        near = scores > scores.max() - PLAUSIBLE
        if near.sum() < FEWEST_RUNS:
            return None
        emulator = Emulator.learn(self._inputs(points[near]), predictions[near])
        return lambda points: self._score(emulator(self._inputs(points)))

    def emphasis(self, points: Array) -> Array:
        """A free η₂ has a thin, curved tail toward 0, which a proposal would tend to miss."""
        decay = value_from_normal("targeting_decay", points, self.variant, self.priors)
        return np.log1p(TAIL_BOOST / (1 + (decay / TAIL_START) ** 3))

    def _inputs(self, points: Array) -> Array:
        """Scales on which the predictions are nearly straight."""
        p = from_normal(points, self.variant, self.priors)
        p = p._replace(targeting_decay=1 / (1 + p.targeting_decay))
        return np.column_stack([getattr(p, name) for name in free_names(self.variant)])

    def _score(self, predictions: Array) -> Array:
        study = self.experiment.study
        surveyed, expected = np.hsplit(predictions, [study.tested.size])
        return np.add(
            *self.experiment.score_predictions(
                surveyed.reshape(-1, *study.tested.shape),
                expected.reshape(-1, *study.diagnoses.shape),
            )
        )
