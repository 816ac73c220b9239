"""Looker's costs and QALYs, applied alike to any model's tests and infections averted."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.looker2015.economics import account
from chlamydia_book.looker2015.model import Inputs
from chlamydia_book.policy.models import Effect


def present_value(yearly: Array, years: int, discount_rate: float) -> Array:
    """The sum of the first `years` amounts, each discounted from the middle of its year."""
    return yearly[..., :years] @ (1 + discount_rate) ** -(np.arange(years) + 0.5)


def totals(effect: Effect, years: int, discount_rate: float) -> Array:
    """Extra tests per person and infections averted per woman, both discounted."""
    return present_value(np.array([effect.tests, effect.averted]), years, discount_rate)


def increments(prices: Inputs, tests: Value, averted: Value) -> tuple[Value, Value]:
    """The extra cost and the QALYs gained, in the population of `prices`."""
    # With no prevalence, Looker's accounts hold only the screening and the complications.
    change = account(prices.but(additional_coverage=tests), 0, -averted)
    return change.total_cost, -change.qalys_lost


def cost_per_qaly(prices: Inputs, tests: Value, averted: Value) -> Array:
    """What the tests at stake cost per QALY: those added, or those that a cut would end.

    It is negative if they save money, infinite if they gain no health, and NaN with no tests.
    """
    cost, gain = np.sign(tests) * np.array(
        np.broadcast_arrays(*increments(prices, tests, averted))
    )
    ratio = np.divide(cost, gain, out=np.full_like(cost, np.inf), where=gain > 0)
    return np.where(tests == 0, np.nan, ratio)[()]


def limits(costs: Array) -> Array:
    """The central 95% of costs per QALY. It takes no averages, since some may be infinite."""
    return np.quantile(costs, [0.025, 0.975], axis=-1, method="inverted_cdf")


def reversals(
    central: Mapping[str, Array], drawn: Mapping[str, Array], willingness: Array
) -> pd.DataFrame:
    """How often a second opinion reverses the verdict, at each worth of a QALY.

    Both mappings hold each model's costs per QALY under the same draws of costs and harms:
    `central` at its central effect, and `drawn` with its own parameters drawn too. The second
    opinion takes another of the models, or else another draw within the same one.
    """
    count, limit = len(central), np.asarray(willingness)[:, None, None]
    in_favour = (np.array(list(central.values())) <= limit).sum(axis=1)
    chance = (np.array(list(drawn.values())) <= limit).mean(axis=2)
    shares = {
        "model": (2 * in_favour * (count - in_favour) / (count * (count - 1))).mean(axis=1),
        "inputs": (2 * chance * (1 - chance)).mean(axis=1),
    }
    return pd.DataFrame(shares, index=willingness)


def price_grid(costs: Mapping[str, Array], willingness: float) -> Array:
    """Worths of a QALY, evenly spaced in their logarithm, that span these costs per QALY."""
    ends = limits(np.array(list(costs.values())))
    shown = np.append(ends[np.isfinite(ends) & (ends > 0)], willingness)
    return np.geomspace(max(shown.min() / 3, 10), 3 * shown.max(), 80)
