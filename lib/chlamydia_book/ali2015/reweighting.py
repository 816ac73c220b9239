"""Turning draws made under one prior into draws under another, as the paper's Figure S4 does."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import special, stats

from chlamydia_book.ali2015.priors import RELAXED, Beta
from chlamydia_book.arithmetic import Array

# From the authors' code: a lower and a higher prior for five of the constants.
SHIFTED: dict[str, tuple[Beta, Beta]] = {
    "attendance": ((3200, 420), (4000, 320)),
    "testing": ((1000, 75), (500, 10)),
    "sensitivity": ((810, 80), (410, 10)),
    "antibiotic_clearance": ((150, 2000), (270, 2000)),
    "reporting": ((3000, 30), (1000, 1)),
}


def weights(constants: pd.DataFrame, wanted: Mapping[str, Beta]) -> Array:
    """For draws made under the RELAXED priors: wanted over relaxed density, summing to 1."""
    return special.softmax(
        sum(
            stats.beta.logpdf(constants[name], *shapes)
            - stats.beta.logpdf(constants[name], *RELAXED[name])
            for name, shapes in wanted.items()
        )
    )


def effective_size(weights: Array) -> float:
    """Kish's number of equally weighted draws that would be worth as much."""
    return float(weights.sum() ** 2 / np.sum(weights**2))
