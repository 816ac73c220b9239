"""Our value for each number that the paper prints."""

import numpy as np
import pandas as pd

from chlamydia_book.looker2015.economics import (
    THRESHOLDS,
    cost_per_qaly,
    no_testing,
    outcomes,
)
from chlamydia_book.looker2015.model import Inputs
from chlamydia_book.looker2015.scenarios import by_coverage, by_partners
from chlamydia_book.scorecard import Claim, from_table


def quantities(baseline: Inputs) -> dict[str, float]:
    """Our values, under the names that data/looker2015/published.csv uses."""
    now, untested = outcomes(baseline), outcomes(no_testing(baseline))
    levels, partners = by_coverage(baseline), by_partners(baseline)
    less, more = levels.loc[0.5], levels.loc[1.5]
    rises = partners[partners["partners_notified"] > baseline.partners_notified]
    values = {
        "prevalence": 100 * now.prevalence,
        "coverage": 100 * now.coverage,
        "transmission_probability": baseline.transmission_probability,
        "testing_cost": now.testing_cost / 1e6,
        "tfi_prevented": untested.tfi_cases - now.tfi_cases,
        "pid_fewer": now.pid_cases - more["pid_cases"],
        "tfi_fewer": now.tfi_cases - more["tfi_cases"],
        "percent_fewer": 100 * (1 - more["pid_cases"] / now.pid_cases),
        "pid_more": less["pid_cases"] - now.pid_cases,
        "tfi_more": less["tfi_cases"] - now.tfi_cases,
        "percent_more": 100 * (less["pid_cases"] / now.pid_cases - 1),
        "cost_per_qaly": cost_per_qaly(baseline),
        "cost_per_qaly_partners": cost_per_qaly(
            baseline.but(partners_notified=1), baseline
        ),
        "rises_not_cost_effective": np.sum(~(rises["cost_per_qaly"] <= THRESHOLDS[0])),
    }
    for multiple, additional in levels["additional_coverage"].items():
        values[f"additional_coverage_{multiple:g}"] = 100 * additional
    return {name: float(value) for name, value in values.items()}


def claims(published: pd.DataFrame, baseline: Inputs) -> list[Claim]:
    """The rows of the scorecard."""
    return from_table(published, quantities(baseline))
