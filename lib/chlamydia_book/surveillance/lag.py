"""How far prevalence trails its steady state when infection and screening change."""

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.surveillance.calibration import Calibrated
from chlamydia_book.surveillance.inversion import invert
from chlamydia_book.surveillance.model import Parameters, flows
from chlamydia_book.surveillance.studies import central
from chlamydia_book.uas import Flows, State, after, steady_state

STEPS = 12  # in a year


def follow(start: State, rates: Flows, years: Array) -> State:
    """The state at each of these times. The rates stay as they are."""
    return after(start, rates, np.ravel(years))


def path(force: pd.Series, screening: pd.Series, parameters: Parameters) -> pd.DataFrame:
    """Prevalence at the end of each month, under rates that are given by year.

    It starts in the first year's steady state. The index is the time, so 2001.0 ends 2000.
    """
    months, parts = np.arange(1, STEPS + 1) / STEPS, []
    state = steady_state(flows(force.iloc[0], screening.iloc[0], parameters))
    for year in force.index:
        rates = flows(force[year], screening[year], parameters)
        states = follow(state, rates, months)
        state = State(*(shares[-1] for shares in states))
        columns = {"steady": steady_state(rates).prevalence, "followed": states.prevalence}
        parts.append(pd.DataFrame(columns, year + months))
    return pd.concat(parts)


def national_path(counts: pd.DataFrame, sex: str, calibrated: Calibrated) -> pd.DataFrame:
    """`path` at ages 15-24, with the rates that the upper bounds give at mean parameters."""
    rows = counts[(counts["sex"] == sex) & (counts["bound"] == "max")]
    shares = rows["age_group"].map({age: s.mean() for age, s in calibrated.active.items()})
    rows = rows.assign(people=rows["population"] * shares)
    totals = rows.groupby("year")[["people", "tests", "diagnoses"]].sum()
    people, tests, diagnoses = totals.to_numpy().T
    parameters = central(calibrated)
    found = invert(tests / people, diagnoses / people, parameters)
    force, screening = (pd.Series(rates, totals.index) for rates in found[:2])
    return path(force, screening, parameters)
