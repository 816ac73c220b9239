"""The result of a fit, and its summaries."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.lewis2020 import model
from chlamydia_book.lewis2020.model import Rates

SHARED = "shared"  # stands for the group of a parameter that all groups have in common
BY_GROUP = ("force_of_infection", "screening_rate", "prevalence", "positivity")
COMMON = ("symptomatic_share", "clearance_rate", "treatment_seeking")
NOTIFICATION = ("notification_uninfected", "notification_infected")

# The usual limits: Vehtari and others, Bayesian Analysis 2021;16:667.
HIGHEST_R_HAT = 1.01
LEAST_EFFECTIVE_SIZE = 400


@dataclass(frozen=True)
class Posterior:
    """Draws for one sex, and the sampler's diagnostics."""

    groups: tuple[str, ...]
    rates: Rates  # a row for each draw; f and s have a column for each group, the rest one
    notification: bool
    r_hat: float  # the largest of any parameter
    effective_size: float  # the smallest
    divergences: int

    @property
    def converged(self) -> bool:
        """Whether all three diagnostics are within the usual limits."""
        return (
            self.r_hat < HIGHEST_R_HAT
            and self.effective_size > LEAST_EFFECTIVE_SIZE
            and self.divergences == 0
        )

    def draws(self, quantity: str) -> dict[str, Array]:
        """The draws of a parameter, "prevalence" or "positivity", by group or under SHARED."""
        derived = {"prevalence": model.prevalence, "positivity": model.positivity}
        values = (
            derived[quantity](self.rates)
            if quantity in derived
            else getattr(self.rates, quantity)
        )
        labels = self.groups if quantity in BY_GROUP else (SHARED,)
        return dict(zip(labels, values.T, strict=True))

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The median and 95% interval of everything, indexed by quantity and group."""
        rows = {
            (quantity, group): np.quantile(values, [0.025, 0.5, 0.975])
            for quantity in BY_GROUP + COMMON + (NOTIFICATION if self.notification else ())
            for group, values in self.draws(quantity).items()
        }
        index = pd.MultiIndex.from_tuples(rows, names=["quantity", "group"])
        return pd.DataFrame(list(rows.values()), index, ["low", "median", "high"])

    def medians(self) -> Rates:
        """Each parameter's median: an array over groups for f and s, else a number."""
        middles = {n: np.median(v, axis=0) for n, v in self.rates._asdict().items()}
        return Rates(**{n: v if n in BY_GROUP else v.item() for n, v in middles.items()})


Fits = dict[str, dict[str, Posterior]]  # by analysis and then by sex
