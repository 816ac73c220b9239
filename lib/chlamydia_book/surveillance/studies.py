"""The papers' analyses of England. Like the authors', they keep draws that are not valid."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.intervals import interval
from chlamydia_book.surveillance.calibration import Calibrated, calibrate
from chlamydia_book.surveillance.counts import (
    ENGLAND_2012,
    active_people,
    estimate,
    rate,
)
from chlamydia_book.surveillance.inversion import Solution, invert
from chlamydia_book.surveillance.model import Parameters, forward
from chlamydia_book.surveillance.priors import AGES, SEXES, Priors, stream

BANDS, POOLED = AGES[:2], AGES[2]
BOUNDS = ("min", "max")
DAYS = 365.25  # in a year
_RANKED_DRAWS = 2000  # enough for a correlation to two decimals

Fits = Mapping[str, Calibrated]  # by sex


@dataclass(frozen=True)
class Trends:
    """The national series. Keys are (sex, age group, bound), and arrays are [year, draw]."""

    years: list[int]
    solutions: dict[tuple[str, str, str], Solution]

    def change(
        self, key: tuple[str, str, str], measure: str, start: int, end: int
    ) -> Array:
        """Draws of a measure in one year less its value in an earlier one."""
        values = getattr(self.solutions[key], measure)
        return values[self.years.index(end)] - values[self.years.index(start)]


def fit(priors: Priors, draws: int, seed: int, counted: int = 0) -> Fits:
    """Each sex's parameters, less any draws that cannot be calibrated."""
    fits = {}
    for sex in SEXES:
        parameters, active = calibrate(sex, priors, draws, seed, counted)
        kept = np.isfinite(parameters.symptomatic)
        fits[sex] = Calibrated(
            Parameters._make([*(values[kept] for values in parameters[:-1]), counted]),
            {age: shares[kept] for age, shares in active.items()},
        )
    return fits


def central(calibrated: Calibrated) -> Parameters:
    """The mean of each parameter."""
    return Parameters._make(float(np.mean(values)) for values in calibrated.parameters)


def england_2012(fits: Fits, seed: int) -> dict[tuple[str, str], Solution]:
    """Draws for each sex and age group."""
    return {
        (sex, age): estimate(
            counts, fits[sex].active[age], fits[sex].parameters, stream(seed, sex + age)
        )
        for (sex, age), counts in ENGLAND_2012.items()
    }


def trends(counts: pd.DataFrame, fits: Fits, seed: int) -> Trends:
    """Invert each year, for both age groups and for the two together."""
    table = counts.set_index(["sex", "age_group", "bound", "year"]).sort_index()
    solutions = {}
    for sex, (parameters, active) in fits.items():
        rng, people = stream(seed, f"trends {sex}"), {}
        for age in BANDS:  # one denominator serves tests, diagnoses and both bounds
            sizes = table.loc[(sex, age, "max"), "population"]
            people[age] = np.array([active_people(n, active[age], rng) for n in sizes])
        people[POOLED] = people[BANDS[0]] + people[BANDS[1]]
        for age, bound in product(AGES, BOUNDS):
            bands = list(BANDS) if age == POOLED else [age]
            rows = (
                table.loc[sex, bands, bound].groupby("year")[["tests", "diagnoses"]].sum()
            )
            tests, diagnoses = (
                np.array(
                    [rate(*year, rng) for year in zip(rows[n], people[age], strict=True)]
                )
                for n in ("tests", "diagnoses")
            )
            solutions[sex, age, bound] = invert(tests, diagnoses, parameters)
    return Trends(sorted(set(counts["year"])), solutions)


def areas(counts: pd.DataFrame, fits: Fits, seed: int) -> tuple[pd.DataFrame, Array]:
    """The rows with their estimates added, and the first draws of each row's prevalence."""
    summaries, first_draws = [], []
    kept = min(_RANKED_DRAWS, *(len(each.active[POOLED]) for each in fits.values()))
    for row in counts.itertuples():
        (parameters, active), rng = fits[row.sex], stream(seed, row.sex + row.code)
        # Here the authors draw a denominator for the tests and another for the diagnoses.
        tests, diagnoses = (
            rate(events, active_people(row.population, active[POOLED], rng), rng)
            for events in (row.tests, row.diagnoses)
        )
        found = invert(tests, diagnoses, parameters)
        summaries.append(
            [*interval(found.prevalence), np.median(found.force), np.mean(~found.valid)]
        )
        first_draws.append(found.prevalence[:kept].copy())
    names = ["prevalence", "low", "high", "force", "invalid"]
    table = counts.join(pd.DataFrame(summaries, counts.index, names))
    return table.assign(positivity=table["diagnoses"] / table["tests"]), np.array(
        first_draws
    )


def rank_correlation(fixed: Value, draws: Value) -> Array:
    """Spearman's correlation over areas, of one column with each draw of another."""
    ranks = (
        pd.DataFrame(np.asarray(values)).rank().to_numpy().reshape(np.shape(values))
        for values in (fixed, draws)
    )
    first, second = ((r - r.mean(axis=0)) / r.std(axis=0) for r in ranks)
    return first @ second / len(first)


def recovery(calibrated: Calibrated, population: int, trials: int, seed: int) -> float:
    """The share of simulated areas whose true prevalence lies in its 95% interval.

    Each area takes one draw of the parameters as its truth, and rates of its own.
    """
    rng, (parameters, active) = stream(seed, "recovery"), calibrated
    shares = active[POOLED]
    force, screening = rng.uniform([0.01, 0.1], [0.1, 0.6], (len(shares), 2)).T
    truth, covered = forward(force, screening, parameters), []
    denominators = active_people(population, shares, rng)  # all areas are of one size
    for trial in rng.choice(len(shares), trials):
        people = rng.binomial(population, shares[trial])
        tests = rng.poisson(people * truth.test_rate[trial])
        diagnoses = rng.binomial(
            tests, truth.diagnosis_rate[trial] / truth.test_rate[trial]
        )
        found = invert(
            rate(tests, denominators, rng), rate(diagnoses, denominators, rng), parameters
        )
        covered.append(0.025 < np.mean(found.prevalence < truth.prevalence[trial]) < 0.975)
    return float(np.mean(covered))
