"""The model in plain NumPy with exact binomials, written apart from the library's.

It also makes the simulated example: `python tests/ali2015/baselines.py` writes that file.
"""

from pathlib import Path

import numpy as np
import pandas as pd

YEARS = np.arange(2001, 2014)
SEXES = ("men", "women")
BANDS = {
    "0-14": 15,
    "15-19": 20,
    "20-24": 25,
    "25-29": 30,
    "30-34": 35,
    "35+": 101,
}  # end age
TEST_GROUPS = {"0-14": [0], "15-24": [1, 2], "25-34": [3, 4], "35+": [5]}

TRUTH = {
    "attendance": 0.905,
    "testing": 0.95,
    "sensitivity": 0.94,
    "false_positive": 0.006,
    "reporting": 0.995,
    "asymptomatic_men": 0.9,
    "asymptomatic_women": 0.85,
    "natural_clearance": 0.42,
    "antibiotic_clearance": 0.095,
}
CREDIT = """\
# Simulated: these counts describe no real population. Made by tests/ali2015/baselines.py with
# exact binomial draws from assumed values. The column infections is the truth behind the counts.
"""


def people():
    """An invented population by year, sex and band, and the part in each band's last age."""
    age, time = np.arange(101), (YEARS - 2001)[:, None]
    by_age = np.stack(
        [150_000 - 1000 * age + 2000 * time, 140_000 - 500 * age + 1000 * time], 1
    )
    ends = np.array(list(BANDS.values()))
    return np.add.reduceat(by_age, [0, *ends[:-1]], axis=2), by_age[..., ends - 1]


def exact_runs(population, oldest, constants, infection, screening, runs, generator):
    """Infections, notifications and tests, by year, run, sex and band. Ageing is as published."""
    c, draw = constants, generator.binomial
    silent_share = np.array([[c["asymptomatic_men"]], [c["asymptomatic_women"]]])
    persists = (1 - c["natural_clearance"]) * (1 - c["antibiotic_clearance"])
    ill = silent = np.zeros((runs, 2, 6), int)
    years = []
    for t in [0] * 7 + list(range(len(population))):
        new = draw(population[t] - ill - silent, infection[t])
        new_silent = draw(new, silent_share)
        ill, silent = ill + new - new_silent, silent + new_silent
        ill_tested = draw(ill, c["attendance"] * c["testing"])
        silent_tested = draw(silent, screening[t])
        well_tested = draw(population[t] - ill - silent, screening[t])
        ill_found = draw(ill_tested, c["sensitivity"])
        silent_found = draw(silent_tested, c["sensitivity"])
        positive = ill_found + silent_found + draw(well_tested, c["false_positive"])
        notified = draw(positive, c["reporting"])
        negative = draw(ill_tested + silent_tested + well_tested - positive, c["reporting"])
        years.append((new, notified, notified + negative))

        ill, silent = draw(ill - ill_found, persists), draw(silent - silent_found, persists)
        ill[..., 1] += ill[..., 0]
        ill[..., 0] = 0
        share = oldest[t] / population[t]
        share[:, 0], share[:, -1] = 1, 0
        leavers = draw(silent, share)
        silent = silent - leavers + np.roll(leavers, 1, axis=-1)
    return np.swapaxes(years[7:], 0, 1)


def by_test_group(values):
    return np.stack([values[..., bands].sum(-1) for bands in TEST_GROUPS.values()], -1)


def example():
    """Infection rises and levels off, while screening nearly quadruples."""
    time = (YEARS - 2001)[:, None, None]
    infection = np.array([[0.2, 15, 35, 25, 12, 3], [0.6, 30, 35, 15, 8, 1.5]]) / 1000
    screening = np.array([[1, 10, 20, 20, 15, 5], [2, 40, 60, 45, 30, 8]]) / 1000
    fields = (
        infection * (1 + 0.8 * np.sin(time / 7)),
        screening * (1 + time / 6 + time**2 / 200),
    )
    population, oldest = people()
    run = exact_runs(population, oldest, TRUTH, *fields, 1, np.random.default_rng(1))
    infections, diagnoses, tests = run[:, :, 0]

    def rows(ages, **columns):
        keys = pd.MultiIndex.from_product(
            [YEARS, SEXES, ages], names=["year", "sex", "age_group"]
        )
        return pd.DataFrame(
            {name: values.ravel() for name, values in columns.items()}, keys
        )

    table = rows(BANDS, population=population, diagnoses=diagnoses, infections=infections)
    tested = rows(
        TEST_GROUPS, population=by_test_group(population), tests=by_test_group(tests)
    )
    table = table.combine_first(tested).astype("Int64").reset_index()
    table.loc[table["year"].isin([2006, 2007]), "tests"] = pd.NA
    return table[
        ["year", "sex", "age_group", "population", "tests", "diagnoses", "infections"]
    ]


if __name__ == "__main__":
    path = Path(__file__).parents[2] / "data" / "ali2015" / "example.csv"
    path.write_text(CREDIT + example().to_csv(index=False), encoding="utf-8")
