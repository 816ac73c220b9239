"""Reasons to distrust a run of the chapter, in plain words. A healthy run has none."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from chlamydia_book.surveillance.studies import Fits, Trends

# A share of draws. Beyond it, they reach past a limit of the 95% interval.
TOLERATED = 0.025


def of_calibration(fits: Fits, draws: int) -> Iterator[str]:
    """Priors that often cannot return the survey's prevalence."""
    for sex, (parameters, _) in fits.items():
        lost = 1 - len(parameters.symptomatic) / draws
        if lost > TOLERATED:
            yield (
                f"The priors for {sex} fit England's counts poorly: in {lost:.0%} of draws, no "
                "share with symptoms returns the survey's prevalence. Those draws are left "
                "out, so the priors that remain are not quite those that were set."
            )


def of_recovery(covered: Mapping[str, float], trials: int) -> Iterator[str]:
    """Intervals that hold a known truth less often than four standard errors allow."""
    for sex, share in covered.items():
        if share < 0.95 - 4 * np.sqrt(0.95 * 0.05 / trials):
            yield (
                f"In simulated places, the 95% intervals for {sex} held the true prevalence "
                f"only {share:.0%} of the time."
            )


def of_trends(trends: Trends) -> Iterator[str]:
    """National counts that the model often cannot give."""
    shares = np.array([(~each.valid).mean(axis=1) for each in trends.solutions.values()])
    if shares.max() > TOLERATED:
        series, year = np.unravel_index(shares.argmax(), shares.shape)
        sex, age, _ = list(trends.solutions)[series]
        yield (
            f"No steady state gives England's counts in up to {shares.max():.0%} of draws "
            f"({sex} aged {age} in {trends.years[year]}). Those draws are kept, as the authors "
            "keep them, and distort the trends."
        )


def of_areas(areas: pd.DataFrame) -> Iterator[str]:
    """Local counts that the model often cannot give."""
    if doubtful := int((areas["invalid"] > TOLERATED).sum()):
        yield (
            f"In {doubtful} of the {len(areas)} local estimates, no steady state gives the "
            f"counts in over {TOLERATED:.1%} of draws. Those draws are kept, as the authors "
            "keep them, so an estimate or its limit can be impossible."
        )
