"""How the book sums up a set of draws."""

import numpy as np

from chlamydia_book.arithmetic import Array


def interval(draws: Array) -> Array:
    """The median, the 2.5% point and the 97.5% point, over the last axis."""
    return np.quantile(draws, [0.5, 0.025, 0.975], axis=-1)
