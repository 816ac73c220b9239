"""What a fit returns, whichever way it was made: draws of the model's counts."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from chlamydia_book.ali2015.counts import Band, Counts
from chlamydia_book.ali2015.model import Model, Outcome, constants_of, evaluate
from chlamydia_book.ali2015.priors import NAMES
from chlamydia_book.arithmetic import Array
from chlamydia_book.compiler import jax
from chlamydia_book.intervals import interval

ALL_AGES = Band(0, math.inf)


@dataclass(frozen=True)
class Draws:
    """The expected-value model at each of a fit's sets of parameters."""

    counts: Counts
    constants: pd.DataFrame  # a row for each draw
    outcome: Outcome  # year, sex, band, draw
    fitted: Array  # kind, year, sex, group, draw: to set beside `counts.observed`

    @classmethod
    def at(cls, counts: Counts, model: Model, scores: Array) -> "Draws":
        """From one vector of scores, or from a column of them for each draw."""
        scores = np.asarray(scores, float).reshape(model.size, -1)
        constants = pd.DataFrame(constants_of(model, scores).T, columns=NAMES)
        return cls(counts, constants, *evaluate(model, scores))

    @classmethod
    def pooled(cls, parts: Sequence["Draws"]) -> "Draws":
        """The draws of several fits to the same counts, together."""
        outcome, fitted = jax.tree.map(
            lambda *arrays: np.concatenate(arrays, axis=-1),
            *((part.outcome, part.fitted) for part in parts),
        )
        constants = pd.concat([part.constants for part in parts], ignore_index=True)
        return cls(parts[0].counts, constants, outcome, fitted)

    def resampled(self, weights: Array, draws: int = 1000) -> "Draws":
        """So many draws, in which each of these appears in proportion to its weight."""
        marks = (np.arange(draws) + 0.5) / draws
        chosen = np.searchsorted(np.cumsum(weights), marks * weights.sum())
        outcome = Outcome(*(values[..., chosen] for values in self.outcome))
        constants = self.constants.iloc[chosen].reset_index(drop=True)
        return Draws(self.counts, constants, outcome, self.fitted[..., chosen])

    def total(self, quantity: str, sex: str | None = None, ages: Band = ALL_AGES) -> Array:
        """A field of Outcome by year and draw, summed over whole bands (and both sexes)."""
        return self._summed(getattr(self.outcome, quantity), sex, ages)

    def population(self, sex: str | None = None, ages: Band = ALL_AGES) -> Array:
        """The population by year, as a column."""
        return self._summed(self.counts.population[..., None], sex, ages)

    def incidence(self, sex: str | None = None, ages: Band = ALL_AGES) -> Array:
        """New infections in the year per person, by year and draw."""
        return self.total("infections", sex, ages) / self.population(sex, ages)

    def prevalence(self, sex: str | None = None, ages: Band = ALL_AGES) -> Array:
        """The mean of the shares infected at the year's start and end, by year and draw."""
        return self.total("infected", sex, ages) / self.population(sex, ages)

    def summary(self) -> pd.DataFrame:
        """Medians and 95% intervals for each year, sex and group of ages in the table."""
        parts = []
        for sex, ages in itertools.product(self.counts.sexes, self.counts.groups):
            part = {"year": self.counts.years, "sex": sex} | ages._asdict()
            for name, rate in [
                ("prevalence", self.prevalence),
                ("incidence", self.incidence),
            ]:
                names = (name, f"{name}_low", f"{name}_high")
                part |= dict(zip(names, interval(rate(sex, ages)), strict=True))
            parts.append(pd.DataFrame(part))
        keys = ["year", "sex", "lower", "upper"]
        return pd.concat(parts).sort_values(keys, ignore_index=True)

    def _summed(self, values: Array, sex: str | None, ages: Band) -> Array:
        (members,) = self.counts.members([Band(*ages)])
        sexes = np.array([sex in (None, known) for known in self.counts.sexes], float)
        if not (members.any() and sexes.any()):
            raise ValueError(
                f"The fit has no band of {sex or 'people'} within {Band(*ages)}."
            )
        return np.einsum("ysbd,s,b->yd", values, sexes, members)
