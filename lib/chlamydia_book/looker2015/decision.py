"""Choosing among strategies when the inputs are known."""

import numpy as np
import pandas as pd

from chlamydia_book.looker2015.economics import NO_CHANGE, increments, outcomes
from chlamydia_book.looker2015.model import Inputs

CHEAPEST, STEP, DOMINATED, MIXED = "cheapest", "step", "dominated", "beaten by a mix"


def ladder(options: dict[str, Inputs], willingness: float) -> pd.DataFrame:
    """Strategies in order of cost, with their cost, gain and net benefit over the first given.

    A strategy is a `STEP` if it is the best at some price of a QALY, and `step_price` is the
    least such price: its cost per QALY against the step before.
    """
    results = {label: outcomes(option) for label, option in options.items()}
    first = next(iter(results.values()))
    rows = {
        label: (result.prevalence, *increments(result, first))
        for label, result in results.items()
    }
    table = pd.DataFrame.from_dict(rows, "index", float, ["prevalence", "cost", "gain"])
    table = table.sort_values(["cost", "gain"], ascending=[True, False])
    table["net_benefit"] = willingness * table["gain"] - table["cost"]
    healthier = table["gain"] > table["gain"].cummax().shift(fill_value=-np.inf) + NO_CHANGE
    table["status"], table["step_price"] = np.where(healthier, MIXED, DOMINATED), np.nan

    label = table.index[0]
    table.loc[label, "status"] = CHEAPEST
    climb = table.loc[healthier, ["cost", "gain"]]
    while len(climb := (climb - climb.loc[label]).loc[label:].iloc[1:]):
        prices = climb["cost"] / climb["gain"]
        label = prices.idxmin()
        table.loc[label, ["status", "step_price"]] = STEP, prices[label]
    return table


def years_for_screening(options: dict[str, Inputs], willingness: float) -> float:
    """The fewest years with TFI, up to 80, at which the best strategy screens; or NaN."""
    years = np.arange(801) / 10
    results = [outcomes(option.but(tfi_years=years)) for option in options.values()]
    best = np.argmin([r.total_cost + willingness * r.qalys_lost for r in results], axis=0)
    screens = np.array([option.additional_coverage > 0 for option in options.values()])[
        best
    ]
    return float(years[screens][0]) if screens.any() else np.nan
