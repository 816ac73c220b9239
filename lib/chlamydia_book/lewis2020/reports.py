"""Phrases, tables and named results, from fits keyed by analysis and then by sex."""

from collections.abc import Iterable

import pandas as pd

from chlamydia_book import intervals
from chlamydia_book.arithmetic import Array
from chlamydia_book.lewis2020 import model
from chlamydia_book.lewis2020.posterior import SHARED, Fits, Posterior
from chlamydia_book.markup import literal

CLOSE = 0.05  # a smaller gap does not show in a factor with one decimal

ANALYSES = {
    "main": "Main model",
    "unstratified": "Unstratified",
    "notification": "Notification",
    "notification_unstratified": "Notification, unstratified",
}


def times(factor: float) -> str:
    """A ratio, with as many digits as its size deserves."""
    decimals = 0 if factor >= 10 else 1 if factor >= 0.5 else 2
    return f"{factor:,.{decimals}f} times" if factor >= 0.01 else "under 0.01 times"


def interval(posterior: Posterior, quantity: str, group: str, pattern: str = ".2f") -> str:
    """A median with its 95% interval in brackets."""
    low, median, high = posterior.summary.loc[quantity, group]
    return f"{median:{pattern}} ({low:{pattern}}–{high:{pattern}})".replace("%–", "–")


def percentages(draws: Array, pattern: str = ".1%") -> str:
    """The median of some shares, with their 95% interval in brackets."""
    median, low, high = (_signed(value, pattern) for value in intervals.interval(draws))
    return f"{median} ({low} to {high})"


def _signed(value: float, pattern: str) -> str:
    text = f"{value:{pattern}}"
    return text.replace("-", "−") if text.strip("+-0.%") else text.lstrip("+-")


def span(values: Iterable[float], pattern: str = ",.1f") -> str:
    """The least and the greatest value, or just one if they would look the same."""
    ordered = sorted(values)
    ends = [_signed(value, pattern) for value in (ordered[0], ordered[-1])]
    return " to ".join(dict.fromkeys(ends))


def listed(words: Iterable[str]) -> str:
    """Words joined as in "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def direction(factor: float) -> str:
    """What positivity does to prevalence, when it is `factor` times as large."""
    if abs(factor - 1) < CLOSE:
        return "is close to"
    return "overstates" if factor > 1 else "understates"


def whole_sex(posterior: Posterior, sizes: pd.Series) -> pd.DataFrame:
    """Draws of the `prevalence` of all groups together, and of their `positivity`."""
    chances = model.outcome_probabilities(posterior.rates)
    weights = sizes[list(posterior.groups)].to_numpy() / sizes.sum()
    positive = sum(chances[name] for name in model.POSITIVE) @ weights
    return pd.DataFrame(
        {
            "prevalence": model.prevalence(posterior.rates) @ weights,
            "positivity": positive / ((1 - chances["not_tested"]) @ weights),
        }
    )


def estimates(by_sex: dict[str, Posterior]) -> pd.DataFrame:
    """What differs between groups, as text."""
    columns = {
        "Force of infection": ("force_of_infection", ".3f"),
        "Screening rate": ("screening_rate", ".2f"),
        "Prevalence": ("prevalence", ".1%"),
        "Positivity": ("positivity", ".1%"),
    }
    return pd.DataFrame(
        {"Group": f"{sex.capitalize()}, {literal(group)}"}
        | {
            heading: interval(posterior, quantity, group, pattern).replace(" ", "<br>")
            for heading, (quantity, pattern) in columns.items()
        }
        for sex, posterior in by_sex.items()
        for group in posterior.groups
    )


def diagnostics(fits: Fits) -> pd.DataFrame:
    """The worst R-hat and effective size of each fit, and its divergences."""
    return pd.DataFrame(
        {
            "Fit": f"{ANALYSES[analysis]}, {sex}",
            "Largest R-hat": f"{posterior.r_hat:.3f}",
            "Smallest effective size": f"{posterior.effective_size:,.0f}",
            "Divergences": posterior.divergences,
            "Passes": "yes" if posterior.converged else "**no**",
        }
        for analysis, by_sex in fits.items()
        for sex, posterior in by_sex.items()
    )


def medians(fits: Fits) -> dict[str, float]:
    """Medians under names such as screening_rate.men.0 and unstratified.prevalence.men.all."""
    return {
        ".".join(
            [analysis] * (analysis != "main")
            + [quantity, sex]
            + [group] * (group != SHARED)
        ): median
        for analysis, by_sex in fits.items()
        for sex, posterior in by_sex.items()
        for (quantity, group), median in posterior.summary["median"].items()
    }
