"""Stochastic runs and their distance from the counts: the inner loop of both ABC samplers.

It works in single precision, whose rounding is far below the binomial noise.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from chlamydia_book.ali2015.counts import Band, Counts
from chlamydia_book.ali2015.model import Model, counted, fields_of, numbers_of, simulate
from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax, jnp

Noise = NDArray[np.uint16]

BATCH = 128  # runs whose working arrays fit in the processor's cache
_YOUNG_ADULTS = Band(15, 34)
_OUTER_WEIGHT = 0.5

# Noise is kept as 16 random bits that name a quantile of the normal distribution. Making true
# normal numbers would take longer than the simulation that uses them.
_NORMAL = special.ndtri((np.arange(2**16) + 0.5) / 2**16).astype(np.float32)


class Ruler(NamedTuple):
    """Measures how far a run lands from the counts."""

    model: Model
    scale: Value  # of each count: its weight over its size and over the number of counts

    @classmethod
    def of(cls, counts: Counts, model: Model) -> "Ruler":
        """The authors' weighted distance, divided by the number of counts."""
        scale = weights(counts) / np.fmax(counts.observed, 1)
        ruler = cls(model, scale[..., None] / np.isfinite(counts.observed).sum())
        single = jax.tree.map(
            lambda a: a.astype(np.float32) if a.dtype == float else a, jax.device_get(ruler)
        )
        return jax.device_put(single)

    def noise(self, runs: int, generator: np.random.Generator) -> Noise:
        """Fresh noise for so many runs."""
        shape = self.model.noise_shape(runs)
        return random_bits(math.prod(shape), generator).reshape(shape)

    def errors(
        self, constants: Array, scores: Array, generator: np.random.Generator
    ) -> Array:
        """The mean error of one fresh run from each column of constants and of scores."""
        constants, scores = np.asarray(constants), np.asarray(scores)
        found = [np.empty(0)]
        for first in range(0, scores.shape[1], BATCH):
            rows = [
                a.T[first : first + BATCH].astype(np.float32) for a in (constants, scores)
            ]
            runs = len(rows[0])
            if runs < BATCH:
                rows = [np.pad(a, [(0, BATCH - runs), (0, 0)]) for a in rows]
            errors = _error_by_row(self, *rows, self.noise(BATCH, generator))
            found.append(np.asarray(errors)[:runs])
        return np.concatenate(found)

    def error_of(self, fitted: Value) -> Value:
        """The mean error of grouped counts, for each run."""
        xp = numbers_of(fitted)
        observed = xp.nan_to_num(xp.asarray(self.model.observed))
        gaps = xp.asarray(self.scale) * xp.abs(fitted - observed)
        return gaps.reshape(-1, gaps.shape[-1]).sum(axis=0)


def weights(counts: Counts) -> Array:
    """Each count's weight: a half outside ages 15 to 34, and such that the mean is 1."""
    known = np.isfinite(counts.observed)
    inner = known & [group.meets(_YOUNG_ADULTS) for group in counts.groups]
    every, young = (mask.sum(axis=(1, 2, 3), keepdims=True) for mask in (known, inner))
    rest = (every - _OUTER_WEIGHT * (every - young)) / np.maximum(young, 1)
    return known * np.where(inner, rest, np.where(young > 0, _OUTER_WEIGHT, 1))


def random_bits(size: int, generator: np.random.Generator) -> Noise:
    """So many random 16-bit numbers."""
    return generator.bit_generator.random_raw(-(-size // 4)).view(np.uint16)[:size]


def normals(shape: tuple[int, ...], generator: np.random.Generator) -> Value:
    """Fresh standard normal numbers, in single precision."""
    return _NORMAL.take(random_bits(math.prod(shape), generator)).reshape(shape)


def normal(noise: Value) -> Value:
    """The standard normal numbers that noise stands for."""
    return jnp.asarray(_NORMAL).at[noise].get(mode="promise_in_bounds")


@jax.jit
def mean_error(ruler: Ruler, constants: Value, scores: Value, noise: Value) -> Value:
    """The mean error of each run, with these constants and the fields of these scores."""
    model = ruler.model
    outcome = simulate(model, constants, fields_of(model, scores), normal(noise))
    return ruler.error_of(counted(model, outcome))


@jax.jit
def _error_by_row(ruler: Ruler, constants: Value, scores: Value, noise: Value) -> Value:
    return mean_error(ruler, constants.T, scores.T, noise)


@dataclass(frozen=True)
class Particles:
    """The end of one run of an ABC sampler, and how it got there."""

    scores: Array  # a column for each particle
    errors: Array  # the mean error that the sampler holds for each
    rounds: pd.DataFrame  # tolerance, acceptance, proposals so far, and each constant's SD
