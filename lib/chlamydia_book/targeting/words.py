"""Draws put into words, so that a sentence stays true when the page is rerun."""

from collections.abc import Mapping

import numpy as np

from chlamydia_book.arithmetic import Array
from chlamydia_book.intervals import interval


def signed(ratio: float) -> str:
    """A ratio as a change: 0.9 is −10%."""
    if np.isnan(ratio):
        return "more than any amount tried"
    points = round(100 * (ratio - 1))
    return f"{points:+,}%".replace("-", "−") if points else "0%"


def change(ratios: Array) -> str:
    """The median change and its 95% interval."""
    return "{} ({} to {})".format(*map(signed, interval(ratios[~np.isnan(ratios)])))


def span(shares: Array) -> str:
    """The median share and its 95% interval."""
    return "{:.1%} ({:.1%} to {:.1%})".format(*interval(shares))


def directions(ratios: Mapping[str, Array]) -> str:
    """What happened in each sex. A direction needs a 95% interval that leaves out no change."""
    verbs = {}
    for sex, draws in ratios.items():
        _, low, high = interval(draws)
        verbs[sex] = (
            "fell" if high < 1 else "rose" if low > 1 else "cannot be said to have changed"
        )
    if len(set(verbs.values())) == 1:
        return (
            f"{verbs.popitem()[1]} in {'either sex' if low <= 1 <= high else 'both sexes'}"
        )
    return ", and ".join(f"{verb} in {sex}" for sex, verb in verbs.items())


def narrowing(share: float) -> str:
    """What was done to an interval that lost this share of its width."""
    points = round(100 * share)
    if points == 0:
        return "take nothing off"
    return f"take {points}% off" if points > 0 else f"add {-points}% to"
