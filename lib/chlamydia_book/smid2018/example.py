"""The assumed behaviour and testing of the offline example. They are not England's."""

import numpy as np

from chlamydia_book.arithmetic import Array
from chlamydia_book.smid2018.model import Parameters
from chlamydia_book.smid2018.observations import YEARS
from chlamydia_book.smid2018.population import WIDTHS, Behaviour

# The example's observations are one draw from the likelihood at these values.
TRUTH = Parameters(0.8, 0.8, 0.1, 0.1, 5.0, 1.0, 0.7)


def behaviour() -> Behaviour:
    """Round numbers, the same for both sexes except for the ages of their partners."""
    partner_rates = [[0.5, 0.6, 0.5, 0.25, 0.1], [5, 6, 6, 4, 3]]
    return Behaviour(
        not_yet_active=np.array([[0.6, 0.3, 0.1, 0.03, 0.02]] * 2),
        class_shares=np.array([[0.93, 0.07]] * 2),
        partner_rates=np.array([partner_rates] * 2),
        # Rounded from the regression of Smid et al., Epidemics 2018;24:60-66.
        partner_ages=np.array([_partner_ages(6, 0.7), _partner_ages(7, 0.8)]),
    )


def tests() -> Array:
    """Tests per person per year, by year, sex and band."""
    # The paper gives young women's coverage as 4% in 2000 and 35% in 2012.
    young_women = 0.04 + 0.31 * (YEARS - 2000) / 12
    relative = np.array([[0.5, 0.5, 0.2, 0.1], [1, 1, 0.4, 0.2]])
    return young_women[:, None, None] * relative


def _partner_ages(intercept: float, slope: float) -> Array:
    """Partners' ages are normal about a line in one's own age, and spread more with age."""
    ages = np.arange(15, 45)
    own = ages[:, None]
    density = np.exp(-(((ages - intercept - slope * own) / (0.2 * own - 1)) ** 2) / 2)
    density /= density.sum(axis=1, keepdims=True)
    member = np.repeat(np.eye(len(WIDTHS)), WIDTHS.astype(int), axis=0)
    return (member / WIDTHS).T @ density @ member
