"""The comparisons in the paper's figures, and the path from one equilibrium to the next.

In the figures' tables a cost per QALY is NaN where more testing does not bring more health.
"""

from dataclasses import asdict

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from chlamydia_book.arithmetic import Array
from chlamydia_book.looker2015.calibration import at_coverage, fit
from chlamydia_book.looker2015.economics import (
    account,
    against,
    increments,
    outcomes,
    per_qaly,
    price_of_health,
)
from chlamydia_book.looker2015.model import Inputs, equilibrium_state, trajectory

COVERAGE_MULTIPLES = np.array([0.5, 1, 1.5, 2, 2.5])  # of the baseline; Table 1
PARTNER_LEVELS = np.linspace(0, 2, 9)  # Table 1
MULTIPLIERS = np.linspace(0.5, 2, 7)  # Table 1's -50% to +100%


def by_coverage(baseline: Inputs) -> pd.DataFrame:
    """Figure 2: outcomes at each multiple of the baseline coverage; NaN if out of reach."""
    wanted = COVERAGE_MULTIPLES * outcomes(baseline).coverage
    strategies = at_coverage(baseline, wanted)
    columns = asdict(outcomes(strategies)) | {
        "coverage": wanted,
        "additional_coverage": strategies.additional_coverage,
        "cost_per_qaly": price_of_health(strategies),
    }
    return pd.DataFrame(columns, index=COVERAGE_MULTIPLES)


def by_partners(baseline: Inputs) -> pd.DataFrame:
    """Figure 3: the cost per QALY of each level of notification, against the baseline."""
    cost, gain = against(baseline.but(partners_notified=PARTNER_LEVELS), baseline)
    helps = gain * (PARTNER_LEVELS - baseline.partners_notified) > 0
    ratios = per_qaly(cost, gain * helps)
    return pd.DataFrame({"partners_notified": PARTNER_LEVELS, "cost_per_qaly": ratios})


def by_multiplier(baseline: Inputs, series: dict[str, list[str]]) -> pd.DataFrame:
    """Figures 4 and 5: the cost per QALY when each series' inputs are scaled together."""
    columns = {
        label: price_of_health(baseline.scaled(MULTIPLIERS, *names))
        for label, names in series.items()
    }
    return pd.DataFrame(columns, index=MULTIPLIERS)


def by_treated_share(baseline: Inputs) -> pd.DataFrame:
    """Figure 6 as we read it: D from 0.5 to 1, with β and v held and refitted."""
    shares = np.union1d(np.linspace(0.5, 1, 11).round(2), baseline.treated_share)
    varied, targets = baseline.but(treated_share=shares), outcomes(baseline)
    columns = {
        "β and v held": price_of_health(varied),
        "β and v refitted": price_of_health(
            fit(varied, targets.prevalence, targets.coverage)
        ),
    }
    return pd.DataFrame(columns, index=shares)


def switch(
    baseline: Inputs, strategy: Inputs, years: Array, discount_rate: float
) -> pd.DataFrame:
    """Prevalence after a change of strategy, and the discounted cost per QALY up to each year."""
    prevalence, incidence = trajectory(equilibrium_state(baseline), strategy, years)
    yearly = increments(account(strategy, prevalence, incidence), outcomes(baseline))
    cost, gain = cumulative_trapezoid(
        yearly * (1 + discount_rate) ** -years, years, initial=0
    )
    columns = {
        "prevalence": prevalence,
        "incidence": incidence,
        "extra_cost": cost,
        "qalys_gained": gain,
        "cost_per_qaly": per_qaly(cost, gain),
    }
    return pd.DataFrame(columns, index=years)


def years_to_halfway(path: pd.DataFrame, strategy: Inputs) -> float:
    """When prevalence has made half of its fall to the new equilibrium; NaN if later."""
    halfway = (path["prevalence"].iloc[0] + outcomes(strategy).prevalence) / 2
    return float(np.interp(-halfway, -path["prevalence"], path.index, right=np.nan))
