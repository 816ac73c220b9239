"""Our own one-way, threshold and probabilistic sensitivity analyses."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.looker2015.calibration import fit
from chlamydia_book.looker2015.economics import (
    Outcomes,
    increments,
    no_testing,
    outcomes,
    price_of_health,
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
# At the paper's mean, this gives the beta a spread near that of Table 1's range.
PID_RISK_SHAPE = 9


def refit(baseline: Inputs, factors: dict[str, Value]) -> Inputs:
    """The baseline with inputs, or the prevalence target, scaled, and then fitted again."""
    targets = outcomes(baseline)
    values = asdict(baseline) | {"prevalence": targets.prevalence}
    for name, factor in factors.items():
        values[name] = np.minimum(values[name] * factor, RANGES[name].ceiling)
    prevalence = values.pop("prevalence")
    return fit(Inputs(**values), prevalence, targets.coverage)


def tornado(baseline: Inputs) -> pd.DataFrame:
    """The cost per QALY at each end of each input's range, widest swing first.

    An end is NaN if it gains no health or cannot meet the targets; `fitted` tells which.
    """
    table = pd.DataFrame(RANGES.values(), index=list(RANGES))
    ends = table[["low", "high"]].to_numpy()
    factors = {name: np.where((table.index == name)[:, None], ends, 1) for name in RANGES}
    varied = refit(baseline, factors)
    table[["at_low", "at_high"]] = price_of_health(varied)
    table["fitted"] = np.isfinite(varied.transmission_probability).all(axis=1)
    known = table[["at_low", "at_high"]].fillna(float(price_of_health(baseline)))
    swing = table["swing"] = (known["at_high"] - known["at_low"]).abs()
    return table.loc[swing.sort_values(ascending=False).index]


def threshold(
    baseline: Inputs, name: str, willingness: Value, limits: tuple[float, float]
) -> Array:
    """The value of one input, within `limits`, at which a QALY costs `willingness`; or NaN."""

    def excess(value: Array, target: Array) -> Array:
        return price_of_health(baseline.but(**{name: value})) - target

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


def by_draw(options: dict[str, Inputs]) -> dict[str, Outcomes]:
    """Outcomes of strategies under the same draws, less draws that could not be fitted."""
    draws = next(iter(options.values()))
    size = np.shape(draws.pid_risk)
    kept = np.broadcast_to(np.isfinite(draws.transmission_probability), size)
    return {
        label: Outcomes(
            *(np.broadcast_to(v, size)[kept] for v in vars(outcomes(option)).values())
        )
        for label, option in options.items()
    }


def strategies(draws: Inputs, extra_partners: float) -> dict[str, Outcomes]:
    """`by_draw` for the four strategies that `comparisons` needs.

    To choose the best strategy, add more partners without screening.
    """
    more = draws.partners_notified + extra_partners
    return by_draw(
        {
            "No testing": no_testing(draws),
            "Treatment seeking only": seeking_only(draws),
            "Baseline": draws,
            "More partners": draws.but(partners_notified=more),
        }
    )


def comparisons(options: dict[str, Outcomes]) -> dict[str, tuple[Array, Array]]:
    """Extra cost and QALYs gained in each draw, for three changes to or from the baseline."""
    pairs = [
        ("Baseline", "No testing"),
        ("Baseline", "Treatment seeking only"),
        ("More partners", "Baseline"),
    ]
    return {
        f"{strategy} against {other.lower()}": increments(options[strategy], options[other])
        for strategy, other in pairs
    }


def acceptability(options: dict[str, Outcomes], willingness: Array) -> pd.DataFrame:
    """The share of draws in which each change is worth its cost."""
    shares = {
        label: [np.count_nonzero(price * gain > cost) / len(cost) for price in willingness]
        for label, (cost, gain) in comparisons(options).items()
    }
    return pd.DataFrame(shares, index=willingness)


def net_benefits(options: dict[str, Outcomes], willingness: Array) -> Iterator[Array]:
    """Net monetary benefit by strategy and draw, at each willingness to pay in turn."""
    costs = np.array([option.total_cost for option in options.values()])
    losses = np.array([option.qalys_lost for option in options.values()])
    return (-price * losses - costs for price in willingness)


def chance_of_being_best(options: dict[str, Outcomes], willingness: Array) -> pd.DataFrame:
    """The share of draws in which each strategy has the highest net benefit."""
    shares = [
        np.bincount(benefits.argmax(axis=0), minlength=len(options)) / benefits.shape[1]
        for benefits in net_benefits(options, willingness)
    ]
    return pd.DataFrame(shares, index=willingness, columns=list(options))


def value_of_information(options: dict[str, Outcomes], willingness: Array) -> pd.Series:
    """EVPI in £ a year: choosing after each draw is known, less choosing once for all."""
    regrets = [
        (benefits.max(axis=0) - benefits).mean(axis=1).min()
        for benefits in net_benefits(options, willingness)
    ]
    return pd.Series(regrets, index=willingness)
