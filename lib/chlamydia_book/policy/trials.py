"""What the trials found, and how large one must be to tell two predictions apart."""

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.datasets.bundled import bundled_table

LEVEL, POWER = 0.05, 0.8  # of a two-sided test
ACCEPT_PREVALENCE = 0.046  # in the Australian trial's first survey
ACCEPT_ARM = 2000  # about half of the people in that survey


def findings() -> pd.DataFrame:
    """Each trial's result as a relative change, with the policy that stands for it.

    An odds ratio is read as a ratio of prevalences, which it is near when both are low. A
    difference per 1,000 is set against the Australian prevalence.
    """
    table = bundled_table("policy/trials").set_index("name")
    offset = table["measure"].eq("odds ratio")
    scale = np.where(table["measure"].eq("per 1000"), 1000 * ACCEPT_PREVALENCE, 1)
    ends = ["estimate", "low", "high"]
    table[ends] = table[ends].sub(offset.astype(float), axis=0).div(scale, axis=0)
    return table.drop(columns="measure")


def design_effect(cluster_size: Value, correlation: Value) -> Value:
    """The factor by which surveying whole towns multiplies the people needed."""
    return 1 + (cluster_size - 1) * correlation


def size(prevalence: float, truth: Value, rival: Value = 0.0) -> Array:
    """People in each arm to reject the change `rival`, if the change is `truth`.

    The test is of p₁ − (1 + rival) p₀, without clustering. It is infinite if the two changes
    are the same, and NaN if either would take prevalence past 1.
    """
    treated, expected = prevalence * (1 + truth), prevalence * (1 + rival)
    variance = treated * (1 - treated) + (1 + rival) ** 2 * prevalence * (1 - prevalence)
    with np.errstate(divide="ignore", invalid="ignore"):
        people = (
            variance
            * np.divide(ndtri(1 - LEVEL / 2) + ndtri(POWER), treated - expected) ** 2
        )
    return np.where(np.maximum(treated, expected) < 1, people, np.nan)[()]


def power(prevalence: float, truth: Value, people: Value) -> Array:
    """The chance that so many in each arm give a significant result, on either side."""
    critical = ndtri(1 - LEVEL / 2)
    shift = (critical + ndtri(POWER)) * np.sqrt(people / size(prevalence, truth))
    return ndtr(shift - critical) + ndtr(-shift - critical)
