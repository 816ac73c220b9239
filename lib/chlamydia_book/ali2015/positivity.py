"""The simpler model behind Figure S2. The paper gives no formula; this is its authors' code's."""

from chlamydia_book.ali2015.pathway import Constants
from chlamydia_book.arithmetic import Value

CONSTANTS = {
    sex: Constants(0.91, 1, 0.97, 0.002, 1, asymptomatic, 1, 0)
    for sex, asymptomatic in [("men", 0.92), ("women", 0.83)]
}
PREVALENCE_PER_INFECTION = 0.55 * 0.91  # the figure's vertical axis is this times p


def contour(positivity: Value, screening: Value, constants: Constants) -> Value:
    """The p that gives this positivity, when false negatives are not counted as tests."""
    seeking = (1 - constants.asymptomatic) * constants.attendance * constants.testing
    found = constants.sensitivity * (seeking + constants.asymptomatic * screening)
    excess = screening * (positivity - constants.false_positive)
    return excess / (found * (1 - positivity) + excess)
