"""The summaries that the paper reports, from a run of the model or from the surveys."""

import numpy as np

from chlamydia_book.arithmetic import Array
from chlamydia_book.smid2018.observations import Study
from chlamydia_book.smid2018.population import WIDTHS

YOUNG = slice(0, 3)  # the age classes from 15 to 24
YOUNG_WEIGHTS = np.array([4 / 15, 8 / 45, 5 / 9])  # the authors' code calls this "16-24"
Z = 1.96  # standard deviations on each side of a 95% interval


def young(values: Array) -> Array:
    """The authors' average for ages 16 to 24, over a last axis of age classes."""
    return values[..., YOUNG] @ YOUNG_WEIGHTS


def pooled_rate(rates: Array, ages: slice = YOUNG) -> Array:
    """A rate per person in several age classes together."""
    return rates[..., ages] @ WIDTHS[ages] / WIDTHS[ages].sum()


def pooled_prevalence(study: Study, prevalence: Array, ages: slice = YOUNG) -> Array:
    """Prevalence among the sexually active of several age classes together."""
    active = study.behaviour.active.sum(axis=1)[:, ages]
    return (prevalence[..., ages] * active).sum(axis=-1) / active.sum(axis=-1)


def fall(prevalence: Array) -> Array:
    """The relative fall from 2000 to 2011 by sex, as a plain mean of the young classes'."""
    first, last = prevalence[..., 0, :, YOUNG], prevalence[..., -1, :, YOUNG]
    return np.mean(1 - last / first, axis=-1)


def band(values: Array) -> Array:
    """The mean, and the ends of the central 95%, over a first axis of equal draws."""
    return np.array([values.mean(axis=0), *np.quantile(values, [0.025, 0.975], axis=0)])


def wilson(positive: Array, tested: Array) -> Array:
    """A survey's estimate and the ends of its 95% Wilson interval; NaN if none were tested."""
    size = np.where(tested > 0, tested, np.nan)
    share = positive / size
    centre = (positive + Z**2 / 2) / (size + Z**2)
    half = Z * np.sqrt(size * share * (1 - share) + Z**2 / 4) / (size + Z**2)
    return np.array([share, centre - half, centre + half])
