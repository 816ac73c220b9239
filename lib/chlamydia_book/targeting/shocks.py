"""What one year's counts imply if the way people came to be tested changed that year."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.targeting.draws import Draws
from chlamydia_book.targeting.model import Parameters, course, faded
from chlamydia_book.targeting.priors import Priors

FURTHEST = 1000.0  # the largest change in targeting that is searched, either way


class Shock(NamedTuple):
    """Rates up to the year in question, and parameters. Targeting may be given by year."""

    diagnoses: Array
    negatives: Array
    usual: Parameters

    @classmethod
    def at_medians(
        cls, diagnoses: Array, negatives: Array, priors: Priors, sex: str
    ) -> "Shock":
        """With the priors' medians, and the last year's targeting that of the year before."""
        usual = Parameters(*(priors.at(name, sex, 0.0) for name in Parameters._fields))
        by_year = faded(usual.targeting, priors.at("fade", sex, 0.0), negatives)
        by_year[-1] = by_year[-2]
        return cls(diagnoses, negatives, usual._replace(targeting=by_year[:, None]))

    def change(self, targeting: Value, care: float = 1) -> Array:
        """The last year's prevalence over that of the year before, for each of `targeting`.

        In the last year η is multiplied by `targeting`, and q by `care`.
        """
        last = (np.arange(len(self.diagnoses)) == len(self.diagnoses) - 1)[:, None]
        shocked = self.usual._replace(
            targeting=self.usual.targeting * np.where(last, targeting, 1),
            symptomatic=self.usual.symptomatic * np.where(last, care, 1),
        )
        found = course(self.diagnoses[:, None], self.negatives[:, None], shocked).prevalence
        return found[-1] / found[-2]

    def break_even(self, care: float = 1) -> float:
        """The factor in targeting at which prevalence is unchanged, or NaN if there is none."""

        def excess(factor: float) -> float:
            return self.change(factor, care).item() - 1

        if excess(1 / FURTHEST) * excess(FURTHEST) > 0:
            return np.nan
        return brentq(excess, 1 / FURTHEST, FURTHEST)

    def expected(self, draws: Draws, sex: str) -> Array:
        """Prior draws of the last year's factor in targeting, from fade and drift."""
        walk = draws.walk("drift", range(2), 0, sex, "")
        before, after = faded(
            1, draws.quantity("fade", sex, ""), self.negatives[-2:, None], walk
        )
        return after / before
