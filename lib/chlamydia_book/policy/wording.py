"""Phrases whose words follow their numbers, whatever the sign and the size."""

from collections.abc import Iterable

import numpy as np

from chlamydia_book.looker2015.wording import listed
from chlamydia_book.markup import pounds

# Beyond this, a trial's size rests on the Monte Carlo error of a small gap.
MOST_PEOPLE = 1e6
_COUNTS = ("none", "one", "two", "three", "four", "five", "six")


def rounded(value: float, digits: int = 2) -> str:
    """The size of a number, to so many significant digits and with no exponent."""
    short = float(f"{abs(value):.{digits}g}")
    return (
        f"{short:,.0f}"
        if short >= 10**digits
        else np.format_float_positional(short, trim="-")
    )


def whole(count: float) -> str:
    """A count to two digits, with its sign if it is negative."""
    return "−" * bool(count < 0) + rounded(count)


def percent(fraction: float) -> str:
    """The size of a change. A fall is never rounded to the end of the infection."""
    if -1 <= fraction < -0.99:
        return "over 99%"
    return f"{rounded(100 * fraction, 1 if 0.02 <= abs(fraction) < 0.1 else 2)}%"


def signed(fraction: float) -> str:
    """A change with its sign, for a table."""
    if fraction < -0.99:
        return "beyond −99%"
    return {-1: "−", 0: "", 1: "+"}[int(np.sign(fraction))] + percent(fraction)


def money(value: float) -> str:
    """The size of a sum of money, to two digits."""
    return pounds(float(f"{abs(value):.2g}")) if abs(value) >= 1 else "under £1"


def span(low: str, high: str) -> str:
    """A range, or one value if its ends read the same."""
    return low if low == high else f"{low} to {high}"


def period(years: int) -> str:
    """A number of years."""
    return "one year" if years == 1 else f"{years} years"


def policy(extra_tests: float) -> str:
    """A change in testing, as a noun."""
    if not extra_tests:
        return "no change in testing"
    tests = rounded(100 * extra_tests, 4)
    kind = "more" if extra_tests > 0 else "fewer"
    return f"{tests} {kind} test{'s' * (tests != '1')} a year per hundred young people"


def movement(changes: Iterable[float]) -> str:
    """Changes in prevalence, as in "prevalence is 8% to 21% lower"."""
    low, *_, high = sorted([*changes] * 2)
    if low == high == 0:
        return "unchanged"
    if high <= 0:
        return f"{span(percent(high), percent(low))} lower"
    if low >= 0:
        return f"{span(percent(low), percent(high))} higher"
    return f"from {percent(low)} lower to {percent(high)} higher"


def price(cost_per_qaly: float) -> str:
    """One cost per QALY, for a table."""
    if not np.isfinite(cost_per_qaly):
        return "no gain"
    return "a saving" if cost_per_qaly < 0 else money(cost_per_qaly)


def prices(costs_per_qaly: Iterable[float]) -> str:
    """Several models' costs per QALY, as in "the tests cost £1,000 to £2,000 per QALY"."""
    costs = np.array(list(costs_per_qaly))
    saving, useless = costs < 0, np.isinf(costs)
    paid = costs[~saving & ~useless]
    kinds = {"save money and gain health": saving.sum()}
    if len(paid):
        kinds[f"cost {span(money(paid.min()), money(paid.max()))} per QALY"] = len(paid)
    kinds["gain no health"] = useless.sum()
    found = {words: count for words, count in kinds.items() if count}
    if len(found) == 1:
        return next(iter(found))
    parts = [f"{words} in {_COUNTS[count]}" for words, count in found.items()]
    return listed([f"{parts[0]} of the models", *parts[1:]])


def among(count: int, total: int) -> str:
    """So many of the models."""
    if count == total:
        return f"all {_COUNTS[total]} models"
    return f"{_COUNTS[count]} of the {_COUNTS[total]} models"


def people(count: float) -> str:
    """The size of a trial's arm, for a table."""
    if np.isnan(count):
        return "–"
    return "over a million" if count > MOST_PEOPLE else rounded(np.ceil(count))


def chance(share: float) -> str:
    """A share of draws, which is never rounded to none or to all."""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"


def weightier(model: float, inputs: float) -> str:
    """Which matters more, given how often another model and other inputs reverse a verdict."""
    if max(model, inputs) < 0.01:
        return "neither the choice of model nor the inputs within one matter much"
    if max(model, inputs) < 1.2 * min(model, inputs):
        return "the choice of model and the inputs within one matter about equally"
    if model > inputs:
        return "the choice of model matters more than the inputs within one"
    return "the inputs within one model matter more than the choice of model"
