"""One set of counts with its priors, and the four ways to fit it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from chlamydia_book.ali2015 import abc_published, abc_valid, estimation
from chlamydia_book.ali2015.counts import Counts
from chlamydia_book.ali2015.distance import Ruler
from chlamydia_book.ali2015.draws import Draws
from chlamydia_book.ali2015.model import Model, build, constants_of, fields_of, tree_of
from chlamydia_book.ali2015.posterior import Mode, Target, find_mode
from chlamydia_book.ali2015.priors import MODEL_ERROR, RELAXED, Priors
from chlamydia_book.arithmetic import Array


class AbcRun(NamedTuple):
    """The particles that a sampler ended with, and a row for each of its rounds."""

    draws: Draws
    rounds: pd.DataFrame


@dataclass(frozen=True)
class Study:
    """See `model.build` for `full_ageing`, and `posterior.misfit` for `model_error`."""

    counts: Counts
    priors: Priors
    model_error: float = MODEL_ERROR
    full_ageing: bool = False

    def but(self, **changes: Any) -> "Study":
        """The same study with some priors changed. A single number holds a constant fixed."""
        return replace(self, priors=self.priors.but(changes))

    @cached_property
    def model(self) -> Model:
        """The arrays that the compiled simulator takes."""
        return build(self.counts, self.priors, full_ageing=self.full_ageing)

    @cached_property
    def mode(self) -> Mode:
        """The posterior's peak."""
        return find_mode(Target(self.model, self.model_error))

    def at_mode(self) -> Draws:
        """The model's counts at the posterior's peak, as a single draw."""
        return Draws.at(self.counts, self.model, self.mode.scores)

    def parameters_at_mode(self) -> tuple[Array, Array, list[Array]]:
        """p and s by year, sex and band; and v, w, e, f, r, a (a row for each sex), c_n, c_a."""
        model, scores = self.model, self.mode.scores[:, None]
        infection, screening = fields_of(model, scores)[..., 0]
        tree = tree_of(model, constants_of(model, scores))
        return infection, screening, [value[..., 0] for value in tree]

    def laplace(self, draws: int, generator: np.random.Generator) -> Draws:
        """Draws from the Gaussian that matches the peak: a quick look, not the posterior."""
        return Draws.at(self.counts, self.model, self.mode.laplace(draws, generator))

    def prior(self, draws: int, generator: np.random.Generator) -> Draws:
        """Draws that have not seen the counts."""
        scores = generator.standard_normal((self.model.size, draws))
        return Draws.at(self.counts, self.model, scores)

    def nuts(self, draws: int, seed: int) -> estimation.Estimate:
        """Draws from the posterior."""
        target = Target(self.model, self.model_error)
        estimation.prepare(target, draws)
        return estimation.sample(self.counts, target, self.mode, seed=seed, draws=draws)

    def published_abc(self, generator: np.random.Generator, **options: Any) -> AbcRun:
        """`abc_published.sample`, whose constants have the RELAXED priors and not this study's."""
        model = self.but(**RELAXED).model
        found = abc_published.sample(Ruler.of(self.counts, model), generator, **options)
        return AbcRun(Draws.at(self.counts, model, found.scores), found.rounds)

    def valid_abc(self, generator: np.random.Generator, **options: Any) -> AbcRun:
        """`abc_valid.sample`."""
        ruler = Ruler.of(self.counts, self.model)
        curvature = replace(self, model_error=MODEL_ERROR).mode.curvature
        found = abc_valid.sample(ruler, curvature, generator, **options)
        return AbcRun(Draws.at(self.counts, self.model, found.scores), found.rounds)

    def mean_error(self, draws: Draws) -> float:
        """The authors' distance from the counts, per count: the median over the draws."""
        return float(np.median(Ruler.of(self.counts, self.model).error_of(draws.fitted)))
