"""Reasons to distrust a fit, as plain sentences for `Chapter.warn`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

from chlamydia_book.lewis2020 import model
from chlamydia_book.lewis2020.counts import positive, without_notification
from chlamydia_book.lewis2020.posterior import SHARED, Posterior

POOR_FIT = 0.01  # the upper tail of chi-squared in which a deviance is too large
FEWEST_POSITIVES = 3  # in a group; the flat prior of f adds about one
HIGHEST_RATE = 52  # per year: once a week

_VAGUE = {
    "force_of_infection": "force of infection",
    "screening_rate": "screening rate",
    "notification_uninfected": "rate of notifying the uninfected",
    "notification_infected": "rate of notifying the infected",
}


def sampler_faults(posterior: Posterior, name: str) -> Iterator[str]:
    """A sentence if the sampler fails its diagnostics. `name` says what was fitted."""
    if not posterior.converged:
        yield (
            f"The sampler fails its checks for {name}: R-hat {posterior.r_hat:.3f}, effective "
            f"size {posterior.effective_size:,.0f}, divergences {posterior.divergences:,}. "
            "Do not rely on that fit. More draws may help, but will not cure divergences."
        )


def deviance(posterior: Posterior, counts: pd.DataFrame) -> tuple[float, int]:
    """The deviance averaged over the draws, and the number of counts that are free to vary.

    A model that fits has a mean deviance near that number.
    """
    table = (counts if posterior.notification else without_notification(counts)).to_numpy()
    perfect = special.xlogy(table, table / table.sum(axis=1, keepdims=True)).sum()
    fitted = model.log_likelihood(posterior.rates, table).sum(axis=1)
    outcomes = len(model.OUTCOMES) - len(model.NOTIFIED) * (not posterior.notification)
    return float(2 * np.mean(perfect - fitted)), len(table) * (outcomes - 1)


def model_faults(posterior: Posterior, counts: pd.DataFrame, name: str) -> Iterator[str]:
    """A sentence for a poor fit to these counts, and for what they leave to a flat prior."""
    misfit, free = deviance(posterior, counts)
    if misfit > (limit := special.chdtri(free, POOR_FIT)):
        yield (
            f"The fit is poor for {name}: the mean deviance is {misfit:,.0f} on {free} free "
            f"counts, and should be below {limit:.0f}. The model or its priors conflict with "
            "the counts."
        )
    # The model with notification sees the same positives, and one warning is enough.
    positives = positive(counts).min()
    if positives < FEWEST_POSITIVES and not posterior.notification:
        yield (
            f"There are too few positives for {name}: one group has {positives:.1f}. The flat "
            "prior of the force of infection adds about one to each group, and so inflates "
            "prevalence and positivity."
        )
    highs = posterior.summary["high"]
    for (quantity, group), high in highs[highs > HIGHEST_RATE].items():
        if quantity in _VAGUE:
            place = "" if group == SHARED else f" in group {group}"
            yield (
                f"The counts do not hold down the {_VAGUE[quantity]}{place} for {name}: its "
                f"interval reaches {high:,.0f} a year. Do not rely on that fit."
            )
