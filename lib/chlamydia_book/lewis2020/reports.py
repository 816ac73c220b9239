"""Tables and named results, from fits keyed by analysis and then by sex."""

import pandas as pd

from chlamydia_book.lewis2020.posterior import SHARED, Fits, Posterior
from chlamydia_book.markup import literal

ANALYSES = {
    "main": "Main model",
    "unstratified": "Unstratified",
    "notification": "Notification",
    "notification_unstratified": "Notification, unstratified",
}


def interval(posterior: Posterior, quantity: str, group: str, pattern: str = ".2f") -> str:
    """A median with its 95% interval in brackets."""
    low, median, high = posterior.summary.loc[quantity, group]
    return f"{median:{pattern}} ({low:{pattern}}–{high:{pattern}})".replace("%–", "–")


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
