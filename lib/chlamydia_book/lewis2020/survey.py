"""All that the analysis needs to know of a survey, whatever it was read from."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

from chlamydia_book.lewis2020 import respondents
from chlamydia_book.lewis2020.counts import EVERYONE, pooled, positive, tested
from chlamydia_book.lewis2020.model import NOTIFIED


@dataclass(frozen=True)
class Survey:
    """Weighted counts, indexed by sex and group, and the estimates to set beside a fit."""

    counts: pd.DataFrame  # for the main model
    notification_counts: pd.DataFrame  # for the model with partner notification
    positivity: pd.DataFrame  # columns: respondents.POSITIVITY_COLUMNS
    prevalence: (
        pd.DataFrame
    )  # sex, group, estimate, low, high; empty if it was not measured
    notes: list[str] = field(
        default_factory=list
    )  # what the reader inferred or passed over

    @property
    def sexes(self) -> list[str]:
        """The sexes that have counts."""
        return sorted(self.counts.index.unique("sex"))

    def has_notified_tests(self, sex: str) -> bool:
        """Whether there is anything for the model with partner notification to fit."""
        return bool(self.notification_counts.loc[sex, list(NOTIFIED)].to_numpy().any())

    def measured(self, sex: str) -> pd.DataFrame:
        """One sex's measured prevalence, indexed by group."""
        return self.prevalence[self.prevalence["sex"] == sex].set_index("group")


def positivity_of_counts(counts: pd.DataFrame) -> pd.DataFrame:
    """The positivities that a table of counts can give, with Wilson's 95% intervals.

    Like the likelihood, the intervals take a unit of weight for one independent person.
    """
    parts = []
    for sex in counts.index.unique("sex"):
        groups = counts.loc[sex]
        rows = pd.concat([pooled(groups), groups.drop(index=EVERYONE, errors="ignore")])
        unprompted = rows.assign(symptomatic_diagnosed=0)
        kept = {respondents.ALL_TESTS: rows, respondents.WITHOUT_SYMPTOMATIC: unprompted}
        if counts[list(NOTIFIED)].to_numpy().any():
            kept[respondents.WITHOUT_EITHER] = unprompted.assign(
                **dict.fromkeys(NOTIFIED, 0)
            )
        parts += [
            _wilson(positive(part), tested(part)).reset_index().assign(sex=sex, tests=name)
            for name, part in kept.items()
        ]
    return pd.concat(parts, ignore_index=True)[respondents.POSITIVITY_COLUMNS]


def _wilson(positives: pd.Series, tests: pd.Series) -> pd.DataFrame:
    z = special.ndtri(0.975)
    share = positives / tests
    centre = (positives + z**2 / 2) / (tests + z**2)
    reach = z * np.sqrt(positives * (1 - share) + z**2 / 4) / (tests + z**2)
    return pd.DataFrame({"estimate": share, "low": centre - reach, "high": centre + reach})
