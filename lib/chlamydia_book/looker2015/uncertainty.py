"""Beyond the paper: one-way, threshold and probabilistic sensitivity analyses."""

from dataclasses import asdict
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.looker2015.calibration import fit
from chlamydia_book.looker2015.economics import (
    Outcomes,
    cost_per_qaly,
    increments,
    no_testing,
    outcomes,
    seeking_only,
)
from chlamydia_book.looker2015.model import Inputs


class Range(NamedTuple):
    """How far an input may be from its baseline, as multiples, so that it follows a rerun."""

    label: str
    low: float
    high: float
    printed: bool  # in Table 1; if not, we assumed it
    ceiling: float = np.inf


# A QALY loss is utility lost times years, so its range is applied to the years.
RANGES = {
    "pid_risk": Range("Risk of PID", 0.06 / 0.16, 0.25 / 0.16, True, 1),
    "tfi_risk": Range("Risk of TFI", 0.5, 2, True, 1),
    "test_cost": Range("Cost of a test", 0.5, 2, True),
    "partner_cost": Range("Cost per partner", 0.5, 2, True),
    "pid_years": Range("QALYs lost to PID", 0.5, 2, True),
    "tfi_years": Range("QALYs lost to TFI", 0.5, 2, True),
    "pid_cost": Range("Cost of PID", 0.5, 2, False),
    "tfi_cost": Range("Cost of TFI", 0.5, 2, False),
    "prevalence": Range("Prevalence target", 0.030 / 0.044, 0.058 / 0.044, False, 1),
    "clearance_rate": Range("Natural clearance", 0.75, 1.25, False),
    "assortativity": Range("Assortativity", 0, 2, False, 1),
    "treatment_seeking": Range("Treatment seeking", 0.5, 1.5, False),
    "partner_positivity": Range("Positivity of partners", 2 / 3, 4 / 3, False, 1),
    "treated_share": Range("Share treated", 0.87 / 0.91, 0.95 / 0.91, False, 1),
}
LOG_SPREAD = np.log(2) / 1.96  # puts 95% of a log-normal factor between a half and double
PID_RISK_SHAPE = (
    9  # at the paper's mean, gives the beta a spread near that of Table 1's range
)


def refit(baseline: Inputs, factors: dict[str, Value]) -> Inputs:
    """The baseline with inputs, or the prevalence target, scaled, and then fitted again."""
    targets = outcomes(baseline)
    values = asdict(baseline) | {"prevalence": targets.prevalence}
    for name, factor in factors.items():
        values[name] = np.minimum(values[name] * factor, RANGES[name].ceiling)
    prevalence = values.pop("prevalence")
    return fit(Inputs(**values), prevalence, targets.coverage)


def tornado(baseline: Inputs) -> pd.DataFrame:
    """The cost per QALY at each end of each input's range, widest swing first."""
    table = pd.DataFrame(RANGES.values(), index=list(RANGES))
    ends = table[["low", "high"]].to_numpy()
    factors = {name: np.where((table.index == name)[:, None], ends, 1) for name in RANGES}
    table[["at_low", "at_high"]] = cost_per_qaly(refit(baseline, factors))
    swing = (table["at_high"] - table["at_low"]).abs()
    return table.loc[swing.sort_values(ascending=False).index]


def threshold(
    baseline: Inputs, name: str, willingness: Value, limits: tuple[float, float]
) -> Array:
    """The value of one input, within `limits`, at which a QALY costs `willingness`; or NaN."""

    def excess(value: Array, target: Array) -> Array:
        return cost_per_qaly(baseline.but(**{name: value})) - target

    found = find_root(excess, limits, args=(np.asarray(willingness, float),))
    return np.where(found.success, found.x, np.nan)


def sample(
    baseline: Inputs, draws: int, generator: np.random.Generator, *, wide: bool
) -> Inputs:
    """Independent draws of the inputs with printed ranges, or, if `wide`, of all in RANGES.

    Every draw is fitted again. One that cannot meet the targets has NaN for β.
    """
    factors = {}
    for name, spread in RANGES.items():
        if name == "pid_risk":
            mean = baseline.pid_risk
            factors[name] = (
                generator.beta(PID_RISK_SHAPE, PID_RISK_SHAPE * (1 / mean - 1), draws)
                / mean
            )
        elif (spread.low, spread.high) == (0.5, 2) and (spread.printed or wide):
            factors[name] = generator.lognormal(0, LOG_SPREAD, draws)
        elif wide:
            factors[name] = generator.uniform(spread.low, spread.high, draws)
    return refit(baseline, factors)


def strategies(draws: Inputs, extra_partners: float) -> dict[str, Outcomes]:
    """Outcomes of four strategies under the same draws, less draws that could not be fitted."""
    options = {
        "No testing": no_testing(draws),
        "Treatment seeking only": seeking_only(draws),
        "Baseline": draws,
        "More partners": draws.but(
            partners_notified=draws.partners_notified + extra_partners
        ),
    }
    size = np.shape(draws.pid_risk)
    kept = np.broadcast_to(np.isfinite(draws.transmission_probability), size)
    return {
        label: Outcomes(
            *(np.broadcast_to(v, size)[kept] for v in vars(outcomes(option)).values())
        )
        for label, option in options.items()
    }


def comparisons(options: dict[str, Outcomes]) -> dict[str, tuple[Array, Array]]:
    """Extra cost and QALYs gained in each draw, for the three changes worth asking about."""
    untested, seeking, baseline, partners = options.values()
    return {
        "Baseline against no testing": increments(baseline, untested),
        "Baseline against treatment seeking only": increments(baseline, seeking),
        "More partners against baseline": increments(partners, baseline),
    }


def acceptability(options: dict[str, Outcomes], willingness: Array) -> pd.DataFrame:
    """The share of draws in which each change is worth its cost."""
    shares = {
        label: (np.outer(willingness, gain) > cost).mean(axis=1)
        for label, (cost, gain) in comparisons(options).items()
    }
    return pd.DataFrame(shares, index=willingness)


def net_benefits(options: dict[str, Outcomes], willingness: Array) -> Array:
    """Net monetary benefit, by strategy, willingness to pay and draw."""
    return np.array(
        [-np.outer(willingness, o.qalys_lost) - o.total_cost for o in options.values()]
    )


def chance_of_being_best(options: dict[str, Outcomes], willingness: Array) -> pd.DataFrame:
    """The share of draws in which each strategy has the highest net benefit."""
    best = net_benefits(options, willingness).argmax(axis=0)
    shares = {label: (best == index).mean(axis=1) for index, label in enumerate(options)}
    return pd.DataFrame(shares, index=willingness)


def value_of_information(options: dict[str, Outcomes], willingness: Array) -> pd.Series:
    """EVPI in £ a year: choosing after each draw is known, less choosing once for all."""
    benefits = net_benefits(options, willingness)
    gain = benefits.max(axis=0).mean(axis=1) - benefits.mean(axis=2).max(axis=0)
    return pd.Series(gain, index=willingness)
